//! Climbing to a maximum by BFGS, with gradients from differences.

use super::eigen::{Eigen, symmetric_eigen};
use super::matrix::{Matrix, dot};

/// In ln density: a climb to the very top ends when a step promises less.
const LEAST_PROMISE: f64 = 1e-3;
/// In standard deviations: far above rounding, and far below the curvature.
const GRADIENT_STEP: f64 = 1e-4;

/// What is climbed. It is asked for all the points that do not wait for each other at once.
pub trait Objective {
    fn at_each(&mut self, positions: Vec<Vec<f64>>) -> Vec<f64>;

    fn at(&mut self, position: &[f64]) -> f64 {
        self.at_each(vec![position.to_vec()])[0]
    }
}

impl<F: FnMut(&[f64]) -> f64> Objective for F {
    fn at_each(&mut self, positions: Vec<Vec<f64>>) -> Vec<f64> {
        positions.iter().map(|position| self(position)).collect()
    }
}

pub struct Summit {
    pub position: Vec<f64>,
    pub value: f64,
    /// An estimate of the inverse of the curvature.
    pub covariance: Matrix,
}

/// `f` is the logarithm of a density whose features are no wider than about one. A `covariance` from a
/// neighbouring problem saves most of the work.
pub fn climb(mut f: &mut dyn FnMut(&[f64]) -> f64, start: Vec<f64>, covariance: Option<Matrix>) -> Summit {
    let value = f(&start);
    let covariance = covariance.unwrap_or_else(|| axis_variances(f, &start, value));
    let mut summit = Summit { position: start, value, covariance };
    // Far from the top the curvature misleads, so a long climb measures it again.
    for _ in 0..4 {
        let before = summit.value;
        if summit.ascend(&mut f, LEAST_PROMISE) && summit.value - before < 50.0 {
            break;
        }
        summit.covariance = axis_variances(f, &summit.position, summit.value);
        if summit.value - before < 0.01 {
            break;
        }
    }
    summit
}

/// Steps grow from tiny, so that they never reach a neighbouring peak.
fn axis_variances(f: &mut dyn FnMut(&[f64]) -> f64, at: &[f64], value: f64) -> Matrix {
    let mut probe = at.to_vec();
    let variance = |axis: usize| {
        let mut step: f64 = 1e-5;
        for _ in 0..10 {
            let sides = [step, -step].map(|shift| {
                probe[axis] = at[axis] + shift;
                f(&probe)
            });
            let bend = (2.0 * value - sides[0] - sides[1]).abs();
            let factor = if bend.is_finite() { (1.0 / bend).sqrt().clamp(0.03, 30.0) } else { 0.03 };
            step = (step * factor).min(1.0);
            if step == 1.0 || (0.2..20.0).contains(&factor) {
                break;
            }
        }
        probe[axis] = at[axis];
        step * step
    };
    Matrix::diagonal(&(0..at.len()).map(variance).collect::<Vec<_>>())
}

impl Summit {
    /// Not yet climbed.
    pub fn at(f: &mut dyn Objective, position: Vec<f64>, covariance: Matrix) -> Self {
        Self { value: f.at(&position), position, covariance }
    }

    /// Replaces the climb's estimate by the curvature over about a standard deviation, which suits a peak that is no
    /// Gaussian better than that at its very top. No direction gets less than `least_precision`.
    pub fn measure_covariance(&mut self, f: &mut dyn Objective, least_precision: f64) {
        let Some(frame) = self.covariance.cholesky() else { return };
        let size = self.position.len();
        let pairs = || (0..size).flat_map(|row| (0..=row).map(move |column| (row, column)));
        let sides = |(row, column): (usize, usize)| {
            let mut step = vec![0.0; size];
            let length = if row == column { 1.0 } else { 1.0 / 2.0_f64.sqrt() };
            (step[row], step[column]) = (length, length);
            frame.colour(&mut step);
            [1.0, -1.0].map(|sign| self.position.iter().zip(&step).map(|(x, by)| x + sign * by).collect())
        };
        let mut bends = Matrix::zeros(size);
        for (pair, sides) in pairs().zip(f.at_each(pairs().flat_map(sides).collect()).chunks(2)) {
            bends[pair] = 2.0 * self.value - sides[0] - sides[1];
        }
        let mut curvature = Matrix::from_fn(size, |i, j| {
            let along_axes = if i == j { 0.0 } else { 0.5 * (bends[(i, i)] + bends[(j, j)]) };
            bends[(i.max(j), i.min(j))] - along_axes
        });
        // Back from the frame: L⁻ᵀ H L⁻¹.
        for _ in 0..2 {
            (0..size).for_each(|row| frame.back_substitute(curvature.row_mut(row)));
            curvature = Matrix::from_fn(size, |i, j| curvature[(j, i)]);
        }
        if (0..size).all(|row| curvature.row(row).iter().all(|entry| entry.is_finite())) {
            let Eigen { values, vectors } = symmetric_eigen(curvature);
            let part = |k: usize, i, j| vectors[(k, i)] * vectors[(k, j)] / values[k].max(least_precision);
            self.covariance = Matrix::from_fn(size, |i, j| (0..size).map(|k| part(k, i, j)).sum());
        }
    }

    fn gradient(&self, f: &mut dyn Objective) -> Vec<f64> {
        let step = |axis: usize| GRADIENT_STEP * self.covariance[(axis, axis)].sqrt();
        let probe = |axis: usize| {
            let mut probe = self.position.clone();
            probe[axis] += step(axis);
            probe
        };
        let values = f.at_each((0..self.position.len()).map(probe).collect());
        let slopes = values.iter().enumerate().map(|(axis, value)| (value - self.value) / step(axis));
        slopes.map(|slope| if slope.is_finite() { slope } else { 0.0 }).collect()
    }

    /// True once a step promises less than `least_promise`.
    pub fn ascend(&mut self, f: &mut dyn Objective, least_promise: f64) -> bool {
        let mut gradient = self.gradient(f);
        for _ in 0..40 + 3 * gradient.len() {
            let direction = self.covariance.times(&gradient);
            let promise = dot(&direction, &gradient);
            if promise < least_promise {
                return true;
            }
            let longest = direction.iter().fold(1.0, |most: f64, part| most.max(part.abs()));
            let mut lengths =
                std::iter::successors(Some(1.0 / longest), |length| Some(0.3 * length)).take(12);
            let Some((length, position, value)) = lengths.find_map(|length| {
                let moved: Vec<f64> =
                    self.position.iter().zip(&direction).map(|(x, d)| x + length * d).collect();
                let value = f.at(&moved);
                (value > self.value + 0.1 * length * promise).then_some((length, moved, value))
            }) else {
                return false;
            };
            (self.position, self.value) = (position, value);
            let next = self.gradient(f);
            let change: Vec<f64> = gradient.iter().zip(&next).map(|(old, new)| old - new).collect();
            self.learn(&direction.iter().map(|part| length * part).collect::<Vec<_>>(), &change);
            gradient = next;
        }
        false
    }

    fn learn(&mut self, step: &[f64], change: &[f64]) {
        let (along, image) = (dot(step, change), self.covariance.times(change));
        let stretch = dot(change, &image) / along;
        if along > 0.0 && stretch > 1e-3 && stretch.is_finite() {
            self.covariance = Matrix::from_fn(step.len(), |i, j| {
                let update = (1.0 + stretch) * step[i] * step[j] - step[i] * image[j] - image[i] * step[j];
                self.covariance[(i, j)] + update / along
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::real::square;

    #[test]
    fn climbs_a_curved_valley_with_unequal_scales() {
        let mut f =
            |x: &[f64]| -100.0 * square(1.0 - x[0]) - 1e4 * square(x[1] - x[0] * x[0]) - 1e10 * square(x[2]);
        let summit = climb(&mut f, vec![-1.0, 1.0, 1e-3], None);
        assert!(summit.value > -0.01, "{}", summit.value);
    }
}
