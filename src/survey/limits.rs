//! What the data rule out: in each bin of periods, the amplitude that a further planet stays below.
//!
//! Each bin has a study of its own, with the planets already found and one more whose period is confined to the bin.
//! Everything else is fitted again, so the limit allows for eccentric orbits, and for what the noise could absorb.

use serde::{Deserialize, Serialize};

use super::draws::{orbits, weighted_orbits, weighted_quantile};
use super::tables::cell;
use crate::math::real::{exp, ln, log10};
use crate::math::statistics::{quantile, sorted};
use crate::model::{MAX_PLANETS, Orbit, PeriodPrior, PeriodRange};
use crate::study::export::{Table, number};
use crate::study::{DataSource, Plan, Report, Study};

/// The probability with which a further planet stays below its limit.
pub const CREDIBILITY: f64 = 0.99;
/// Enough to show the rise at a year and beyond the data's span, at one study for each bin.
const BINS_PER_DECADE: f64 = 6.0;
/// A found planet's range leaves out this share of its draws at each end, which may be far-off aliases.
const STRAY_SHARE: f64 = 0.005;
/// The further planet may move a found one, so its range is widened on each side by this many of its widths.
const ROOM: f64 = 2.0;
/// In ln P. It keeps a range open where the draws all agree.
const LEAST_ROOM: f64 = 1e-5;
/// A limit above this share of the prior on K says more about the prior's end than about the data.
const PRIOR_SHARE: f64 = 0.9;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum LimitsError {
    #[error("Limits need a finished result of the method `reference`.")]
    NoReference,
    #[error("{MAX_PLANETS} planets were found, and no model has room for a further one.")]
    NoRoom,
    #[error("No limit was reached from {min:.4} to {max:.4} days. {cause}")]
    Failed { min: f64, max: f64, cause: String },
}

impl From<LimitsError> for String {
    fn from(error: LimitsError) -> Self {
        error.to_string()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Limit {
    /// The middle of the bin, in ln P.
    pub period_days: f64,
    pub period_min: f64,
    pub period_max: f64,
    /// K, in m/s.
    pub amplitude: f64,
    /// In Earths, where the star's mass is given.
    pub minimum_mass: Option<f64>,
    /// False where the prior on K sets the limit, and the data rule out next to nothing.
    pub constrained: bool,
    /// The estimator's doubts about its own draws.
    pub warnings: Vec<String>,
}

/// One study for each bin, from a finished study of the star. `bins` defaults to six in each decade of the prior.
pub fn studies(plan: &Plan, report: &Report, bins: Option<usize>) -> Result<Vec<Study>, LimitsError> {
    let found = report.verdict.as_ref().ok_or(LimitsError::NoReference)?.planets;
    let row = report.result("reference", found).ok_or(LimitsError::NoReference)?;
    let posterior = row.posterior.as_ref().ok_or(LimitsError::NoReference)?;
    if found == MAX_PLANETS {
        return Err(LimitsError::NoRoom);
    }
    let priors = &plan.setup.model.priors;
    let draws: Vec<Vec<Orbit>> = orbits(posterior, found).collect();
    let around = |planet: usize| {
        range_around(draws.iter().map(|draw| draw[planet].period), priors.period_range(planet))
    };
    let found_ranges: Vec<PeriodRange> = (0..found).map(around).collect();
    let whole = if let PeriodPrior::Shared(range) = priors.period { range } else { PeriodRange::BROAD };
    let bins = bins.unwrap_or((BINS_PER_DECADE * log10(whole.max / whole.min)).ceil() as usize).max(1);

    let mut study = plan.study.clone();
    study.data = DataSource::Upload(plan.all_rows.clone());
    study.methods.retain(|choice| choice.variant() == row.variant);
    (study.auto_planets, study.min_planets, study.max_planets, study.repeats) =
        (false, found + 1, found + 1, 1);
    let of_bin = |bin: usize| {
        let [min, max] = [bin, bin + 1].map(|edge| whole.quantile(edge as f64 / bins as f64));
        let mut study = study.clone();
        study.model.priors.period =
            PeriodPrior::Each([&found_ranges[..], &[PeriodRange { min, max }]].concat());
        study
    };
    Ok((0..bins).map(of_bin).collect())
}

fn range_around(periods: impl Iterator<Item = f64>, prior: PeriodRange) -> PeriodRange {
    let ln_periods = sorted(periods.map(ln));
    let [low, high] = [STRAY_SHARE, 1.0 - STRAY_SHARE].map(|share| quantile(&ln_periods, share));
    let room = (ROOM * (high - low)).max(LEAST_ROOM);
    PeriodRange { min: exp(low - room).max(prior.min), max: exp(high + room).min(prior.max) }
}

impl Limit {
    /// From one of [`studies`], finished.
    pub fn of(plan: &Plan, report: &Report) -> Result<Self, LimitsError> {
        let (model, last) = (&plan.setup.model, plan.study.max_planets.saturating_sub(1));
        let PeriodRange { min, max } = model.priors.period_range(last);
        // Where the bin overlaps a found planet's range the two can trade places. The further one is then the weaker.
        let further = |orbits: &[Orbit]| {
            let could_trade = |(planet, orbit): &(usize, &Orbit)| {
                (min..=max).contains(&orbit.period)
                    && model.priors.period_range(*planet).contains(orbits[last].period)
            };
            let rivals = orbits[..last].iter().enumerate().filter(could_trade).map(|(_, orbit)| *orbit);
            rivals.fold(
                orbits[last],
                |weakest, rival| if rival.amplitude < weakest.amplitude { rival } else { weakest },
            )
        };
        let draws: Vec<(f64, Orbit)> =
            weighted_orbits(report).iter().map(|(weight, orbits)| (*weight, further(orbits))).collect();
        let limit_on = |value: &dyn Fn(&Orbit) -> f64| {
            weighted_quantile(draws.iter().map(|(weight, orbit)| (*weight, value(orbit))), CREDIBILITY)
        };
        let amplitude = limit_on(&|orbit| orbit.amplitude).ok_or_else(|| {
            let cause = report.results.iter().find_map(|row| row.error.clone()).unwrap_or_default();
            LimitsError::Failed { min, max, cause }
        })?;
        let likeliest = report.result("reference", last + 1);
        Ok(Self {
            period_days: (min * max).sqrt(),
            period_min: min,
            period_max: max,
            amplitude,
            minimum_mass: model.star_mass.and_then(|star| limit_on(&|orbit| orbit.minimum_mass(star.mass))),
            constrained: model.priors.amplitude.cdf(amplitude) < PRIOR_SHARE,
            warnings: likeliest.map(|row| row.warnings.clone()).unwrap_or_default(),
        })
    }
}

/// For people.
pub fn table(limits: &[Limit]) -> Table {
    let has_masses = limits.iter().any(|limit| limit.minimum_mass.is_some());
    let mut table = Table::new(["From, days", "To, days", "K below, m/s"]);
    table.header.extend(has_masses.then(|| "M sin i below, Earths".into()));
    table.header.push("Remark".into());
    for limit in limits {
        let mut row = [limit.period_min, limit.period_max, limit.amplitude].map(number::short).to_vec();
        row.extend(has_masses.then(|| cell(limit.minimum_mass.map(number::short))));
        row.push(match (limit.constrained, limit.warnings.is_empty()) {
            (false, _) => "set by the prior on K, not by the data".into(),
            (true, false) => "rough: raise the effort".into(),
            (true, true) => String::new(),
        });
        table.rows.push(row);
    }
    table
}
