//! Columns that sort rows into groups: the instrument, and the star in a table of several.

use super::names;
use super::number::is_missing;
use super::report::FileReading;
use super::request::{Choice, ReadOptions};
use super::roles::{chosen, ranked};
use super::table::{Row, Table, is_value, shortened};
use crate::data::MAX_INSTRUMENTS;
use crate::data::dataset::MAX_NAME_CHARS;
use crate::data::export::unguarded;

/// A column's different values in order of appearance, up to one more than `limit`.
pub(super) fn distinct<'a>(
    rows: impl IntoIterator<Item = &'a Row>,
    column: usize,
    limit: usize,
) -> Vec<&'a str> {
    let mut values = Vec::new();
    for cell in rows.into_iter().map(|row| row.cell(column)) {
        if values.len() > limit {
            break;
        } else if !values.contains(&cell) && !is_missing(cell) {
            values.push(cell);
        }
    }
    values
}

fn other_columns(table: &Table, report: &FileReading) -> Vec<usize> {
    let taken = [report.roles.time, report.roles.velocity, report.roles.sigma];
    (0..table.columns.len()).filter(|&column| !taken.contains(&Some(column))).collect()
}

/// The column that names the star and the name to keep, if the rows are of several stars.
pub(super) fn star(
    table: &Table,
    rows: &[&Row],
    options: &ReadOptions,
    report: &mut FileReading,
) -> Result<Option<(usize, String)>, String> {
    let candidates = ranked(table, &other_columns(table, report), names::star_rank);
    let mut candidates =
        candidates.into_iter().map(|(_, column)| (column, distinct(rows.iter().copied(), column, 300)));
    let instrument = chosen(&options.instrument_column, &report.columns).ok().flatten();
    let found = candidates.find(|(column, stars)| {
        let recur = stars.len() * 2 <= rows.len() || options.star.is_some();
        recur && instrument != Some(*column) && !stars.iter().any(|star| names::is_spectrograph(star))
    });
    match (options.star.as_deref(), found) {
        (Some("all"), _) => Ok(None),
        (Some(wanted), Some((column, _))) if rows.iter().any(|row| row.cell(column) == wanted) => {
            Ok(Some((column, wanted.into())))
        }
        (Some(wanted), _) => Err(format!("it has no rows for a star named \"{wanted}\".")),
        (None, Some((column, stars))) if stars.len() > 1 => {
            let answers = stars.iter().map(|&star| (shortened(star, 60), Choice::Star(star.into())));
            let answers = answers.chain([("They are all one star".into(), Choice::Star("all".into()))]);
            report.assume(
                format!("\"{}\" names several stars. Which is wanted?", report.columns[column]),
                answers,
            );
            Ok(Some((column, stars[0].into())))
        }
        (None, _) => Ok(None),
    }
}

pub(super) fn instrument_column(
    table: &Table,
    rows: &[&Row],
    options: &ReadOptions,
    report: &mut FileReading,
) -> Result<Option<usize>, String> {
    match options.instrument_column.as_deref() {
        Some(none) if none.eq_ignore_ascii_case("none") => return Ok(None),
        Some(_) => return chosen(&options.instrument_column, &report.columns),
        None => {}
    }
    let others = other_columns(table, report);
    let by_column: Vec<_> = (0..table.columns.len())
        .map(|column| distinct(rows.iter().copied(), column, MAX_INSTRUMENTS))
        .collect();
    let values = |column: usize| &by_column[column];
    let count = |column: usize| values(column).len();
    let is_code = |value: &&str| {
        value.parse::<f64>().is_ok_and(|code| code.fract() == 0.0 && (0.0..100.0).contains(&code))
    };
    let is_few = |column: usize| (1..=MAX_INSTRUMENTS).contains(&count(column));
    let recurs = |column: usize| is_few(column) && count(column) < rows.len();
    let answer =
        |column: usize| (format!("Yes, {}", report.columns[column]), Choice::InstrumentColumn(Some(column)));
    let no = || ("No, it is all one instrument".to_string(), Choice::InstrumentColumn(None));

    let mut named = ranked(table, &others, names::instrument_rank);
    let holds_labels = |column: usize| values(column).iter().all(|value| !is_value(value) || is_code(value));
    named.retain(
        |&(rank, i)| {
            if names::is_surely_instrument(rank) { count(i) > 0 } else { is_few(i) && holds_labels(i) }
        },
    );
    if let Some(&(_, best)) = named.first() {
        let differs = |column: &usize| is_few(*column) && count(*column) > 1 && count(*column) != count(best);
        let rivals: Vec<usize> = named.iter().map(|found| found.1).filter(differs).collect();
        if !rivals.is_empty() {
            let label = |i: usize| format!("{} ({} groups)", report.columns[i], count(i));
            let answers =
                [best].into_iter().chain(rivals).map(|i| (label(i), Choice::InstrumentColumn(Some(i))));
            let answers: Vec<_> = answers.collect();
            report.assume(
                "Several columns could name the instrument. Which groups share a zero point?",
                answers,
            );
        }
        return Ok(Some(best));
    }

    let is_unnamed = |column: usize| table.columns[column].name.is_empty();
    let is_text = |column: usize| is_few(column) && !values(column).iter().any(|value| is_value(value));
    let is_known =
        |column: usize| is_text(column) && values(column).iter().any(|value| names::is_spectrograph(value));
    let by_names = others.iter().copied().find(|&column| is_known(column));
    if let Some(column) =
        by_names.or(others.iter().copied().find(|&i| is_unnamed(i) && is_text(i) && recurs(i)))
    {
        report.note(format!("The names in {} were taken for instruments.", report.columns[column]));
        return Ok(Some(column));
    }
    let splits = |column: usize| recurs(column) && count(column) > 1;
    let is_coded = |column: usize| is_unnamed(column) && splits(column) && values(column).iter().all(is_code);
    if let Some(column) = others.iter().copied().find(|&column| is_coded(column)) {
        let answers = [answer(column), no()];
        report.assume(format!("Are the numbers in {} instruments?", report.columns[column]), answers);
        return Ok(Some(column));
    }
    let may_be = |column: usize| {
        splits(column) && is_text(column) && names::star_rank(&table.columns[column].name).is_none()
    };
    if let Some(column) = others.iter().copied().find(|&column| may_be(column)) {
        let answers = [no(), answer(column)];
        report.assume(format!("Does \"{}\" name the instrument?", report.columns[column]), answers);
    }
    Ok(None)
}

pub(super) fn instrument_name(cell: &str) -> String {
    shortened(unguarded(cell), MAX_NAME_CHARS)
}

/// An instrument that the file names once for all rows: `\INSTRUMENT='HIRES'`, or `# Instrument: HARPS`.
pub(super) fn stated_instrument(table: &Table) -> Option<String> {
    let stated = table.prose.iter().filter_map(|line| {
        let (key, value) = line.trim_start_matches(['#', '\\', '%', ' ']).split_once(['=', ':'])?;
        let is_key = ["instrument", "instrume", "spectrograph"].contains(&key.trim().to_lowercase().as_str());
        is_key.then(|| instrument_name(value.trim().trim_matches(['\'', '"', ',', ';'])))
    });
    stated.into_iter().find(|name| !name.is_empty())
}
