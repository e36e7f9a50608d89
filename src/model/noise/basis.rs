//! Where each row stands in a SIMD column, and the fixed rotation that makes a fixed kernel diagonal.
//!
//! With a fixed kernel Σ = A + σ_J² I, where A is the kernel plus the measurement variances. With A = Q Λ Qᵀ, found
//! once, each likelihood needs only Qᵀ times the residuals. Other noise needs no rotation.

use std::ops::Range;

use super::Noise;
use crate::data::Dataset;
use crate::math::eigen::{Eigen, symmetric_eigen};
use crate::math::lanes::{LANES, Lanes, pack, unpack, zeros};
use crate::math::precision::widen_into;
use crate::math::real::square;
use crate::math::rotation::{PANEL_ROWS, Rotation, RoughGroup};

/// A rotation of this many rows takes a megabyte in single precision.
const CACHED_ROWS: usize = 500;

/// A *plain* column holds the rows of one series, in groups that are each padded to whole SIMD panels. A *rotated*
/// column is in this basis: the velocities' series, and after it those of any indicators that share their process.
pub struct Basis {
    row_at: Vec<Option<usize>>,
    /// The chunks of each instrument under white noise. Correlated noise keeps all rows in one, in order of time.
    pub groups: Vec<Range<usize>>,
    rotation: Option<Rotation>,
    rows: usize,
    series: usize,
}

impl Basis {
    /// Also returns the variances in this basis, before any jitter.
    pub(super) fn new(data: &Dataset, noise: &Noise, series: usize) -> (Self, Vec<f64>) {
        let is_white = *noise == Noise::White;
        let (mut row_at, mut groups) = (Vec::new(), Vec::new());
        for group in 0..if is_white { data.instruments.len() } else { 1 } {
            let first_chunk = row_at.len() / LANES;
            let belongs = |&row: &usize| !is_white || usize::from(data.instrument_of[row]) == group;
            row_at.extend((0..data.rows()).filter(belongs).map(Some));
            row_at.resize(row_at.len().next_multiple_of(PANEL_ROWS), None);
            groups.push(first_chunk..row_at.len() / LANES);
        }
        let mut variances: Vec<f64> = data.sigmas.iter().copied().map(square).collect();
        let mut rotation = None;
        if let Noise::Kernel(kernel) = noise {
            let Eigen { values, vectors } = symmetric_eigen(kernel.matrix(&data.times, |row| variances[row]));
            // No eigenvalue is truly below the least variance; rounding can put one there.
            let floor = variances.iter().copied().fold(f64::INFINITY, f64::min);
            variances = values.iter().map(|value| value.max(floor)).collect();
            rotation = Some(Rotation::new(&vectors));
        }
        (Self { row_at, groups, rotation, rows: data.rows(), series }, variances)
    }

    /// The length of a plain column.
    pub fn plain_chunks(&self) -> usize {
        self.row_at.len() / LANES
    }

    /// A plain column holds only padding from here on.
    pub fn places_in_use(&self) -> usize {
        self.row_at.iter().rposition(Option::is_some).map_or(0, |last| last + 1)
    }

    /// The length of a rotated column.
    pub fn chunks(&self) -> usize {
        self.series * self.plain_chunks()
    }

    /// Whether rotating a column costs the square of its rows, and in single precision loses digits.
    pub fn rotates(&self) -> bool {
        self.rotation.is_some()
    }

    /// A plain column, from a value for each row of the data.
    pub fn column(&self, value: impl Fn(usize) -> f64) -> Vec<Lanes> {
        pack(&self.row_at.iter().map(|row| row.map_or(0.0, &value)).collect::<Vec<_>>())
    }

    /// A rotated column, from a value for each series and row. The velocities are series 0.
    pub fn series_column(&self, value: impl Fn(usize, usize) -> f64) -> Vec<Lanes> {
        let mut column = self.rotated(&self.column(|row| value(0, row)));
        for (series, part) in column.chunks_exact_mut(self.plain_chunks()).enumerate().skip(1) {
            part.copy_from_slice(&self.column(|row| value(series, row)));
        }
        column
    }

    /// Undoes [`Self::column`].
    pub fn by_row(&self, column: &[Lanes]) -> Vec<f64> {
        let mut values = vec![0.0; self.rows];
        for (row, value) in self.row_at.iter().zip(unpack(column)) {
            if let Some(row) = row {
                values[*row] = value;
            }
        }
        values
    }

    /// Takes plain columns of velocities into this basis. The other series' parts are left as they are.
    #[inline]
    pub fn rotate<const COLUMNS: usize>(
        &self,
        inputs: [&[Lanes]; COLUMNS],
        outputs: [&mut [Lanes]; COLUMNS],
    ) {
        match &self.rotation {
            Some(rotation) => rotation.apply(inputs, outputs),
            None => {
                outputs.into_iter().zip(inputs).for_each(|(to, from)| to[..from.len()].copy_from_slice(from))
            }
        }
    }

    /// As [`Self::rotate`], in single precision.
    #[inline]
    pub fn rotate_roughly<const COLUMNS: usize>(&self, groups: &mut [RoughGroup<COLUMNS>]) {
        if let Some(rotation) = &self.rotation {
            return rotation.apply_roughly(groups);
        }
        for (inputs, outputs) in groups {
            outputs.iter_mut().zip(inputs).for_each(|(output, input)| widen_into(input, output));
        }
    }

    /// Whether the rotation is too large for the cache, so that columns had better pass through it together.
    pub fn rotates_in_bulk(&self) -> bool {
        self.rotates() && self.rows > CACHED_ROWS
    }

    pub fn rotated(&self, column: &[Lanes]) -> Vec<Lanes> {
        let mut rotated = zeros(self.chunks());
        self.rotate([column], [&mut rotated]);
        rotated
    }

    /// Undoes [`Self::rotated`]: a plain column for each series, one after another.
    pub fn unrotated(&self, column: Vec<Lanes>) -> Vec<Lanes> {
        self.rotation.as_ref().map(|rotation| rotation.apply_transpose(&column)).unwrap_or(column)
    }

    /// For each velocity, the diagonal of the matrix whose diagonal in this basis is given. With a rotation that
    /// matrix must be diagonal.
    pub(super) fn diagonal_by_row(&self, diagonal: &[Lanes]) -> Vec<f64> {
        match &self.rotation {
            Some(rotation) => self.by_row(&pack(&rotation.weighted_column_norms(diagonal))),
            None => self.by_row(diagonal),
        }
    }
}
