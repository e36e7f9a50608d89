//! Splits points into clusters whose ellipsoids hold little else (Feroz, Hobson & Bridges 2009, algorithm 1).

use super::ellipsoid::{Ellipsoid, FILLED, ln_total};
use crate::math::real::{ln, square};

/// Fewer points hardly measure a width.
pub const FEWEST: usize = 4;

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
        let halves =
            divide(points, |side, point| if side == 0 { point[axis] } else { whole.shape.mean[axis] });
        let balance = halves[0].len() as f64 * halves[1].len() as f64 / square(points.len() as f64);
        let explained = balance * square(centre(&halves[0], axis) - centre(&halves[1], axis))
            / whole.shape.variances[axis];
        // Cutting a uniform axis explains three quarters of its variance, and saves nothing.
        (explained > if whole.shape.variances[axis] < FILLED { 0.0 } else { 0.83 })
            .then_some((explained, axis, halves))
    };
    let cuts: Vec<_> = (0..whole.shape.mean.len()).filter_map(cut).collect();
    let axes: Vec<usize> = cuts.iter().map(|cut| cut.1).collect();
    let mut halves =
        cuts.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.2).unwrap_or_default();
    for _ in 0..2 {
        let centres =
            halves.each_ref().map(|half| axes.iter().map(|&axis| centre(half, axis)).collect::<Vec<_>>());
        halves = divide(points, |side, point| {
            axes.iter()
                .zip(&centres[side])
                .map(|(&axis, centre)| square(point[axis] - centre) / whole.shape.variances[axis])
                .sum()
        });
    }
    halves
}

/// Splits a cluster while its ellipsoid is over twice the least volume, and keeps each split that saves volume.
pub fn decompose(points: &[&[f64]], whole: Ellipsoid, ln_each: f64) -> Vec<Ellipsoid> {
    let usable = |halves: &Halves| halves.iter().all(|half| half.len() >= FEWEST);
    if points.len() < 2 * FEWEST || whole.ln_volume < ln_each + ln(2.0 * points.len() as f64) {
        return vec![whole];
    }
    let mut halves = two_means(points, &whole);
    if !usable(&halves) {
        return vec![whole];
    }
    let mut scratch = whole.shape.mean.clone();
    let mut pair = halves.each_ref().map(|half| Ellipsoid::around(half, ln_each));
    for _ in 0..3 {
        let ln_counts = halves.each_ref().map(|half| ln(half.len() as f64));
        let moved =
            divide(points, |side, point| -pair[side].shape.ln_density(point, &mut scratch) - ln_counts[side]);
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
