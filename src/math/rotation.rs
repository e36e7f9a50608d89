//! A large fixed matrix, laid out to be applied to columns quickly.

use super::lanes::{LANES, Lanes, dot, splat, unpack};
use super::matrix::Matrix;

/// Rows computed together. With two columns their sums fill half of the SIMD registers.
pub const PANEL_ROWS: usize = 2 * LANES;

pub struct Rotation {
    /// For each panel of rows, each column's entries. Zeros pad the matrix to whole panels.
    panels: Vec<[Lanes; 2]>,
    padded_size: usize,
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
        Self { panels: (0..padded_size).step_by(PANEL_ROWS).flat_map(panel).collect(), padded_size }
    }

    /// Multiplies `COLUMNS` columns in one pass over the matrix. Each result is the same as alone.
    #[inline]
    pub fn apply<const COLUMNS: usize>(
        &self,
        inputs: [&[Lanes]; COLUMNS],
        mut outputs: [&mut [Lanes]; COLUMNS],
    ) {
        let chunks = self.padded_size / LANES;
        let inputs = inputs.map(|input| &input[..chunks]);
        for (index, panel) in self.panels.chunks_exact(self.padded_size).enumerate() {
            let mut sums = [[Lanes::ZERO; 2]; COLUMNS];
            for (chunk, entries) in panel.as_chunks::<LANES>().0[..chunks].iter().enumerate() {
                for (lane, [upper, lower]) in entries.iter().enumerate() {
                    for (sum, input) in sums.iter_mut().zip(inputs) {
                        let value = splat(input[chunk].as_array()[lane]);
                        sum[0] += *upper * value;
                        sum[1] += *lower * value;
                    }
                }
            }
            for (output, sum) in outputs.iter_mut().zip(sums) {
                output[2 * index..][..2].copy_from_slice(&sum);
            }
        }
    }

    /// Multiplies by the transpose, which undoes an orthogonal matrix.
    pub fn apply_transpose(&self, input: &[Lanes]) -> Vec<Lanes> {
        let mut sums = vec![0.0; self.padded_size];
        for (panel, pair) in self.panels.chunks_exact(self.padded_size).zip(input.chunks_exact(2)) {
            sums.iter_mut().zip(panel).for_each(|(sum, entries)| *sum += dot(entries, pair));
        }
        super::lanes::pack(&sums)
    }

    /// The diagonal of Mᵀ diag(weights) M.
    pub fn weighted_column_norms(&self, weights: &[Lanes]) -> Vec<f64> {
        let panels = self.panels.iter().map(|[upper, lower]| [*upper * *upper, *lower * *lower]).collect();
        unpack(&Self { panels, padded_size: self.padded_size }.apply_transpose(weights))
    }
}
