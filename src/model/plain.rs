//! The likelihood as the paper writes it, with a dense Cholesky factor at every call. Tests hold the fast one to it.

use super::{Noise, Parameters, Problem};
use crate::math::lanes::splat;
use crate::math::matrix::{Matrix, dot};
use crate::math::real::{LN_TAU, square};

/// The series and the row of every measurement, the velocities first.
fn measurements(problem: &Problem) -> Vec<(usize, usize)> {
    let shared = if problem.spec.shares_process() { problem.indicators.len() } else { 0 };
    let all = (0..=shared).flat_map(|series| (0..problem.data.rows()).map(move |row| (series, row)));
    all.filter(|&(series, row)| series == 0 || problem.indicators[series - 1].values[row].is_some()).collect()
}

/// Of the velocities, and after them of any shared indicators' values.
pub fn plain_covariance(problem: &Problem, at: &Parameters) -> Matrix {
    let (data, noise, measurements) = (&problem.data, problem.noise_values(at), measurements(problem));
    let variance = |(series, row): (usize, usize)| match series.checked_sub(1) {
        None => square(data.sigmas[row]) + square(at.jitters[problem.jitter_of(row)]),
        Some(index) => {
            square(problem.indicators[index].sigmas[row]) + square(noise.jitters[at.jitters.len() + index])
        }
    };
    Matrix::from_fn(measurements.len(), |i, j| {
        let ((series, row), (other_series, other_row)) = (measurements[i], measurements[j]);
        let lag = data.times[row] - data.times[other_row];
        let correlated = match &problem.spec.noise {
            Noise::White => 0.0,
            Noise::Kernel(kernel) => kernel.covariance(lag),
            _ => noise.covariances(series, other_series, &[splat(lag)])[0].to_array()[0],
        };
        correlated + if i == j { variance(measurements[i]) } else { 0.0 }
    })
}

pub fn plain_ln_likelihood(problem: &Problem, at: &Parameters) -> f64 {
    let Some(factor) = plain_covariance(problem, at).cholesky() else { return f64::NEG_INFINITY };
    let residual = |(series, row): (usize, usize)| {
        let measured = series.checked_sub(1).and_then(|index| problem.indicators[index].values[row]);
        measured.unwrap_or(problem.data.velocities[row]) - problem.mean(at, series, row)
    };
    let mut residuals: Vec<f64> = measurements(problem).into_iter().map(residual).collect();
    factor.whiten(&mut residuals);
    -0.5 * (dot(&residuals, &residuals) + factor.ln_determinant() + residuals.len() as f64 * LN_TAU)
}
