//! A large fixed matrix, laid out to be applied to columns quickly.

use std::cell::OnceCell;

use wide::bytemuck::cast_slice;

use super::dispatch::{Simd, widest};
use super::lanes::{LANES, Lanes, pack, total, zeros};
use super::matrix::Matrix;
use super::precision::{Singles, Vector, narrow, widen_into};

/// Rows computed together. With two columns their sums fill half of the SIMD registers.
pub const PANEL_ROWS: usize = 2 * LANES;

/// Columns to multiply, and room for the products.
pub type RoughGroup<'a, const COLUMNS: usize> = ([&'a [Singles]; COLUMNS], [&'a mut [Lanes]; COLUMNS]);

pub struct Rotation {
    /// For each panel of rows, each column's entries. Zeros pad the matrix to whole panels.
    panels: Vec<[Lanes; 2]>,
    rough_panels: OnceCell<Vec<[Singles; 2]>>,
    padded_size: usize,
}

/// Some panels' rows times each column. The sums stay in registers throughout.
#[inline(always)]
fn multiply_panels<Scalar: Copy, V: Vector + From<Scalar>, const PANELS: usize, const COLUMNS: usize>(
    panels: &[[V; 2]],
    inputs: [&[Scalar]; COLUMNS],
) -> [[[V; 2]; PANELS]; COLUMNS] {
    let length = panels.len() / PANELS;
    let panels: [_; PANELS] = std::array::from_fn(|panel| &panels[panel * length..][..length]);
    let inputs = inputs.map(|input| &input[..length]);
    let mut sums = [[[V::default(); 2]; PANELS]; COLUMNS];
    // Unrolled, this loop runs slower in Chromium.
    for place in 0..length {
        for (sums, input) in sums.iter_mut().zip(inputs) {
            let value = V::from(input[place]);
            for (sum, panel) in sums.iter_mut().zip(panels) {
                sum[0] += panel[place][0] * value;
                sum[1] += panel[place][1] * value;
            }
        }
    }
    sums
}

/// Two where their sums leave half of the registers free: each entry of a column then serves twice the rows.
const fn panels_at_once<S: Simd>(columns: usize) -> usize {
    if 4 * columns <= S::REGISTERS / 2 { 2 } else { 1 }
}

/// Hands `write` each column's place and its products, for at most [`panels_at_once`] panels of this `length`.
#[inline(always)]
fn multiply<S: Simd, Scalar: Copy, V: Vector + From<Scalar>, const COLUMNS: usize>(
    (panels, length): (&[[V; 2]], usize),
    inputs: [&[Scalar]; COLUMNS],
    mut write: impl FnMut(usize, &[V]),
) {
    if panels_at_once::<S>(COLUMNS) == 2 && panels.len() > length {
        for (column, sums) in multiply_panels::<_, _, 2, COLUMNS>(panels, inputs).iter().enumerate() {
            write(column, sums.as_flattened());
        }
        return;
    }
    for (column, [sums]) in multiply_panels::<_, _, 1, COLUMNS>(panels, inputs).iter().enumerate() {
        write(column, sums);
    }
}

impl Rotation {
    pub fn new(matrix: &Matrix) -> Self {
        let size = matrix.size();
        let padded_size = size.next_multiple_of(PANEL_ROWS);
        let entry =
            |row: usize, column: usize| if row.max(column) < size { matrix[(row, column)] } else { 0.0 };
        let lanes = |top: usize, column: usize| {
            Lanes::from_array(std::array::from_fn(|lane| entry(top + lane, column)))
        };
        let panel =
            |top: usize| (0..padded_size).map(move |column| [lanes(top, column), lanes(top + LANES, column)]);
        Self {
            panels: (0..padded_size).step_by(PANEL_ROWS).flat_map(panel).collect(),
            rough_panels: OnceCell::new(),
            padded_size,
        }
    }

    /// Multiplies `COLUMNS` columns in one pass over the matrix. Each result is the same as alone.
    #[inline]
    pub fn apply<const COLUMNS: usize>(
        &self,
        inputs: [&[Lanes]; COLUMNS],
        mut outputs: [&mut [Lanes]; COLUMNS],
    ) {
        let inputs = inputs.map(cast_slice::<Lanes, f64>);
        widest!(S => {
            let panels = cast_slice::<_, [<S as Simd>::Doubles; 2]>(&self.panels);
            for (index, panels) in panels.chunks(panels_at_once::<S>(COLUMNS) * self.padded_size).enumerate() {
                let top = 2 * panels_at_once::<S>(COLUMNS) * index;
                multiply::<S, _, _, COLUMNS>((panels, self.padded_size), inputs, |column, sums| {
                    outputs[column][top..][..sums.len()].copy_from_slice(cast_slice(sums));
                });
            }
        });
    }

    /// As [`Self::apply`] in half the time, to about seven digits of the columns' size. A large matrix has to come
    /// from main memory, so each panel serves all `groups` of inputs and outputs while it is in the cache.
    #[inline]
    pub fn apply_roughly<const COLUMNS: usize>(&self, groups: &mut [RoughGroup<COLUMNS>]) {
        let panels = self.rough_panels.get_or_init(|| self.narrowed());
        widest!(S => {
            let panels = cast_slice::<_, [<S as Simd>::Singles; 2]>(panels);
            for (index, panels) in panels.chunks(panels_at_once::<S>(COLUMNS) * self.padded_size).enumerate() {
                let top = 4 * panels_at_once::<S>(COLUMNS) * index;
                for (inputs, outputs) in groups.iter_mut() {
                    let inputs = inputs.map(cast_slice::<Singles, f32>);
                    multiply::<S, _, _, COLUMNS>((panels, self.padded_size), inputs, |column, sums| {
                        widen_into(sums, &mut outputs[column][top..]);
                    });
                }
            }
        });
    }

    /// In single precision a register holds twice the rows, so two panels become one.
    fn narrowed(&self) -> Vec<[Singles; 2]> {
        let size = self.padded_size;
        let entries = |index: usize| self.panels.get(index).copied().map_or(Singles::ZERO, narrow);
        let tops = (0..self.panels.len()).step_by(2 * size);
        tops.flat_map(|top| top..top + size).map(|index| [entries(index), entries(index + size)]).collect()
    }

    /// Multiplies by the transpose, which undoes an orthogonal matrix.
    pub fn apply_transpose(&self, input: &[Lanes]) -> Vec<Lanes> {
        pack(&self.column_sums(input, |entries| entries))
    }

    /// The diagonal of Mᵀ diag(weights) M.
    pub fn weighted_column_norms(&self, weights: &[Lanes]) -> Vec<f64> {
        self.column_sums(weights, |entries| entries * entries)
    }

    /// For each column, the weighted sum of a function of its entries.
    fn column_sums(&self, weights: &[Lanes], of: impl Fn(Lanes) -> Lanes) -> Vec<f64> {
        let mut sums = zeros(self.padded_size);
        for (panel, pair) in self.panels.chunks_exact(self.padded_size).zip(weights.chunks_exact(2)) {
            for (sum, &[upper, lower]) in sums.iter_mut().zip(panel) {
                *sum += of(upper) * pair[0] + of(lower) * pair[1];
            }
        }
        sums.into_iter().map(total).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::lanes::unpack;
    use crate::math::precision::narrowed;
    use crate::math::random::Stream;

    #[test]
    fn both_precisions_match_a_plain_product() {
        let mut stream = Stream::new(1, "rotation");
        for size in [1, 16, 21, 40] {
            let matrix = Matrix::from_fn(size, |_, _| stream.normal());
            let input: Vec<f64> = (0..size.next_multiple_of(PANEL_ROWS)).map(|_| stream.normal()).collect();
            let [mut exact, mut rough, mut other] = [0; 3].map(|_| zeros(input.len() / LANES));
            Rotation::new(&matrix).apply([&pack(&input)], [&mut exact]);
            Rotation::new(&matrix).apply_roughly(&mut [(
                [&narrowed(&exact), &narrowed(&pack(&input))],
                [&mut other, &mut rough],
            )]);
            let mut alone = zeros(input.len() / LANES);
            Rotation::new(&matrix).apply_roughly(&mut [([&narrowed(&pack(&input))], [&mut alone])]);
            assert_eq!(alone, rough);
            for (row, plain) in matrix.times(&input).into_iter().enumerate() {
                assert!(
                    (unpack(&exact)[row] - plain).abs() < 1e-13 && (unpack(&rough)[row] - plain).abs() < 1e-5
                );
            }
        }
    }
}
