//! The units of work.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::checks::Check;
use super::{MethodChoice, Program, Setup, Study, StudyError};
use crate::estimators::{Effort, STARTER_METHODS, Sizing, find};
use crate::model::Noise;

/// One method on one model: the unit of results.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Task {
    /// Holds all that the result depends on, so a finished task need never run again.
    pub key: String,
    pub method: MethodChoice,
    /// Its place in the plan's noise models.
    pub noise_model: usize,
    pub planets: usize,
    pub replicate: usize,
    pub part: usize,
    /// A rough guess, for one core of a recent laptop in a browser.
    pub expected_seconds: f64,
}

/// Which model a task is about, and which run of it.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub noise_model: usize,
    pub planets: usize,
    pub replicate: usize,
}

impl Task {
    /// Whether it is the first run of `reference`, from which the verdict comes.
    pub(super) fn gives_verdict(&self) -> bool {
        self.replicate == 0 && self.method.id == "reference"
    }

    /// The parts of one result.
    pub(super) fn parts(
        study: &Study,
        choice: &MethodChoice,
        setup: &Setup,
        Place { noise_model, planets, replicate }: Place,
    ) -> Result<Vec<Self>, StudyError> {
        let refused = |cause| StudyError::refused("methods", cause);
        let method = find(&choice.id).map_err(refused)?;
        let settings = method.settings_at(study.effort, &choice.settings).map_err(refused)?;
        let parts = if planets > method.max_planets {
            0
        } else {
            method.parts.map_or(1, |parts| (parts.count)(&settings))
        };
        let ranges = (0..planets).map(|planet| setup.model.priors.period_range(planet));
        let frequencies =
            ranges.map(|r| 1.0 / r.min - 1.0 / r.max).fold(0.0, f64::max) * setup.data.span_days();
        let sizing = Sizing {
            planets,
            rows: setup.data.rows(),
            frequencies,
            effort: study.effort,
            settings: &settings,
        };
        let expected_seconds = (method.cost)(&sizing) * seconds_per_evaluation(setup, planets);
        let stem = format!("{}/{}/{}/{}", setup.key, study.effort.id(), study.seed, choice.variant());
        let task = |part| Self {
            key: format!("{stem}/{planets}/{replicate}/{part}"),
            method: choice.clone(),
            noise_model,
            planets,
            replicate,
            part,
            expected_seconds,
        };
        Ok((0..parts).map(task).collect())
    }
}

/// Nanoseconds for one likelihood, as the benchmark measured them.
const OVERHEAD: f64 = 500.0;
const PER_ROW: f64 = 2.0;
const PER_ROW_AND_PLANET: f64 = 7.0;
const EIGENBASIS_PER_ROW_SQUARED: f64 = 0.07;
const SEMISEPARABLE_PER_ROW: f64 = 100.0;
const DENSE_PER_ROW_CUBED: f64 = 0.03;

fn seconds_per_evaluation(setup: &Setup, planets: usize) -> f64 {
    let (model, rows) = (&setup.model, setup.data.rows() as f64);
    let planets = (planets + model.known.len()) as f64;
    let series = 1.0 + if model.shares_process() { model.indicators.len() as f64 } else { 0.0 };
    let noise = match model.noise {
        Noise::White => 0.0,
        Noise::Kernel(_) => planets.min(1.0) * EIGENBASIS_PER_ROW_SQUARED * rows * rows,
        Noise::QuasiPeriodic => DENSE_PER_ROW_CUBED * rows * rows * rows,
        _ => SEMISEPARABLE_PER_ROW * rows * series,
    };
    1e-9 * (OVERHEAD + rows * (PER_ROW + PER_ROW_AND_PLANET * planets) + noise)
}

/// What one worker does at a stretch: tasks that may share a chain, or the check of a verdict.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Job {
    pub setup: Arc<Setup>,
    pub effort: Effort,
    pub seed: u64,
    pub tasks: Vec<Task>,
    pub check: Option<Check>,
}

impl Job {
    pub(super) fn new(study: &Study, setup: &Arc<Setup>, tasks: Vec<Task>) -> Self {
        Self { setup: setup.clone(), effort: study.effort, seed: study.seed, tasks, check: None }
    }

    /// Of its outcomes, in the order in which they come.
    pub fn keys(&self) -> impl Iterator<Item = &String> {
        self.tasks.iter().map(|task| &task.key).chain(self.check.iter().map(|check| &check.key))
    }

    pub fn expected_seconds(&self) -> f64 {
        self.tasks.iter().map(|task| task.expected_seconds).sum()
    }

    /// The smallest that can run it.
    pub fn program(&self) -> Program {
        let is_in_starter = |task: &Task| STARTER_METHODS.iter().any(|method| method.id == task.method.id);
        if self.tasks.iter().all(is_in_starter) { Program::Starter } else { Program::Worker }
    }

    /// Whether its outcomes may call for further jobs. Repeats decide nothing.
    pub fn may_lead_on(&self) -> bool {
        self.tasks.iter().any(|task| task.replicate == 0)
    }
}
