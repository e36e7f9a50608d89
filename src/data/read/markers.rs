//! Numbers that stand for no value: -9999, 99.9, 1e30, or -1 where only positive values can be.

use crate::math::statistics::{median, median_deviation};

/// A marker must lie this many median deviations from the real values. Noise does not: it is 13 σ.
const FAR_DEVIATIONS: f64 = 20.0;
/// From here up a number is a fill value whatever its digits, like FITS's 1e30 or netCDF's 9.97e36.
const FILL_VALUES: f64 = 1e15;
/// The ends of 16- and 32-bit integers, and the nulls of IDL's and IRAF's users.
const CUSTOMARY: [f64; 6] = [32_767.0, 32_768.0, 2_147_483_647.0, 2_147_483_648.0, 666.0, 888.0];

/// Whether a number is written as markers are: -99, 9.999, -99999.0.
pub(super) fn looks_like_marker(value: f64) -> bool {
    let size = value.abs();
    if size < 9.0 {
        return false;
    }
    let digits = size.to_string().replace('.', "");
    let is_nines = digits.len() >= 2 && digits.bytes().all(|digit| digit == b'9');
    is_nines || size >= FILL_VALUES || CUSTOMARY.contains(&size)
}

/// The values among `values` that are markers: `suspect` by their digits, and far from all the others.
/// `least_scatter` stands in for the others' scatter where that is smaller.
pub(super) fn far_from_the_rest(values: &[f64], least_scatter: f64, suspect: fn(f64) -> bool) -> Vec<f64> {
    let (mut suspects, others): (Vec<f64>, Vec<f64>) = values.iter().partition(|&&value| suspect(value));
    if suspects.is_empty() || others.is_empty() {
        return Vec::new();
    }
    let centre = median(others.iter().copied());
    let reach = FAR_DEVIATIONS * median_deviation(&others).max(least_scatter);
    // An eccentric orbit has a long tail, in which a suspect has real neighbours.
    let has_neighbour = |suspect: f64| {
        others.iter().any(|other| (other - suspect).abs() < (suspect - centre).abs() / FAR_DEVIATIONS)
    };
    suspects.sort_by(f64::total_cmp);
    suspects.dedup();
    suspects.retain(|&suspect| suspect.abs() >= FILL_VALUES || (suspect - centre).abs() > reach);
    suspects.truncate(CUSTOMARY.len());
    suspects.retain(|&suspect| !has_neighbour(suspect));
    suspects
}
