//! A plan's results as signals.

use std::sync::Arc;

use leptos::prelude::*;
use leptos::task::spawn_local;
use rv_evidence::study::{Job, Outcomes, Plan, Report, Study, Task};

use super::{Pool, store};

#[derive(Clone, Copy)]
pub struct Run {
    pub plan: Signal<Option<Arc<Plan>>>,
    /// From the tasks that have ended so far; see `Report::complete`.
    pub report: Memo<Option<Arc<Report>>>,
    /// Whether every task has ended, and the verdict has been checked.
    pub complete: Memo<bool>,
    /// The tasks that the outcomes so far call for.
    pub due: Memo<Vec<Task>>,
    pool: Pool,
}

async fn restore(pool: Pool, keys: impl Iterator<Item = &String>) {
    let lacks = |key: &&str| !pool.outcomes.read_untracked().contains_key(*key);
    let keys: Vec<&str> = keys.map(String::as_str).filter(lacks).collect();
    store::load(&keys, |found| pool.outcomes.update(|outcomes| outcomes.extend(found))).await;
}

/// How many of these have ended, and the seconds that they took: it changes whenever their outcomes do.
fn digest<'a>(outcomes: &Outcomes, keys: impl Iterator<Item = &'a String>) -> (usize, f64) {
    let ended = keys.filter_map(|key| outcomes.get(key));
    ended.fold((0, 0.0), |(count, seconds), outcome| (count + 1, seconds + outcome.seconds))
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
            restore(pool, plan.tasks.iter().map(|task| &task.key)).await;
            let follow_ups = plan.follow_ups(&pool.outcomes.read_untracked());
            restore(pool, follow_ups.iter().flat_map(Job::keys)).await;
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
    let tasks_ended = Memo::new(move |_| {
        Some(digest(&pool.outcomes.read(), plan.get()?.tasks.iter().map(|task| &task.key)))
    });
    let stage = Memo::new(move |_| {
        // Reading, unlike tracking, wakes a memo that nothing else reads.
        tasks_ended.get()?;
        let (plan, outcomes) = (plan.get()?, pool.outcomes.read_untracked());
        let follow_ups = Vec::from_iter(plan.follow_ups(&outcomes).iter().flat_map(Job::keys).cloned());
        Some((Vec::from_iter(plan.due(&outcomes).into_iter().cloned()), follow_ups))
    });
    let due = Memo::new(move |_| stage.get().map(|(due, _)| due).unwrap_or_default());
    let ended = Memo::new(move |_| {
        stage.with(|stage| {
            let (due, follow_ups) = stage.as_ref()?;
            let keys = due.iter().map(|task| &task.key).chain(follow_ups);
            Some((digest(&pool.outcomes.read(), keys), due.len() + follow_ups.len()))
        })
    });
    let report = Memo::new_with_compare(
        move |earlier: Option<&Option<Arc<Report>>>| {
            ended.get()?;
            let earlier = earlier.and_then(Option::as_deref);
            Some(Arc::new(Report::after(earlier, &*plan.get()?, &pool.outcomes.read_untracked())))
        },
        |_, _| true,
    );
    let complete = Memo::new(move |_| ended.get().is_some_and(|((count, _), all)| count == all));
    Run { plan, report, complete, due, pool }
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
        self.due.read().iter().fold((0.0, 0.0), |(done, all), task| {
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
        let longest = self.due.read().iter().map(left).fold(0.0, f64::max);
        self.pool.seconds_for(all - done).max(self.pool.slowness() * longest)
    }

    /// A guess at the time that the whole plan takes, with every worker busy.
    pub fn seconds_in_all(self) -> f64 {
        self.pool.seconds_for(self.work().1)
    }

    /// The plan's own outcomes, for a study file or a fingerprint.
    pub fn outcomes(self) -> Outcomes {
        let (plan, known) = (self.plan.get(), self.pool.outcomes.read());
        let keys = plan.iter().flat_map(|plan| plan.keys(&known));
        keys.filter_map(|key| known.get(&key).cloned().map(|outcome| (key, outcome))).collect()
    }
}
