//! A model drawn over the data.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::{Likelihood, Noise, Parameters, Problem};

/// Velocities are in m/s and leave out the offsets.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fit {
    /// For each row: the velocity less its instrument's offset.
    pub centred: Vec<f64>,
    /// For each row: what the planets, the trend and the noise model's prediction leave.
    pub residuals: Vec<f64>,
    /// For each row: its uncertainty with the jitter added.
    pub sigmas: Vec<f64>,
    /// Evenly spaced over the data.
    pub curve_times: Vec<f64>,
    /// The planets and the trend.
    pub curve_signal: Vec<f64>,
    /// The kernel's prediction from the residuals; zero for white noise.
    pub curve_noise: Vec<f64>,
}

/// The planets and the trend at one time.
pub(super) fn smooth_signal(problem: &Problem, at: &Parameters, time: f64) -> f64 {
    let planets: f64 = at.orbits.iter().map(|orbit| orbit.velocity(time - problem.epoch)).sum();
    planets
        + at.trend
            .iter()
            .enumerate()
            .map(|(term, value)| value * problem.trend_shape(term, time))
            .sum::<f64>()
}

impl Fit {
    pub fn new(problem: &Rc<Problem>, at: &Parameters, curve_points: usize) -> Self {
        let data = &problem.data;
        let mut likelihood = Likelihood::new(problem.clone());
        likelihood.ln_likelihood(at);
        let (residuals, weights) = likelihood.latest();
        let influences = problem.noise.by_row(&problem.noise.precision_times(residuals, weights));
        let predicted_noise = |time: f64| match &problem.spec.noise {
            Noise::White | Noise::Activity | Noise::QuasiPeriodic => 0.0,
            Noise::Kernel(kernel) => data
                .times
                .iter()
                .zip(&influences)
                .map(|(other, pull)| kernel.covariance(time - other) * pull)
                .sum(),
        };
        let rows = || 0..data.rows();
        let variance = |row: usize| {
            let (sigma, jitter) = (data.sigmas[row], at.jitters[problem.jitter_of(row)]);
            sigma * sigma + jitter * jitter
        };
        let step = data.span_days() / (curve_points.max(2) - 1) as f64;
        let curve_times: Vec<f64> =
            (0..curve_points).map(|index| data.times[0] + step * index as f64).collect();
        Self {
            centred: rows()
                .map(|row| data.velocities[row] - at.offsets[usize::from(data.instrument_of[row])])
                .collect(),
            // r − κ Σ⁻¹ r = (Σ − κ) Σ⁻¹ r, and Σ − κ is diagonal.
            residuals: rows().map(|row| variance(row) * influences[row]).collect(),
            sigmas: rows().map(|row| variance(row).sqrt()).collect(),
            curve_signal: curve_times.iter().map(|&time| smooth_signal(problem, at, time)).collect(),
            curve_noise: curve_times.iter().map(|&time| predicted_noise(time)).collect(),
            curve_times,
        }
    }
}
