//! Numbers that stand for no value: -9999, 99.9, 1e30.

use std::collections::BTreeMap;

use super::measurements::Parsed;
use super::roles::ROLE_NAMES;
use super::times::{FULL_JD, SHORT_JD};
use crate::data::read::report::{FileReading, Skipped};
use crate::math::statistics::{median, median_deviation};

/// A marker must lie this many median deviations, or 4 σ, from the real values.
const FAR_DEVIATIONS: f64 = 6.0;
/// Real values are often 0 or 9.9, so one below `SMALL` must lie this far.
const FAR_DEVIATIONS_IF_SMALL: f64 = 400.0;
const SMALL: f64 = 99.0;
/// From here up a number is a fill value whatever its digits, like 1e30 or netCDF's 9.97e36.
const FILL_VALUES: f64 = 1e15;
/// The ends of 16- and 32-bit integers.
const INTEGER_LIMITS: [f64; 4] = [32_767.0, 32_768.0, 2_147_483_647.0, 2_147_483_648.0];
/// No file uses more, and the bound keeps the search linear.
const MOST_MARKERS: usize = 6;

/// Whether a number is written as markers are: -99, 9.999, -9998, -8888, -1e9.
pub(super) fn looks_like_marker(value: f64) -> bool {
    const ROUND_BUT_REAL: std::ops::Range<f64> = -999.0..1e4;
    /// 666 or 9998, but not 66 or 998.
    const FEWEST_REPEATS: usize = 3;
    let size = value.abs();
    if size < 9.9 {
        return false;
    }
    let written = format!("{size:e}");
    let digits = written.split('e').next().unwrap_or_default();
    let digits = digits.replace('.', "");
    let run = digits.bytes().take_while(|&digit| digit == digits.as_bytes()[0]).count();
    let is_whole_run = size.fract() == 0.0 && run >= FEWEST_REPEATS;
    let is_nines =
        digits.starts_with("99") && (run == digits.len() || is_whole_run && run + 1 == digits.len());
    // 11.1 km/s and 1.0 km/s are real values, and stay so in m/s.
    let is_repeated = is_whole_run && run == digits.len() && size % 10.0 != 0.0;
    let is_power = digits == "1" && !ROUND_BUT_REAL.contains(&value);
    is_nines || is_repeated || is_power || size >= FILL_VALUES || INTEGER_LIMITS.contains(&size)
}

/// The values among `values` that are markers: `suspect` by their digits, and far from all the others.
/// `least_scatter` stands in for the others' scatter where that is smaller.
pub(super) fn far_from_the_rest(values: &[f64], least_scatter: f64, suspect: fn(f64) -> bool) -> Vec<f64> {
    let (mut suspects, others): (Vec<f64>, Vec<f64>) = values.iter().partition(|&&value| suspect(value));
    if suspects.is_empty() || others.is_empty() {
        return Vec::new();
    }
    let centre = median(others.iter().copied());
    let scatter = median_deviation(&others).max(least_scatter);
    let is_far = |suspect: f64| {
        (suspect - centre).abs()
            > scatter * if suspect.abs() < SMALL { FAR_DEVIATIONS_IF_SMALL } else { FAR_DEVIATIONS }
    };
    // An eccentric orbit has a long tail, in which a suspect has real neighbours.
    let has_neighbour =
        |suspect: f64| others.iter().any(|other| (other - suspect).abs() < (suspect - centre).abs() / 2.0);
    suspects.sort_by(f64::total_cmp);
    suspects.dedup();
    suspects.retain(|&suspect| is_far(suspect));
    suspects.truncate(MOST_MARKERS);
    suspects.retain(|&suspect| !has_neighbour(suspect));
    suspects
}

/// Skips the rows whose time, velocity or uncertainty is a marker. Each instrument is judged by itself.
pub(super) fn drop_marked_rows(parsed: &mut Vec<Parsed>, report: &mut FileReading) {
    let instrument = report.roles.instrument;
    let mut groups: BTreeMap<&str, Vec<[f64; 3]>> = BTreeMap::new();
    for Parsed { row, values } in parsed.iter() {
        groups.entry(instrument.map_or("", |column| row.cell(column))).or_default().push(*values);
    }
    let overall = markers_of(&parsed.iter().map(|row| row.values).collect::<Vec<_>>());
    let markers: BTreeMap<&str, [Vec<f64>; 3]> =
        groups.iter().map(|(name, rows)| (*name, markers_of(rows))).collect();
    parsed.retain(|Parsed { row, values }| {
        let name = instrument.map_or("", |column| row.cell(column));
        // An instrument may have nothing but markers, which only the others can show.
        let is_only_value = |role: usize| groups[name].iter().all(|other| other[role] == values[role]);
        let is_marked = |&role: &usize| {
            let is_overall = values[role].abs() >= SMALL && overall[role].contains(&values[role]);
            markers[name][role].contains(&values[role]) || is_overall && is_only_value(role)
        };
        let marked = (0..3).find(is_marked);
        report.skipped.extend(marked.map(|role| Skipped {
            line: row.line,
            reason: format!("the {} {:?} stands for no value", ROLE_NAMES[role], values[role]),
        }));
        marked.is_none()
    });
}

fn markers_of(rows: &[[f64; 3]]) -> [Vec<f64>; 3] {
    /// Fewer real rows say nothing about how far a value is.
    const FEWEST_ROWS: usize = 3;
    /// Values beyond these are refused for their size, which is the plainer reason.
    const LARGEST: f64 = 1e100;
    if rows.len() < FEWEST_ROWS {
        return Default::default();
    }
    let [times, velocities, sigmas] =
        [0, 1, 2].map(|role| rows.iter().map(|row| row[role]).collect::<Vec<_>>());
    let is_suspect = |value: f64| value == 0.0 || looks_like_marker(value) && value.abs() < LARGEST;
    let sigma = median(sigmas.iter().copied().filter(|&sigma| sigma > 0.0 && !looks_like_marker(sigma)));

    let is_date = |time: f64| FULL_JD.contains(&time) || SHORT_JD.contains(&time);
    let is_no_time = |time: f64| !is_date(time) && (time < 0.0 || is_suspect(time));
    // Seconds since the start of a night pass through the range of short Julian dates.
    let middle = median(times.iter().copied());
    let are_dates = FULL_JD.contains(&middle)
        || is_date(middle) && times.iter().all(|&time| is_date(time) || is_no_time(time));
    let mut no_times: Vec<f64> = times.into_iter().filter(|&time| are_dates && is_no_time(time)).collect();
    no_times.sort_by(f64::total_cmp);
    no_times.dedup();
    no_times.truncate(MOST_MARKERS);
    [
        no_times,
        far_from_the_rest(&velocities, sigma, is_suspect),
        far_from_the_rest(&sigmas, sigma, |value| value > 0.0 && value < LARGEST && looks_like_marker(value)),
    ]
}
