//! All computing, which happens in workers: studies through [`use_run`], and one-off queries through [`ask`].

mod bridge;
mod pool;
mod queries;
mod run;
mod store;

pub use pool::{Pool, worker_count};
pub use queries::{ask, use_answer};
pub use run::{Run, use_run, use_study};

const BUILD: &str = env!("RV_EVIDENCE_BUILD");
