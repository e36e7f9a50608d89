//! A file's cells as text: what every format is turned into.

use super::report::Skipped;
use super::{date, number};
use crate::data::dataset::MAX_NAME_CHARS;

pub(super) const MAX_COLUMNS: usize = 2000;
/// A stored cell takes many times the bytes that it has in the file.
pub(super) const MAX_CELLS: usize = 4_000_000;
/// Of a file's tables, only so many are looked at.
pub(super) const MAX_TABLES: usize = 50;
// Comments are searched for units only this far.
pub(super) const MOST_PROSE_LINES: usize = 2000;
pub(super) const LONGEST_PROSE: usize = 1000;
/// How much of a cell a message or a preview shows.
pub(super) const LONGEST_QUOTE: usize = 40;
const LONGEST_UNIT: usize = 60;
const LONGEST_DESCRIPTION: usize = 300;
/// A column's kind is judged on its first cells.
const JUDGED_CELLS: usize = 200;

/// A line of the file, numbered from 1.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

#[derive(Clone, Default)]
pub(super) struct Column {
    pub name: String,
    pub unit: String,
    pub description: String,
}

impl Column {
    pub fn named(name: &str) -> Self {
        Self { name: shortened(name, MAX_NAME_CHARS), ..Self::default() }
    }

    pub fn described(name: &str, unit: &str, description: &str) -> Self {
        Self {
            unit: shortened(unit, LONGEST_UNIT),
            description: shortened(description, LONGEST_DESCRIPTION),
            ..Self::named(name)
        }
    }
}

#[derive(Default)]
pub(super) struct Row {
    pub line: usize,
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

#[derive(Default)]
pub(super) struct Table {
    pub format: &'static str,
    /// The name of a sheet or an extension.
    pub title: String,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// Comments, titles and captions, where units may be stated.
    pub prose: Vec<String>,
    /// Lines among the rows that could not be split into the table's columns.
    pub skipped: Vec<Skipped>,
    pub notes: Vec<String>,
    /// The decimal mark that the user chose.
    pub decimal_comma: Option<bool>,
    /// Whether its layout is one that is known to be in m/s.
    pub is_in_metres_by_custom: bool,
}

/// One line of at most `limit` characters.
pub(super) fn shortened(text: &str, limit: usize) -> String {
    text.trim()
        .chars()
        .take(limit)
        .map(|c| if c.is_control() || c.is_whitespace() { ' ' } else { c })
        .collect()
}

/// Whether a cell could be a time, a velocity or an uncertainty.
pub(super) fn is_value(cell: &str) -> bool {
    // "(1)" is the number of a column in a journal's heading.
    let is_bracketed =
        || number::without_accounting_sign(cell).is_some_and(|digits| digits.contains(['.', ',']));
    number::is_number(cell) || date::is_date(cell) || is_bracketed()
}

pub(super) fn is_comment(text: &str) -> bool {
    let text = text.trim_start().trim_start_matches('"');
    (text.starts_with(['#', '%', '!', '\\']) && !text.starts_with("#N/A")) || text.starts_with("//")
}

/// Whether a line is a rule such as "-----  ---" or "|---|:--|".
pub(super) fn is_rule(text: &str) -> bool {
    (text.contains("--") || text.contains("=="))
        && text.chars().all(|c| matches!(c, '-' | '=' | '+' | '|' | ':' | ';' | ',' | '#' | '"' | ' ' | '\t'))
}

/// The characters of `text` from `start` up to `end`, trimmed.
pub(super) fn slice(text: &str, start: usize, end: usize) -> String {
    let (start, end) = (start.min(text.len()), end.clamp(start.min(text.len()), text.len()));
    if text.is_ascii() {
        return text[start..end].trim().into();
    }
    text.chars().skip(start).take(end - start).collect::<String>().trim().into()
}

impl Table {
    /// A column's cells, without the missing ones.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |row| row.cell(column)).filter(|cell| !number::is_missing(cell))
    }

    pub fn names(&self) -> Vec<String> {
        self.columns.iter().map(|column| column.name.clone()).collect()
    }

    pub fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let sample = self.cells(column).take(JUDGED_CELLS);
        sample.clone().filter(|cell| test(cell)).count() * 2 > sample.count()
    }

    /// Whether 1,234 in this column is a little more than one. If its own cells do not tell, the others do.
    pub fn has_decimal_comma(&self, column: usize) -> bool {
        if !self.cells(column).take(JUDGED_CELLS).any(|cell| cell.contains(',')) {
            return false;
        }
        let all = || self.rows.iter().flat_map(|row| &row.cells).map(String::as_str);
        let own = || number::uses_decimal_comma(self.cells(column).take(JUDGED_CELLS));
        self.decimal_comma.or_else(own).or_else(|| number::uses_decimal_comma(all())).unwrap_or(true)
    }

    /// Empties the cells of a column that equal its marker for no value, in spelling or as a number.
    pub fn blank(&mut self, column: usize, null: &str) {
        let value = number::parse(null, false);
        let is_null = |cell: &str| cell == null || value.is_some() && number::parse(cell, false) == value;
        self.rows
            .iter_mut()
            .filter_map(|row| row.cells.get_mut(column))
            .filter(|cell| is_null(cell))
            .for_each(String::clear);
    }

    /// Moves these rows out, and leaves empty ones in their places.
    pub fn take_rows(&mut self, rows: &[usize]) -> Vec<Row> {
        rows.iter().map(|&row| std::mem::take(&mut self.rows[row])).collect()
    }

    pub fn holds_numbers(&self, column: usize) -> bool {
        self.mostly(column, number::is_number)
    }

    pub fn holds_dates(&self, column: usize) -> bool {
        self.mostly(column, |cell| date::is_date(cell) && !number::is_number(cell))
    }
}

pub(super) const PLUS_MINUS: [&str; 3] = ["±", "+/-", "+-"];

/// What stands before and after a plus-minus sign.
pub(super) fn plus_minus(cell: &str) -> Option<(&str, &str)> {
    cell.match_indices(['±', '+']).find_map(|(at, _)| {
        let after = PLUS_MINUS.iter().find_map(|sign| cell[at..].strip_prefix(sign))?;
        Some((cell[..at].trim(), after.trim()))
    })
}
