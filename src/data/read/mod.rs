//! Reading the files that people bring: bytes, then text, then a table of cells, then measurements.
//! `docs/formats.md` states the rules.

mod catalogue;
mod combine;
mod date;
mod decode;
mod delimited;
mod groups;
mod header;
mod indicators;
mod labelled;
mod latex;
mod layouts;
mod markers;
mod measurements;
mod names;
mod number;
pub(super) mod report;
pub(super) mod request;
mod roles;
mod split;
mod table;
mod times;
mod units;

use super::dataset::{MAX_NAME_CHARS, ROW_LIMIT};
use super::{Dataset, MAX_FILE_BYTES, MAX_ROWS};
use measurements::Measurements;
use report::{FileReading, ReadError, Reading};
use request::InputFile;
use table::{Line, Table, shortened};

/// Leaves room for comments and skipped rows, yet refuses a huge file before its cells are stored.
const MAX_LINES: usize = 3 * MAX_ROWS;
const PREVIEW_ROWS: usize = 5;

/// Reads one star's files. Where there are several, each is an instrument unless it names its own.
pub fn read(files: &[InputFile]) -> Result<Reading, ReadError> {
    let mut reports: Vec<FileReading> = Vec::new();
    let mut parts: Vec<Measurements> = Vec::new();
    for file in files {
        let mut report =
            FileReading { name: shortened(&file.name, MAX_NAME_CHARS), ..FileReading::default() };
        let outcome =
            read_file(file, &mut report).map_err(|cause| format!("Cannot read {}: {cause}", report.name));
        reports.push(report);
        match outcome {
            Ok(part) => parts.push(part),
            Err(message) => return Err(ReadError { message, files: reports }),
        }
        let rows: usize = parts.iter().map(|part| part.times.len()).sum();
        if rows > MAX_ROWS {
            let message = format!("The data have {rows} rows; {ROW_LIMIT}");
            return Err(ReadError { message, files: reports });
        }
    }
    match combine::combine(&mut parts, &mut reports) {
        Ok(dataset) => {
            let repeated = dataset.repeated_rows();
            Ok(Reading { notes: remarks(&dataset, repeated.len()), dataset, files: reports, repeated })
        }
        Err(message) => Err(ReadError { message, files: reports }),
    }
}

/// The refusal for a file of this size, so that callers can give it without loading the file.
pub fn oversize_message(name: &str, bytes: u64) -> Option<String> {
    (bytes > MAX_FILE_BYTES as u64)
        .then(|| format!("Cannot read {}: {}", shortened(name, MAX_NAME_CHARS), TOO_LARGE))
}

const TOO_LARGE: &str = "it is larger than the limit of 20 MB.";

/// Any text file, decoded as data files are.
pub fn decode_text(bytes: &[u8]) -> Result<String, String> {
    decode::decode(bytes).map(|(text, _)| text)
}

fn read_file(file: &InputFile, report: &mut FileReading) -> Result<Measurements, String> {
    if file.bytes.len() > MAX_FILE_BYTES {
        return Err(TOO_LARGE.into());
    }
    let (text, note) = decode::decode(&file.bytes)?;
    report.notes.extend(note.map(String::from));
    let numbered = text.split('\n').zip(1..).map(|(text, number)| Line { number, text });
    let lines: Vec<Line> = numbered.filter(|line| !line.text.trim().is_empty()).take(MAX_LINES + 1).collect();
    if lines.is_empty() {
        return Err("it is empty.".into());
    }
    if lines.len() > MAX_LINES {
        return Err(too_many_lines());
    }
    let mut table = best_table(tables(&lines)?, report)?;
    table.tidy();
    layouts::name_keck_columns(&mut table);
    table.decimal_comma = file.options.decimal_comma.unwrap_or_else(|| table.uses_decimal_comma());
    report.format = table.format.into();
    let label =
        |(index, name): (usize, String)| if name.is_empty() { format!("column {}", index + 1) } else { name };
    report.columns = table.names().into_iter().enumerate().map(label).collect();
    let cells =
        |row: &table::Row| (0..table.columns.len()).map(|column| shortened(row.cell(column), 40)).collect();
    report.preview = table.rows.iter().take(PREVIEW_ROWS).map(cells).collect();
    report.skipped = std::mem::take(&mut table.skipped);
    report.notes.append(&mut table.notes);
    measurements::extract(&table, &file.options, report)
}

fn too_many_lines() -> String {
    format!("it has over 60,000 lines, and {ROW_LIMIT}")
}

/// Recognises the format by its contents, never by the file's name.
fn tables(lines: &[Line]) -> Result<Vec<Table>, String> {
    let head = &lines[..lines.len().min(50)];
    if head[0].text.contains("%ECSV") {
        return Ok(vec![catalogue::ecsv(lines)?]);
    }
    if head
        .iter()
        .any(|line| line.text.contains("VizieR Astronomical Server") || line.text.starts_with("#RESOURCE"))
    {
        let sections = lines.chunk_by(|_, next| !next.text.starts_with("#Table"));
        return Ok(sections.take(50).filter_map(|section| catalogue::vizier(section).ok()).collect());
    }
    if latex::is_latex(lines) {
        return latex::parse(lines);
    }
    let described = catalogue::machine_readable(lines).or_else(|| catalogue::ipac(lines));
    Ok(vec![described.or_else(|| catalogue::ruled(lines)).map_or_else(|| delimited::parse(lines), Ok)?])
}

fn best_table(tables: Vec<Table>, report: &mut FileReading) -> Result<Table, String> {
    let count = tables.len();
    let best =
        tables.into_iter().rev().max_by_key(|table| (names::roles_named(&table.names()), table.rows.len()));
    let best = best.filter(|table| !table.rows.is_empty()).ok_or("its table has no rows of numbers.")?;
    if count > 1 {
        let line = best.rows[0].line;
        report.note(format!(
            "The file holds {count} tables. Only the one whose rows start at line {line} was read."
        ));
    }
    Ok(best)
}

fn remarks(dataset: &Dataset, repeated: usize) -> Vec<String> {
    let mut notes = Vec::new();
    match repeated {
        0 => {}
        1 => notes.push("1 row repeats another exactly. It was kept, and counts twice.".into()),
        _ => notes.push(format!("{repeated} rows repeat others exactly. They were kept, and count twice.")),
    }
    if dataset.instruments.len() > 1 && dataset.instruments.contains(&String::new()) {
        notes.push("Rows that name no instrument form one of their own.".into());
    }
    if dataset.span_days() == 0.0 {
        notes.push("All the data were taken at one time, so they cannot show an orbit.".into());
    } else if dataset.velocities.iter().all(|&velocity| velocity == dataset.velocities[0]) {
        notes.push("All the velocities are equal.".into());
    }
    notes
}
