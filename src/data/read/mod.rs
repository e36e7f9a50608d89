//! Reading the files that people bring: bytes, then a table of cells, then measurements.
//! `docs/formats.md` states the rules.

mod combine;
mod containers;
mod date;
mod formats;
mod meaning;
mod names;
mod number;
mod refusal;
pub(super) mod report;
pub(super) mod request;
mod sheets;
mod stars;
mod table;
mod tidy;
mod unit;

pub use containers::is_container;
pub use refusal::Refusal;
pub use stars::{Stars, split_stars};

use super::dataset::MAX_NAME_CHARS;
use super::{DatasetError, MAX_FILE_BYTES, MAX_ROWS};
use meaning::Measurements;
use report::{FileReading, ReadError, Reading};
use request::InputFile;
use table::{LONGEST_QUOTE, Row, Table, shortened};

/// Leaves room for comments and skipped rows, yet refuses a huge file before its cells are stored.
const MAX_LINES: usize = 3 * MAX_ROWS;
/// For a table from which stars are picked.
const MAX_LINES_OF_SURVEY: usize = 1_000_000;
const PREVIEW_ROWS: usize = 5;

/// Finds the tables in a file's bytes, of up to so many lines.
type Opener = fn(&[u8], usize) -> Result<Vec<Table>, Refusal>;

/// Reads one star's files. Where there are several, each is an instrument unless it names its own.
pub fn read(files: &[InputFile]) -> Result<Reading, ReadError> {
    read_with(files, containers::tables)
}

/// As `read`, for files that are not containers. A program that calls only this links none of their libraries.
pub fn read_text(files: &[InputFile]) -> Result<Reading, ReadError> {
    read_with(files, formats::tables)
}

fn read_with(files: &[InputFile], open: Opener) -> Result<Reading, ReadError> {
    let mut reports: Vec<FileReading> = Vec::new();
    let mut parts: Vec<Measurements> = Vec::new();
    for file in files {
        let mut report = FileReading::named(&file.name);
        let outcome = read_file(file, open, &mut report);
        reports.push(report);
        match outcome {
            Ok(part) => parts.push(part),
            Err(refusal) => return Err(ReadError::in_last_of(reports, &refusal)),
        }
        let rows: usize = parts.iter().map(|part| part.times.len()).sum();
        if rows > MAX_ROWS {
            let message = DatasetError::TooManyRows(rows).to_string();
            return Err(ReadError { message, files: reports });
        }
    }
    combine::combine(parts, reports)
}

/// The refusal for a file of this size, so that callers can give it without loading the file.
pub fn oversize_message(name: &str, bytes: u64) -> Option<String> {
    (bytes > MAX_FILE_BYTES as u64)
        .then(|| format!("Cannot read {}: {}", shortened(name, MAX_NAME_CHARS), Refusal::TooLarge))
}

/// Any text file, decoded as data files are.
pub fn decode_text(bytes: &[u8]) -> Result<String, Refusal> {
    formats::decode(bytes).map(|(text, _)| text)
}

fn read_file(file: &InputFile, open: Opener, report: &mut FileReading) -> Result<Measurements, Refusal> {
    let max_lines = if file.options.star.is_some() { MAX_LINES_OF_SURVEY } else { MAX_LINES };
    let mut table = load_table(file, open, max_lines, report)?;
    let columns = meaning::find_columns(&table, &file.options, report)?;
    meaning::stars::keep_one(&mut table, columns, &file.options, report)?;
    meaning::extract(&table, columns, &file.options, report)
}

/// The file's best table, tidied, and entered in the report.
fn load_table(
    file: &InputFile,
    open: Opener,
    max_lines: usize,
    report: &mut FileReading,
) -> Result<Table, Refusal> {
    if file.bytes.len() > MAX_FILE_BYTES {
        return Err(Refusal::TooLarge);
    }
    let mut table = sheets::choose(open(&file.bytes, max_lines)?, &file.options, report)?;
    table.tidy();
    formats::name_keck_columns(&mut table);
    table.decimal_comma = file.options.decimal_comma;
    report.format = table.format.into();
    let label =
        |(index, name): (usize, String)| if name.is_empty() { format!("column {}", index + 1) } else { name };
    report.columns = table.names().into_iter().enumerate().map(label).collect();
    report.preview = preview(&table);
    report.skipped = std::mem::take(&mut table.skipped);
    report.notes.append(&mut table.notes);
    Ok(table)
}

fn preview(table: &Table) -> Vec<Vec<String>> {
    let cells = |row: &Row| {
        (0..table.columns.len()).map(|column| shortened(row.cell(column), LONGEST_QUOTE)).collect()
    };
    table.rows.iter().take(PREVIEW_ROWS).map(cells).collect()
}
