//! The study's results, from the verdict down to the citations.

mod agreement;
mod challenge;
mod dispersion;
mod fit;
mod numbers;
mod paper;
mod planets;
mod sections;
mod verdict;

use std::sync::Arc;

use leptos::prelude::*;
use rv_evidence::estimators::Posterior;
use rv_evidence::plots::results::{Comparison, Findings, Showing};
use rv_evidence::study::export::{number, stamp};
use rv_evidence::study::{ResultRow, Setup};

pub use self::fit::LeftOut;
use crate::app::{App, Status};
use crate::classroom::AnswerCode;
use crate::data_choice::Story;
use crate::share::Reproduction;
use crate::toolbar::Toolbar;
use crate::widgets::Select;

const NEEDS_REFERENCE: &str = "Tick the reference method, in Settings, to see this.";

/// What the figures show.
#[derive(Clone, Copy)]
pub struct Shown {
    /// The last study's results stay, marked as stale, until the present one has a result of its own.
    findings: Memo<Option<Findings>>,
    showing: RwSignal<Showing>,
    /// The model that the reader chose for the figures that show one.
    chosen: RwSignal<Option<usize>>,
    /// That model, or else the favoured one.
    planets: Memo<usize>,
    /// The reference's posterior for that model. It changes far less often than the findings do.
    posterior: Memo<Option<(Arc<Setup>, Arc<Posterior>)>>,
    challenge: challenge::Challenge,
    app: App,
}

impl Shown {
    pub fn provide(app: App) {
        let latest = move |earlier: Option<&Option<Findings>>| {
            let (plan, report) = (app.plan.get(), app.run.report.get()?);
            let awaited = report.results.is_empty() && !plan.tasks.is_empty();
            let earlier = earlier.cloned().flatten().filter(|old| awaited && !old.report.results.is_empty());
            Some(
                earlier
                    .map_or(Findings { plan, report, stale: false }, |old| Findings { stale: true, ..old }),
            )
        };
        let (findings, chosen) = (Memo::new_with_compare(latest, |_, _| true), RwSignal::new(None));
        let planets = Memo::new(move |_| {
            let Some(Findings { plan, report, .. }) = findings.get() else { return 0 };
            let planets = chosen.get().or_else(|| Some(report.verdict.as_ref()?.planets)).unwrap_or(1);
            planets.clamp(plan.study.min_planets, plan.study.max_planets)
        });
        let posterior = Memo::new(move |_| {
            let Findings { plan, report, .. } = findings.get()?;
            Some((plan.setup.clone(), report.result("reference", planets.get())?.posterior.clone()?))
        });
        let challenge = challenge::Challenge::new(app);
        provide_context(Self {
            findings,
            showing: RwSignal::default(),
            chosen,
            planets,
            posterior,
            challenge,
            app,
        });
    }

    fn is_stale(self) -> bool {
        self.findings.read().as_ref().is_none_or(|findings| findings.stale)
    }

    fn compare<Drawn>(self, draw: impl FnOnce(&Comparison) -> Option<Drawn>) -> Option<Drawn> {
        draw(&Comparison::new(&self.findings.get()?, &self.showing.read()))
    }

    fn stamp(self) -> TextProp {
        (move || self.findings.get().map(|findings| stamp(&findings.plan)).unwrap_or_default()).into()
    }

    fn stamp_of_model(self) -> TextProp {
        (move || format!("Model with {} · {}", number::planets(self.planets.get()), self.stamp().get()))
            .into()
    }

    /// What an empty figure says: that it is on its way, or else `remedy`.
    fn empty(self, remedy: &'static str) -> TextProp {
        let text = move || match self.app.status() {
            Status::Running => "Computing…",
            Status::Waiting | Status::Stopped => "Press Run, at the top, to compute this.",
            Status::Finished => remedy,
        };
        text.into()
    }

    /// The reference's result for the model in view.
    fn reference(self) -> Option<ResultRow> {
        self.findings.get()?.report.result("reference", self.planets.get()).cloned()
    }
}

#[component]
pub fn Results() -> impl IntoView {
    view! {
        <section class="card" id="study" aria-label="The study">
            <Toolbar />
            <AnswerCode />
            <Reproduction />
            <Story />
            <verdict::VerdictLine />
            <numbers::Failures />
            <sections::Sections />
            <numbers::SaveJson />
        </section>
    }
}

#[component]
fn ModelChoice() -> impl IntoView {
    let shown: Shown = expect_context();
    let options = Memo::new(move |_| {
        let models = shown.app.with(|study| study.min_planets..=study.max_planets);
        models.map(|planets| (planets.to_string(), number::planets(planets))).collect::<Vec<_>>()
    });
    let value = Signal::derive(move || shown.planets.get().to_string());
    view! {
        <label class="row model-choice">
            <span class="muted">"Model with"</span>
            <Select options value on_change=move |planets: String| shown.chosen.set(planets.parse().ok()) />
        </label>
    }
}
