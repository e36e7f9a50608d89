//! Why a method cannot be chosen, or its run gives no estimate.

use crate::model::NoiseDrawError;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ChoiceError {
    #[error("There is no method \"{id}\". The methods: {}.", .known.join(", "))]
    UnknownMethod { id: String, known: Vec<&'static str> },
    #[error(
        "The method {method} has no setting \"{key}\". Its settings: {}.",
        if .known.is_empty() { "none".into() } else { .known.join(", ") }
    )]
    UnknownSetting { method: &'static str, key: String, known: Vec<&'static str> },
    #[error(
        "The setting \"{key}\" of {method} must be {} from {min} to {max}.",
        if *.whole { "a whole number" } else { "a number" }
    )]
    OutOfRange { method: &'static str, key: &'static str, whole: bool, min: f64, max: f64 },
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum RunError {
    #[error("This method works on radial velocities only.")]
    NeedsVelocities,
    #[error("Only workers run methods.")]
    NotInWorker,
    #[error("{method} cannot compute this model: {cause}.")]
    Declined { method: &'static str, cause: &'static str },
    #[error("No system that these priors allow is stable. Widen the period ranges, or leave stability out.")]
    NothingStable,
    #[error(
        "Only 1 in {0:.0} systems of this prior is stable, too few for this method to draw. Use the reference."
    )]
    SeldomStable(f64),
    #[error("Nothing within the priors comes near these velocities. Check their units, or widen the priors.")]
    NoFit,
    #[error("The shared process fits the indicators nowhere.")]
    NoFitToIndicators,
    /// With the run's first warning.
    #[error("The method reached no finite value on these data.{}", .0.iter().map(|cause| format!(" {cause}")).collect::<String>())]
    NotFinite(Option<String>),
    #[error(transparent)]
    Simulation(#[from] NoiseDrawError),
}

/// Any such cause, as the sentence that results and study files hold.
pub type Failure = String;

impl From<RunError> for Failure {
    fn from(error: RunError) -> Self {
        error.to_string()
    }
}

impl From<ChoiceError> for Failure {
    fn from(error: ChoiceError) -> Self {
        error.to_string()
    }
}
