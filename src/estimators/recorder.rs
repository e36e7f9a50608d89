//! What a run shows of itself while it works: its progress, its running estimate, and pictures for the lessons.

use std::cell::{Cell, RefCell};

use serde::{Deserialize, Serialize};

/// A trace keeps a point once the evaluations have grown by one part in this, which is finer than its plot.
const TRACE_RESOLUTION: u64 = 16;

/// One picture of an estimator's inner state.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Frame {
    pub caption: String,
    /// In the target's natural coordinates.
    pub points: Vec<Vec<f64>>,
    /// The mean and the covariance's rows, where the method has a Gaussian.
    pub gaussian: Option<(Vec<f64>, Vec<Vec<f64>>)>,
    pub ln_z: Option<f64>,
}

#[derive(Default)]
pub struct Recorder {
    progress: Cell<f64>,
    trace: RefCell<Vec<(u64, f64)>>,
    frames: RefCell<Option<Vec<Frame>>>,
}

impl Recorder {
    pub(super) fn advance(&self, progress: f64) {
        self.progress.set(self.progress.get().max(progress).min(1.0));
    }

    pub fn progress(&self) -> f64 {
        self.progress.get()
    }

    /// Records what the estimate was after `evaluations`. Points too close to the last are dropped.
    pub fn trace_at(&self, evaluations: u64, ln_z: f64) {
        let mut trace = self.trace.borrow_mut();
        if ln_z.is_finite()
            && trace.last().is_none_or(|&(last, _)| evaluations > last + last / TRACE_RESOLUTION)
        {
            trace.push((evaluations, ln_z));
        }
    }

    pub(super) fn shift_trace(&self, ln_factor: f64) {
        self.trace.borrow_mut().iter_mut().for_each(|(_, ln_z)| *ln_z += ln_factor);
    }

    pub fn traced(&self) -> Vec<(u64, f64)> {
        self.trace.borrow().clone()
    }

    pub fn record_frames(&self) {
        self.frames.replace(Some(Vec::new()));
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

    pub fn take_frames(&self) -> Vec<Frame> {
        self.frames.take().unwrap_or_default()
    }
}
