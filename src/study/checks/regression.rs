//! Generalised least squares, one column at a time.

use std::rc::Rc;

use super::precision::Precision;
use crate::math::matrix::dot;
use crate::math::random::Stream;

/// A column that earlier ones explain but for this share of its square adds nothing.
const DEPENDENT: f64 = 1e-12;
/// What is left of χ² below this is rounding, and must not pass for a better fit.
const LEAST_CHI_SQUARED: f64 = 1e-6;
/// A row that keeps less than this share of its variance is one that the fit must hit.
const LEAST_FREE_SHARE: f64 = 1e-6;

/// A column of unit length in the metric Σ⁻¹, and Σ⁻¹ times it.
struct Direction {
    column: Vec<f64>,
    dual: Vec<f64>,
}

#[derive(Clone)]
pub(super) struct Regression<'a> {
    precision: &'a Precision,
    basis: Vec<Rc<Direction>>,
    chi_squared: f64,
    /// Σ⁻¹ times the residuals.
    weighted: Vec<f64>,
    /// The variance of each of `weighted`.
    variances: Vec<f64>,
}

fn subtract(from: &mut [f64], times: f64, column: &[f64]) {
    from.iter_mut().zip(column).for_each(|(value, entry)| *value -= times * entry);
}

impl<'a> Regression<'a> {
    /// Of the draw's residuals with a `signal` put back in.
    pub fn new(precision: &'a Precision, signal: &[f64]) -> Self {
        let (mut weighted, own) = (precision.weighted_residuals(), precision.times(signal));
        let chi_squared = precision.chi_squared + 2.0 * dot(signal, &weighted) + dot(signal, &own);
        subtract(&mut weighted, -1.0, &own);
        Self { precision, basis: Vec::new(), chi_squared, weighted, variances: precision.diagonal.clone() }
    }

    /// What the columns so far leave of another, and the square of what they took.
    fn remainder(&self, column: &[f64]) -> (Vec<f64>, f64) {
        let (mut rest, mut taken) = (column.to_vec(), 0.0);
        for direction in &self.basis {
            let along = dot(&rest, &direction.dual);
            subtract(&mut rest, along, &direction.column);
            taken += along * along;
        }
        (rest, taken)
    }

    pub fn with(mut self, columns: &[Vec<f64>]) -> Self {
        for column in columns {
            let (mut column, taken) = self.remainder(column);
            let mut dual = self.precision.times(&column);
            let norm = dot(&column, &dual);
            if norm > DEPENDENT * taken && norm > f64::MIN_POSITIVE {
                column.iter_mut().chain(&mut dual).for_each(|value| *value /= norm.sqrt());
                let along = dot(&self.weighted, &column);
                self.chi_squared -= along * along;
                subtract(&mut self.weighted, along, &dual);
                self.variances.iter_mut().zip(&dual).for_each(|(variance, entry)| *variance -= entry * entry);
                self.basis.push(Rc::new(Direction { column, dual }));
            }
        }
        self
    }

    /// A column of its own frees a row, which is the same as leaving it out.
    pub fn without_rows(self, rows: &[usize]) -> Self {
        let count = self.weighted.len();
        let own_column = |&row: &usize| (0..count).map(|other| f64::from(other == row)).collect();
        self.with(&rows.iter().map(own_column).collect::<Vec<_>>())
    }

    pub fn chi_squared(&self) -> f64 {
        self.chi_squared.max(LEAST_CHI_SQUARED)
    }

    /// Rows less independent columns.
    pub fn freedom(&self) -> usize {
        self.weighted.len().saturating_sub(self.basis.len())
    }

    pub fn weighted_residuals(&self) -> &[f64] {
        &self.weighted
    }

    /// Each row's distance from what the others predict, in standard deviations. `None` where the fit must hit it.
    pub fn held_out(&self) -> Vec<Option<f64>> {
        self.standardised(&self.weighted)
    }

    /// As [`Self::held_out`], had the velocities been new noise.
    pub fn simulate_held_out(&self, stream: &mut Stream) -> Vec<Option<f64>> {
        let mut weighted = self.precision.weighted_noise(stream);
        for direction in &self.basis {
            let along = dot(&weighted, &direction.column);
            subtract(&mut weighted, along, &direction.dual);
        }
        self.standardised(&weighted)
    }

    fn standardised(&self, weighted: &[f64]) -> Vec<Option<f64>> {
        let rows = weighted.iter().zip(&self.variances).zip(&self.precision.diagonal);
        rows.map(|((value, &variance), whole)| {
            (variance > LEAST_FREE_SHARE * whole).then(|| value / variance.sqrt())
        })
        .collect()
    }
}
