//! The study's results, from the verdict down to the citations.

mod agreement;
mod challenge;
mod headline;
mod numbers;
mod star;

use std::sync::Arc;

use leptos::prelude::*;
use rv_evidence::plots::results::{Comparison, Findings, Showing};
use rv_evidence::study::export::{Verdict, number, stamp};
use rv_evidence::study::{Plan, ResultRow};

use crate::app::{App, Status};
use crate::browser::after;
use crate::widgets::Select;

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
            let planets = chosen.get().or_else(|| Some(Verdict::of(&report)?.planets)).unwrap_or(1);
            planets.clamp(plan.study.min_planets, plan.study.max_planets)
        });
        let challenge = challenge::Challenge::new(app);
        provide_context(Self { findings, showing: RwSignal::default(), chosen, planets, challenge, app });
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

    /// The reference's result for the model in view, with the plan that it belongs to.
    fn reference(self) -> Option<(Arc<Plan>, ResultRow)> {
        let Findings { plan, report, .. } = self.findings.get()?;
        Some((plan, report.result("reference", self.planets.get())?.clone()))
    }
}

#[component]
pub fn Results() -> impl IntoView {
    let sections = [
        || agreement::Odds().into_any(),
        || star::DataAndFit().into_any(),
        || star::Posterior().into_any(),
        || agreement::ErrorBars().into_any(),
        || agreement::Cost().into_any(),
        || challenge::HeatMaps().into_any(),
        || numbers::WriteUp().into_any(),
    ];
    // One section to a task, so that the first screen appears at once and the page never stalls.
    let staggered = |(index, section): (usize, fn() -> AnyView)| {
        let due = RwSignal::new(false);
        after(0.02 * index as f64, move || _ = due.try_set(true));
        move || due.get().then(|| untrack(section))
    };
    view! {
        <headline::Headline />
        {sections.into_iter().enumerate().map(staggered).collect_view()}
    }
}

/// A titled card. It says when its results are stale.
#[component]
fn Section(id: &'static str, title: &'static str, children: Children) -> impl IntoView {
    let shown: Shown = expect_context();
    let fresh = move || !shown.findings.read().as_ref().is_some_and(|findings| findings.stale);
    view! {
        <section class="card" id=id aria-label=title>
            <h2>{title}<span class="badge" hidden=fresh>"stale"</span></h2>
            {children()}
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
        <label class="row">
            <span class="muted">"Model with"</span>
            <Select options value on_change=move |planets: String| shown.chosen.set(planets.parse().ok()) />
        </label>
    }
}
