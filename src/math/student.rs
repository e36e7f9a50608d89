//! The multivariate Student's t, whose heavy tails keep importance weights bounded.

use std::f64::consts::PI;

use super::matrix::{Cholesky, Matrix, dot};
use super::random::Stream;
use super::real::{exp, ln, ln_gamma};

#[derive(Clone, Debug)]
pub struct StudentT {
    pub centre: Vec<f64>,
    pub scale: Matrix,
    /// Whole, so that the density needs no logarithm.
    freedom: usize,
    factor: Cholesky,
    peak: f64,
}

impl StudentT {
    /// `None` unless the scale is positive definite, and the density within double precision.
    pub fn new(centre: Vec<f64>, scale: Matrix, freedom: usize) -> Option<Self> {
        let factor = scale.cholesky()?;
        let (degrees, size) = (freedom as f64, centre.len() as f64);
        let ln_norm =
            ln_gamma(0.5 * (degrees + size)) - ln_gamma(0.5 * degrees) - 0.5 * size * ln(degrees * PI);
        let peak = Some(exp(ln_norm - 0.5 * factor.ln_determinant())).filter(|peak| peak.is_finite())?;
        Some(Self { centre, scale, freedom, factor, peak })
    }

    /// Of a displacement from the centre, which it overwrites.
    pub fn distance_squared(&self, displacement: &mut [f64]) -> f64 {
        self.factor.whiten(displacement);
        dot(displacement, displacement)
    }

    /// At a displacement from the centre, which it overwrites.
    pub fn density(&self, displacement: &mut [f64]) -> f64 {
        let falloff = 1.0 / (1.0 + self.distance_squared(displacement) / self.freedom as f64).sqrt();
        (0..self.freedom + displacement.len()).fold(self.peak, |density, _| density * falloff)
    }

    /// Writes a draw's displacement from the centre.
    pub fn draw_displacement(&self, stream: &mut Stream, displacement: &mut [f64]) {
        let half = 0.5 * self.freedom as f64;
        let stretch = (half / stream.gamma(half)).sqrt();
        displacement.iter_mut().for_each(|value| *value = stretch * stream.normal());
        self.factor.colour(displacement);
    }
}
