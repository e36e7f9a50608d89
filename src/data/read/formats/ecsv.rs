//! astropy's ECSV (its proposal APE 6): CSV under a commented YAML header that describes each column.

use super::delimited;
use super::split::Separator;
use super::yaml::{self, Node};
use crate::data::read::refusal::Refusal;
use crate::data::read::report::Skipped;
use crate::data::read::table::{
    Column, LONGEST_PROSE, Line, MAX_CELLS, MAX_COLUMNS, MOST_PROSE_LINES, Row, Table, shortened,
};

const FORMAT: &str = "ECSV";
/// Ample for the most columns allowed. The tree takes many times the header's size.
const LONGEST_HEADER: usize = 1_000_000;
/// The unit of each of astropy's formats for times. The name of `mjd` or `unix` tells the zero point too.
const TIME_FORMATS: [(&str, &str); 11] = [
    ("jd", "d"),
    ("mjd", "d"),
    ("unix", "s"),
    ("unix_tai", "s"),
    ("gps", "s"),
    ("cxcsec", "s"),
    ("galex", "s"),
    ("sec", "s"),
    ("decimalyear", "yr"),
    ("jyear", "yr"),
    ("byear", "yr"),
];

pub(super) fn parse(lines: &[Line]) -> Result<Table, Refusal> {
    let (header, body) = lines.split_at(lines.iter().take_while(|line| line.text.starts_with('#')).count());
    let yaml = header.iter().skip(1).filter(|line| !line.text.starts_with("##"));
    let yaml: Vec<&str> =
        yaml.map(|line| line.text.strip_prefix("# ").unwrap_or(&line.text[1..]).trim_end()).collect();
    let yaml = yaml.join("\n");
    if yaml.len() > LONGEST_HEADER {
        return Err(Refusal::damaged("ECSV file", "its header is longer than 1 MB"));
    }
    // Without its header the units are unknown, and a guess could be wrong in silence.
    let root = yaml::parse(&yaml)
        .map_err(|error| Refusal::damaged("ECSV file", format!("its header is not YAML: {error}")))?;
    let described = root.get("datatype").or(root.get("columns")).map_or(&[][..], Node::items);
    if described.len() > MAX_COLUMNS || described.len() * body.len() > MAX_CELLS {
        return Err(Refusal::TooManyCells);
    }
    let column = |entry: &Node| {
        let [name, unit, description] =
            ["name", "unit", "description"].map(|key| entry.text_of(key).unwrap_or_default());
        Column::described(name, unit, description)
    };
    let columns: Vec<Column> = described.iter().map(|entry| column(entry)).collect();
    let separator =
        if root.text_of("delimiter") == Some(",") { Separator::Character(',') } else { Separator::Spaces };
    let mut table = as_specified(body, &columns, separator).map_or_else(|| as_edited(body, columns), Ok)?;
    if let Some(meta) = root.get("meta") {
        describe_times(&mut table, meta);
        table.prose.extend(prose(meta));
    }
    Ok(Table { format: FORMAT, ..table })
}

/// The rows, if the line of names is the one that the header promises.
fn as_specified(body: &[Line], columns: &[Column], separator: Separator) -> Option<Table> {
    let mut lines = body.iter().filter(|line| !line.text.starts_with('#'));
    let names = separator.split(lines.next()?.text);
    if !names.iter().eq(columns.iter().map(|column| &column.name)) {
        return None;
    }
    let mut table = Table { columns: columns.to_vec(), ..Table::default() };
    for line in lines {
        let cells = separator.split(line.text);
        if cells.len() == columns.len() {
            table.rows.push(Row { line: line.number, cells });
        } else {
            let reason = format!("it has {} cells where the table has {}", cells.len(), columns.len());
            table.skipped.push(Skipped { line: line.number, reason });
        }
    }
    (table.rows.len() > table.skipped.len()).then_some(table)
}

/// A spreadsheet may have saved the rows in its own way. The header still describes the columns by name.
fn as_edited(body: &[Line], described: Vec<Column>) -> Result<Table, Refusal> {
    let mut table = delimited::parse(body)?;
    for column in &mut table.columns {
        if let Some(found) = described.iter().find(|found| found.name.eq_ignore_ascii_case(&column.name)) {
            column.clone_from(found);
        }
    }
    Ok(table)
}

/// A `Time` or a `TimeDelta` keeps its unit in the metadata, as its format.
fn describe_times(table: &mut Table, meta: &Node) {
    for (name, class) in
        meta.get("__serialized_columns__").into_iter().flat_map(Node::entries).take(MAX_COLUMNS)
    {
        let is_time = class.text_of("__class__").is_some_and(|class| class.starts_with("astropy.time."));
        let format =
            TIME_FORMATS.iter().find(|(format, _)| is_time && class.text_of("format") == Some(format));
        // In two parts it is in days whatever its format, and has no column of this name.
        if let Some((format, unit)) = format
            && let Some(column) = table.columns.iter_mut().find(|column| column.name == name)
        {
            *column = Column::described(name, unit, &format!("Time of observation, as {format}"));
        }
    }
}

/// The comments and keywords, where a zero point or an instrument may be stated.
fn prose(meta: &Node) -> Vec<String> {
    let line = |key: &str, value: &Node| {
        Some(format!("{}: {}", shortened(key, LONGEST_PROSE), shortened(value.text()?, LONGEST_PROSE)))
    };
    let own = meta.entries().take(MOST_PROSE_LINES).filter(|(key, _)| *key != "__serialized_columns__");
    let entries = own.flat_map(|(key, value)| {
        let listed = value.items().iter().map(move |item| (key, item.as_ref()));
        [(key, value)].into_iter().chain(listed).chain(value.entries())
    });
    entries.take(MOST_PROSE_LINES).filter_map(|(key, value)| line(key, value)).collect()
}
