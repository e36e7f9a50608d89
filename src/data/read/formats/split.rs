//! Splitting a line into cells, and finding what separates them.

use std::collections::BTreeMap;

use crate::data::read::date;
use crate::data::read::table::{Line, MAX_COLUMNS, PLUS_MINUS, is_comment, is_value, plus_minus};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Separator {
    Character(char),
    Spaces,
}

/// In order of preference, where several split a file equally well.
const SEPARATORS: [Separator; 6] = [
    Separator::Character('\t'),
    Separator::Character(';'),
    Separator::Character('|'),
    Separator::Character(','),
    Separator::Character('&'),
    Separator::Spaces,
];

const SAMPLED_LINES: usize = 200;
/// No date with its clock time, and no value with its uncertainty, is longer.
const LONGEST_JOINED: usize = 100;

/// A cell of a line that spaces separate, with the bytes that it covers.
pub(super) struct Token {
    pub text: String,
    pub span: std::ops::Range<usize>,
}

impl Separator {
    pub fn format(self) -> &'static str {
        match self {
            Self::Character('\t') => "tab-separated",
            Self::Character(';') => "semicolon-separated",
            Self::Character(',') => "CSV",
            Self::Character(_) => "delimited columns",
            Self::Spaces => "plain columns",
        }
    }

    pub fn split(self, text: &str) -> Vec<String> {
        match self {
            Self::Character(separator) => delimited(text, separator),
            Self::Spaces => tokens(text).into_iter().map(|token| token.text).collect(),
        }
    }

    /// The separator that finds numbers on the most lines, in the most regular number of cells.
    pub fn detect(lines: &[Line]) -> Self {
        let sample = lines.iter().step_by(lines.len() / SAMPLED_LINES + 1);
        let merits = SEPARATORS.map(|separator| {
            // Split at commas, "1,5 200,3" would seem to hold the number 5 200.
            let counts = |cell: &&String| {
                is_value(cell)
                    && (separator != Self::Character(',') || !cell.contains(' ') || date::is_date(cell))
            };
            let shapes: Vec<(usize, usize)> = sample
                .clone()
                .map(|line| separator.split(line.text))
                .map(|cells| {
                    let pairs =
                        cells.iter().filter(|cell| cell.contains('±') || cell.contains("+/-")).count();
                    (
                        cells.iter().filter(counts).count() + 2 * pairs * usize::from(cells.len() > 1),
                        cells.len(),
                    )
                })
                .collect();
            let with = |values: usize| shapes.iter().filter(|shape| shape.0 >= values).count();
            let widths = shapes.iter().filter(|shape| shape.0 >= 1 && shape.1 > 1).map(|shape| shape.1);
            (with(3), with(2), most_common(widths).map_or(0, |(_, count)| count))
        });
        let most_triples = merits.iter().map(|merit| merit.0).max().unwrap_or(0);
        let score = |index: &usize| match merits[*index] {
            (triples, _, _) if triples * 2 < most_triples || (triples == 0 && most_triples > 0) => (0, 0),
            (triples, pairs, regular) => (if most_triples == 0 { pairs } else { triples + regular }, regular),
        };
        (0..SEPARATORS.len()).rev().max_by_key(score).map_or(Self::Spaces, |index| SEPARATORS[index])
    }
}

/// The commonest value and its count. Of two as common, the greater.
pub(super) fn most_common(values: impl Iterator<Item = usize>) -> Option<(usize, usize)> {
    let mut counts = BTreeMap::new();
    for value in values {
        *counts.entry(value).or_insert(0) += 1;
    }
    counts.into_iter().max_by_key(|&(_, count)| count)
}

/// If `text` opens with a quoted cell: its contents, and what follows the closing quote.
fn quoted(text: &str) -> Option<(String, &str)> {
    let mut rest = text.strip_prefix('"')?;
    let mut cell = String::new();
    loop {
        let (part, after) = rest.split_once('"')?;
        cell += part;
        match after.strip_prefix('"') {
            Some(more) => (cell, rest) = (cell + "\"", more),
            None => return Some((cell, after)),
        }
    }
}

fn delimited(text: &str, separator: char) -> Vec<String> {
    let mut cells = Vec::new();
    let mut rest = text;
    while cells.len() <= MAX_COLUMNS {
        let start = rest.trim_start_matches(' ');
        // Excel writes ="007" to keep a cell as it was typed.
        let (mut cell, after) =
            quoted(start.strip_prefix('=').unwrap_or(start)).unwrap_or((String::new(), rest));
        let (unquoted, next) =
            after.split_once(separator).map_or((after, None), |(cell, next)| (cell, Some(next)));
        let before_comment = unquoted.split_once('#').map(|(value, _)| value);
        cell +=
            before_comment.filter(|value| value.ends_with(' ') && is_value(value.trim())).unwrap_or(unquoted);
        cells.push(cell.trim().into());
        match next {
            Some(next) => rest = next,
            None => break,
        }
    }
    cells
}

/// Splits at spaces, but keeps together quoted text, a date with its clock time, and "3.1 ± 0.2".
pub(super) fn tokens(text: &str) -> Vec<Token> {
    let is_sign = |word: &str| PLUS_MINUS.contains(&word);
    let mut tokens: Vec<Token> = Vec::new();
    let mut rest = text.trim_start();
    let mut after_sign = false;
    while !rest.is_empty() && tokens.len() <= MAX_COLUMNS && !(rest.starts_with('#') && tokens.len() >= 3) {
        let start = text.len() - rest.len();
        let (word, after) = quoted(rest).unwrap_or_else(|| {
            let (word, after) = rest.split_at(rest.find([' ', '\t']).unwrap_or(rest.len()));
            (word.into(), after)
        });
        let end = text.len() - after.len();
        rest = after.trim_start();
        let is_clock = |last: &Token| word.contains(':') && date::is_date(&format!("{} {word}", last.text));
        match tokens.last_mut().filter(|last| last.text.len() < LONGEST_JOINED) {
            Some(last) if after_sign || (is_sign(&word) && is_value(&last.text)) || is_clock(last) => {
                after_sign = is_sign(&word);
                last.text = format!("{} {word}", last.text);
                last.span.end = end;
            }
            _ => tokens.push(Token { text: word, span: start..end }),
        }
    }
    // "3.1 ± 0.2" is two cells, as its header usually says.
    let halves = |token: Token| match plus_minus(&token.text) {
        Some((a, b)) if is_value(a) && is_value(b) => {
            [a, b].map(|half| Some(Token { text: half.into(), span: token.span.clone() }))
        }
        _ => [Some(token), None],
    };
    tokens.into_iter().flat_map(halves).flatten().collect()
}

/// A spreadsheet saves a line break in a cell as it is, between quotes. Such a row is put on one line, and
/// empty lines keep the numbering.
pub(super) fn join_broken_cells(text: String) -> String {
    /// A stray quote must not swallow the table.
    const TALLEST_ROW: usize = 12;
    const MARKS: [char; 3] = [',', ';', '\t'];
    let has_odd_quotes = |line: &str| line.matches('"').count() % 2 == 1;
    // A quote that is a whole cell is a ditto mark.
    let opens = |line: &str| {
        line.rsplit_once('"').is_some_and(|(before, cell)| {
            (before.is_empty() || before.ends_with(MARKS)) && cell.starts_with(|c: char| !MARKS.contains(&c))
        })
    };
    let closes = |line: &str| {
        line.split_once('"').is_some_and(|(_, after)| after.is_empty() || after.starts_with(MARKS))
    };
    if !text.contains('"') {
        return text;
    }
    let (mut joined, mut lines) = (String::new(), text.split('\n'));
    while let Some(line) = lines.next() {
        let mut further = 0;
        if has_odd_quotes(line) && opens(line) && !is_comment(line) {
            let mut below = lines.clone().take(TALLEST_ROW).enumerate();
            let end = below.find(|(_, next)| has_odd_quotes(next)).filter(|(_, next)| closes(next));
            further = end.map_or(0, |(index, _)| index + 1);
        }
        joined += line;
        lines.by_ref().take(further).for_each(|part| joined.extend([" ", part]));
        joined += &"\n".repeat(further + 1);
    }
    joined
}
