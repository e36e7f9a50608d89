//! Calendar dates to Julian dates.

use super::number::rounded;

pub(super) const JD_OF_MJD_ZERO: f64 = 2_400_000.5;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

fn month_named(word: &str) -> Option<i64> {
    let word = word.to_ascii_lowercase();
    MONTHS.iter().position(|name| word.len() >= 3 && name.starts_with(&word)).map(|index| index as i64 + 1)
}

fn whole_number(text: &str) -> Option<i64> {
    (text.len() <= 4 && text.bytes().all(|b| b.is_ascii_digit())).then(|| text.parse().ok())?
}

/// Days since midnight in UTC, from "21:30", "9:30:05.2 PM" or "21:30:05+02:00".
pub(super) fn clock(text: &str) -> Option<f64> {
    let upper = text.trim().to_ascii_uppercase();
    let text = upper.trim_end_matches("UTC").trim_end_matches("UT").trim_end_matches('Z').trim_end();
    let (text, zone_minutes) = match text.find(['+', '-']) {
        Some(at) => {
            let digits = text[at + 1..].replace(':', "");
            let zone = whole_number(&digits)? * if digits.len() <= 2 { 100 } else { 1 };
            (
                text[..at].trim_end(),
                (zone / 100 * 60 + zone % 100) * if &text[at..=at] == "-" { -1 } else { 1 },
            )
        }
        None => (text, 0),
    };
    let mut parts = text.trim_end_matches(['A', 'P', 'M', ' ']).split(':');
    let (mut hours, minutes) = (whole_number(parts.next()?)?, whole_number(parts.next()?)?);
    let seconds: f64 = parts.next().map_or(Some(0.0), |seconds| seconds.replace(',', ".").parse().ok())?;
    if hours > 24 || minutes > 59 || !(0.0..61.0).contains(&seconds) || parts.next().is_some() {
        return None;
    }
    if text.ends_with('M') {
        hours = hours % 12 + if text.ends_with("PM") { 12 } else { 0 };
    }
    Some(((hours * 60 + minutes - zone_minutes) as f64 * 60.0 + seconds) / 86_400.0)
}

/// The Julian date at the midnight that starts a Gregorian day (Fliegel & Van Flandern 1968).
fn midnight(year: i64, month: i64, day: i64) -> Option<f64> {
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let lengths = [31, 28 + i64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    if !(1800..2200).contains(&year) || !(1..=*lengths.get(usize::try_from(month - 1).ok()?)?).contains(&day)
    {
        return None;
    }
    let shift = (month - 14) / 12;
    let noon = 1461 * (year + 4800 + shift) / 4 + 367 * (month - 2 - 12 * shift) / 12
        - 3 * ((year + 4900 + shift) / 100) / 4
        + day
        - 32_075;
    Some(noon as f64 - 0.5)
}

/// Reads 2024-02-01T21:30:05, 2024/02/01, 01.02.2024, 1 Feb 2024, 2024 Feb 1.896 and their like.
/// `day_first` settles 01/02/2024.
pub(super) fn julian_date(cell: &str, day_first: bool) -> Option<f64> {
    if !(8..=48).contains(&cell.len()) {
        return None;
    }
    let (date, mut fraction) = match cell.find(':') {
        Some(colon) => {
            let at = cell[..colon].rfind(['T', 't', ' ', '_'])?;
            (&cell[..at], clock(&cell[at + 1..])?)
        }
        None => (cell, 0.0),
    };
    let dotted = !date.contains(['-', '/', ' ']);
    let is_separator = |c: char| if dotted { c == '.' } else { matches!(c, '-' | '/' | ' ' | ',') };
    let parts: Vec<&str> = date.split(is_separator).filter(|part| !part.is_empty()).collect();
    let [first, second, third] = parts[..] else { return None };
    let (year, month, day) = if first.len() == 4 && whole_number(first).is_some() {
        (first, second, third)
    } else if month_named(first).is_some() || !(day_first || dotted || month_named(second).is_some()) {
        (third, first, second)
    } else {
        (third, second, first)
    };
    let (day, day_fraction) = day.split_at(day.find('.').unwrap_or(day.len()));
    fraction += format!("0{day_fraction}").parse::<f64>().ok()?;
    let month = month_named(month).or_else(|| whole_number(month))?;
    // Eight decimals keep a millisecond.
    Some(rounded(midnight(whole_number(year)?, month, whole_number(day)?)? + fraction, 8))
}

pub(super) fn is_date(cell: &str) -> bool {
    julian_date(cell, true).or_else(|| julian_date(cell, false)).is_some()
}
