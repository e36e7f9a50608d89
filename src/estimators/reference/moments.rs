//! Weighted sums over the draws that one part of the proposal accounts for, and the shape that they give it.

use crate::math::matrix::Matrix;
use crate::math::real::square;

/// A part's present shape counts as this many draws, and as two more for each dimension, besides those behind it.
const INERTIA: f64 = 6.0;
/// Less weight than this is none: its square would vanish.
const LEAST_SQUARED_WEIGHT: f64 = 1e-200;

/// Of displacements from the part's present centre.
pub struct Moments {
    pub weight: f64,
    squared_weight: f64,
    first: Vec<f64>,
    second: Matrix,
}

impl Moments {
    pub fn new(size: usize) -> Self {
        Self { weight: 0.0, squared_weight: 0.0, first: vec![0.0; size], second: Matrix::zeros(size) }
    }

    pub fn add(&mut self, displacement: &[f64], weight: f64) {
        self.weight += weight;
        self.squared_weight += weight * weight;
        for (row, along) in displacement.iter().enumerate() {
            self.first[row] += weight * along;
            let sums = self.second.row_mut(row)[..=row].iter_mut().zip(displacement);
            sums.for_each(|(sum, other)| *sum += weight * along * other);
        }
    }

    /// Zero where the part caught no weight.
    pub fn effective_sample_size(&self) -> f64 {
        if self.squared_weight < LEAST_SQUARED_WEIGHT {
            0.0
        } else {
            square(self.weight) / self.squared_weight
        }
    }

    /// Weighs the draws against the `support` of draws behind the present shape, which it updates.
    pub fn blend(&self, support: &mut f64) -> Option<Blend<'_>> {
        let draws = Some(self.effective_sample_size()).filter(|&draws| draws > 0.0)?;
        let trust = draws / (draws + *support + INERTIA + 2.0 * self.first.len() as f64);
        *support = 0.5 * (*support + draws);
        Some(Blend { moments: self, trust })
    }
}

/// The mean and covariance of a mixture of the present shape and the draws.
pub struct Blend<'a> {
    moments: &'a Moments,
    trust: f64,
}

impl Blend<'_> {
    pub fn shift(&self, index: usize) -> f64 {
        self.trust * self.moments.first[index] / self.moments.weight
    }

    pub fn covariance(&self, old: f64, row: usize, column: usize) -> f64 {
        let seen = self.trust * self.moments.second[(row.max(column), row.min(column))] / self.moments.weight;
        (1.0 - self.trust) * old + seen - self.shift(row) * self.shift(column)
    }

    /// Over as many leading coordinates as `centre` has.
    pub fn shape(&self, centre: &[f64], scale: &Matrix) -> (Vec<f64>, Matrix) {
        let moved = centre.iter().enumerate().map(|(index, value)| value + self.shift(index)).collect();
        let entry = |row: usize, column: usize| {
            self.covariance(scale[(row.max(column), row.min(column))], row, column)
        };
        (moved, Matrix::from_fn(centre.len(), entry))
    }
}
