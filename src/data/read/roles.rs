//! Which columns hold the time, the velocity and its uncertainty: by name, or else by position and content.

use super::names::{self, sigma_rank, time_rank, velocity_rank};
use super::number;
use super::report::FileReading;
use super::request::{Choice, ReadOptions};
use super::table::Table;

/// The column that the user means by a name or a number.
pub(super) fn column_called(wanted: &str, labels: &[String]) -> Option<usize> {
    let wanted = wanted.trim();
    let numbered = wanted.parse::<usize>().ok().filter(|number| (1..=labels.len()).contains(number));
    let named = || labels.iter().position(|label| label == wanted);
    let loosely = || {
        let wanted = wanted.to_lowercase();
        labels.iter().map(|label| label.to_lowercase()).position(|label| {
            label == wanted || label.split(['(', '[']).next().is_some_and(|bare| bare.trim() == wanted)
        })
    };
    numbered.map(|number| number - 1).or_else(named).or_else(loosely)
}

pub(super) fn chosen(wanted: &Option<String>, labels: &[String]) -> Result<Option<usize>, String> {
    let Some(wanted) = wanted.as_deref().map(str::trim) else { return Ok(None) };
    let absent = || format!("it has no column \"{wanted}\". Its columns are: {}.", labels.join(", "));
    column_called(wanted, labels).map(Some).ok_or_else(absent)
}

/// The columns among `candidates` whose names match, best first.
pub(super) fn ranked(
    table: &Table,
    candidates: &[usize],
    rank: fn(&str) -> Option<usize>,
) -> Vec<(usize, usize)> {
    let mut found: Vec<_> =
        candidates.iter().filter_map(|&i| Some((rank(&table.columns[i].name)?, i))).collect();
    found.sort();
    found
}

fn sample(table: &Table, column: usize) -> Vec<f64> {
    let comma = number::uses_decimal_comma(table.cells(column).take(50)).unwrap_or(false);
    table.cells(column).take(500).filter_map(|cell| number::parse(cell, comma)).collect()
}

fn counts_up(values: &[f64]) -> bool {
    values.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
        && values.first().is_some_and(|&first| first <= 1.0)
}

/// Row numbers and instrument codes: small whole numbers that count up or recur.
fn is_bookkeeping(values: &[f64]) -> bool {
    let mut distinct = values.to_vec();
    distinct.sort_by(f64::total_cmp);
    distinct.dedup();
    let recurs = distinct.len() <= 16
        && distinct.len() < values.len()
        && values.iter().all(|v| (0.0..100.0).contains(v));
    values.iter().all(|value| value.fract() == 0.0) && (counts_up(values) || recurs)
}

fn mostly(values: &[f64], test: impl Fn(f64) -> bool) -> bool {
    values.iter().filter(|&&value| test(value)).count() * 10 > values.len() * 8
}

fn time_by_content(table: &Table, free: &[usize]) -> Option<usize> {
    let is_within =
        |column: usize, range: std::ops::Range<f64>| mostly(&sample(table, column), |t| range.contains(&t));
    let rises = |column: usize| {
        let values = sample(table, column);
        values.is_sorted() && values.first() < values.last() && values.len() >= 8
    };
    let first = *free.first()?;
    let certain = free.iter().copied().find(|&column| is_within(column, 2.4e6..2.5e6));
    let first_will_do = rises(first) || is_within(first, 40_000.0..70_000.0) || table.holds_dates(first);
    let likely = || free.iter().copied().take(3).find(|&column| rises(column) || table.holds_dates(column));
    certain.or(first_will_do.then_some(first)).or_else(likely).or(Some(first))
}

/// Fills in `report.roles`, and returns the time, velocity and uncertainty columns.
pub(super) fn find(
    table: &Table,
    options: &ReadOptions,
    report: &mut FileReading,
) -> Result<[usize; 3], String> {
    let labels = report.columns.clone();
    let all = 0..table.columns.len();
    let numeric: Vec<usize> = all.clone().filter(|&column| table.holds_numbers(column)).collect();
    let timelike: Vec<usize> =
        all.filter(|column| numeric.contains(column) || table.holds_dates(*column)).collect();
    let mut time = chosen(&options.time_column, &labels)?;
    let mut velocity = chosen(&options.velocity_column, &labels)?;
    let mut sigma = chosen(&options.sigma_column, &labels)?;
    let without = |columns: &[usize], taken: [Option<usize>; 3]| -> Vec<usize> {
        columns.iter().copied().filter(|&column| !taken.contains(&Some(column))).collect()
    };

    time = time.or(ranked(table, &without(&timelike, [time, velocity, sigma]), time_rank)
        .first()
        .map(|best| best.1));
    if velocity.is_none() {
        let named = ranked(table, &without(&numeric, [time, velocity, sigma]), velocity_rank);
        velocity = named.first().map(|best| best.1);
        ask_which_velocity(table, &named, report);
    }
    sigma = sigma.or_else(|| named_sigma(table, &without(&numeric, [time, velocity, sigma]), velocity));
    let unnamed = [time, velocity, sigma].map(|role| role.is_none());

    // A column whose name says that it is something else is never taken by position.
    let is_open = |column: &usize| {
        let name = &table.columns[*column].name;
        !names::names_other_quantity(name)
            && names::instrument_rank(name).is_none()
            && names::star_rank(name).is_none()
    };
    let mut free: Vec<usize> =
        without(&timelike, [time, velocity, sigma]).into_iter().filter(is_open).collect();
    let needed = unnamed.iter().filter(|&&unnamed| unnamed).count();
    while needed > 0
        && free.len() > needed
        && is_bookkeeping(&sample(table, free[0]))
        && !table.holds_dates(free[0])
    {
        free.remove(0);
    }
    time = time.or_else(|| time_by_content(table, &free));
    let numbers_rows = |column: usize| column == 0 && table.rows.len() > 2 && counts_up(&sample(table, 0));
    free.retain(|&column| Some(column) != time && numeric.contains(&column) && !numbers_rows(column));
    if free.iter().filter(|&&column| Some(column) > time).count() >= 2 {
        free.retain(|&column| Some(column) > time);
    }
    let mut free = free.into_iter();
    velocity = velocity.or_else(|| free.next());
    sigma = sigma.or_else(|| free.clone().find(|&column| Some(column) > velocity).or_else(|| free.next()));
    if let (Some(first), Some(second), [_, true, true]) = (velocity, sigma, unnamed) {
        let is_positive = |column: usize| mostly(&sample(table, column), |value| value >= 0.0);
        if is_positive(first) && !is_positive(second) && table.rows.len() >= 8 {
            (velocity, sigma) = (sigma, velocity);
        }
    }

    (report.roles.time, report.roles.velocity, report.roles.sigma) = (time, velocity, sigma);
    let lacks = |what: &str| {
        format!(
            "it has no column of {what}. A time, a velocity and its uncertainty are needed; it has: {}.",
            labels.join(", ")
        )
    };
    let found = [
        time.ok_or_else(|| lacks("times"))?,
        velocity.ok_or_else(|| lacks("velocities"))?,
        sigma.ok_or_else(|| lacks("uncertainties"))?,
    ];
    if time == velocity || time == sigma || velocity == sigma {
        return Err("the time, the velocity and the uncertainty must be three different columns.".into());
    }
    let guesses =
        ["time", "velocity", "uncertainty"].iter().zip(found).zip(unnamed).filter(|(_, unnamed)| *unnamed);
    let guesses: Vec<String> =
        guesses.map(|((role, column), _)| format!("{role} from {}", labels[column])).collect();
    if !guesses.is_empty() {
        report
            .note(format!("Taken by position and content, for want of known names: {}.", guesses.join(", ")));
    }
    Ok(found)
}

fn named_sigma(table: &Table, free: &[usize], velocity: Option<usize>) -> Option<usize> {
    let name = |column: usize| table.columns[column].name.as_str();
    let own =
        velocity.and_then(|v| free.iter().copied().find(|&column| names::is_sigma_of(name(column), name(v))));
    let named = ranked(table, free, sigma_rank);
    let beside = named.iter().map(|found| found.1).find(|&column| velocity.map(|v| v + 1) == Some(column));
    own.or(beside).or(named.first().map(|best| best.1))
}

/// A binary's two stars, or two reductions of one spectrum: each is a velocity with its own uncertainty.
fn ask_which_velocity(table: &Table, named: &[(usize, usize)], report: &mut FileReading) {
    let has_sigma = |column: usize| {
        table.columns.iter().any(|c| names::is_sigma_of(&c.name, &table.columns[column].name))
    };
    let is_rival = |(index, found): &(usize, &(usize, usize))| {
        *index == 0 || found.0 == named[0].0 || has_sigma(found.1)
    };
    let rivals: Vec<usize> =
        named.iter().take(12).enumerate().filter(is_rival).map(|(_, found)| found.1).collect();
    if rivals.len() > 1 {
        let answers: Vec<_> =
            rivals.iter().map(|&i| (report.columns[i].clone(), Choice::VelocityColumn(i))).collect();
        report.assume("Several columns hold velocities. Which is the one to analyse?", answers);
    }
}
