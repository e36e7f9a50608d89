//! The periodograms of the velocities, of the indicators and of the times of observation, over one range of periods.

use std::rc::Rc;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Plan, Query, Runner};
use crate::data::Dataset;
use crate::math::lanes::dot;
use crate::math::real::square;
use crate::model::{
    FrequencyGrid, ModelSpec, PeriodRange, Periodogram, Problem, StandardisedIndicator, Trend,
};

/// More would crowd the figure, and each costs a periodogram.
const MOST_INDICATORS: usize = 4;
/// A sinusoid and an offset fit three values exactly, so it takes several more to tell anything.
const FEWEST_VALUES: usize = 8;
/// An indicator is scaled to this standard deviation, where the jitter's prior is even in the logarithm.
const SCATTER: f64 = 20.0;
/// As a share of that.
const LEAST_NOISE: f64 = 0.02;
/// As for the other periodograms, so that the peaks line up.
const CELLS_PER_PEAK: f64 = 8.0;
/// About the pixels across a figure.
const SHOWN_BINS: usize = 1000;

/// Those worth a look, as places in `plan.data.indicators`: the ones in use, and then any that are recognised.
pub fn indicators_to_show(plan: &Plan) -> Vec<usize> {
    let data = &plan.data;
    let is_used = |index: &usize| plan.indicators.contains(&data.indicators[*index].name);
    let used = (0..data.indicators.len()).filter(is_used);
    let others = data.recognised_indicators().into_iter().filter(|index| !is_used(index));
    let has_values = |index: &usize| data.indicators[*index].present() >= FEWEST_VALUES;
    used.chain(others).filter(has_values).take(MOST_INDICATORS).collect()
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SpectraOf {
    data: Arc<Dataset>,
    indicators: Vec<usize>,
    trend: Trend,
    range: PeriodRange,
}

/// Powers are gains in ln L under white noise, but for the window's.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Spectra {
    pub velocities: Periodogram,
    pub indicators: Vec<(String, Periodogram)>,
    /// From 0 to 1: the squared length of the mean phase at which the star was observed.
    pub window: Periodogram,
}

impl SpectraOf {
    pub fn new(plan: &Plan, range: PeriodRange) -> Self {
        Self {
            data: plan.data.clone(),
            indicators: indicators_to_show(plan),
            trend: plan.study.model.trend,
            range,
        }
    }

    fn problem(&self, data: Arc<Dataset>) -> Rc<Problem> {
        Rc::new(Problem::new(data, ModelSpec { trend: self.trend, ..ModelSpec::default() }))
    }

    /// Many files give no uncertainties, so all values weigh the same, and a jitter takes up their scatter.
    fn of_indicator(&self, index: usize) -> Option<(String, Periodogram)> {
        let StandardisedIndicator { name, values, .. } =
            StandardisedIndicator::new(&self.data, index).ok()?;
        let missing: Vec<usize> = (0..values.len()).filter(|&row| values[row].is_none()).collect();
        let velocities: Vec<f64> = values.iter().flatten().map(|value| SCATTER * value).collect();
        let sigmas = vec![LEAST_NOISE * SCATTER; velocities.len()];
        let series = Dataset { velocities, sigmas, ..self.data.without_rows(&missing) };
        Some((name, Periodogram::of(&self.problem(series.into()), self.range)))
    }
}

impl Query for SpectraOf {
    const NAME: &'static str = "spectra";
    type Answer = Spectra;

    fn run(self, _: &mut Runner) -> Spectra {
        let problem = self.problem(self.data.clone());
        Spectra {
            velocities: Periodogram::of(&problem, self.range),
            indicators: self.indicators.iter().filter_map(|&index| self.of_indicator(index)).collect(),
            window: window(&problem, self.range),
        }
    }
}

fn window(problem: &Problem, range: PeriodRange) -> Periodogram {
    let grid = FrequencyGrid::new(problem, range, CELLS_PER_PEAK);
    let share = problem.noise.basis.column(|_| 1.0 / problem.data.rows() as f64);
    let mut points = Vec::with_capacity(grid.cells);
    grid.sweep(problem, |cell, cosines, sines| {
        points.push((1.0 / grid.frequency(cell), square(dot(cosines, &share)) + square(dot(sines, &share))));
    });
    let (periods, powers) = points.into_iter().rev().unzip();
    Periodogram { periods, powers }.thinned(SHOWN_BINS)
}
