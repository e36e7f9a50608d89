//! One point in parameter space, in the terms that astronomers use.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Orbit, Problem};

/// Mean anomalies hold at [`Problem::epoch`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Parameters {
    pub offsets: Vec<f64>,
    /// Coefficients of [`Problem::trend_shape`].
    pub trend: Vec<f64>,
    pub jitters: Vec<f64>,
    pub orbits: Vec<Orbit>,
    /// The linear indicators' coefficients, or the shared indicators' offsets.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub indicators: Vec<f64>,
    /// The fitted kernel's free parameters, and those of the series that share it. The layout names them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub activity: Vec<f64>,
    /// The planets that are in every model.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub known: Vec<Orbit>,
}

/// The heading of one value in [`Parameters::row`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Column {
    /// A name for programs, such as `period`, `jitter` or `rotation`. docs/model.md lists them.
    pub quantity: String,
    /// For people, such as "P1" or "offset HARPS". It may hold text from the user's file.
    pub label: String,
    pub unit: String,
    /// Counted from one. Known planets have none.
    pub planet: Option<usize>,
}

impl Column {
    pub(super) fn of_star(quantity: &str, label: &str, unit: &str) -> Self {
        Self { quantity: quantity.into(), label: label.into(), unit: unit.into(), planet: None }
    }

    /// A speed, with its instrument's name where there are several.
    pub(super) fn of_instrument(quantity: &str, name: Option<&String>) -> Self {
        Self::of_star(quantity, &name.map_or(quantity.into(), |name| format!("{quantity} {name}")), "m/s")
    }
}

/// Quantity, symbol and unit.
const ELEMENTS: [[&str; 3]; 5] = [
    ["period", "P", "d"],
    ["amplitude", "K", "m/s"],
    ["eccentricity", "e", ""],
    ["omega", "ω", "rad"],
    ["mean_anomaly", "M", "rad"],
];

impl Parameters {
    /// In the order of [`Problem::linear`].
    pub fn linear(&self) -> impl Iterator<Item = &f64> {
        self.offsets.iter().chain(&self.trend).chain(&self.indicators)
    }

    /// Undoes [`Self::linear`].
    pub fn set_linear(&mut self, problem: &Problem, values: &[f64]) {
        let (offsets, rest) = values.split_at(problem.offsets());
        let (trend, indicators) = rest.split_at(problem.spec.trend.terms());
        offsets.clone_into(&mut self.offsets);
        trend.clone_into(&mut self.trend);
        indicators.clone_into(&mut self.indicators);
    }

    /// The planets that are searched for, and then the known ones.
    pub fn all_orbits(&self) -> impl Iterator<Item = &Orbit> + Clone {
        self.orbits.iter().chain(&self.known)
    }

    /// Every value in one list: each planet's five, the jitters, the linear terms, the activity, the known planets.
    pub fn row(&self) -> Vec<f64> {
        let values = |o: &Orbit| [o.period, o.amplitude, o.eccentricity, o.omega, o.mean_anomaly];
        let others = self.jitters.iter().chain(self.linear()).chain(&self.activity).copied();
        self.orbits.iter().flat_map(values).chain(others).chain(self.known.iter().flat_map(values)).collect()
    }

    pub fn columns(problem: &Problem, planets: usize) -> Vec<Column> {
        let searched = |planet: usize| {
            ELEMENTS.map(|[quantity, symbol, unit]| Column {
                planet: Some(planet),
                ..Column::of_star(quantity, &format!("{symbol}{planet}"), unit)
            })
        };
        let known = |planet: usize| {
            ELEMENTS.map(|[quantity, symbol, unit]| {
                Column::of_star(&format!("known_{quantity}"), &format!("{symbol} of known {planet}"), unit)
            })
        };
        let layout = &problem.layout;
        let nuisances =
            |range: Range<usize>| layout.nuisances[range].iter().map(|nuisance| nuisance.column.clone());
        (1..=planets)
            .flat_map(searched)
            .chain(nuisances(layout.jitters.clone()))
            .chain(problem.linear.iter().map(|term| term.heading.clone()))
            .chain(nuisances(layout.activity.clone()))
            .chain((1..=problem.spec.known.len()).flat_map(known))
            .collect()
    }
}
