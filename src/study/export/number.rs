//! Numbers as people read them. What is not a number becomes a dash.

use crate::math::real::{log10, pow};

pub const ABSENT: &str = "–";

/// With a true minus sign, and none on a value that rounds to zero.
pub fn fixed(value: f64, decimals: usize) -> String {
    if !value.is_finite() || value.abs() >= 1e9 {
        return short(value);
    }
    let digits = format!("{:.decimals$}", value.abs());
    if value < 0.0 && digits.bytes().any(|digit| digit > b'0') { format!("−{digits}") } else { digits }
}

pub fn signed(value: f64, decimals: usize) -> String {
    let text = fixed(value, decimals);
    if value > 0.0 && text.bytes().any(|digit| (b'1'..=b'9').contains(&digit)) {
        format!("+{text}")
    } else {
        text
    }
}

/// Three significant digits at most, and a power of ten for the very large and the very small.
pub fn short(value: f64) -> String {
    if !value.is_finite() {
        return ABSENT.into();
    }
    if value == 0.0 {
        return "0".into();
    }
    let exponent = (log10(value.abs()) + 1e-4).floor();
    if (-3.0..5.0).contains(&exponent) {
        let text = fixed(value, (2.0 - exponent).max(0.0) as usize);
        return if text.contains('.') {
            text.trim_end_matches('0').trim_end_matches('.').into()
        } else {
            text
        };
    }
    let lead = value / pow(10.0, exponent.max(-307.0));
    match fixed(lead, 1).trim_end_matches(".0") {
        "1" => power_of_ten(exponent),
        lead => format!("{lead}×{}", power_of_ten(exponent)),
    }
}

/// Rounded to the second digit of its uncertainty.
pub fn to_precision_of(value: f64, uncertainty: f64) -> String {
    if uncertainty > 0.0 {
        fixed(value, (1.0 - log10(uncertainty).floor()).clamp(0.0, 9.0) as usize)
    } else {
        short(value)
    }
}

/// Rounded to a multiple of 10 to the power of `place`.
pub fn to_place(value: f64, place: f64) -> String {
    let unit = pow(10.0, place.max(0.0));
    let text = format!(
        "{:.*}",
        (-place).clamp(0.0, 12.0) as usize,
        if place > 0.0 { (value / unit).round() * unit } else { value }
    );
    if text.bytes().any(|digit| digit > b'0') { text.replace('-', "−") } else { text.replace('-', "") }
}

/// A setting as it was given, but for the rounding of arithmetic.
pub fn plain(value: f64) -> String {
    let rounded: f64 = format!("{value:.13e}").parse().unwrap_or(value);
    (rounded + 0.0).to_string().replace('-', "−")
}

/// A logarithm and its error. An error too small to show is left out.
pub fn with_error(value: f64, sigma: Option<f64>) -> String {
    let decimals = if sigma.is_some_and(|sigma| sigma < 0.0095) { 3 } else { 2 };
    let error = sigma.filter(|&sigma| sigma >= 0.0005).map(|sigma| format!(" ± {}", fixed(sigma, decimals)));
    fixed(value, decimals) + &error.unwrap_or_default()
}

/// The factor that a number of dex stands for.
pub fn factor(dex: f64) -> String {
    match pow(10.0, dex) {
        _ if dex >= 6.0 => power_of_ten(dex.round()),
        factor if factor < 1.1 => fixed(factor, 2),
        factor if factor < 9.95 => fixed(factor, 1),
        factor => {
            let unit = pow(10.0, (dex.floor() - 1.0).max(0.0));
            count(((factor / unit).round() * unit) as u64)
        }
    }
}

/// Never claims certainty, nor impossibility.
pub fn percent(probability: f64) -> String {
    match 100.0 * probability {
        share if share > 99.9 => "over 99.9%".into(),
        share if share < 0.1 => "under 0.1%".into(),
        share => fixed(share, usize::from(!(1.0..=99.0).contains(&share))) + "%",
    }
}

pub fn count(value: u64) -> String {
    let digits = value.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

pub fn duration(seconds: f64) -> String {
    match seconds {
        _ if seconds < 9.95 => fixed(seconds, if seconds < 0.095 { 2 } else { 1 }) + " s",
        _ if seconds < 90.0 => fixed(seconds, 0) + " s",
        _ if seconds < 5400.0 => fixed(seconds / 60.0, 0) + " min",
        _ => fixed(seconds / 3600.0, 1) + " h",
    }
}

pub fn planets(count: usize) -> String {
    match count {
        0 => "no planet".into(),
        1 => "1 planet".into(),
        _ => format!("{count} planets"),
    }
}

/// "no", "one", and so on to "nine"; digits beyond.
pub fn in_words(count: usize) -> String {
    const WORDS: [&str; 10] = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"];
    WORDS.get(count).map_or(count.to_string(), |word| word.to_string())
}

pub fn planets_in_words(count: usize) -> String {
    format!("{} planet{}", in_words(count), if count > 1 { "s" } else { "" })
}

/// For our own English words.
pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters).collect()
}

pub fn with_unit(label: &str, unit: &str) -> String {
    if unit.is_empty() { label.into() } else { format!("{label} ({unit})") }
}

/// "a", "a and b", or "a, b and c".
pub fn list(items: &[String]) -> String {
    match items {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => items.concat(),
    }
}

fn power_of_ten(exponent: f64) -> String {
    let raised =
        |digit: char| digit.to_digit(10).and_then(|n| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(n as usize)).unwrap_or('⁻');
    "10".chars().chain((exponent as i64).to_string().chars().map(raised)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_people_write_them() {
        assert_eq!(
            [fixed(-1.234, 2), fixed(-0.001, 2), signed(0.5, 1), signed(0.001, 1)],
            ["−1.23", "0.00", "+0.5", "0.0"]
        );
        assert_eq!(
            [short(1200.0), short(0.0314159), short(1e6), short(-2.5e-7)],
            ["1200", "0.0314", "10⁶", "−2.5×10⁻⁷"]
        );
        assert_eq!([factor(0.301), factor(2.5), factor(15.2)], ["2.0", "320", "10¹⁵"]);
        assert_eq!([count(1234567), to_precision_of(4.230731, 0.00004)], ["1,234,567", "4.230731"]);
        assert_eq!([percent(1.0), percent(0.864)], ["over 99.9%", "86%"]);
    }

    #[test]
    fn what_is_not_a_number_is_never_shown_as_one() {
        for value in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
            assert_eq!([fixed(value, 2), signed(value, 2), short(value)], [ABSENT; 3]);
        }
    }
}
