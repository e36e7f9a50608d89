//! Excel's .xlsx. Each sheet is read as if its cells had been pasted, so titles and headers are found alike.

use std::io::Cursor;

use calamine::{DataRef, ExcelDateTime, Reader, Xlsx};

use super::archive::WORKBOOK;
use crate::data::MAX_FILE_BYTES;
use crate::data::read::formats;
use crate::data::read::refusal::Refusal;
use crate::data::read::table::{LONGEST_PROSE, MAX_COLUMNS, MAX_TABLES, Table, shortened};

/// Excel's own limit.
const LAST_ROW: u32 = 1 << 20;

pub(super) fn tables(bytes: &[u8], max_lines: usize) -> Result<Vec<Table>, Refusal> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|error| Refusal::damaged(WORKBOOK, error))?;
    let sheets =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    let titles: Vec<String> = sheets.take(MAX_TABLES).map(|sheet| sheet.name.clone()).collect();
    // Cells can share one long text, so the limit holds for what they add up to as well.
    let mut room = MAX_FILE_BYTES;
    let (mut found, mut first_refusal) = (Vec::new(), None);
    for title in titles {
        let text = tab_separated(&mut workbook, &title, room)?;
        room -= text.len();
        match formats::tables(text.as_bytes(), max_lines) {
            Ok(tables) => {
                found.extend(tables.into_iter().map(|table| Table {
                    format: "Excel workbook",
                    title: title.clone(),
                    ..table
                }));
            }
            Err(Refusal::Empty) => {}
            Err(Refusal::NoTable) => first_refusal = Some(Refusal::NoTable),
            Err(refusal) => return Err(refusal),
        }
    }
    if found.is_empty() { Err(first_refusal.unwrap_or(Refusal::Empty)) } else { Ok(found) }
}

/// One line for each row, so that lines are numbered as the sheet's rows are.
fn tab_separated(workbook: &mut Xlsx<Cursor<&[u8]>>, title: &str, room: usize) -> Result<String, Refusal> {
    let damaged = |error| Refusal::damaged(WORKBOOK, error);
    let mut cells = workbook.worksheet_cells_reader(title).map_err(damaged)?;
    let mut text = String::new();
    let (mut row, mut column) = (0, 0);
    let mut shared_bytes = 0;
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        shared_bytes += if let DataRef::SharedString(shared) = cell.get_value() { shared.len() } else { 0 };
        let (written, place) = (written(cell.get_value()), cell.get_position());
        if shared_bytes > room {
            return Err(Refusal::UnpacksTooLarge(WORKBOOK));
        } else if written.is_empty() {
            continue;
        } else if place < (row, column) || place.0 >= LAST_ROW {
            return Err(Refusal::damaged(WORKBOOK, "its cells are out of order"));
        } else if place.1 as usize >= MAX_COLUMNS {
            return Err(Refusal::TooManyCells);
        }
        text.extend((row..place.0).map(|_| '\n'));
        text.extend((if place.0 > row { 0 } else { column }..place.1).map(|_| '\t'));
        text += &written;
        (row, column) = place;
        if text.len() > room {
            return Err(Refusal::UnpacksTooLarge(WORKBOOK));
        }
    }
    Ok(text)
}

fn written(value: &DataRef) -> String {
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::SharedString(text) => shortened(text, LONGEST_PROSE),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            shortened(text, LONGEST_PROSE)
        }
        DataRef::DateTime(moment) => written_date(moment),
        DataRef::Error(_) => "#N/A".into(),
        DataRef::Empty => String::new(),
    }
}

fn written_date(moment: &ExcelDateTime) -> String {
    /// The year 2119. A larger number, such as a Julian date, has a date's format by mistake.
    const LAST_DATE: f64 = 80_000.0;
    let days = moment.as_f64();
    if moment.is_duration() || !(0.0..LAST_DATE).contains(&days) {
        return days.to_string();
    }
    let (year, month, day, hours, minutes, seconds, milliseconds) = moment.to_ymd_hms_milli();
    let clock = format!("{hours:02}:{minutes:02}:{seconds:02}.{milliseconds:03}");
    let date = format!("{year}-{month:02}-{day:02}");
    // The time of day may have a column of its own.
    match days {
        ..1.0 => clock,
        _ if days.fract() == 0.0 => date,
        _ => format!("{date}T{clock}"),
    }
}
