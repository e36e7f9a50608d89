//! What results say together: odds, model probabilities, and how far methods lie apart.

use serde::Serialize;

use super::results::runs;
use super::{Plan, Report, ResultRow, Study};
use crate::math::real::hypot;
use crate::math::statistics::{quantile, sorted, variance};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Odds {
    pub method: String,
    pub variant: String,
    pub noise_model: String,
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
    /// Among the models of the study, summed over its noise models.
    pub probability: f64,
}

/// The evidences of one model, over the first run of each method.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Spread {
    pub noise_model: String,
    pub planets: usize,
    pub methods: usize,
    pub median_log10_z: f64,
    /// Highest less lowest.
    pub range: f64,
    pub standard_deviation: f64,
}

pub(super) fn odds(study: &Study, results: &[ResultRow]) -> Vec<Odds> {
    let compare = |pair: &[ResultRow]| {
        let (fewer, more) = (&pair[0], &pair[1]);
        (more.planets == fewer.planets + 1 && more.noise_model == fewer.noise_model).then_some(Odds {
            method: more.method.clone(),
            variant: more.variant.clone(),
            noise_model: more.noise_model.clone(),
            replicate: more.replicate,
            planets: more.planets,
            versus: fewer.planets,
            log10_odds: more.log10_posterior(study)? - fewer.log10_posterior(study)?,
            sigma: more.value()?.1.zip(fewer.value()?.1).map(|(a, b)| hypot(a, b)),
        })
    };
    runs(results).flat_map(|run| run.windows(2).filter_map(compare)).collect()
}

pub(super) fn probabilities(results: &[ResultRow]) -> Vec<ModelProbability> {
    let of_run = |run: &[ResultRow]| {
        let mut sums = std::collections::BTreeMap::new();
        for (planets, share) in run.iter().filter_map(|row| Some((row.planets, row.probability?))) {
            *sums.entry(planets).or_insert(0.0) += share;
        }
        let entry = |(planets, sum): (usize, f64)| ModelProbability {
            method: run[0].method.clone(),
            variant: run[0].variant.clone(),
            replicate: run[0].replicate,
            planets,
            probability: sum.min(1.0),
        };
        sums.into_iter().map(entry).collect::<Vec<_>>()
    };
    runs(results).flat_map(of_run).collect()
}

/// The probability of each number of planets, from the reference's first run. Empty until all its models end.
pub fn reference_probabilities(report: &Report) -> Vec<(usize, f64)> {
    let first = report.probabilities.iter().find(|each| each.method == "reference");
    let same_run = report.probabilities.iter().filter(|each| {
        first.is_some_and(|first| (&first.variant, first.replicate) == (&each.variant, each.replicate))
    });
    same_run.map(|each| (each.planets, each.probability)).collect()
}

pub(super) fn dispersion(plan: &Plan, results: &[ResultRow]) -> Vec<Spread> {
    let spread = |noise_model: &String, planets: usize| {
        let is_own =
            |row: &&ResultRow| (&row.noise_model, row.planets, row.replicate) == (noise_model, planets, 0);
        let values = sorted(results.iter().filter(is_own).filter_map(|row| row.log10_z));
        Some(Spread {
            noise_model: noise_model.clone(),
            planets,
            methods: values.len(),
            range: values.last()? - values[0],
            median_log10_z: quantile(&values, 0.5),
            standard_deviation: variance(&values).sqrt(),
        })
    };
    let models = || plan.study.min_planets..=plan.max_planets;
    plan.noise_models
        .iter()
        .flat_map(|noise| models().filter_map(|planets| spread(&noise.id, planets)))
        .collect()
}
