//! One ellipsoid around a cluster of points in the unit cube.

use std::f64::consts::PI;
use std::rc::Rc;

use crate::math::gaussian::{Gaussian, moments};
use crate::math::matrix::{Cholesky, Matrix, dot};
use crate::math::random::Stream;
use crate::math::real::{LN_TAU, exp, ln, ln_gamma, pow, square};
use crate::math::weights::ln_sum;

/// Along an axis with more variance than this an ellipsoid would be wider than the cube. Uniform points have 1 / 12.
pub const FILLED: f64 = 0.045;

/// An ellipsoid along the axes that constrain its points, times the whole cube along the others.
pub struct Shape {
    /// Narrowest first.
    axes: Vec<usize>,
    factor: Cholesky,
    /// One over the variance along each axis, and zero along a filled one.
    sharpness: Vec<f64>,
    ln_peak: f64,
    ln_volume_at_radius_one: f64,
    /// Of the points, along every axis.
    pub mean: Vec<f64>,
    pub variances: Vec<f64>,
}

impl Shape {
    fn of(points: &[&[f64]]) -> Self {
        let (mean, covariance) = moments(points.iter().map(|&point| (1.0, point)));
        let variances: Vec<f64> = (0..mean.len()).map(|axis| covariance[(axis, axis)]).collect();
        let mut axes: Vec<usize> = (0..mean.len()).filter(|&axis| variances[axis] < FILLED).collect();
        axes.sort_by(|&a, &b| variances[a].total_cmp(&variances[b]));
        // Few points say little about correlations, and fewer than the axes would give a flat ellipsoid.
        let trust = (1.0 - square(axes.len() as f64 / points.len() as f64)).max(0.0);
        let entry = |i: usize, j: usize| covariance[(axes[i], axes[j])] * if i == j { 1.0 } else { trust };
        let Gaussian { factor, ln_peak, .. } =
            Gaussian::new(vec![0.0; axes.len()], &Matrix::from_fn(axes.len(), entry));
        let half = 0.5 * axes.len() as f64;
        let ln_volume_at_radius_one = half * (ln(PI) - LN_TAU) - ln_gamma(half + 1.0) - ln_peak;
        let mut sharpness = vec![0.0; mean.len()];
        for (index, &axis) in axes.iter().enumerate() {
            let row = &factor.lower().row(index)[..=index];
            sharpness[axis] = 1.0 / dot(row, row);
        }
        Self { axes, factor, sharpness, ln_peak, ln_volume_at_radius_one, mean, variances }
    }

    /// Any value past `limit` stands for all: most points are far outside, and a box shows that cheaply.
    #[inline]
    pub fn distance_squared(&self, point: &[f64], limit: f64, standard: &mut [f64]) -> f64 {
        let axes = point.iter().zip(&self.mean).zip(&self.sharpness);
        if axes
            .fold(false, |outside, ((x, mean), sharpness)| outside | (square(x - mean) * sharpness > limit))
        {
            return f64::INFINITY;
        }
        let mut sum = 0.0;
        for (index, &axis) in self.axes.iter().enumerate() {
            let row = self.factor.lower().row(index);
            standard[index] = (point[axis] - self.mean[axis] - dot(&row[..index], standard)) / row[index];
            sum += square(standard[index]);
            if sum > limit {
                break;
            }
        }
        sum
    }

    /// Of a Gaussian with the points' mean and covariance.
    pub fn ln_density(&self, point: &[f64], scratch: &mut [f64]) -> f64 {
        self.ln_peak - 0.5 * self.distance_squared(point, f64::INFINITY, scratch)
    }
}

pub struct Ellipsoid {
    pub shape: Rc<Shape>,
    pub radius_squared: f64,
    pub ln_volume: f64,
}

impl Ellipsoid {
    /// Holds all the points, and at least `ln_each` of volume for each.
    pub fn around(points: &[&[f64]], ln_each: f64) -> Self {
        Self::scaled(Rc::new(Shape::of(points)), points, ln_each)
    }

    /// Likewise, with a given centre and shape.
    pub fn scaled(shape: Rc<Shape>, points: &[&[f64]], ln_each: f64) -> Self {
        if shape.axes.is_empty() {
            return Self { shape, radius_squared: 1.0, ln_volume: 0.0 };
        }
        let (half, mut scratch) = (0.5 * shape.axes.len() as f64, shape.mean.clone());
        let distances = points.iter().map(|point| shape.distance_squared(point, f64::INFINITY, &mut scratch));
        // The margin keeps rounding from putting the farthest point outside.
        let ln_tight = shape.ln_volume_at_radius_one + half * ln(distances.fold(1e-12, f64::max)) + 1e-9;
        let ln_volume = ln_tight.max(ln_each + ln(points.len() as f64));
        Self { radius_squared: exp((ln_volume - shape.ln_volume_at_radius_one) / half), shape, ln_volume }
    }

    pub fn contains(&self, point: &[f64], scratch: &mut [f64]) -> bool {
        self.shape.distance_squared(point, self.radius_squared, scratch) <= self.radius_squared
    }

    /// Overwrites the constrained axes.
    pub fn draw(&self, unit: &mut [f64], stream: &mut Stream) {
        let Shape { axes, factor, mean, .. } = &*self.shape;
        let mut ball: Vec<f64> = axes.iter().map(|_| stream.normal()).collect();
        let scale =
            (self.radius_squared / dot(&ball, &ball)).sqrt() * pow(stream.uniform(), 1.0 / ball.len() as f64);
        factor.colour(&mut ball);
        axes.iter().zip(ball).for_each(|(&axis, offset)| unit[axis] = mean[axis] + scale * offset);
    }
}

pub fn ln_total(ellipsoids: &[Ellipsoid]) -> f64 {
    ln_sum(&ellipsoids.iter().map(|ellipsoid| ellipsoid.ln_volume).collect::<Vec<_>>())
}
