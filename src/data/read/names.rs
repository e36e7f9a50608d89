//! What a column's name says about its contents. Of several matches, the lowest rank is the best.

use super::request::VelocityUnit;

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
const VELOCITIES: [&str; 16] = [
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
    "v",
    "y",
];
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
const INSTRUMENTS: [&str; 21] = [
    "tel",
    "instrument",
    "inst",
    "instr",
    "ins",
    "insname",
    "instname",
    "instrumentname",
    "spectrograph",
    "spectrometer",
    "telescope",
    "observatory",
    "facility",
    "dataset",
    "set",
    "source",
    "obs",
    "site",
    "spec",
    "instid",
    "ref",
];
const STARS: [&str; 12] = [
    "star",
    "starname",
    "target",
    "targetname",
    "object",
    "objectname",
    "name",
    "hd",
    "hip",
    "tic",
    "starid",
    "id",
];
/// Other quantities that stand beside velocities, some of them in m/s or days too.
const OTHER_QUANTITIES: [&str; 23] = [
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
    "o-c",
    "escape",
    "rotation",
    "jitter",
    "amplitude",
];
const SPECTROGRAPHS: [&str; 31] = [
    "harps", "hires", "espresso", "coralie", "elodie", "sophie", "carmenes", "apf", "pfs", "neid", "expres",
    "keck", "lick", "aat", "ucles", "uves", "feros", "chiron", "hrs", "het", "hamilton", "maroon", "spirou",
    "nirps", "kpf", "tres", "fies", "hpf", "ird", "hds", "afoe",
];

/// Lower-case words, without what stands in brackets and without units.
fn words(name: &str) -> Vec<String> {
    let lower = name.to_lowercase();
    let mut kept = String::new();
    for (index, part) in lower.split(['(', ')', '[', ']']).enumerate() {
        // "σ(RV)" and "RV (error)" say in brackets what they are.
        if index % 2 == 0 || VELOCITIES[..10].contains(&part) || ERRORS.contains(&part) {
            kept += part;
        }
        kept.push(' ');
    }
    for (range, _) in velocity_units(&kept) {
        kept.replace_range(range.clone(), &" ".repeat(range.len()));
    }
    let parts = kept.split(|c: char| !c.is_alphanumeric() && c != '±');
    parts.filter(|word| !word.is_empty()).map(String::from).collect()
}

fn rank(list: &[&str], word: &str) -> Option<usize> {
    list.iter().position(|known| *known == word)
}

pub(super) fn names_other_quantity(text: &str) -> bool {
    let lower = text.to_lowercase();
    let starts_or_ends =
        |word: &str| OTHER_QUANTITIES.iter().any(|q| word.starts_with(q) || word.ends_with(q));
    lower.contains("o-c")
        || lower.split(|c: char| !c.is_alphabetic()).any(|w| w != "expres" && starts_or_ends(w))
}

pub(super) fn mentions_error(text: &str) -> bool {
    text.split([' ', ',', '\t']).any(|word| sigma_rank(word).is_some())
}

pub(super) fn mentions_velocity(text: &str) -> bool {
    text.split([' ', ',', '\t']).any(|word| velocity_rank(word).is_some())
}

pub(super) fn time_rank(name: &str) -> Option<usize> {
    let words = words(name);
    if names_other_quantity(name) || sigma_rank(name).is_some() {
        return None;
    }
    let joined = words.concat();
    let bare = joined.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_julian = bare.contains("jd") || bare.contains("julian");
    let within = || words.iter().filter(|word| word.len() > 1).find_map(|word| rank(&TIMES, word));
    let loosely = || (["tobs", "obstime", "timestamp", "yr", "x"].contains(&bare)).then_some(90);
    rank(&TIMES, bare).or(is_julian.then_some(11)).or_else(|| within().map(|rank| rank + 30)).or_else(loosely)
}

fn plain_velocity_rank(words: &[String]) -> Option<usize> {
    let joined = words.concat();
    let bare = joined.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_velocity = |word: &String| {
        let has_stem = |stem: &&str| word.starts_with(stem) || word.ends_with(stem);
        ["rv", "vrad", "vel", "velocity"].iter().any(has_stem) && !word.ends_with("level")
    };
    rank(&VELOCITIES, bare).or(words.iter().any(is_velocity).then_some(40))
}

pub(super) fn velocity_rank(name: &str) -> Option<usize> {
    if names_other_quantity(name) || sigma_subject(name).is_some() {
        return None;
    }
    plain_velocity_rank(&words(name))
}

/// For the name of an uncertainty, the name of what it belongs to: "rv" for "e_RV", and "" for "error".
pub(super) fn sigma_subject(name: &str) -> Option<String> {
    let words = words(name);
    let is_filler = |word: &&String| !["in", "of", "on", "1"].contains(&word.as_str());
    let joined: String = words.iter().filter(is_filler).map(String::as_str).collect();
    let joined = joined.trim_start_matches('1');
    if let Some(subject) =
        ERRORS.iter().find(|word| joined.contains(**word)).map(|word| joined.replacen(word, "", 1))
    {
        return Some(subject);
    }
    if ["e", "sd", "dy", "ey"].contains(&joined) {
        return Some(String::new());
    }
    let is_velocity = |rest: &&str| {
        rank(&VELOCITIES, rest).is_some() || ["rv", "vrad", "vel"].iter().any(|stem| rest.starts_with(stem))
    };
    let marked = ["e", "s", "d", "u"].iter().find_map(|mark| joined.strip_prefix(mark).filter(is_velocity));
    marked.or(joined.strip_suffix('e').filter(|rest| rank(&VELOCITIES, rest).is_some())).map(String::from)
}

pub(super) fn sigma_rank(name: &str) -> Option<usize> {
    let subject = sigma_subject(name).filter(|_| !names_other_quantity(name))?;
    let is_bare = subject.trim_end_matches(|c: char| c.is_ascii_digit()).is_empty();
    if is_bare { Some(20) } else { plain_velocity_rank(&[subject]) }
}

/// Whether `sigma` names the uncertainty of exactly this column, as "svrad2" does for "vrad2".
pub(super) fn is_sigma_of(sigma: &str, velocity: &str) -> bool {
    sigma_subject(sigma).is_some_and(|subject| !subject.is_empty() && subject == words(velocity).concat())
}

pub(super) fn instrument_rank(name: &str) -> Option<usize> {
    let words = words(name);
    let within = || words.iter().find_map(|word| rank(&INSTRUMENTS[..12], word)).map(|rank| rank + 30);
    rank(&INSTRUMENTS, &words.concat()).or_else(within)
}

/// Whether a rank from `instrument_rank` leaves no doubt. "Source" and "obs" may mean other things.
pub(super) fn is_surely_instrument(rank: usize) -> bool {
    rank < 12
}

pub(super) fn star_rank(name: &str) -> Option<usize> {
    rank(&STARS, &words(name).concat())
}

pub(super) fn is_spectrograph(value: &str) -> bool {
    let lower = value.to_lowercase();
    SPECTROGRAPHS.iter().any(|name| lower.starts_with(name))
}

/// How many of time, velocity and uncertainty these names cover.
pub(super) fn roles_named(names: &[String]) -> usize {
    let ranks: [fn(&str) -> Option<usize>; 3] = [time_rank, velocity_rank, sigma_rank];
    let names = names
        .iter()
        .filter(|name| name.len() < 100 && name.contains(|c: char| c.is_alphabetic() || c == '±'));
    ranks.iter().filter(|rank| names.clone().any(|name| rank(name).is_some())).count()
}

/// Each mention of a unit of speed in lower-case text: "km/s", "m / s", "m.s-1", "km s^{-1}", "kms"...
pub(super) fn velocity_units(
    lower: &str,
) -> impl Iterator<Item = (std::ops::Range<usize>, VelocityUnit)> + use<> {
    const LENGTHS: [(&str, VelocityUnit); 7] = [
        ("kilometers", VelocityUnit::Kilometres),
        ("kilometres", VelocityUnit::Kilometres),
        ("meters", VelocityUnit::Metres),
        ("metres", VelocityUnit::Metres),
        ("km", VelocityUnit::Kilometres),
        ("cm", VelocityUnit::Centimetres),
        ("m", VelocityUnit::Metres),
    ];
    let mention_at = |start: usize| {
        let (rest, unit) =
            LENGTHS.iter().find_map(|(word, unit)| Some((lower[start..].strip_prefix(word)?, *unit)))?;
        let rest = rest.trim_start_matches([' ', '/', '.', '_', '*', '·', '~', '\\', ',']);
        let rest = rest
            .strip_prefix("per")
            .or(rest.strip_prefix('p'))
            .unwrap_or(rest)
            .trim_start_matches([' ', '_']);
        let rest = ["seconds", "second", "sec", "s"].iter().find_map(|word| rest.strip_prefix(word))?;
        let power = rest.trim_start_matches(['^', '{', '$', '*']);
        let rest = power.strip_prefix("-1").or(power.strip_prefix("⁻¹")).unwrap_or(rest);
        (!rest.starts_with(char::is_alphabetic)).then_some((start..lower.len() - rest.len(), unit))
    };
    let starts = lower.match_indices(['k', 'c', 'm']).map(|(start, _)| start);
    let mentions =
        starts.filter(|&start| !lower[..start].ends_with(char::is_alphabetic)).filter_map(mention_at);
    mentions.collect::<Vec<_>>().into_iter()
}

pub(super) fn velocity_unit(text: &str) -> Option<VelocityUnit> {
    velocity_units(&text.to_lowercase()).next().map(|(_, unit)| unit)
}

/// Whether a cell holds a unit and nothing else.
pub(super) fn is_unit(cell: &str) -> bool {
    let lower = cell.to_lowercase();
    let bare = lower.trim_matches(['(', ')', '[', ']', ' ', '}']);
    ["d", "day", "days", "yr", "year", "years"].contains(&bare)
        || velocity_units(bare).any(|(range, _)| range == (0..bare.len()))
}
