//! What a link holds, its jobs and its results.

pub mod benchmark;
pub mod classroom;
mod definition;
pub mod export;
pub mod file;
pub mod link;
mod odds;
mod original;
mod plan;
pub mod probe;
mod report;
mod runner;
pub mod work;

pub use definition::{DataSource, MAX_METHOD_CHOICES, MAX_REPEATS, MethodChoice, Study};
pub use odds::{InclusionPeak, ModelProbability, Odds, Spread};
pub use plan::{ChallengeData, Job, Plan, Setup, Task};
pub use report::{Report, ResultRow};
#[cfg(not(target_arch = "wasm32"))]
pub use runner::wall_clock;
pub use runner::{Outcome, Outcomes, Progress, Runner, Running, Step};
