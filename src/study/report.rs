//! The results of a study, as "Download JSON" and `run --json` give them. Logarithms are in dex.

use serde::Serialize;

use super::follow_up::FollowUps;
use super::known::KnownPlanetResult;
use super::noise_models::NoiseName;
use super::odds::{ModelProbability, Odds, Spread};
use super::schedule::{End, Schedule};
use super::verdict::{Choice, rotation_remark};
use super::{
    InclusionPeak, Outcomes, Plan, ResultRow, Verdict, export::number, odds, parameters, periods, results,
};
use crate::estimators::{Class, Effort, Inclusion};
use crate::model::{ModelSpec, PeriodRange};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct NoiseModelResult {
    #[serde(flatten)]
    pub name: NoiseName,
    /// Summed over numbers of planets. `None` until there is a verdict, and for a model that took no part in it.
    pub probability: Option<f64>,
    /// Why it took no part, or was dropped early.
    pub left_out: Option<String>,
}

impl std::ops::Deref for NoiseModelResult {
    type Target = NoiseName;

    fn deref(&self) -> &NoiseName {
        &self.name
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Report {
    pub version: &'static str,
    pub dataset: String,
    pub rows: usize,
    /// The rows left out, as `omit` counts them.
    pub omitted: Vec<usize>,
    pub span_days: f64,
    /// The middle of the data, in days.
    pub epoch: f64,
    /// With the verdict's noise model.
    pub model: ModelSpec,
    pub effort: Effort,
    pub seed: u64,
    /// False if the run was stopped, or is still going.
    pub complete: bool,
    /// `None` until a method has ended on every model, and where none gave any result.
    pub verdict: Option<Verdict>,
    pub notes: Vec<String>,
    /// The fewest and the most, so far.
    pub planets_tried: (usize, usize),
    /// The names of those in use.
    pub indicators: Vec<String>,
    pub noise_models: Vec<NoiseModelResult>,
    pub known_planets: Vec<KnownPlanetResult>,
    pub results: Vec<ResultRow>,
    /// Posterior odds of each model against the one with a planet fewer and the same noise.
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
        Self::after(None, plan, outcomes)
    }

    /// The same as `new`, but quicker where an `earlier` report has summarised most of the posteriors.
    pub fn after(earlier: Option<&Self>, plan: &Plan, outcomes: &Outcomes) -> Self {
        let earlier = earlier.filter(|earlier| earlier.model.star_mass == plan.setup.model.star_mass);
        let (schedule, data) = (Schedule::new(plan, outcomes), &plan.data);
        let mut results = results::collect(plan, &schedule, outcomes, |_| true);
        for row in &mut results {
            parameters::summarise(
                row,
                &plan.setup_of(row).model,
                earlier.map_or(&[], |earlier| &earlier.results),
            );
        }
        let mut lacking =
            plan.tasks.iter().filter(|task| schedule.includes(task) && !outcomes.contains_key(&task.key));
        let first_runs_ended = schedule.is_settled() && lacking.clone().all(|task| task.replicate > 0);
        let complete = first_runs_ended && lacking.next().is_none();

        let choice = Choice::of(plan, &results, first_runs_ended);
        let (mut verdict, mut known_planets, mut inclusion) = (None, Vec::new(), None);
        let noise_models = noise_models(plan, &schedule, &results, choice.as_ref());
        let mut notes = notes(plan, &noise_models);
        if let Some(choice) = &choice {
            let FollowUps { check, without_known } = FollowUps::new(plan, choice);
            let check = check.and_then(|job| outcomes.get(job.keys().next()?));
            let failure = check.and_then(|check| check.estimate.as_ref().err());
            notes.extend(failure.map(|cause| format!("The verdict could not be checked. {cause}")));
            notes.extend(rotation_remark(choice.row, data.rows()));
            verdict = Some(Verdict::new(plan, &results, choice, check, complete));
            known_planets = KnownPlanetResult::list(plan, choice.row, &without_known, outcomes);
            if choice.row.class == Class::Reference {
                inclusion = periods::inclusion(choice, data, period_bounds(plan, schedule.max_planets()));
            }
        }
        let (inclusion_curve, inclusion) = inclusion.unzip();
        Self {
            version: env!("CARGO_PKG_VERSION"),
            dataset: data.name.clone(),
            rows: data.rows(),
            omitted: plan.rows_left_out().iter().map(|row| row + 1).collect(),
            span_days: data.span_days(),
            epoch: data.times[0] + 0.5 * data.span_days(),
            model: choice.map_or(&plan.setup, |choice| plan.setup_of(choice.row)).model.clone(),
            effort: plan.study.effort,
            seed: plan.study.seed,
            complete,
            verdict,
            notes,
            planets_tried: (plan.study.min_planets, schedule.max_planets().max(plan.study.min_planets)),
            indicators: plan.indicators.clone(),
            noise_models,
            known_planets,
            odds: odds::odds(&plan.study, &results),
            probabilities: odds::probabilities(&results),
            dispersion: odds::dispersion(plan, &results),
            inclusion: inclusion.unwrap_or_default(),
            inclusion_curve,
            results,
        }
    }

    /// The first run of a method on this many planets, under the noise model that it finds likeliest with them.
    pub fn result(&self, method: &str, planets: usize) -> Option<&ResultRow> {
        let rows = self.results.iter().filter(|row| row.method == method && row.planets == planets);
        let first = rows.clone().next()?;
        let value = |row: &ResultRow| row.value().map_or(f64::NEG_INFINITY, |value| value.0);
        rows.filter(|row| row.is_in_run_of(first)).max_by(|a, b| value(a).total_cmp(&value(b)))
    }

    /// The result that the verdict rests on.
    pub fn favoured(&self) -> Option<&ResultRow> {
        let Verdict { method, noise_model, planets, .. } = self.verdict.as_ref()?;
        self.results
            .iter()
            .find(|row| (&row.variant, &row.noise_model, &row.planets) == (method, noise_model, planets))
    }

    /// With the results, odds and dispersion of one noise model only.
    pub fn under(&self, noise_model: &str) -> Self {
        let mut report = self.clone();
        report.results.retain(|row| row.noise_model == noise_model);
        report.odds.retain(|odds| odds.noise_model == noise_model);
        report.dispersion.retain(|spread| spread.noise_model == noise_model);
        report
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a report has only text keys")
    }
}

/// The shortest and the longest period that any planet may have.
fn period_bounds(plan: &Plan, planets: usize) -> PeriodRange {
    let ranges = (0..planets).map(|planet| plan.setup.model.priors.period_range(planet));
    let hull = ranges.reduce(|a, b| PeriodRange { min: a.min.min(b.min), max: a.max.max(b.max) });
    hull.unwrap_or(PeriodRange::BROAD)
}

fn noise_models(
    plan: &Plan,
    schedule: &Schedule,
    results: &[ResultRow],
    choice: Option<&Choice>,
) -> Vec<NoiseModelResult> {
    let ran = plan.noise_models.iter().zip(&schedule.0).map(|(model, reach)| {
        let weighed = choice.iter().flat_map(|choice| &choice.weighed);
        let shares = weighed.filter(|(row, _)| row.noise_model == model.id).map(|(_, share)| *share);
        let probability = shares.reduce(|sum, share| (sum + share).min(1.0));
        let judged = results.iter().filter(|row| choice.is_some_and(|choice| row.is_in_run_of(choice.row)));
        let failure = judged.filter(|row| row.noise_model == model.id).find_map(|row| row.error.clone());
        let dropped = (reach.end == End::Dropped).then(|| {
            format!(
                "It was hopelessly behind with up to {}, so it got no more.",
                number::planets(reach.max_planets)
            )
        });
        NoiseModelResult {
            name: model.name(),
            probability,
            left_out: failure.filter(|_| probability.is_none()).or(dropped),
        }
    });
    let refused = plan.left_out.iter().cloned();
    ran.chain(refused.map(|(name, cause)| NoiseModelResult {
        name,
        probability: None,
        left_out: Some(cause.to_string()),
    }))
    .collect()
}

fn notes(plan: &Plan, noise_models: &[NoiseModelResult]) -> Vec<String> {
    let study = &plan.study;
    let mut notes = Vec::new();
    for note in plan.noise_models.iter().flat_map(|model| model.setup.model.notes(&model.setup.data)) {
        if !notes.contains(&note) {
            notes.push(note);
        }
    }
    notes.extend(study.indicators.note(&plan.indicators));
    if study.indicator_model.is_some() && plan.indicators.is_empty() {
        notes.push("indicator-model has no effect, as no indicator is in use.".into());
    }
    if !(study.model.activity.is_default() || study.auto_noise || study.model.noise.is_fitted()) {
        notes.push(
            "activity-prior, rotation, decay and smoothness have no effect, as no kernel is fitted: \
             choose noise=activity or noise=auto."
                .into(),
        );
    }
    notes.extend(noise_models.iter().filter_map(|model| {
        let fate = if model.probability.is_some() { "dropped" } else { "left out" };
        Some(format!("The noise model \"{}\" was {fate}. {}", model.label, model.left_out.as_ref()?))
    }));
    notes
}

#[cfg(test)]
mod tests {
    use super::Report;
    use crate::study::{Runner, link};

    #[test]
    fn an_earlier_report_changes_nothing_even_with_another_mass() {
        let plan = |mass: &str| {
            let link = format!("#data=simulated&sim-planets=9:4&sim-rows=20&planets=0-1&star-mass={mass}");
            link::decode(&link).unwrap().study.plan_without_challenge().unwrap()
        };
        let earlier = Report::new(&plan("1"), &Runner::new(|| 0.0).run(&plan("1")));
        for plan in ["1", "0.5"].map(plan) {
            let outcomes = Runner::new(|| 0.0).run(&plan);
            let after = Report::after(Some(&earlier), &plan, &outcomes);
            assert_eq!(after.to_json(), Report::new(&plan, &outcomes).to_json());
        }
    }
}
