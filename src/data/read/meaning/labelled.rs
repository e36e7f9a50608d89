//! Indicators stacked under the velocities, with a column that labels each row: RV, FWHM, BIS.

use super::measurements::Parsed;
use super::{indicators, instruments};
use crate::data::indicator_names::{bare, kind_named};
use crate::data::read::names;
use crate::data::read::report::FileReading;
use crate::data::read::table::{LONGEST_QUOTE, Table, is_value, shortened};
use crate::data::{Indicator, MAX_INDICATORS, MAX_INSTRUMENTS};

/// Rows this close in days come from one exposure: files round its time differently, but by under a minute.
const SAME_TIME: f64 = 6e-4;
/// "S" or "Ha" could name a spectrograph, so such a label needs rows at the velocities' times too.
const LONGEST_DOUBTFUL_LABEL: usize = 2;

/// The rows of one label: time, value and uncertainty as written, in order of time.
pub(super) struct Series {
    label: String,
    rows: Vec<[f64; 3]>,
}

impl Series {
    fn of(label: &str, column: usize, parsed: &[Parsed]) -> Self {
        let mut rows: Vec<_> =
            parsed.iter().filter(|p| p.row.cell(column) == label).map(|p| p.values).collect();
        rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Self { label: label.into(), rows }
    }

    /// For each time, the nearest row of the same exposure. No row serves twice.
    fn rows_at(&self, times: impl Iterator<Item = f64>) -> Vec<Option<[f64; 3]>> {
        /// Bounds the search where a file gives very many rows one time.
        const MOST_TIES: usize = 64;
        let mut is_used = vec![false; self.rows.len()];
        let nearest = |time: f64| {
            let first = self.rows.partition_point(|row| row[0] < time - SAME_TIME);
            let distance = |index: &usize| (self.rows[*index][0] - time).abs();
            let near = (first..self.rows.len()).take(MOST_TIES).filter(|i| distance(i) <= SAME_TIME);
            let index = near.filter(|&i| !is_used[i]).min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
            is_used[index] = true;
            Some(self.rows[index])
        };
        times.map(nearest).collect()
    }

    fn was_taken_with(&self, velocities: &[&Series]) -> bool {
        let times = velocities.iter().flat_map(|series| &series.rows).map(|row| row[0]);
        self.rows_at(times).iter().flatten().count() * 2 > self.rows.len()
    }

    /// The indicator for velocities at `times`, which are as written too.
    pub fn into_indicator(self, times: &[f64], report: &mut FileReading) -> Indicator {
        let rows = self.rows_at(times.iter().copied());
        let unmatched = self.rows.len() - rows.iter().flatten().count();
        let name = instruments::clean_name(&self.label);
        if unmatched > 0 {
            report.note(format!(
                "{unmatched} rows of \"{name}\" have no velocity at their time, and were left out."
            ));
        }
        let [values, sigmas] = [1, 2].map(|at| rows.iter().map(|row| Some((*row)?[at])).collect::<Vec<_>>());
        indicators::build(&name, kind_named(&name), &values, &sigmas, report)
    }
}

/// Takes the rows that hold indicators out of `parsed`.
pub(super) fn take_out(table: &Table, parsed: &mut Vec<Parsed>, report: &mut FileReading) -> Vec<Series> {
    let mut columns = (0..table.columns.len()).filter(|&column| !report.roles.has(column));
    let Some((column, series)) = columns.find_map(|column| Some((column, stacked_in(column, parsed)?)))
    else {
        return Vec::new();
    };
    parsed.retain(|p| series.iter().all(|series| series.label != p.row.cell(column)));
    let labels: Vec<String> = series.iter().map(|series| shortened(&series.label, LONGEST_QUOTE)).collect();
    report.note(format!(
        "The rows labelled {} in {} were read as activity indicators, not as velocities.",
        labels.join(", "),
        report.columns[column]
    ));
    join_instruments(series)
}

/// "FWHM_HARPS" and "FWHM_HIRES" are one indicator, if no exposure has both.
fn join_instruments(all: Vec<Series>) -> Vec<Series> {
    let mut joined: Vec<Series> = Vec::new();
    for series in all {
        let Some(kind) = kind_named(&series.label) else {
            joined.push(series);
            continue;
        };
        let is_other_part = |other: &&mut Series| {
            kind_named(&other.label) == Some(kind)
                && other.rows_at(series.rows.iter().map(|row| row[0])).iter().all(Option::is_none)
        };
        match joined.iter_mut().find(is_other_part) {
            Some(other) => {
                other.label = kind.symbol().into();
                other.rows.extend(series.rows);
                other.rows.sort_by(|a, b| a[0].total_cmp(&b[0]));
            }
            None => joined.push(series),
        }
    }
    joined
}

fn stacked_in(column: usize, parsed: &[Parsed]) -> Option<Vec<Series>> {
    const MOST_LABELS: usize = MAX_INSTRUMENTS + MAX_INDICATORS;
    if is_value(parsed.first()?.row.cell(column)) {
        return None;
    }
    let labels = instruments::distinct(parsed, column, MOST_LABELS);
    if !(2..=MOST_LABELS).contains(&labels.len()) {
        return None;
    }
    let all: Vec<Series> = labels.iter().map(|label| Series::of(label, column, parsed)).collect();
    let is_recognised = |series: &Series| kind_named(&series.label).is_some();
    let is_velocity = |series: &Series| names::velocity_points(&series.label).is_some();
    let is_instrument = |series: &Series| !is_recognised(series) && names::is_spectrograph(&series.label);
    let mut velocities: Vec<&Series> = all.iter().filter(|s| is_velocity(s) || is_instrument(s)).collect();
    if velocities.is_empty() {
        velocities.extend(all.iter().find(|series| !is_recognised(series)));
    }
    let is_sure =
        |series: &Series| is_recognised(series) && bare(&series.label).len() > LONGEST_DOUBTFUL_LABEL;
    let is_stacked = all.iter().any(|series| is_sure(series) || is_velocity(series));
    let is_indicator = |series: &Series| {
        let is_other = !velocities.iter().any(|velocity| velocity.label == series.label);
        let may_be = is_recognised(series) || is_stacked;
        is_other && (is_sure(series) || may_be && series.was_taken_with(&velocities))
    };
    let verdicts: Vec<bool> = all.iter().map(is_indicator).collect();
    let found: Vec<Series> = all.into_iter().zip(verdicts).filter(|(_, is)| *is).map(|(s, _)| s).collect();
    (!found.is_empty() && found.len() < labels.len()).then_some(found)
}
