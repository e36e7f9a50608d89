//! A study checked, with its data at hand, and cut into jobs.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{DataSource, MAX_METHOD_CHOICES, MAX_REPEATS, MethodChoice, Study};
use crate::data::Dataset;
use crate::estimators::{Effort, Sizing, find};
use crate::math::hash::stable_hash;
use crate::model::{ModelSpec, Noise, PeriodPrior, PeriodRange, Recipe};

/// One original dataset and its narrow period ranges.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ChallengeData {
    pub dataset: Arc<Dataset>,
    pub bounds: Vec<(f64, f64)>,
}

/// The data and the model, valid and with narrow period ranges filled in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    pub data: Arc<Dataset>,
    pub model: ModelSpec,
    /// A hash of the two. The dataset's name is no part of it.
    pub key: String,
}

impl Setup {
    fn new(data: Arc<Dataset>, model: ModelSpec) -> Self {
        // The prior over models changes odds, and no evidence.
        let mut hashed = model.clone();
        hashed.priors.models = ModelSpec::default().priors.models;
        let mut bytes =
            serde_json::to_vec(&(&hashed, &data.instrument_of, &data.instruments)).unwrap_or_default();
        let numbers = data.times.iter().chain(&data.velocities).chain(&data.sigmas);
        bytes.extend(numbers.flat_map(|number| number.to_le_bytes()));
        Self { data, model, key: format!("{:016x}", stable_hash(&bytes)) }
    }
}

/// One method on one model: the unit of results.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Task {
    /// Holds all that the result depends on, so a finished task need never run again.
    pub key: String,
    pub method: MethodChoice,
    pub planets: usize,
    pub replicate: usize,
    pub part: usize,
    /// A rough guess, for one core of a recent laptop in a browser.
    pub expected_seconds: f64,
}

/// Tasks that run one after another in one worker, because they may share a chain.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Job {
    pub setup: Arc<Setup>,
    pub effort: Effort,
    pub seed: u64,
    pub tasks: Vec<Task>,
}

impl Job {
    pub fn expected_seconds(&self) -> f64 {
        self.tasks.iter().map(|task| task.expected_seconds).sum()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub study: Study,
    /// The data before any row is left out.
    pub all_rows: Arc<Dataset>,
    pub setup: Arc<Setup>,
    /// By method, replicate, planets and part.
    pub tasks: Vec<Task>,
}

impl Study {
    /// Checks everything. `challenge` supplies the original dataset, and is called only if the study names one.
    pub fn plan(
        &self,
        challenge: impl FnOnce(usize) -> Result<ChallengeData, String>,
    ) -> Result<Plan, String> {
        self.check_counts()?;
        let (all_rows, narrow) = self.load(challenge)?;
        all_rows.validate()?;
        if let Some(row) = self.omitted.iter().find(|&&row| row >= all_rows.rows()) {
            let (row, rows) = (row.saturating_add(1), all_rows.rows());
            return Err(format!("Row {row} cannot be left out: the data have {rows} rows."));
        }
        let data = if self.omitted.is_empty() {
            all_rows.clone()
        } else {
            all_rows.without_rows(&self.omitted).into()
        };
        if data.rows() == 0 {
            return Err("Every row of the data is left out.".into());
        }
        let mut model = self.model.clone();
        if let (PeriodPrior::Narrow, Some(ranges)) = (&model.priors.period, narrow) {
            model.priors.period = PeriodPrior::Each(ranges);
        }
        model.validate(&data, self.max_planets)?;
        let setup = Arc::new(Setup::new(data, model));
        let mut tasks = Vec::new();
        for (index, choice) in self.methods.iter().enumerate() {
            if !self.methods[..index].contains(choice) {
                tasks.extend(self.tasks_of(choice, &setup)?);
            }
        }
        Ok(Plan { study: self.clone(), all_rows, setup, tasks })
    }

    /// As [`Self::plan`], for a caller that has no original datasets.
    pub fn plan_without_challenge(&self) -> Result<Plan, String> {
        self.plan(|number| Err(format!("The original dataset {number} is not available here.")))
    }

    fn check_counts(&self) -> Result<(), String> {
        if self.min_planets > self.max_planets {
            return Err("The range of planets must have its smaller number first.".into());
        }
        if !(1..=MAX_REPEATS).contains(&self.repeats) {
            return Err(format!("The number of repeats must be from 1 to {MAX_REPEATS}."));
        }
        if self.methods.len() > MAX_METHOD_CHOICES {
            return Err(format!("A study can hold at most {MAX_METHOD_CHOICES} methods."));
        }
        Ok(())
    }

    fn load(
        &self,
        challenge: impl FnOnce(usize) -> Result<ChallengeData, String>,
    ) -> Result<(Arc<Dataset>, Option<Vec<PeriodRange>>), String> {
        let simulate = |recipe: &Recipe, name: &str| {
            recipe.validate().map(|()| (Arc::new(recipe.dataset(name)), Some(recipe.narrow_ranges())))
        };
        match &self.data {
            DataSource::Twin(number) => {
                let recipe =
                    self.data.recipe().ok_or(format!("There is no twin {number}; they run from 1 to 6."))?;
                simulate(&recipe, &format!("Twin {number} (re-simulated)"))
            }
            DataSource::Challenge(number) => {
                let ChallengeData { dataset, bounds } = challenge(*number)?;
                Ok((dataset, Some(bounds.into_iter().map(|(min, max)| PeriodRange { min, max }).collect())))
            }
            DataSource::Simulated(recipe)
                if recipe.hidden && self.model.priors.period == PeriodPrior::Narrow =>
            {
                Err("Narrow period ranges would give away the hidden planets. Choose the broad prior.".into())
            }
            DataSource::Simulated(recipe) => simulate(recipe, "Simulated data"),
            DataSource::Upload(dataset) => Ok((dataset.clone(), None)),
        }
    }

    fn tasks_of(&self, choice: &MethodChoice, setup: &Setup) -> Result<Vec<Task>, String> {
        let method = find(&choice.id)?;
        let settings = method.settings_at(self.effort, &choice.settings)?;
        let parts = method.parts.map_or(1, |parts| (parts.count)(&settings));
        let stem = format!("{}/{}/{}/{}", setup.key, self.effort.id(), self.seed, choice.variant());
        let mut tasks = Vec::new();
        for replicate in 0..self.repeats {
            for planets in self.min_planets..=self.max_planets.min(method.max_planets) {
                let ranges = (0..planets).map(|planet| setup.model.priors.period_range(planet));
                let frequencies =
                    ranges.map(|r| 1.0 / r.min - 1.0 / r.max).fold(0.0, f64::max) * setup.data.span_days();
                let rows = setup.data.rows();
                let sizing = Sizing { planets, rows, frequencies, effort: self.effort, settings: &settings };
                let expected_seconds = (method.cost)(&sizing) * seconds_per_evaluation(setup, planets);
                tasks.extend((0..parts).map(|part| Task {
                    key: format!("{stem}/{planets}/{replicate}/{part}"),
                    method: choice.clone(),
                    planets,
                    replicate,
                    part,
                    expected_seconds,
                }));
            }
        }
        Ok(tasks)
    }
}

/// A fixed overhead, the rows for each planet, and the rotation.
fn seconds_per_evaluation(setup: &Setup, planets: usize) -> f64 {
    let rows = setup.data.rows() as f64;
    let rotates = planets > 0 && matches!(setup.model.noise, Noise::Kernel(_));
    1e-9 * (500.0 + rows * (2.0 + 7.0 * planets as f64) + if rotates { 0.07 * rows * rows } else { 0.0 })
}

impl Plan {
    /// The jobs for all tasks whose key is not `finished`, cheapest first so that results start early.
    /// The last third of the work goes longest first, so that the workers end together.
    pub fn jobs(&self, finished: impl Fn(&str) -> bool) -> Vec<Job> {
        let mut groups = std::collections::BTreeMap::<_, Vec<Task>>::new();
        for task in self.tasks.iter().filter(|task| !finished(&task.key)) {
            let family = find(&task.method.id).map_or("", |method| method.family);
            groups.entry((task.replicate, task.planets, family, task.part)).or_default().push(task.clone());
        }
        let job = |tasks| Job {
            setup: self.setup.clone(),
            effort: self.study.effort,
            seed: self.study.seed,
            tasks,
        };
        let mut jobs: Vec<Job> = groups.into_values().map(job).collect();
        jobs.sort_by(|a, b| {
            let by_replicate = a.tasks[0].replicate.cmp(&b.tasks[0].replicate);
            by_replicate.then(a.expected_seconds().total_cmp(&b.expected_seconds()))
        });
        let mut left = jobs.iter().map(Job::expected_seconds).sum::<f64>() / 3.0;
        let ends_the_rest = |job: &Job| {
            left -= job.expected_seconds();
            left < 0.0
        };
        let tail = jobs.iter().rposition(ends_the_rest).map_or(0, |last| last + 1);
        jobs[tail..].sort_by(|a, b| b.expected_seconds().total_cmp(&a.expected_seconds()));
        jobs
    }
}

#[cfg(test)]
mod tests {
    use crate::study::link;

    #[test]
    fn jobs_start_with_the_cheapest_and_end_with_short_ones() {
        let study = link::decode("#data=twin-2&methods=reference,perrakis&repeats=4").unwrap().study;
        let plan = study.plan_without_challenge().unwrap();
        let jobs = plan.jobs(|_| false);
        assert_eq!(jobs.iter().map(|job| job.tasks.len()).sum::<usize>(), plan.tasks.len());
        let seconds: Vec<f64> = jobs.iter().map(|job| job.expected_seconds()).collect();
        let cheapest = seconds.iter().copied().fold(f64::INFINITY, f64::min);
        assert_eq!((seconds[0], seconds[seconds.len() - 1]), (cheapest, cheapest));
        assert!(seconds[seconds.len() - 8..].is_sorted_by(|a, b| a >= b));
    }
}
