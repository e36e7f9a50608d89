//! What a link holds, its jobs and its results.

pub mod benchmark;
mod checks;
pub mod classroom;
mod definition;
mod error;
pub mod export;
pub mod file;
mod follow_up;
mod indicators;
mod job;
mod known;
pub mod link;
mod noise_models;
mod odds;
mod original;
mod parameters;
mod periods;
mod plan;
pub mod probe;
mod query;
mod report;
mod results;
mod runner;
mod schedule;
mod setup;
pub mod spectra;
pub mod suspects;
mod verdict;
pub mod work;

pub use definition::{DataSource, MAX_METHOD_CHOICES, MAX_REPEATS, MethodChoice, Study};
pub use error::{Origin, StudyError};
pub use indicators::IndicatorChoice;
pub use job::{Job, Task};
pub use known::KnownPlanetResult;
pub use noise_models::{NoiseModel, NoiseName};
pub use odds::{ModelProbability, Odds, Spread};
pub use periods::{Alias, InclusionPeak};
pub use plan::{ChallengeData, Plan};
pub use query::{Program, Query};
pub use report::{NoiseModelResult, Report};
pub use results::ResultRow;
#[cfg(not(target_arch = "wasm32"))]
pub use runner::wall_clock;
pub use runner::{Outcome, Outcomes, Progress, Runner, Running, Step};
pub use setup::Setup;
pub use verdict::{Action, Caution, CautionKind, Verdict};
