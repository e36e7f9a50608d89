//! Symmetric eigendecomposition: Householder reduction, then implicit QL (Golub & Van Loan, section 8.3).

mod householder;

use wide::bytemuck::cast_slice_mut;

use self::householder::{Tridiagonal, tridiagonalise};
use super::dispatch::{Simd, widest};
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

/// Sweeps wait until there are this many, so that a large matrix passes through the cache once for all of them.
const SWEEPS_IN_A_BATCH: usize = 64;
/// They are applied to this many SIMD chunks of columns at a time: enough to hide each turn's wait for the one before.
const STRIP: usize = 3;

/// The eigenvalues come in no particular order.
pub fn symmetric_eigen(matrix: Matrix) -> Eigen {
    let Tridiagonal { diagonal: mut values, mut off_diagonal, basis: mut vectors } = tridiagonalise(matrix);
    let mut sweeps = Vec::new();
    for first in 0..values.len() {
        // Convergence is cubic; the cap only guards against NaN.
        for _ in 0..60 {
            let negligible =
                |&i: &usize| off_diagonal[i].abs() <= f64::EPSILON * (values[i].abs() + values[i + 1].abs());
            let last = (first..values.len() - 1).find(negligible).unwrap_or(values.len() - 1);
            if last == first {
                break;
            }
            sweeps.push(ql_sweep(&mut values, &mut off_diagonal, first, last));
        }
        if sweeps.len() >= SWEEPS_IN_A_BATCH || first + 1 == values.len() {
            widest!(S => apply::<<S as Simd>::Doubles>(&sweeps, &mut vectors));
            sweeps.clear();
        }
    }
    Eigen { values, vectors }
}

/// Chases the bulge of one Wilkinson shift from `last` up to `first`.
fn ql_sweep(diagonal: &mut [f64], off: &mut [f64], first: usize, last: usize) -> Sweep {
    let mut sweep = Sweep { last, turns: Vec::with_capacity(last - first) };
    let gap = (diagonal[first + 1] - diagonal[first]) / (2.0 * off[first]);
    let mut pivot = diagonal[last] - diagonal[first] + off[first] / (gap + hypot(gap, 1.0).copysign(gap));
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
    let mut strip = vec![[V::default(); STRIP]; size];
    for left in (0..size).step_by(STRIP * LANES) {
        let columns = left..size.min(left + STRIP * LANES);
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
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::random::Stream;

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
}
