//! Generalised least squares, one column at a time.

use std::rc::Rc;

use super::precision::Precision;
use crate::math::matrix::dot;

/// A column that earlier ones explain but for this share of its square adds nothing.
const DEPENDENT: f64 = 1e-12;

/// A column of unit length in the metric Σ⁻¹, and Σ⁻¹ times it.
struct Direction {
    column: Vec<f64>,
    dual: Vec<f64>,
}

#[derive(Clone)]
pub(super) struct Regression<'a> {
    precision: &'a Precision,
    basis: Vec<Rc<Direction>>,
    residuals: Vec<f64>,
    /// Σ⁻¹ times the residuals.
    weighted: Vec<f64>,
    /// The variance of each of `weighted`.
    variances: Vec<f64>,
}

fn subtract(from: &mut [f64], times: f64, column: &[f64]) {
    from.iter_mut().zip(column).for_each(|(value, entry)| *value -= times * entry);
}

impl<'a> Regression<'a> {
    pub fn new(precision: &'a Precision, velocities: Vec<f64>) -> Self {
        let (weighted, variances) = (precision.times(&velocities), precision.diagonal.clone());
        Self { precision, basis: Vec::new(), residuals: velocities, weighted, variances }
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
                let along = dot(&self.residuals, &dual);
                subtract(&mut self.residuals, along, &column);
                subtract(&mut self.weighted, along, &dual);
                self.variances.iter_mut().zip(&dual).for_each(|(variance, entry)| *variance -= entry * entry);
                self.basis.push(Rc::new(Direction { column, dual }));
            }
        }
        self
    }

    /// A column of its own frees a row, which is the same as leaving it out.
    pub fn without_rows(self, rows: &[usize]) -> Self {
        let count = self.residuals.len();
        let own_column = |&row: &usize| (0..count).map(|other| f64::from(other == row)).collect();
        self.with(&rows.iter().map(own_column).collect::<Vec<_>>())
    }

    pub fn chi_squared(&self) -> f64 {
        dot(&self.residuals, &self.weighted).max(f64::MIN_POSITIVE)
    }

    /// Rows less independent columns.
    pub fn freedom(&self) -> usize {
        self.residuals.len().saturating_sub(self.basis.len())
    }

    pub fn weighted_residuals(&self) -> &[f64] {
        &self.weighted
    }

    /// Each row's distance from what the others predict, in standard deviations. `None` where the fit must hit it.
    pub fn held_out(&self) -> Vec<Option<f64>> {
        self.standardised(&self.weighted)
    }

    /// As [`Self::held_out`], had these been the velocities.
    pub fn held_out_of(&self, velocities: &[f64]) -> Vec<Option<f64>> {
        self.standardised(&self.precision.times(&self.remainder(velocities).0))
    }

    fn standardised(&self, weighted: &[f64]) -> Vec<Option<f64>> {
        const FREE: f64 = 1e-6;
        let rows = weighted.iter().zip(&self.variances).zip(&self.precision.diagonal);
        rows.map(|((value, &variance), whole)| (variance > FREE * whole).then(|| value / variance.sqrt()))
            .collect()
    }
}
