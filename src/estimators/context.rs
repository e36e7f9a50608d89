//! Everything that an estimator may use, and how its caller steps it.
//!
//! An estimator is an `async fn`, though it never waits for anything: each `pause` hands control back to the
//! caller, who shows progress, or simply stops polling to cancel.

use std::cell::{Cell, RefCell};
use std::future::poll_fn;
use std::ops::Deref;
use std::rc::Rc;
use std::task::{Poll, Waker};

use serde::{Deserialize, Serialize};

use super::shared::{Memo, Memos};
use super::{Effort, Estimate, Failure, Method, Run, Settings, Shared};
use crate::math::random::Stream;
use crate::model::{Problem, RvTarget, Target};
use crate::samplers::modes::integrand::Integrand;

/// Seconds since any fixed moment. It only fills in reports; no result depends on it.
pub type Clock = fn() -> f64;

/// Makes a target that adds its evaluations to the given counter.
pub type TargetFactory = Rc<dyn Fn(Rc<Cell<u64>>) -> Box<dyn Target>>;

#[derive(Clone)]
pub enum Subject {
    Velocities(Rc<Problem>),
    /// Any other integral, such as one whose value is known.
    Other(TargetFactory),
}

/// One picture of an estimator's inner state, for the lessons.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Frame {
    pub caption: String,
    /// In the target's natural coordinates.
    pub points: Vec<Vec<f64>>,
    /// The mean and the covariance's rows, where the method has a Gaussian.
    pub gaussian: Option<(Vec<f64>, Vec<Vec<f64>>)>,
    pub ln_z: Option<f64>,
}

pub struct State {
    pub planets: usize,
    pub effort: Effort,
    pub settings: Settings,
    subject: Subject,
    seed: u64,
    /// Replicate and part. With the planets, they tell this job's streams from all others.
    lineage: String,
    shared: Shared,
    clock: Clock,
    evaluations: Rc<Cell<u64>>,
    borrowed_seconds: Cell<f64>,
    progress: Cell<f64>,
    trace: RefCell<Vec<(u64, f64)>>,
    frames: RefCell<Option<Vec<Frame>>>,
}

#[derive(Clone)]
pub struct Context(Rc<State>);

impl Deref for Context {
    type Target = State;

    fn deref(&self) -> &State {
        &self.0
    }
}

/// For estimators.
impl Context {
    /// The velocities, for methods that are tied to them.
    pub fn problem(&self) -> Result<&Rc<Problem>, Failure> {
        match &self.subject {
            Subject::Velocities(problem) => Ok(problem),
            Subject::Other(_) => Err("This method works on radial velocities only.".into()),
        }
    }

    /// The integral to estimate. Its evaluations are counted.
    pub fn target(&self) -> Box<dyn Target> {
        match &self.subject {
            Subject::Velocities(problem) => Box::new(self.rv_target(problem, self.planets)),
            Subject::Other(make) => make(self.evaluations.clone()),
        }
    }

    /// A counted target for any model of any data, such as a smaller model or a training set.
    pub fn rv_target(&self, problem: &Rc<Problem>, planets: usize) -> RvTarget {
        RvTarget::new(problem.clone(), planets, self.evaluations.clone())
    }

    /// A counted likelihood with the linear parameters integrated out.
    pub fn integrand(&self, problem: &Rc<Problem>) -> Integrand {
        Integrand::new(problem.clone(), self.planets, self.evaluations.clone())
    }

    pub(super) fn seed(&self) -> u64 {
        self.seed
    }

    /// Name a stream after the method, or after the chain where methods share one.
    pub fn stream(&self, name: &str) -> Stream {
        self.stream_for_any_planets(&format!("{name}/{}", self.planets))
    }

    pub fn stream_for_any_planets(&self, name: &str) -> Stream {
        Stream::new(self.seed, &format!("{name}/{}", self.lineage))
    }

    pub fn evaluations(&self) -> u64 {
        self.evaluations.get()
    }

    /// Counts likelihood evaluations made without a target.
    pub fn spend(&self, evaluations: u64) {
        self.evaluations.set(self.evaluations() + evaluations);
    }

    /// Ends a step, with the share of the work that is done. Aim for a step every few thousand evaluations.
    pub async fn pause(&self, progress: f64) {
        self.progress.set(self.progress.get().max(progress).min(1.0));
        let mut resumed = false;
        poll_fn(|_| if std::mem::replace(&mut resumed, true) { Poll::Ready(()) } else { Poll::Pending })
            .await;
    }

    /// Records the running estimate.
    pub fn trace(&self, ln_z: f64) {
        self.trace_at(self.evaluations(), ln_z);
    }

    /// Records what the estimate was after `evaluations`. Points too close to the last are dropped.
    pub fn trace_at(&self, evaluations: u64, ln_z: f64) {
        let mut trace = self.trace.borrow_mut();
        if ln_z.is_finite() && trace.last().is_none_or(|&(last, _)| evaluations > last + last / 16) {
            trace.push((evaluations, ln_z));
        }
    }

    pub(super) fn shift_trace(&self, ln_factor: f64) {
        self.trace.borrow_mut().iter_mut().for_each(|(_, ln_z)| *ln_z += ln_factor);
    }

    pub fn wants_frames(&self) -> bool {
        self.frames.borrow().is_some()
    }

    /// Records a frame, if the caller asked for them.
    pub fn show(&self, frame: impl FnOnce() -> Frame) {
        if let Some(frames) = self.frames.borrow_mut().as_mut() {
            frames.push(frame());
        }
    }

    /// Does `work` once for all methods of the job that give the same `name`, and charges each in full.
    /// The name must hold every setting that the work depends on.
    pub async fn shared<T: 'static>(&self, name: &str, work: impl Future<Output = T>) -> Rc<T> {
        self.once(&self.shared.in_job, name, work).await
    }

    /// As [`Self::shared`], among the jobs that differ in their planets alone.
    pub async fn shared_across_jobs<T: 'static>(&self, name: &str, work: impl Future<Output = T>) -> Rc<T> {
        self.once(&self.shared.across_jobs(format!("{}/{}", self.seed, self.lineage)), name, work).await
    }

    async fn once<T: 'static>(&self, memos: &Memos, name: &str, work: impl Future<Output = T>) -> Rc<T> {
        if let Some(memo) = memos.borrow().get(name)
            && let Ok(value) = memo.value.clone().downcast()
        {
            self.spend(memo.evaluations);
            self.borrowed_seconds.set(self.borrowed_seconds.get() + memo.seconds);
            return value;
        }
        let (evaluations, seconds) = (self.evaluations(), self.seconds());
        let value = Rc::new(work.await);
        let (evaluations, seconds) = (self.evaluations() - evaluations, self.seconds() - seconds);
        memos.borrow_mut().insert(name.into(), Memo { value: value.clone(), evaluations, seconds });
        value
    }
}

/// For those who run estimators.
impl Context {
    /// The first replicate and part, alone and untimed.
    pub fn new(subject: Subject, planets: usize, effort: Effort, settings: Settings, seed: u64) -> Self {
        Self(Rc::new(State {
            planets,
            effort,
            settings,
            subject,
            seed,
            lineage: "0/0".into(),
            shared: Shared::default(),
            clock: || 0.0,
            evaluations: Rc::default(),
            borrowed_seconds: Cell::new(0.0),
            progress: Cell::new(0.0),
            trace: RefCell::default(),
            frames: RefCell::default(),
        }))
    }

    /// Places a new context in a job.
    pub fn in_job(mut self, replicate: usize, part: usize, shared: Shared, clock: Clock) -> Self {
        let state = Rc::get_mut(&mut self.0).expect("a context is placed before it is cloned");
        (state.lineage, state.shared, state.clock) = (format!("{replicate}/{part}"), shared, clock);
        self
    }

    pub fn record_frames(&self) {
        self.frames.replace(Some(Vec::new()));
    }

    pub fn take_frames(&self) -> Vec<Frame> {
        self.frames.take().unwrap_or_default()
    }

    pub fn progress(&self) -> f64 {
        self.progress.get()
    }

    pub fn traced(&self) -> Vec<(u64, f64)> {
        self.trace.borrow().clone()
    }

    /// The clock, plus the time that shared work took when another method did it.
    pub fn seconds(&self) -> f64 {
        (self.clock)() + self.borrowed_seconds.get()
    }

    /// Takes one step; `Some` once the run has ended.
    pub fn step(run: &mut Run) -> Option<Result<Estimate, Failure>> {
        match run.as_mut().poll(&mut std::task::Context::from_waker(Waker::noop())) {
            Poll::Ready(result) => Some(result.and_then(Estimate::checked)),
            Poll::Pending => None,
        }
    }

    pub fn run_to_end(&self, method: &Method) -> Result<Estimate, Failure> {
        Self::finish(method.start(self.clone()))
    }

    pub(super) fn finish(mut run: Run) -> Result<Estimate, Failure> {
        loop {
            if let Some(result) = Self::step(&mut run) {
                return result;
            }
        }
    }
}
