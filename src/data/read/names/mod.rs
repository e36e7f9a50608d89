//! What a column's name says about its contents.

mod groups;
mod measurement;

pub(super) use groups::{
    InstrumentName, instrument_name, is_night_name, is_precise_spectrograph, is_spectrograph,
    looks_like_star, star_rank,
};
pub(super) use measurement::{
    Correction, EXACT, LOOSE, PARTIAL, correction, is_band, is_julian, is_sigma_of, is_surely_corrected,
    mentions_error, mentions_velocity, owners_of, roles_named, sigma_points, sigma_subject, time_points,
    velocity_points,
};

use super::unit;

/// Quantities that stand beside velocities, some in m/s or days too. These count at either end of a word.
const OTHER_STEMS: [&str; 30] = [
    "berv",
    "index",
    "svalue",
    "rhk",
    "halpha",
    "snr",
    "airmass",
    "fwhm",
    "bis",
    "span",
    "drift",
    "sini",
    "gamma",
    "resid",
    "model",
    "exp",
    "contrast",
    "phase",
    "escape",
    "rotation",
    "jitter",
    "amplitude",
    "elapsed",
    "duration",
    "seeing",
    "flux",
    "crx",
    "dlw",
    "teff",
    "correction",
];
/// These count only as whole words.
const OTHER_WORDS: [&str; 19] = [
    "sep",
    "pa",
    "counts",
    "weight",
    "chi",
    "chisq",
    "sn",
    "flag",
    "calc",
    "pred",
    "predicted",
    "ra",
    "dec",
    "itime",
    "inttime",
    "temperature",
    "humidity",
    "pressure",
    "logg",
];
/// The CDS's prefixes for a flag on a column, a note on it, its source, and how many values went into it.
const CDS_PREFIXES: [&str; 6] = ["f_", "n_", "r_", "o_", "l_", "q_"];
const BRIGHTNESSES: [&str; 8] =
    ["mag", "mmag", "magnitude", "brightness", "ppm", "ppt", "photometry", "electron"];

/// Lower-case words, without what stands in brackets and without units.
fn words(name: &str) -> Vec<String> {
    let lower = name.to_lowercase();
    let mut kept = String::new();
    for (index, part) in lower.split(['(', ')', '[', ']']).enumerate() {
        if index % 2 == 0 || measurement::tells_in_brackets(part) {
            kept += part;
        }
        kept.push(' ');
    }
    for (range, _) in unit::speeds_mentioned(&kept) {
        kept.replace_range(range.clone(), &" ".repeat(range.len()));
    }
    let parts = kept.split(|c: char| !c.is_alphanumeric() && c != '±');
    parts.filter(|word| !word.is_empty()).map(String::from).collect()
}

/// The words of a name, run together: "rverr" for "RV_err (m/s)".
pub(super) fn joined(name: &str) -> String {
    words(name).concat()
}

/// Without the number that tells one of a series from the next.
pub(super) fn unnumbered(joined: &str) -> &str {
    joined.trim_end_matches(|c: char| c.is_ascii_digit())
}

fn position(list: &[&str], word: &str) -> Option<usize> {
    list.iter().position(|known| *known == word)
}

fn any_word(text: &str, test: impl Fn(&str) -> bool) -> bool {
    text.to_lowercase().split(|c: char| !c.is_alphabetic()).any(test)
}

pub(super) fn names_other_quantity(text: &str) -> bool {
    let has_stem = |word: &str| OTHER_STEMS.iter().any(|stem| word.starts_with(stem) || word.ends_with(stem));
    // A velocity that was corrected for the drift is still a velocity.
    let lower = text.to_lowercase();
    let squeezed = lower.replace([' ', '_', '-'], "");
    let is_corrected = squeezed.contains("driftcor") || squeezed.contains("corrected");
    let rest = if is_corrected { lower.replace("drift", "") } else { lower };
    rest.contains("o-c")
        || CDS_PREFIXES.iter().any(|prefix| text.starts_with(prefix))
        || any_word(&rest, |word| word != "expres" && has_stem(word) || OTHER_WORDS.contains(&word))
}

/// Whether a name, a unit or an explanation is that of a flux or a magnitude.
pub(super) fn names_brightness(text: &str) -> bool {
    /// As in "Vmag" and "Kpmag".
    const LONGEST_BAND: usize = 5;
    let is_band = |word: &str| word.strip_suffix("mag").is_some_and(|band| band.len() <= LONGEST_BAND);
    text.contains("e-/s")
        || any_word(text, |word| word.contains("flux") || is_band(word) || BRIGHTNESSES.contains(&word))
}

/// Whether a column holds the Earth's velocity towards the star.
pub(super) fn names_earth_velocity(name: &str) -> bool {
    let joined = joined(name);
    joined.contains("berv")
        || ["bc", "barycorr", "bvc", "barycentriccorrection", "vearth"].contains(&joined.as_str())
}
