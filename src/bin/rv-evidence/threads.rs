//! Runs a plan's jobs on several threads, with progress on a terminal.

use std::collections::{BTreeMap, BTreeSet};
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
    Idle { may_lead_on: bool },
}

/// Runs the jobs that `outcomes` lacks, and those that their results call for.
pub fn run(plan: &Plan, outcomes: &mut Outcomes, threads: Option<NonZeroUsize>) {
    let threads = threads.or(std::thread::available_parallelism().ok()).map_or(1, usize::from);
    let threads = threads.min(plan.tasks.len().max(1));
    let (mut started, mut meter) = (BTreeSet::new(), Meter::new());
    let mut waiting = jobs_to_start(plan, outcomes, &started, &mut meter);
    let expected = waiting.iter().map(Job::expected_seconds).sum::<f64>() / threads as f64;
    if expected > LONG_SECONDS {
        remark(&format!("note: This may take about {:.0} minutes. Ctrl-C stops it.", expected / 60.0));
    }
    let ((assign, assigned), (sender, news)) = (channel(), channel());
    let assigned = Mutex::new(assigned);
    let next_job = || assigned.lock().ok()?.recv().ok();
    std::thread::scope(|scope| {
        for sender in vec![sender; threads] {
            scope.spawn(move || {
                let mut runner = Runner::new(wall_clock);
                while let Some(job) = next_job() {
                    work(&mut runner, job, &sender);
                }
            });
        }
        // Dropping this at the end lets the threads go.
        let (assign, mut busy): (Sender<Job>, usize) = (assign, 0);
        loop {
            while busy < threads
                && let Some(job) = waiting.pop()
            {
                started.extend(job.keys().cloned());
                busy += usize::from(assign.send(job).is_ok());
            }
            match (busy > 0).then(|| news.recv().ok()).flatten() {
                None => break,
                Some(News::Progress(key, share)) => meter.show(&key, share.min(0.99)),
                Some(News::Ended(key, outcome)) => {
                    meter.show(&key, 1.0);
                    outcomes.entry(key).or_insert(outcome);
                }
                Some(News::Idle { may_lead_on }) => {
                    busy -= 1;
                    if may_lead_on {
                        waiting = jobs_to_start(plan, outcomes, &started, &mut meter);
                    }
                }
            }
        }
    });
    meter.overwrite("");
}

/// The longest is last and so starts first, that no thread be left with it at the end.
fn jobs_to_start(
    plan: &Plan,
    outcomes: &Outcomes,
    started: &BTreeSet<String>,
    meter: &mut Meter,
) -> Vec<Job> {
    let mut jobs = plan.jobs_except(outcomes, |key| started.contains(key));
    jobs.sort_by(|a, b| a.expected_seconds().total_cmp(&b.expected_seconds()));
    meter.expect(&jobs);
    jobs
}

/// A job that panics fails alone.
fn work(runner: &mut Runner, job: Job, sender: &Sender<News>) {
    let tell = |news| _ = sender.send(news);
    let (keys, may_lead_on) = (Vec::from_iter(job.keys().cloned()), job.may_lead_on());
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
    tell(News::Idle { may_lead_on });
}

struct Meter {
    /// Each task's expected seconds, and the share of it that is done.
    tasks: BTreeMap<String, (f64, f64)>,
    started: f64,
}

impl Meter {
    fn new() -> Self {
        Self { tasks: BTreeMap::new(), started: wall_clock() }
    }

    fn expect(&mut self, jobs: &[Job]) {
        let tasks = jobs.iter().flat_map(|job| &job.tasks);
        self.tasks.extend(tasks.map(|task| (task.key.clone(), (task.expected_seconds, 0.0))));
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
