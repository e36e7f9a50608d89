//! The names of times, velocities and uncertainties. A match earns points, on the scale of `meaning::score`.

use super::{joined, names_other_quantity, position, unnumbered, words};

/// The whole name is a known one.
pub const EXACT: f64 = 12.0;
/// A known name is part of it.
pub const PARTIAL: f64 = 9.0;
/// It may well mean something else.
pub const LOOSE: f64 = 7.0;
/// What each later place in a list costs: enough to break ties, and no more.
const STEP: f64 = 0.1;

/// Best first: barycentric dates, other Julian dates, then the rest.
const TIMES: [&str; 22] = [
    "bjd",
    "bjdtdb",
    "jdb",
    "hjd",
    "rjd",
    "jd",
    "mjd",
    "btjd",
    "tbjd",
    "bkjd",
    "juliandate",
    "julianday",
    "time",
    "times",
    "t",
    "epoch",
    "datetime",
    "dateobs",
    "date",
    "year",
    "days",
    "day",
];
const LOOSE_TIMES: [&str; 8] = ["tobs", "obstime", "obsdate", "timestamp", "unixtime", "tmid", "yr", "x"];
const VELOCITIES: [&str; 14] = [
    "mnvel",
    "rv",
    "vrad",
    "radialvelocity",
    "radialvelocities",
    "radvel",
    "rvel",
    "velocity",
    "velocities",
    "vel",
    "rvs",
    "hrv",
    "vr",
    "vhelio",
];
/// Too short to be sure of.
const LETTER_VELOCITIES: [&str; 2] = ["v", "y"];
const VELOCITY_STEMS: [&str; 4] = ["rv", "vrad", "vel", "velocity"];
/// Velocities in some frame or state of correction. AVC is CARMENES's, corrected for nightly zero points.
const QUALIFIED_VELOCITIES: [&str; 10] =
    ["avc", "vrel", "vhel", "vbary", "vobs", "vtopo", "vraw", "vlos", "vcor", "vlsr"];
/// Longest first, so that "error" is not taken for "err" and a remainder.
const ERRORS: [&str; 15] = [
    "uncertainties",
    "uncertainty",
    "errors",
    "uncert",
    "stddev",
    "error",
    "sigma",
    "stdev",
    "errs",
    "err",
    "unc",
    "sig",
    "std",
    "σ",
    "±",
];
/// Words that hold one of `ERRORS` by accident.
const FALSE_ERRORS: [&str; 4] = ["terra", "uncor", "sign", "interr"];
const BARE_ERRORS: [&str; 4] = ["e", "sd", "dy", "ey"];
/// Letters that may mark an uncertainty where they stand before a velocity's name: eRV, svrad, dRV.
const ERROR_LETTERS: [char; 4] = ['e', 's', 'd', 'u'];
const LOOSE_ERRORS: [&str; 4] = ["noise", "rms", "precision", "accuracy"];
/// The keywords of ESO's and NEID's pipelines, which take further letters on either side.
const VELOCITY_KEYWORD: &str = "ccfrv";
const ERROR_KEYWORD: &str = "dvrms";

/// "σ(RV)" and "RV (error)" say in brackets what they are.
pub(super) fn tells_in_brackets(part: &str) -> bool {
    VELOCITIES.contains(&part)
        || ERRORS.contains(&part)
        || ["raw", "corrected", "uncorrected"].contains(&part)
}

fn listed(list: &[&str], word: &str, points: f64) -> Option<f64> {
    position(list, word).map(|place| points - STEP * place as f64)
}

pub fn is_julian(name: &str) -> bool {
    let joined = joined(name);
    joined.contains("jd") || joined.contains("julian")
}

pub fn time_points(name: &str) -> Option<f64> {
    if names_other_quantity(name) || sigma_subject(name).is_some() {
        return None;
    }
    let words = words(name);
    let joined = words.concat();
    let bare = unnumbered(&joined);
    let julian = || {
        let is_barycentric = bare.contains("bjd") || bare.contains("bary");
        listed(&TIMES, if is_barycentric { "jdb" } else { "julianday" }, EXACT).filter(|_| is_julian(name))
    };
    let within = || words.iter().filter(|word| word.len() > 1).find_map(|word| listed(&TIMES, word, PARTIAL));
    let loosely = || LOOSE_TIMES.contains(&bare).then_some(LOOSE - 1.0);
    listed(&TIMES, bare, EXACT).or_else(julian).or_else(within).or_else(loosely)
}

fn plain_velocity_points(words: &[String]) -> Option<f64> {
    let joined = words.concat();
    let bare = unnumbered(&joined);
    let has_stem = |word: &String| {
        let is_at_an_end = |stem: &&str| word.starts_with(stem) || word.ends_with(stem);
        (VELOCITY_STEMS.iter().any(is_at_an_end) || word.ends_with("rvc") || word.contains(VELOCITY_KEYWORD))
            && !word.ends_with("level")
    };
    let is_partial =
        words.iter().any(has_stem) || QUALIFIED_VELOCITIES.iter().any(|name| bare.starts_with(name));
    listed(&VELOCITIES, bare, EXACT)
        .or(listed(&LETTER_VELOCITIES, bare, PARTIAL + 1.0))
        .or(is_partial.then_some(PARTIAL))
}

pub fn velocity_points(name: &str) -> Option<f64> {
    if names_other_quantity(name) {
        return None;
    }
    let words = words(name);
    match sigma_subject(name) {
        None => plain_velocity_points(&words),
        // dRV is as often a differential velocity as an uncertainty.
        Some(subject) => {
            (words.concat().strip_prefix('d') == Some(&subject) && !subject.is_empty()).then_some(PARTIAL)
        }
    }
}

/// For the name of an uncertainty, the name of what it belongs to: "rv" for "e_RV", and "" for "error".
pub fn sigma_subject(name: &str) -> Option<String> {
    let mut words = words(name);
    words.retain(|word| !["in", "of", "on", "1"].contains(&word.as_str()));
    let joined = words.concat();
    // As in "1sigma".
    let joined = joined.trim_start_matches('1');
    if joined.contains(ERROR_KEYWORD) {
        return Some(String::new());
    }
    if let Some(subject) = without_error_word(words.join(" ").trim_start_matches('1')) {
        return Some(subject);
    }
    match &words[..] {
        _ if BARE_ERRORS.contains(&joined) => Some(String::new()),
        [mark, subject @ ..] | [subject @ .., mark] if mark == "e" => Some(subject.concat()),
        _ => without_error_letter(joined),
    }
}

/// The words are kept apart for the search, or "first_drs" would hold "std".
fn without_error_word(spaced: &str) -> Option<String> {
    let spaced = spaced.replace("std dev", "stddev").replace("st dev", "stdev");
    let masked =
        FALSE_ERRORS.iter().fold(spaced.clone(), |text, word| text.replace(word, &" ".repeat(word.len())));
    let (at, word) = ERRORS.iter().find_map(|word| Some((masked.find(word)?, word)))?;
    Some(format!("{}{}", &spaced[..at], &spaced[at + word.len()..]).replace(' ', ""))
}

/// The velocities' names, run together, to which an uncertainty's subject could refer: "err_corrected" goes
/// with "rv_corrected".
pub fn owners_of(subject: &str) -> impl Iterator<Item = String> {
    [""].into_iter().chain(VELOCITY_STEMS).map(move |stem| format!("{stem}{subject}"))
}

fn without_error_letter(joined: &str) -> Option<String> {
    let is_known = |rest: &&str| VELOCITIES.contains(rest) || LETTER_VELOCITIES.contains(rest);
    let is_velocity =
        |rest: &&str| is_known(rest) || VELOCITY_STEMS.iter().any(|stem| rest.starts_with(stem));
    let before = joined.strip_prefix(ERROR_LETTERS).filter(is_velocity);
    let after = joined.strip_suffix('e').filter(is_known);
    // A pipeline's keywords put their own prefix first: CCFRV and CCFERV.
    let within =
        || joined.strip_suffix("erv").filter(|prefix| prefix.ends_with("ccf")).map(|p| format!("{p}rv"));
    before.or(after).map(String::from).or_else(within)
}

/// For the name of a velocity's uncertainty, or of an uncertainty that does not say whose it is.
pub fn sigma_points(name: &str) -> Option<f64> {
    if names_other_quantity(name) {
        return None;
    }
    match sigma_subject(name) {
        Some(subject) if unnumbered(&subject).is_empty() => Some(PARTIAL + 1.0),
        Some(subject) => {
            let plain = subject.strip_prefix('d').unwrap_or(&subject).to_string();
            let is_velocity =
                [subject, plain].into_iter().any(|name| plain_velocity_points(&[name]).is_some());
            is_velocity.then_some(PARTIAL + 1.0 + STEP)
        }
        None => LOOSE_ERRORS.iter().any(|word| joined(name).ends_with(word)).then_some(LOOSE),
    }
}

/// Whether `sigma` names the uncertainty of exactly this column, as "svrad2" does for "vrad2".
pub fn is_sigma_of(sigma: &str, velocity: &str) -> bool {
    sigma_subject(sigma).is_some_and(|subject| !subject.is_empty() && subject == joined(velocity))
}

/// How far a velocity's name, or its explanation, says that it has been corrected.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Correction {
    /// As measured from the moving Earth, or in a frame of no use here.
    Raw,
    Unstated,
    /// For the instrument's drift, say.
    Corrected,
    /// To the frame of the Sun or of the barycentre.
    Barycentric,
    /// For the nightly zero points too, which is a pipeline's last step.
    ZeroPoints,
}

pub fn correction(text: &str) -> Correction {
    let words = words(text);
    let joined = words.concat();
    let has = |parts: &[&str]| parts.iter().any(|part| joined.contains(part));
    let has_word = |known: &[&str]| words.iter().any(|word| known.contains(&word.as_str()));
    if has(&["raw", "uncor", "nocor", "notcor", "nobary", "topo", "geocen", "vrel", "vobs", "vgeo", "lsr"])
        || has_word(&["obs", "observed", "measured", "instrumental", "orig", "original"])
    {
        Correction::Raw
    } else if has(&["nzp", "nightlyzero"]) || has_word(&["zp", "zpc"]) || joined == "avc" {
        Correction::ZeroPoints
    } else if has(&["helio", "vhel", "bary"]) || has_word(&["hrv", "brv", "bc", "hel"]) {
        Correction::Barycentric
    } else if has(&["corr", "final"])
        || has_word(&["dc"])
        || ["cor", "rvc", "vradc", "crv"].iter().any(|end| joined.ends_with(end))
    {
        Correction::Corrected
    } else {
        Correction::Unstated
    }
}

/// "rv_corr" may be the correction itself, but "rv_corrected" is the result.
pub fn is_surely_corrected(name: &str) -> bool {
    ["corrected", "final"].iter().any(|word| joined(name).contains(word))
}

/// Whether a name is also that of a magnitude, or of a photometric band.
pub fn is_band(name: &str) -> bool {
    ["m", "u", "b", "v", "r", "i", "g", "z", "j", "k"].contains(&joined(name).as_str())
}

pub fn mentions_error(text: &str) -> bool {
    text.split([' ', ',', '\t']).any(|word| sigma_points(word).is_some_and(|points| points > LOOSE))
}

pub fn mentions_velocity(text: &str) -> bool {
    text.split([' ', ',', '\t']).any(|word| velocity_points(word).is_some())
}

/// How many of time, velocity and uncertainty these names cover.
pub fn roles_named(names: &[String]) -> usize {
    /// Anything longer is a sentence.
    const LONGEST_NAME: usize = 100;
    let is_name =
        |name: &&String| name.len() < LONGEST_NAME && name.contains(|c: char| c.is_alphabetic() || c == '±');
    let roles: [fn(&str) -> Option<f64>; 3] = [time_points, velocity_points, sigma_points];
    roles.iter().filter(|points| names.iter().filter(is_name).any(|name| points(name).is_some())).count()
}
