//! One point in parameter space, in the terms that astronomers use.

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
}

/// The heading of one value in [`Parameters::row`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Column {
    /// `period`, `amplitude`, `eccentricity`, `omega`, `mean_anomaly`, `offset`, `jitter`, `slope` or `curvature`.
    pub quantity: String,
    /// For people, such as "P1" or "offset HARPS". It may hold text from the user's file.
    pub label: String,
    pub unit: String,
    /// Counted from one.
    pub planet: Option<usize>,
}

impl Parameters {
    /// Every value in one list: each planet's five, the jitters, the offsets, the trend.
    pub fn row(&self) -> Vec<f64> {
        let values = |o: &Orbit| [o.period, o.amplitude, o.eccentricity, o.omega, o.mean_anomaly];
        let others = self.jitters.iter().chain(&self.offsets).chain(&self.trend).copied();
        self.orbits.iter().flat_map(values).chain(others).collect()
    }

    pub fn columns(problem: &Problem, planets: usize) -> Vec<Column> {
        let column = |quantity: &str, label: String, unit: &str, planet| Column {
            quantity: quantity.into(),
            label,
            unit: unit.into(),
            planet,
        };
        let mut columns = Vec::new();
        for planet in 1..=planets {
            for (quantity, symbol, unit) in [
                ("period", "P", "d"),
                ("amplitude", "K", "m/s"),
                ("eccentricity", "e", ""),
                ("omega", "ω", "rad"),
                ("mean_anomaly", "M", "rad"),
            ] {
                columns.push(column(quantity, format!("{symbol}{planet}"), unit, Some(planet)));
            }
        }
        for (quantity, count) in [("jitter", problem.jitters()), ("offset", problem.offsets())] {
            for name in &problem.data.instruments[..count] {
                let label = if count == 1 { quantity.into() } else { format!("{quantity} {name}") };
                columns.push(column(quantity, label, "m/s", None));
            }
        }
        for quantity in &["slope", "curvature"][..problem.spec.trend.terms()] {
            columns.push(column(quantity, quantity.to_string(), "m/s", None));
        }
        columns
    }
}
