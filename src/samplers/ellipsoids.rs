//! A union of ellipsoids around the live points (Feroz, Hobson & Bridges 2009, algorithm 1).

use std::f64::consts::PI;

use super::cube::{Cube, Particle};
use crate::math::gaussian::Gaussian;
use crate::math::matrix::dot;
use crate::math::random::Stream;
use crate::math::real::{LN_TAU, exp, ln, ln_gamma, pow, square};
use crate::math::weights::{ln_sum, normalised};

struct Ellipsoid {
    shape: Gaussian,
    radius_squared: f64,
    ln_volume: f64,
}

impl Ellipsoid {
    /// Holds all the points, and at least `ln_each` of volume for each.
    fn around(points: &[&[f64]], ln_each: f64) -> Self {
        let shape = Gaussian::fit(points.iter().copied());
        let (half, count) = (0.5 * shape.mean.len() as f64, points.len() as f64);
        let farthest = points.iter().map(|point| shape.distance_squared(point)).fold(1e-12, f64::max);
        // How far that point would be from an ellipsoid fitted without it, as a new point is.
        let reach = farthest / (1.0 - farthest / count).max(MOST_SHRINKAGE);
        let ln_unit_radius = half * (ln(PI) - LN_TAU) - ln_gamma(half + 1.0) - shape.ln_peak;
        let ln_volume = (ln_unit_radius + half * ln(reach)).max(ln_each + ln(count));
        Self { shape, radius_squared: exp((ln_volume - ln_unit_radius) / half), ln_volume }
    }

    /// Most points are far outside, and the first few coordinates show it.
    fn contains(&self, point: &[f64], standard: &mut [f64]) -> bool {
        let mut rest = self.radius_squared;
        (0..point.len()).all(|axis| {
            let row = self.shape.factor.lower().row(axis);
            standard[axis] = (point[axis] - self.shape.mean[axis] - dot(&row[..axis], standard)) / row[axis];
            rest -= square(standard[axis]);
            rest >= 0.0
        })
    }
}

/// Limits how much a cluster of few points is widened.
const MOST_SHRINKAGE: f64 = 0.7;

fn ln_total(ellipsoids: &[Ellipsoid]) -> f64 {
    ln_sum(&ellipsoids.iter().map(|ellipsoid| ellipsoid.ln_volume).collect::<Vec<_>>())
}

type Halves<'a> = [Vec<&'a [f64]>; 2];

fn divide<'a>(points: &[&'a [f64]], cost: impl Fn(usize, &[f64]) -> f64) -> Halves<'a> {
    let (first, second) = points.iter().copied().partition(|point| cost(0, point) < cost(1, point));
    [first, second]
}

/// Two-means, with each axis in units of its spread.
fn two_means<'a>(points: &[&'a [f64]], whole: &Gaussian) -> Halves<'a> {
    let (size, lower) = (whole.mean.len(), whole.factor.lower());
    let weights: Vec<f64> = (0..size).map(|axis| 1.0 / dot(lower.row(axis), lower.row(axis))).collect();
    let along = |axis: usize| {
        let halves = divide(points, |side, point| if side == 0 { point[axis] } else { whole.mean[axis] });
        let means = halves
            .each_ref()
            .map(|half| half.iter().map(|p| p[axis]).sum::<f64>() / half.len().max(1) as f64);
        (
            (halves[0].len() as f64 * halves[1].len() as f64) * square(means[0] - means[1]) * weights[axis],
            halves,
        )
    };
    let mut halves =
        (0..size).map(along).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1).unwrap_or_default();
    for _ in 0..2 {
        let centres = halves.each_ref().map(|half| {
            (0..size)
                .map(|axis| half.iter().map(|p| p[axis]).sum::<f64>() / half.len().max(1) as f64)
                .collect::<Vec<_>>()
        });
        halves = divide(points, |side, point| {
            (0..size).map(|k| weights[k] * square(point[k] - centres[side][k])).sum()
        });
    }
    halves
}

/// Splits a cluster again and again, and keeps each split that saves volume.
fn decompose(points: &[&[f64]], whole: Ellipsoid, ln_each: f64) -> Vec<Ellipsoid> {
    let fewest = 2 * whole.shape.mean.len() + 2;
    let usable = |halves: &Halves| halves.iter().all(|half| half.len() >= fewest);
    if points.len() < 2 * fewest || whole.ln_volume < ln_each + ln(1.1 * points.len() as f64) {
        return vec![whole];
    }
    let mut halves = two_means(points, &whole.shape);
    if !usable(&halves) {
        return vec![whole];
    }
    let mut pair = halves.each_ref().map(|half| Ellipsoid::around(half, ln_each));
    for _ in 0..3 {
        let moved = divide(points, |side, point| {
            0.5 * pair[side].shape.distance_squared(point)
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
        if ln_least >= 0.0 || ln_volume > 3.0 {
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
        if self.ellipsoids.is_empty() {
            return Some(self.centre.iter().map(|_| stream.uniform()).collect());
        }
        let chosen = &self.ellipsoids[stream.pick(&self.shares)];
        let mut ball: Vec<f64> = self.centre.iter().map(|_| stream.normal()).collect();
        let scale = (chosen.radius_squared / dot(&ball, &ball)).sqrt()
            * pow(stream.uniform(), 1.0 / ball.len() as f64);
        ball.iter_mut().for_each(|x| *x *= scale);
        let unit = chosen.shape.coloured(ball);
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
