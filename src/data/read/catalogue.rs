//! Formats that describe their own columns: IPAC, AAS machine-readable, VizieR and ECSV.

use super::delimited;
use super::header::is_comment;
use super::names::roles_named;
use super::table::{Column, Line, MAX_CELLS, MAX_COLUMNS, Row, Table, is_rule, is_value, shortened, slice};

/// A column's first character, and the one after its last.
type Span = (usize, usize);

fn prose(lines: &[Line]) -> Vec<String> {
    lines.iter().take(2000).map(|line| shortened(line.text, 1000)).collect()
}

fn fixed_width_rows(lines: &[Line], spans: &[Span]) -> Option<Vec<Row>> {
    if spans.len() > MAX_COLUMNS || spans.len() * lines.len() > MAX_CELLS {
        return None;
    }
    let row = |line: &Line| {
        let text = &line.text[..line.text.char_indices().nth(20_000).map_or(line.text.len(), |(at, _)| at)];
        Row { line: line.number, cells: spans.iter().map(|&(start, end)| slice(text, start, end)).collect() }
    };
    Some(lines.iter().filter(|line| !is_rule(line.text) && !is_comment(line.text)).map(row).collect())
}

/// Takes words for cells where they number the same, since edited files lose their alignment.
fn prefer_words(rows: &mut [Row], lines: &[Line], spans: &[Span]) {
    let lines = lines.iter().filter(|line| !is_rule(line.text) && !is_comment(line.text));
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
    let first = lines.iter().position(|line| !is_comment(line.text))?;
    let bars: Vec<&Line> =
        lines[first..].iter().take(5).take_while(|line| line.text.starts_with('|')).collect();
    let body = &lines[first + bars.len()..];
    if bars.is_empty() || body.first()?.text.contains('|') {
        return None;
    }
    let edges: Vec<usize> =
        bars[0].text.chars().enumerate().filter(|(_, c)| *c == '|').map(|(at, _)| at).collect();
    let spans: Vec<Span> = edges.windows(2).map(|pair| (pair[0] + 1, pair[1] + 1)).collect();
    let mut rows = fixed_width_rows(body, &spans)?;
    prefer_words(&mut rows, body, &spans);
    let field = |row: usize, column: usize| {
        bars.get(row).and_then(|line| line.text.split('|').nth(column + 1)).unwrap_or_default().trim()
    };
    for column in 0..spans.len() {
        let null = field(3, column);
        rows.iter_mut().filter(|row| row.cells[column] == null).for_each(|row| row.cells[column].clear());
    }
    let columns =
        (0..spans.len()).map(|i| Column::described(field(0, i).trim_matches('-'), field(2, i), "")).collect();
    Some(Table { format: "IPAC", columns, rows, prose: prose(&lines[..first]), ..Table::default() })
}

/// A line of a byte-by-byte description: "15- 21 F7.4 km/s RVel Radial velocity".
fn byte_description(text: &str) -> Option<(Span, Column)> {
    let (bytes, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '-' && c != ' ')?);
    let (first, last) = bytes.split_once('-').unwrap_or((bytes, bytes));
    let span = (first.trim().parse::<usize>().ok()?.checked_sub(1)?, last.trim().parse().ok()?);
    let mut words = rest.split_whitespace();
    let (format, unit, label) = (words.next()?, words.next()?, words.next()?);
    let is_format =
        format.strip_prefix(['A', 'I', 'F', 'E', 'D']).is_some_and(|size| size.parse::<f64>().is_ok());
    is_format.then(|| (span, Column::described(label, unit, &words.collect::<Vec<_>>().join(" "))))
}

/// The AAS journals' and the CDS's machine-readable tables.
pub(super) fn machine_readable(lines: &[Line]) -> Option<Table> {
    let is_title =
        |line: &Line| line.text.get(..12).is_some_and(|start| start.eq_ignore_ascii_case("byte-by-byte"));
    let title = lines.iter().take(500).position(is_title)?;
    let first = title + lines[title..].iter().position(|line| byte_description(line.text).is_some())?;
    let after = first + lines[first..].iter().position(|line| is_rule(line.text))?;
    let (spans, columns): (Vec<Span>, _) =
        lines[first..after].iter().filter_map(|line| byte_description(line.text)).unzip();
    // Notes, which may start with numbers, run to a rule of their own.
    let mut start = after + 1;
    while lines.get(start)?.text.trim_start().starts_with("Note") {
        start += 1 + lines[start..].iter().position(|line| is_rule(line.text))?;
    }
    let mut rows = fixed_width_rows(&lines[start..], &spans)?;
    prefer_words(&mut rows, &lines[start..], &spans);
    let prose = prose(&lines[after..start]);
    Some(Table { format: "AAS machine-readable", columns, rows, prose, ..Table::default() })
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
pub(super) fn ruled(lines: &[Line]) -> Option<Table> {
    let is_column_rule = |line: &Line| {
        is_rule(line.text) && line.text.chars().all(|c| "-= ".contains(c)) && dash_spans(line.text).len() >= 3
    };
    let holds_values = |line: &Line| line.text.split_whitespace().filter(|word| is_value(word)).count() >= 3;
    let rule = lines.windows(2).position(|pair| is_column_rule(&pair[0]) && holds_values(&pair[1]))?;
    let (spans, body) = (dash_spans(lines[rule].text), &lines[rule + 1..]);
    let is_blank = |line: &Line, at: usize| line.text.as_bytes().get(at).is_none_or(|&byte| byte == b' ');
    let mut sample = body.iter().take(100).filter(|line| holds_values(line) && !is_comment(line.text));
    if spans.len() > MAX_COLUMNS || !sample.all(|line| spans.iter().all(|span| is_blank(line, span.1))) {
        return None;
    }
    let heading =
        lines[..rule].iter().rev().take(8).take_while(|line| !is_rule(line.text) && !is_comment(line.text));
    let heading: Vec<&Line> = heading.collect();
    let column = |&(start, end): &Span| {
        let parts: Vec<String> = heading.iter().rev().map(|line| slice(line.text, start, end)).collect();
        Column::named(&parts.join(" "))
    };
    let details = vizier_details(&lines[..rule]);
    let columns: Vec<Column> =
        if details.len() == spans.len() { details } else { spans.iter().map(column).collect() };
    let prose = prose(&lines[..rule - heading.len()]);
    let table = Table {
        format: "fixed width",
        columns,
        rows: fixed_width_rows(body, &spans)?,
        prose,
        ..Table::default()
    };
    (roles_named(&table.names()) >= 2).then_some(table)
}

/// VizieR's "RV (m/s) (F8.2) Radial velocity" lines, and its "#Column RV (F8.2) Radial velocity" lines.
fn vizier_details(lines: &[Line]) -> Vec<Column> {
    let detail = |line: &Line| {
        let text = line.text.strip_prefix("#Column").or(line.text.starts_with(' ').then_some(line.text))?;
        let is_format = |word: &&str| {
            let size =
                word.strip_prefix('(').and_then(|word| word.strip_prefix(['A', 'a', 'I', 'F', 'E', 'D']));
            size.and_then(|size| size.strip_suffix(')')).is_some_and(|size| size.parse::<f64>().is_ok())
        };
        let (name, description) = text.split_once(text.split_whitespace().find(is_format)?)?;
        Some(Column::described(name, "", description.split("[ucd").next()?))
    };
    lines.iter().filter_map(detail).collect()
}

/// One table of VizieR's output, whatever separates its columns.
pub(super) fn vizier(lines: &[Line]) -> Result<Table, String> {
    let mut table = ruled(lines).map_or_else(|| delimited::parse(lines), Ok)?;
    for detail in vizier_details(lines).into_iter().take(MAX_COLUMNS) {
        if let Some(column) = table.columns.iter_mut().find(|column| column.name == detail.name) {
            column.description = detail.description;
        }
    }
    Ok(Table { format: "VizieR", ..table })
}

/// astropy's ECSV: CSV under a commented YAML header, with one entry for each column.
pub(super) fn ecsv(lines: &[Line]) -> Result<Table, String> {
    let header = lines.iter().take_while(|line| line.text.starts_with('#')).count();
    let mut table = delimited::parse(&lines[header..])?;
    let yaml: Vec<&str> =
        lines[..header].iter().take(2000).map(|line| line.text.trim_start_matches(['#', ' '])).collect();
    let yaml = yaml.join("\n");
    let value = |entry: &str, key: &str| {
        let (_, rest) = entry.split_once(key)?;
        Some(rest.split([',', '}', '\n']).next()?.trim().trim_matches(['\'', '"']).to_string())
    };
    for entry in yaml.split("\nmeta:").next().unwrap_or_default().split("\n- ") {
        let name = value(entry, "name: ").unwrap_or_default();
        if let Some(column) = table.columns.iter_mut().find(|column| column.name == name) {
            let [unit, description] =
                ["unit: ", "description: "].map(|key| value(entry, key).unwrap_or_default());
            *column = Column::described(&name, &unit, &description);
        }
    }
    let meta = yaml.split_once("\nmeta:").map_or("", |(_, meta)| meta);
    table.prose.extend(meta.lines().map(|line| shortened(line, 1000)));
    Ok(Table { format: "ECSV", ..table })
}
