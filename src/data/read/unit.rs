//! Units of speed and of time, in the syntaxes of the CDS, FITS, VOUnits and astropy, and in free text.

use super::number::times_power_of_ten;

/// A factor of `mantissa` × 10^`power`, kept apart so that a power of ten moves the decimal point exactly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Scale {
    mantissa: f64,
    power: i32,
}

impl Scale {
    pub const ONE: Self = Self::ten_to(0);

    pub const fn ten_to(power: i32) -> Self {
        Self { mantissa: 1.0, power }
    }

    pub fn of(factor: f64) -> Self {
        let written = format!("{factor:e}");
        let parts = written.split_once('e').and_then(|(m, p)| Some((m.parse().ok()?, p.parse().ok()?)));
        let (mantissa, power) = parts.unwrap_or((factor, 0));
        Self { mantissa, power }
    }

    pub fn apply(self, value: f64) -> f64 {
        times_power_of_ten(value * self.mantissa, self.power)
    }

    fn times(self, other: Self, exponent: i32) -> Self {
        let step =
            |product: f64, _| if exponent > 0 { product * other.mantissa } else { product / other.mantissa };
        let mantissa = (0..exponent.abs()).fold(self.mantissa, step);
        Self { mantissa, power: self.power + other.power * exponent }
    }
}

/// A multiple of metres and seconds to some powers.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Unit {
    scale: Scale,
    metres: i32,
    seconds: i32,
}

const NUMBER: Unit = Unit { scale: Scale::ONE, metres: 0, seconds: 0 };
const PREFIXES: [(&str, i32); 13] = [
    ("", 0),
    ("k", 3),
    ("kilo", 3),
    ("h", 2),
    ("da", 1),
    ("d", -1),
    ("c", -2),
    ("centi", -2),
    ("m", -3),
    ("milli", -3),
    ("u", -6),
    ("µ", -6),
    ("μ", -6),
];
const METRE: [&str; 5] = ["m", "meter", "meters", "metre", "metres"];
const SECOND: [&str; 5] = ["s", "sec", "secs", "second", "seconds"];
pub(super) const SECONDS_IN_DAY: f64 = 86_400.0;
const DURATIONS: [(&[&str], f64); 5] = [
    (&["min", "mins", "minute", "minutes"], 60.0),
    (&["h", "hr", "hrs", "hour", "hours"], 3600.0),
    (&["d", "day", "days"], SECONDS_IN_DAY),
    (&["wk", "week", "weeks"], 7.0 * SECONDS_IN_DAY),
    (&["a", "yr", "yrs", "year", "years"], 365.25 * SECONDS_IN_DAY),
];
const ASTRONOMICAL_UNIT: f64 = 149_597_870_700.0;
/// No real unit is longer, and the bound keeps the exponents small.
const LONGEST_UNIT: usize = 60;

fn symbol(written: &str) -> Option<Unit> {
    let word = written.to_lowercase();
    if let Some((_, seconds)) = DURATIONS.iter().find(|(names, _)| names.contains(&word.as_str())) {
        return Some(Unit { scale: Scale::of(*seconds), seconds: 1, ..NUMBER });
    }
    if word == "au" {
        return Some(Unit { scale: Scale::of(ASTRONOMICAL_UNIT), metres: 1, ..NUMBER });
    }
    // Files write KM/S, so case counts only where it alone tells mega from milli.
    let is_mega = written == "Mm" || written == "Ms";
    PREFIXES.iter().find_map(|&(prefix, power)| {
        let base = word.strip_prefix(prefix)?;
        let (metres, seconds) = (i32::from(METRE.contains(&base)), i32::from(SECOND.contains(&base)));
        let scale = Scale::ten_to(if is_mega { 6 } else { power });
        (metres + seconds == 1).then_some(Unit { scale, metres, seconds })
    })
}

/// Takes an exponent off the front of `text`: 2, -1, ^-1, **(-1), ^{-1}.
fn exponent(text: &mut &str) -> Option<i32> {
    let marked = text.strip_prefix("**").or(text.strip_prefix('^')).unwrap_or(text);
    let inner = marked.strip_prefix(['(', '{']).unwrap_or(marked);
    let digits = inner.strip_prefix(['+', '-']).unwrap_or(inner);
    let rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    let value: i8 = inner[..inner.len() - rest.len()].parse().ok()?;
    *text = if inner.len() < marked.len() { rest.strip_prefix([')', '}'])? } else { rest };
    Some(value.into())
}

/// Takes a number off the front of `text`: 1000, 0.1, 1e-3, 10-3, 10**3.
fn factor(text: &mut &str) -> Option<Scale> {
    if let Some(mut rest) = text.strip_prefix("10").filter(|rest| rest.starts_with(['+', '-', '^', '*', '(']))
        && let Some(power) = exponent(&mut rest)
    {
        *text = rest;
        return Some(Scale::ten_to(power));
    }
    let is_numeric = |c: char| c.is_ascii_digit() || ".eE+-".contains(c);
    let longest = text.len() - text.trim_start_matches(is_numeric).len();
    let (end, value) = (1..=longest).rev().find_map(|end| Some((end, text[..end].parse::<f64>().ok()?)))?;
    *text = &text[end..];
    (value.is_normal() && value > 0.0).then(|| Scale::of(value))
}

/// Terms that multiply, or after a slash divide, up to the end or a closing bracket.
fn product(text: &mut &str) -> Option<Unit> {
    const GREATEST_EXPONENT: i32 = 4;
    let mut unit = NUMBER;
    loop {
        *text = text.trim_start_matches([' ', '.', '*', '·', '×', 'x', '^']);
        if text.is_empty() || text.starts_with(')') {
            return Some(unit);
        }
        let divided = text.strip_prefix('/').or(text.strip_prefix("per "));
        *text = divided.unwrap_or(text).trim_start();
        let (term, power) = if text.starts_with(|c: char| c.is_ascii_digit()) {
            (Unit { scale: factor(text)?, ..NUMBER }, 1)
        } else if let Some(inner) = text.strip_prefix('(') {
            *text = inner;
            let term = product(text)?;
            *text = text.strip_prefix(')')?;
            (term, exponent(text).unwrap_or(1))
        } else {
            let (word, rest) = text.split_at(text.find(|c: char| !c.is_alphabetic()).unwrap_or(text.len()));
            *text = rest;
            (symbol(word)?, exponent(text).unwrap_or(1))
        };
        let power = if divided.is_some() { -power } else { power };
        unit = Unit {
            scale: unit.scale.times(term.scale, power),
            metres: unit.metres + term.metres * power,
            seconds: unit.seconds + term.seconds * power,
        };
        let is_sane = [power, unit.metres, unit.seconds].iter().all(|power| power.abs() <= GREATEST_EXPONENT);
        if !is_sane || unit.scale.power.abs() > f64::MAX_10_EXP {
            return None;
        }
    }
}

fn parse(text: &str) -> Option<Unit> {
    if text.len() > LONGEST_UNIT {
        return None;
    }
    let text = text.replace("⁻¹", "-1").replace("⁻³", "-3").replace('³', "^3").replace('$', "");
    let mut rest = text.trim();
    product(&mut rest).filter(|_| rest.is_empty())
}

/// The text as a unit, or else whatever it has in brackets.
fn stated(text: &str, metres: i32, seconds: i32) -> Option<Scale> {
    let bracketed =
        |open: char, close: char| text.split_once(open)?.1.rsplit_once(close).map(|(inner, _)| inner);
    let mut units =
        [Some(text), bracketed('(', ')'), bracketed('[', ']')].into_iter().flatten().filter_map(parse);
    units.find(|unit| (unit.metres, unit.seconds) == (metres, seconds)).map(|unit| unit.scale)
}

/// The seconds in the unit of time that a text is, or has in brackets.
pub(super) fn duration(text: &str) -> Option<f64> {
    stated(text, 0, 1).map(|scale| scale.apply(1.0))
}

/// The m/s in the unit of speed that a text is, has in brackets, or mentions.
pub(super) fn speed(text: &str) -> Option<Scale> {
    stated(text, 1, -1).or_else(|| speeds_mentioned(&text.to_lowercase()).next().map(|(_, scale)| scale))
}

/// Each mention of a unit of speed in lower-case text, however loose: "km/s", "m.s-1", "km s^{-1}", "kms".
pub(super) fn speeds_mentioned(lower: &str) -> impl Iterator<Item = (std::ops::Range<usize>, Scale)> + use<> {
    /// Longest first.
    const LENGTHS: [&str; 8] = ["kilometers", "kilometres", "meters", "metres", "km", "cm", "mm", "m"];
    let mention_at = |start: usize| {
        let length = LENGTHS.iter().find(|word| lower[start..].starts_with(**word))?;
        let rest =
            lower[start + length.len()..].trim_start_matches([' ', '/', '.', '_', '*', '·', '~', '\\', ',']);
        let rest = rest.strip_prefix("per").or(rest.strip_prefix('p')).unwrap_or(rest);
        let rest = rest.trim_start_matches([' ', '_']);
        let rest = ["seconds", "second", "sec", "s"].iter().find_map(|word| rest.strip_prefix(word))?;
        let power = rest.trim_start_matches(['^', '{', '$', '*']);
        let rest = power.strip_prefix("-1").or(power.strip_prefix("⁻¹")).unwrap_or(rest);
        let scale = symbol(length)?.scale;
        (!rest.starts_with(char::is_alphabetic)).then_some((start..lower.len() - rest.len(), scale))
    };
    let starts = lower.match_indices(['k', 'c', 'm']).map(|(start, _)| start);
    let mentions =
        starts.filter(|&start| !lower[..start].ends_with(char::is_alphabetic)).filter_map(mention_at);
    mentions.collect::<Vec<_>>().into_iter()
}

/// Whether a cell holds a unit and nothing else. A lone "s" or "h" is more often a name.
pub(super) fn is_unit(cell: &str) -> bool {
    let lower = cell.to_lowercase();
    let bare = lower.trim_matches(['(', ')', '[', ']', ' ', '}']);
    ["d", "day", "days", "yr", "year", "years"].contains(&bare)
        || speeds_mentioned(bare).any(|(range, _)| range == (0..bare.len()))
        || parse(bare).is_some_and(|unit| (unit.metres, unit.seconds) == (1, -1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_syntax_gives_the_same_speed() {
        for (metres_a_second, spellings) in [
            (
                1.0,
                &["m/s", "m.s-1", "m.s**-1", "m s^(-1)", "10-3km/s", "10**-3 km s-1", "0.001 km / s", "ms-1"]
                    [..],
            ),
            (1000.0, &["KM/S", "1000 m / s", "1e+03 m / s", "10+3m/s", "RV (10^3 m/s)", "km s⁻¹", "rv_kms"]),
            (0.001, &["mm/s", "10-3m.s-1", "e_RV [mm s^{-1}]", "in mm/s", "0.1cm/s", "10^-6^km/s"]),
            (1500.0, &["1.5x10+3m/s", "5400 km/h", "90 km/(min)"]),
        ] {
            for spelling in spellings {
                let found = speed(spelling).map(|scale| scale.apply(1.0));
                assert!(
                    found.is_some_and(|found| (found / metres_a_second - 1.0).abs() < 1e-14),
                    "{spelling}"
                );
            }
        }
        assert_eq!(["---", "mag", "d", "", "((", "s99", "0 m"].map(speed), [None; 7]);
    }

    #[test]
    fn durations_are_in_seconds() {
        let found = ["s", "t (h)", "time [min]", "0.5d", "ks", "m/s", "time"].map(duration);
        assert_eq!(found, [Some(1.0), Some(3600.0), Some(60.0), Some(43_200.0), Some(1000.0), None, None]);
    }
}
