//! What `survey` and `calibrate` share: many independent results, computed on threads and kept in a folder.

mod folder;
pub mod html;
mod progress;
mod shard;

use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::Args;
pub use folder::{Folder, csv_line, is_output_folder};
pub use progress::Progress;
use rv_evidence::math::hash::stable_hash;
use rv_evidence::study::link::KEYS;
use rv_evidence::study::{Outcomes, Plan, Report, Runner, Study};
use serde::Serialize;
pub use shard::Shard;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct BatchArguments {
    /// The folder for the results. A second run computes only what it lacks
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Do only part I of N, counted from 1. A last run without it builds the tables
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
}

impl BatchArguments {
    pub fn includes(&self, index: usize) -> bool {
        self.shard.is_none_or(|shard| shard.includes(index))
    }
}

/// Takes the items one at a time, so that only one for each thread is in memory. The first error stops all threads.
pub fn on_threads<Item>(
    items: impl Iterator<Item = Item> + Send,
    threads: Option<NonZeroUsize>,
    work: impl Fn(Item) -> Result<(), String> + Sync,
) -> Result<(), String> {
    let threads = threads.or(std::thread::available_parallelism().ok()).map_or(1, usize::from);
    let (items, failed) = (Mutex::new(items), AtomicBool::new(false));
    let next = || if failed.load(Ordering::Relaxed) { None } else { items.lock().ok()?.next() };
    let drain = || {
        std::iter::from_fn(next).try_for_each(&work).inspect_err(|_| failed.store(true, Ordering::Relaxed))
    };
    std::thread::scope(|scope| {
        let handles: Vec<_> = (0..threads).map(|_| scope.spawn(drain)).collect();
        handles.into_iter().try_for_each(|handle| handle.join().unwrap_or_else(|_| Err(PANICKED.into())))
    })
}

const PANICKED: &str = "The computation stopped on a fault in the program.";

/// Turns a panic into an error, so that one item fails alone.
pub fn contained<Value>(work: impl FnOnce() -> Result<Value, String>) -> Result<Value, String> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(PANICKED.into()))
}

/// On this thread, and untimed, so that the same study always gives the same file.
pub fn run(study: &Study) -> Result<(Plan, Report), String> {
    let plan = study.plan_without_challenge()?;
    let report = Report::new(&plan, &Runner::new(|| 0.0).run(&plan));
    Ok((plan, report))
}

/// As [`run`], without the jobs that examine the verdict: for callers that read only the results.
pub fn run_unchecked(study: &Study) -> Result<(Plan, Report), String> {
    let (plan, mut runner, mut outcomes) =
        (study.plan_without_challenge()?, Runner::new(|| 0.0), Outcomes::new());
    let is_follow_up = |key: &str| plan.tasks.iter().all(|task| task.key != key);
    while let jobs = plan.jobs_except(&outcomes, is_follow_up)
        && !jobs.is_empty()
    {
        outcomes.extend(jobs.into_iter().flat_map(|job| runner.start(job).finish()));
    }
    let report = Report::new(&plan, &outcomes);
    Ok((plan, report))
}

/// Tells whether a kept result was computed from this value.
pub fn digest(value: &impl Serialize) -> String {
    format!("{:016x}", stable_hash(&serde_json::to_vec(value).expect("studies have only text keys")))
}

/// The study's methods, and those of its settings that are not the default.
pub fn settings_in_words(study: &Study) -> String {
    let default = Study::new(study.data.clone());
    let stated =
        KEYS.iter().filter(|key| key.name == "methods" || (key.write)(study) != (key.write)(&default));
    stated.map(|key| format!("{}={}", key.name, (key.write)(study))).collect::<Vec<_>>().join(", ")
}
