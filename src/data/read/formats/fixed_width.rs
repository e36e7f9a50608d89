//! Tables whose columns stand at fixed places: IPAC's, and those under a rule of dashes.

use crate::data::read::names::roles_named;
use crate::data::read::table::{
    Column, LONGEST_PROSE, Line, MAX_CELLS, MAX_COLUMNS, MOST_PROSE_LINES, Row, Table, is_comment, is_rule,
    is_value, shortened, slice,
};

/// A column's first character, and the one after its last.
pub(super) type Span = (usize, usize);

/// Room for the most columns allowed.
const LONGEST_ROW: usize = 25 * MAX_COLUMNS;

pub(super) fn prose(lines: &[Line]) -> Vec<String> {
    lines.iter().take(MOST_PROSE_LINES).map(|line| shortened(line.text, LONGEST_PROSE)).collect()
}

pub(super) fn is_row(line: &&Line) -> bool {
    !is_rule(line.text) && !is_comment(line.text)
}

/// Spans that overlap could make a small file hold each of its characters thousands of times.
pub(super) fn fits_limits(lines: &[Line], spans: &[Span]) -> bool {
    let covered = spans.iter().map(|(start, end)| end.saturating_sub(*start).min(LONGEST_ROW)).sum::<usize>();
    let width = spans.iter().map(|span| span.1.min(LONGEST_ROW)).max().unwrap_or(0);
    spans.len() <= MAX_COLUMNS && spans.len() * lines.len() <= MAX_CELLS && covered <= 2 * width
}

pub(super) fn rows(lines: &[Line], spans: &[Span]) -> Option<Vec<Row>> {
    let row = |line: &Line| {
        let characters: Vec<char> = line.text.chars().take(LONGEST_ROW).collect();
        let cell = |&(start, end): &Span| {
            let within = characters.get(start..end.min(characters.len())).unwrap_or_default();
            within.iter().collect::<String>().trim().into()
        };
        Row { line: line.number, cells: spans.iter().map(cell).collect() }
    };
    fits_limits(lines, spans).then(|| lines.iter().filter(is_row).map(row).collect())
}

/// Takes words for cells where they number the same, since edited files lose their alignment.
pub(super) fn prefer_words(rows: &mut [Row], lines: &[Line], spans: &[Span]) {
    let lines = lines.iter().filter(is_row);
    for (row, line) in rows.iter_mut().zip(lines) {
        let words: Vec<&str> = line.text.split_whitespace().take(MAX_COLUMNS + 1).collect();
        let squeezed = |cells: &[String]| {
            cells.iter().flat_map(|cell| cell.split_whitespace()).eq(words.iter().copied())
        };
        let has_joined_values =
            row.cells.iter().any(|cell| cell.contains(' ') && cell.split_whitespace().all(is_value));
        if words.len() == spans.len() && (has_joined_values || !squeezed(&row.cells)) {
            row.cells = words.into_iter().map(String::from).collect();
        }
    }
}

/// Keywords after backslashes, then up to four rows between bars: names, types, units and the word for null.
pub(super) fn ipac(lines: &[Line]) -> Option<Table> {
    const MOST_HEADER_ROWS: usize = 5;
    let first = lines.iter().position(|line| !is_comment(line.text))?;
    let bars: Vec<&Line> =
        lines[first..].iter().take(MOST_HEADER_ROWS).take_while(|line| line.text.starts_with('|')).collect();
    let body = &lines[first + bars.len()..];
    if bars.is_empty() || body.first()?.text.contains('|') {
        return None;
    }
    let edges: Vec<usize> =
        bars[0].text.chars().enumerate().filter(|(_, c)| *c == '|').map(|(at, _)| at).collect();
    let spans: Vec<Span> = edges.windows(2).map(|pair| (pair[0] + 1, pair[1] + 1)).collect();
    let mut rows = rows(body, &spans)?;
    prefer_words(&mut rows, body, &spans);
    let field = |row: usize, column: usize| {
        bars.get(row).and_then(|line| line.text.split('|').nth(column + 1)).unwrap_or_default().trim()
    };
    let columns =
        (0..spans.len()).map(|i| Column::described(field(0, i).trim_matches('-'), field(2, i), "")).collect();
    let mut table =
        Table { format: "IPAC", columns, rows, prose: prose(&lines[..first]), ..Table::default() };
    (0..spans.len()).for_each(|column| table.blank(column, field(3, column)));
    Some(table)
}

fn dash_spans(rule: &str) -> Vec<Span> {
    let mut spans: Vec<Span> = Vec::new();
    for (at, _) in rule.match_indices(['-', '=']) {
        match spans.last_mut() {
            Some(span) if span.1 == at => span.1 += 1,
            _ => spans.push((at, at + 1)),
        }
    }
    spans
}

/// Fixed-width columns under a rule of dashes, as VizieR's plain text and astropy's printed tables have.
/// `details` replace the heading, if there is one for each column.
pub(super) fn ruled(lines: &[Line], details: &[Column]) -> Option<Table> {
    /// How many rows must line up with the rule, and how many lines of heading may stand above it.
    const CHECKED_ROWS: usize = 100;
    const TALLEST_HEADING: usize = 8;
    let is_column_rule = |line: &Line| {
        is_rule(line.text) && line.text.chars().all(|c| "-= ".contains(c)) && dash_spans(line.text).len() >= 3
    };
    let holds_values = |line: &Line| line.text.split_whitespace().filter(|word| is_value(word)).count() >= 3;
    let rule = lines.windows(2).position(|pair| is_column_rule(&pair[0]) && holds_values(&pair[1]))?;
    let (spans, body) = (dash_spans(lines[rule].text), &lines[rule + 1..]);
    let is_blank = |line: &Line, at: usize| line.text.as_bytes().get(at).is_none_or(|&byte| byte == b' ');
    let mut sample =
        body.iter().take(CHECKED_ROWS).filter(|line| holds_values(line) && !is_comment(line.text));
    if spans.len() > MAX_COLUMNS || !sample.all(|line| spans.iter().all(|span| is_blank(line, span.1))) {
        return None;
    }
    let heading = lines[..rule].iter().rev().take(TALLEST_HEADING).take_while(is_row);
    let heading: Vec<&Line> = heading.collect();
    let column = |&(start, end): &Span| {
        let parts: Vec<String> = heading.iter().rev().map(|line| slice(line.text, start, end)).collect();
        Column::named(&parts.join(" "))
    };
    let columns: Vec<Column> =
        if details.len() == spans.len() { details.to_vec() } else { spans.iter().map(column).collect() };
    let prose = prose(&lines[..rule - heading.len()]);
    let table =
        Table { format: "fixed width", columns, rows: rows(body, &spans)?, prose, ..Table::default() };
    (roles_named(&table.names()) >= 2).then_some(table)
}
