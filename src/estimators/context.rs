//! What an estimator is given: its problem, its settings and its random streams.
//!
//! An estimator is an `async fn`, though it never waits for anything: each `pause` hands control back to the
//! caller, who shows progress, or simply stops polling to cancel.

use std::cell::Cell;
use std::future::poll_fn;
use std::ops::Deref;
use std::rc::Rc;
use std::task::Poll;

use super::{Clock, Effort, Meter, Recorder, RunError, Settings, Shared};
use crate::math::random::Stream;
use crate::model::{Problem, RvTarget, Target};
use crate::samplers::modes::integrand::Integrand;

/// Makes a target that adds its evaluations to the given counter.
pub type TargetFactory = Rc<dyn Fn(Rc<Cell<u64>>) -> Box<dyn Target>>;

#[derive(Clone)]
pub enum Subject {
    Velocities(Rc<Problem>),
    /// Any other integral, such as one whose value is known.
    Other(TargetFactory),
}

pub struct State {
    pub planets: usize,
    pub effort: Effort,
    pub settings: Settings,
    pub meter: Meter,
    pub recorder: Recorder,
    pub(super) seed: u64,
    subject: Subject,
    /// Replicate and part. With the planets, they tell this job's streams from all others.
    lineage: String,
    shared: Shared,
}

#[derive(Clone)]
pub struct Context(Rc<State>);

impl Deref for Context {
    type Target = State;

    fn deref(&self) -> &State {
        &self.0
    }
}

impl Context {
    /// The first replicate and part, alone and untimed.
    pub fn new(subject: Subject, planets: usize, effort: Effort, settings: Settings, seed: u64) -> Self {
        let (meter, recorder, lineage) = (Meter::new(|| 0.0), Recorder::default(), "0/0".into());
        Self(Rc::new(State {
            planets,
            effort,
            settings,
            meter,
            recorder,
            seed,
            subject,
            lineage,
            shared: Shared::default(),
        }))
    }

    /// Places a new context in a job.
    pub fn in_job(mut self, replicate: usize, part: usize, shared: Shared, clock: Clock) -> Self {
        let state = Rc::get_mut(&mut self.0).expect("a context is placed before it is cloned");
        (state.lineage, state.shared, state.meter) =
            (format!("{replicate}/{part}"), shared, Meter::new(clock));
        self
    }

    /// The velocities, for methods that are tied to them.
    pub fn problem(&self) -> Result<&Rc<Problem>, RunError> {
        match &self.subject {
            Subject::Velocities(problem) => Ok(problem),
            Subject::Other(_) => Err(RunError::NeedsVelocities),
        }
    }

    /// The integral to estimate. Its evaluations are counted.
    pub fn target(&self) -> Box<dyn Target> {
        match &self.subject {
            Subject::Velocities(problem) => Box::new(self.rv_target(problem, self.planets)),
            Subject::Other(make) => make(self.meter.evaluations.clone()),
        }
    }

    /// A counted target for any model of any data, such as a smaller model or a training set.
    pub fn rv_target(&self, problem: &Rc<Problem>, planets: usize) -> RvTarget {
        RvTarget::new(problem.clone(), planets, self.meter.evaluations.clone())
    }

    /// A counted likelihood with the linear parameters integrated out.
    pub fn integrand(&self, problem: &Rc<Problem>) -> Integrand {
        Integrand::new(problem.clone(), self.planets, self.meter.evaluations.clone())
    }

    /// Name a stream after the method, or after the chain where methods share one.
    pub fn stream(&self, name: &str) -> Stream {
        self.stream_for_any_planets(&format!("{name}/{}", self.planets))
    }

    pub fn stream_for_any_planets(&self, name: &str) -> Stream {
        Stream::new(self.seed, &format!("{name}/{}", self.lineage))
    }

    /// Ends a step, with the share of the work that is done. Aim for a step every few thousand evaluations.
    pub async fn pause(&self, progress: f64) {
        self.recorder.advance(progress);
        let mut resumed = false;
        poll_fn(|_| if std::mem::replace(&mut resumed, true) { Poll::Ready(()) } else { Poll::Pending })
            .await;
    }

    /// Records the running estimate.
    pub fn trace(&self, ln_z: f64) {
        self.recorder.trace_at(self.meter.evaluations(), ln_z);
    }

    /// Does `work` once for all methods of the job that give the same `name`, and charges each in full.
    /// The name must hold every setting that the work depends on.
    pub async fn shared<T: 'static>(&self, name: &str, work: impl Future<Output = T>) -> Rc<T> {
        self.meter.once(&self.shared.in_job, name, work).await
    }

    /// As [`Self::shared`], among the jobs that differ in their planets alone.
    pub async fn shared_across_jobs<T: 'static>(&self, name: &str, work: impl Future<Output = T>) -> Rc<T> {
        self.meter.once(&self.shared.across_jobs(format!("{}/{}", self.seed, self.lineage)), name, work).await
    }
}
