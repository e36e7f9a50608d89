//! A posterior as the numbers that astronomers report.

use std::sync::Arc;

use super::ResultRow;
use crate::estimators::{Interval, Posterior, mean_direction};
use crate::math::random::Stream;
use crate::math::real::wrap;
use crate::model::{Column, ModelSpec, Orbit, PeriodPrior, StarMass};

/// Fills in a row's parameters, after giving each signal one number where planets' ranges overlap. They are
/// copied if one of the `earlier` rows, made with the same star's mass, has that posterior.
pub(super) fn summarise(row: &mut ResultRow, model: &ModelSpec, earlier: &[ResultRow]) {
    let Some(posterior) = &mut row.posterior else { return };
    if let (PeriodPrior::Each(ranges), 2..) = (&model.priors.period, row.planets) {
        *posterior = Arc::new(posterior.relabelled(ranges));
    }
    row.parameters = match earlier.iter().find(|other| other.posterior.as_ref() == Some(posterior)) {
        Some(other) => other.parameters.clone(),
        None => intervals(posterior, model.star_mass),
    };
}

/// Of the fitted parameters, and then of those derived from them.
pub(super) fn intervals(posterior: &Posterior, star: Option<StarMass>) -> Vec<Interval> {
    let mut intervals = posterior.intervals();
    if !intervals.is_empty() {
        intervals.extend(derived(posterior, star));
    }
    intervals
}

/// Each planet's times of conjunction and periastron and, given the star's mass, its mass and distance.
fn derived(posterior: &Posterior, star: Option<StarMass>) -> Vec<Interval> {
    let masses = star.map(|star| star_masses(star, posterior.draws.len()));
    let mut intervals = Vec::new();
    for prefix in ["", "known_"] {
        for (first, orbits) in posterior.orbits(prefix) {
            let period = &posterior.columns[first];
            // "P2" gives "Tc2".
            let number = period.label.strip_prefix('P').unwrap_or(&period.label);
            let mut add = |quantity: &str, symbol: &str, unit: &str, values: Vec<f64>| {
                let (quantity, label) = (format!("{prefix}{quantity}"), format!("{symbol}{number}"));
                intervals.push(Interval::of(
                    Column { quantity, label, unit: unit.into(), planet: period.planet },
                    values,
                ));
            };
            add("conjunction_time", "Tc", "d", times(posterior.epoch, &orbits, Orbit::days_to_conjunction));
            if orbits.iter().any(|orbit| orbit.eccentricity > 0.0) {
                add("periastron_time", "Tp", "d", times(posterior.epoch, &orbits, Orbit::days_to_periastron));
            }
            if let Some(masses) = &masses {
                let values =
                    |of: fn(&Orbit, f64) -> f64| orbits.iter().zip(masses).map(|(o, &m)| of(o, m)).collect();
                add("minimum_mass", "Msini", "Earths", values(Orbit::minimum_mass));
                add("semi_major_axis", "a", "au", values(Orbit::semi_major_axis));
            }
        }
    }
    intervals
}

/// One for each draw, from the normal prior cut at zero. The velocities say nothing about the star's mass.
fn star_masses(StarMass { mass, sigma }: StarMass, count: usize) -> Vec<f64> {
    let mut stream = Stream::new(0, "star-mass");
    std::iter::repeat_with(|| mass + sigma * stream.normal()).filter(|&mass| mass > 0.0).take(count).collect()
}

/// The time of an event in each draw, all in one cycle near the epoch.
fn times(epoch: f64, orbits: &[Orbit], days_to_event: fn(&Orbit) -> f64) -> Vec<f64> {
    let phases: Vec<f64> = orbits.iter().map(|orbit| days_to_event(orbit) / orbit.period).collect();
    let turn = std::f64::consts::TAU;
    let centre = mean_direction(phases.iter().map(|phase| turn * phase)) / turn;
    let time = |(orbit, phase): (&Orbit, f64)| {
        epoch + orbit.period * (centre - 0.5 + wrap(phase - centre + 0.5, 1.0))
    };
    orbits.iter().zip(phases).map(time).collect()
}
