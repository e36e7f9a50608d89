//! From a table's cells to measurements in days and m/s, with a reason for each row left out.

use super::roles::ROLE_NAMES;
use super::zero_points::Origin;
use super::{Columns, indicators, instruments, labelled, markers, times, units};
use crate::data::Indicator;
use crate::data::dataset::{MAX_ROWS, RowFault};
use crate::data::read::refusal::Refusal;
use crate::data::read::report::{FileReading, Skipped, Units};
use crate::data::read::request::{Choice, ReadOptions};
use crate::data::read::table::{LONGEST_QUOTE, Row, Table, shortened};
use crate::data::read::{date, number};

/// A row's time, velocity and uncertainty, as written.
pub(super) struct Parsed<'a> {
    pub row: &'a Row,
    pub values: [f64; 3],
}

/// One file's usable rows, in the file's order.
pub(in crate::data::read) struct Measurements {
    pub times: Vec<f64>,
    pub velocities: Vec<f64>,
    pub sigmas: Vec<f64>,
    /// Empty where the file names none.
    pub instruments: Vec<String>,
    pub indicators: Vec<Indicator>,
    pub origin: Origin,
}

pub(in crate::data::read) fn extract(
    table: &Table,
    columns: Columns,
    options: &ReadOptions,
    report: &mut FileReading,
) -> Result<Measurements, Refusal> {
    let mut parsed = parse_rows(table, columns, options, report)?;
    let stacked = labelled::take_out(table, &mut parsed, report);
    let usable = parsed.iter().filter(|parsed| parsed.values[2] > 0.0).count();
    if usable > MAX_ROWS {
        return Err(Refusal::TooManyRows(usable));
    }
    report.roles.instrument = instruments::column(table, &parsed, options, report)?;
    markers::drop_marked_rows(&mut parsed, report);
    if parsed.is_empty() {
        return Err(no_usable_rows(report));
    }
    let names = instruments::names(table, &parsed, options, report);
    let mut days: Vec<f64> = parsed.iter().map(|row| row.values[0]).collect();
    let mut indicators = indicators::from_columns(table, &parsed, options, report);
    report.indicator_columns = indicators.iter().filter_map(|found| Some(found.column? - 1)).collect();
    indicators.extend(stacked.into_iter().map(|series| series.into_indicator(&days, report)));
    let (time, origin) = times::to_days(&mut days, &names, table, columns[0], options, report);
    let speeds = units::find(table, columns, &parsed, &names, &indicators, options, report);
    report.units =
        Some(Units { time, velocity: speeds.velocity, sigma: speeds.sigma, stated: speeds.stated });

    let (mut kept, mut velocities, mut sigmas) = (Vec::new(), Vec::new(), Vec::new());
    for (index, (Parsed { row, values }, scales)) in parsed.iter().zip(&speeds.scales).enumerate() {
        let (velocity, sigma) = (scales[0].apply(values[1]), scales[1].apply(values[2]));
        if let Some(fault) = RowFault::of(days[index], velocity, sigma) {
            report.skipped.push(Skipped { line: row.line, reason: fault.to_string() });
            continue;
        }
        kept.push(index);
        // Adding zero turns -0 into 0, which links store alike.
        velocities.push(velocity + 0.0);
        sigmas.push(sigma);
    }
    report.skipped.sort_by_key(|skipped| skipped.line);
    report.rows = kept.len();
    if kept.is_empty() {
        return Err(no_usable_rows(report));
    }
    remark_on_losses(report);
    Ok(Measurements {
        times: kept.iter().map(|&index| days[index] + 0.0).collect(),
        velocities,
        sigmas,
        instruments: kept.iter().map(|&index| names[index].clone()).collect(),
        indicators: indicators.iter().map(|indicator| indicator.in_rows(&kept)).collect(),
        origin,
    })
}

fn parse_rows<'a>(
    table: &'a Table,
    columns: Columns,
    options: &ReadOptions,
    report: &mut FileReading,
) -> Result<Vec<Parsed<'a>>, Refusal> {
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
            format!("the {} \"{}\" is not a {kind}", ROLE_NAMES[role], shortened(cell, LONGEST_QUOTE))
        })
    };
    let mut parsed = Vec::new();
    for row in without_totals(&table.rows, report) {
        match value(row, 0).and_then(|time| Ok([time, value(row, 1)?, value(row, 2)?])) {
            Ok(values) => parsed.push(Parsed { row, values }),
            Err(reason) => report.skipped.push(Skipped { line: row.line, reason }),
        }
    }
    Ok(parsed)
}

/// For each column, whether its decimal mark is a comma. A column that cannot tell follows the others.
fn decimal_commas(
    table: &Table,
    columns: Columns,
    options: &ReadOptions,
    report: &mut FileReading,
) -> [bool; 3] {
    if let Some(comma) = options.decimal_comma {
        return [comma; 3];
    }
    let cells =
        columns.iter().flat_map(|&column| table.cells(column).take(number::CELLS_TO_JUDGE / columns.len()));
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

fn no_usable_rows(report: &FileReading) -> Refusal {
    let first = report.skipped.iter().min_by_key(|skipped| skipped.line);
    first.map_or(Refusal::NoRows, |first| Refusal::NoUsableRow {
        line: first.line,
        reason: first.reason.clone(),
    })
}

/// Every skipped row is listed, but a list is easily overlooked.
fn remark_on_losses(report: &mut FileReading) {
    const A_FEW: usize = 3;
    let (lost, all) = (report.skipped.len(), report.skipped.len() + report.rows);
    if lost > A_FEW {
        let Skipped { line, reason } = report.skipped[0].clone();
        let advice = if lost > report.rows { " Check that the right columns were taken." } else { "" };
        report
            .note(format!("{lost} of {all} rows were skipped. On line {line}, the first, {reason}.{advice}"));
    }
}
