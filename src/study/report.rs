//! The results of a study, as "Download JSON" and `run --json` give them. Logarithms are in dex.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Serialize;

use super::odds::{InclusionPeak, ModelProbability, Odds, Spread};
use super::{Outcome, Outcomes, Plan, Task, odds};
use crate::estimators::{Class, Effort, Estimate, Inclusion, Interval, Method, Posterior, Quantity, find};
use crate::math::real::to_dex;
use crate::model::{ModelSpec, Periodogram};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ResultRow {
    pub method: String,
    /// The id with any changed settings.
    pub variant: String,
    pub label: String,
    pub class: Class,
    pub planets: usize,
    pub replicate: usize,
    /// `None` for a predictive method, and for a failure.
    pub log10_z: Option<f64>,
    pub sigma: Option<f64>,
    /// A predictive method's score, which is no evidence.
    pub log10_score: Option<f64>,
    pub score_sigma: Option<f64>,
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

    /// `None` until every part has ended.
    fn new(parts: &[Task], outcomes: &Outcomes) -> Option<Self> {
        let (task, method) = (&parts[0], find(&parts[0].method.id).ok()?);
        let ended: Vec<&Outcome> = parts.iter().map(|part| outcomes.get(&part.key)).collect::<Option<_>>()?;
        let merged = merge(method, &ended);
        let error = merged.as_ref().err().cloned();
        let value =
            merged.as_ref().map_or((None, None), |e| (Some(to_dex(e.ln_value)), e.ln_sigma.map(to_dex)));
        let [(log10_z, sigma), (log10_score, score_sigma)] = match method.quantity {
            Quantity::Evidence => [value, (None, None)],
            Quantity::Score => [(None, None), value],
        };
        let estimate = merged.unwrap_or_default();
        let posterior = estimate.posterior.filter(|posterior| posterior.is_well_formed());
        Some(Self {
            method: task.method.id.clone(),
            variant: task.method.variant(),
            label: task.method.label(),
            class: method.class,
            planets: task.planets,
            replicate: task.replicate,
            log10_z,
            sigma,
            log10_score,
            score_sigma,
            evaluations: ended.iter().fold(0, |sum, outcome| sum.saturating_add(outcome.evaluations)),
            seconds: ended.iter().map(|outcome| outcome.seconds).sum(),
            warnings: estimate.warnings.into_iter().chain(error.clone()).collect(),
            stopped: if error.is_some() { "failed".into() } else { estimate.stopped },
            error,
            diagnostics: estimate.diagnostics,
            parameters: posterior.as_ref().map(|posterior| posterior.intervals()).unwrap_or_default(),
            posterior,
            periodogram: estimate.periodogram,
            trace: ended[0].trace.iter().map(|&(evaluations, ln_z)| (evaluations, to_dex(ln_z))).collect(),
        })
    }
}

fn merge(method: &Method, parts: &[&Outcome]) -> Result<Estimate, String> {
    let estimates: Vec<&Estimate> =
        parts.iter().map(|part| part.estimate.as_ref()).collect::<Result<_, _>>()?;
    match (method.parts, &estimates[..]) {
        (Some(parts), [_, _, ..]) => (parts.merge)(&estimates).checked(),
        _ => Ok(estimates[0].clone()),
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Report {
    pub version: &'static str,
    pub dataset: String,
    pub rows: usize,
    /// The middle of the data, in days.
    pub epoch: f64,
    pub model: ModelSpec,
    pub effort: Effort,
    pub seed: u64,
    /// False if the run was stopped, or is still going.
    pub complete: bool,
    pub notes: Vec<String>,
    pub results: Vec<ResultRow>,
    /// Posterior odds of each model against the one with a planet fewer.
    pub odds: Vec<Odds>,
    /// For each run of a method that has ended on every model.
    pub probabilities: Vec<ModelProbability>,
    pub dispersion: Vec<Spread>,
    /// The likeliest period intervals, averaged over models by `reference`.
    pub inclusion: Vec<InclusionPeak>,
    /// All intervals, for drawing.
    #[serde(skip)]
    pub inclusion_curve: Option<Inclusion>,
}

impl Report {
    /// From whichever of the plan's tasks have ended. Other outcomes are ignored.
    pub fn new(plan: &Plan, outcomes: &Outcomes) -> Self {
        let wholes = plan.tasks.chunk_by(|_, next| next.part > 0);
        let results: Vec<ResultRow> = wholes.filter_map(|parts| ResultRow::new(parts, outcomes)).collect();
        let (data, model) = (&plan.setup.data, &plan.setup.model);
        let probabilities = odds::probabilities(&plan.study, &results);
        let inclusion_curve = odds::inclusion(&results, &probabilities);
        Self {
            version: env!("CARGO_PKG_VERSION"),
            dataset: data.name.clone(),
            rows: data.rows(),
            epoch: data.times[0] + 0.5 * data.span_days(),
            model: model.clone(),
            effort: plan.study.effort,
            seed: plan.study.seed,
            complete: plan.tasks.iter().all(|task| outcomes.contains_key(&task.key)),
            notes: model.notes(data),
            odds: odds::odds(&plan.study, &results),
            dispersion: odds::dispersion(&plan.study, &results),
            inclusion: inclusion_curve.as_ref().map(InclusionPeak::list).unwrap_or_default(),
            inclusion_curve,
            probabilities,
            results,
        }
    }

    /// The first run of a method on a model.
    pub fn result(&self, method: &str, planets: usize) -> Option<&ResultRow> {
        self.results.iter().find(|row| row.method == method && row.planets == planets)
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a report has only text keys")
    }
}
