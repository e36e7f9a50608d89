//! The cosines and sines of a grid of frequencies, in a fixed kernel's eigenbasis and in single precision.

use std::collections::VecDeque;
use std::f64::consts::PI;

use super::{FrequencyGrid, Problem};
use crate::math::lanes::{Lanes, add_scaled, unpack, zeros};
use crate::math::precision::narrowed;
use crate::math::real::{exp, sin, square};

/// Enough to hide the wait for a rotation that comes from main memory.
const CELLS_AT_ONCE: usize = 12;
/// The most that a row's phase may turn from one rotated frequency to the next, in half turns. One is Nyquist's limit.
const GREATEST_TURN: f64 = 0.6;
/// Rotated frequencies on each side of one that is interpolated. The error is then below single precision's.
const REACH: usize = 14;

type Wave = [Vec<Lanes>; 2];

/// Calls `visit` with each cell in turn, and its cosines and sines.
pub(super) fn sweep(problem: &Problem, grid: &FrequencyGrid, visit: &mut dyn FnMut(usize, &Wave)) {
    let furthest_time = unpack(&problem.times).into_iter().map(f64::abs).fold(0.0, f64::max);
    let stride = (GREATEST_TURN / (2.0 * grid.step * furthest_time)).min(grid.cells as f64) as usize;
    match problem.noise.basis.rotates_in_bulk() && stride > 1 {
        true => interpolate(problem, grid, stride, visit),
        false => rotate_each(problem, grid, visit),
    }
}

fn rotate_each(problem: &Problem, grid: &FrequencyGrid, visit: &mut dyn FnMut(usize, &Wave)) {
    let basis = &problem.noise.basis;
    let (mut waiting, mut rotated) =
        (Vec::new(), vec![[zeros(basis.chunks()), zeros(basis.chunks())]; CELLS_AT_ONCE]);
    grid.sweep(problem, |last, cosines, sines| {
        waiting.push([narrowed(cosines), narrowed(sines)]);
        if waiting.len() < CELLS_AT_ONCE && last + 1 < grid.cells {
            return;
        }
        let groups = waiting.iter().zip(&mut rotated);
        let groups = groups.map(|([c, s], [to_c, to_s])| ([&c[..], s], [&mut to_c[..], to_s]));
        basis.rotate_roughly(&mut Vec::from_iter(groups));
        (last + 1 - waiting.len()..=last).zip(&rotated).for_each(|(cell, wave)| visit(cell, wave));
        waiting.clear();
    });
}

/// A sinc under the window of Barnett et al. (2019), this many rotated frequencies away.
fn weight(distance: f64) -> f64 {
    let sharpness = PI * (1.0 - GREATEST_TURN) * REACH as f64;
    let window = exp(sharpness * ((1.0 - square(distance / REACH as f64)).sqrt() - 1.0));
    if distance == 0.0 { 1.0 } else { window * sin(PI * distance) / (PI * distance) }
}

/// The times are bounded, so a wave is a band-limited function of its frequency, and so is any rotation of it. Only
/// every `stride`-th is rotated, which costs the square of the rows.
fn interpolate(problem: &Problem, grid: &FrequencyGrid, stride: usize, visit: &mut dyn FnMut(usize, &Wave)) {
    let step = stride as f64 * grid.step;
    let start = grid.frequency(0) - (REACH as f64 - 0.5) * step;
    let coarse = FrequencyGrid { start, step, cells: grid.cells.div_ceil(stride) + 2 * REACH - 1, ..*grid };
    let (mut window, mut cell) = (VecDeque::<Wave>::new(), 0);
    rotate_each(problem, &coarse, &mut |_, wave| {
        window.push_back(wave.clone());
        if window.len() < 2 * REACH {
            return;
        }
        for offset in 0..stride.min(grid.cells - cell) {
            let mut sums = wave.each_ref().map(|column| zeros(column.len()));
            for (place, known) in window.iter().enumerate() {
                let weight = weight((REACH - 1) as f64 + offset as f64 / stride as f64 - place as f64);
                sums.iter_mut().zip(known).for_each(|(sum, known)| add_scaled(sum, weight, known));
            }
            visit(cell, &sums);
            cell += 1;
        }
        window.pop_front();
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{ModelSpec, Noise, PeriodRange, Recipe, twin};

    #[test]
    fn interpolated_waves_are_as_good_as_rotated_ones() {
        let data = Recipe { rows: 60, ..twin(1).unwrap() }.dataset("");
        let problem =
            Problem::new(data.into(), ModelSpec { noise: Noise::CHALLENGE, ..ModelSpec::default() });
        for (per_peak, stride, shortest) in [(5.0, 3, 4.0), (8.0, 4, 7.0), (5.0, 3, 9000.0)] {
            let grid = FrequencyGrid::new(&problem, PeriodRange { min: shortest, max: 1e4 }, per_peak);
            let (mut rotated, mut interpolated) = (Vec::new(), Vec::new());
            rotate_each(&problem, &grid, &mut |_, wave| rotated.extend(unpack(&wave.concat())));
            interpolate(&problem, &grid, stride, &mut |_, wave| interpolated.extend(unpack(&wave.concat())));
            assert_eq!(rotated.len(), interpolated.len());
            let worst = rotated.iter().zip(&interpolated).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
            // Entries reach √60, and single precision keeps seven digits.
            assert!(worst < 1e-5, "{worst}");
        }
    }
}
