//! The machine-readable tables of the AAS journals and the CDS, and VizieR's output, after the CDS's
//! "Standards for Astronomical Catalogues", version 2.0, section 3.

use super::delimited;
use super::fixed_width::{self, Span, is_row, prose};
use crate::data::read::number;
use crate::data::read::refusal::Refusal;
use crate::data::read::table::{Column, Line, MAX_COLUMNS, Table, is_rule, slice};

/// A column as the byte-by-byte description gives it.
struct Field {
    span: Span,
    is_numeric: bool,
    column: Column,
}

/// For a Fortran format such as A12, F7.4 or 2I3, whether it is a number's.
fn is_numeric_format(format: &str) -> Option<bool> {
    let format = format.trim_start_matches(|c: char| c.is_ascii_digit());
    let size = format.strip_prefix(['A', 'a', 'I', 'F', 'E', 'D'])?;
    size.parse::<f64>().ok().map(|_| !format.starts_with(['A', 'a']))
}

/// A line such as "15- 21 F7.4 km/s RVel Radial velocity".
fn field(text: &str) -> Option<Field> {
    let (bytes, rest) = text.split_at(text[..text.find(char::is_alphabetic)?].rfind(' ')?);
    let (first, last) = bytes.split_once('-').unwrap_or((bytes, bytes));
    let span = (first.trim().parse::<usize>().ok()?.checked_sub(1)?, last.trim().parse().ok()?);
    let mut words = rest.split_whitespace();
    let (format, unit, label) = (words.next()?, words.next()?, words.next()?);
    let column = Column::described(label, unit, &words.collect::<Vec<_>>().join(" "));
    Some(Field { span, is_numeric: is_numeric_format(format)?, column })
}

/// The value that stands for none. An explanation's first word gives limits, then "?=" and that value, then
/// the order: "[0/99]?=-9.9+". Authors put it later too.
fn null_value(explanation: &str) -> Option<&str> {
    let (_, after) = explanation.split_once("?=").or(explanation.split_once("? ="))?;
    let value = after.split_whitespace().next()?.trim_end_matches([',', ';', ')']);
    let unordered = value.trim_end_matches(['+', '-', '=']);
    Some(if unordered.is_empty() { value } else { unordered.trim_matches('"') })
}

fn blank_nulls(table: &mut Table) {
    for column in 0..table.columns.len() {
        if let Some(null) = null_value(&table.columns[column].description).map(String::from) {
            table.blank(column, &null);
        }
    }
}

pub(super) fn machine_readable(lines: &[Line]) -> Option<Table> {
    const TITLE: &str = "byte-by-byte";
    /// The title follows the authors and the abstract within this many lines.
    const REACH: usize = 500;
    let is_title =
        |line: &Line| line.text.get(..TITLE.len()).is_some_and(|start| start.eq_ignore_ascii_case(TITLE));
    let title = lines.iter().take(REACH).position(is_title)?;
    let first = title + lines[title..].iter().position(|line| field(line.text).is_some())?;
    let after = first + lines[first..].iter().position(|line| is_rule(line.text))?;
    let mut fields: Vec<Field> = Vec::new();
    for line in &lines[first..after] {
        match (field(line.text), fields.last_mut()) {
            (Some(field), _) => fields.push(field),
            (None, Some(Field { column, .. })) => {
                *column = Column::described(
                    &column.name,
                    &column.unit,
                    &format!("{} {}", column.description, line.text.trim()),
                );
            }
            (None, None) => {}
        }
    }
    // Notes, which may start with numbers, run to a rule of their own.
    let mut start = after + 1;
    while lines.get(start)?.text.trim_start().starts_with("Note") {
        start += 1 + lines[start..].iter().position(|line| is_rule(line.text))?;
    }
    let spans: Vec<Span> = fields.iter().map(|field| field.span).collect();
    fixed_width::fits_limits(&lines[start..], &spans).then_some(())?;
    let texts: Vec<(usize, String)> = lines[start..]
        .iter()
        .filter(is_row)
        .map(|line| (line.number, realigned(line.text, &fields)))
        .collect();
    let body: Vec<Line> = texts.iter().map(|(number, text)| Line { number: *number, text }).collect();
    let mut rows = fixed_width::rows(&body, &spans)?;
    fixed_width::prefer_words(&mut rows, &body, &spans);
    let columns = fields.into_iter().map(|field| field.column).collect();
    let prose = prose(&lines[after..start]);
    let mut table = Table { format: "AAS machine-readable", columns, rows, prose, ..Table::default() };
    blank_nulls(&mut table);
    Some(table)
}

/// Copying often drops the spaces that start a row. They are put back if the row then fits its fields.
fn realigned(text: &str, fields: &[Field]) -> String {
    const MOST_LOST_SPACES: usize = 12;
    let fits = |text: &str| {
        let is_blank = |at: usize| text.as_bytes().get(at).is_none_or(|&byte| byte == b' ');
        let are_gaps_blank =
            fields.windows(2).all(|pair| (pair[0].span.1..pair[1].span.0.min(text.len())).all(is_blank));
        let is_number = |field: &Field| {
            let cell = slice(text, field.span.0, field.span.1);
            number::is_missing(&cell) || number::parse(&cell, false).is_some()
        };
        are_gaps_blank && fields.iter().filter(|field| field.is_numeric).all(is_number)
    };
    // Numbers end where their fields do, so a row that is whole is as long as some field's end.
    let ends_with_a_field = |text: &str| {
        let end = text.trim_end().len();
        fields.iter().any(|field| {
            field.span.1 == end || !field.is_numeric && (field.span.0..field.span.1).contains(&end)
        })
    };
    if text.starts_with(' ') || !text.is_ascii() || fits(text) && ends_with_a_field(text) {
        return text.into();
    }
    let mut shifted = (1..=MOST_LOST_SPACES).map(|spaces| format!("{}{text}", " ".repeat(spaces)));
    shifted.find(|text| fits(text) && ends_with_a_field(text)).unwrap_or(text.into())
}

/// VizieR's "RV (m/s) (F8.2) Radial velocity" lines, and its "#Column RV (F8.2) Radial velocity" lines.
fn vizier_details(lines: &[Line]) -> Vec<Column> {
    let detail = |line: &Line| {
        let text = line.text.strip_prefix("#Column").or(line.text.starts_with(' ').then_some(line.text))?;
        let is_format = |word: &&str| {
            word.strip_prefix('(')
                .and_then(|word| word.strip_suffix(')'))
                .and_then(is_numeric_format)
                .is_some()
        };
        let (name, description) = text.split_once(text.split_whitespace().find(is_format)?)?;
        Some(Column::described(name, "", description.split("[ucd").next()?))
    };
    lines.iter().filter_map(detail).take(MAX_COLUMNS).collect()
}

/// One table of VizieR's output, whatever separates its columns.
pub(super) fn vizier(lines: &[Line]) -> Result<Table, Refusal> {
    let details = vizier_details(lines);
    let mut table = fixed_width::ruled(lines, &details).map_or_else(|| delimited::parse(lines), Ok)?;
    for detail in details {
        if let Some(column) = table.columns.iter_mut().find(|column| column.name == detail.name) {
            column.description = detail.description;
        }
    }
    blank_nulls(&mut table);
    Ok(Table { format: "VizieR", ..table })
}
