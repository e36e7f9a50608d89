//! A study's settings as keys and values. The command line's flags are these same keys.

use super::model_keys::*;
use super::values::{counts, excerpt, joined, list, number, numbers, range, spell_counts, switch};
use crate::data::MAX_ROWS;
use crate::estimators::Effort;
use crate::model::{
    EccentricityPrior, JeffreysPrior, Kernel, ModelPrior, Noise, PeriodPrior, PeriodRange, Trend,
};
use crate::study::{MethodChoice, Origin, Study, StudyError};

pub struct Key<Of> {
    pub name: &'static str,
    /// What the value may be, to follow "expected".
    pub expects: &'static str,
    pub write: fn(&Of) -> String,
    pub(super) read: fn(&mut Of, &str) -> Option<()>,
}

impl<Of> Key<Of> {
    pub fn set(&self, target: &mut Of, value: &str, origin: Origin) -> Result<(), StudyError> {
        let value = value.trim().to_lowercase();
        (self.read)(target, &value).ok_or_else(|| unreadable(origin, self.name, &value, self.expects))
    }
}

pub(super) fn unreadable(
    origin: Origin,
    key: &'static str,
    value: &str,
    expects: &'static str,
) -> StudyError {
    StudyError::Unreadable { origin, key, value: excerpt(value), expects }
}

/// The command line's name for a key, without its dashes.
pub fn flag(key: &str) -> &str {
    if key == "methods" { "method" } else { key }
}

pub(in crate::study) fn key_names() -> String {
    joined(KEYS.iter().map(|key| key.name), ", ")
}

impl Study {
    /// Gives a link key a value. Whether that suits the data shows only in [`Self::plan`].
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), StudyError> {
        let unknown = || StudyError::UnknownKey { origin: Origin::Form, key: excerpt(key) };
        KEYS.iter().find(|known| known.name == key).ok_or_else(unknown)?.set(self, value, Origin::Form)
    }

    /// A link key's value. `None` if there is no such key.
    pub fn get(&self, key: &str) -> Option<String> {
        KEYS.iter().find(|known| known.name == key).map(|key| (key.write)(self))
    }
}

/// A key for one field, given how to write it and how to read it.
macro_rules! key {
    ($name:literal, $($field:ident).+, $write:expr, $read:expr, $expects:literal) => {
        Key {
            name: $name,
            expects: $expects,
            write: |of| $write(&of.$($field).+),
            read: |of, text| $read(text).map(|value| of.$($field).+ = value),
        }
    };
}
pub(super) use key;

/// A copied link spells out this many of [`KEYS`] always, and the rest only where they differ from the default.
pub(super) const ALWAYS_WRITTEN: usize = 6;
/// Format 1 has this many of [`KEYS`].
pub(super) const IN_FORMAT_1: usize = 16;

#[rustfmt::skip]
pub static KEYS: &[Key<Study>] = &[
    key!("methods", methods, write_methods, read_methods,
        "method ids with commas between, each with any settings after colons, such as reference,nested-mcmc:live=500"),
    Key {
        name: "planets",
        expects: "a number of planets up to 8, a range such as 0-3, or auto to add planets while they gain",
        write: write_planets,
        read: read_planets,
    },
    key!("effort", effort, |effort: &Effort| effort.id().into(), Effort::from_id, "quick, standard or thorough"),
    key!("seed", seed, u64::to_string, whole, "a whole number, 0 or more"),
    Key {
        name: "noise",
        expects: "white, activity, quasi-periodic, auto to weigh white noise against activity, challenge, \
                  or kernel:AMPLITUDE:DECAY:SMOOTHNESS:ROTATION in m/s and days",
        write: write_any_noise,
        read: read_any_noise,
    },
    key!("period", model.priors.period, write_periods, read_periods,
        "broad, narrow, one range in days such as 2-100, or one for each planet such as each:10-13,38-45"),
    key!("k-prior", model.priors.amplitude, write_jeffreys, read_jeffreys,
        "the largest K in m/s, and optionally the knee, such as 20000 or 999:1"),
    key!("e-prior", model.priors.eccentricity, write_eccentricity, read_eccentricity,
        "rayleigh:SCALE, beta:A:B or uniform"),
    key!("jitter-prior", model.priors.jitter, write_jeffreys, read_jeffreys,
        "the largest jitter in m/s, and optionally the knee, such as 500 or 99:1"),
    key!("offset-prior", model.priors.offset_half_width, f64::to_string, number,
        "the half-width of each offset's prior in m/s"),
    key!("model-prior", model.priors.models, write_models, read_models,
        "equal, or geometric:B for a probability of B to the power of the planets"),
    key!("trend", model.trend, |trend: &Trend| TRENDS[trend.terms()].0.into(), read_trend, "none, linear or quadratic"),
    key!("trend-prior", model.priors.trend_half_width, f64::to_string, number,
        "the half-width of each trend term's prior in m/s, at the ends of the data"),
    key!("circular", model.circular, |on: &bool| u8::from(*on).to_string(), switch, "1 for circular orbits, or 0"),
    key!("repeats", repeats, usize::to_string, whole, "how many times each method runs, from 1"),
    key!("omit", omitted, spell_rows, read_rows, "rows to leave out, counted from 1 in order of time, such as 3,10-12"),
    key!("activity-prior", model.activity.amplitude, write_jeffreys, read_jeffreys,
        "the activity's largest amplitude in m/s, and optionally the knee, such as 500 or 99:1"),
    key!("rotation", model.activity.rotation, write_range, read_range,
        "the star's rotation period in days: a range such as 22-25, or one value to fix it"),
    key!("decay", model.activity.decay, write_range, read_range,
        "the spots' lifetime in rotations: a range such as 0.5-10, or one value to fix it"),
    key!("smoothness", model.activity.smoothness, write_range, read_range,
        "the activity's smoothness within a rotation: a range such as 0.1-1, or one value to fix it"),
    key!("indicators", indicators, write_indicators, read_indicators,
        "activity indicators by name or column number with commas between, auto, or none"),
    key!("indicator-model", indicator_model, write_indicator_model, read_indicator_model, "linear or shared"),
    key!("known", model.known, write_known, read_known,
        "PERIOD:σ:TRANSIT_TIME:σ in days for each known planet, optionally with :circular, and commas between"),
    key!("star-mass", model.star_mass, write_star_mass, read_star_mass,
        "the star's mass in Suns, and optionally its uncertainty, such as 0.9 or 0.9:0.05"),
    key!("stability", model.stability, write_stability, read_stability,
        "none, or amd to allow only stable systems, which wrongly rejects pairs that a resonance protects"),
];

const TRENDS: [(&str, Trend); 3] =
    [("none", Trend::None), ("linear", Trend::Linear), ("quadratic", Trend::Quadratic)];

pub(super) fn whole<Whole: std::str::FromStr>(text: &str) -> Option<Whole> {
    text.parse().ok()
}

/// "beta:1:3" as "beta" and "1:3".
fn kind_and_values(text: &str) -> (&str, &str) {
    text.split_once(':').unwrap_or((text, ""))
}

fn write_methods(methods: &[MethodChoice]) -> String {
    joined(methods.iter().map(MethodChoice::variant), ",")
}

fn read_methods(text: &str) -> Option<Vec<MethodChoice>> {
    list(text, |variant| {
        let mut parts = variant.split(':');
        let id = parts.next().filter(|id| id.len() < 100)?.into();
        let setting =
            |part: &str| part.split_once('=').and_then(|(key, value)| Some((key.into(), number(value)?)));
        Some(MethodChoice { id, settings: parts.map(setting).collect::<Option<_>>()? })
    })
}

pub(super) fn write_noise(noise: &Noise) -> String {
    match *noise {
        _ if *noise == Noise::CHALLENGE => "challenge".into(),
        Noise::Kernel(Kernel { amplitude, decay_days, smoothness, rotation_days }) => {
            format!("kernel:{amplitude}:{decay_days}:{smoothness}:{rotation_days}")
        }
        _ => noise.id().into(),
    }
}

/// White noise or a fixed kernel.
pub(super) fn read_noise(text: &str) -> Option<Noise> {
    match kind_and_values(text) {
        ("white", "") => Some(Noise::White),
        ("challenge", "") => Some(Noise::CHALLENGE),
        ("kernel", values) => numbers(values).map(|[amplitude, decay_days, smoothness, rotation_days]| {
            Noise::Kernel(Kernel { amplitude, decay_days, smoothness, rotation_days })
        }),
        _ => None,
    }
}

fn write_periods(prior: &PeriodPrior) -> String {
    let spell = |range: &PeriodRange| format!("{}-{}", range.min, range.max);
    match prior {
        PeriodPrior::Shared(range) if *range == PeriodRange::BROAD => "broad".into(),
        PeriodPrior::Shared(range) => spell(range),
        PeriodPrior::Narrow => "narrow".into(),
        PeriodPrior::Each(ranges) => format!("each:{}", joined(ranges.iter().map(spell), ",")),
    }
}

fn read_periods(text: &str) -> Option<PeriodPrior> {
    let one = |text: &str| {
        let (min, max): (f64, f64) = range(text)?;
        (min.is_finite() && max.is_finite()).then_some(PeriodRange { min, max })
    };
    match kind_and_values(text) {
        ("broad", "") => Some(PeriodPrior::Shared(PeriodRange::BROAD)),
        ("narrow", "") => Some(PeriodPrior::Narrow),
        ("each", ranges) => list(ranges, one).map(PeriodPrior::Each),
        _ if text.contains(',') => list(text, one).map(PeriodPrior::Each),
        _ => one(text).map(PeriodPrior::Shared),
    }
}

fn write_jeffreys(prior: &JeffreysPrior) -> String {
    format!("{}:{}", prior.max, prior.knee)
}

fn read_jeffreys(text: &str) -> Option<JeffreysPrior> {
    numbers(text).or(number(text).map(|max| [max, 1.0])).map(|[max, knee]| JeffreysPrior { knee, max })
}

fn write_eccentricity(prior: &EccentricityPrior) -> String {
    match prior {
        EccentricityPrior::Rayleigh { sigma } => format!("rayleigh:{sigma}"),
        EccentricityPrior::Beta { a, b } => format!("beta:{a}:{b}"),
        EccentricityPrior::Uniform => "uniform".into(),
    }
}

fn read_eccentricity(text: &str) -> Option<EccentricityPrior> {
    match kind_and_values(text) {
        ("rayleigh", sigma) => number(sigma).map(|sigma| EccentricityPrior::Rayleigh { sigma }),
        ("beta", shapes) => numbers(shapes).map(|[a, b]| EccentricityPrior::Beta { a, b }),
        ("uniform", "") => Some(EccentricityPrior::Uniform),
        _ => None,
    }
}

fn write_models(prior: &ModelPrior) -> String {
    match prior {
        ModelPrior::Geometric { beta } => format!("geometric:{beta}"),
        ModelPrior::Equal => "equal".into(),
    }
}

fn read_models(text: &str) -> Option<ModelPrior> {
    match kind_and_values(text) {
        ("geometric", beta) => number(beta).map(|beta| ModelPrior::Geometric { beta }),
        ("equal", "") => Some(ModelPrior::Equal),
        _ => None,
    }
}

fn read_trend(text: &str) -> Option<Trend> {
    TRENDS.iter().find(|(name, _)| *name == text).map(|(_, trend)| *trend)
}

pub(in crate::study) fn spell_rows(rows: &[usize]) -> String {
    let runs = rows.chunk_by(|row, next| row + 1 == *next);
    joined(runs.map(|run| spell_counts((run[0] + 1, run[0] + run.len()))), ",")
}

fn read_rows(text: &str) -> Option<Vec<usize>> {
    let run =
        |text: &str| counts(text).filter(|&(first, last)| 1 <= first && first <= last && last <= MAX_ROWS);
    let rows: Vec<usize> =
        list(text, run)?.into_iter().flat_map(|(first, last)| first - 1..last).take(MAX_ROWS + 1).collect();
    (rows.len() <= MAX_ROWS).then_some(rows)
}
