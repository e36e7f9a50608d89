//! The inverse of the velocities' covariance at one draw, in the order of the rows.

use std::rc::Rc;

use crate::estimators::Failure;
use crate::math::matrix::Cholesky;
use crate::math::real::square;
use crate::model::{Fit, Noise, Parameters, Problem};

pub(super) struct Precision {
    /// The velocities less everything but the noise.
    pub residuals: Vec<f64>,
    pub diagonal: Vec<f64>,
    /// Each row's uncertainty with its jitter.
    pub sigmas: Vec<f64>,
    factor: Option<Cholesky>,
}

impl Precision {
    pub fn new(problem: &Rc<Problem>, at: &Parameters) -> Result<Self, Failure> {
        let Fit { mut residuals, sigmas, .. } = Fit::new(problem, at, 2);
        let mut diagonal: Vec<f64> = sigmas.iter().map(|sigma| 1.0 / square(*sigma)).collect();
        let mut factor = None;
        if let Noise::Kernel(kernel) = problem.spec.noise {
            let covariance = kernel.matrix(&problem.data.times, |row| square(sigmas[row]));
            residuals =
                covariance.times(&Vec::from_iter(residuals.iter().zip(&diagonal).map(|(r, w)| r * w)));
            let cholesky = covariance.cholesky().ok_or("The noise's covariance is singular.")?;
            let inverse = cholesky.inverse();
            diagonal = (0..sigmas.len()).map(|row| inverse[(row, row)]).collect();
            factor = Some(cholesky);
        }
        Ok(Self { residuals, diagonal, sigmas, factor })
    }

    /// Σ⁻¹ times a column.
    pub fn times(&self, column: &[f64]) -> Vec<f64> {
        let mut column = column.to_vec();
        match &self.factor {
            Some(factor) => factor.solve(&mut column),
            None => column.iter_mut().zip(&self.diagonal).for_each(|(value, weight)| *value *= weight),
        }
        column
    }
}
