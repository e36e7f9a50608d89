//! Recognising an activity indicator, or its uncertainty, by its name.

use super::IndicatorKind::{self, *};

/// Pieces that tell the kind wherever they stand in a name. The first match wins.
const STEMS: [(&str, IndicatorKind); 21] = [
    ("fwhm", Fwhm),
    ("fullwidth", Fwhm),
    ("bisector", Bisector),
    ("bisspan", Bisector),
    ("rhk", LogRhk),
    ("rphk", LogRhk),
    ("rprimehk", LogRhk),
    ("halpha", HAlpha),
    ("hα", HAlpha),
    ("sindex", SIndex),
    ("svalue", SIndex),
    ("shk", SIndex),
    ("smw", SIndex),
    ("dlw", DifferentialLineWidth),
    ("differentiallinewidth", DifferentialLineWidth),
    ("crx", ChromaticIndex),
    ("chromaticindex", ChromaticIndex),
    ("contrast", Contrast),
    // So spelled in the published solar data.
    ("constrast", Contrast),
    ("ccfbis", Bisector),
    ("vspan", Bisector),
];
/// Abbreviations that count only as a word of their own.
const WORDS: [(&str, IndicatorKind); 9] = [
    ("bismod", Bisector),
    ("bis", Bisector),
    ("biss", Bisector),
    ("bvs", Bisector),
    ("sval", SIndex),
    ("sind", SIndex),
    ("ha", HAlpha),
    ("iha", HAlpha),
    ("haindex", HAlpha),
];
/// Abbreviations that count only as the whole name.
const WHOLE_NAMES: [(&str, IndicatorKind); 9] = [
    ("s", SIndex),
    ("caii", SIndex),
    ("icaii", SIndex),
    ("cahk", SIndex),
    ("h", HAlpha),
    ("hindex", HAlpha),
    ("bs", Bisector),
    ("span", Bisector),
    ("cont", Contrast),
];
/// Words that make a name something else: the seeing's FWHM, an hour angle, a flag, the CRX's wavelength.
const VETOES: [&str; 13] =
    ["seeing", "ambi", "psf", "guide", "tel", "angle", "deg", "mag", "flag", "f", "n", "off", "rv"];
/// Longest first, so that "error" is not taken for "err" and a remainder.
const ERROR_WORDS: [&str; 9] = ["uncertainty", "error", "sigma", "errs", "err", "unc", "sig", "std", "σ"];
/// Letters that mark an uncertainty where they start a name: eBIS, sFWHM, dS.
const ERROR_LETTERS: [char; 4] = ['e', 's', 'd', 'u'];
const UNIT_WORDS: [&str; 8] = ["m", "km", "ms", "kms", "mps", "m2", "dex", "percent"];

/// Lower-case words, up to the unit.
fn words(name: &str) -> Vec<String> {
    let lower = name.to_lowercase();
    let words = lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let words = words.take_while(|word| !UNIT_WORDS.contains(word));
    // Agatha numbers its indicators: BIS.proxy1.
    words.filter(|word| !word.starts_with("proxy")).map(String::from).collect()
}

fn kind_of_words(words: &[String]) -> Option<IndicatorKind> {
    // In "S/N" and "H mag" the veto follows; in "f_S", a flag's name, it leads.
    if words.iter().any(|word| VETOES.contains(&word.as_str())) && !words.concat().starts_with("harpsn") {
        return None;
    }
    let joined = words.concat();
    let stem = STEMS.iter().find(|(stem, _)| joined.contains(stem));
    let word = || WORDS.iter().find(|(known, _)| joined == *known || words.iter().any(|word| word == known));
    let whole = || WHOLE_NAMES.iter().find(|(known, _)| joined == *known);
    stem.or_else(word).or_else(whole).map(|(_, kind)| *kind)
}

/// The name without case, punctuation or unit: "sindex" for "S-index".
pub(super) fn bare(name: &str) -> String {
    words(name).concat()
}

/// For the name of an indicator's uncertainty, that indicator's kind and its `bare` name.
pub(super) fn uncertainty_of(name: &str) -> Option<(IndicatorKind, String)> {
    let words = words(name);
    let joined = words.concat();
    let is_plain_name = |text: &str| STEMS.iter().chain(&WORDS).chain(&WHOLE_NAMES).any(|(n, _)| *n == text);
    let subject: Vec<String> = if let Some(error) =
        ERROR_WORDS.iter().find(|error| words.iter().any(|word| word.contains(**error)))
    {
        let rest = words.iter().map(|word| word.replacen(error, "", 1));
        rest.filter(|word| !["", "in", "of", "on"].contains(&word.as_str())).collect()
    } else if words.len() > 1 && words[0] == "e" {
        words[1..].to_vec()
    } else if words.len() > 1 && words[words.len() - 1] == "e" {
        words[..words.len() - 1].to_vec()
    } else if is_plain_name(&joined) {
        return None;
    } else {
        let rest = joined.strip_prefix(ERROR_LETTERS)?;
        vec![is_plain_name(rest.trim_start_matches("log")).then_some(rest)?.into()]
    };
    Some((kind_of_words(&subject)?, subject.concat()))
}

pub(super) fn kind_named(name: &str) -> Option<IndicatorKind> {
    // "t (s)" is a time in seconds, and "(h)" a unit.
    let is_only_a_unit = name.trim_start().starts_with(['(', '[']);
    let is_uncertainty = || uncertainty_of(name).is_some();
    kind_of_words(&words(name)).filter(|_| !is_only_a_unit && !is_uncertainty())
}

/// The kind that a catalogue's explanation of a column spells out.
pub(super) fn kind_described(description: &str) -> Option<IndicatorKind> {
    /// An explanation names its subject first; later words may only refer to an indicator.
    const LEADING_WORDS: usize = 6;
    let words = words(description);
    let words = &words[..words.len().min(LEADING_WORDS)];
    let is_about_another =
        |word: &String| ERROR_WORDS.iter().chain(&VETOES).chain(&["velocity"]).any(|other| word == other);
    let starts_at = |start: usize| STEMS.iter().find(|(stem, _)| words[start..].concat().starts_with(stem));
    (0..words.len()).find_map(starts_at).filter(|_| !words.iter().any(is_about_another)).map(|found| found.1)
}
