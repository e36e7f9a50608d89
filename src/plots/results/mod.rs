//! The figures of a study's results.

mod class;
mod comparison;
mod convergence;
mod dispersion;
mod fit;
mod heat;
mod odds;
mod periods;
mod posterior;
mod repeats;
mod velocities;

pub use class::class_guesses;
pub use comparison::{Comparison, Showing};
pub use convergence::convergence;
pub use dispersion::dispersion;
pub use fit::Fitted;
pub use heat::{Heat, heat_map};
pub use odds::odds;
pub use periods::{periodograms, periods_to_show};
pub use posterior::{corner, model_probabilities};
pub use repeats::repeats;
pub use velocities::{all_velocities, injected_orbits, velocities};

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
