//! Small square matrices and their Cholesky factors.

use std::ops::{Index, IndexMut};

use super::real::ln;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Matrix {
    size: usize,
    values: Vec<f64>,
}

impl Matrix {
    pub fn zeros(size: usize) -> Self {
        Self { size, values: vec![0.0; size * size] }
    }

    pub fn from_fn(size: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Self {
        Self { size, values: (0..size * size).map(|index| entry(index / size, index % size)).collect() }
    }

    pub fn diagonal(entries: &[f64]) -> Self {
        Self::from_fn(entries.len(), |row, column| if row == column { entries[row] } else { 0.0 })
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn row(&self, row: usize) -> &[f64] {
        &self.values[row * self.size..][..self.size]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.values[row * self.size..][..self.size]
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Self { size: self.size, values: self.values.iter().map(|value| value * factor).collect() }
    }

    pub fn times(&self, vector: &[f64]) -> Vec<f64> {
        (0..self.size).map(|row| dot(self.row(row), vector)).collect()
    }

    /// `None` unless the matrix is positive definite. Reads the lower triangle only.
    pub fn cholesky(&self) -> Option<Cholesky> {
        let mut factor = Cholesky { lower: Self::zeros(self.size) };
        factor.refactor(self).then_some(factor)
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = f64;

    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.values[row * self.size + column]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    #[inline]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut f64 {
        &mut self.values[row * self.size + column]
    }
}

#[inline]
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).fold(0.0, |sum, (a, b)| sum + a * b)
}

/// The lower triangle L of a matrix L Lᵀ.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cholesky {
    lower: Matrix,
}

impl Cholesky {
    /// Factors `matrix` into this one's memory. False unless it is positive definite.
    pub fn refactor(&mut self, matrix: &Matrix) -> bool {
        if self.lower.size != matrix.size {
            self.lower = Matrix::zeros(matrix.size);
        }
        let lower = &mut self.lower;
        for row in 0..matrix.size {
            for column in 0..=row {
                let rest = matrix[(row, column)] - dot(&lower.row(row)[..column], lower.row(column));
                if column < row {
                    lower[(row, column)] = rest / lower[(column, column)];
                } else if rest > 0.0 && rest.is_finite() {
                    lower[(row, row)] = rest.sqrt();
                } else {
                    return false;
                }
            }
        }
        true
    }

    pub fn lower(&self) -> &Matrix {
        &self.lower
    }

    /// Of L Lᵀ.
    pub fn ln_determinant(&self) -> f64 {
        2.0 * (0..self.lower.size).map(|index| ln(self.lower[(index, index)])).sum::<f64>()
    }

    /// x ← L x, which gives standard normals the covariance L Lᵀ.
    pub fn colour(&self, x: &mut [f64]) {
        for row in (0..x.len()).rev() {
            x[row] = dot(&self.lower.row(row)[..=row], x);
        }
    }

    /// x ← L⁻¹ x.
    pub fn whiten(&self, x: &mut [f64]) {
        for row in 0..x.len() {
            x[row] = (x[row] - dot(&self.lower.row(row)[..row], x)) / self.lower[(row, row)];
        }
    }

    /// x ← L⁻ᵀ x.
    pub fn back_substitute(&self, x: &mut [f64]) {
        for row in (0..x.len()).rev() {
            x[row] /= self.lower[(row, row)];
            for column in 0..row {
                x[column] -= self.lower[(row, column)] * x[row];
            }
        }
    }

    /// x ← (L Lᵀ)⁻¹ x.
    pub fn solve(&self, x: &mut [f64]) {
        self.whiten(x);
        self.back_substitute(x);
    }

    /// Of L Lᵀ.
    pub fn inverse(&self) -> Matrix {
        let mut inverse = Matrix::diagonal(&vec![1.0; self.lower.size]);
        for row in 0..inverse.size {
            self.solve(inverse.row_mut(row));
        }
        inverse
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solves_and_inverts() {
        let matrix = Matrix::from_fn(4, |row, column| 1.0 / (1 + row + column) as f64);
        let factor = matrix.cholesky().unwrap();
        assert!((factor.ln_determinant() + ln(6_048_000.0)).abs() < 1e-10);
        assert!((factor.inverse()[(3, 3)] - 2800.0).abs() < 1e-7);
        let mut x = [1.0, -2.0, 3.0, 0.5];
        factor.colour(&mut x);
        factor.whiten(&mut x);
        assert!((x[2] - 3.0).abs() < 1e-12);
        assert!(Matrix::diagonal(&[1.0, -1.0]).cholesky().is_none());
    }
}
