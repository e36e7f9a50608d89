//! The day from which times are counted, and bringing several files or instruments to one.

use std::ops::Range;

use super::separation;
use super::times::{FULL_JD, SHORT_JD};
use crate::data::read::date::JD_OF_MJD_ZERO as MODIFIED;
use crate::data::read::number::decimal_sum;
use crate::data::read::report::FileReading;
use crate::data::read::request::Choice;
use crate::data::read::table::{Column, Table};
use crate::data::read::{names, number};
use crate::math::statistics::median;

pub(super) const REDUCED: f64 = 2_400_000.0;
const RECENT: f64 = 2_450_000.0;
const OLDER: f64 = 2_440_000.0;

pub(super) const TESS: f64 = 2_457_000.0;
pub(super) const KEPLER: f64 = 2_454_833.0;
/// Spreadsheets count days from 30 December 1899.
const SPREADSHEET: f64 = 2_415_018.5;
const NAMED: [(&str, f64); 5] =
    [("btjd", TESS), ("tbjd", TESS), ("bkjd", KEPLER), ("mjd", MODIFIED), ("rjd", REDUCED)];
/// From 1985 to 2031, when precise velocities were or will soon be measured.
pub(super) const ERA: Range<f64> = 2_446_000.0..2_463_000.0;
/// From 1913 to 2077: a stated zero point that leads outside these is not the column's.
const CREDIBLE: Range<f64> = 2.42e6..2.48e6;

/// What is known of the Julian date of time zero.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::data::read) enum Origin {
    Known(f64),
    /// The column is named as a Julian date of some kind.
    SomeJulian,
    /// It is named as a date, as a spreadsheet's would be.
    SomeDate,
    Unknown,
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
    written.or(NAMED.iter().find(|(name, _)| lower.contains(name)).map(|(_, zero)| *zero))
}

pub(super) fn stated(table: &Table, column: &Column) -> Option<f64> {
    let texts = [&column.description, &column.unit, &column.name];
    let is_serial = |text: &&String| {
        ["excel", "serial", "spreadsheet"].iter().any(|word| text.to_lowercase().contains(word))
    };
    let own = texts
        .into_iter()
        .find_map(|text| zero_in(text))
        .or(texts.iter().any(is_serial).then_some(SPREADSHEET));
    own.or_else(|| {
        table.prose.iter().filter(|line| line.to_lowercase().contains("jd")).find_map(|line| zero_in(line))
    })
}

pub(super) fn origin(days: &[f64], stated: Option<f64>, name: &str) -> Origin {
    let middle = median(days.iter().copied());
    match stated.filter(|zero| CREDIBLE.contains(&(middle + zero))) {
        _ if FULL_JD.contains(&middle) => Origin::Known(0.0),
        Some(zero) => Origin::Known(zero),
        None if names::is_julian(name) => Origin::SomeJulian,
        None if names::joined(name).contains("date") => Origin::SomeDate,
        None => Origin::Unknown,
    }
}

fn extent(days: impl Iterator<Item = f64>) -> Range<f64> {
    let (first, last) = separation::extent(days);
    first..last
}

/// The zero points that could suit these days, likeliest first. `known` spans the dates that are certain.
fn likely_zeros(days: &[f64], origin: Origin, known: &Range<f64>) -> Vec<f64> {
    // Points are rough log odds.
    const OUTSIDE_THE_ERA: f64 = -3.0;
    /// Each gap of this many days between two sets of one star's data costs a point.
    const DAYS_A_POINT: f64 = 1500.0;
    /// Two short campaigns do not coincide by chance.
    const COINCIDENCE: f64 = 2.0;
    let own = extent(days.iter().copied());
    let customs = match origin {
        Origin::Known(zero) => return vec![zero],
        _ if !SHORT_JD.contains(&median(days.iter().copied())) => {
            vec![(RECENT, 0.0), (OLDER, -1.5), (TESS, -5.0), (KEPLER, -5.0)]
        }
        Origin::SomeJulian => vec![(REDUCED, 0.0), (MODIFIED, -1.0)],
        Origin::SomeDate => vec![(REDUCED, 0.0), (MODIFIED, -1.0), (SPREADSHEET, -1.0)],
        Origin::Unknown => vec![(REDUCED, 0.0), (MODIFIED, -1.0), (SPREADSHEET, -8.0)],
    };
    let points = |&(zero, custom): &(f64, f64)| {
        let (first, last) = (own.start + zero, own.end + zero);
        let era = if ERA.contains(&first) && ERA.contains(&last) { 0.0 } else { OUTSIDE_THE_ERA };
        if known.start > known.end {
            return custom + era;
        }
        let gap = (known.start - last).max(first - known.end).max(0.0);
        let coincide = gap == 0.0 && (last - first).max(known.end - known.start) < DAYS_A_POINT;
        custom + era - gap / DAYS_A_POINT + if coincide { COINCIDENCE } else { 0.0 }
    };
    let mut ranked = customs;
    ranked.sort_by(|a, b| points(b).total_cmp(&points(a)));
    ranked.into_iter().map(|(zero, _)| zero).collect()
}

/// The times of one file, with what is known of their zero point.
pub(in crate::data::read) struct Clock<'a> {
    pub times: &'a mut [f64],
    pub origin: Origin,
    pub report: &'a mut FileReading,
}

/// Where files count days from different zero points, brings them all to full Julian dates.
pub(in crate::data::read) fn align(clocks: &mut [Clock]) {
    let certain = clocks.iter().flat_map(|clock| {
        let zero = if let Origin::Known(zero) = clock.origin { Some(zero) } else { None };
        clock.times.iter().filter_map(move |time| Some(time + zero?))
    });
    let known = extent(certain);
    let zeros: Vec<Vec<f64>> =
        clocks.iter().map(|clock| likely_zeros(clock.times, clock.origin, &known)).collect();
    if zeros.iter().all(|likely| likely[0] == zeros[0][0]) {
        return;
    }
    for (clock, likely) in clocks.iter_mut().zip(zeros).filter(|(_, likely)| likely[0] != 0.0) {
        if !matches!(clock.origin, Origin::Known(_)) {
            let text =
                format!("The files count days differently. What makes {} a Julian date?", clock.times[0]);
            let label = |zero: f64| {
                format!("Add {zero}{}", if zero == SPREADSHEET { ": it is a spreadsheet's date" } else { "" })
            };
            let answers = likely.iter().chain(&[0.0]).map(|&zero| (label(zero), Choice::TimeOffset(zero)));
            clock.report.assume(text, answers);
        }
        clock.report.note(format!("{} days were added to the times, to match the other files.", likely[0]));
        clock.times.iter_mut().for_each(|time| *time = decimal_sum(*time, likely[0]));
    }
}

/// Brings JD − 2,450,000 to the JD − 2,400,000 that stands beside it in one file, 137 years away.
fn complete_short(days: &mut [f64], report: &mut FileReading) {
    /// As JD − 2,450,000, up to the end of `ERA`.
    const SHORTER: Range<f64> = 0.0..ERA.end - RECENT;
    let is_short = |day: &f64| ERA.contains(&(day + REDUCED));
    let shorter = days.iter().filter(|day| SHORTER.contains(day)).count();
    if (1..days.len()).contains(&shorter) && days.iter().all(|day| SHORTER.contains(day) || is_short(day)) {
        let added = RECENT - REDUCED;
        report.note(format!(
            "{shorter} times lie over a century before the others, so {added} days were added to them. \
             Check that it is right."
        ));
        days.iter_mut().filter(|day| SHORTER.contains(day)).for_each(|day| *day = decimal_sum(*day, added));
    }
}

/// Completes the shortened Julian dates that stand among full ones in one file.
pub(super) fn complete(days: &mut [f64], instruments: &[String], report: &mut FileReading) {
    let known = extent(days.iter().copied().filter(|day| FULL_JD.contains(day)));
    if known.start > known.end {
        return complete_short(days, report);
    }
    let short = days.iter().filter(|day| SHORT_JD.contains(day)).count();
    if short > 0 {
        report.note(format!(
            "{short} shortened Julian dates stand among full ones, so 2,400,000 was added to them."
        ));
        days.iter_mut()
            .filter(|day| SHORT_JD.contains(day))
            .for_each(|day| *day = decimal_sum(*day, REDUCED));
    }
    let shorter: Vec<usize> =
        (0..days.len()).filter(|&row| (0.0..SHORT_JD.start).contains(&days[row])).collect();
    let names: std::collections::BTreeSet<&String> = shorter.iter().map(|&row| &instruments[row]).collect();
    for name in names.into_iter().take(crate::data::MAX_INSTRUMENTS) {
        let rows: Vec<usize> = shorter.iter().copied().filter(|&row| instruments[row] == *name).collect();
        let zero =
            likely_zeros(&rows.iter().map(|&row| days[row]).collect::<Vec<_>>(), Origin::SomeJulian, &known)
                [0];
        report.note(format!(
            "{} times such as {} stand among full Julian dates, so {zero} was added to them. Check that it is right.",
            rows.len(),
            number::rounded(days[rows[0]], 3)
        ));
        rows.into_iter().for_each(|row| days[row] = decimal_sum(days[row], zero));
    }
}
