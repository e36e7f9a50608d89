//! One star's row in a survey.

use serde::{Deserialize, Serialize};

use super::draws::{probability_of_at_least, weighted_orbits, weighted_quantile};
use crate::model::Orbit;
use crate::study::export::number::short;
use crate::study::{Caution, CautionKind, InclusionPeak, Plan, Report};

/// Every star has many period intervals of a few percent, which would bury the rest.
const LEAST_LISTED_PROBABILITY: f64 = 0.1;
/// Two sums that stand for the same probability differ by less.
const ROUNDING: f64 = 1e-3;

/// An interval of periods, one over the data's span wide in frequency, that may hold a planet.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Signal {
    /// This and the orbit's other values are posterior medians, given a planet in the interval.
    pub period_days: f64,
    pub probability: f64,
    /// In m/s.
    pub amplitude: Option<f64>,
    pub eccentricity: Option<f64>,
    /// The kind of the caution that finds another cause for it than a planet.
    pub set_aside: Option<CautionKind>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Star {
    /// It comes from the user's files.
    pub name: String,
    pub rows: Option<usize>,
    /// The verdict's number of planets, less those that are set aside; and its probability.
    pub planets: Option<usize>,
    pub probability: Option<f64>,
    /// Of one planet or more, besides those that are set aside.
    pub probability_any: Option<f64>,
    /// How many of the verdict's orbits have another cause, by its cautions.
    pub set_aside: Option<usize>,
    /// Of one orbit or more, whatever its cause.
    pub probability_any_signal: Option<f64>,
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

    /// Such as "9000 d (drift)". Empty where nothing is set aside.
    pub fn set_aside_in_words(&self) -> String {
        let spelt =
            |signal: &Signal| Some(format!("{} d ({})", short(signal.period_days), signal.set_aside?.id()));
        let count = self.set_aside.unwrap_or(0);
        match Vec::from_iter(self.signals.iter().filter_map(spelt).take(count)) {
            listed if listed.len() < count => count.to_string(),
            listed => listed.join("; "),
        }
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
        // A companion's orbit may be called a drift as well.
        let set_aside =
            verdict.planets.min(verdict.cautions.iter().map(|caution| caution.periods.len()).sum());
        let at_least = |planets: usize| probability_of_at_least(report, &verdict.method, planets);
        let mut signals = Vec::from_iter(listed.map(|peak| Signal::of(peak, &draws)));
        mark_set_aside(&mut signals, &verdict.cautions, report.span_days);
        let one_more = at_least(set_aside + 1);
        if set_aside == verdict.planets {
            mark_rivals(&mut signals, &verdict.cautions, one_more.unwrap_or(1.0));
        }
        Self {
            name: name.into(),
            rows,
            planets: Some(verdict.planets - set_aside),
            probability: Some(verdict.probability),
            probability_any: one_more
                .zip(at_least(1))
                .map(|(one_more, any)| standing(&signals, one_more).min(any)),
            set_aside: Some(set_aside),
            probability_any_signal: at_least(1),
            noise: verdict.noise.into(),
            noise_model: verdict.noise_model.clone(),
            cautions,
            notes: report.notes.clone(),
            error: None,
            signals,
        }
    }
}

/// Marks the signal nearest to each period that a caution names, within a peak's width.
fn mark_set_aside(signals: &mut [Signal], cautions: &[Caution], span_days: f64) {
    for caution in cautions {
        for period in &caution.periods {
            let gap = |signal: &Signal| (1.0 / signal.period_days - 1.0 / period).abs() * span_days;
            let near = signals.iter_mut().filter(|signal| signal.set_aside.is_none() && gap(signal) < 1.0);
            if let Some(signal) = near.min_by(|a, b| gap(a).total_cmp(&gap(b))) {
                signal.set_aside = Some(caution.kind);
            }
        }
    }
}

/// An orbit that is set aside may have many periods. Where the verdict has no other, any signal that is likelier than
/// `one_more` orbit is one of those.
fn mark_rivals(signals: &mut [Signal], cautions: &[Caution], one_more: f64) {
    let kind = cautions.iter().find(|caution| !caution.periods.is_empty()).map(|caution| caution.kind);
    for signal in signals.iter_mut().filter(|signal| signal.probability > one_more + ROUNDING) {
        signal.set_aside = signal.set_aside.or(kind);
    }
}

/// The probability of a planet that is not set aside. That of `one_more` orbit is too low where the orbit that is set
/// aside is itself in doubt, since the models that lack it may still hold a planet.
fn standing(signals: &[Signal], one_more: f64) -> f64 {
    let kept = signals.iter().filter(|signal| signal.set_aside.is_none());
    kept.map(|signal| signal.probability).fold(one_more, f64::max)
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
            set_aside: None,
        }
    }
}
