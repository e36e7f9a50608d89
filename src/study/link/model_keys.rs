//! The spelling of the settings that came with format 2: activity, indicators, known planets and the star.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::keys::{read_noise, write_noise};
use super::values::{counts, joined, list, number, numbers, range, spell_counts};
use crate::data::MAX_INDICATORS;
use crate::model::{IndicatorModel, KnownPlanet, LogRange, Noise, Stability, StarMass};
use crate::study::{IndicatorChoice, Study};

const AUTO: &str = "auto";
const NONE: &str = "none";

pub(super) fn write_planets(study: &Study) -> String {
    if study.auto_planets { AUTO.into() } else { spell_counts((study.min_planets, study.max_planets)) }
}

pub(super) fn read_planets(study: &mut Study, text: &str) -> Option<()> {
    match text {
        AUTO => study.add_planets_while_they_gain(),
        _ => ((study.min_planets, study.max_planets), study.auto_planets) = (counts(text)?, false),
    }
    Some(())
}

pub(super) fn write_any_noise(study: &Study) -> String {
    if study.auto_noise { AUTO.into() } else { write_noise(&study.model.noise) }
}

pub(super) fn read_any_noise(study: &mut Study, text: &str) -> Option<()> {
    let fitted = Noise::fitted().find(|noise| noise.id() == text);
    match text {
        AUTO => study.weigh_noise_models(),
        _ => (study.model.noise, study.auto_noise) = (fitted.or_else(|| read_noise(text))?, false),
    }
    Some(())
}

pub(super) fn write_range(range: &LogRange) -> String {
    if range.is_fixed() { range.min.to_string() } else { format!("{}-{}", range.min, range.max) }
}

pub(super) fn read_range(text: &str) -> Option<LogRange> {
    // "25-25" is more likely a slip than a way to fix the value.
    let ends = || range(text).filter(|(min, max)| min != max);
    let (min, max): (f64, f64) = number(text).map(|value| (value, value)).or_else(ends)?;
    (min.is_finite() && max.is_finite()).then_some(LogRange { min, max })
}

pub(super) fn write_indicators(choice: &IndicatorChoice) -> String {
    match choice {
        IndicatorChoice::Named(names) if !names.is_empty() => {
            // Names match whatever their case and punctuation, so what would break a link can go.
            let plain = |name: &String| {
                name.to_lowercase().replace(|c: char| "&,#%".contains(c) || c.is_whitespace(), "_")
            };
            joined(names.iter().map(plain), ",")
        }
        IndicatorChoice::Auto => AUTO.into(),
        _ => NONE.into(),
    }
}

/// A value as it may stand in an address.
pub(super) fn escaped(value: &str) -> String {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b',').remove(b':').remove(b'.').remove(b'-').remove(b'_').remove(b'=');
    utf8_percent_encode(value, ESCAPED).to_string()
}

pub(super) fn read_indicators(text: &str) -> Option<IndicatorChoice> {
    match text {
        AUTO => Some(IndicatorChoice::Auto),
        NONE => Some(IndicatorChoice::None),
        _ => list(text, |name| Some(name.to_owned()))
            .filter(|names| (1..=MAX_INDICATORS).contains(&names.len()))
            .map(IndicatorChoice::Named),
    }
}

const INDICATOR_MODELS: [(&str, Option<IndicatorModel>); 3] =
    [(AUTO, None), ("linear", Some(IndicatorModel::Linear)), ("shared", Some(IndicatorModel::Shared))];
const STABILITIES: [(&str, Stability); 2] = [(NONE, Stability::None), ("amd", Stability::Amd)];

fn name_in<Value: PartialEq>(table: &[(&str, Value)], value: &Value) -> String {
    table.iter().find(|(_, known)| known == value).map_or("", |(name, _)| name).into()
}

fn value_in<Value: Copy>(table: &[(&str, Value)], text: &str) -> Option<Value> {
    table.iter().find(|(name, _)| *name == text).map(|(_, value)| *value)
}

pub(super) fn write_indicator_model(model: &Option<IndicatorModel>) -> String {
    name_in(&INDICATOR_MODELS, model)
}

pub(super) fn read_indicator_model(text: &str) -> Option<Option<IndicatorModel>> {
    value_in(&INDICATOR_MODELS, text)
}

pub(super) fn write_stability(stability: &Stability) -> String {
    name_in(&STABILITIES, stability)
}

pub(super) fn read_stability(text: &str) -> Option<Stability> {
    value_in(&STABILITIES, text)
}

pub(super) fn write_known(planets: &[KnownPlanet]) -> String {
    let spell = |planet: &KnownPlanet| {
        let values = [planet.period, planet.period_sigma, planet.transit_time, planet.transit_time_sigma];
        joined(values, ":") + if planet.circular { ":circular" } else { "" }
    };
    if planets.is_empty() { NONE.into() } else { joined(planets.iter().map(spell), ",") }
}

pub(super) fn read_known(text: &str) -> Option<Vec<KnownPlanet>> {
    list(if text == NONE { "" } else { text }, |planet| {
        let circular = planet.strip_suffix(":circular");
        let [period, period_sigma, transit_time, transit_time_sigma] = numbers(circular.unwrap_or(planet))?;
        Some(KnownPlanet {
            period,
            period_sigma,
            transit_time,
            transit_time_sigma,
            circular: circular.is_some(),
        })
    })
}

pub(super) fn write_star_mass(star: &Option<StarMass>) -> String {
    match star {
        None => NONE.into(),
        Some(StarMass { mass, sigma: 0.0 }) => mass.to_string(),
        Some(StarMass { mass, sigma }) => format!("{mass}:{sigma}"),
    }
}

pub(super) fn read_star_mass(text: &str) -> Option<Option<StarMass>> {
    if text == NONE {
        return Some(None);
    }
    numbers(text).or(number(text).map(|mass| [mass, 0.0])).map(|[mass, sigma]| Some(StarMass { mass, sigma }))
}
