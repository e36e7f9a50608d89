//! Times: their unit, their zero point, and bringing several files to one scale.

use super::date::julian_date;
use super::number::{decimal_sum, decimals, rounded};
use super::report::FileReading;
use super::request::{Choice, ReadOptions, TimeUnit};
use super::table::{Column, Table};
use crate::math::statistics::median;

const FULL_JD: std::ops::Range<f64> = 2.3e6..2.6e6;
const SHORT_JD: std::ops::Range<f64> = 35_000.0..80_000.0;
/// Years in which precise velocities were measured. TESS's and Kepler's day counts pass through them too.
const PLAUSIBLE_YEARS: std::ops::Range<f64> = 1970.0..2040.0;
const JD_OF_2000: f64 = 2_451_544.5;
const NAMED_ZEROS: [(&str, f64); 5] = [
    ("btjd", 2_457_000.0),
    ("tbjd", 2_457_000.0),
    ("bkjd", 2_454_833.0),
    ("mjd", 2_400_000.5),
    ("rjd", 2_400_000.0),
];

/// Whether dates such as 01/02/2024 put the day first. One date that works only one way settles it.
pub(super) fn day_first(
    table: &Table,
    column: usize,
    options: &ReadOptions,
    report: &mut FileReading,
) -> Result<bool, String> {
    if let Some(chosen) = options.day_first {
        return Ok(chosen);
    }
    let differs = |cell: &&str| julian_date(cell, true) != julian_date(cell, false);
    let readable =
        |first: bool| table.cells(column).filter(|cell| julian_date(cell, first).is_some()).count();
    let Some(example) = table.cells(column).find(differs) else { return Ok(true) };
    if readable(true) == readable(false) {
        let answers =
            [("Day first".into(), Choice::DayFirst(true)), ("Month first".into(), Choice::DayFirst(false))];
        return Err(report.insist(format!("does the day or the month come first in \"{example}\"?"), answers));
    }
    let first = readable(true) > readable(false);
    report.note(format!(
        "Dates such as {example} were read with the {} first.",
        if first { "day" } else { "month" }
    ));
    Ok(first)
}

/// The Julian date of time zero, where a text gives it: "BJD - 2,450,000", "JD_2457000", "MJD".
fn zero_in(text: &str) -> Option<f64> {
    let lower = text.to_lowercase();
    let squeezed = lower.replace([' ', ','], "");
    let written = squeezed.match_indices("24").find_map(|(at, _)| {
        let digits = squeezed[at..].split(|c: char| !c.is_ascii_digit() && c != '.').next()?;
        let is_subtracted =
            squeezed[..at].ends_with(['-', '_']) || squeezed[at + digits.len()..].starts_with('+');
        digits.trim_end_matches('.').parse().ok().filter(|zero| is_subtracted && FULL_JD.contains(zero))
    });
    written.or(NAMED_ZEROS.iter().find(|(name, _)| lower.contains(name)).map(|(_, zero)| *zero))
}

fn stated_zero(table: &Table, column: &Column) -> Option<f64> {
    let own = [&column.description, &column.unit, &column.name].into_iter().find_map(|text| zero_in(text));
    own.or_else(|| {
        table.prose.iter().filter(|line| line.to_lowercase().contains("jd")).find_map(|line| zero_in(line))
    })
}

fn stated_unit(column: &Column) -> Option<TimeUnit> {
    let text = format!("{} {}", column.name, column.unit).to_lowercase();
    text.split(|c: char| !c.is_alphabetic()).find_map(|word| match word {
        "yr" | "year" | "years" | "jyear" | "decimalyear" => Some(TimeUnit::Years),
        "d" | "day" | "days" => Some(TimeUnit::Days),
        _ => None,
    })
}

/// Brings `times` to days, and returns the file's unit and the Julian date of time zero, if that is known.
pub(super) fn to_days(
    times: &mut [f64],
    table: &Table,
    column: usize,
    options: &ReadOptions,
    report: &mut FileReading,
) -> (TimeUnit, Option<f64>) {
    let mut zero = stated_zero(table, &table.columns[column]);
    let stated = options.time_unit.or(stated_unit(&table.columns[column])).or(zero.map(|_| TimeUnit::Days));
    let unit = if table.holds_dates(column) {
        report.note("Dates were turned into Julian dates, with no barycentric correction.");
        TimeUnit::Days
    } else if stated.is_none()
        && PLAUSIBLE_YEARS.contains(&median(times.iter().copied()))
        && within_years(times)
    {
        let answers = [("Decimal years", TimeUnit::Years), ("Days", TimeUnit::Days)];
        let text = format!("Are times such as {} decimal years, or days?", times[0]);
        report.assume(text, answers.map(|(label, unit)| (label.into(), Choice::TimeUnit(unit))));
        TimeUnit::Years
    } else {
        stated.unwrap_or(TimeUnit::Days)
    };
    if unit == TimeUnit::Years {
        report.note("Decimal years were turned into Julian dates, at 365.25 days a year.");
        for time in times.iter_mut() {
            *time = rounded(JD_OF_2000 + (*time - 2000.0) * 365.25, decimals(*time) + 2);
        }
    }
    let count = |range: std::ops::Range<f64>| times.iter().filter(|time| range.contains(time)).count();
    let short = count(SHORT_JD);
    if short > 0 && count(FULL_JD) > 0 {
        report.note(format!(
            "{short} shortened Julian dates stand among full ones, so 2,400,000 was added to them."
        ));
        times
            .iter_mut()
            .filter(|time| SHORT_JD.contains(time))
            .for_each(|time| *time = decimal_sum(*time, 2.4e6));
    }
    if let Some(offset) = options.time_offset {
        times.iter_mut().for_each(|time| *time = decimal_sum(*time, offset));
        return (unit, Some(0.0));
    }
    let middle = median(times.iter().copied());
    zero = zero.filter(|zero| (2.42e6..2.48e6).contains(&(middle + zero)));
    (unit, if FULL_JD.contains(&middle) { Some(0.0) } else { zero })
}

fn within_years(times: &[f64]) -> bool {
    times.iter().filter(|time| !PLAUSIBLE_YEARS.contains(time)).count() * 20 < times.len()
}

/// The times of one file, with what is known of their zero point.
pub(super) struct Clock<'a> {
    pub times: &'a mut [f64],
    pub zero: Option<f64>,
    pub report: &'a mut FileReading,
}

/// Where files count days from different zero points, brings them all to full Julian dates.
pub(super) fn align(clocks: &mut [Clock]) {
    let middle = |clock: &Clock| median(clock.times.iter().copied());
    let likely_zeros = |clock: &Clock| match clock.zero {
        Some(zero) => vec![zero],
        None if SHORT_JD.contains(&middle(clock)) => vec![2_400_000.0, 2_400_000.5],
        None => vec![2_450_000.0, 2_457_000.0, 2_454_833.0, 2_440_000.0, 0.0],
    };
    let zeros: Vec<Vec<f64>> = clocks.iter().map(likely_zeros).collect();
    if zeros.iter().all(|likely| likely[0] == zeros[0][0]) {
        return;
    }
    for (clock, likely) in clocks.iter_mut().zip(zeros).filter(|(_, likely)| likely[0] != 0.0) {
        if clock.zero.is_none() {
            let text =
                format!("The files count days differently. What makes {} a Julian date?", clock.times[0]);
            clock
                .report
                .assume(text, likely.iter().map(|&zero| (format!("Add {zero}"), Choice::TimeOffset(zero))));
        }
        clock.report.note(format!("{} days were added to the times, to match the other files.", likely[0]));
        clock.times.iter_mut().for_each(|time| *time = decimal_sum(*time, likely[0]));
    }
}
