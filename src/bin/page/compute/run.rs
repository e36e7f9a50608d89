//! A plan's results as signals.

use std::sync::Arc;

use leptos::prelude::*;
use leptos::task::spawn_local;
use rv_evidence::study::{Outcomes, Plan, Report, Study, Task};

use super::{Pool, store};

#[derive(Clone, Copy)]
pub struct Run {
    pub plan: Signal<Option<Arc<Plan>>>,
    /// From the tasks that have ended so far; see `Report::complete`.
    pub report: Memo<Option<Arc<Report>>>,
    /// Whether every task has ended.
    pub complete: Memo<bool>,
    pool: Pool,
}

/// Runs whichever study the closure gives, for as long as the calling component lives.
/// Its plan is `None` while the study is absent or invalid.
pub fn use_study(study: impl Fn() -> Option<Study> + Send + Sync + 'static) -> Run {
    let study = Memo::new(move |_| study());
    let plan = Memo::new(move |_| study.get()?.plan_without_challenge().ok().map(Arc::new));
    use_run(plan.into(), true.into())
}

/// Follows a plan's results, and computes the missing ones while `active`.
pub fn use_run(plan: Signal<Option<Arc<Plan>>>, active: Signal<bool>) -> Run {
    let pool: Pool = expect_context();
    let watcher = pool.new_watcher();
    // Nothing starts before the stored outcomes are in, or it might be computed twice.
    let restored = RwSignal::new(None::<Arc<Plan>>);
    Effect::new(move || {
        let Some(plan) = plan.get() else { return };
        spawn_local(async move {
            let lacks = |key: &&str| !pool.outcomes.read_untracked().contains_key(*key);
            let keys: Vec<&str> = plan.tasks.iter().map(|task| task.key.as_str()).filter(lacks).collect();
            store::load(&keys, |found| pool.outcomes.update(|outcomes| outcomes.extend(found))).await;
            restored.set(Some(plan));
        });
    });
    let wish = Memo::new(move |earlier: Option<&Option<Arc<Plan>>>| {
        let plan = plan.get()?;
        if restored.read().as_ref() == Some(&plan) { Some(plan) } else { earlier.cloned().flatten() }
    });
    Effect::new(move || pool.watch(watcher, wish.get().map(|plan| (plan, active.get()))));
    on_cleanup(move || pool.watch(watcher, None));

    // Other plans' outcomes must not rebuild this report, so it follows a digest of its own.
    let ended = Memo::new(move |_| {
        let (plan, outcomes) = (plan.get()?, pool.outcomes.read());
        let ended = plan.tasks.iter().filter_map(|task| outcomes.get(&task.key));
        Some(ended.fold((0, 0.0), |(count, seconds), outcome| (count + 1, seconds + outcome.seconds)))
    });
    let report = Memo::new_with_compare(
        move |_| {
            // Reading, unlike tracking, wakes a memo that nothing else reads.
            ended.get()?;
            Some(Arc::new(Report::new(&*plan.get()?, &pool.outcomes.read_untracked())))
        },
        |_, _| true,
    );
    let complete = Memo::new(move |_| {
        plan.get().zip(ended.get()).is_some_and(|(plan, (count, _))| count == plan.tasks.len())
    });
    Run { plan, report, complete, pool }
}

impl Run {
    /// From 0 to 1.
    pub fn share_of(self, task: &Task) -> f64 {
        match self.pool.outcomes.read().contains_key(&task.key) {
            true => 1.0,
            false => self.pool.progress.read().get(&task.key).map_or(0.0, |progress| progress.share),
        }
    }

    /// The expected seconds of one core that are done, and those of the whole plan.
    fn work(self) -> (f64, f64) {
        let Some(plan) = self.plan.get() else { return (0.0, 0.0) };
        plan.tasks.iter().fold((0.0, 0.0), |(done, all), task| {
            (done + self.share_of(task) * task.expected_seconds, all + task.expected_seconds)
        })
    }

    /// The share of the work that is done.
    pub fn share(self) -> f64 {
        let (done, all) = self.work();
        if all > 0.0 { done / all } else { 0.0 }
    }

    /// A guess at the time still needed, which improves as jobs end.
    pub fn seconds_left(self) -> f64 {
        let (done, all) = self.work();
        let left = |task: &Task| (1.0 - self.share_of(task)) * task.expected_seconds;
        let longest = self.plan.get().map_or(0.0, |plan| plan.tasks.iter().map(left).fold(0.0, f64::max));
        self.pool.seconds_for(all - done).max(self.pool.slowness() * longest)
    }

    /// A guess at the time that the whole plan takes, with every worker busy.
    pub fn seconds_in_all(self) -> f64 {
        self.pool.seconds_for(self.work().1)
    }

    /// The plan's own outcomes, for a study file or a fingerprint.
    pub fn outcomes(self) -> Outcomes {
        let (plan, known) = (self.plan.get(), self.pool.outcomes.read());
        let tasks = plan.iter().flat_map(|plan| &plan.tasks);
        tasks.filter_map(|task| Some((task.key.clone(), known.get(&task.key)?.clone()))).collect()
    }
}
