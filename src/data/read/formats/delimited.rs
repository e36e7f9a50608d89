//! Tables with a separator: plain columns, CSV, TSV, RadVel, .rdb and .vels.

use super::split::{Separator, Token, most_common, tokens};
use super::{header, sections};
use crate::data::read::number::is_missing;
use crate::data::read::refusal::Refusal;
use crate::data::read::report::Skipped;
use crate::data::read::table::{
    Column, LONGEST_PROSE, Line, MAX_CELLS, MAX_COLUMNS, MOST_PROSE_LINES, Row, Table, is_comment, is_rule,
    is_value, shortened,
};

/// Rows that are looked at to find their typical shape, and whether they line up.
const SAMPLED_ROWS: usize = 500;

/// What a typical row looks like.
struct Shape {
    width: usize,
    values: usize,
}

fn values_in(cells: &[String]) -> usize {
    cells.iter().filter(|cell| cell.split('±').next().is_some_and(|first| is_value(first.trim()))).count()
}

pub(super) fn parse(lines: &[Line]) -> Result<Table, Refusal> {
    let is_content = |line: &&Line| !is_comment(line.text) && !is_rule(line.text);
    let content: Vec<Line> = lines.iter().filter(is_content).map(without_outer_quotes).collect();
    let separator = Separator::detect(&content);
    let mut rows: Vec<(Line, Vec<String>)> = Vec::new();
    let mut cell_count = 0;
    for line in content {
        let cells = separator.split(line.text);
        cell_count += cells.len();
        if cell_count > MAX_CELLS || (cells.len() > MAX_COLUMNS && values_in(&cells) > 2) {
            return Err(Refusal::TooManyCells);
        }
        if cells.iter().any(|cell| !cell.is_empty()) {
            rows.push((line, cells));
        }
    }
    let shape = typical_shape(&rows).ok_or(Refusal::NoTable)?;
    let first = first_row(&rows, &shape, separator).ok_or(Refusal::NoTable)?;
    let has_values = |(_, cells): &(Line, Vec<String>)| {
        cells.len() > 1 && values_in(cells) * 3 >= shape.values.min(cells.len())
    };
    let last = rows.iter().rposition(has_values).unwrap_or(first).max(first);
    let (start, end) = (rows[first].0.number, rows[last].0.number);

    let above: Vec<Line> =
        lines.iter().filter(|line| line.number < start).map(without_outer_quotes).collect();
    let widest = rows[first..=last].iter().map(|(_, cells)| cells.len()).max().unwrap_or(0);
    let (mut columns, header_line) = header::find(&above, separator, shape.width);
    if separator != Separator::Spaces && widest > shape.width {
        // Rows may leave out empty cells at their end; the header then has the full width.
        let header = rows[..first].iter().find(|(line, _)| Some(line.number) == header_line);
        let extra = header.map_or(&[][..], |(_, names)| names.get(shape.width..).unwrap_or_default());
        columns.extend(extra.iter().map(|name| Column::named(name)));
    }
    let is_prose = |line: &&Line| {
        Some(line.number) != header_line
            && (line.number < start || line.number > end || is_comment(line.text))
    };
    let prose = lines
        .iter()
        .filter(is_prose)
        .take(MOST_PROSE_LINES)
        .map(|line| shortened(line.text, LONGEST_PROSE))
        .collect();
    let is_rdb =
        separator == Separator::Character('\t') && above.last().is_some_and(|line| is_rule(line.text));
    let mut table =
        Table { format: if is_rdb { "rdb" } else { separator.format() }, columns, prose, ..Table::default() };
    if let Some((line, _)) = rows.get(last + 1) {
        table.notes.push(format!("The text from line {} on is not part of the table.", line.number));
    }
    rows.truncate(last + 1);
    let rows = rows.split_off(first);
    match separator {
        Separator::Spaces => add_spaced_rows(&mut table, rows),
        Separator::Character(_) => add_delimited_rows(&mut table, rows),
    }
    shift_past_row_numbers(&mut table);
    sections::add_column(&mut table, lines);
    Ok(table)
}

/// A spreadsheet that took a whole line for one cell saves it in quotes.
fn without_outer_quotes<'a>(line: &Line<'a>) -> Line<'a> {
    let inner = line.text.trim_end().strip_prefix('"').and_then(|text| text.strip_suffix('"'));
    Line { text: inner.filter(|inner| !inner.contains('"')).unwrap_or(line.text), ..*line }
}

fn typical_shape(rows: &[(Line, Vec<String>)]) -> Option<Shape> {
    let sample = rows.iter().step_by(rows.len() / SAMPLED_ROWS + 1);
    let shapes: Vec<(usize, usize)> = sample.map(|(_, cells)| (cells.len(), values_in(cells))).collect();
    let fewest = shapes.iter().map(|shape| shape.1).max()?.clamp(2, 3);
    let numeric = shapes.iter().filter(|shape| shape.1 >= fewest);
    let (width, _) = most_common(numeric.clone().map(|shape| shape.0))?;
    Some(Shape { width, values: most_common(numeric.map(|shape| shape.1))?.0 })
}

fn first_row(rows: &[(Line, Vec<String>)], shape: &Shape, separator: Separator) -> Option<usize> {
    // pandas names unnamed columns 0, 1, 2.
    let is_numbering = |cells: &[String]| {
        let names = cells.iter().skip_while(|cell| cell.is_empty());
        cells.len() > 2 && names.enumerate().all(|(index, name)| *name == index.to_string())
    };
    let is_row = |cells: &[String]| {
        let words = cells.iter().filter(|cell| !is_value(cell) && !is_missing(cell)).count();
        let is_title = separator == Separator::Spaces && words > shape.width.saturating_sub(shape.values) + 1;
        values_in(cells) >= shape.values.min(3) && !is_title && !is_numbering(cells)
    };
    let mut first = rows.iter().position(|(_, cells)| is_row(cells))?;
    // Rows with missing values may come before the first complete one.
    let numeric: Vec<bool> = rows[first].1.iter().map(|cell| is_value(cell)).collect();
    let is_incomplete_row = |cells: &[String]| {
        let expected = || cells.iter().zip(&numeric).filter(|(_, numeric)| **numeric).map(|(cell, _)| cell);
        let words = expected().filter(|cell| !is_value(cell) && !is_missing(cell)).count();
        let values = expected().filter(|cell| is_value(cell)).count();
        cells.len() > 1
            && values > words
            && (words == 0 || cells.len() == shape.width)
            && !is_numbering(cells)
    };
    while first > 0 && is_incomplete_row(&rows[first - 1].1) {
        first -= 1;
    }
    Some(first)
}

fn add_delimited_rows(table: &mut Table, rows: Vec<(Line, Vec<String>)>) {
    let width = table.columns.len();
    for (line, cells) in rows {
        // An extra number means that the cells have moved, perhaps at a decimal comma.
        if cells.iter().skip(width).any(|cell| is_value(cell)) {
            let reason = format!("it has {} cells where the table has {width}", cells.len());
            table.skipped.push(Skipped { line: line.number, reason });
        } else {
            table.rows.push(Row { line: line.number, cells });
        }
    }
}

/// Spaces do not mark an empty cell, so a short row needs care: its later values may have moved left.
fn add_spaced_rows(table: &mut Table, rows: Vec<(Line, Vec<String>)>) {
    let width = table.columns.len();
    let full = rows.iter().filter(|(_, cells)| cells.len() == width);
    let numeric: Vec<bool> =
        full.clone().next().map_or(Vec::new(), |(_, cells)| cells.iter().map(|c| is_value(c)).collect());
    let spans = aligned_spans(full.take(SAMPLED_ROWS).map(|(line, _)| tokens(line.text)));
    let mut rows_of_width = vec![0; width];
    for (_, cells) in rows.iter().filter(|(_, cells)| cells.len() < width) {
        rows_of_width[cells.len()] += 1;
    }
    // A tenth of the rows, and at least three, did not lose a value by accident.
    let fewest_of_a_layout = (rows.len() / 10).max(3);
    for (line, mut cells) in rows {
        let count = cells.len();
        if count > width && numeric.last() == Some(&false) {
            let name = cells.split_off(width - 1).join(" ");
            cells.push(name);
        } else if count < width {
            let lacks_only_text = numeric.iter().skip(count).all(|numeric| !numeric);
            let is_a_layout_of_its_own = rows_of_width[count] >= fewest_of_a_layout;
            if let Some(placed) = spans.as_ref().and_then(|spans| place(&tokens(line.text), spans)) {
                cells = placed;
            } else if count >= 3 && !lacks_only_text && !is_a_layout_of_its_own {
                let reason = format!("a value is missing: it has {count} where other rows have {width}");
                table.skipped.push(Skipped { line: line.number, reason });
                continue;
            }
        }
        table.rows.push(Row { line: line.number, cells });
    }
}

/// Where each column stands, if the rows line up.
fn aligned_spans(mut rows: impl Iterator<Item = Vec<Token>>) -> Option<Vec<std::ops::Range<usize>>> {
    let mut spans: Vec<_> = rows.next()?.into_iter().map(|token| token.span).collect();
    for row in rows {
        for (span, token) in spans.iter_mut().zip(row) {
            *span = span.start.min(token.span.start)..span.end.max(token.span.end);
        }
    }
    spans.windows(2).all(|pair| pair[0].end < pair[1].start).then_some(spans)
}

/// Each token in the one column that it stands under.
fn place(tokens: &[Token], spans: &[std::ops::Range<usize>]) -> Option<Vec<String>> {
    let mut cells = vec![String::new(); spans.len()];
    for token in tokens {
        let is_under =
            |span: &std::ops::Range<usize>| span.start <= token.span.start && token.span.end <= span.end;
        let cell = &mut cells[spans.iter().position(is_under)?];
        if !cell.is_empty() {
            return None;
        }
        cell.clone_from(&token.text);
    }
    Some(cells)
}

/// R and pandas print a row number that the header does not name.
fn shift_past_row_numbers(table: &mut Table) {
    let is_short =
        table.columns.last().is_some_and(|last| last.name.is_empty()) && !table.columns[0].name.is_empty();
    let counts_from = |start: usize| {
        table.rows.iter().zip(start..).take(SAMPLED_ROWS).all(|(row, n)| row.cell(0) == n.to_string())
    };
    if is_short
        && table.cells(table.columns.len() - 1).next().is_some()
        && table.columns.iter().filter(|c| c.name.is_empty()).count() == 1
        && (counts_from(0) || counts_from(1))
    {
        table.columns.rotate_right(1);
    }
}
