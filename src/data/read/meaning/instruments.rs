//! Which column names the instrument, and which of its spellings are one instrument.

use super::contents::is_code;
use super::measurements::Parsed;
use super::roles::chosen;
use super::separation::{self, Group, Separation};
use crate::data::MAX_INSTRUMENTS;
use crate::data::dataset::MAX_NAME_CHARS;
use crate::data::export::unguarded;
use crate::data::indicator_names::kind_named;
use crate::data::read::formats::SECTION;
use crate::data::read::names::{self, InstrumentName};
use crate::data::read::number::{self, is_missing};
use crate::data::read::refusal::Refusal;
use crate::data::read::report::FileReading;
use crate::data::read::request::{Choice, ReadOptions};
use crate::data::read::table::{Table, is_value, shortened};
use crate::data::read::unit;

/// A column's different values in order of appearance, up to one more than `limit`.
pub(super) fn distinct<'a>(parsed: &[Parsed<'a>], column: usize, limit: usize) -> Vec<&'a str> {
    let mut values = Vec::new();
    for cell in parsed.iter().map(|parsed| parsed.row.cell(column)) {
        if values.len() > limit {
            break;
        } else if !values.contains(&cell) && !is_missing(cell) {
            values.push(cell);
        }
    }
    values
}

fn group(parsed: &[Parsed], is_member: impl Fn(usize) -> bool) -> Group {
    let members = (0..parsed.len()).filter(|&index| is_member(index));
    let (times, velocities) = members.map(|index| (parsed[index].values[0], parsed[index].values[1])).unzip();
    Group { times, velocities }
}

/// An unused column, and its first few different values.
struct Labels<'a> {
    column: usize,
    name: &'a str,
    values: Vec<&'a str>,
}

impl Labels<'_> {
    fn is_few(&self) -> bool {
        (1..=MAX_INSTRUMENTS).contains(&self.values.len())
    }

    fn is_text(&self) -> bool {
        self.is_few() && !self.values.iter().any(|value| is_value(value) || unit::is_unit(value))
    }

    fn codes(&self) -> Option<Vec<f64>> {
        self.values.iter().map(|value| number::parse_either(value).filter(|&code| is_code(code))).collect()
    }

    fn are_labels(&self) -> bool {
        let is_label = |value: &&str| !is_value(value) || number::parse_either(value).is_some_and(is_code);
        self.is_few() && self.values.iter().all(is_label)
    }

    /// Instruments are numbered one after another, or nearly; exposure times are not.
    fn is_numbering(&self) -> bool {
        self.codes()
            .is_some_and(|codes| codes.iter().all(|a| codes.iter().all(|b| a - b < 2.0 * codes.len() as f64)))
    }

    fn separation(&self, parsed: &[Parsed]) -> Separation {
        let of_value = |value: &&str| group(parsed, |index| parsed[index].row.cell(self.column) == *value);
        separation::of(&self.values.iter().map(of_value).collect::<Vec<_>>())
    }
}

pub(super) fn column(
    table: &Table,
    parsed: &[Parsed],
    options: &ReadOptions,
    report: &mut FileReading,
) -> Result<Option<usize>, Refusal> {
    match options.instrument_column.as_deref() {
        Some(none) if none.eq_ignore_ascii_case("none") => return Ok(None),
        Some(_) => return chosen(&options.instrument_column, &report.columns),
        None => {}
    }
    let labels = |column: usize| {
        let values = distinct(parsed, column, MAX_INSTRUMENTS);
        Labels { column, name: &table.columns[column].name, values }
    };
    let unused: Vec<Labels> =
        (0..table.columns.len()).filter(|&column| !report.roles.has(column)).map(labels).collect();
    let named = by_name(&unused, report);
    // A column such as "telescope" may hold one value while another tells the instruments apart.
    let is_single = unused.iter().any(|labels| Some(labels.column) == named && labels.values.len() == 1);
    Ok(match named {
        Some(_) if is_single => by_zero_points(&unused, parsed, false, report).or(named),
        Some(_) => named,
        None => by_values(&unused, parsed, report).or_else(|| by_zero_points(&unused, parsed, true, report)),
    })
}

fn by_name(unused: &[Labels], report: &mut FileReading) -> Option<usize> {
    let claim = |labels: &Labels| {
        let name = names::instrument_name(labels.name)?;
        // PyORBIT's flags count up from 0; a jitter or an offset in m/s does not.
        let is_flag = ["jitter", "offset"].iter().any(|word| labels.name.to_lowercase().starts_with(word));
        let is_credible = match name {
            InstrumentName::Sure(_) => !labels.values.is_empty(),
            _ if is_flag => labels.is_few() && labels.values.len() > 1 && labels.is_numbering(),
            _ => labels.are_labels(),
        };
        is_credible.then_some(name)
    };
    let mut named: Vec<(InstrumentName, &Labels)> =
        unused.iter().filter_map(|labels| Some((claim(labels)?, labels))).collect();
    named.sort_by_key(|(name, _)| *name);
    let best = named.first()?.1;
    let differs = |other: &&Labels| other.is_few() && ![1, best.values.len()].contains(&other.values.len());
    let rivals: Vec<&Labels> = named.iter().map(|found| found.1).filter(differs).collect();
    if !rivals.is_empty() {
        let answer = |labels: &Labels| {
            let label = format!("{} ({} groups)", report.columns[labels.column], labels.values.len());
            (label, Choice::InstrumentColumn(Some(labels.column)))
        };
        let answers: Vec<_> = [best].into_iter().chain(rivals).map(answer).collect();
        report.assume("Several columns could name the instrument. Which groups share a zero point?", answers);
    }
    Some(best.column)
}

/// Asks whether a column names the instrument, and returns it if that is assumed.
fn ask(column: usize, text: String, assumed: bool, report: &mut FileReading) -> Option<usize> {
    let yes = (format!("Yes, {}", report.columns[column]), Choice::InstrumentColumn(Some(column)));
    let no = ("No, it is all one instrument".to_string(), Choice::InstrumentColumn(None));
    report.assume(text, if assumed { [yes, no] } else { [no, yes] });
    assumed.then_some(column)
}

fn by_values(unused: &[Labels], parsed: &[Parsed], report: &mut FileReading) -> Option<usize> {
    let is_known =
        |labels: &&Labels| labels.is_text() && labels.values.iter().any(|v| names::is_spectrograph(v));
    let mut unnamed =
        unused.iter().filter(|labels| labels.name.is_empty() && labels.values.len() < parsed.len());
    let is_name =
        |labels: &&Labels| labels.is_text() && !labels.values.iter().all(|v| names::looks_like_star(v));
    let own = unused.iter().filter(|labels| labels.name != SECTION).find(is_known);
    let headings = unused.iter().find(|labels| labels.name == SECTION && labels.is_few());
    if let Some(labels) = own.or(unnamed.clone().find(is_name)).or(headings) {
        report
            .note(format!("The names in \"{}\" were taken for instruments.", report.columns[labels.column]));
        return Some(labels.column);
    }
    // Between the first column and the time stand a month or a day.
    let is_in_place = |column: usize| column == 0 || Some(column) > report.roles.time;
    let is_coded = |labels: &&Labels| {
        is_in_place(labels.column)
            && (2..=parsed.len().div_ceil(2)).contains(&labels.values.len())
            && labels.is_few()
            && labels.is_numbering()
    };
    // Of PyORBIT's two flags, the offset's is the one that moves the velocities.
    let moves = |labels: &&Labels| labels.separation(parsed) > Separation::None;
    let column = unnamed.clone().filter(is_coded).find(moves).or(unnamed.find(is_coded))?.column;
    ask(column, format!("Are the numbers in {} instruments?", report.columns[column]), true, report)
}

/// Any other column whose groups differ in velocity. With `asks_anyway`, a column of text is worth a question.
fn by_zero_points(
    unused: &[Labels],
    parsed: &[Parsed],
    asks_anyway: bool,
    report: &mut FileReading,
) -> Option<usize> {
    /// Bounds the work on a table with hundreds of flags.
    const MOST_TRIED: usize = 50;
    let splits = |labels: &&Labels| {
        labels.is_few()
            && (2..parsed.len()).contains(&labels.values.len())
            && (names::star_rank(labels.name).is_none() || labels.values.contains(&"0"))
    };
    let is_measured = |labels: &Labels| {
        names::names_other_quantity(labels.name) && !labels.name.to_lowercase().contains("flag")
            || kind_named(labels.name).is_some()
    };
    let candidates = unused
        .iter()
        .filter(splits)
        .filter(|labels| !is_measured(labels) && !names::is_night_name(labels.name));
    let judged: Vec<(&Labels, Separation)> =
        candidates.take(MOST_TRIED).map(|labels| (labels, labels.separation(parsed))).collect();
    let with = |least: Separation| judged.iter().find(|(_, found)| *found >= least);
    if let Some(&(labels, separation)) = with(Separation::Clear).or(with(Separation::Possible)) {
        let name = &report.columns[labels.column];
        let text = format!(
            "The groups in \"{name}\" differ in mean velocity. Are they instruments, with zero points of their own?"
        );
        return ask(labels.column, text, separation == Separation::Clear && labels.are_labels(), report);
    }
    let column = unused.iter().filter(splits).find(|labels| labels.is_text() && asks_anyway)?.column;
    ask(column, format!("Does \"{}\" name the instrument?", report.columns[column]), false, report)
}

pub(super) fn clean_name(cell: &str) -> String {
    shortened(unguarded(cell), MAX_NAME_CHARS)
}

/// A name without its case and inner separators. The signs in "HIRES+" and "HIRES-" stay.
pub(super) fn spelling_key(name: &str) -> String {
    if let Some(code) = number::parse_either(name) {
        return code.to_string();
    }
    let letters: Vec<char> = name.trim_end_matches('.').to_lowercase().chars().collect();
    let is_separator = |at: usize| {
        let neighbours = at.checked_sub(1).map(|before| letters[before]).zip(letters.get(at + 1));
        let joins = |(a, b): (char, &char)| {
            a.is_alphanumeric() && b.is_alphanumeric() && !(a.is_numeric() && b.is_numeric())
        };
        " -_".contains(letters[at]) && neighbours.is_some_and(joins)
    };
    (0..letters.len()).filter(|&at| !is_separator(at)).map(|at| letters[at]).collect()
}

/// Each row's instrument.
pub(super) fn names(
    table: &Table,
    parsed: &[Parsed],
    options: &ReadOptions,
    report: &mut FileReading,
) -> Vec<String> {
    let Some(column) = report.roles.instrument else {
        let name = options.instrument_name.as_deref().map(clean_name).or_else(|| stated(table));
        return vec![name.unwrap_or_default(); parsed.len()];
    };
    let name = |cell: &str| if is_missing(cell) { String::new() } else { clean_name(cell) };
    let mut names: Vec<String> = parsed.iter().map(|parsed| name(parsed.row.cell(column))).collect();
    // Sorted, so that the order of the rows never changes which spelling is kept.
    let mut spellings: Vec<String> =
        distinct(parsed, column, 4 * MAX_INSTRUMENTS).into_iter().map(name).collect();
    spellings.sort();
    spellings.dedup();
    for (index, spelling) in spellings.iter().enumerate() {
        let key = spelling_key(spelling);
        if let Some(first) = spellings[..index].iter().find(|first| spelling_key(first) == key) {
            merge_spellings([first, spelling], &mut names, parsed, report);
        }
    }
    names
}

fn merge_spellings(
    [first, second]: [&String; 2],
    names: &mut [String],
    parsed: &[Parsed],
    report: &mut FileReading,
) {
    let groups = [first, second].map(|name| group(parsed, |index| names[index] == *name));
    // Tables that run out of letters do give "k" and "K" to different instruments.
    let is_letter = first.chars().count() == 1 && !is_value(first);
    if is_letter || separation::of(&groups) == Separation::Clear {
        return report.note(format!(
            "\"{first}\" and \"{second}\" were kept as two instruments, though they are spelled alike."
        ));
    }
    names.iter_mut().filter(|name| *name == second).for_each(|name| name.clone_from(first));
    report.note(format!("\"{first}\" and \"{second}\" were taken for one instrument."));
}

/// An instrument that the file names once for all rows: `\INSTRUMENT='HIRES'`, or `# Instrument: HARPS`.
fn stated(table: &Table) -> Option<String> {
    let stated = table.prose.iter().filter_map(|line| {
        let (key, value) = line.trim_start_matches(['#', '\\', '%', ' ']).split_once(['=', ':'])?;
        let is_key = ["instrument", "instrume", "spectrograph"].contains(&key.trim().to_lowercase().as_str());
        is_key.then(|| clean_name(value.trim().trim_matches(['\'', '"', ',', ';'])))
    });
    stated.into_iter().find(|name| !name.is_empty())
}
