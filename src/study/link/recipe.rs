//! A simulation's recipe as keys and values.

use super::keys::{Key, key, read_noise, whole, write_noise};
use super::values::{joined, list, number, numbers};
use crate::model::{Kernel, Noise, Orbit, Recipe, SimulatedIndicator, Spots};

/// What a link means by the keys that it leaves out.
pub(super) const PLAIN: Recipe = Recipe {
    orbits: Vec::new(),
    offset: 0.0,
    jitter: 0.0,
    sigma: 1.0,
    activity: None,
    spots: None,
    indicators: Vec::new(),
    rows: 100,
    span_days: 600.0,
    seasonal_gap: 0.0,
    seed: 1,
    hidden: false,
};

#[rustfmt::skip]
pub(super) static KEYS: &[Key<Recipe>] = &[
    key!("sim-planets", orbits, write_orbits, read_orbits,
        "P:K:e:ω:M for each planet in days, m/s and radians, or P:K for a circular orbit, with commas between"),
    key!("sim-offset", offset, f64::to_string, number, "a velocity in m/s"),
    key!("sim-jitter", jitter, f64::to_string, number, "a jitter in m/s"),
    key!("sim-sigma", sigma, f64::to_string, number, "an uncertainty in m/s"),
    key!("sim-noise", activity, write_activity, read_activity,
        "white, challenge, or kernel:AMPLITUDE:DECAY:SMOOTHNESS:ROTATION"),
    key!("sim-rows", rows, usize::to_string, whole, "a number of observations"),
    key!("sim-span", span_days, f64::to_string, number, "a span in days"),
    key!("sim-gap", seasonal_gap, f64::to_string, number, "the share of each year without observations"),
    key!("sim-seed", seed, u64::to_string, whole, "a whole number, 0 or more"),
    key!("sim-spots", spots, write_spots, read_spots,
        "none, or AMPLITUDE:ROTATION:DECAY:SMOOTHNESS in m/s, days and rotations, and optionally :SLOPE_AMPLITUDE"),
    key!("sim-indicators", indicators, write_indicators, read_indicators,
        "VALUE:SLOPE:NOISE for each indicator, such as 1:0:0.3, with commas between"),
];

fn write_orbits(orbits: &[Orbit]) -> String {
    let spell = |o: &Orbit| joined([o.period, o.amplitude, o.eccentricity, o.omega, o.mean_anomaly], ":");
    joined(orbits.iter().map(spell), ",")
}

fn read_orbits(text: &str) -> Option<Vec<Orbit>> {
    list(text, |orbit| {
        let circular = numbers(orbit).map(|[period, amplitude]| [period, amplitude, 0.0, 0.0, 0.0]);
        let [period, amplitude, eccentricity, omega, mean_anomaly] = numbers(orbit).or(circular)?;
        Some(Orbit { period, amplitude, eccentricity, omega, mean_anomaly })
    })
}

fn write_activity(activity: &Option<Kernel>) -> String {
    write_noise(&activity.map_or(Noise::White, Noise::Kernel))
}

fn read_activity(text: &str) -> Option<Option<Kernel>> {
    read_noise(text).map(|noise| if let Noise::Kernel(kernel) = noise { Some(kernel) } else { None })
}

fn write_spots(spots: &Option<Spots>) -> String {
    spots.map_or("none".into(), |Spots { amplitude, slope_amplitude, rotation_days, decay, smoothness }| {
        joined([amplitude, rotation_days, decay, smoothness, slope_amplitude], ":")
    })
}

fn read_spots(text: &str) -> Option<Option<Spots>> {
    if text == "none" {
        return Some(None);
    }
    let [amplitude, rotation_days, decay, smoothness, slope_amplitude] =
        numbers(text).or_else(|| numbers(&format!("{text}:0")))?;
    Some(Some(Spots { amplitude, slope_amplitude, rotation_days, decay, smoothness }))
}

fn write_indicators(indicators: &[SimulatedIndicator]) -> String {
    joined(indicators.iter().map(|each| joined([each.value, each.slope, each.noise], ":")), ",")
}

fn read_indicators(text: &str) -> Option<Vec<SimulatedIndicator>> {
    list(text, |each| numbers(each).map(|[value, slope, noise]| SimulatedIndicator { value, slope, noise }))
}
