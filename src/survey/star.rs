//! One star's row in a survey.

use serde::{Deserialize, Serialize};

use super::draws::{probability_of_at_least, weighted_orbits, weighted_quantile};
use crate::model::Orbit;
use crate::study::{InclusionPeak, Plan, Report};

/// Every star has many period intervals of a few percent, which would bury the rest.
const LEAST_LISTED_PROBABILITY: f64 = 0.1;

/// An interval of periods, one over the data's span wide in frequency, that may hold a planet.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Signal {
    /// This and the orbit's other values are posterior medians, given a planet in the interval.
    pub period_days: f64,
    pub probability: f64,
    /// In m/s.
    pub amplitude: Option<f64>,
    pub eccentricity: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Star {
    /// It comes from the user's files.
    pub name: String,
    pub rows: Option<usize>,
    /// The likeliest number of planets, and its probability.
    pub planets: Option<usize>,
    pub probability: Option<f64>,
    /// Of one planet or more.
    pub probability_any: Option<f64>,
    /// The likeliest noise model's kernel.
    pub noise: String,
    /// That model's id, which also tells how it uses indicators.
    pub noise_model: String,
    /// Their kinds.
    pub cautions: Vec<String>,
    /// What was assumed or left out in reading and planning.
    pub notes: Vec<String>,
    pub error: Option<String>,
    /// Likeliest first.
    pub signals: Vec<Signal>,
}

impl Star {
    pub fn failed(name: &str, error: impl Into<String>) -> Self {
        Self { name: name.into(), error: Some(error.into()), ..Self::default() }
    }

    /// From a finished study.
    pub fn of(name: &str, plan: &Plan, report: &Report) -> Self {
        let rows = Some(plan.data.rows());
        let Some(verdict) = &report.verdict else {
            let cause = report.results.iter().find_map(|row| row.error.as_deref()).unwrap_or_default();
            let error = format!("No method gave a result for every number of planets. {cause}");
            return Self { rows, ..Self::failed(name, error.trim_end()) };
        };
        let draws = weighted_orbits(report);
        let listed = report.inclusion.iter().filter(|peak| peak.probability >= LEAST_LISTED_PROBABILITY);
        let mut cautions: Vec<String> =
            verdict.cautions.iter().map(|caution| caution.kind.id().into()).collect();
        cautions.dedup();
        Self {
            name: name.into(),
            rows,
            planets: Some(verdict.planets),
            probability: Some(verdict.probability),
            probability_any: probability_of_at_least(report, &verdict.method, 1),
            noise: verdict.noise.into(),
            noise_model: verdict.noise_model.clone(),
            cautions,
            notes: report.notes.clone(),
            error: None,
            signals: listed.map(|peak| Signal::of(peak, &draws)).collect(),
        }
    }
}

impl Signal {
    fn of(peak: &InclusionPeak, draws: &[(f64, Vec<Orbit>)]) -> Self {
        let periods = peak.period_min..=peak.period_max.unwrap_or(f64::INFINITY);
        // Beside a strong planet there is room for a second of no amplitude, which is not the signal.
        let strongest = |(weight, orbits): &(f64, Vec<Orbit>)| {
            let inside = orbits.iter().filter(|orbit| periods.contains(&orbit.period));
            inside.max_by(|a, b| a.amplitude.total_cmp(&b.amplitude)).map(|orbit| (*weight, *orbit))
        };
        let inside: Vec<(f64, Orbit)> = draws.iter().filter_map(strongest).collect();
        let median = |value: fn(&Orbit) -> f64| {
            weighted_quantile(inside.iter().map(|(weight, orbit)| (*weight, value(orbit))), 0.5)
        };
        Self {
            period_days: median(|orbit| orbit.period).unwrap_or(peak.period),
            probability: peak.probability,
            amplitude: median(|orbit| orbit.amplitude),
            eccentricity: median(|orbit| orbit.eccentricity),
        }
    }
}
