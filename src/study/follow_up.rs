//! The jobs that examine a verdict once it stands: its check, and the evidence without each known planet.

use std::sync::Arc;

use super::checks::Check;
use super::job::Place;
use super::schedule::Schedule;
use super::verdict::Choice;
use super::{Job, Outcomes, Plan, ResultRow, Setup, Task, results};
use crate::estimators::Class;

pub(super) struct FollowUps {
    pub check: Option<Job>,
    /// For each known planet, the parts of the favoured model's evidence without it.
    pub without_known: Vec<Vec<Job>>,
}

impl FollowUps {
    /// `None` until the verdict is final.
    pub fn of(plan: &Plan, outcomes: &Outcomes) -> Option<Self> {
        let schedule = Schedule::new(plan, outcomes);
        // The reference decides alone where it can, so its verdict is checked while other methods still run.
        let choices: [&dyn Fn(&Task) -> bool; 2] = [&Task::gives_verdict, &|task| task.replicate == 0];
        choices.into_iter().enumerate().find_map(|(attempt, is_chosen)| {
            let decides = |task: &Task| schedule.includes(task) && is_chosen(task);
            let mut deciding = plan.tasks.iter().filter(|task| decides(task));
            let ended = schedule.is_settled() && deciding.all(|task| outcomes.contains_key(&task.key));
            let results = ended.then(|| results::collect(plan, &schedule, outcomes, decides))?;
            let is_last = attempt == 1;
            Some(Self::new(plan, &Choice::of(plan, &results, is_last)?))
        })
    }

    pub fn new(plan: &Plan, choice: &Choice) -> Self {
        let (study, row, setup) = (&plan.study, choice.row, plan.setup_of(choice.row));
        // A lone model without a posterior is no verdict worth a fit of its own.
        let is_checked = row.class == Class::Reference || choice.compares;
        let check = Check::new(plan, choice);
        let check = is_checked.then(|| Job { check: Some(check), ..Job::new(study, setup, Vec::new()) });
        let without = |planet: usize| without_known_planet(plan, row, planet).unwrap_or_default();
        Self { check, without_known: (0..setup.model.known.len()).map(without).collect() }
    }

    pub fn into_jobs(self) -> Vec<Job> {
        self.check.into_iter().chain(self.without_known.into_iter().flatten()).collect()
    }
}

fn without_known_planet(plan: &Plan, row: &ResultRow, planet: usize) -> Option<Vec<Job>> {
    let noise_model = plan.noise_models.iter().position(|model| model.id == row.noise_model)?;
    let Setup { data, model, .. } = &*plan.noise_models[noise_model].setup;
    let mut model = model.clone();
    model.known.remove(planet);
    let setup = Arc::new(Setup::new(data, model));
    let method = plan.study.methods.iter().find(|choice| choice.variant() == row.variant)?;
    let place = Place { noise_model, planets: row.planets, replicate: 0 };
    let parts = Task::parts(&plan.study, method, &setup, place).ok()?;
    Some(parts.into_iter().map(|part| Job::new(&plan.study, &setup, vec![part])).collect())
}
