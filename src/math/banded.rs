//! Σ = L D Lᵀ for a dense covariance. Each row starts at its first entry that matters, so a kernel that dies away
//! within the span costs less than the cube of the rows.

use super::batch::{Recursion, Row, Rows};
use super::lanes::{LANES, Lanes};

/// The unit lower triangle L.
#[derive(Clone, Debug, Default)]
pub struct Banded {
    /// For each row, where its entries end in `entries`. They run up to the diagonal, which is left out.
    ends: Vec<usize>,
    entries: Vec<f64>,
}

/// Of the two's last entries. Four sums run side by side, since each addition waits for the one before.
#[inline(always)]
fn dot_of_tails<R: Row>(entries: &[f64], values: &[R]) -> R {
    let length = entries.len().min(values.len());
    let (entries, spare_entries) = entries[entries.len() - length..].as_chunks::<4>();
    let (values, spare_values) = values[values.len() - length..].as_chunks::<4>();
    let mut sums = [R::from(0.0); 4];
    for (entries, values) in entries.iter().zip(values) {
        for index in 0..4 {
            sums[index] = sums[index] + R::from(entries[index]) * values[index];
        }
    }
    let mut sum = (sums[0] + sums[2]) + (sums[1] + sums[3]);
    for (&entry, &value) in spare_entries.iter().zip(spare_values) {
        sum = sum + R::from(entry) * value;
    }
    sum
}

impl Banded {
    fn row(&self, row: usize) -> &[f64] {
        &self.entries[row.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[row]]
    }

    /// `kernel(chunk, column)` gives four rows' entries, and `first_column(row)` never falls. `variances` enter as the
    /// diagonal that is added to the kernel, and leave as D.
    pub fn refactor(
        &mut self,
        kernel: impl Fn(usize, usize) -> Lanes,
        first_column: impl Fn(usize) -> usize,
        variances: &mut [f64],
    ) {
        self.ends.clear();
        self.entries.clear();
        let (mut solved, mut weights) = (Vec::<Lanes>::new(), Vec::with_capacity(variances.len()));
        for top in (0..variances.len()).step_by(LANES) {
            // Four rows of L·D at once: L⁻¹ times four columns of Σ.
            let (first, end) = (first_column(top), (top + LANES).min(variances.len()));
            solved.clear();
            solved.extend((first..end).map(|column| kernel(top / LANES, column)));
            for (row, variance) in (first..).zip(&mut variances[first..end]) {
                let (before, rest) = solved.split_at_mut(row - first);
                if let Some(lane) = row.checked_sub(top) {
                    let entry = |(values, weight): (&Lanes, &f64)| values.as_array()[lane] * weight;
                    self.entries.extend(before.iter().zip(&weights[first..]).map(entry));
                    self.ends.push(self.entries.len());
                }
                rest[0] -= dot_of_tails(self.row(row), before);
                if let Some(lane) = row.checked_sub(top) {
                    // The kernel's part is never truly negative; rounding can make it so.
                    *variance += rest[0].as_array()[lane].max(0.0);
                    weights.push(1.0 / *variance);
                }
            }
        }
    }

    /// x ← L⁻ᵀ x.
    pub fn back_substitute(&self, column: &mut [f64]) {
        for row in (0..self.ends.len()).rev() {
            let (entries, value) = (self.row(row), column[row]);
            column[row - entries.len()..row]
                .iter_mut()
                .zip(entries)
                .for_each(|(x, entry)| *x -= entry * value);
        }
    }

    /// Turns the diagonal of D⁻¹ into that of Σ⁻¹.
    pub fn precision_diagonal(&self, weights: &mut [f64]) {
        let rows = self.ends.len();
        for top in (0..rows).step_by(LANES) {
            let (mut solved, mut sums) = (Vec::<Lanes>::new(), Lanes::ZERO);
            for (row, &weight) in weights.iter().enumerate().take(rows).skip(top) {
                let unit = Lanes::from_array(std::array::from_fn(|lane| f64::from(top + lane == row)));
                let value = unit - dot_of_tails(self.row(row), &solved);
                sums += value * value * Lanes::splat(weight);
                solved.push(value);
            }
            weights[top..rows].iter_mut().zip(sums.to_array()).for_each(|(weight, sum)| *weight = sum);
        }
    }
}

/// x ← L⁻¹ x.
impl Recursion for Banded {
    #[inline(always)]
    fn run<R: Row>(&self, rows: &mut impl Rows<R>) {
        let mut solved = Vec::with_capacity(self.ends.len());
        for row in 0..self.ends.len() {
            let value = rows.read(row) - dot_of_tails(self.row(row), &solved);
            rows.write(row, value);
            solved.push(value);
        }
    }
}
