//! A model drawn over the data.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::noise::NoiseValues;
use super::{Likelihood, Noise, Parameters, Problem, StandardisedIndicator, TermKind};
use crate::math::lanes::{Lanes, dot, splat};
use crate::math::real::square;

/// Velocities are in m/s, and leave out the offsets and the linear indicators.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fit {
    /// For each row: the velocity less its instrument's offset and its linear indicators' part.
    pub centred: Vec<f64>,
    /// For each row: what the planets, the trend and the noise model's prediction leave.
    pub residuals: Vec<f64>,
    /// For each row: its uncertainty with the jitter added.
    pub sigmas: Vec<f64>,
    /// Evenly spaced over the data.
    pub curve_times: Vec<f64>,
    /// The planets, known ones too, and the trend.
    pub curve_signal: Vec<f64>,
    /// The kernel's prediction from the residuals; zero for white noise.
    pub curve_noise: Vec<f64>,
    /// That prediction's standard deviation. Empty unless the kernel is fitted.
    pub curve_noise_sigma: Vec<f64>,
    pub indicators: Vec<IndicatorFit>,
}

/// In the indicator's standard deviations.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct IndicatorFit {
    pub name: String,
    /// For each row: less its instrument's mean, and any offset that was fitted.
    pub values: Vec<Option<f64>>,
    pub sigmas: Vec<f64>,
    /// The shared process's prediction at [`Fit::curve_times`]. Empty for a linear indicator.
    pub curve: Vec<f64>,
}

/// The Gaussian process given the residuals (Rasmussen & Williams 2006, equations 2.25 and 2.26).
struct Prediction<'a> {
    problem: &'a Problem,
    likelihood: &'a Likelihood,
    noise: NoiseValues,
    /// Σ⁻¹ r: a plain column for each series.
    weighted: Vec<Lanes>,
}

impl Prediction<'_> {
    /// Between one series at `time` and every measurement.
    fn covariances(&self, series: usize, time: f64) -> Vec<Lanes> {
        let problem = self.problem;
        if let Noise::Kernel(kernel) = &problem.spec.noise {
            return problem.noise.basis.column(|row| kernel.covariance(time - problem.data.times[row]));
        }
        let lags: Vec<Lanes> =
            problem.times.iter().map(|&other| splat(time - problem.epoch) - other).collect();
        (0..self.weighted.len() / lags.len())
            .flat_map(|other| self.noise.covariances(series, other, &lags))
            .collect()
    }

    fn mean(&self, series: usize, time: f64) -> f64 {
        dot(&self.covariances(series, time), &self.weighted)
    }

    /// Of the velocities, under a fitted kernel.
    fn sigma(&self, time: f64) -> f64 {
        let factor = self.likelihood.latest().1;
        let column = factor.decorrelated(self.covariances(0, time));
        let before = self.noise.covariances(0, 0, &[Lanes::ZERO])[0].to_array()[0];
        (before - factor.inner(&column, &column)).max(0.0).sqrt()
    }
}

/// The planets and the trend at one time.
fn smooth_signal(problem: &Problem, at: &Parameters, time: f64) -> f64 {
    let planets = at.all_orbits().map(|orbit| orbit.velocity(time - problem.epoch));
    let trend = at.trend.iter().enumerate().map(|(term, value)| value * problem.trend_shape(term, time));
    planets.sum::<f64>() + trend.sum::<f64>()
}

impl Fit {
    pub fn new(problem: &Rc<Problem>, at: &Parameters, curve_points: usize) -> Self {
        let data = &problem.data;
        let mut likelihood = Likelihood::new(problem.clone());
        likelihood.ln_likelihood(at);
        let (residuals, factor) = likelihood.latest();
        let weighted = problem.noise.precision_times(residuals, factor);
        let weighted_rows = problem.noise.basis.by_row(&weighted);
        let prediction =
            Prediction { problem, likelihood: &likelihood, noise: problem.noise_values(at), weighted };

        let rows = || 0..data.rows();
        let variance = |row: usize| square(data.sigmas[row]) + square(at.jitters[problem.jitter_of(row)]);
        let steps_at = |series: usize, row: usize| -> f64 {
            let terms = problem.linear.iter().zip(at.linear());
            let steps = terms.filter(|(term, _)| !matches!(term.kind, TermKind::Trend { .. }));
            steps.map(|(term, value)| value * problem.shape(term.kind, series, row)).sum()
        };
        let step = data.span_days() / (curve_points.max(2) - 1) as f64;
        let curve_times: Vec<f64> =
            (0..curve_points).map(|index| data.times[0] + step * index as f64).collect();
        let curve = |is_drawn: bool, value: &dyn Fn(f64) -> f64| -> Vec<f64> {
            curve_times.iter().filter(|_| is_drawn).map(|&time| value(time)).collect()
        };
        let indicator = |(series, indicator): (usize, &StandardisedIndicator)| IndicatorFit {
            name: indicator.name.clone(),
            values: rows().map(|row| Some(indicator.values[row]? - steps_at(series, row))).collect(),
            sigmas: indicator.sigmas.clone(),
            curve: curve(problem.spec.shares_process(), &|time| prediction.mean(series, time)),
        };
        Self {
            centred: rows().map(|row| data.velocities[row] - steps_at(0, row)).collect(),
            // r − κ Σ⁻¹ r = (Σ − κ) Σ⁻¹ r, and Σ − κ is diagonal.
            residuals: rows().map(|row| variance(row) * weighted_rows[row]).collect(),
            sigmas: rows().map(|row| variance(row).sqrt()).collect(),
            curve_signal: curve(true, &|time| smooth_signal(problem, at, time)),
            curve_noise: curve(true, &|time| prediction.mean(0, time)),
            curve_noise_sigma: curve(problem.spec.noise.is_fitted(), &|time| prediction.sigma(time)),
            indicators: (1..).zip(&problem.indicators).map(indicator).collect(),
            curve_times,
        }
    }
}
