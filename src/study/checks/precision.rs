//! The inverse of the velocities' covariance at one draw, in the order of the rows. Shared indicators are given.

use std::rc::Rc;

use crate::math::lanes::Lanes;
use crate::math::random::Stream;
use crate::model::{Likelihood, Parameters, Problem};

/// In m/s: with this jitter the velocities add nothing to χ², and what is left is the shared indicators'.
const DROWNING_JITTER: f64 = 1e8;

pub(super) struct Precision {
    problem: Rc<Problem>,
    /// Evaluated at the draw.
    likelihood: Likelihood,
    /// Of the draw's residuals.
    pub chi_squared: f64,
    pub diagonal: Vec<f64>,
}

impl Precision {
    pub fn new(problem: &Rc<Problem>, at: &Parameters) -> Self {
        let mut likelihood = Likelihood::new(problem.clone());
        let drowned = Parameters { jitters: vec![DROWNING_JITTER; at.jitters.len()], ..at.clone() };
        let of_indicators =
            if problem.spec.shares_process() { likelihood.chi_squared(&drowned) } else { 0.0 };
        let chi_squared = likelihood.chi_squared(at) - of_indicators;
        Self { problem: problem.clone(), chi_squared, diagonal: likelihood.precision_diagonal(), likelihood }
    }

    /// Σ⁻¹ times a column.
    pub fn times(&self, column: &[f64]) -> Vec<f64> {
        self.likelihood.precision_times(column)
    }

    /// Σ⁻¹ times the draw's residuals.
    pub fn weighted_residuals(&self) -> Vec<f64> {
        self.likelihood.weighted_residuals()
    }

    /// Σ⁻¹ times new noise whose covariance is Σ.
    pub fn weighted_noise(&self, stream: &mut Stream) -> Vec<f64> {
        let (noise, factor) = (&self.problem.noise, self.likelihood.latest().1);
        let mut draw = |weight: f64| if weight > 0.0 { stream.normal() / weight.sqrt() } else { 0.0 };
        let decorrelated: Vec<Lanes> = factor
            .weights()
            .iter()
            .map(|weights| Lanes::from_array(weights.to_array().map(&mut draw)))
            .collect();
        noise.basis.by_row(&noise.precision_times(&decorrelated, factor))
    }
}
