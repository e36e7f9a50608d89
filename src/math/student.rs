//! The multivariate Student's t, whose heavy tails keep importance weights bounded.

use std::f64::consts::PI;

use super::matrix::{Cholesky, Matrix, dot};
use super::random::Stream;
use super::real::{exp, ln, ln_gamma, square};

#[derive(Clone, Debug)]
pub struct StudentT {
    pub centre: Vec<f64>,
    pub scale: Matrix,
    /// Whole, so that the density needs no logarithm.
    freedom: usize,
    factor: Cholesky,
    /// The factor's inverse, each row up to the diagonal. Its products wait for no division, nor for each other.
    whitening: Vec<f64>,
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
        let mut columns = Matrix::diagonal(&vec![1.0; centre.len()]);
        (0..centre.len()).for_each(|column| factor.whiten(columns.row_mut(column)));
        let places = (0..centre.len()).flat_map(|row| (0..=row).map(move |column| (column, row)));
        let whitening = places.map(|place| columns[place]).collect();
        Some(Self { centre, scale, freedom, factor, whitening, peak })
    }

    /// Of a displacement from the centre.
    #[inline]
    pub fn distance_squared(&self, displacement: &[f64]) -> f64 {
        let (mut rest, mut sum) = (&self.whitening[..], 0.0);
        for length in 1..=displacement.len() {
            let (row, later) = rest.split_at(length);
            (rest, sum) = (later, sum + square(dot(row, displacement)));
        }
        sum
    }

    /// At a displacement from the centre.
    #[inline]
    pub fn density(&self, displacement: &[f64]) -> f64 {
        let (freedom, mut power) = (self.freedom as f64, self.freedom + displacement.len());
        let mut falloff = freedom / (freedom + self.distance_squared(displacement));
        let mut density = self.peak * if power % 2 == 1 { falloff.sqrt() } else { 1.0 };
        while power > 1 {
            power /= 2;
            density *= if power % 2 == 1 { falloff } else { 1.0 };
            falloff *= falloff;
        }
        density
    }

    /// Writes a draw's displacement from the centre.
    pub fn draw_displacement(&self, stream: &mut Stream, displacement: &mut [f64]) {
        let half = 0.5 * self.freedom as f64;
        let stretch = (half / stream.gamma(half)).sqrt();
        displacement.iter_mut().for_each(|value| *value = stretch * stream.normal());
        self.factor.colour(displacement);
    }
}
