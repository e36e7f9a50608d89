//! From a table's cells to measurements in days and m/s, with a reason for each row left out.

use super::report::{FileReading, Skipped, Units};
use super::request::{Choice, ReadOptions};
use super::table::{Row, Table, shortened};
use super::{date, groups, indicators, labelled, number, roles, times, units};
use crate::data::Indicator;
use crate::data::dataset::{MAX_ROWS, ROW_LIMIT, row_fault};
use crate::math::statistics::{median, median_deviation};

const ROLE_NAMES: [&str; 3] = ["time", "velocity", "uncertainty"];

/// A row's time, velocity and uncertainty, as written.
pub(super) struct Parsed<'a> {
    pub row: &'a Row,
    pub values: [f64; 3],
}

/// One file's usable rows, in the file's order.
#[derive(Default)]
pub(super) struct Measurements {
    pub times: Vec<f64>,
    pub velocities: Vec<f64>,
    pub sigmas: Vec<f64>,
    /// Empty where the file names none.
    pub instruments: Vec<String>,
    pub indicators: Vec<Indicator>,
    /// The Julian date of time zero, if known.
    pub time_zero: Option<f64>,
}

/// For each column, whether its decimal mark is a comma. A column that cannot tell follows the others.
fn decimal_commas(
    table: &Table,
    columns: [usize; 3],
    options: &ReadOptions,
    report: &mut FileReading,
) -> [bool; 3] {
    if let Some(comma) = options.decimal_comma {
        return [comma; 3];
    }
    let cells = columns.iter().flat_map(|&column| table.cells(column).take(600));
    let overall = number::uses_decimal_comma(cells.clone()).unwrap_or_else(|| {
        let example = cells.clone().find(|cell| cell.contains(',') && number::is_number(cell));
        let comma = example.is_some() && !cells.clone().any(|cell| cell.contains('.'));
        if let Some(example) = example {
            let label = |comma: bool| if comma { "A decimal mark" } else { "A thousands separator" };
            let answers = [comma, !comma].map(|comma| (label(comma).into(), Choice::DecimalComma(comma)));
            report.assume(format!("What is the comma in {example}?"), answers);
        }
        comma
    });
    columns.map(|column| number::uses_decimal_comma(table.cells(column)).unwrap_or(overall))
}

pub(super) fn extract(
    table: &Table,
    options: &ReadOptions,
    report: &mut FileReading,
) -> Result<Measurements, String> {
    let columns = roles::find(table, options, report)?;
    let commas = decimal_commas(table, columns, options, report);
    let dated = table.holds_dates(columns[0]);
    let day_first = dated && times::day_first(table, columns[0], options, report)?;
    let value = |row: &Row, role: usize| {
        let cell = row.cell(columns[role]);
        let is_date = role == 0 && dated;
        let parsed =
            if is_date { date::julian_date(cell, day_first) } else { number::parse(cell, commas[role]) };
        // Where a cell can be read only with the other decimal mark, that is what it has.
        parsed.or_else(|| number::parse(cell, !commas[role]).filter(|_| !is_date)).ok_or_else(|| {
            if number::is_missing(cell) {
                return format!("the {} is missing", ROLE_NAMES[role]);
            }
            let kind = if is_date { "date" } else { "number" };
            format!("the {} \"{}\" is not a {kind}", ROLE_NAMES[role], shortened(cell, 40))
        })
    };
    let mut parsed: Vec<Parsed> = Vec::new();
    for row in without_totals(&table.rows, report) {
        match value(row, 0).and_then(|time| Ok([time, value(row, 1)?, value(row, 2)?])) {
            Ok(values) => parsed.push(Parsed { row, values }),
            Err(reason) => report.skipped.push(Skipped { line: row.line, reason }),
        }
    }

    if let Some((column, star)) = groups::star(table, &rows_of(&parsed), options, report)? {
        let before = parsed.len();
        parsed.retain(|parsed| parsed.row.cell(column) == star);
        let (star, others) = (shortened(&star, 60), before - parsed.len());
        report.note(format!("Only the rows of \"{star}\" were taken; {others} belong to other stars."));
    }
    let stacked = labelled::take_out(table, &mut parsed, report);
    let usable = parsed.iter().filter(|parsed| parsed.values[2] > 0.0).count();
    if usable > MAX_ROWS {
        return Err(format!("it has {usable} rows; {ROW_LIMIT}"));
    }
    let instrument = groups::instrument_column(table, &rows_of(&parsed), options, report)?;
    report.roles.instrument = instrument;
    let given_name = options.instrument_name.as_deref().map(groups::instrument_name);
    let default_name = given_name.or_else(|| groups::stated_instrument(table)).unwrap_or_default();

    let [mut days, velocities, sigmas] =
        [0, 1, 2].map(|role| parsed.iter().map(|row| row.values[role]).collect::<Vec<_>>());
    if parsed.is_empty() {
        return Err(no_usable_rows(report));
    }
    let (time, time_zero) = times::to_days(&mut days, table, columns[0], options, report);
    let mut indicators = indicators::from_columns(table, &rows_of(&parsed), options, report);
    report.indicator_columns = indicators.iter().filter_map(|found| Some(found.column? - 1)).collect();
    let written_times: Vec<f64> = parsed.iter().map(|row| row.values[0]).collect();
    indicators.extend(stacked.into_iter().map(|series| series.into_indicator(&written_times, report)));
    let sizes = units::Sizes::of(&velocities, &sigmas, &indicators);
    let (velocity_unit, sigma_unit, stated) =
        units::find(table, [columns[1], columns[2]], &sizes, options, report);
    report.units = Some(Units { time, velocity: velocity_unit, sigma: sigma_unit, stated });
    point_out_placeholders(&parsed, &velocities, report);

    let mut found = Measurements { time_zero, ..Measurements::default() };
    let mut kept = Vec::new();
    for (index, Parsed { row, .. }) in parsed.iter().enumerate() {
        let velocity = number::times_power_of_ten(velocities[index], velocity_unit.power_of_ten());
        let sigma = number::times_power_of_ten(sigmas[index], sigma_unit.power_of_ten());
        if let Some(fault) = row_fault(days[index], velocity, sigma) {
            report.skipped.push(Skipped { line: row.line, reason: fault.into() });
            continue;
        }
        kept.push(index);
        // Adding zero turns -0 into 0, which links store alike.
        found.times.push(days[index] + 0.0);
        found.velocities.push(velocity + 0.0);
        found.sigmas.push(sigma);
        let name = instrument.map(|column| row.cell(column));
        let name = name
            .map(|cell| if number::is_missing(cell) { String::new() } else { groups::instrument_name(cell) });
        found.instruments.push(name.unwrap_or_else(|| default_name.clone()));
    }
    found.indicators = indicators.iter().map(|indicator| indicator.in_rows(&kept)).collect();
    report.skipped.sort_by_key(|skipped| skipped.line);
    report.rows = found.times.len();
    if report.rows == 0 { Err(no_usable_rows(report)) } else { Ok(found) }
}

/// A spreadsheet may end in a row of sums.
fn without_totals<'a>(rows: &'a [Row], report: &mut FileReading) -> &'a [Row] {
    let Some((last, others)) = rows.split_last() else { return rows };
    let says_total = |cell: &str| ["total", "sum"].iter().any(|word| cell.eq_ignore_ascii_case(word));
    let label = last.cells.iter().position(|cell| says_total(cell));
    if label.is_none_or(|column| others.iter().any(|row| says_total(row.cell(column)))) {
        return rows;
    }
    report.skipped.push(Skipped { line: last.line, reason: "it sums up the other rows".into() });
    others
}

fn rows_of<'a>(parsed: &[Parsed<'a>]) -> Vec<&'a Row> {
    parsed.iter().map(|parsed| parsed.row).collect()
}

fn no_usable_rows(report: &FileReading) -> String {
    match report.skipped.iter().min_by_key(|skipped| skipped.line) {
        Some(first) => format!("no row can be used. On line {}, {}.", first.line, first.reason),
        None => "it has no rows.".into(),
    }
}

/// Some catalogues write -9999 for no value. It could be a velocity, so it is kept.
fn point_out_placeholders(parsed: &[Parsed], velocities: &[f64], report: &mut FileReading) {
    let centre = median(velocities.iter().copied());
    let scatter = median_deviation(velocities);
    let is_nines = |value: f64| value.abs() >= 99.0 && value.to_string().chars().all(|c| "-.9".contains(c));
    if let Some(Parsed { row, values: [_, velocity, _] }) = parsed
        .iter()
        .find(|Parsed { values: v, .. }| (v[1] - centre).abs() > 20.0 * scatter && is_nines(v[1]))
    {
        report.note(format!(
            "Line {}: {velocity} was kept as a velocity, but may stand for no value.",
            row.line
        ));
    }
}
