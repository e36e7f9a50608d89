//! Symmetric eigendecomposition: Householder reduction, then implicit QL (Golub & Van Loan, section 8.3).

mod householder;

use std::ops::Range;

use wide::bytemuck::cast_slice_mut;

use self::householder::{Tridiagonal, tridiagonalise};
use super::dispatch::{Simd, apart, widest};
use super::lanes::LANES;
use super::matrix::Matrix;
use super::precision::Doubles;
use super::real::hypot;

pub struct Eigen {
    pub values: Vec<f64>,
    /// One unit eigenvector in each row.
    pub vectors: Matrix,
}

/// Mixes the row `last` with the one before it, then that with the one before, and so on.
struct Sweep {
    last: usize,
    /// Each turn's cosine and sine.
    turns: Vec<[f64; 2]>,
}

/// Sweeps wait until they hold this many turns, two megabytes, so that a large matrix passes through the cache once for
/// all of them.
const TURNS_IN_A_BATCH: usize = 1 << 17;
/// They are applied to this many SIMD chunks of columns at a time: enough to hide each turn's wait for the one before.
const STRIP: usize = 3;

/// An entry below this share of its neighbours on the diagonal counts as zero. The reduction's own rounding is as large.
const NEGLIGIBLE: f64 = 1e-14;
/// A shift is refined on this many rows, by this many steps. One sweep then often does for an eigenvalue, not two.
const SHIFT_WINDOW: usize = 32;
const SHIFT_STEPS: usize = 4;

/// The eigenvalues come in no particular order.
pub fn symmetric_eigen(matrix: Matrix) -> Eigen {
    let Tridiagonal { diagonal: mut values, mut off_diagonal, basis: mut vectors } = tridiagonalise(matrix);
    let (mut sweeps, mut turns) = (Vec::new(), 0);
    for first in 0..values.len() {
        // Convergence is cubic; the cap only guards against NaN.
        for attempt in 0..60 {
            let negligible =
                |&i: &usize| off_diagonal[i].abs() <= NEGLIGIBLE * (values[i].abs() + values[i + 1].abs());
            let last = (first..values.len() - 1).find(negligible).unwrap_or(values.len() - 1);
            if last == first {
                break;
            }
            // Only Wilkinson's shift is sure to converge, so it alone serves after the first attempt.
            let mut shift = wilkinson_shift(&values[first..], off_diagonal[first]);
            if attempt == 0 {
                let window = first..=last.min(first + SHIFT_WINDOW);
                shift = refined_shift(shift, &values[window.clone()], &off_diagonal[window]);
            }
            sweeps.push(ql_sweep(&mut values, &mut off_diagonal, first, last, shift));
            turns += last - first;
        }
        if turns >= TURNS_IN_A_BATCH || first + 1 == values.len() {
            widest!(S => apply::<<S as Simd>::Doubles>(&sweeps, &mut vectors));
            (sweeps, turns) = (Vec::new(), 0);
        }
    }
    Eigen { values, vectors }
}

/// The eigenvalue of the first two rows that is nearer to the first.
fn wilkinson_shift(diagonal: &[f64], off: f64) -> f64 {
    let gap = (diagonal[1] - diagonal[0]) / (2.0 * off);
    diagonal[0] - off / (gap + hypot(gap, 1.0).copysign(gap))
}

/// Moves a shift towards an eigenvalue of these rows, by Newton's method on the first row's pivot.
fn refined_shift(mut shift: f64, diagonal: &[f64], off: &[f64]) -> f64 {
    for _ in 0..SHIFT_STEPS {
        let (mut pivot, mut steepness) = (f64::INFINITY, 0.0);
        for (entry, off) in diagonal.iter().zip(off).rev() {
            let ratio = off / pivot;
            (pivot, steepness) = (entry - shift - ratio * off, 1.0 + ratio * ratio * steepness);
        }
        shift += Some(pivot / steepness).filter(|step| step.is_finite()).unwrap_or(0.0);
    }
    shift
}

/// Chases the bulge of one shift from `last` up to `first`.
fn ql_sweep(diagonal: &mut [f64], off: &mut [f64], first: usize, last: usize, shift: f64) -> Sweep {
    let mut sweep = Sweep { last, turns: Vec::with_capacity(last - first) };
    let mut pivot = diagonal[last] - shift;
    let (mut sin, mut cos, mut carried) = (1.0, 1.0, 0.0);
    for index in (first..last).rev() {
        let (bulge, kept) = (sin * off[index], cos * off[index]);
        let length = hypot(bulge, pivot);
        off[index + 1] = length;
        if length == 0.0 {
            diagonal[index + 1] -= carried;
            off[last] = 0.0;
            return sweep;
        }
        (sin, cos) = (bulge / length, pivot / length);
        let below = diagonal[index + 1] - carried;
        let mixed = (diagonal[index] - below) * sin + 2.0 * cos * kept;
        carried = sin * mixed;
        diagonal[index + 1] = below + carried;
        pivot = cos * mixed - kept;
        sweep.turns.push([cos, sin]);
    }
    diagonal[first] -= carried;
    off[first] = pivot;
    off[last] = 0.0;
    sweep
}

#[inline(always)]
fn apply<V: Doubles>(sweeps: &[Sweep], vectors: &mut Matrix) {
    let size = vectors.size();
    let lowest = sweeps.iter().map(|sweep| sweep.last - sweep.turns.len()).min().unwrap_or(size);
    let end = sweeps.iter().map(|sweep| sweep.last + 1).max().unwrap_or(0);
    let mut strip = vec![[V::default(); STRIP]; end];
    for left in (0..size).step_by(STRIP * LANES) {
        apart!(apply_to_strip(sweeps, vectors, left..size.min(left + STRIP * LANES), lowest, &mut strip));
    }
}

/// `strip` is room for these columns, in every row that a sweep reaches. None reaches above `lowest`.
#[inline(always)]
fn apply_to_strip<V: Doubles>(
    sweeps: &[Sweep],
    vectors: &mut Matrix,
    columns: Range<usize>,
    lowest: usize,
    strip: &mut [[V; STRIP]],
) {
    for (row, held) in strip.iter_mut().enumerate().skip(lowest) {
        cast_slice_mut(held)[..columns.len()].copy_from_slice(&vectors.row(row)[columns.clone()]);
    }
    for Sweep { last, turns } in sweeps {
        // The row that two turns share stays in registers.
        let (mut row, mut carried) = (*last, strip[*last]);
        for &[cos, sin] in turns {
            let (cos, sin, upper) = (V::of(cos), V::of(sin), strip[row - 1]);
            for chunk in 0..STRIP {
                strip[row][chunk] = sin * upper[chunk] + cos * carried[chunk];
                carried[chunk] = cos * upper[chunk] - sin * carried[chunk];
            }
            row -= 1;
        }
        strip[row] = carried;
    }
    for (row, held) in strip.iter_mut().enumerate().skip(lowest) {
        vectors.row_mut(row)[columns.clone()].copy_from_slice(&cast_slice_mut(held)[..columns.len()]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::random::Stream;
    use crate::math::real::{exp, square};

    #[test]
    fn rebuilds_the_matrix() {
        let mut stream = Stream::new(1, "eigen");
        for (size, density) in [(1, 1.0), (2, 1.0), (7, 0.0), (8, 1.0), (30, 0.1), (41, 1.0), (70, 1.0)] {
            let half =
                Matrix::from_fn(size, |_, _| if stream.uniform() < density { stream.normal() } else { 0.0 });
            let matrix = Matrix::from_fn(size, |i, j| half[(i, j)] + half[(j, i)] + f64::from(i == j));
            let Eigen { values, vectors } = symmetric_eigen(matrix.clone());
            for (i, j) in (0..size * size).map(|index| (index / size, index % size)) {
                let rebuilt: f64 = (0..size).map(|k| vectors[(k, i)] * values[k] * vectors[(k, j)]).sum();
                assert!((rebuilt - matrix[(i, j)]).abs() < 1e-12, "size {size}");
            }
        }
    }

    /// A smooth kernel has most of its eigenvalues in one cluster, and one poor row must not blur the others.
    #[test]
    fn keeps_its_digits_on_clusters_and_beside_a_huge_variance() {
        let size = 150;
        for (scatter, outlier) in [(0.0, 0.0), (1.0, 0.0), (0.0, 1e6), (1.0, 1e6)] {
            let mut stream = Stream::new(2, "eigen");
            let mut matrix = Matrix::from_fn(size, |i, j| 3.0 * exp(-square(0.05 * i.abs_diff(j) as f64)));
            (0..size).for_each(|row| matrix[(row, row)] += 1.0 + scatter * stream.uniform());
            matrix[(40, 40)] += outlier;
            let Eigen { values, vectors } = symmetric_eigen(matrix.clone());
            let inverse = matrix.cholesky().unwrap().inverse();
            for (i, j) in (0..size * size).map(|index| (index / size, index % size)) {
                let rebuilt: f64 = (0..size).map(|k| vectors[(k, i)] / values[k] * vectors[(k, j)]).sum();
                let error = (rebuilt - inverse[(i, j)]).abs();
                assert!(error < 1e-13 + 1e-15 * outlier, "{error} with {scatter} and {outlier}");
            }
        }
    }
}
