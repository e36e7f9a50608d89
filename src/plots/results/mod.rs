//! The figures of a study's results.

mod class;
mod comparison;
mod convergence;
mod dispersion;
mod fit;
mod heat;
mod indicators;
mod noise;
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
pub use indicators::{indicator_series, spectra};
pub use noise::{noise_model_table, noise_models, rotation_posterior};
pub use odds::odds;
pub use periods::{periodograms, periods_to_show, rival_periods};
pub use posterior::{corner, model_probabilities};
pub use repeats::repeats;
pub use velocities::{all_velocities, injected_orbits, velocities};

use std::sync::Arc;

use crate::study::{NoiseModel, Plan, Report, ResultRow};

/// A plan with its report.
#[derive(Clone, Debug)]
pub struct Findings {
    pub plan: Arc<Plan>,
    pub report: Arc<Report>,
    /// Whether the settings have changed since.
    pub stale: bool,
}

impl Findings {
    /// The one with this id, or else the verdict's, or else the first.
    pub fn noise_model(&self, id: Option<&str>) -> &NoiseModel {
        let favoured = self.report.verdict.as_ref().map(|verdict| verdict.noise_model.as_str());
        let models = &self.plan.noise_models;
        let named = |id: &str| models.iter().find(|model| model.id == id);
        id.and_then(named).or(favoured.and_then(named)).unwrap_or(&models[0])
    }

    /// The first run of `reference` on one model.
    pub fn reference(&self, noise_model: &str, planets: usize) -> Option<&ResultRow> {
        let mut rows = self.report.results.iter().filter(|row| row.method == "reference");
        rows.find(|row| row.noise_model == noise_model && row.planets == planets)
    }
}
