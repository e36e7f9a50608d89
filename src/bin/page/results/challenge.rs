//! The heat map: of this study, or of the whole challenge with this study's methods.

use std::sync::Arc;

use leptos::prelude::*;
use leptos::task::spawn_local;
use rv_evidence::model::{Noise, PeriodPrior};
use rv_evidence::plots::results::{Comparison, Findings, Heat, heat_map};
use rv_evidence::study::{DataSource, Plan, Study};

use super::Shown;
use super::dispersion::PublishedSwitch;
use crate::app::App;
use crate::browser::next_task;
use crate::compute::{Pool, Run, use_run};
use crate::originals::ABSENT;
use crate::progress::rough_time;
use crate::widgets::{Check, FigureView, Select, throttled};

/// Six datasets under the narrow prior, then under the broad one, as in the paper.
const CASES: usize = 12;
/// The paper fixed the kernel, and asked what fitting it would change.
const KERNELS: [(&str, Noise); 3] = [
    ("fixed, as in the paper", Noise::CHALLENGE),
    ("fitted: activity", Noise::Activity),
    ("fitted: the paper's own (slow)", Noise::QuasiPeriodic),
];

#[derive(Clone, Copy)]
pub struct Challenge {
    pub wants_published: RwSignal<bool>,
    on_show: RwSignal<bool>,
    /// Its place in `KERNELS`.
    kernel: RwSignal<usize>,
    started: RwSignal<bool>,
    runs: [Run; CASES],
}

impl Challenge {
    pub fn new(app: App) -> Self {
        let (on_show, started, kernel) = (RwSignal::new(false), RwSignal::new(false), RwSignal::new(0));
        let plans = [(); CASES].map(|()| RwSignal::new(None::<Arc<Plan>>));
        let template = Memo::new(move |_| on_show.get().then(|| template_of(app, kernel)));
        Effect::new(move |earlier: Option<bool>| {
            let template_now = template.get();
            // New settings have a new cost, which the reader has not agreed to.
            if earlier == Some(true) {
                started.set(false);
            }
            plans.iter().for_each(|plan| plan.set(None));
            let Some(study) = template_now else { return false };
            spawn_local(async move {
                for (case, plan) in plans.iter().enumerate() {
                    match plan_case(app, &study, case).await {
                        _ if template.get_untracked().as_ref() != Some(&study) => return,
                        Ok(planned) => plan.set(Some(Arc::new(planned))),
                        Err(cause) => return app.error.set(Some(cause)),
                    }
                }
            });
            true
        });
        let runs = plans.map(|plan| use_run(plan.into(), started.into()));
        Self { wants_published: RwSignal::new(false), on_show, kernel, started, runs }
    }

    fn findings(self) -> Vec<Findings> {
        let findings =
            |run: &Run| Some(Findings { plan: run.plan.get()?, report: run.report.get()?, stale: false });
        self.runs.iter().filter_map(findings).collect()
    }

    fn is_complete(self) -> bool {
        self.runs.iter().all(|run| run.complete.get())
    }
}

fn template_of(app: App, kernel: RwSignal<usize>) -> Study {
    let Study { methods, effort, seed, .. } = app.study();
    let mut study = Study { methods, effort, seed, ..Study::new(DataSource::Twin(1)) };
    study.model.noise = KERNELS[kernel.get()].1;
    study
}

async fn plan_case(app: App, template: &Study, case: usize) -> Result<Plan, String> {
    let (number, mut study) = (case % 6 + 1, template.clone());
    study.data = DataSource::Twin(number);
    if app.originals.available.get_untracked() {
        app.originals.load(number).await?;
        study.data = DataSource::Challenge(number);
    }
    if case < 6 {
        study.model.priors.period = PeriodPrior::Narrow;
    }
    next_task().await;
    Ok(app.originals.plan(&study)?)
}

pub fn heat_maps(shown: Shown) -> AnyView {
    let (app, challenge) = (shown.app, shown.challenge);
    let Challenge { on_show, kernel, started, runs, .. } = challenge;
    let of_odds = RwSignal::new(false);
    let figure = move || {
        let findings =
            if on_show.get() { challenge.findings() } else { Vec::from_iter(shown.findings.get()) };
        let showing = shown.showing.read();
        let comparisons: Vec<Comparison> =
            findings.iter().map(|each| Comparison::new(each, &showing)).collect();
        heat_map(&comparisons, if of_odds.get() { Heat::Odds } else { Heat::Evidence })
    };
    let running = Memo::new(move |_| on_show.get() && started.get() && !challenge.is_complete());
    // Every case is the size of a twin.
    let template = Memo::new(move |_| template_of(app, kernel));
    let one_case = Memo::new(move |_| {
        let plan = template.read().plan_without_challenge().ok();
        plan.iter().flat_map(|plan| &plan.tasks).map(|task| task.expected_seconds).sum::<f64>()
    });
    let pool: Pool = expect_context();
    let cost = RwSignal::new(String::new());
    let describe = move || {
        let left = || runs.iter().map(|run| (1.0 - run.share()) * run.seconds_in_all()).sum();
        cost.set(match on_show.get() {
            false => format!("It will take {}.", rough_time(pool.seconds_for(CASES as f64 * one_case.get()))),
            true if challenge.is_complete() => "All twelve cases are finished.".into(),
            true => format!("Still to do: {}.", rough_time(left())),
        });
    };
    throttled(|| 0.5, describe);
    let stamp = move || match on_show.get() {
        true => app.with(|study| {
            format!(
                "The challenge's priors · kernel {} · {} effort · seed {} · RV Evidence",
                KERNELS[kernel.get()].0,
                study.effort.id(),
                study.seed
            )
        }),
        false => shown.stamp().get().to_string(),
    };
    let start_or_stop = move |_| {
        started.set(!running.get_untracked());
        on_show.set(true);
    };
    view! {
        <p>
            {move || match of_odds.get() {
                true => "Blue accepts the extra planet, and red rejects it.",
                false => "Red is too low and blue too high; no colour means agreement.",
            }}
            " The paper drew this map for six datasets and two period priors; run the whole challenge to fill it \
             with the methods that you have ticked. Fitting the kernel is the experiment that the paper left undone."
        </p>
        <div class="row">
            <button class="primary" disabled=move || challenge.is_complete() on:click=start_or_stop>
                {move || if running.get() { "Stop the challenge" } else { "Run the whole challenge" }}
            </button>
            <label class="row">
                <span class="muted">"With the kernel"</span>
                <Select
                    options=Vec::from_iter(KERNELS.iter().enumerate().map(|(at, (name, _))| (at.to_string(), name.to_string())))
                    value=Signal::derive(move || kernel.get().to_string())
                    on_change=move |at: String| kernel.set(at.parse().unwrap_or_default())
                />
            </label>
            <span class="muted small" id="challenge-cost">{cost}</span>
        </div>
        <div class="row choices">
            <Check checked=on_show on_change=move |on| on_show.set(on)>"All twelve cases"</Check>
            <Check checked=of_odds on_change=move |on| of_odds.set(on)>"Odds instead of evidences"</Check>
            <Show when=move || on_show.get() && app.originals.available.get()><PublishedSwitch /></Show>
        </div>
        <p class="notice" hidden=app.originals.available>{ABSENT}" The whole challenge runs on them instead."</p>
        <FigureView title="Heat map of methods and models" figure empty=shown.empty("Tick a method, in Settings.") stamp />
    }
    .into_any()
}
