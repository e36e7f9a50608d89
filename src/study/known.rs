//! What the velocities say of each known planet.

use serde::Serialize;

use super::{Job, Outcomes, Plan, ResultRow, Task};
use crate::estimators::Interval;
use crate::math::real::{hypot, pow};

/// Under the verdict's model.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct KnownPlanetResult {
    /// As given, in days.
    pub period: f64,
    /// K, where the verdict's method gives a posterior.
    pub amplitude: Option<Interval>,
    /// In Earths, where the star's mass is given too.
    pub minimum_mass: Option<Interval>,
    /// The evidence with the planet over that without it. `None` until both are in.
    pub log10_odds: Option<f64>,
    pub sigma: Option<f64>,
    /// That its signal is in the velocities, at even odds beforehand.
    pub probability: Option<f64>,
}

impl KnownPlanetResult {
    pub(super) fn list(
        plan: &Plan,
        favoured: &ResultRow,
        without: &[Vec<Job>],
        outcomes: &Outcomes,
    ) -> Vec<Self> {
        let result = |(planet, jobs): (usize, &Vec<Job>)| {
            let parts: Vec<Task> = jobs.iter().flat_map(|job| job.tasks.clone()).collect();
            let without =
                (!parts.is_empty()).then(|| ResultRow::new(plan, &parts, outcomes)?.value()).flatten();
            let values = favoured.value().zip(without);
            let log10_odds = values.map(|(with, without)| with.0 - without.0);
            let interval = |quantity: &str| {
                favoured
                    .parameters
                    .iter()
                    .filter(|each| each.column.quantity == quantity)
                    .nth(planet)
                    .cloned()
            };
            Self {
                period: plan.study.model.known[planet].period,
                amplitude: interval("known_amplitude"),
                minimum_mass: interval("known_minimum_mass"),
                log10_odds,
                sigma: values.and_then(|(with, without)| Some(hypot(with.1?, without.1?))),
                probability: log10_odds.map(|odds| 1.0 / (1.0 + pow(10.0, -odds))),
            }
        };
        without.iter().enumerate().map(result).collect()
    }
}
