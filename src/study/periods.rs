//! At which periods the planets are, averaged over every model.

use serde::Serialize;

use super::verdict::Choice;
use crate::data::Dataset;
use crate::estimators::{Inclusion, Posterior};
use crate::math::order::Order;
use crate::math::real::{hypot, sincos};
use crate::model::PeriodRange;

/// Windows less probable than this are not listed.
const LEAST_PROBABILITY: f64 = 0.01;
/// Two frequencies can pass for each other where the spectral window at their sum or difference exceeds this.
const ALIAS_STRENGTH: f64 = 0.3;
/// Aliases stand for one planet, so they share fewer than this part of the draws of the less probable one.
const MOST_SHARED: f64 = 0.25;
/// Aliases whose periods differ by less than this share are listed as one period.
const SAME_PERIOD: f64 = 0.05;
/// Windows whose peaks lie within this many widths touch, and so may hold one broad peak.
const NEIGHBOURS: f64 = 1.5;
/// A model less probable than this moves no listed figure, and would only cost time.
const NEGLIGIBLE_MODEL: f64 = 1e-5;

/// The probability of at least one planet between two periods, in days.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct InclusionPeak {
    /// The posterior's median, within the likeliest of `aliases` if there are any.
    pub period: f64,
    pub period_min: f64,
    /// `None` where the interval has no upper end.
    pub period_max: Option<f64>,
    pub probability: f64,
    /// The peaks within the interval, likeliest first, where it has several.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub aliases: Vec<Alias>,
    /// The period of a likelier entry for which this one can pass, such as its daily alias.
    pub alias_of: Option<f64>,
    /// Of a planet here or at any period for which this one can pass.
    pub family_probability: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Alias {
    pub period: f64,
    pub probability: f64,
}

/// One window of frequency, 1 / span wide.
#[derive(Clone, Copy)]
struct Window {
    low: f64,
    high: f64,
    /// The posterior's median within it.
    frequency: f64,
    probability: f64,
}

impl Window {
    fn holds_one_of(&self, frequencies: &[f64]) -> bool {
        frequencies.iter().any(|frequency| (self.low..self.high).contains(frequency))
    }
}

/// The planets' frequencies in each draw of every model, with the draw's probability.
struct Draws(Vec<(f64, Vec<f64>)>);

impl Draws {
    fn new(posteriors: &[(f64, &Posterior)]) -> Self {
        let of_model = |&(probability, posterior): &(f64, &Posterior)| {
            let periods: Vec<usize> = posterior.columns_of("period").collect();
            let weight = probability / posterior.draws.len() as f64;
            let frequencies = |row: &Vec<f64>| periods.iter().map(|&column| 1.0 / row[column]).collect();
            posterior.draws.iter().map(|row| (weight, frequencies(row))).collect::<Vec<_>>()
        };
        Self(
            posteriors
                .iter()
                .filter(|(probability, _)| *probability > NEGLIGIBLE_MODEL)
                .flat_map(of_model)
                .collect(),
        )
    }

    fn probability(&self, holds: impl Fn(&[f64]) -> bool) -> f64 {
        self.0.iter().filter(|(_, frequencies)| holds(frequencies)).map(|(weight, _)| weight).sum()
    }

    fn median_within(&self, low: f64, high: f64) -> Option<f64> {
        let all = self.0.iter().flat_map(|(weight, frequencies)| frequencies.iter().map(|&f| (f, *weight)));
        let mut within: Vec<(f64, f64)> =
            all.filter(|(frequency, _)| (low..high).contains(frequency)).collect();
        within.order_by(|a, b| a.0.total_cmp(&b.0));
        let mut left = 0.5 * within.iter().map(|(_, weight)| weight).sum::<f64>();
        let passes_half = |(_, weight): &(f64, f64)| {
            left -= weight;
            left <= 0.0
        };
        within.into_iter().find(passes_half).map(|(frequency, _)| frequency)
    }

    /// Of a planet in any of these windows. `likeliest` lies among them, and has the more exact probability.
    fn union(&self, likeliest: Window, windows: &[Window]) -> f64 {
        let elsewhere =
            |all: &[f64]| !likeliest.holds_one_of(all) && windows.iter().any(|w| w.holds_one_of(all));
        (likeliest.probability + self.probability(elsewhere)).min(1.0)
    }
}

/// The curve, and its peaks with the likeliest first. `None` unless every weighed model has a posterior.
pub(super) fn inclusion(
    choice: &Choice,
    data: &Dataset,
    prior: PeriodRange,
) -> Option<(Inclusion, Vec<InclusionPeak>)> {
    let posteriors = choice.weighed.iter().map(|(row, share)| Some((*share, row.posterior.as_deref()?)));
    let posteriors: Vec<(f64, &Posterior)> = posteriors.collect::<Option<_>>()?;
    let curve = Inclusion::mixed(posteriors.iter().map(|(share, posterior)| (*share, &posterior.inclusion)));
    let draws = Draws::new(&posteriors);
    let window = |(index, probability): (u64, f64)| {
        let centre = curve.frequency(index);
        let low = (centre - 0.5 * curve.width).max(1.0 / prior.max);
        let high = (centre + 0.5 * curve.width).min(1.0 / prior.min);
        Window {
            low,
            high,
            frequency: draws.median_within(low, high).unwrap_or(0.5 * (low + high)),
            probability,
        }
    };

    let mut families: Vec<Vec<Window>> = Vec::new();
    for window in curve.peaks(LEAST_PROBABILITY).into_iter().map(window) {
        match families.iter_mut().find(|family| belongs(&window, family, &draws, data)) {
            Some(family) => family.push(window),
            None => families.push(vec![window]),
        }
    }
    let mut peaks: Vec<InclusionPeak> = families.iter().flat_map(|family| entries(family, &draws)).collect();
    peaks.order_by(|a, b| b.probability.total_cmp(&a.probability));
    Some((curve, peaks))
}

/// Whether a window is another place for the planet that a family stands for.
fn belongs(window: &Window, family: &[Window], draws: &Draws, data: &Dataset) -> bool {
    let can_pass = |other: &Window| {
        let (gap, sum) = ((window.frequency - other.frequency).abs(), window.frequency + other.frequency);
        let is_next = gap * data.span_days() < NEIGHBOURS;
        is_next || spectral_window(data, gap).max(spectral_window(data, sum)) > ALIAS_STRENGTH
    };
    let has_both =
        |all: &[f64]| window.holds_one_of(all) && family.iter().any(|other| other.holds_one_of(all));
    family.iter().any(can_pass) && draws.probability(has_both) < MOST_SHARED * window.probability
}

/// From 0 to 1: how nearly the times of observation all fall at one phase of this frequency.
fn spectral_window(data: &Dataset, frequency: f64) -> f64 {
    let phases =
        data.times.iter().map(|time| sincos(std::f64::consts::TAU * frequency * (time - data.times[0])));
    let (sines, cosines) = phases.fold((0.0, 0.0), |sum, (sin, cos)| (sum.0 + sin, sum.1 + cos));
    hypot(sines, cosines) / data.rows() as f64
}

/// One for each group of nearly equal periods in a family.
fn entries(family: &[Window], draws: &Draws) -> Vec<InclusionPeak> {
    let mut groups: Vec<Vec<Window>> = Vec::new();
    for &window in family {
        let is_near =
            |group: &&mut Vec<Window>| (group[0].frequency / window.frequency - 1.0).abs() < SAME_PERIOD;
        match groups.iter_mut().find(is_near) {
            Some(group) => group.push(window),
            None => groups.push(vec![window]),
        }
    }
    // Between its peaks a group may hold others, each too improbable to be listed.
    let hull = |group: &[Window]| {
        let low = group.iter().map(|window| window.low).fold(f64::MAX, f64::min);
        Window { low, high: group.iter().map(|window| window.high).fold(0.0, f64::max), ..group[0] }
    };
    let hulls: Vec<Window> = groups.iter().map(|group| hull(group)).collect();
    let family_probability = draws.union(family[0], &hulls);
    let entry = |(group, hull): (&Vec<Window>, &Window)| {
        let alias =
            |window: &Window| Alias { period: 1.0 / window.frequency, probability: window.probability };
        let probability = draws.union(group[0], &[*hull]);
        InclusionPeak {
            period: 1.0 / hull.frequency,
            period_min: 1.0 / hull.high,
            period_max: Some(1.0 / hull.low),
            probability,
            aliases: if group.len() > 1 { group.iter().map(alias).collect() } else { Vec::new() },
            alias_of: None,
            family_probability: family_probability.max(probability),
        }
    };
    let mut entries: Vec<InclusionPeak> = groups.iter().zip(&hulls).map(entry).collect();
    entries.order_by(|a, b| b.probability.total_cmp(&a.probability));
    let likeliest = entries[0].period;
    entries[1..].iter_mut().for_each(|entry| entry.alias_of = Some(likeliest));
    entries
}
