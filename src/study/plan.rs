//! A study checked, with its data at hand, and cut into jobs.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::follow_up::FollowUps;
use super::job::Place;
use super::noise_models::{Candidates, NoiseName};
use super::schedule::Schedule;
use super::{
    DataSource, Job, MAX_METHOD_CHOICES, MAX_REPEATS, NoiseModel, Outcomes, ResultRow, Setup, Study,
    StudyError, Task,
};
use crate::data::Dataset;
use crate::estimators::find;
use crate::math::order::Order;
use crate::model::{ModelError, ModelSpec, PeriodPrior, PeriodRange, Recipe};

/// One original dataset and its narrow period ranges.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ChallengeData {
    pub dataset: Arc<Dataset>,
    pub bounds: Vec<(f64, f64)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub study: Study,
    /// The data before any row is left out.
    pub all_rows: Arc<Dataset>,
    /// The rows in use, with every indicator.
    pub data: Arc<Dataset>,
    /// Never empty.
    pub noise_models: Vec<NoiseModel>,
    /// That of the first noise model.
    pub setup: Arc<Setup>,
    /// All that may run, by method, replicate, noise model, planets and part. See [`Self::due`].
    pub tasks: Vec<Task>,
    /// The noise models that cannot run on these data, and why.
    pub(super) left_out: Vec<(NoiseName, ModelError)>,
    /// The names of the indicators in use.
    pub indicators: Vec<String>,
    /// The most planets that any task may have.
    pub(super) max_planets: usize,
}

impl Study {
    /// Checks everything. `challenge` supplies the original dataset, and is called only if the study names one.
    pub fn plan(
        &self,
        challenge: impl FnOnce(usize) -> Result<ChallengeData, String>,
    ) -> Result<Plan, StudyError> {
        self.check_counts()?;
        let (all_rows, narrow) = self.load(challenge)?;
        all_rows.validate()?;
        let data = self.rows_in_use(&all_rows)?;
        let model = self.model_for(&data, narrow)?;
        let indicators = model.indicators.iter().map(|&index| data.indicators[index].name.clone()).collect();
        let max_planets = match &model.priors.period {
            PeriodPrior::Each(ranges) if self.auto_planets => self.max_planets.min(ranges.len()),
            _ => self.max_planets,
        };
        let Candidates { usable: noise_models, left_out } =
            Candidates::new(self, &model, &data, max_planets)?;
        let (setup, tasks) = (noise_models[0].setup.clone(), self.tasks(&noise_models, max_planets)?);
        let study = self.clone();
        Ok(Plan { study, all_rows, data, noise_models, setup, tasks, left_out, indicators, max_planets })
    }

    /// As [`Self::plan`], for a caller that has no original datasets.
    pub fn plan_without_challenge(&self) -> Result<Plan, StudyError> {
        self.plan(|number| Err(format!("The original dataset {number} is not available here.")))
    }

    fn check_counts(&self) -> Result<(), StudyError> {
        let (key, cause) = if self.min_planets > self.max_planets {
            ("planets", "The range of planets must have its smaller number first.".into())
        } else if !(1..=MAX_REPEATS).contains(&self.repeats) {
            ("repeats", format!("The number of repeats must be from 1 to {MAX_REPEATS}."))
        } else if self.methods.len() > MAX_METHOD_CHOICES {
            ("methods", format!("A study can hold at most {MAX_METHOD_CHOICES} methods."))
        } else {
            return Ok(());
        };
        Err(StudyError::Refused { key, cause })
    }

    fn load(
        &self,
        challenge: impl FnOnce(usize) -> Result<ChallengeData, String>,
    ) -> Result<(Arc<Dataset>, Option<Vec<PeriodRange>>), StudyError> {
        let simulate = |recipe: &Recipe, name: &str| {
            recipe.validate()?;
            Ok((Arc::new(recipe.dataset(name)), Some(recipe.narrow_ranges())))
        };
        match &self.data {
            DataSource::Twin(number) => {
                let recipe = self.data.recipe().ok_or(StudyError::NoSuchTwin(*number))?;
                simulate(&recipe, &format!("Twin {number} (re-simulated)"))
            }
            DataSource::Challenge(number) => {
                let ChallengeData { dataset, bounds } =
                    challenge(*number).map_err(StudyError::OriginalUnavailable)?;
                Ok((dataset, Some(bounds.into_iter().map(|(min, max)| PeriodRange { min, max }).collect())))
            }
            DataSource::Simulated(recipe)
                if recipe.hidden && self.model.priors.period == PeriodPrior::Narrow =>
            {
                let cause =
                    "Narrow period ranges would give away the hidden planets. Choose the broad prior.";
                Err(StudyError::refused("period", cause))
            }
            DataSource::Simulated(recipe) => simulate(recipe, "Simulated data"),
            DataSource::Upload(dataset) => Ok((dataset.clone(), None)),
        }
    }

    fn rows_in_use(&self, all_rows: &Arc<Dataset>) -> Result<Arc<Dataset>, StudyError> {
        if let Some(row) = self.omitted.iter().find(|&&row| row >= all_rows.rows()) {
            let (row, rows) = (row.saturating_add(1), all_rows.rows());
            let cause = format!("Row {row} cannot be left out: the data have {rows} rows.");
            return Err(StudyError::refused("omit", cause));
        }
        match &self.omitted[..] {
            [] => Ok(all_rows.clone()),
            omitted => Some(Arc::new(all_rows.without_rows(omitted)))
                .filter(|data| data.rows() > 0)
                .ok_or_else(|| StudyError::refused("omit", "Every row of the data is left out.")),
        }
    }

    fn model_for(&self, data: &Dataset, narrow: Option<Vec<PeriodRange>>) -> Result<ModelSpec, StudyError> {
        let mut model = ModelSpec { indicators: self.indicators.resolve(data)?, ..self.model.clone() };
        if let (PeriodPrior::Narrow, Some(ranges)) = (&model.priors.period, narrow) {
            model.priors.period = PeriodPrior::Each(ranges);
        }
        let is_repeated = |&(place, index): &(usize, &usize)| model.indicators[..place].contains(index);
        if let Some((_, &index)) = model.indicators.iter().enumerate().find(is_repeated) {
            let cause = format!("The indicator \"{}\" is named twice.", data.indicators[index].name);
            return Err(StudyError::refused("indicators", cause));
        }
        Ok(model)
    }

    fn tasks(&self, noise_models: &[NoiseModel], max_planets: usize) -> Result<Vec<Task>, StudyError> {
        let is_first = |&(index, choice): &(usize, _)| !self.methods[..index].contains(choice);
        let mut tasks = Vec::new();
        for (_, choice) in self.methods.iter().enumerate().filter(is_first) {
            for replicate in 0..self.repeats {
                for (noise_model, NoiseModel { setup, .. }) in noise_models.iter().enumerate() {
                    for planets in self.min_planets..=max_planets {
                        tasks.extend(Task::parts(
                            self,
                            choice,
                            setup,
                            Place { noise_model, planets, replicate },
                        )?);
                    }
                }
            }
        }
        Ok(tasks)
    }

    /// The data as links and study files carry them: with no indicator that the study does not use.
    pub(super) fn data_to_share(&self, all_rows: &Arc<Dataset>) -> Dataset {
        // A study that cannot be planned keeps them all, so that its reader gets the same refusal.
        let used = self.rows_in_use(all_rows).ok().and_then(|data| self.indicators.resolve(&data).ok());
        let mut data = Dataset::clone(all_rows);
        let mut indices = 0..;
        data.indicators
            .retain(|_| indices.next().zip(used.as_ref()).is_none_or(|(at, used)| used.contains(&at)));
        data
    }
}

impl Plan {
    pub fn setup_of(&self, row: &ResultRow) -> &Arc<Setup> {
        let own = self.noise_models.iter().find(|model| model.id == row.noise_model);
        own.map_or(&self.setup, |model| &model.setup)
    }

    /// Counted from zero, in order and each once.
    pub fn rows_left_out(&self) -> Vec<usize> {
        Vec::from_iter(BTreeSet::from_iter(self.study.omitted.iter().copied()))
    }

    /// The tasks of each result.
    pub(super) fn wholes(&self) -> impl Iterator<Item = &[Task]> {
        self.tasks.chunk_by(|_, next| next.part > 0)
    }

    /// The tasks that the outcomes so far call for. More outcomes only add to them.
    pub fn due(&self, outcomes: &Outcomes) -> Vec<&Task> {
        let schedule = Schedule::new(self, outcomes);
        self.tasks.iter().filter(|task| schedule.includes(task)).collect()
    }

    /// The jobs that examine the verdict, ended or not. There are none until there is a verdict.
    pub fn follow_ups(&self, outcomes: &Outcomes) -> Vec<Job> {
        FollowUps::of(self, outcomes).map_or_else(Vec::new, FollowUps::into_jobs)
    }

    /// Of every outcome that may belong to the study, as far as these tell.
    pub fn keys(&self, outcomes: &Outcomes) -> Vec<String> {
        let follow_ups = self.follow_ups(outcomes);
        self.tasks
            .iter()
            .map(|task| &task.key)
            .chain(follow_ups.iter().flat_map(Job::keys))
            .cloned()
            .collect()
    }

    /// The jobs that can start now. Ask again as they end: the study is done when there are none.
    pub fn jobs(&self, outcomes: &Outcomes) -> Vec<Job> {
        self.jobs_except(outcomes, |_| false)
    }

    /// As [`Self::jobs`], without the keys that are `under_way`.
    pub fn jobs_except(&self, outcomes: &Outcomes, under_way: impl Fn(&str) -> bool) -> Vec<Job> {
        let lacks = |key: &str| !outcomes.contains_key(key) && !under_way(key);
        let mut jobs = self.follow_ups(outcomes);
        jobs.extend(self.jobs_in_order(self.due(outcomes)));
        jobs.retain_mut(|job| {
            job.tasks.retain(|task| lacks(&task.key));
            job.check.take_if(|check| !lacks(&check.key));
            job.keys().next().is_some()
        });
        jobs
    }

    /// `reference` goes first, since the verdict is its own.
    fn jobs_in_order(&self, tasks: Vec<&Task>) -> Vec<Job> {
        let mut groups = BTreeMap::<_, Vec<Task>>::new();
        for task in tasks {
            let family = find(&task.method.id).map_or("", |method| method.family);
            let group = (task.replicate, task.planets, task.noise_model, family, task.part);
            groups.entry(group).or_default().push(task.clone());
        }
        let job =
            |tasks: Vec<Task>| Job::new(&self.study, &self.noise_models[tasks[0].noise_model].setup, tasks);
        let (mut jobs, mut others): (Vec<Job>, Vec<Job>) =
            groups.into_values().map(job).partition(|job| job.tasks[0].gives_verdict());
        let longest = others.iter().map(Job::expected_seconds).fold(0.0, f64::max);
        // Its searches build on those for fewer planets, so its tail is kept as short as it can be.
        order(&mut jobs, 0.0);
        order(&mut others, TAIL_IN_LONGEST_JOBS * longest);
        jobs.extend(others);
        jobs
    }
}

/// Workers can end together only if the jobs that go longest first hold this many times the longest one's work.
const TAIL_IN_LONGEST_JOBS: f64 = 4.0;

/// Cheapest first, so that results start early. The last third of the work, or `least_tail` seconds if that is more,
/// goes longest first, so that the workers end together.
fn order(jobs: &mut [Job], least_tail: f64) {
    jobs.order_by(|a, b| {
        let by_replicate = a.tasks[0].replicate.cmp(&b.tasks[0].replicate);
        by_replicate.then(a.expected_seconds().total_cmp(&b.expected_seconds()))
    });
    let mut left = least_tail.max(jobs.iter().map(Job::expected_seconds).sum::<f64>() / 3.0);
    let ends_the_rest = |job: &Job| {
        left -= job.expected_seconds();
        left < 0.0
    };
    let last_of_the_rest = jobs.iter().rposition(ends_the_rest).unwrap_or(0);
    if let Some(tail) = jobs.get_mut(last_of_the_rest + 1..) {
        tail.order_by(|a, b| b.expected_seconds().total_cmp(&a.expected_seconds()));
    }
}

#[cfg(test)]
mod tests {
    use crate::study::{Outcomes, link};

    #[test]
    fn jobs_start_with_the_cheapest_and_end_with_short_ones() {
        let study = link::decode("#data=twin-2&methods=reference,perrakis&repeats=4").unwrap().study;
        let plan = study.plan_without_challenge().unwrap();
        let jobs = plan.jobs(&Outcomes::new());
        assert_eq!(jobs.iter().map(|job| job.tasks.len()).sum::<usize>(), plan.tasks.len());
        let seconds: Vec<f64> = jobs.iter().map(|job| job.expected_seconds()).collect();
        let cheapest = seconds.iter().copied().fold(f64::INFINITY, f64::min);
        assert_eq!((seconds[0], seconds[seconds.len() - 1]), (cheapest, cheapest));
        assert!(seconds[seconds.len() - 8..].is_sorted_by(|a, b| a >= b));
    }

    #[test]
    fn the_verdict_comes_first_and_a_few_long_chains_do_not_wait() {
        let study = link::decode("#data=twin-2&methods=bic,laplace-circular,reference").unwrap().study;
        let jobs = study.plan_without_challenge().unwrap().jobs(&Outcomes::new());
        let names =
            Vec::from_iter(jobs.iter().map(|job| (job.tasks[0].method.id.as_str(), job.tasks[0].planets)));
        assert!(names[..4].iter().all(|(id, _)| *id == "reference"), "{names:?}");
        assert_eq!(names[5..8], [("bic", 3), ("bic", 2), ("bic", 1)]);
    }
}
