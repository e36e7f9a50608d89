//! Times: their unit, and turning them into days.

use std::ops::Range;

use super::contents::FEWEST_TO_JUDGE;
use super::units::remark_on_unknown_unit;
use super::zero_points::{self, Origin};
use crate::data::read::date::julian_date;
use crate::data::read::names;
use crate::data::read::number::{decimal_sum, decimals, rounded};
use crate::data::read::refusal::Refusal;
use crate::data::read::report::FileReading;
use crate::data::read::request::{Choice, ReadOptions, TimeUnit};
use crate::data::read::table::{Column, Table};
use crate::data::read::unit::{self, SECONDS_IN_DAY};
use crate::math::statistics::median;

pub(super) const FULL_JD: Range<f64> = 2.3e6..2.6e6;
/// Julian dates less 2,400,000, and spreadsheets' dates.
pub(super) const SHORT_JD: Range<f64> = 35_000.0..80_000.0;
/// Years in which precise velocities were measured. TESS's and Kepler's day counts pass through them too.
const PLAUSIBLE_YEARS: Range<f64> = 1970.0..2040.0;
/// The share of mistyped years that a column may have.
const MOST_STRAY_YEARS: f64 = 0.05;
/// Seconds since 1970, from 1985 to 2049.
const UNIX_TIMES: Range<f64> = 5e8..2.5e9;
const JD_OF_1970: f64 = 2_440_587.5;
const JD_OF_2000: f64 = 2_451_544.5;
const DAYS_IN_YEAR: f64 = 365.25;

/// Whether dates such as 01/02/2024 put the day first. One date that works only one way settles it.
pub(super) fn day_first(
    table: &Table,
    column: usize,
    options: &ReadOptions,
    report: &mut FileReading,
) -> Result<bool, Refusal> {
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

/// The seconds in the unit that a column states: in its own field, in brackets, or as a word of its name.
fn stated_seconds(column: &Column) -> Option<f64> {
    let text = format!("{} {}", column.name, column.unit).to_lowercase();
    let mut words = text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let in_words = words.find_map(|word| match word {
        "jyear" | "byear" | "decimalyear" => Some(TimeUnit::Years.seconds()),
        "unix" | "unixtime" => Some(TimeUnit::Seconds.seconds()),
        // As a word, "min" is as often a minimum, and "a" a label.
        "min" | "a" | "m" => None,
        _ => unit::duration(word).filter(|&seconds| TimeUnit::of(seconds).is_some()),
    });
    unit::duration(&column.unit).or_else(|| unit::duration(&column.name)).or(in_words)
}

/// Whether the times could all be at night at one site, if they are days.
fn fall_in_nights(times: &[f64]) -> bool {
    /// Longer than half a day, since as years a star's seasons leave half of each year empty.
    const SHORTEST_DAYTIME: f64 = 0.6;
    let mut hours: Vec<f64> = times.iter().map(|time| time.rem_euclid(1.0)).collect();
    hours.sort_by(f64::total_cmp);
    hours.push(hours[0] + 1.0);
    hours.windows(2).any(|pair| pair[1] - pair[0] >= SHORTEST_DAYTIME)
}

/// The seconds in the file's unit of time. Its contents overrule a statement that they cannot bear.
fn find_unit(times: &[f64], column: &Column, zero: Option<f64>, report: &mut FileReading) -> f64 {
    use TimeUnit::{Days, Seconds, Years};
    let middle = median(times.iter().copied());
    let stated = stated_seconds(column);
    let are_julian = FULL_JD.contains(&middle) || SHORT_JD.contains(&middle);
    let is_contradicted = |seconds: f64| {
        are_julian
            && seconds != Days.seconds()
            && (seconds == Years.seconds() || names::is_julian(&column.name))
    };
    let strays = times.iter().filter(|time| !PLAUSIBLE_YEARS.contains(time)).count();
    let could_be_years = (strays as f64) < MOST_STRAY_YEARS * times.len() as f64;
    let (is_julian, can_be_judged) = (names::is_julian(&column.name), times.len() >= FEWEST_TO_JUDGE);
    // A heading such as "JD (days)" is often left over from the file's source.
    let is_doubted = stated == Some(Days.seconds())
        && is_julian
        && could_be_years
        && can_be_judged
        && !fall_in_nights(times);
    if stated.is_none() && zero.is_none() && !are_julian && !could_be_years {
        remark_on_unknown_unit(column, "days", report);
    }
    if let Some(seconds) = stated.filter(|_| !is_doubted) {
        if is_contradicted(seconds) {
            report.note(format!(
                "Times such as {} were read as Julian dates, despite their stated unit.",
                times[0]
            ));
            return Days.seconds();
        }
        return seconds;
    }
    let mut ask = |text: &str, answers: [(&str, TimeUnit); 2]| {
        let text = format!("Are times such as {} {text}?", times[0]);
        report.assume(text, answers.map(|(label, unit)| (label.into(), Choice::TimeUnit(unit))));
        answers[0].1.seconds()
    };
    if UNIX_TIMES.contains(&middle) {
        return ask("seconds since 1970, or days", [("Seconds", Seconds), ("Days", Days)]);
    }
    let (years, days) = (("Decimal years", Years), ("Days", Days));
    match zero {
        _ if !could_be_years => Days.seconds(),
        Some(zero_points::TESS | zero_points::KEPLER) => Days.seconds(),
        Some(zero) if zero_points::ERA.contains(&(middle + zero)) && fall_in_nights(times) => {
            ask("days, or decimal years", [days, years])
        }
        None if is_julian && can_be_judged && fall_in_nights(times) => {
            ask("days, or decimal years", [days, years])
        }
        _ => ask("decimal years, or days", [years, days]),
    }
}

/// Brings `times` to days, and returns the file's unit and what is known of their zero point.
pub(super) fn to_days(
    times: &mut [f64],
    instruments: &[String],
    table: &Table,
    column: usize,
    options: &ReadOptions,
    report: &mut FileReading,
) -> (TimeUnit, Origin) {
    let described = &table.columns[column];
    let zero = zero_points::stated(table, described);
    let seconds = if table.holds_dates(column) {
        report.note("Dates were turned into Julian dates, with no barycentric correction.");
        SECONDS_IN_DAY
    } else {
        options.time_unit.map_or_else(|| find_unit(times, described, zero, report), TimeUnit::seconds)
    };
    let unit = TimeUnit::of(seconds);
    if unit == Some(TimeUnit::Years) {
        report.note("Decimal years were turned into Julian dates, at 365.25 days a year.");
        for time in times.iter_mut() {
            *time = rounded(JD_OF_2000 + (*time - 2000.0) * DAYS_IN_YEAR, decimals(*time) + 2);
        }
    } else if unit != Some(TimeUnit::Days) {
        let is_unix = unit == Some(TimeUnit::Seconds)
            && zero.is_none()
            && UNIX_TIMES.contains(&median(times.iter().copied()));
        let name = unit.map_or(format!("units of {seconds} seconds"), |unit| unit.symbol().into());
        let since = if is_unix { " since 1970" } else { "" };
        report.note(format!("The times were converted from {name}{since} to days."));
        let start = if is_unix { JD_OF_1970 } else { 0.0 };
        times.iter_mut().for_each(|time| *time = start + *time * seconds / SECONDS_IN_DAY);
    }
    zero_points::complete(times, instruments, report);
    let unit = unit.unwrap_or(TimeUnit::Days);
    if let Some(offset) = options.time_offset {
        times.iter_mut().for_each(|time| *time = decimal_sum(*time, offset));
        return (unit, Origin::Known(0.0));
    }
    (unit, zero_points::origin(times, zero, &described.name))
}
