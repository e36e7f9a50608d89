//! Tables of several stars.

use std::collections::BTreeMap;

use super::Columns;
use super::instruments::spelling_key;
use super::roles::chosen;
use crate::data::read::names;
use crate::data::read::number::is_missing;
use crate::data::read::refusal::Refusal;
use crate::data::read::report::FileReading;
use crate::data::read::request::{Choice, ReadOptions};
use crate::data::read::table::{Row, Table, is_value, shortened};

const LONGEST_LABEL: usize = 60;
/// More are of no use as buttons. Any star can still be asked for by name.
const MOST_OFFERED: usize = 300;

pub(in crate::data::read) struct Star {
    /// As first spelled.
    pub name: String,
    /// Indices into the table's rows.
    pub rows: Vec<usize>,
    /// How many of those hold a measurement.
    measured: usize,
}

/// The stars that a column names, in order of appearance, without those that have no measurement.
fn stars_in(table: &Table, column: usize, is_measured: &[bool]) -> Vec<Star> {
    let mut stars: Vec<Star> = Vec::new();
    let mut index_of: BTreeMap<String, usize> = BTreeMap::new();
    let mut last: Option<(&str, usize)> = None;
    for (row, cell) in table.rows.iter().map(|row| row.cell(column)).enumerate() {
        // Printed tables name a star on its first row only.
        let index = match last {
            Some((name, index)) if name == cell || is_missing(cell) || cell == "\"" => index,
            _ => *index_of.entry(spelling_key(cell)).or_insert_with(|| {
                stars.push(Star { name: cell.into(), rows: Vec::new(), measured: 0 });
                stars.len() - 1
            }),
        };
        last = Some((cell, index));
        stars[index].rows.push(row);
        stars[index].measured += usize::from(is_measured[row]);
    }
    stars.retain(|star| star.measured > 0);
    stars
}

/// The column that names the star, and its stars.
pub(in crate::data::read) fn find(
    table: &Table,
    columns: Columns,
    options: &ReadOptions,
    labels: &[String],
) -> Option<(usize, Vec<Star>)> {
    /// How many cells of a column with another name must look like stars' names.
    const SAMPLE: usize = 20;
    let instrument = chosen(&options.instrument_column, labels).ok().flatten();
    let rank = |column: usize| {
        let mut sample = table.cells(column).take(SAMPLE).peekable();
        let by_values = sample.peek().is_some() && sample.all(names::looks_like_star);
        // orvara numbers its instruments from 0, under the name "ID".
        let counts_from_zero = table.cells(column).any(|cell| cell == "0");
        let name = &table.columns[column].name;
        let by_name =
            names::star_rank(name).filter(|_| !(counts_from_zero && name.eq_ignore_ascii_case("id")));
        by_name.or(by_values.then_some(usize::MAX))
    };
    let free =
        (0..table.columns.len()).filter(|column| !columns.contains(column) && instrument != Some(*column));
    let mut candidates: Vec<(usize, usize)> =
        free.filter_map(|column| Some((rank(column)?, column))).collect();
    candidates.sort();
    candidates.truncate(SAMPLE);
    if candidates.is_empty() {
        return None;
    }
    let is_measured = |row: &Row| columns.iter().all(|&column| is_value(row.cell(column)));
    let is_measured: Vec<bool> = table.rows.iter().map(is_measured).collect();
    candidates.into_iter().map(|(_, column)| (column, stars_in(table, column, &is_measured))).find(
        |(_, stars)| {
            let rows: usize = stars.iter().map(|star| star.measured).sum();
            let recur = stars.len() * 2 <= rows || options.star.is_some();
            recur && !stars.iter().any(|star| names::is_spectrograph(&star.name))
        },
    )
}

/// Leaves in the table only the rows of the star that is wanted, or else of the one with the most.
pub(in crate::data::read) fn keep_one(
    table: &mut Table,
    columns: Columns,
    options: &ReadOptions,
    report: &mut FileReading,
) -> Result<(), Refusal> {
    let wanted = options.star.as_deref();
    if wanted == Some("all") {
        return Ok(());
    }
    let (column, mut stars) = find(table, columns, options, &report.columns).unwrap_or_default();
    stars.sort_by_key(|star| std::cmp::Reverse(star.measured));
    let star = match wanted {
        Some(wanted) => {
            let found = stars.iter().find(|star| spelling_key(&star.name) == spelling_key(wanted));
            found.ok_or_else(|| Refusal::NoSuchStar(wanted.into()))?
        }
        None if stars.len() < 2 => return Ok(()),
        None => {
            let answer =
                |star: &Star| (shortened(&star.name, LONGEST_LABEL), Choice::Star(star.name.clone()));
            let all = ("They are all one star".into(), Choice::Star("all".into()));
            let text = format!("\"{}\" names several stars. Which is wanted?", report.columns[column]);
            report.assume(text, stars.iter().take(MOST_OFFERED).map(answer).chain([all]));
            &stars[0]
        }
    };
    let (name, others) = (shortened(&star.name, LONGEST_LABEL), table.rows.len() - star.rows.len());
    report.note(format!("Only the rows of \"{name}\" were taken; {others} belong to other stars."));
    table.rows = table.take_rows(&star.rows);
    Ok(())
}
