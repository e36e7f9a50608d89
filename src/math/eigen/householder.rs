//! Reduces a symmetric matrix to three diagonals by reflections (Golub & Van Loan, section 8.3.1).
//!
//! A large matrix does not fit the cache, so each loop does all that it can with an entry while it has it.

use wide::bytemuck::{cast_slice, cast_slice_mut};

use crate::math::dispatch::{Simd, apart, widest};
use crate::math::lanes::{LANES, Lanes, add_scaled, dot, padded, total, zeros};
use crate::math::matrix::Matrix;
use crate::math::precision::Doubles;

/// Rows of U that are formed together, in SIMD chunks. Their two sets of sums fill half of the registers.
const STRIP: usize = 2;

/// U A Uᵀ = T, with the row that was cleared last at the top. Its end has the small entries, and QL is quickest from there.
pub(super) struct Tridiagonal {
    pub diagonal: Vec<f64>,
    /// It ends in a zero.
    pub off_diagonal: Vec<f64>,
    /// U.
    pub basis: Matrix,
}

/// A − v wᵀ − w vᵀ, which is A between two reflections I − v vᵀ. Both are zero up to the row that they clear.
struct Update {
    v: Vec<Lanes>,
    w: Vec<Lanes>,
}

fn entry(column: &[Lanes], index: usize) -> f64 {
    cast_slice::<_, f64>(column)[index]
}

/// Updates a row, and adds its part to `product`, the new matrix times `next`.
#[inline(always)]
fn update_and_multiply<V: Doubles>(
    (index, row): (usize, &mut [Lanes]),
    update: &Update,
    next: &[Lanes],
    product: &mut [Lanes],
) {
    let first = index / LANES;
    let [own_v, own_w, own_next] = [&update.v[..], &update.w, next].map(|column| V::of(entry(column, index)));
    let [v, w, next] = [&update.v[..], &update.w, next].map(|column| cast_slice::<_, V>(&column[first..]));
    let (row, sums) = (cast_slice_mut::<_, V>(row), cast_slice_mut::<_, V>(&mut product[first..]));
    // The chunk on the diagonal is held whole, so its mirror image needs no adding.
    row[0] = row[0] - (own_v * w[0] + own_w * v[0]);
    let mut along = row[0] * next[0];
    for chunk in 1..row.len().min(v.len()).min(w.len()).min(next.len()).min(sums.len()) {
        let value = row[chunk] - (own_v * w[chunk] + own_w * v[chunk]);
        row[chunk] = value;
        along += value * next[chunk];
        sums[chunk] += value * own_next;
    }
    cast_slice_mut::<_, f64>(product)[index] += total(along);
}

/// The v, with |v|² = 2, whose reflection clears all of a row after `step + 1`; and the entry that it leaves there.
fn reflector(mut row: Vec<Lanes>, step: usize) -> (Vec<Lanes>, f64) {
    cast_slice_mut::<_, f64>(&mut row)[..=step].fill(0.0);
    let length = dot(&row, &row).sqrt();
    let values = cast_slice_mut::<_, f64>(&mut row);
    let Some(first) = values.get_mut(step + 1) else { return (row, 0.0) };
    let length = length.copysign(*first);
    *first += length;
    let scale = if length.abs() > 1e-140 { 1.0 / (length * *first).sqrt() } else { 0.0 };
    values.iter_mut().for_each(|value| *value *= scale);
    (row, -length)
}

pub(super) fn tridiagonalise(mut matrix: Matrix) -> Tridiagonal {
    let (size, chunks) = (matrix.size(), matrix.size().div_ceil(LANES));
    // Each from the chunk that holds its diagonal. Once it is cleared, it holds its reflector.
    let mut rows = Vec::from_iter((0..size).map(|row| padded(&matrix.row(row)[row / LANES * LANES..])));
    let (mut diagonal, mut off_diagonal) = (Vec::new(), Vec::new());
    let mut update = Update { v: zeros(chunks), w: zeros(chunks) };
    for step in 0..size {
        let mut row = [&zeros(step / LANES)[..], &rows[step]].concat();
        add_scaled(&mut row, -entry(&update.v, step), &update.w);
        add_scaled(&mut row, -entry(&update.w, step), &update.v);
        diagonal.push(entry(&row, step));
        let ((v, left), mut w) = (reflector(row, step), zeros(chunks));
        off_diagonal.push(left);
        rows[step].copy_from_slice(&v[step / LANES..]);
        apart!(widest!(S => {
            for (index, row) in rows.iter_mut().enumerate().skip(step + 1) {
                update_and_multiply::<<S as Simd>::Doubles>((index, row), &update, &v, &mut w);
            }
        }));
        let half = 0.5 * dot(&w, &v);
        add_scaled(&mut w, -half, &v);
        update = Update { v, w };
    }
    for top in (0..size).step_by(STRIP * LANES) {
        apart!(widest!(S => multiply_out::<<S as Simd>::Doubles>(&rows, top, &mut matrix)));
    }
    diagonal.reverse();
    off_diagonal[..size.saturating_sub(1)].reverse();
    Tridiagonal { diagonal, off_diagonal, basis: matrix }
}

/// Writes one strip of the product of the reflections, upside down. Each lane holds one of its rows, from `top` on,
/// which later reflections leave alone.
#[inline(always)]
fn multiply_out<V: Doubles>(reflectors: &[Vec<Lanes>], top: usize, basis: &mut Matrix) {
    let size = reflectors.len();
    let from_row =
        |step: usize, row: usize| &cast_slice::<_, f64>(&reflectors[step])[row - step / LANES * LANES..];
    let (end, mut strip) = (size.min(top + STRIP * LANES), vec![[V::default(); STRIP]; size]);
    (top..end).for_each(|row| cast_slice_mut::<_, f64>(&mut strip[row])[row - top] = 1.0);
    // The last row's own reflector is zero on all of these rows.
    let mut along = [V::default(); STRIP];
    for step in (0..end).rev() {
        let (v, next) = (from_row(step, step), from_row(step.saturating_sub(1), step));
        let mut along_next = [V::default(); STRIP];
        for ((entries, &v), &next) in strip[step..].iter_mut().zip(v).zip(next) {
            for chunk in 0..STRIP {
                entries[chunk] = entries[chunk] - V::of(v) * along[chunk];
                along_next[chunk] += V::of(next) * entries[chunk];
            }
        }
        along = along_next;
    }
    for row in top..end {
        for (value, entries) in basis.row_mut(size - 1 - row).iter_mut().zip(&strip) {
            *value = cast_slice::<_, f64>(entries)[row - top];
        }
    }
}
