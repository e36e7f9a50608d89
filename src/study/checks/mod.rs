//! Examines the favoured model's fit for the ways in which a verdict misleads. `docs/verdict.md` states the rules.
//!
//! Most are linear regressions about one good draw of the posterior, and take a fraction of a fit's time.

mod activity;
mod coherence;
mod correlation;
mod cycle;
mod drift;
mod fit;
mod outliers;
mod outside_prior;
mod precision;
mod regression;
mod scan;
mod unstable;

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use self::fit::Linearised;
use self::precision::Precision;
use super::link::APP;
use super::setup::hash_of;
use super::spectra::indicators_to_show;
use super::verdict::Choice;
use super::{Caution, Job, Plan};
use crate::data::Indicator;
use crate::estimators::{
    Context, Effort, Estimate, Failure, Posterior, STARTER_METHODS, Subject, find_among,
};
use crate::model::{PeriodRange, Problem};

const NO_POSTERIOR: &str = "The fit gave no posterior.";

/// What a worker needs, besides the job's setup, to check a verdict.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Check {
    pub key: String,
    planets: usize,
    /// Without one, the check makes its own.
    posterior: Option<Arc<Posterior>>,
    /// Counted from zero among all rows.
    omitted: Vec<usize>,
    /// The periods that any planet of the study may have.
    periods_tried: Vec<PeriodRange>,
    /// Of the star's activity, whether or not the favoured model uses them.
    indicators: Vec<Indicator>,
    /// Whether a fitted kernel took part in the verdict.
    activity_tried: bool,
    /// The log₁₀ Bayes factor over one planet fewer, over two fewer, and so on.
    support: Vec<f64>,
}

impl Check {
    pub(super) fn new(plan: &Plan, choice: &Choice) -> Self {
        let (study, row, setup) = (&plan.study, choice.row, plan.setup_of(choice.row));
        let most = choice.weighed.iter().map(|(row, _)| row.planets).max().unwrap_or(0);
        let fewer = choice.weighed.iter().rev().map(|(other, _)| other);
        let fewer = fewer.filter(|other| other.noise_model == row.noise_model && other.planets < row.planets);
        let mut check = Self {
            support: fewer.map_while(|other| Some(row.log10_z? - other.log10_z?)).collect(),
            key: String::new(),
            planets: row.planets,
            posterior: None,
            omitted: plan.rows_left_out(),
            periods_tried: (0..most).map(|planet| setup.model.priors.period_range(planet)).collect(),
            indicators: indicators_to_show(plan).iter().map(|&at| plan.data.indicators[at].clone()).collect(),
            activity_tried: choice.weighed.iter().any(|(row, _)| plan.setup_of(row).model.noise.is_fitted()),
        };
        let source = (&row.variant, study.effort, study.seed, setup.model.star_mass);
        check.key = format!("{}/check/{}", setup.key, hash_of(&(APP, source, &check)));
        Self { posterior: row.posterior.clone().filter(|posterior| !posterior.draws.is_empty()), ..check }
    }

    pub(super) fn run(&self, job: &Job, problem: &Rc<Problem>) -> Result<Vec<Caution>, Failure> {
        let posterior =
            match self.posterior.as_ref().filter(|posterior| posterior.is_of(problem, self.planets)) {
                Some(posterior) => posterior.clone(),
                None => reference(problem, self.planets, &BTreeMap::new(), job.seed)?
                    .posterior
                    .ok_or(NO_POSTERIOR)?,
            };
        let posterior = posterior.relabelled(&self.periods_tried);
        let precision = Precision::new(problem, &posterior.best);
        let mut fit = Linearised::new(problem, &posterior, &precision);
        // Each check takes what it finds out of the fit, so that one fault gives one caution.
        let mut cautions = Vec::from_iter(outliers::check(&mut fit, &self.omitted));
        cautions.extend(drift::check(&mut fit));
        let outside = outside_prior::check(&mut fit, &self.periods_tried);
        let correlated = if self.activity_tried { None } else { correlation::check(&fit) };
        cautions.extend(
            outside.filter(|found| found.is_decisive || correlated.is_none()).map(|found| found.caution),
        );
        cautions.extend(cycle::check(&fit, &posterior.best.orbits, &self.indicators));
        let is_unexplained = !self.activity_tried && correlated.is_none() && cautions.is_empty();
        cautions.extend(unstable::check(&fit, &posterior, &job.setup.model));
        cautions.extend(correlated);
        if self.activity_tried {
            cautions.extend(coherence::check(&fit));
        }
        if is_unexplained {
            cautions.extend(activity::check(&fit, &posterior.best, &self.support, job.seed));
        }
        Ok(cautions)
    }
}

/// A quick run, with these `changes` to its settings.
fn reference(
    problem: &Rc<Problem>,
    planets: usize,
    changes: &BTreeMap<String, f64>,
    seed: u64,
) -> Result<Estimate, Failure> {
    let method = find_among(STARTER_METHODS, "reference")?;
    let settings = method.settings_at(Effort::Quick, changes)?;
    Context::new(Subject::Velocities(problem.clone()), planets, Effort::Quick, settings, seed)
        .run_to_end(method)
        .map_err(Failure::from)
}
