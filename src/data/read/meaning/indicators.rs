//! Activity indicators in columns of their own.

use super::measurements::Parsed;
use super::{markers, roles};
use crate::data::indicator::MAX_INDICATOR_VALUE;
use crate::data::indicator_names::{bare, kind_described, kind_named, uncertainty_of};
use crate::data::read::report::FileReading;
use crate::data::read::request::ReadOptions;
use crate::data::read::table::Table;
use crate::data::read::{names, number};
use crate::data::{Indicator, IndicatorKind};
use crate::math::statistics::median;

/// Pipelines that give an indicator for each spectral order would otherwise fill the list.
const MOST_OF_A_KIND: usize = 2;
/// Real stars lie between -5.5 and -3.8.
const LOG_RHK: std::ops::Range<f64> = -6.5..-3.0;

/// The recognised indicators, and the columns that the user asked for, with one value for each of `rows`.
pub(super) fn from_columns(
    table: &Table,
    rows: &[Parsed],
    options: &ReadOptions,
    report: &mut FileReading,
) -> Vec<Indicator> {
    // One that is absent is refused when a study names it: in a survey, only some stars may have it.
    let asked: Vec<usize> = options
        .indicators
        .iter()
        .filter_map(|wanted| roles::column_called(wanted, &report.columns))
        .collect();
    let free: Vec<usize> = (0..table.columns.len()).filter(|&column| !report.roles.has(column)).collect();
    let mut found: Vec<Indicator> = Vec::new();
    for &column in &free {
        let described = &table.columns[column];
        let is_uncertainty = || names::sigma_subject(&described.name).is_some();
        let kind = kind_named(&described.name)
            .or_else(|| kind_described(&described.description).filter(|_| !is_uncertainty()));
        let has_room = || found.iter().filter(|other| other.kind == kind).count() < MOST_OF_A_KIND;
        let is_asked = asked.contains(&column);
        if !(is_asked || kind.is_some() && has_room()) {
            continue;
        }
        let sigmas = uncertainty_column(table, &free, column, kind).map(|sigma| numbers(table, rows, sigma));
        let values = numbers(table, rows, column);
        let indicator =
            build(&report.columns[column].clone(), kind, &values, &sigmas.unwrap_or_default(), report);
        if is_asked || indicator.present() > 0 {
            found.push(Indicator { column: Some(column + 1), ..indicator });
        }
    }
    found
}

fn numbers(table: &Table, rows: &[Parsed], column: usize) -> Vec<Option<f64>> {
    let comma = table.has_decimal_comma(column);
    rows.iter().map(|parsed| number::parse(parsed.row.cell(column), comma)).collect()
}

fn uncertainty_column(
    table: &Table,
    free: &[usize],
    of: usize,
    kind: Option<IndicatorKind>,
) -> Option<usize> {
    let name = |column: usize| table.columns[column].name.as_str();
    let subject = bare(name(of));
    let is_own = |column: usize| {
        uncertainty_of(name(column)).is_some_and(|(_, named)| named == subject)
            || names::is_sigma_of(name(column), name(of))
    };
    // "bis_span" is followed by "sig_bis", or by a bare "error".
    let follows = |column: usize| {
        uncertainty_of(name(column)).is_some_and(|(named, _)| Some(named) == kind)
            || names::sigma_subject(name(column)).is_some_and(|subject| subject.is_empty())
    };
    let own = free.iter().copied().find(|&column| column != of && is_own(column));
    own.or(Some(of + 1).filter(|next| free.contains(next) && follows(*next)))
}

/// An indicator from its numbers as written. `sigmas` may be empty.
pub(super) fn build(
    name: &str,
    kind: Option<IndicatorKind>,
    values: &[Option<f64>],
    sigmas: &[Option<f64>],
    report: &mut FileReading,
) -> Indicator {
    let missing = markers_in(values, kind);
    let is_value = |value: &f64| value.abs() <= MAX_INDICATOR_VALUE && !missing.contains(value);
    // Adding zero turns -0 into 0, which links store alike.
    let values: Vec<Option<f64>> = values.iter().map(|v| v.filter(is_value).map(|v| v + 0.0)).collect();
    let written: Vec<f64> = sigmas.iter().flatten().copied().collect();
    let missing = markers::far_from_the_rest(&written, 0.0, markers::looks_like_marker);
    let sigma = |row: usize| {
        let sigma = values[row].and(*sigmas.get(row)?)?;
        (0.0 < sigma && sigma <= MAX_INDICATOR_VALUE && !missing.contains(&sigma)).then_some(sigma)
    };
    let sigmas = (0..values.len()).map(|row| sigma(row).unwrap_or(0.0)).collect();
    let is_logarithm = LOG_RHK.contains(&median(values.iter().flatten().copied()));
    let kind = if kind == Some(IndicatorKind::SIndex) && is_logarithm {
        report.note(format!("The values of \"{name}\" are those of log R′HK, and were taken for that."));
        Some(IndicatorKind::LogRhk)
    } else {
        kind
    };
    Indicator { name: name.into(), kind, column: None, values, sigmas }
}

/// -1 and 0 are markers only where the real values keep away from them.
fn markers_in(values: &[Option<f64>], kind: Option<IndicatorKind>) -> Vec<f64> {
    use IndicatorKind::{Contrast, Fwhm, HAlpha, LogRhk, SIndex};
    /// Failed measurements make a few of the real values negative.
    const LEAST_SHARE_OF_ONE_SIGN: f64 = 0.8;
    let is_suspect = |value: f64| value == -1.0 || value == 0.0 || markers::looks_like_marker(value);
    let written: Vec<f64> = values.iter().flatten().copied().collect();
    let (suspects, others): (Vec<f64>, Vec<f64>) = written.iter().partition(|&&value| is_suspect(value));
    let share = |test: fn(&&f64) -> bool| others.iter().filter(test).count() as f64 / others.len() as f64;
    let has_one_sign = match kind {
        Some(Fwhm | SIndex | HAlpha | Contrast) => share(|v| **v > 0.0) >= LEAST_SHARE_OF_ONE_SIGN,
        Some(LogRhk) => share(|v| LOG_RHK.contains(v)) >= LEAST_SHARE_OF_ONE_SIGN,
        _ => false,
    };
    if others.is_empty() {
        // A column of 0 and -1 that nobody recognises may be a flag that the user wants.
        let is_flag = kind.is_none() && suspects.iter().all(|value| value.abs() <= 1.0);
        return if is_flag { Vec::new() } else { distinct(suspects) };
    }
    let mut found = markers::far_from_the_rest(&written, 0.0, is_suspect);
    found.retain(|&value| value != 0.0 || kind.is_some());
    found.extend(suspects.into_iter().filter(|&value| has_one_sign && value <= 0.0));
    distinct(found)
}

fn distinct(mut values: Vec<f64>) -> Vec<f64> {
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}
