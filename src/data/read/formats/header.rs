//! Finding the columns' names and units in the lines above a table's rows.

use super::split::Separator;
use crate::data::read::names::{self, roles_named};
use crate::data::read::table::{Column, Line, MAX_COLUMNS, is_comment, is_rule, is_value};
use crate::data::read::unit;

/// How far above the rows a header may stand.
const REACH: usize = 60;
/// Words are joined into a name only up to this length.
const LONGEST_NAME: usize = 100;
/// The velocity stands among the first names, if its name is one of several words.
const LEADING_NAMES: usize = 20;

fn uncommented(text: &str) -> &str {
    let text = text.trim_start_matches(' ').trim_start_matches(['#', '%', '!', '/']);
    let is_lead_in =
        |lead: &str| ["columns", "cols", "fields", "format"].contains(&lead.trim().to_lowercase().as_str());
    text.split_once([':', '=']).filter(|(lead, _)| is_lead_in(lead)).map_or(text, |(_, names)| names)
}

/// The table's columns, and the number of the line that names them.
pub(super) fn find(above: &[Line], separator: Separator, width: usize) -> (Vec<Column>, Option<usize>) {
    let near = &above[above.len().saturating_sub(REACH)..];
    let candidates: Vec<&Line> = near
        .iter()
        .filter(|line| line.text.len() < LONGEST_NAME * MAX_COLUMNS && !is_rule(line.text))
        .collect();
    let mut best: Option<(usize, usize, Vec<String>)> = None;
    for (index, line) in candidates.iter().enumerate() {
        let Some(names) = fit(line.text, separator, width) else { continue };
        let roles = roles_named(&names);
        // "year" and "day" are names too.
        let is_unit_row = roles < 2 && names.iter().filter(|name| unit::is_unit(name)).count() >= 2;
        let is_last = index + 1 == candidates.len();
        let merit = if roles >= 2 { roles } else { usize::from(is_last && !is_comment(line.text)) };
        if merit > 0 && !is_unit_row && best.as_ref().is_none_or(|best| merit >= best.0) {
            best = Some((merit, index, names));
        }
    }
    let mut columns = vec![Column::default(); width];
    if let Some((_, _, names)) = &best {
        columns.iter_mut().zip(names).for_each(|(column, name)| *column = Column::named(name));
    } else if let Some(listed) = numbered_list(above, width) {
        columns = listed;
    }
    let below_names = best.as_ref().map_or(candidates.len().saturating_sub(1), |best| best.1 + 1);
    for line in &candidates[below_names..] {
        let cells = separator.split(uncommented(line.text));
        let cells = if cells.len() == width { cells } else { phrases(uncommented(line.text), true) };
        if cells.len() == width && cells.iter().any(|cell| unit::is_unit(cell)) {
            columns
                .iter_mut()
                .zip(&cells)
                .for_each(|(column, unit)| *column = Column::described(&column.name, unit, ""));
        }
    }
    (columns, best.map(|best| candidates[best.1].number))
}

/// The line as one name for each column, if some way of splitting it gives that.
fn fit(line: &str, separator: Separator, width: usize) -> Option<Vec<String>> {
    let text = uncommented(line);
    let filled =
        |cells: Vec<String>| -> Vec<String> { cells.into_iter().filter(|cell| !cell.is_empty()).collect() };
    let mut own = separator.split(text);
    while own.len() > width && own.last().is_some_and(String::is_empty) {
        own.pop();
    }
    let mut attempts = vec![own];
    attempts.extend(['\t', ',', ';', '|'].map(|c| filled(Separator::Character(c).split(text))));
    attempts.push(filled(text.split("  ").map(|name| name.trim().into()).collect()));
    attempts.push(phrases(text, false));
    attempts.push(joined_names(phrases(text, false)));
    // A lone unit or a number is a piece of a name, so that split is wrong however many cells it gives.
    let is_piece = |name: &String| name.starts_with(['(', '[']) && unit::is_unit(name) || is_value(name);
    attempts
        .retain(|names| names.len() > 1 && !(separator == Separator::Spaces && names.iter().any(is_piece)));
    let exact =
        attempts.iter().filter(|names| names.len() == width).rev().max_by_key(|names| roles_named(names));
    // Some headers name only the first columns, or columns that every row leaves empty.
    let is_partial = |names: &&Vec<String>| {
        let leading = if is_comment(line) || separator == Separator::Spaces { 3 } else { width };
        roles_named(&names[..names.len().min(leading)]) == 3
    };
    exact
        .or_else(|| attempts.iter().rev().filter(is_partial).min_by_key(|names| names.len().abs_diff(width)))
        .cloned()
}

/// Splits at spaces, keeping brackets whole. Unless `units_alone`, a unit or a zero point stays with its name.
fn phrases(text: &str, units_alone: bool) -> Vec<String> {
    let mut phrases: Vec<String> = Vec::new();
    for word in text.split_whitespace().take(2 * MAX_COLUMNS).map(|word| word.trim_end_matches(',')) {
        let continues = |last: &String| {
            let is_open = last.matches(['(', '[']).count() > last.matches([')', ']']).count();
            let is_suffix =
                word.starts_with(['(', '[', '-', '+']) || unit::speed(word).is_some() && unit::is_unit(word);
            last.len() < LONGEST_NAME && (is_open || (!units_alone && (is_suffix || last.ends_with(" -"))))
        };
        match phrases.last_mut() {
            Some(last) if continues(last) => *last = format!("{last} {word}"),
            _ => phrases.push(word.into()),
        }
    }
    phrases
}

/// Joins names of two words: "Julian Date", "Radial Velocity", and "RV error" after the velocity itself.
fn joined_names(phrases: Vec<String>) -> Vec<String> {
    let mut joined: Vec<String> = Vec::new();
    for phrase in phrases {
        let velocities =
            joined.iter().take(LEADING_NAMES).filter(|name| names::velocity_points(name).is_some()).count();
        let continues = |last: &str| {
            let lower = last.to_lowercase();
            let is_error = names::sigma_subject(&phrase).is_some_and(|subject| subject.is_empty());
            ["julian", "radial", "barycentric", "heliocentric"].iter().any(|word| lower.ends_with(word))
                || (lower == "date" && ["time", "ut"].contains(&phrase.to_lowercase().as_str()))
                || (is_error && velocities > 1 && names::velocity_points(last).is_some())
        };
        match joined.last_mut() {
            Some(last) if last.len() < LONGEST_NAME && continues(last) => *last = format!("{last} {phrase}"),
            _ => joined.push(phrase),
        }
    }
    joined
}

/// Names given one to a line: "# Column 2: RV (km/s)", or "# 2 RV".
fn numbered_list(above: &[Line], width: usize) -> Option<Vec<Column>> {
    let mut columns = vec![Column::default(); width];
    for line in above.iter().take(MAX_COLUMNS) {
        let lower = uncommented(line.text).trim().to_lowercase();
        let text =
            lower.trim_start_matches("column").trim_start_matches("col").trim_start_matches(['.', ' ', '(']);
        let (number, name) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
        if let Some(column) =
            number.parse::<usize>().ok().and_then(|number| columns.get_mut(number.checked_sub(1)?))
        {
            *column = Column::named(name.trim_start_matches([':', '.', ')', '=', '-', ' ', '\t']));
        }
    }
    (roles_named(&columns.iter().map(|column| column.name.clone()).collect::<Vec<_>>()) >= 2)
        .then_some(columns)
}
