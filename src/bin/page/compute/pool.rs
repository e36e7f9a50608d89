//! The workers that run jobs. Components say which plans they want, and the pool runs whatever those lack.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;

use leptos::prelude::*;
use rv_evidence::study::work::{JOB, Reply};
use rv_evidence::study::{Job, Outcome, Outcomes, Plan, Program, Progress};

use super::bridge::{Bridge, at_hand, failure};
use super::store;
use crate::browser::{self, now_seconds};

/// Outcomes that nothing on the page shows are kept in memory up to this many, for Back and for sliders.
const MOST_SPARE_OUTCOMES: usize = 400;

/// `?workers=N` in the address, or else one for each core, less one for the page where there are many.
pub fn worker_count() -> usize {
    let cores = window().navigator().hardware_concurrency() as usize;
    let asked = browser::query("workers").and_then(|count| count.parse().ok());
    asked.unwrap_or(if cores > 4 { (cores - 1).min(16) } else { cores }).clamp(1, 64)
}

#[derive(Clone, Copy)]
pub struct Pool {
    pub outcomes: RwSignal<Outcomes>,
    /// The tasks under way, by key.
    pub progress: RwSignal<BTreeMap<String, Progress>>,
    busy: RwSignal<bool>,
    /// The seconds that jobs took here, and the seconds that they were expected to take.
    timings: RwSignal<(f64, f64)>,
    state: StoredValue<State, LocalStorage>,
}

#[derive(Default)]
struct State {
    /// Each watcher's plan, and whether it should run. Earlier watchers go first.
    watched: BTreeMap<u64, (Arc<Plan>, bool)>,
    watchers: u64,
    queue: VecDeque<Job>,
    workers: Vec<Worker>,
    /// Tasks that a broken worker failed, and that may succeed next time.
    crashed: BTreeSet<String>,
}

#[derive(Default)]
struct Worker {
    bridge: Option<Bridge>,
    /// The keys of the job's tasks that have not ended.
    tasks: VecDeque<String>,
    /// The job's start and its expected seconds.
    busy: Option<(f64, f64)>,
    may_lead_on: bool,
}

impl Pool {
    pub fn provide() {
        store::open_early();
        let workers = (0..worker_count()).map(|_| Worker::default()).collect();
        provide_context(Self {
            outcomes: RwSignal::default(),
            progress: RwSignal::default(),
            busy: RwSignal::new(false),
            timings: RwSignal::new((3.0, 3.0)),
            state: StoredValue::new_local(State { workers, ..State::default() }),
        });
    }

    /// Whether any worker has a job.
    pub fn is_busy(self) -> bool {
        self.busy.get()
    }

    /// How much longer jobs take on this machine than plans expect.
    pub fn slowness(self) -> f64 {
        let (taken, expected) = self.timings.get();
        taken / expected
    }

    /// The time here for work that plans expect to take one core `expected_seconds`, with every worker busy.
    pub fn seconds_for(self, expected_seconds: f64) -> f64 {
        self.slowness() * expected_seconds / worker_count() as f64
    }

    /// Takes in outcomes from elsewhere, which may call for further jobs.
    pub fn adopt(self, outcomes: Outcomes) {
        self.outcomes.update(|known| known.extend(outcomes));
        self.reschedule();
    }

    pub fn retry_crashed(self) {
        let crashed = std::mem::take(&mut self.state.write_value().crashed);
        self.outcomes.update(|outcomes| outcomes.retain(|key, _| !crashed.contains(key)));
        self.reschedule();
    }

    pub(super) fn new_watcher(self) -> u64 {
        let mut state = self.state.write_value();
        state.watchers += 1;
        state.watchers
    }

    pub(super) fn watch(self, watcher: u64, wish: Option<(Arc<Plan>, bool)>) {
        match wish {
            Some(wish) => self.state.write_value().watched.insert(watcher, wish),
            None => self.state.write_value().watched.remove(&watcher),
        };
        self.reschedule();
    }

    fn reschedule(self) {
        let mut state = self.state.write_value();
        let State { watched, queue, workers, .. } = &mut *state;
        let outcomes = self.outcomes.read_untracked();
        // A finished study's verdict is checked unasked: a study file may come without its check.
        let runs = |(plan, runs): &(Arc<Plan>, bool)| {
            *runs || plan.due(&outcomes).iter().all(|task| outcomes.contains_key(&task.key))
        };
        let running: Vec<&Plan> =
            watched.values().filter(|wish| runs(wish)).map(|(plan, _)| &**plan).collect();
        let wanted: BTreeSet<String> = running.iter().flat_map(|plan| plan.keys(&outcomes)).collect();
        let mut claimed = BTreeSet::new();
        for worker in workers.iter_mut().filter(|worker| !worker.tasks.is_empty()) {
            if worker.tasks.iter().any(|key| wanted.contains(key.as_str())) {
                claimed.extend(worker.tasks.iter().cloned());
            } else {
                *worker = Worker::default();
            }
        }
        self.progress.update(|progress| progress.retain(|key, _| claimed.contains(key)));
        queue.clear();
        for plan in running {
            let jobs = plan.jobs_except(&outcomes, |key| claimed.contains(key));
            claimed.extend(jobs.iter().flat_map(Job::keys).cloned());
            queue.extend(jobs);
        }
        let shown: BTreeSet<String> = watched.values().flat_map(|(plan, _)| plan.keys(&outcomes)).collect();
        let has_too_many = outcomes.len() > shown.len() + MOST_SPARE_OUTCOMES;
        drop(outcomes);
        // Only when computing resumes, so that a study file's results are not dropped while it opens.
        if !queue.is_empty() && has_too_many {
            self.outcomes.update(|outcomes| outcomes.retain(|key, _| shown.contains(key)));
        }
        self.dispatch(&mut state);
    }

    fn dispatch(self, State { workers, queue, crashed, .. }: &mut State) {
        // A starter would soon be replaced if any job in the queue needs more.
        let needs_more = queue.iter().any(|job| job.program() == Program::Worker);
        let program = if needs_more { Program::Worker } else { at_hand(Program::Starter) };
        for (index, worker) in workers.iter_mut().enumerate() {
            while worker.busy.is_none()
                && let Some(job) = queue.pop_front()
            {
                let (keys, may_lead_on) = (job.keys().cloned(), job.may_lead_on());
                let start = || Bridge::start(program, move |reply| self.receive(index, reply));
                match worker.bridge.take().filter(|bridge| bridge.can_run(&job)).map_or_else(start, Ok) {
                    Ok(bridge) => {
                        bridge.send(JOB, &serde_json::to_string(&job).unwrap_or_default());
                        let busy = Some((now_seconds(), job.expected_seconds()));
                        *worker = Worker { bridge: Some(bridge), tasks: keys.collect(), busy, may_lead_on };
                    }
                    Err(cause) => self.fail(keys.collect(), &cause, crashed),
                }
            }
        }
        let busy = workers.iter().any(|worker| worker.busy.is_some());
        self.busy.maybe_update(|was| std::mem::replace(was, busy) != busy);
    }

    fn fail(self, keys: Vec<String>, cause: &str, crashed: &mut BTreeSet<String>) {
        let outcome = Outcome::failed(&failure(cause));
        self.outcomes
            .update(|outcomes| outcomes.extend(keys.iter().map(|key| (key.clone(), outcome.clone()))));
        crashed.extend(keys);
    }

    fn receive(self, index: usize, reply: Reply) {
        let mut state = self.state.write_value();
        match reply {
            Reply::Ready { .. } => {}
            Reply::Progress(now) => {
                self.progress.update(|progress| _ = progress.insert(now.key.clone(), now))
            }
            Reply::TaskEnded(key, json) => {
                store::save(&key, &json);
                let unreadable = |_| Outcome::failed("The method gave no finite numbers for these data.");
                let outcome = serde_json::from_str(&json).unwrap_or_else(unreadable);
                state.workers[index].tasks.pop_front();
                self.progress.update(|progress| _ = progress.remove(&key));
                self.outcomes.update(|outcomes| _ = outcomes.insert(key, outcome));
            }
            Reply::Done(_) => {
                if let Some((start, expected)) = state.workers[index].busy.take() {
                    self.timings.update(|sums| *sums = (sums.0 + now_seconds() - start, sums.1 + expected));
                }
                if !state.workers[index].may_lead_on {
                    return self.dispatch(&mut state);
                }
                drop(state);
                self.reschedule();
            }
            Reply::Crashed(cause) => {
                let Worker { bridge, tasks, .. } = std::mem::take(&mut state.workers[index]);
                let mut keys = Vec::from(tasks);
                if bridge.is_some_and(|bridge| bridge.is_ready()) {
                    // The job's later tasks are not at fault, and go to a new worker.
                    keys.truncate(1);
                } else {
                    keys.extend(std::mem::take(&mut state.queue).iter().flat_map(Job::keys).cloned());
                }
                self.fail(keys, &cause, &mut state.crashed);
                drop(state);
                self.reschedule();
            }
        }
    }
}
