//! Runs a plan's jobs on several threads, with progress on a terminal.

use std::collections::BTreeMap;
use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::mpsc::{Sender, channel};

use rv_evidence::study::{Job, Outcome, Outcomes, Plan, Runner, Step, wall_clock};

use crate::output::remark;

const SECONDS_BETWEEN_NEWS: f64 = 0.1;
/// A run that is expected to take longer says so first.
const LONG_SECONDS: f64 = 60.0;

enum News {
    Progress(String, f64),
    Ended(String, Outcome),
}

/// Runs the tasks that `outcomes` lacks.
pub fn run(plan: &Plan, outcomes: &mut Outcomes, threads: Option<NonZeroUsize>) {
    let mut jobs = plan.jobs(|key| outcomes.contains_key(key));
    let threads =
        threads.or(std::thread::available_parallelism().ok()).map_or(1, usize::from).min(jobs.len());
    let mut meter = Meter::new(&jobs);
    let expected = jobs.iter().map(Job::expected_seconds).sum::<f64>() / threads.max(1) as f64;
    if expected > LONG_SECONDS {
        remark(&format!("note: This may take about {:.0} minutes. Ctrl-C stops it.", expected / 60.0));
    }
    // The longest jobs go first, so that no thread is left with one at the end.
    jobs.sort_by(|a, b| a.expected_seconds().total_cmp(&b.expected_seconds()));
    let waiting = Mutex::new(jobs);
    let next_job = || waiting.lock().ok()?.pop();
    let (sender, receiver) = channel();
    std::thread::scope(|scope| {
        for sender in vec![sender; threads] {
            scope.spawn(move || {
                let mut runner = Runner::new(wall_clock);
                while let Some(job) = next_job() {
                    work(&mut runner, job, &sender);
                }
            });
        }
        for news in receiver {
            match news {
                News::Progress(key, share) => meter.show(&key, share.min(0.99)),
                News::Ended(key, outcome) => {
                    meter.show(&key, 1.0);
                    outcomes.entry(key).or_insert(outcome);
                }
            }
        }
    });
    meter.overwrite("");
}

/// A job that panics fails alone.
fn work(runner: &mut Runner, job: Job, sender: &Sender<News>) {
    let tell = |news| _ = sender.send(news);
    let keys: Vec<String> = job.tasks.iter().map(|task| task.key.clone()).collect();
    let steps = || {
        let (mut running, mut told_at) = (runner.start(job), wall_clock());
        loop {
            match running.step() {
                Step::Working if wall_clock() - told_at > SECONDS_BETWEEN_NEWS => {
                    told_at = wall_clock();
                    running.progress().into_iter().for_each(|now| tell(News::Progress(now.key, now.share)));
                }
                Step::Working => {}
                Step::TaskEnded(key, outcome) => tell(News::Ended(key, outcome)),
                Step::JobEnded => return,
            }
        }
    };
    if catch_unwind(AssertUnwindSafe(steps)).is_err() {
        let cause = "The method stopped on a fault in the program.";
        keys.into_iter().for_each(|key| tell(News::Ended(key, Outcome::failed(cause))));
    }
}

struct Meter {
    /// Each task's expected seconds, and the share of it that is done.
    tasks: BTreeMap<String, (f64, f64)>,
    started: f64,
}

impl Meter {
    fn new(jobs: &[Job]) -> Self {
        let tasks = jobs
            .iter()
            .flat_map(|job| &job.tasks)
            .map(|task| (task.key.clone(), (task.expected_seconds, 0.0)));
        Self { tasks: tasks.collect(), started: wall_clock() }
    }

    fn show(&mut self, key: &str, share: f64) {
        self.tasks.entry(key.into()).and_modify(|task| task.1 = share);
        let (done, all) =
            self.tasks.values().fold((0.0, 1e-9), |sum, task| (sum.0 + task.0 * task.1, sum.1 + task.0));
        let ended = self.tasks.values().filter(|task| task.1 == 1.0).count();
        let bar = "#".repeat((30.0 * done / all) as usize);
        let (percent, elapsed) = (100.0 * done / all, wall_clock() - self.started);
        self.overwrite(&format!(
            "[{bar:30}] {percent:3.0}%  {ended} of {} jobs  {elapsed:.0} s",
            self.tasks.len()
        ));
    }

    fn overwrite(&self, line: &str) {
        if std::io::stderr().is_terminal() {
            eprint!("\r\x1b[K{line}");
        }
    }
}
