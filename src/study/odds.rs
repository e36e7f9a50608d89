//! What results say together: odds, model probabilities, and how far methods lie apart.

use std::f64::consts::LN_10;

use serde::Serialize;

use super::{ResultRow, Study};
use crate::estimators::{Class, Inclusion};
use crate::math::real::{hypot, log10};
use crate::math::statistics::{quantile, sorted, variance};
use crate::math::weights::normalised;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Odds {
    pub method: String,
    pub variant: String,
    pub replicate: usize,
    pub planets: usize,
    pub versus: usize,
    /// Includes the prior over models.
    pub log10_odds: f64,
    pub sigma: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ModelProbability {
    pub method: String,
    pub variant: String,
    pub replicate: usize,
    pub planets: usize,
    /// Among the models of the study.
    pub probability: f64,
}

/// The evidences of one model, over the first run of each method.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Spread {
    pub planets: usize,
    pub methods: usize,
    pub median_log10_z: f64,
    /// Highest less lowest.
    pub range: f64,
    pub standard_deviation: f64,
}

/// The probability of at least one planet between two periods, in days.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct InclusionPeak {
    pub period: f64,
    pub period_min: f64,
    /// `None` where the interval has no upper end.
    pub period_max: Option<f64>,
    pub probability: f64,
}

impl InclusionPeak {
    pub(super) fn list(inclusion: &Inclusion) -> Vec<Self> {
        let peak = |(window, probability)| {
            let (centre, half) = (inclusion.frequency(window), 0.5 * inclusion.width);
            let period_max = (centre > half).then(|| 1.0 / (centre - half));
            Self { period: 1.0 / centre, period_min: 1.0 / (centre + half), period_max, probability }
        };
        inclusion.peaks(0.01).into_iter().map(peak).collect()
    }
}

/// The rows of each run of each method.
fn runs(results: &[ResultRow]) -> impl Iterator<Item = &[ResultRow]> {
    results.chunk_by(|a, b| a.variant == b.variant && a.replicate == b.replicate)
}

fn log10_posterior(study: &Study, row: &ResultRow) -> Option<f64> {
    Some(row.value()?.0 + log10(study.model.priors.models.probability(row.planets, study.max_planets)))
}

pub(super) fn odds(study: &Study, results: &[ResultRow]) -> Vec<Odds> {
    let compare = |pair: &[ResultRow]| {
        let (fewer, more) = (&pair[0], &pair[1]);
        (more.planets == fewer.planets + 1).then_some(Odds {
            method: more.method.clone(),
            variant: more.variant.clone(),
            replicate: more.replicate,
            planets: more.planets,
            versus: fewer.planets,
            log10_odds: log10_posterior(study, more)? - log10_posterior(study, fewer)?,
            sigma: more.value()?.1.zip(fewer.value()?.1).map(|(a, b)| hypot(a, b)),
        })
    };
    runs(results).flat_map(|run| run.windows(2).filter_map(compare)).collect()
}

pub(super) fn probabilities(study: &Study, results: &[ResultRow]) -> Vec<ModelProbability> {
    let mut probabilities = Vec::new();
    for run in runs(results) {
        let ln_posteriors: Vec<f64> =
            run.iter().filter_map(|row| Some(LN_10 * log10_posterior(study, row)?)).collect();
        if ln_posteriors.len() == study.max_planets + 1 - study.min_planets {
            probabilities.extend(run.iter().zip(normalised(&ln_posteriors)).map(|(row, probability)| {
                ModelProbability {
                    method: row.method.clone(),
                    variant: row.variant.clone(),
                    replicate: row.replicate,
                    planets: row.planets,
                    probability,
                }
            }));
        }
    }
    probabilities
}

pub(super) fn inclusion(results: &[ResultRow], probabilities: &[ModelProbability]) -> Option<Inclusion> {
    let run = runs(results).find(|run| run[0].class == Class::Reference)?;
    let weighted = run.iter().map(|row| {
        let is_row = |p: &&ModelProbability| {
            (&p.variant, p.replicate, p.planets) == (&row.variant, row.replicate, row.planets)
        };
        Some((probabilities.iter().find(is_row)?.probability, &row.posterior.as_ref()?.inclusion))
    });
    Some(Inclusion::mixed(weighted.collect::<Option<Vec<_>>>()?))
}

pub(super) fn dispersion(study: &Study, results: &[ResultRow]) -> Vec<Spread> {
    let spread = |planets: usize| {
        let rows = results.iter().filter(|row| row.planets == planets && row.replicate == 0);
        let values = sorted(rows.filter_map(|row| row.log10_z));
        Some(Spread {
            planets,
            methods: values.len(),
            range: values.last()? - values[0],
            median_log10_z: quantile(&values, 0.5),
            standard_deviation: variance(&values).sqrt(),
        })
    };
    (study.min_planets..=study.max_planets).filter_map(spread).collect()
}
