//! LaTeX tables: `tabular`, `longtable`, AASTeX's `deluxetable`, or bare rows of `&` and `\\`.

use crate::data::read::names::roles_named;
use crate::data::read::refusal::Refusal;
use crate::data::read::table::{
    Column, Line, MAX_CELLS, MAX_COLUMNS, MAX_TABLES, MOST_PROSE_LINES, Row, Table, is_value, shortened,
};

/// Commands that vanish together with this many arguments.
const DROPPED: [(&str, usize); 17] = [
    ("multicolumn", 2),
    ("multirow", 2),
    ("tablenotemark", 1),
    ("tablefootmark", 1),
    ("footnote", 1),
    ("tnote", 1),
    ("phantom", 1),
    ("label", 1),
    ("noalign", 1),
    ("cline", 1),
    ("cmidrule", 1),
    ("hspace", 1),
    ("vspace", 1),
    ("tablewidth", 1),
    ("tabletypesize", 1),
    ("tablecolumns", 1),
    ("begin", 2),
];
const SPELLED: [(&str, &str); 9] = [
    ("alpha", "α"),
    ("pm", "±"),
    ("sigma", "σ"),
    ("kms", " km/s "),
    ("ms", " m/s "),
    ("mps", " m/s "),
    ("textminus", "-"),
    ("Delta", "Δ "),
    ("epsilon", "error "),
];
// Bounds on the work that one cell or heading can cause; real tables stay far below them.
const LONGEST_CELL: usize = 2000;
const WIDEST_MULTICOLUMN: usize = 20;
const TALLEST_HEADING: usize = 8;
const ROW_ENDS: [&str; 6] = ["\\\\", "\\tabularnewline", "\\cr ", "\\startdata", "\\enddata", "\\end{"];

pub(super) fn is_latex(lines: &[Line]) -> bool {
    let is_row = |line: &&Line| line.text.contains('&') && line.text.contains("\\\\");
    let opens_table =
        |line: &Line| ["\\begin{tabular", "\\startdata"].iter().any(|mark| line.text.contains(mark));
    lines.iter().filter(is_row).count() * 2 > lines.len() || lines.iter().any(opens_table)
}

/// What follows one `{…}` argument.
fn after_argument(text: &str) -> &str {
    let text = text.trim_start();
    let mut depth = 0_usize;
    for (at, c) in text.char_indices().take_while(|_| text.starts_with('{')) {
        depth = if c == '{' { depth + 1 } else { depth - usize::from(c == '}') };
        if depth == 0 {
            return &text[at + 1..];
        }
    }
    text
}

/// The text as it would be printed.
fn printed(source: &str) -> String {
    if !source.contains(['\\', '^', '~', '$', '{', '}', '-']) {
        return shortened(source, LONGEST_CELL);
    }
    let source = shortened(source, LONGEST_CELL).replace("$^{-1}$", "-1").replace("^{-1}", "-1");
    let (mut text, mut rest) = (String::new(), source.as_str());
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        match c {
            '\\' => {
                let (command, after) =
                    rest.split_at(rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len()));
                rest = after;
                if command.is_empty() {
                    let escaped = rest.chars().next().unwrap_or(' ');
                    rest = rest.get(escaped.len_utf8()..).unwrap_or_default();
                    text.extend("_%#&".contains(escaped).then_some(escaped));
                }
                text += SPELLED.iter().find(|(name, _)| *name == command).map_or("", |(_, spelled)| spelled);
                for _ in 0..DROPPED.iter().find(|(name, _)| *name == command).map_or(0, |(_, count)| *count) {
                    rest = after_argument(rest);
                }
            }
            // A superscript is a footnote's mark.
            '^' if rest.starts_with('{') => rest = after_argument(rest),
            '^' => rest = rest.get(1..).unwrap_or(rest),
            '~' => text.push(' '),
            '$' | '{' | '}' => {}
            _ => text.push(c),
        }
    }
    let text = text.trim().replace("--", "-");
    text.strip_prefix("- ").map_or(text.clone(), |digits| format!("-{}", digits.trim_start()))
}

/// Each row's source, with the line of its first `&`, or `None` if there are too many.
fn sources(lines: &[Line], max_lines: usize) -> Option<Vec<(usize, String)>> {
    let mut rows = Vec::new();
    let (mut number, mut source) = (None, String::new());
    for line in lines {
        let is_comment = |&(at, _): &(usize, &str)| !line.text[..at].ends_with('\\');
        let text =
            &line.text[..line.text.match_indices('%').find(is_comment).map_or(line.text.len(), |(at, _)| at)];
        let mut marked = ROW_ENDS.iter().fold(format!("{text} "), |text, end| text.replace(end, "\n"));
        marked = marked.replace("\\begin{", "\n\\begin{").replace("\\tablehead", "\n").replace("\\&", "+");
        for (index, part) in marked.split('\n').enumerate() {
            if rows.len() > max_lines {
                return None;
            } else if index > 0 {
                let source = std::mem::take(&mut source);
                rows.extend(
                    (!source.trim().is_empty()).then(|| (number.take().unwrap_or(line.number), source)),
                );
            }
            if part.contains('&') {
                number.get_or_insert(line.number);
            }
            // "\\[2pt]" asks for space below the row.
            let spacing = part.strip_prefix('[').and_then(|part| part.split_once(']')).filter(|_| index > 0);
            source += spacing.map_or(part, |(_, rest)| rest);
        }
    }
    rows.push((number.unwrap_or(0), source));
    Some(rows)
}

fn cells(source: &str) -> Vec<String> {
    let mut cells = Vec::new();
    for cell in source.split('&').take(MAX_COLUMNS) {
        cells.push(printed(cell));
        let span = cell
            .split_once("\\multicolumn{")
            .and_then(|(_, rest)| rest.split('}').next()?.parse::<usize>().ok());
        cells.extend((1..span.unwrap_or(1).min(WIDEST_MULTICOLUMN)).map(|_| String::new()));
    }
    cells
}

/// Every table of the source. A heading that stands among the rows starts a new one, unless it repeats.
pub(super) fn parse(lines: &[Line], max_lines: usize) -> Result<Vec<Table>, Refusal> {
    let mut tables: Vec<Table> = Vec::new();
    let mut heading: Vec<Vec<String>> = Vec::new();
    let (mut prose, mut cell_count) = (Vec::new(), 0);
    for (line, source) in sources(lines, max_lines).ok_or(Refusal::TooManyLines(max_lines))? {
        if !source.contains('&') {
            prose.extend((prose.len() < MOST_PROSE_LINES).then(|| printed(&source)));
            continue;
        }
        let cells = cells(&source);
        cell_count += cells.len();
        if cell_count > MAX_CELLS {
            return Err(Refusal::TooManyCells);
        }
        let values = cells.iter().filter(|cell| is_value(cell)).take(3).count();
        if values == 0 || (values < 3 && roles_named(&cells) >= 2) {
            heading.extend((heading.len() < TALLEST_HEADING).then_some(cells));
            continue;
        }
        if tables.is_empty() || !heading.is_empty() {
            let columns = columns(&std::mem::take(&mut heading), cells.len());
            let names: Vec<String> = columns.iter().map(|column| column.name.clone()).collect();
            if tables.last().is_none_or(|table| roles_named(&names) >= 1 && table.names() != names) {
                tables.push(Table { format: "LaTeX", columns, ..Table::default() });
            }
        }
        if let Some(table) = tables.last_mut() {
            table.rows.push(Row { line, cells });
        }
    }
    tables.truncate(MAX_TABLES);
    tables.iter_mut().for_each(|table| table.prose.clone_from(&prose));
    Ok(tables)
}

/// Joins the heading's rows, since units usually stand below the names.
fn columns(heading: &[Vec<String>], width: usize) -> Vec<Column> {
    // A longtable gives its heading twice.
    let rows = heading.iter().enumerate().take_while(|(index, row)| *index == 0 || **row != heading[0]);
    let name = |column: usize| {
        let parts: Vec<&str> =
            rows.clone().filter_map(|(_, row)| row.get(column)).map(String::as_str).collect();
        Column::named(&parts.join(" "))
    };
    (0..heading.iter().map(Vec::len).fold(width, usize::max)).map(name).collect()
}
