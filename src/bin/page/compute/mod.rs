//! All computing, which happens in workers: studies through [`use_run`], and one-off errands through [`ask`].

mod bridge;
mod errands;
mod pool;
mod run;
mod store;

pub use errands::{ask, use_answer};
pub use pool::{Pool, worker_count};
pub use run::{Run, use_run, use_study};

const BUILD: &str = env!("RV_EVIDENCE_BUILD");
