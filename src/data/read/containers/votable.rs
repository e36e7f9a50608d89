//! The IVOA's VOTable 1.4, with its rows as TABLEDATA, BINARY or BINARY2.

use base64::prelude::{BASE64_STANDARD, Engine};
use quick_xml::events::BytesStart;

use super::binary::{Element, described_by_ucd};
use super::xml::{self, Piece, attribute};
use crate::data::read::date::JD_OF_MJD_ZERO;
use crate::data::read::formats;
use crate::data::read::refusal::Refusal;
use crate::data::read::table::{
    Column, LONGEST_PROSE, MAX_CELLS, MAX_COLUMNS, MAX_TABLES, Row, Table, shortened,
};

const NAME: &str = "VOTable";
const ROWS_ELSEWHERE: &str = "it is a VOTable whose rows are in another file, or in FITS. \
    Save it as a plain VOTable or as CSV, with TOPCAT or astropy.";

pub(super) fn tables(bytes: &[u8], max_lines: usize) -> Result<Vec<Table>, Refusal> {
    let mut document = Document { max_lines, ..Document::default() };
    xml::walk(&formats::characters(bytes).0, NAME, |piece| match piece {
        Piece::Start(element) => document.start(element),
        Piece::Text(text) => {
            document.text += text;
            Ok(())
        }
        Piece::End(name) => document.end(name),
    })?;
    Ok(document.tables)
}

/// How a FIELD is stored in a stream.
struct Field {
    element: Option<Element>,
    /// The elements in a cell; with `is_variable`, in each of the units that the cell's first bytes count.
    count: usize,
    is_variable: bool,
    null: String,
}

impl Field {
    fn new(element: &BytesStart) -> Self {
        let size = attribute(element, "arraysize");
        let fixed = size.split('x').filter(|axis| !axis.is_empty() && !axis.ends_with('*'));
        let count =
            fixed.fold(1, |count: usize, axis| count.saturating_mul(axis.parse().unwrap_or(usize::MAX)));
        let element = match attribute(element, "datatype").as_str() {
            "boolean" => Some(Element::Logical),
            "bit" => Some(Element::Bit),
            "unsignedByte" => Some(Element::Byte),
            "short" => Some(Element::Integer(2)),
            "int" => Some(Element::Integer(4)),
            "long" => Some(Element::Integer(8)),
            "char" => Some(Element::Character(1)),
            "unicodeChar" => Some(Element::Character(2)),
            "float" => Some(Element::Single),
            "double" => Some(Element::Double),
            "floatComplex" => Some(Element::Other(8)),
            "doubleComplex" => Some(Element::Other(16)),
            _ => None,
        };
        Self { element, count, is_variable: size.ends_with('*'), null: String::new() }
    }

    /// Takes one cell off the front of a stream.
    fn cell(&self, stream: &mut &[u8]) -> Option<String> {
        let units =
            if self.is_variable { u32::from_be_bytes(stream.split_off(..4)?.try_into().ok()?) } else { 1 };
        let size = self.element?.bytes(self.count.checked_mul(units as usize)?)?;
        Some(self.element?.text(stream.split_off(..size)?))
    }
}

#[derive(Default)]
struct Document {
    max_lines: usize,
    tables: Vec<Table>,
    /// The table, its fields and the row that are being read.
    table: Table,
    fields: Vec<Field>,
    cells: Vec<String>,
    is_in_field: bool,
    /// BINARY2 starts each row with a bit for each cell that has no value.
    has_null_flags: bool,
    /// The text since the last element began.
    text: String,
    cell_count: usize,
    /// The Julian date from which a TIMESYS counts.
    time_origin: Option<f64>,
}

impl Document {
    fn start(&mut self, element: &BytesStart) -> Result<(), Refusal> {
        self.text.clear();
        match element.local_name().as_ref() {
            "TABLE" => self.table.title = shortened(&attribute(element, "name"), LONGEST_PROSE),
            "FIELD" if self.fields.len() == MAX_COLUMNS => return Err(Refusal::TooManyCells),
            "FIELD" => self.add_field(element),
            "VALUES" if self.is_in_field => {
                self.fields.last_mut().into_iter().for_each(|field| field.null = attribute(element, "null"));
            }
            "TIMESYS" => {
                let origin = attribute(element, "timeorigin");
                self.time_origin =
                    if origin == "MJD-origin" { Some(JD_OF_MJD_ZERO) } else { origin.parse().ok() };
            }
            "PARAM" if attribute(element, "name").eq_ignore_ascii_case("instrument") => {
                self.table.prose =
                    vec![format!("instrument: {}", shortened(&attribute(element, "value"), LONGEST_PROSE))];
            }
            name @ ("BINARY" | "BINARY2") => self.has_null_flags = name == "BINARY2",
            "FITS" => return Err(Refusal::Unsupported(ROWS_ELSEWHERE)),
            "STREAM"
                if attribute(element, "encoding") != "base64" || !attribute(element, "href").is_empty() =>
            {
                return Err(Refusal::Unsupported(ROWS_ELSEWHERE));
            }
            _ => {}
        }
        Ok(())
    }

    fn add_field(&mut self, element: &BytesStart) {
        let [name, id, unit, ucd] = ["name", "ID", "unit", "ucd"].map(|key| attribute(element, key));
        let origin = self
            .time_origin
            .filter(|_| ucd.starts_with("time.epoch") && !attribute(element, "ref").is_empty());
        let description =
            origin.map_or(described_by_ucd(&ucd).into(), |origin| format!("Julian date, as JD-{origin}"));
        self.table.columns.push(Column::described(
            if name.is_empty() { &id } else { &name },
            &unit,
            &description,
        ));
        self.fields.push(Field::new(element));
        self.is_in_field = true;
    }

    fn end(&mut self, name: &str) -> Result<(), Refusal> {
        let text = std::mem::take(&mut self.text);
        match name {
            "FIELD" => self.is_in_field = false,
            "DESCRIPTION" if self.is_in_field => {
                if let Some(column) = self.table.columns.last_mut() {
                    *column = Column::described(
                        &column.name,
                        &column.unit,
                        &format!("{} {}", text.trim(), column.description),
                    );
                }
            }
            "TD" if self.cells.len() == self.fields.len() => {
                return Err(Refusal::damaged(NAME, "a row has more cells than fields"));
            }
            "TD" => self.cells.push(shortened(&text, LONGEST_PROSE)),
            "TR" => self.end_row()?,
            "STREAM" => self.read_stream(text)?,
            "TABLE" => {
                let mut table = Table { format: NAME, ..std::mem::take(&mut self.table) };
                for (column, field) in
                    self.fields.drain(..).enumerate().filter(|(_, field)| !field.null.is_empty())
                {
                    table.blank(column, &field.null);
                }
                self.tables.extend((self.tables.len() < MAX_TABLES).then_some(table));
            }
            _ => {}
        }
        Ok(())
    }

    fn end_row(&mut self) -> Result<(), Refusal> {
        self.cell_count += self.fields.len().max(1);
        if self.table.rows.len() == self.max_lines {
            return Err(Refusal::TooManyLines(self.max_lines));
        } else if self.cell_count > MAX_CELLS {
            return Err(Refusal::TooManyCells);
        }
        self.table.rows.push(Row { line: self.table.rows.len() + 1, cells: std::mem::take(&mut self.cells) });
        Ok(())
    }

    fn read_stream(&mut self, mut text: String) -> Result<(), Refusal> {
        text.retain(|c| !c.is_whitespace());
        let bytes = BASE64_STANDARD.decode(text).map_err(|error| Refusal::damaged(NAME, error))?;
        let mut stream = &bytes[..];
        let flag_bytes = if self.has_null_flags { self.fields.len().div_ceil(8) } else { 0 };
        while !stream.is_empty() {
            let flags = stream.split_off(..flag_bytes).unwrap_or_default();
            let is_null =
                |column: usize| flags.get(column / 8).is_some_and(|byte| byte << (column % 8) & 0x80 != 0);
            let cell = |(column, field): (usize, &Field)| {
                field.cell(&mut stream).map(|cell| if is_null(column) { String::new() } else { cell })
            };
            let cells: Option<Vec<String>> = self.fields.iter().enumerate().map(cell).collect();
            self.cells =
                cells.ok_or_else(|| Refusal::damaged(NAME, "its stream does not match its fields"))?;
            self.end_row()?;
        }
        Ok(())
    }
}
