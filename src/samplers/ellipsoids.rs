//! A union of ellipsoids around the live points (Feroz, Hobson & Bridges 2009, algorithm 1).

use std::f64::consts::PI;

use super::cube::{Cube, Particle};
use crate::math::gaussian::{Gaussian, moments};
use crate::math::matrix::{Matrix, dot};
use crate::math::random::Stream;
use crate::math::real::{LN_TAU, exp, ln, ln_gamma, pow, square};
use crate::math::weights::{ln_sum, normalised};

/// Along an axis with more variance than this an ellipsoid would be wider than the cube. Uniform points have 1 / 12.
const FILLED: f64 = 0.045;

/// An ellipsoid along the axes that constrain its points, times the whole cube along the others.
struct Ellipsoid {
    axes: Vec<usize>,
    shape: Gaussian,
    radius_squared: f64,
    ln_volume: f64,
    /// Of the points, along every axis.
    mean: Vec<f64>,
    variances: Vec<f64>,
}

impl Ellipsoid {
    /// Holds all the points, and at least `ln_each` of volume for each.
    fn around(points: &[&[f64]], ln_each: f64) -> Self {
        let (mean, covariance) = moments(points.iter().map(|&point| (1.0, point)));
        let variances: Vec<f64> = (0..mean.len()).map(|axis| covariance[(axis, axis)]).collect();
        let axes: Vec<usize> = (0..mean.len()).filter(|&axis| variances[axis] < FILLED).collect();
        let covariance = Matrix::from_fn(axes.len(), |i, j| covariance[(axes[i], axes[j])]);
        let shape = Gaussian::new(axes.iter().map(|&axis| mean[axis]).collect(), &covariance);
        let mut ellipsoid = Self { axes, shape, radius_squared: 1.0, ln_volume: 0.0, mean, variances };
        if !ellipsoid.axes.is_empty() {
            let (half, mut scratch) = (0.5 * ellipsoid.axes.len() as f64, ellipsoid.mean.clone());
            let distances =
                points.iter().map(|point| ellipsoid.distance_squared(point, f64::INFINITY, &mut scratch));
            let ln_unit_radius = half * (ln(PI) - LN_TAU) - ln_gamma(half + 1.0) - ellipsoid.shape.ln_peak;
            let ln_tight = ln_unit_radius + half * ln(distances.fold(1e-12, f64::max));
            ellipsoid.ln_volume = ln_tight.max(ln_each + ln(points.len() as f64));
            ellipsoid.radius_squared = exp((ellipsoid.ln_volume - ln_unit_radius) / half);
        }
        ellipsoid
    }

    /// Stops once past `limit`: most points are far outside, and the first few coordinates show it.
    fn distance_squared(&self, point: &[f64], limit: f64, standard: &mut [f64]) -> f64 {
        let mut sum = 0.0;
        for (index, &axis) in self.axes.iter().enumerate() {
            let row = self.shape.factor.lower().row(index);
            standard[index] = (point[axis] - self.mean[axis] - dot(&row[..index], standard)) / row[index];
            sum += square(standard[index]);
            if sum > limit {
                break;
            }
        }
        sum
    }

    fn contains(&self, point: &[f64], scratch: &mut [f64]) -> bool {
        self.distance_squared(point, self.radius_squared, scratch) <= self.radius_squared
    }

    /// Overwrites the constrained axes.
    fn draw(&self, unit: &mut [f64], stream: &mut Stream) {
        let mut ball: Vec<f64> = self.axes.iter().map(|_| stream.normal()).collect();
        let scale =
            (self.radius_squared / dot(&ball, &ball)).sqrt() * pow(stream.uniform(), 1.0 / ball.len() as f64);
        ball.iter_mut().for_each(|x| *x *= scale);
        self.axes.iter().zip(self.shape.coloured(ball)).for_each(|(&axis, value)| unit[axis] = value);
    }
}

fn ln_total(ellipsoids: &[Ellipsoid]) -> f64 {
    ln_sum(&ellipsoids.iter().map(|ellipsoid| ellipsoid.ln_volume).collect::<Vec<_>>())
}

type Halves<'a> = [Vec<&'a [f64]>; 2];

fn divide<'a>(points: &[&'a [f64]], mut cost: impl FnMut(usize, &[f64]) -> f64) -> Halves<'a> {
    let (first, second) = points.iter().copied().partition(|point| cost(0, point) < cost(1, point));
    [first, second]
}

/// Two-means, with each axis in units of its spread, from the best cut along one axis.
fn two_means<'a>(points: &[&'a [f64]], whole: &Ellipsoid) -> Halves<'a> {
    let centre = |half: &Vec<&[f64]>, axis: usize| {
        half.iter().map(|point| point[axis]).sum::<f64>() / half.len().max(1) as f64
    };
    let cut = |axis: usize| {
        let halves = divide(points, |side, point| if side == 0 { point[axis] } else { whole.mean[axis] });
        let balance = halves[0].len() as f64 * halves[1].len() as f64 / square(points.len() as f64);
        let explained =
            balance * square(centre(&halves[0], axis) - centre(&halves[1], axis)) / whole.variances[axis];
        // Cutting a uniform axis explains three quarters of its variance, and saves nothing.
        (explained > if whole.variances[axis] < FILLED { 0.0 } else { 0.83 })
            .then_some((explained, axis, halves))
    };
    let cuts: Vec<_> = (0..whole.mean.len()).filter_map(cut).collect();
    let axes: Vec<usize> = cuts.iter().map(|cut| cut.1).collect();
    let mut halves =
        cuts.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.2).unwrap_or_default();
    for _ in 0..2 {
        let centres =
            halves.each_ref().map(|half| axes.iter().map(|&axis| centre(half, axis)).collect::<Vec<_>>());
        halves = divide(points, |side, point| {
            axes.iter()
                .zip(&centres[side])
                .map(|(&axis, centre)| square(point[axis] - centre) / whole.variances[axis])
                .sum()
        });
    }
    halves
}

/// Splits a cluster again and again, and keeps each split that saves volume.
fn decompose(points: &[&[f64]], whole: Ellipsoid, ln_each: f64) -> Vec<Ellipsoid> {
    let fewest = whole.mean.len() + 2;
    let usable = |halves: &Halves| halves.iter().all(|half| half.len() >= fewest);
    if points.len() < 2 * fewest || whole.ln_volume < ln_each + ln(1.1 * points.len() as f64) {
        return vec![whole];
    }
    let mut halves = two_means(points, &whole);
    if !usable(&halves) {
        return vec![whole];
    }
    let mut scratch = whole.mean.clone();
    let mut pair = halves.each_ref().map(|half| Ellipsoid::around(half, ln_each));
    for _ in 0..3 {
        let moved = divide(points, |side, point| {
            0.5 * pair[side].distance_squared(point, f64::INFINITY, &mut scratch)
                - pair[side].shape.ln_peak
                - ln(halves[side].len() as f64)
        });
        if !usable(&moved) || moved[0].len() == halves[0].len() {
            break;
        }
        halves = moved;
        pair = halves.each_ref().map(|half| Ellipsoid::around(half, ln_each));
    }
    let parts: Vec<Ellipsoid> =
        halves.iter().zip(pair).flat_map(|(half, part)| decompose(half, part, ln_each)).collect();
    if ln_total(&parts) < whole.ln_volume - 0.1 { parts } else { vec![whole] }
}

pub struct Region {
    /// Angles lie within half a turn of this.
    centre: Vec<f64>,
    /// None stands for the whole cube.
    ellipsoids: Vec<Ellipsoid>,
    shares: Vec<f64>,
    /// Overlaps count twice, and so does what lies outside the cube.
    pub ln_volume: f64,
    /// Calls of [`Self::try_draw`]. Their ratio to the volume is the density of the draws.
    pub tries: f64,
}

impl Region {
    pub fn whole(cube: &Cube) -> Self {
        Self {
            centre: vec![0.5; cube.dimensions()],
            ellipsoids: Vec::new(),
            shares: Vec::new(),
            ln_volume: 0.0,
            tries: 0.0,
        }
    }

    /// Encloses the live points with a volume of at least `ln_least`.
    pub fn around(cube: &Cube, live: &[Particle], ln_least: f64) -> Self {
        let (centre, points) = cube.unwrapped(live);
        let points: Vec<&[f64]> = points.iter().map(Vec::as_slice).collect();
        let ln_each = ln_least - ln(live.len() as f64);
        let ellipsoids = decompose(&points, Ellipsoid::around(&points, ln_each), ln_each);
        let ln_volume = ln_total(&ellipsoids);
        // Much of a large ellipsoid lies outside the cube, where a miss costs no evaluation.
        if ln_least >= 0.0 || ln_volume > 1.0 {
            return Self::whole(cube);
        }
        let shares = normalised(&ellipsoids.iter().map(|ellipsoid| ellipsoid.ln_volume).collect::<Vec<_>>());
        Self { centre, ellipsoids, shares, ln_volume, tries: 0.0 }
    }

    pub fn ellipsoids(&self) -> usize {
        self.ellipsoids.len()
    }

    /// Successes are uniform over the part of the union that is in the cube.
    pub fn try_draw(&mut self, cube: &Cube, stream: &mut Stream) -> Option<Vec<f64>> {
        self.tries += 1.0;
        let mut unit: Vec<f64> = self.centre.iter().map(|centre| centre - 0.5 + stream.uniform()).collect();
        if self.ellipsoids.is_empty() {
            return Some(unit);
        }
        self.ellipsoids[stream.pick(&self.shares)].draw(&mut unit, stream);
        if unit.iter().zip(&self.centre).any(|(x, centre)| (x - centre).abs() > 0.5) {
            return None;
        }
        let mut scratch = vec![0.0; cube.dimensions()];
        let overlaps =
            self.ellipsoids.iter().filter(|ellipsoid| ellipsoid.contains(&unit, &mut scratch)).count();
        (stream.uniform() * (overlaps as f64) < 1.0).then_some(unit)
    }

    /// Moves the point's angles by whole turns.
    pub fn contains(&self, cube: &Cube, unit: &mut [f64], scratch: &mut [f64]) -> bool {
        cube.unwrap_about(&self.centre, unit);
        self.ellipsoids.is_empty()
            || self.ellipsoids.iter().any(|ellipsoid| ellipsoid.contains(unit, scratch))
    }
}
