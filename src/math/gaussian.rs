//! Multivariate normal distributions.

use super::matrix::{Cholesky, Matrix, dot};
use super::random::Stream;
use super::real::LN_TAU;

/// The weighted mean of some points, and their covariance about it. The weights must not all be zero.
pub fn moments<'a>(points: impl Iterator<Item = (f64, &'a [f64])> + Clone) -> (Vec<f64>, Matrix) {
    let size = points.clone().next().map_or(0, |(_, point)| point.len());
    let total: f64 = points.clone().map(|(weight, _)| weight).sum();
    let (mut mean, mut offset, mut lower) = (vec![0.0; size], vec![0.0; size], Matrix::zeros(size));
    for (weight, point) in points.clone() {
        let share = weight / total;
        mean.iter_mut().zip(point).for_each(|(sum, x)| *sum += share * x);
    }
    for (weight, point) in points {
        for row in 0..size {
            offset[row] = point[row] - mean[row];
            let factor = weight * offset[row];
            lower.row_mut(row).iter_mut().zip(&offset[..=row]).for_each(|(sum, x)| *sum += factor * x);
        }
    }
    (mean, Matrix::from_fn(size, |i, j| lower[(i.max(j), i.min(j))] / total))
}

#[derive(Clone, Debug)]
pub struct Gaussian {
    pub mean: Vec<f64>,
    pub factor: Cholesky,
    /// The logarithm of the density at the mean.
    pub ln_peak: f64,
}

impl Gaussian {
    /// A singular covariance is widened along the axes until it is not.
    pub fn new(mean: Vec<f64>, covariance: &Matrix) -> Self {
        let size = mean.len();
        let widened = |extra: f64| {
            let entry =
                |i, j| covariance[(i, j)] + if i == j { extra * covariance[(i, i)] + 1e-28 } else { 0.0 };
            Matrix::from_fn(size, entry).cholesky()
        };
        let factor = [1e-10, 1e-4, 1.0].into_iter().find_map(widened).unwrap_or_else(|| {
            Matrix::diagonal(&vec![1e-12; size]).cholesky().expect("a positive diagonal has a factor")
        });
        let ln_peak = -0.5 * (factor.ln_determinant() + size as f64 * LN_TAU);
        Self { mean, factor, ln_peak }
    }

    pub fn fit<'a>(points: impl Iterator<Item = &'a [f64]> + Clone) -> Self {
        let (mean, covariance) = moments(points.map(|point| (1.0, point)));
        Self::new(mean, &covariance)
    }

    /// A draw about zero, `scale` times as wide.
    pub fn deviation(&self, scale: f64, stream: &mut Stream) -> Vec<f64> {
        let mut deviation: Vec<f64> = self.mean.iter().map(|_| scale * stream.normal()).collect();
        self.factor.colour(&mut deviation);
        deviation
    }

    pub fn draw(&self, scale: f64, stream: &mut Stream) -> Vec<f64> {
        self.coloured(self.mean.iter().map(|_| scale * stream.normal()).collect())
    }

    /// Undoes [`Self::whitened`].
    pub fn coloured(&self, mut standard: Vec<f64>) -> Vec<f64> {
        self.factor.colour(&mut standard);
        standard.iter_mut().zip(&self.mean).for_each(|(x, mean)| *x += mean);
        standard
    }

    /// A point in standard deviations from the mean.
    pub fn whitened(&self, point: &[f64]) -> Vec<f64> {
        let mut standard: Vec<f64> = point.iter().zip(&self.mean).map(|(x, mean)| x - mean).collect();
        self.factor.whiten(&mut standard);
        standard
    }

    pub fn distance_squared(&self, point: &[f64]) -> f64 {
        let standard = self.whitened(point);
        dot(&standard, &standard)
    }

    pub fn ln_density(&self, point: &[f64]) -> f64 {
        self.ln_peak - 0.5 * self.distance_squared(point)
    }
}
