//! What the figures show: which results, and which of their models.

use std::sync::Arc;

use leptos::prelude::*;
use rv_evidence::estimators::Posterior;
use rv_evidence::plots::results::{Comparison, Findings, Showing, periods_to_show};
use rv_evidence::study::export::{number, stamp};
use rv_evidence::study::spectra::{Spectra, SpectraOf, indicators_to_show};
use rv_evidence::study::suspects::{Suspect, suspects};
use rv_evidence::study::{ResultRow, Setup};

use super::challenge::Challenge;
use crate::app::{App, Status};
use crate::compute::use_answer;
use crate::section::Section;
use crate::widgets::Select;

pub const NEEDS_REFERENCE: &str = "Tick the reference method, in Settings, to see this.";

#[derive(Clone, Copy)]
pub struct Shown {
    /// The last study's results stay, marked as stale, until the present one has a result of its own.
    pub(super) findings: Memo<Option<Findings>>,
    pub(super) showing: RwSignal<Showing>,
    /// The number of planets that the reader chose for the figures that show one model.
    chosen: RwSignal<Option<usize>>,
    /// That number, or else the favoured one.
    pub(super) planets: Memo<usize>,
    /// The id of the noise model that the reader chose, or else of the favoured one.
    noise_model: Memo<String>,
    /// The reference's posterior for that model. It changes far less often than the findings do.
    pub(super) posterior: Memo<Option<(Arc<Setup>, Arc<Posterior>)>>,
    /// Of the present study's data, once they have been needed.
    pub(super) spectra: Memo<Option<Arc<Spectra>>>,
    /// Among the verdict's planets.
    pub(super) suspects: Memo<Vec<Suspect>>,
    pub(super) challenge: Challenge,
    pub(super) app: App,
}

fn use_findings(app: App) -> Memo<Option<Findings>> {
    let latest = move |earlier: Option<&Option<Findings>>| {
        let (plan, report) = (app.plan.get(), app.run.report.get()?);
        let awaited = report.results.is_empty() && !plan.tasks.is_empty();
        let earlier = earlier.cloned().flatten().filter(|old| awaited && !old.report.results.is_empty());
        Some(earlier.map_or(Findings { plan, report, stale: false }, |old| Findings { stale: true, ..old }))
    };
    Memo::new_with_compare(latest, |_, _| true)
}

fn use_spectra(app: App) -> Memo<Option<Arc<Spectra>>> {
    let query = Memo::new(move |_| {
        let plan = app.plan.get();
        let checks_planets = app.run.complete.get() && !indicators_to_show(&plan).is_empty();
        let is_needed = checks_planets || app.section.get() == Section::Noise;
        is_needed.then(|| SpectraOf::new(&plan, periods_to_show(&plan.setup)))
    });
    let answered = use_answer(move || query.get());
    Memo::new(move |_| {
        let answered = answered.get().filter(|answered| query.read().as_ref() == Some(&answered.asked))?;
        answered.answer.clone().ok().map(Arc::new)
    })
}

impl Shown {
    pub fn provide(app: App) {
        let (findings, spectra) = (use_findings(app), use_spectra(app));
        let (chosen, showing) = (RwSignal::new(None), RwSignal::new(Showing::default()));
        // A choice among one study's models must not hide the next study's verdict.
        Effect::new(move || {
            app.plan.track();
            chosen.set(None);
            showing.maybe_update(|showing| showing.noise_model.take().is_some());
        });
        let planets = Memo::new(move |_| {
            let Some(Findings { report, .. }) = findings.get() else { return 0 };
            let planets = chosen.get().or_else(|| Some(report.verdict.as_ref()?.planets)).unwrap_or(1);
            planets.clamp(report.planets_tried.0, report.planets_tried.1)
        });
        let noise_model = Memo::new(move |_| {
            let id =
                |findings: Findings| findings.noise_model(showing.read().noise_model.as_deref()).id.clone();
            findings.get().map(id).unwrap_or_default()
        });
        let posterior = Memo::new(move |_| {
            let findings = findings.get()?;
            let row = findings.reference(&noise_model.read(), planets.get())?;
            Some((findings.plan.setup_of(row).clone(), row.posterior.clone()?))
        });
        let suspects = Memo::new(move |_| {
            let present = findings.get().filter(|findings| !findings.stale);
            present.map(|all| suspects(&all.plan, &all.report, spectra.get().as_deref())).unwrap_or_default()
        });
        let challenge = Challenge::new(app);
        provide_context(Self {
            findings,
            showing,
            chosen,
            planets,
            noise_model,
            posterior,
            spectra,
            suspects,
            challenge,
            app,
        });
    }

    pub(super) fn is_stale(self) -> bool {
        self.findings.read().as_ref().is_none_or(|findings| findings.stale)
    }

    pub(super) fn weighs_noise(self) -> bool {
        self.app.plan.get().noise_models.len() > 1
    }

    pub(super) fn compare<Drawn>(self, draw: impl FnOnce(&Comparison) -> Option<Drawn>) -> Option<Drawn> {
        draw(&Comparison::new(&self.findings.get()?, &self.showing.read()))
    }

    pub(super) fn stamp(self) -> TextProp {
        (move || self.findings.get().map(|findings| stamp(&findings.plan)).unwrap_or_default()).into()
    }

    pub(super) fn stamp_of_model(self) -> TextProp {
        let text = move || {
            let noise =
                self.findings.get().map(|all| all.noise_model(Some(&self.noise_model.read())).label.clone());
            let planets = number::planets(self.planets.get());
            format!("Model with {planets} and {} · {}", noise.unwrap_or_default(), self.stamp().get())
        };
        text.into()
    }

    /// What an empty figure says: that it is on its way, or else `remedy`.
    pub(super) fn empty(self, remedy: &'static str) -> TextProp {
        let text = move || match self.app.status() {
            Status::Running => "Computing…",
            Status::Waiting | Status::Stopped => "Press Run, at the top, to compute this.",
            Status::Finished if remedy == NEEDS_REFERENCE && self.has_reference() => {
                "This model was not computed."
            }
            Status::Finished => remedy,
        };
        text.into()
    }

    fn has_reference(self) -> bool {
        self.app.with(|study| study.methods.iter().any(|method| method.id == "reference"))
    }

    /// The reference's result for the model in view.
    pub(super) fn reference(self) -> Option<ResultRow> {
        self.findings.get()?.reference(&self.noise_model.read(), self.planets.get()).cloned()
    }

    /// Whether the model in view is the verdict's.
    pub(super) fn is_favoured(self) -> bool {
        let is_in_view = |row: &ResultRow| {
            row.planets == self.planets.get() && row.noise_model == *self.noise_model.read()
        };
        self.findings.get().is_some_and(|findings| findings.report.favoured().is_some_and(is_in_view))
    }
}

#[component]
pub fn ModelChoice() -> impl IntoView {
    let shown: Shown = expect_context();
    let options = Memo::new(move |_| {
        let (fewest, most) = shown.findings.get().map_or((0, 0), |findings| findings.report.planets_tried);
        (fewest..=most).map(|planets| (planets.to_string(), number::planets(planets))).collect::<Vec<_>>()
    });
    let value = Signal::derive(move || shown.planets.get().to_string());
    view! {
        <div class="row model-choice">
            <label class="row">
                <span class="muted">"Model with"</span>
                <Select options value on_change=move |planets: String| shown.chosen.set(planets.parse().ok()) />
            </label>
            <NoiseChoice />
        </div>
    }
}

/// Hidden where the study has only one noise model.
#[component]
pub fn NoiseChoice() -> impl IntoView {
    let shown: Shown = expect_context();
    let options = Memo::new(move |_| {
        let plan = shown.app.plan.get();
        plan.noise_models.iter().map(|model| (model.id.clone(), model.label.clone())).collect::<Vec<_>>()
    });
    let choose = move |id: String| shown.showing.update(|showing| showing.noise_model = Some(id));
    view! {
        <label class="row" hidden=move || !shown.weighs_noise()>
            <span class="muted">"Under"</span>
            <Select options value=shown.noise_model on_change=choose />
        </label>
    }
}
