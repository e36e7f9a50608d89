//! Tables in text. To add a format, write a function from lines to a `Table`, and list it in `recognise`.

mod cds;
mod decode;
mod delimited;
mod ecsv;
mod fixed_width;
mod header;
mod latex;
mod layouts;
mod sections;
mod split;
mod yaml;

pub(super) use decode::{characters, decode};
pub(super) use layouts::name_keck_columns;
pub(super) use sections::SECTION;

use super::refusal::Refusal;
use super::table::{Line, MAX_COLUMNS, MAX_TABLES, Table};

/// In bytes: a thousand for each column allowed.
const LONGEST_LINE: usize = 1000 * MAX_COLUMNS;

pub(super) fn tables(bytes: &[u8], max_lines: usize) -> Result<Vec<Table>, Refusal> {
    parse_lines(bytes, max_lines, |lines| recognise(lines, max_lines))
}

/// Apart from `tables`, because its YAML parser is fetched with the containers' readers.
pub(super) fn ecsv_tables(bytes: &[u8], max_lines: usize) -> Result<Vec<Table>, Refusal> {
    parse_lines(bytes, max_lines, |lines| Ok(vec![ecsv::parse(lines)?]))
}

fn parse_lines(
    bytes: &[u8],
    max_lines: usize,
    parse: impl FnOnce(&[Line]) -> Result<Vec<Table>, Refusal>,
) -> Result<Vec<Table>, Refusal> {
    let (text, note) = decode(bytes)?;
    let text = split::join_broken_cells(text);
    let numbered = text.split('\n').zip(1..).map(|(text, number)| Line { number, text });
    let lines: Vec<Line> = numbered.filter(|line| !line.text.trim().is_empty()).take(max_lines + 1).collect();
    if lines.is_empty() {
        return Err(Refusal::Empty);
    }
    if lines.len() > max_lines {
        return Err(Refusal::TooManyLines(max_lines));
    }
    if lines.iter().any(|line| line.text.len() > LONGEST_LINE) {
        return Err(Refusal::TooManyCells);
    }
    let mut tables = parse(&lines)?;
    tables.iter_mut().for_each(|table| table.notes.splice(..0, note.map(String::from)).for_each(drop));
    Ok(tables)
}

/// Recognises the format by its contents, never by the file's name.
fn recognise(lines: &[Line], max_lines: usize) -> Result<Vec<Table>, Refusal> {
    /// VizieR names itself within this many lines.
    const HEAD: usize = 50;
    let is_vizier =
        |line: &Line| line.text.contains("VizieR Astronomical Server") || line.text.starts_with("#RESOURCE");
    if lines.iter().take(HEAD).any(is_vizier) {
        let sections = lines.chunk_by(|_, next| !next.text.starts_with("#Table"));
        return Ok(sections.take(MAX_TABLES).filter_map(|section| cds::vizier(section).ok()).collect());
    }
    if latex::is_latex(lines) {
        return latex::parse(lines, max_lines);
    }
    let described = cds::machine_readable(lines).or_else(|| fixed_width::ipac(lines));
    Ok(vec![
        described.or_else(|| fixed_width::ruled(lines, &[])).map_or_else(|| delimited::parse(lines), Ok)?,
    ])
}
