//! The figures of a study's results.

mod comparison;
mod convergence;
mod dispersion;
mod heat;
mod odds;
mod posterior;
mod repeats;
mod velocities;

pub use comparison::{Comparison, Showing};
pub use convergence::convergence;
pub use dispersion::dispersion;
pub use heat::{Heat, heat_map};
pub use odds::odds;
pub use posterior::{corner, model_probabilities};
pub use repeats::repeats;
pub use velocities::{fit, injected_orbits, periodograms, velocities};

use std::sync::Arc;

use crate::study::{Plan, Report};

/// A plan with its report.
#[derive(Clone, Debug)]
pub struct Findings {
    pub plan: Arc<Plan>,
    pub report: Arc<Report>,
    /// Whether the settings have changed since.
    pub stale: bool,
}
