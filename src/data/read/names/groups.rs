//! The names of columns that sort rows into groups, and the names of spectrographs and stars.

use super::{any_word, joined, position, words};

/// Best first.
const INSTRUMENTS: [&str; 10] = [
    "tel",
    "instrument",
    "inst",
    "instr",
    "ins",
    "instrume",
    "spectrograph",
    "spectrometer",
    "telescope",
    "observatory",
];
/// These may mean other things. PyORBIT numbers its instruments in the last two.
const POSSIBLE_INSTRUMENTS: [&str; 19] = [
    "facility",
    "dataset",
    "set",
    "source",
    "obs",
    "site",
    "spec",
    "spectro",
    "src",
    "setup",
    "sp",
    "camera",
    "detector",
    "survey",
    "origin",
    "ref",
    "reference",
    "offset",
    "jitter",
];
/// Endings that leave a name's meaning as it is: InstrumentID, tel_code.
const LABEL_ENDINGS: [&str; 11] =
    ["name", "id", "code", "flag", "index", "idx", "number", "num", "no", "label", "s"];
const STARS: [&str; 27] = [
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
    "targetid",
    "objectid",
    "hostname",
    "host",
    "system",
    "mainid",
    "simbad",
    "koi",
    "toi",
    "kic",
    "karmn",
    "apogeeid",
    "objid",
    "designation",
    "identifier",
    "id",
];
const CATALOGUES: [&str; 20] = [
    "hd", "hip", "hr", "gj", "gl", "bd", "tic", "toi", "koi", "kic", "epic", "tyc", "kepler", "wasp",
    "corot", "lhs", "2m", "2massj", "ross", "wolf",
];
const SPECTROGRAPHS: [&str; 31] = [
    "harps", "hires", "espresso", "coralie", "elodie", "sophie", "carmenes", "apf", "pfs", "neid", "expres",
    "keck", "lick", "aat", "ucles", "uves", "feros", "chiron", "hrs", "het", "hamilton", "maroon", "spirou",
    "nirps", "kpf", "tres", "fies", "hpf", "ird", "hds", "afoe",
];
const STRETCHES_OF_TIME: [&str; 11] =
    ["night", "run", "season", "year", "month", "day", "date", "epoch", "visit", "sector", "campaign"];

/// How a column's name speaks of instruments. The least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum InstrumentName {
    Sure(usize),
    Possible(usize),
    /// One of its words does, as in "inst_mode".
    Mentioned(usize),
}

pub fn instrument_name(name: &str) -> Option<InstrumentName> {
    let words = words(name);
    let joined = words.concat();
    let stems = LABEL_ENDINGS.iter().filter_map(|ending| joined.strip_suffix(ending));
    let stems: Vec<&str> = [joined.as_str()].into_iter().chain(stems).collect();
    let find = |list: &[&str]| stems.iter().find_map(|stem| position(list, stem));
    let mentioned = || {
        let is_within = |known: &&str| known.len() >= "inst".len() && joined.contains(known);
        words.iter().find_map(|word| position(&INSTRUMENTS, word)).or(INSTRUMENTS.iter().position(is_within))
    };
    let sure = find(&INSTRUMENTS).map(InstrumentName::Sure);
    sure.or(find(&POSSIBLE_INSTRUMENTS).map(InstrumentName::Possible))
        .or_else(|| mentioned().map(InstrumentName::Mentioned))
}

/// The least is the best.
pub fn star_rank(name: &str) -> Option<usize> {
    position(&STARS, &joined(name))
}

/// Whether a column's groups are stretches of time, between which a planet moves the star.
pub fn is_night_name(name: &str) -> bool {
    any_word(name, |word| STRETCHES_OF_TIME.iter().any(|known| word.starts_with(known)))
}

pub fn is_spectrograph(value: &str) -> bool {
    let lower = value.to_lowercase();
    SPECTROGRAPHS.iter().any(|name| lower.starts_with(name))
}

/// Whether a spectrograph reaches a few tenths of a m/s.
pub fn is_precise_spectrograph(value: &str) -> bool {
    let lower = value.to_lowercase();
    ["espresso", "expres", "harps", "kpf", "maroon", "neid"].iter().any(|name| lower.starts_with(name))
}

/// Whether a cell is a number in a catalogue of stars: "HD 4747", "TOI-700".
pub fn looks_like_star(value: &str) -> bool {
    let lower = value.to_lowercase();
    let numbers = CATALOGUES.iter().filter_map(|catalogue| lower.strip_prefix(catalogue));
    numbers
        .into_iter()
        .any(|rest| rest.trim_start_matches([' ', '-', '+', '_']).starts_with(|c: char| c.is_ascii_digit()))
}
