//! Runs jobs, one step at a time.

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::{Caution, Job, Plan, Setup, Task};
use crate::estimators::{
    Clock, Context, Estimate, Failure, METHODS, Method, Run, Shared, Subject, find_among, step,
};
use crate::model::Problem;

/// A task that has ended.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    pub estimate: Result<Estimate, Failure>,
    pub evaluations: u64,
    /// All that the task needed, including the decomposition and any work that it shared.
    pub seconds: f64,
    /// The running estimate of ln Z against evaluations.
    pub trace: Vec<(u64, f64)>,
    /// What the check of a verdict found. Its estimate then only tells whether it could run.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cautions: Vec<Caution>,
}

impl Outcome {
    /// Of something that took no work.
    pub fn new(estimate: Result<Estimate, Failure>) -> Self {
        Self { estimate, evaluations: 0, seconds: 0.0, trace: Vec::new(), cautions: Vec::new() }
    }

    pub fn failed(cause: &str) -> Self {
        Self::new(Err(cause.into()))
    }
}

/// By task key.
pub type Outcomes = BTreeMap<String, Outcome>;

/// A task under way.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    pub key: String,
    pub share: f64,
    pub evaluations: u64,
    pub trace: Vec<(u64, f64)>,
}

pub enum Step {
    Working,
    TaskEnded(String, Outcome),
    JobEnded,
}

/// A [`Clock`] for native programs. A browser has no `Instant`.
#[cfg(not(target_arch = "wasm32"))]
pub fn wall_clock() -> f64 {
    static START: std::sync::LazyLock<std::time::Instant> = std::sync::LazyLock::new(std::time::Instant::now);
    START.elapsed().as_secs_f64()
}

/// As many problems are kept as `noise=auto` has noise models, since its jobs alternate between them.
const KEPT_PROBLEMS: usize = 5;

struct Prepared {
    key: String,
    problem: Rc<Problem>,
    seconds: f64,
    shared: Shared,
}

/// One for each worker or thread. It keeps the latest problems, whose decompositions and searches are costly.
pub struct Runner {
    pub clock: Clock,
    /// The latest first.
    prepared: Vec<Prepared>,
}

impl Runner {
    pub fn new(clock: Clock) -> Self {
        Self { clock, prepared: Vec::new() }
    }

    /// The problem, and the seconds that it took to prepare.
    pub fn problem(&mut self, setup: &Setup) -> (Rc<Problem>, f64) {
        let Prepared { problem, seconds, .. } = self.prepare(setup);
        (problem.clone(), *seconds)
    }

    fn prepare(&mut self, setup: &Setup) -> &Prepared {
        let known = self.prepared.iter().position(|prepared| prepared.key == setup.key);
        let prepared = known.map(|index| self.prepared.remove(index)).unwrap_or_else(|| {
            // An eigenbasis is too large to keep beside another.
            let is_rival =
                |problem: &Problem| problem.data.times == setup.data.times && !problem.noise.basis.rotates();
            self.prepared.retain(|prepared| is_rival(&prepared.problem));
            self.prepared.truncate(KEPT_PROBLEMS - 1);
            let start = (self.clock)();
            let problem = Rc::new(Problem::new(setup.data.clone(), setup.model.clone()));
            Prepared {
                key: setup.key.clone(),
                problem,
                seconds: (self.clock)() - start,
                shared: Shared::default(),
            }
        });
        self.prepared.insert(0, prepared);
        &self.prepared[0]
    }

    pub fn start(&mut self, job: Job) -> Running {
        self.start_among(METHODS, job)
    }

    /// A program that starts its jobs only so links no other method.
    pub fn start_among(&mut self, methods: &'static [&'static Method], job: Job) -> Running {
        let Prepared { problem, seconds, shared, .. } = self.prepare(&job.setup);
        let (problem, preparation_seconds, shared) = (problem.clone(), *seconds, shared.for_next_job());
        let waiting = job.tasks.iter().cloned().collect();
        Running {
            job,
            methods,
            problem,
            preparation_seconds,
            clock: self.clock,
            shared,
            waiting,
            active: None,
        }
    }

    /// Runs a whole plan on this thread.
    pub fn run(&mut self, plan: &Plan) -> Outcomes {
        let mut outcomes = Outcomes::new();
        while let jobs = plan.jobs(&outcomes)
            && !jobs.is_empty()
        {
            outcomes.extend(jobs.into_iter().flat_map(|job| self.start(job).finish()));
        }
        outcomes
    }
}

struct Active {
    key: String,
    context: Context,
    run: Run,
    started: f64,
}

/// A job under way. Dropping it cancels it.
pub struct Running {
    job: Job,
    methods: &'static [&'static Method],
    problem: Rc<Problem>,
    preparation_seconds: f64,
    clock: Clock,
    shared: Shared,
    waiting: VecDeque<Task>,
    active: Option<Active>,
}

impl Running {
    pub fn step(&mut self) -> Step {
        let Some(active) = &mut self.active else {
            let Some(task) = self.waiting.pop_front() else { return self.check() };
            return match self.begin(&task) {
                Ok(()) => Step::Working,
                Err(cause) => Step::TaskEnded(task.key, Outcome::failed(&cause)),
            };
        };
        let Some(estimate) = step(&mut active.run) else { return Step::Working };
        let Active { key, context, started, .. } = active;
        let seconds = context.meter.seconds() - *started + self.preparation_seconds;
        let (evaluations, trace) = (context.meter.evaluations(), context.recorder.traced());
        let outcome =
            Outcome { evaluations, seconds, trace, ..Outcome::new(estimate.map_err(Failure::from)) };
        let ended = Step::TaskEnded(key.clone(), outcome);
        self.active = None;
        ended
    }

    /// `None` between tasks.
    pub fn progress(&self) -> Option<Progress> {
        self.active.as_ref().map(|Active { key, context, .. }| Progress {
            key: key.clone(),
            share: context.recorder.progress(),
            evaluations: context.meter.evaluations(),
            trace: context.recorder.traced(),
        })
    }

    pub fn finish(mut self) -> Outcomes {
        let mut outcomes = Outcomes::new();
        loop {
            match self.step() {
                Step::Working => {}
                Step::TaskEnded(key, outcome) => drop(outcomes.insert(key, outcome)),
                Step::JobEnded => return outcomes,
            }
        }
    }

    fn check(&mut self) -> Step {
        let Some(check) = self.job.check.take() else { return Step::JobEnded };
        let started = (self.clock)();
        let outcome = match check.run(&self.job, &self.problem) {
            Ok(cautions) => Outcome { cautions, ..Outcome::new(Ok(Estimate::default())) },
            Err(cause) => Outcome::new(Err(cause)),
        };
        Step::TaskEnded(check.key, Outcome { seconds: (self.clock)() - started, ..outcome })
    }

    fn begin(&mut self, task: &Task) -> Result<(), Failure> {
        let method = find_among(self.methods, &task.method.id)?;
        let settings = method.settings_at(self.job.effort, &task.method.settings)?;
        let subject = Subject::Velocities(self.problem.clone());
        let context = Context::new(subject, task.planets, self.job.effort, settings, self.job.seed);
        let context = context.in_job(task.replicate, task.part, self.shared.clone(), self.clock);
        let (run, started) = (method.start(context.clone()), context.meter.seconds());
        self.active = Some(Active { key: task.key.clone(), context, run, started });
        Ok(())
    }
}
