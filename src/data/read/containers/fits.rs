//! FITS tables, binary and ASCII (FITS standard 4.0, sections 7.2, 7.3 and 9).
//! Not by `fitsrs`, which reads no ASCII tables.

use std::ops::Range;

use super::binary::{Element, described_by_ucd};
use super::fits_header::{Header, damaged, next_unit};
use crate::data::read::date::JD_OF_MJD_ZERO;
use crate::data::read::refusal::Refusal;
use crate::data::read::table::{Column, MAX_CELLS, MAX_COLUMNS, MAX_TABLES, Row, Table};
use crate::data::read::{names, number};

const NO_TABLE: &str = "it is a FITS file that holds no table, such as an image or a spectrum. \
    A table of times, velocities and uncertainties is needed.";
/// Keywords that give the zero of the times, whole and fractional, and the Julian date of their own zero.
const REFERENCE_TIMES: [(&str, f64); 3] = [("BJDREF", 0.0), ("JDREF", 0.0), ("MJDREF", JD_OF_MJD_ZERO)];

pub(super) fn tables(mut bytes: &[u8], max_lines: usize) -> Result<Vec<Table>, Refusal> {
    let (primary, _) = next_unit(&mut bytes)?;
    let mut found = Vec::new();
    let (mut room, mut too_long) = (MAX_CELLS, None);
    // A file that was cut may end within the word.
    while !bytes.is_empty() && bytes.iter().zip(b"XTENSION").all(|(a, b)| a == b) && found.len() < MAX_TABLES
    {
        let (header, data) = next_unit(&mut bytes)?;
        if ["BINTABLE", "TABLE"].contains(&header.text("XTENSION")) {
            match table(&primary, &header, data, max_lines, &mut room) {
                // A spectrum may stand beside the velocities.
                Err(refusal @ Refusal::TooManyRows(_)) if !names_velocities(&header) => {
                    too_long = Some(refusal)
                }
                outcome => found.push(outcome?),
            }
        }
    }
    if found.is_empty() { Err(too_long.unwrap_or(Refusal::Unsupported(NO_TABLE))) } else { Ok(found) }
}

fn names_velocities(header: &Header) -> bool {
    let count = header.count("TFIELDS").unwrap_or(0);
    (1..=count).any(|number| names::velocity_points(header.text(&format!("TTYPE{number}"))).is_some())
}

/// Where a column lies in a row, and how its bytes become a cell.
struct Field {
    bytes: Range<usize>,
    element: Element,
    repeat: usize,
    null: String,
    /// TSCAL and TZERO, where they change anything.
    linear: Option<(f64, f64)>,
    /// A time may be the sum of two doubles, to keep its precision.
    is_two_part_time: bool,
}

impl Field {
    /// The column's `number` counts from 1. In a binary table it starts at `start`, where the last one ended.
    fn new(header: &Header, number: usize, start: usize) -> Result<Self, Refusal> {
        let key = |stem: &str| format!("{stem}{number}");
        let form = header.text(&key("TFORM"));
        let unknown = || damaged(format!("column {number} has the format \"{form}\""));
        let (start, (element, repeat)) = if header.text("XTENSION") == "TABLE" {
            let width =
                form.get(1..).and_then(|size| size.split('.').next()?.parse().ok()).ok_or_else(unknown)?;
            (header.count(&key("TBCOL"))?.saturating_sub(1), (Element::Character(1), width))
        } else {
            (start, binary_form(form).ok_or_else(unknown)?)
        };
        let end = element.bytes(repeat).and_then(|size| size.checked_add(start)).ok_or_else(unknown)?;
        let linear =
            (header.number(&key("TSCAL")).unwrap_or(1.0), header.number(&key("TZERO")).unwrap_or(0.0));
        let is_time = names::time_points(header.text(&key("TTYPE"))).is_some()
            || !header.text(&key("TCTYP")).is_empty();
        Ok(Self {
            bytes: start..end,
            element,
            repeat,
            null: header.text(&key("TNULL")).into(),
            linear: Some(linear).filter(|&linear| linear != (1.0, 0.0)),
            is_two_part_time: is_time && element == Element::Double && repeat == 2,
        })
    }

    fn cell(&self, bytes: &[u8]) -> String {
        if self.is_two_part_time {
            return bytes.as_chunks().0.iter().map(|&part| f64::from_be_bytes(part)).sum::<f64>().to_string();
        }
        let text = self.element.text(bytes);
        match self.linear.and_then(|linear| Some((linear, number::parse(&text, false)?))) {
            _ if text == self.null => String::new(),
            Some(((scale, zero), value)) => (zero + scale * value).to_string(),
            None => text,
        }
    }

    fn is_array(&self) -> bool {
        self.repeat > 1
            && !self.is_two_part_time
            && !matches!(self.element, Element::Character(_) | Element::Bit)
    }
}

/// A format such as "D", "20A" or "1PE(300)".
fn binary_form(form: &str) -> Option<(Element, usize)> {
    let (repeat, code) = form.split_at(form.find(|c: char| !c.is_ascii_digit())?);
    let element = match code.chars().next()? {
        'L' => Element::Logical,
        'X' => Element::Bit,
        'B' => Element::Byte,
        'I' => Element::Integer(2),
        'J' => Element::Integer(4),
        'K' => Element::Integer(8),
        'A' => Element::Character(1),
        'E' => Element::Single,
        'D' => Element::Double,
        'C' | 'P' => Element::Other(8),
        'M' | 'Q' => Element::Other(16),
        _ => return None,
    };
    Some((element, if repeat.is_empty() { 1 } else { repeat.parse().ok()? }))
}

/// `room` is how many more cells the file may have.
fn table(
    primary: &Header,
    header: &Header,
    data: &[u8],
    max_lines: usize,
    room: &mut usize,
) -> Result<Table, Refusal> {
    let [width, height, count] = ["NAXIS1", "NAXIS2", "TFIELDS"].map(|keyword| header.count(keyword));
    let (width, height, count) = (width?, height?, count?);
    if count > MAX_COLUMNS {
        return Err(Refusal::TooManyCells);
    }
    let mut fields: Vec<Field> = Vec::new();
    for number in 1..=count {
        fields.push(Field::new(header, number, fields.last().map_or(0, |last| last.bytes.end))?);
    }
    let covered = fields.iter().fold(0, |sum: usize, field| sum.saturating_add(field.bytes.len()));
    if covered > width
        || fields.iter().any(|field| field.bytes.end > width)
        || width.saturating_mul(height) > data.len()
    {
        return Err(damaged("its columns do not fit its rows"));
    }
    // ESO's archive stores a whole series in one row, as arrays.
    let series =
        fields.iter().filter(|field| field.is_array() && height == 1).map(|field| field.repeat).max();
    let length = series.unwrap_or(height);
    if length > max_lines {
        return Err(Refusal::TooManyRows(length));
    }
    *room = room.checked_sub(length * count.max(1)).ok_or(Refusal::TooManyCells)?;
    let cell = |row: usize, field: &Field| match series {
        None => field.cell(&data[row * width..][field.bytes.clone()]),
        Some(_) if field.is_array() && field.repeat == length => {
            let size = field.bytes.len() / length;
            field.cell(&data[field.bytes.start + row * size..][..size])
        }
        Some(_) => String::new(),
    };
    let row =
        |row: usize| Row { line: row + 1, cells: fields.iter().map(|field| cell(row, field)).collect() };
    let instrument = [header, primary].map(|header| format!("INSTRUME = {}", header.text("INSTRUME")));
    Ok(Table {
        format: "FITS table",
        title: header.text("EXTNAME").into(),
        columns: (1..=count).map(|number| column(header, number)).collect(),
        rows: (0..length).map(row).collect(),
        prose: instrument.into_iter().chain(header.comments.iter().cloned()).collect(),
        ..Table::default()
    })
}

fn column(header: &Header, number: usize) -> Column {
    let text = |stem: &str| header.text(&format!("{stem}{number}"));
    let first_of = |texts: &[&str]| {
        texts.iter().find(|text| !text.is_empty()).map_or(String::new(), |text| text.to_string())
    };
    let description = first_of(&[text("TCOMM"), text("TDESC"), described_by_ucd(text("TUCD"))]);
    let name = text("TTYPE");
    if !name.eq_ignore_ascii_case("time") {
        return Column::described(name, &first_of(&[text("TUNIT"), text("TCUNI")]), &description);
    }
    let unit = first_of(&[text("TUNIT"), text("TCUNI"), header.text("TIMEUNIT")]);
    let zero = REFERENCE_TIMES.iter().find_map(|(keyword, own_zero)| {
        let parts = || {
            Some(
                header.number(&format!("{keyword}I"))? + header.number(&format!("{keyword}F")).unwrap_or(0.0),
            )
        };
        Some(own_zero + parts().or(header.number(keyword))?)
    });
    Column::described(name, &unit, &zero.map_or(description, |zero| format!("JD-{zero}")))
}
