//! The Gaussian likelihood (Nelson et al. 2020, equation 5): a fast form, and a plain one to check it.

use std::rc::Rc;

use super::signal::Signal;
use super::{Noise, NoiseWeights, Parameters, Problem};
use crate::math::lanes::{Lanes, add_scaled, weighted_dot, zeros};
use crate::math::matrix::{Matrix, dot};
use crate::math::precision::Singles;
use crate::math::real::{LN_TAU, square};

/// Single precision changes ln L by a few 10⁻⁷ of the signal-to-noise ratio, either way. Where the prior's
/// greatest amplitude stays below this, that is a hundredth or so at the very worst.
const ROUGH_SIGNAL_TO_NOISE: f64 = 5e4;

/// Remembers its last points, so that a move in a few parameters recomputes only what they touch.
/// The value never depends on what is remembered.
#[derive(Clone)]
pub struct Likelihood {
    problem: Rc<Problem>,
    exact: Signal<Lanes>,
    /// `None` where the data are too precise for it.
    rough: Option<Signal<Singles>>,
    jitters: Vec<f64>,
    weights: NoiseWeights,
    residuals: Vec<Lanes>,
}

impl Likelihood {
    pub fn new(problem: Rc<Problem>) -> Self {
        let chunks = problem.noise.chunks();
        let may_be_rough = problem.signal_to_noise(problem.spec.priors.amplitude.max) < ROUGH_SIGNAL_TO_NOISE;
        Self {
            problem,
            exact: Signal::new(chunks),
            rough: may_be_rough.then(|| Signal::new(chunks)),
            jitters: Vec::new(),
            weights: NoiseWeights::default(),
            residuals: zeros(chunks),
        }
    }

    pub fn ln_likelihood(&mut self, at: &Parameters) -> f64 {
        self.residuals.copy_from_slice(self.exact.rotated(&self.problem, &at.orbits));
        self.score(at)
    }

    /// Twice as fast, and good enough to sample with. Its rounding would spoil a derivative.
    pub fn rough_ln_likelihood(&mut self, at: &Parameters) -> f64 {
        let Some(rough) = &mut self.rough else { return self.ln_likelihood(at) };
        self.residuals.copy_from_slice(rough.rotated(&self.problem, &at.orbits));
        self.score(at)
    }

    /// Starts with the planets' signal where the residuals go.
    fn score(&mut self, at: &Parameters) -> f64 {
        if at.jitters != self.jitters {
            self.jitters.clone_from(&at.jitters);
            self.problem.noise.reweigh(&at.jitters, &mut self.weights);
        }
        self.residuals
            .iter_mut()
            .zip(&self.problem.velocities)
            .for_each(|(signal, &data)| *signal = data - *signal);
        for (term, value) in self.problem.linear.iter().zip(at.offsets.iter().chain(&at.trend)) {
            let support = term.support.clone();
            add_scaled(&mut self.residuals[support.clone()], term.baseline - value, &term.column[support]);
        }
        self.weights.ln_norm - 0.5 * weighted_dot(&self.residuals, &self.residuals, &self.weights.values)
    }

    /// The rotated residuals and the weights at the latest point.
    pub fn latest(&self) -> (&[Lanes], &NoiseWeights) {
        (&self.residuals, &self.weights)
    }
}

/// The likelihood as the paper writes it, with a Cholesky factorisation at every call.
pub fn plain_ln_likelihood(problem: &Problem, at: &Parameters) -> f64 {
    let data = &problem.data;
    let variance = |row: usize| square(data.sigmas[row]) + square(at.jitters[problem.jitter_of(row)]);
    let covariance = match &problem.spec.noise {
        Noise::White | Noise::Activity | Noise::QuasiPeriodic => {
            Matrix::diagonal(&(0..data.rows()).map(variance).collect::<Vec<_>>())
        }
        Noise::Kernel(kernel) => kernel.matrix(&data.times, variance),
    };
    let Some(factor) = covariance.cholesky() else { return f64::NEG_INFINITY };
    let residual = |row: usize| {
        let offset = at.offsets[usize::from(data.instrument_of[row])];
        data.velocities[row] - offset - super::fit::smooth_signal(problem, at, data.times[row])
    };
    let mut residuals: Vec<f64> = (0..data.rows()).map(residual).collect();
    factor.whiten(&mut residuals);
    -0.5 * (dot(&residuals, &residuals) + factor.ln_determinant() + data.rows() as f64 * LN_TAU)
}
