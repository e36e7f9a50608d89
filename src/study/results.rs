//! One row for each run of each method on each model, with the probability of that model.

use std::collections::BTreeMap;
use std::f64::consts::LN_10;
use std::sync::Arc;

use serde::Serialize;

use super::schedule::Schedule;
use super::{Outcome, Outcomes, Plan, Study, Task};
use crate::estimators::{Class, Estimate, Failure, Interval, Posterior, Quantity, find};
use crate::math::real::{log10, to_dex};
use crate::math::weights::normalised;
use crate::model::Periodogram;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ResultRow {
    pub method: String,
    /// The id with any changed settings.
    pub variant: String,
    pub label: String,
    pub class: Class,
    /// `white`, `kernel`, `activity` or `quasi-periodic`.
    pub noise: &'static str,
    /// The id of its noise model, which also tells how indicators are used.
    pub noise_model: String,
    pub planets: usize,
    pub replicate: usize,
    /// `None` for a predictive method, and for a failure.
    pub log10_z: Option<f64>,
    pub sigma: Option<f64>,
    /// A predictive method's score, which is no evidence.
    pub log10_score: Option<f64>,
    pub score_sigma: Option<f64>,
    /// Of this noise model and this many planets together. `None` until the run has ended on every model.
    pub probability: Option<f64>,
    pub evaluations: u64,
    pub seconds: f64,
    pub warnings: Vec<String>,
    pub stopped: String,
    /// Why there is no value.
    pub error: Option<String>,
    pub diagnostics: BTreeMap<String, f64>,
    /// Mean anomalies hold at the report's epoch.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parameters: Vec<Interval>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub posterior: Option<Arc<Posterior>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub periodogram: Option<Arc<Periodogram>>,
    /// The running estimate of log₁₀ Z against evaluations.
    #[serde(skip)]
    pub trace: Vec<(u64, f64)>,
}

impl ResultRow {
    /// The evidence or the score, and its error.
    pub fn value(&self) -> Option<(f64, Option<f64>)> {
        self.log10_z.or(self.log10_score).map(|value| (value, self.sigma.or(self.score_sigma)))
    }

    /// Of each planet that was searched for.
    pub(super) fn periods(&self) -> impl Iterator<Item = &Interval> {
        self.parameters.iter().filter(|interval| interval.column.quantity == "period")
    }

    /// A frequentist test's p-value of having a planet fewer, and its error.
    pub fn p_value(&self) -> Option<(f64, f64)> {
        Some((*self.diagnostics.get("p_value")?, *self.diagnostics.get("p_value_sigma")?))
    }

    /// The value times the prior of this many planets. Noise models are equally likely, so their prior cancels.
    pub(super) fn log10_posterior(&self, study: &Study) -> Option<f64> {
        Some(self.value()?.0 + log10(study.model.priors.models.probability(self.planets, study.max_planets)))
    }

    pub(super) fn is_in_run_of(&self, other: &Self) -> bool {
        self.variant == other.variant && self.replicate == other.replicate
    }

    /// `None` until every part has ended. Its `parameters` are left for the report to fill in.
    pub(super) fn new(plan: &Plan, parts: &[Task], outcomes: &Outcomes) -> Option<Self> {
        let (task, method) = (&parts[0], find(&parts[0].method.id).ok()?);
        let ended: Vec<&Outcome> = parts.iter().map(|part| outcomes.get(&part.key)).collect::<Option<_>>()?;
        let merged = merge(method, &ended);
        let error = merged.as_ref().err().cloned();
        let value =
            merged.as_ref().map_or((None, None), |e| (Some(to_dex(e.ln_value)), e.ln_sigma.map(to_dex)));
        let [(log10_z, sigma), (log10_score, score_sigma)] = match method.quantity {
            Quantity::Evidence => [value, (None, None)],
            Quantity::Score => [(None, None), value],
            Quantity::PValue => [(None, None); 2],
        };
        let (estimate, noise_model) = (merged.unwrap_or_default(), &plan.noise_models[task.noise_model]);
        Some(Self {
            method: task.method.id.clone(),
            variant: task.method.variant(),
            label: task.method.label(),
            class: method.class,
            noise: noise_model.setup.model.noise.id(),
            noise_model: noise_model.id.clone(),
            planets: task.planets,
            replicate: task.replicate,
            log10_z,
            sigma,
            log10_score,
            score_sigma,
            probability: None,
            evaluations: ended.iter().fold(0, |sum, outcome| sum.saturating_add(outcome.evaluations)),
            seconds: ended.iter().map(|outcome| outcome.seconds).sum(),
            warnings: estimate.warnings.into_iter().chain(error.clone()).collect(),
            stopped: if error.is_some() { "failed".into() } else { estimate.stopped },
            error,
            diagnostics: estimate.diagnostics,
            parameters: Vec::new(),
            posterior: estimate.posterior.filter(|posterior| posterior.is_well_formed()),
            periodogram: estimate.periodogram,
            trace: ended[0].trace.iter().map(|&(evaluations, ln_z)| (evaluations, to_dex(ln_z))).collect(),
        })
    }
}

fn merge(method: &crate::estimators::Method, parts: &[&Outcome]) -> Result<Estimate, Failure> {
    let estimates: Vec<&Estimate> =
        parts.iter().map(|part| part.estimate.as_ref()).collect::<Result<_, _>>()?;
    match (method.parts, &estimates[..]) {
        (Some(parts), [_, _, ..]) => (parts.merge)(&estimates).checked().map_err(Failure::from),
        _ => Ok(estimates[0].clone()),
    }
}

/// The results that are due, `wanted` and ended. Other outcomes are ignored.
pub(super) fn collect(
    plan: &Plan,
    schedule: &Schedule,
    outcomes: &Outcomes,
    wanted: impl Fn(&Task) -> bool,
) -> Vec<ResultRow> {
    let wholes = plan.wholes().filter(|parts| schedule.includes(&parts[0]) && wanted(&parts[0]));
    let mut rows: Vec<ResultRow> = wholes.filter_map(|parts| ResultRow::new(plan, parts, outcomes)).collect();
    let models: usize =
        schedule.0.iter().map(|reach| (reach.max_planets + 1).saturating_sub(plan.study.min_planets)).sum();
    for run in rows.chunk_by_mut(ResultRow::is_in_run_of) {
        if schedule.is_settled() && run.len() == models {
            weigh(&plan.study, run);
        }
    }
    rows
}

/// A noise model on which the method failed for any number of planets takes no part.
fn weigh(study: &Study, run: &mut [ResultRow]) {
    let by_noise = run.chunk_by_mut(|a, b| a.noise_model == b.noise_model);
    let rows: Vec<&mut ResultRow> =
        by_noise.filter(|rows| rows.iter().all(|row| row.value().is_some())).flatten().collect();
    let ln_posteriors: Vec<f64> =
        rows.iter().filter_map(|row| Some(LN_10 * row.log10_posterior(study)?)).collect();
    rows.into_iter().zip(normalised(&ln_posteriors)).for_each(|(row, share)| row.probability = Some(share));
}

/// The rows of each run of each method.
pub(super) fn runs(results: &[ResultRow]) -> impl Iterator<Item = &[ResultRow]> {
    results.chunk_by(ResultRow::is_in_run_of)
}
