//! Files that head each instrument's rows with a comment: "# HARPS", some rows, "# HIRES", some more.

use crate::data::read::names::is_spectrograph;
use crate::data::read::table::{Column, LONGEST_QUOTE, Line, Table, is_comment, is_value, shortened};

/// A longer comment is a remark.
const MOST_WORDS: usize = 6;

fn heading<'a>(line: &Line<'a>) -> Option<&'a str> {
    let text = line.text.trim_matches(['#', '%', '!', '/', '-', '=', ' ', '\t', ',', ';']);
    let words = || text.split([' ', '\t', ',', ';', '/', ':']).filter(|word| !word.is_empty());
    // A row that was commented out starts with a number.
    let is_heading =
        is_comment(line.text) && words().nth(MOST_WORDS).is_none() && !words().next().is_some_and(is_value);
    (is_heading && words().any(is_spectrograph)).then_some(text)
}

/// Adds a column of each row's heading, if every row has one and they differ.
pub(super) fn add_column(table: &mut Table, lines: &[Line]) {
    let headings: Vec<(usize, &str)> =
        lines.iter().filter_map(|line| Some((line.number, heading(line)?))).collect();
    let above =
        |line: usize| Some(headings[headings.partition_point(|found| found.0 < line).checked_sub(1)?].1);
    let labels: Option<Vec<&str>> = table.rows.iter().map(|row| above(row.line)).collect();
    let Some(labels) = labels.filter(|labels| labels.iter().any(|label| *label != labels[0])) else { return };
    for (row, label) in table.rows.iter_mut().zip(labels) {
        row.cells.resize(table.columns.len(), String::new());
        row.cells.push(shortened(label, LONGEST_QUOTE));
    }
    table.columns.push(Column::named(SECTION));
}

/// The name of that column.
pub(in crate::data::read) const SECTION: &str = "comment above";
