//! What a column's values look like, judged on a sample of its rows.

use std::ops::Range;

use crate::data::MAX_INSTRUMENTS;
use crate::data::read::table::Table;
use crate::data::read::{date, number};
use crate::math::statistics::{median, median_deviation};

/// Enough to judge a column by, and few enough that thousands of columns are quick.
const SAMPLED_ROWS: usize = 400;
/// With fewer rows, order and signs are chance.
pub(in crate::data::read) const FEWEST_TO_JUDGE: usize = 8;
/// The share that counts as "mostly": real files have a few bad rows.
const MOSTLY: f64 = 0.8;
/// Instruments are numbered below this. PyORBIT writes -1 for none.
const CODES: Range<f64> = -1.0..100.0;

pub(super) fn is_code(value: f64) -> bool {
    value.fract() == 0.0 && CODES.contains(&value)
}

pub(super) struct Contents {
    /// The same rows in every column of a table.
    pub sample: Vec<Option<f64>>,
    values: Vec<f64>,
    pub is_dates: bool,
    /// Whether it numbers the rows, from 0 or 1.
    pub counts_rows: bool,
    pub distinct: usize,
    pub median: f64,
    pub scatter: f64,
}

impl Contents {
    pub fn of(table: &Table, column: usize) -> Self {
        let is_dates = table.holds_dates(column);
        let comma = table.has_decimal_comma(column);
        let parse = |cell: &str| match is_dates {
            true => date::julian_date(cell, true).or_else(|| date::julian_date(cell, false)),
            false => number::parse(cell, comma).filter(|value| value.is_finite()),
        };
        let rows = table.rows.iter().step_by(table.rows.len().div_ceil(SAMPLED_ROWS).max(1));
        let sample: Vec<Option<f64>> = rows.map(|row| parse(row.cell(column))).collect();
        let values: Vec<f64> = sample.iter().flatten().copied().collect();
        let first: Vec<f64> = table.cells(column).take(SAMPLED_ROWS).filter_map(parse).collect();
        let counts_rows = first.len() > 1
            && [0.0, 1.0].contains(&first[0])
            && first.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
        Self {
            is_dates,
            counts_rows,
            distinct: count_distinct(values.clone()),
            median: median(values.iter().copied()),
            scatter: median_deviation(&values),
            sample,
            values,
        }
    }

    pub fn can_be_judged(&self) -> bool {
        self.values.len() >= FEWEST_TO_JUDGE
    }

    pub fn mostly(&self, test: impl Fn(f64) -> bool) -> bool {
        self.values.iter().filter(|&&value| test(value)).count() as f64 > MOSTLY * self.values.len() as f64
    }

    pub fn is_whole(&self) -> bool {
        self.values.iter().all(|value| value.fract() == 0.0)
    }

    /// Small whole numbers that recur, as instruments' codes and flags do.
    pub fn is_codes(&self) -> bool {
        self.distinct <= MAX_INSTRUMENTS
            && self.distinct < self.values.len()
            && self.values.iter().all(|&v| is_code(v))
    }

    /// Whether it rises, or falls, from nearly each row to the next. It may start again for each instrument.
    pub fn is_ordered(&self) -> bool {
        let steps = |test: fn(&[f64]) -> bool| self.values.windows(2).filter(|pair| test(pair)).count();
        let (rises, falls) = (steps(|pair| pair[1] > pair[0]), steps(|pair| pair[1] < pair[0]));
        let moves = rises + falls;
        self.can_be_judged()
            && moves * 2 >= self.values.len()
            && rises.max(falls) as f64 > MOSTLY * moves as f64
    }

    /// The share of its different values that are negative. A marker such as -1 counts once at most.
    pub fn negative_share(&self) -> f64 {
        let negative = count_distinct(self.values.iter().copied().filter(|&value| value < 0.0).collect());
        negative.saturating_sub(1) as f64 / self.distinct.max(1) as f64
    }

    /// The ratio of its upper to its lower quartile, where that is positive.
    pub fn spread(&self) -> f64 {
        let positive = || self.values.iter().copied().filter(|&value| value > 0.0);
        let middle = median(positive());
        let lower = median(positive().filter(|&value| value <= middle));
        if lower > 0.0 { median(positive().filter(|&value| value >= middle)) / lower } else { 1.0 }
    }

    pub fn correlation(&self, other: &Self) -> f64 {
        correlation(&self.sample, &other.sample)
    }
}

/// Pearson's coefficient over the rows that both have, or zero.
pub(super) fn correlation(left: &[Option<f64>], right: &[Option<f64>]) -> f64 {
    let pairs = left.iter().zip(right).filter_map(|(a, b)| a.zip(*b));
    let pairs: Vec<(f64, f64)> =
        pairs.filter(|&(a, b)| ![a, b].into_iter().any(super::markers::looks_like_marker)).collect();
    let mean =
        |of: &dyn Fn(f64, f64) -> f64| pairs.iter().map(|&(a, b)| of(a, b)).sum::<f64>() / pairs.len() as f64;
    let (mean_a, mean_b) = (mean(&|a, _| a), mean(&|_, b| b));
    let variances = mean(&|a, _| (a - mean_a) * (a - mean_a)) * mean(&|_, b| (b - mean_b) * (b - mean_b));
    let coefficient = mean(&|a, b| (a - mean_a) * (b - mean_b)) / variances.sqrt();
    if coefficient.is_finite() { coefficient } else { 0.0 }
}

fn count_distinct(mut values: Vec<f64>) -> usize {
    values.sort_by(f64::total_cmp);
    values.dedup();
    values.len()
}
