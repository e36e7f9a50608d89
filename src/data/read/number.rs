//! Numbers as people write them, and arithmetic that keeps their decimal digits.

const MISSING: [&str; 13] = [
    "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "nodata", "\\nodata", "\\ldots", "\\cdots", "indef",
    "?",
];

/// How many cells are looked at to tell the decimal mark.
pub(super) const CELLS_TO_JUDGE: usize = 2000;
/// Room for any double, written without an exponent.
const LONGEST_NUMBER: usize = 400;
/// More than a double holds of any time.
const MOST_DECIMALS: usize = 20;

pub(super) fn is_missing(cell: &str) -> bool {
    cell.chars().all(|c| matches!(c, '-' | '.' | '…' | '*' | ' '))
        || MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// The digits without their thousands separators, if those stand where they should.
fn ungrouped(whole: &str, separator: char) -> Option<String> {
    let mut groups = whole.trim_start_matches(['+', '-']).split([separator, ' ', '\'', '’']);
    let first = groups.next()?;
    let regular =
        (1..=3).contains(&first.len()) && !first.starts_with('0') && groups.all(|group| group.len() == 3);
    regular.then(|| whole.replace([separator, ' ', '\'', '’'], ""))
}

/// Never NaN. A number too large for a double is infinite.
pub(super) fn parse(cell: &str, decimal_comma: bool) -> Option<f64> {
    let is_numeric = |c: char| c.is_ascii_digit() || "+-.,eEdD '’".contains(c);
    if cell.len() > LONGEST_NUMBER || !cell.chars().all(is_numeric) || cell.ends_with(',') {
        return None;
    }
    let (point, separator) = if decimal_comma { (',', '.') } else { ('.', ',') };
    if !decimal_comma && let Ok(value) = cell.parse() {
        return Some(value);
    }
    let (whole, fraction) = cell.split_once(point).unwrap_or((cell, ""));
    let whole = if whole.contains([separator, ' ', '\'', '’']) {
        ungrouped(whole, separator)?
    } else {
        whole.into()
    };
    let spelled = if fraction.is_empty() { whole } else { format!("{whole}.{fraction}") };
    // Fortran writes 1.5D+03.
    spelled.replace(['d', 'D'], "e").parse().ok()
}

/// With a decimal point if that works, or else a comma.
pub(super) fn parse_either(cell: &str) -> Option<f64> {
    parse(cell, false).or_else(|| parse(cell, true))
}

pub(super) fn is_number(cell: &str) -> bool {
    parse_either(cell).is_some()
}

/// The number in "(1.5)" or "1.5-".
pub(super) fn without_accounting_sign(cell: &str) -> Option<&str> {
    let digits = cell.strip_suffix('-').or_else(|| cell.strip_prefix('(')?.strip_suffix(')'))?;
    (digits.starts_with(|c: char| c.is_ascii_digit() || c == '.') && is_number(digits)).then_some(digits)
}

/// Whether these cells use a decimal comma, or `None` if each could be read either way, like 1,234.
pub(super) fn uses_decimal_comma<'a>(cells: impl Iterator<Item = &'a str>) -> Option<bool> {
    let (mut commas, mut points) = (0_usize, 0_usize);
    for cell in cells.take(CELLS_TO_JUDGE) {
        match (parse(cell, true), parse(cell, false)) {
            (Some(_), None) => commas += 1,
            (None, Some(_)) => points += 1,
            _ => {}
        }
    }
    (commas + points > 0).then_some(commas > points)
}

/// Moves the decimal point: 35.54006 km/s becomes the double nearest 35540.06, which a product may miss.
pub(super) fn times_power_of_ten(value: f64, power: i32) -> f64 {
    if power == 0 {
        return value;
    }
    let shifted = |text: String| {
        let (digits, exponent) = text.split_once('e')?;
        format!("{digits}e{}", exponent.parse::<i32>().ok()? + power).parse().ok()
    };
    shifted(format!("{value:e}")).unwrap_or(value)
}

pub(super) fn decimals(value: f64) -> usize {
    value.to_string().split_once('.').map_or(0, |(_, fraction)| fraction.len())
}

pub(super) fn rounded(value: f64, decimals: usize) -> f64 {
    format!("{value:.0$}", decimals.min(MOST_DECIMALS)).parse().unwrap_or(value)
}

/// The double nearest the sum of the two numbers as written.
pub(super) fn decimal_sum(a: f64, b: f64) -> f64 {
    if b == 0.0 { a } else { rounded(a + b, decimals(a).max(decimals(b))) }
}
