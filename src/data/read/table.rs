//! A file's cells as text: what every format is turned into.

use super::report::Skipped;
use super::{date, number};
use crate::data::dataset::MAX_NAME_CHARS;

pub(super) const MAX_COLUMNS: usize = 500;
/// A stored cell takes many times the bytes that it has in the file.
pub(super) const MAX_CELLS: usize = 4_000_000;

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
    /// The power of ten by which the unit multiplies the cells: -3 for "10-3km/s".
    pub scale: i32,
}

impl Column {
    pub fn named(name: &str) -> Self {
        Self { name: shortened(name, MAX_NAME_CHARS), ..Self::default() }
    }

    pub fn described(name: &str, unit: &str, description: &str) -> Self {
        Self { unit: shortened(unit, 60), description: shortened(description, 300), ..Self::named(name) }
    }
}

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
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// Comments, titles and captions, where units may be stated.
    pub prose: Vec<String>,
    /// Lines among the rows that could not be split into the table's columns.
    pub skipped: Vec<Skipped>,
    pub notes: Vec<String>,
    /// How to read 1,234 in a column whose own cells do not tell.
    pub decimal_comma: bool,
}

/// One line of at most `limit` characters.
pub(super) fn shortened(text: &str, limit: usize) -> String {
    text.trim().chars().take(limit).map(|c| if c.is_control() { ' ' } else { c }).collect()
}

/// Whether a cell could be a time, a velocity or an uncertainty.
pub(super) fn is_value(cell: &str) -> bool {
    number::is_number(cell) || date::is_date(cell)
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

    fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let sample = self.cells(column).take(200);
        sample.clone().filter(|cell| test(cell)).count() * 2 > sample.count()
    }

    pub fn uses_decimal_comma(&self) -> bool {
        let cells = self.rows.iter().flat_map(|row| &row.cells).map(String::as_str);
        number::uses_decimal_comma(cells).unwrap_or(false)
    }

    pub fn holds_numbers(&self, column: usize) -> bool {
        self.mostly(column, number::is_number)
    }

    pub fn holds_dates(&self, column: usize) -> bool {
        self.mostly(column, |cell| date::is_date(cell) && !number::is_number(cell))
    }

    /// Rearranges layouts made for the eye, so that one row is one measurement and one cell is one value.
    pub fn tidy(&mut self) {
        self.unstack();
        for column in (0..self.columns.len()).rev() {
            let is_pair = |cell: &str| plus_minus(cell).is_some_and(|(a, b)| is_value(a) && is_value(b));
            if self.mostly(column, is_pair) {
                self.split_plus_minus(column);
            } else if self.holds_dates(column) && self.mostly(column + 1, |cell| date::clock(cell).is_some())
            {
                self.join_date_and_clock(column);
            }
        }
    }

    /// Journals set a long table as two or three blocks side by side.
    fn unstack(&mut self) {
        let names = self.names();
        let repeats = |width: &usize| names.chunks(*width).all(|block| block == &names[..*width]);
        let named = names.first().is_some_and(|name| !name.is_empty());
        let Some(width) = (2..=names.len() / 2).find(repeats).filter(|_| named) else { return };
        self.notes.push(format!("The table's {} blocks side by side were read as one.", names.len() / width));
        self.columns.truncate(width);
        let blocks = |row: &Row| -> Vec<Row> {
            let filled =
                row.cells.chunks(width).filter(|block| !block.iter().all(|cell| number::is_missing(cell)));
            filled.map(|block| Row { line: row.line, cells: block.to_vec() }).collect()
        };
        self.rows = self.rows.iter().flat_map(blocks).collect();
    }

    fn split_plus_minus(&mut self, column: usize) {
        let source = &mut self.columns[column];
        let name = plus_minus(&source.name).map_or(source.name.as_str(), |(name, _)| name).to_string();
        let unit = format!("{} {}", source.unit, source.name);
        *source = Column::described(&name, &unit, &source.description);
        let sigma_name = if name.is_empty() { name } else { format!("error of {name}") };
        self.columns.insert(column + 1, Column::described(&sigma_name, &unit, ""));
        for row in self.rows.iter_mut().filter(|row| column < row.cells.len()) {
            let cell = row.cells[column].clone();
            let (value, sigma) = plus_minus(&cell).unwrap_or((&cell, ""));
            row.cells.splice(column..=column, [value.into(), sigma.into()]);
        }
    }

    fn join_date_and_clock(&mut self, column: usize) {
        if column + 1 < self.columns.len() {
            self.columns.remove(column + 1);
        }
        for row in self.rows.iter_mut().filter(|row| column + 1 < row.cells.len()) {
            let clock = row.cells.remove(column + 1);
            row.cells[column] = format!("{} {clock}", row.cells[column]).trim().into();
        }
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
