//! New velocities on a problem's own dates: for the bootstrap, and for calibrations.

use super::{Noise, Parameters, Problem, plain_covariance};
use crate::data::{Dataset, MAX_KERNEL_ROWS};
use crate::math::matrix::Cholesky;
use crate::math::random::Stream;
use crate::math::real::hypot;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NoiseDrawError {
    #[error("Correlated noise can be simulated for at most {MAX_KERNEL_ROWS} rows.")]
    TooManyRows,
    #[error("The noise to simulate has no valid covariance on these dates.")]
    Singular,
}

/// Draws the velocities' noise, at one value of its parameters.
pub enum NoiseDraws {
    /// Each row's standard deviation.
    White(Vec<f64>),
    Correlated(Cholesky),
}

impl NoiseDraws {
    /// No indicator may share the problem's process.
    pub fn new(problem: &Problem, at: &Parameters) -> Result<Self, NoiseDrawError> {
        let data = &problem.data;
        if problem.spec.noise == Noise::White {
            let deviation = |row| hypot(data.sigmas[row], at.jitters[problem.jitter_of(row)]);
            return Ok(Self::White((0..data.rows()).map(deviation).collect()));
        }
        if data.rows() > MAX_KERNEL_ROWS {
            return Err(NoiseDrawError::TooManyRows);
        }
        plain_covariance(problem, at).cholesky().map(Self::Correlated).ok_or(NoiseDrawError::Singular)
    }

    pub fn draw(&self, stream: &mut Stream) -> Vec<f64> {
        match self {
            Self::White(deviations) => {
                deviations.iter().map(|deviation| deviation * stream.normal()).collect()
            }
            Self::Correlated(factor) => {
                let mut noise: Vec<f64> = (0..factor.lower().size()).map(|_| stream.normal()).collect();
                factor.colour(&mut noise);
                noise
            }
        }
    }
}

impl Problem {
    /// Keeps the priors, and a fixed kernel's costly decomposition. No indicator may share the process.
    pub fn set_velocities(&mut self, velocities: Vec<f64>) {
        let baseline = |row: usize| self.linear[usize::from(self.data.instrument_of[row])].baseline;
        self.velocities = self.noise.basis.series_column(|_, row| velocities[row] - baseline(row));
        self.data = Dataset { velocities, ..Dataset::clone(&self.data) }.into();
    }
}
