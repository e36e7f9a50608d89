//! Symmetric eigendecomposition: Householder reduction, then implicit QL (Golub & Van Loan, section 8.3).

use wide::bytemuck::cast_slice_mut;

use super::lanes::{LANES, Lanes, splat};
use super::matrix::Matrix;
use super::real::hypot;

pub struct Eigen {
    pub values: Vec<f64>,
    /// One unit eigenvector in each row.
    pub vectors: Matrix,
}

/// Mixes a row with the next one.
struct Turn {
    row: usize,
    cos: f64,
    sin: f64,
}

/// Turns wait until there are this many, so that a large matrix passes through the cache once for all of them.
const TURNS_IN_A_BATCH: usize = 100_000;
/// Work goes by strips of this many SIMD chunks of rows or columns, which stay in the cache.
const STRIP: usize = 4;

/// The eigenvalues come in no particular order.
pub fn symmetric_eigen(matrix: Matrix) -> Eigen {
    let (mut values, mut off_diagonal, mut vectors) = tridiagonalise(matrix);
    let mut turns = Vec::new();
    for first in 0..values.len() {
        // Convergence is cubic; the cap only guards against NaN.
        for _ in 0..60 {
            let negligible =
                |&i: &usize| off_diagonal[i].abs() <= f64::EPSILON * (values[i].abs() + values[i + 1].abs());
            let last = (first..values.len() - 1).find(negligible).unwrap_or(values.len() - 1);
            if last == first {
                break;
            }
            ql_sweep(&mut values, &mut off_diagonal, &mut turns, first, last);
        }
        if turns.len() >= TURNS_IN_A_BATCH || first + 1 == values.len() {
            apply_turns(&turns, &mut vectors);
            turns.clear();
        }
    }
    Eigen { values, vectors }
}

/// Four running sums, so that the compiler can use SIMD without reordering anything.
fn long_dot(left: &[f64], right: &[f64]) -> f64 {
    let mut sums = [0.0; 4];
    for (a, b) in left.chunks_exact(4).zip(right.chunks_exact(4)) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let whole = left.len() / 4 * 4;
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + super::matrix::dot(&left[whole..], &right[whole..])
}

/// The diagonal and off-diagonal of T, and the rows of U, where U A Uᵀ = T.
fn tridiagonalise(mut matrix: Matrix) -> (Vec<f64>, Vec<f64>, Matrix) {
    let size = matrix.size();
    let mut off_diagonal = Vec::with_capacity(size);
    for step in 0..size.saturating_sub(1) {
        // The reflection is I − v vᵀ with |v|² = 2; v is kept in the row that it clears.
        let mut v = matrix.row(step)[step + 1..].to_vec();
        let length = long_dot(&v, &v).sqrt().copysign(v[0]);
        off_diagonal.push(-length);
        v[0] += length;
        let scale = if length.abs() > 1e-140 { 1.0 / (length * v[0]).sqrt() } else { 0.0 };
        v.iter_mut().for_each(|value| *value *= scale);
        matrix.row_mut(step)[step + 1..].copy_from_slice(&v);

        let mut w: Vec<f64> =
            (step + 1..size).map(|row| long_dot(&matrix.row(row)[step + 1..], &v)).collect();
        let half = 0.5 * long_dot(&w, &v);
        w.iter_mut().zip(&v).for_each(|(w, v)| *w -= half * v);
        for (index, row) in (step + 1..size).enumerate() {
            let (v_row, w_row) = (v[index], w[index]);
            for ((entry, v), w) in matrix.row_mut(row)[step + 1..].iter_mut().zip(&v).zip(&w) {
                *entry -= v_row * w + w_row * v;
            }
        }
    }
    off_diagonal.push(0.0);
    let mut basis = Matrix::diagonal(&vec![1.0; size]);
    for top in (0..size).step_by(STRIP * LANES) {
        let end = size.min(top + STRIP * LANES);
        for step in (0..end - 1).rev() {
            let v = &matrix.row(step)[step + 1..];
            for row in top.max(step + 1)..end {
                let tail = &mut basis.row_mut(row)[step + 1..];
                let along = long_dot(tail, v);
                tail.iter_mut().zip(v).for_each(|(entry, v)| *entry -= along * v);
            }
        }
    }
    ((0..size).map(|index| matrix[(index, index)]).collect(), off_diagonal, basis)
}

/// Chases the bulge of one Wilkinson shift from `last` up to `first`.
fn ql_sweep(diagonal: &mut [f64], off: &mut [f64], turns: &mut Vec<Turn>, first: usize, last: usize) {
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
            return;
        }
        (sin, cos) = (bulge / length, pivot / length);
        let below = diagonal[index + 1] - carried;
        let mixed = (diagonal[index] - below) * sin + 2.0 * cos * kept;
        carried = sin * mixed;
        diagonal[index + 1] = below + carried;
        pivot = cos * mixed - kept;
        turns.push(Turn { row: index, cos, sin });
    }
    diagonal[first] -= carried;
    off[first] = pivot;
    off[last] = 0.0;
}

fn apply_turns(turns: &[Turn], vectors: &mut Matrix) {
    let size = vectors.size();
    let mut strip = vec![[Lanes::ZERO; STRIP]; size];
    for left in (0..size).step_by(STRIP * LANES) {
        let columns = left..size.min(left + STRIP * LANES);
        for (row, held) in strip.iter_mut().enumerate() {
            cast_slice_mut(held)[..columns.len()].copy_from_slice(&vectors.row(row)[columns.clone()]);
        }
        for turn in turns {
            let (cos, sin) = (splat(turn.cos), splat(turn.sin));
            let [upper, lower] = &mut strip[turn.row..turn.row + 2] else { unreachable!() };
            for (a, b) in upper.iter_mut().zip(lower) {
                (*a, *b) = (cos * *a - sin * *b, sin * *a + cos * *b);
            }
        }
        for (row, held) in strip.iter_mut().enumerate() {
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
        for (size, density) in [(1, 1.0), (2, 1.0), (7, 0.0), (30, 0.1), (41, 1.0)] {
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
