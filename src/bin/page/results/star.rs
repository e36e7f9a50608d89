//! What the data say of the star: the fit, the periodogram and the posterior.

use std::sync::Arc;

use leptos::prelude::*;
use rv_evidence::estimators;
use rv_evidence::model::{Column, PeriodPrior, PeriodRange};
use rv_evidence::plots::Panels;
use rv_evidence::plots::results::{
    corner, fit, injected_orbits, model_probabilities, periodograms, velocities,
};
use rv_evidence::study::Setup;
use rv_evidence::study::export::{stamp, tables};
use rv_evidence::study::work::{FitOf, PeriodogramOf};

use super::numbers::live_table;
use super::{ModelChoice, Section, Shown};
use crate::browser::download;
use crate::compute::use_answer;
use crate::widgets::{FigureView, Select, TableView, Term, Word};

const NEEDS_REFERENCE: &str = "Tick the reference method, in Settings, to see this.";

/// The prior's periods, or the broad ones where each planet has its own.
fn periods_to_show(setup: &Setup) -> PeriodRange {
    match &setup.model.priors.period {
        PeriodPrior::Each(ranges) => ranges.iter().fold(PeriodRange::BROAD, |all, range| PeriodRange {
            min: all.min.min(range.min),
            max: all.max.max(range.max),
        }),
        _ => setup.model.priors.period_range(0),
    }
}

/// The reference's posterior for the model in view. It changes far less often than the findings do.
fn use_posterior(shown: Shown) -> Memo<Option<(Arc<Setup>, Arc<estimators::Posterior>)>> {
    Memo::new(move |_| shown.reference().and_then(|(plan, row)| Some((plan.setup.clone(), row.posterior?))))
}

#[component]
pub fn DataAndFit() -> impl IntoView {
    let shown: Shown = expect_context();
    let app = shown.app;
    // The data on show are always the present study's, even while its results are awaited.
    let setup = Memo::new(move |_| app.plan.get().setup.clone());
    let posterior = use_posterior(shown);
    let best = Memo::new(move |_| {
        let (of, posterior) = posterior.get().filter(|(of, _)| of.key == setup.read().key)?;
        Some(FitOf(of, posterior.best.clone()))
    });
    let fitted = use_answer(move || best.get());
    let periodogram = use_answer(move || Some(PeriodogramOf(setup.get(), periods_to_show(&setup.read()))));
    let data_figure = move || {
        let current =
            fitted.get().filter(|fitted| fitted.asked.0.key == setup.read().key && best.read().is_some());
        let with_model = current
            .and_then(|fitted| Some(fit(&fitted.asked.0, &fitted.asked.1, fitted.answer.as_ref().ok()?)));
        with_model.or_else(|| Some(Panels::new(vec![vec![velocities(&setup.read().data)]])))
    };
    let period_figure = move || {
        let answered = periodogram.get().filter(|answered| answered.asked.0.key == setup.read().key)?;
        periodograms(
            answered.answer.as_ref().ok()?,
            app.run.report.get().as_deref(),
            &app.with(injected_orbits),
        )
    };
    let failure = move || periodogram.get().and_then(|answered| answered.answer.as_ref().err().cloned());
    let stamp = move || stamp(&app.plan.get());
    view! {
        <section class="card" id="data" aria-label="The data and the fit">
            <h2>"The data and the fit"</h2>
            <p>
                "The velocities with the reference method's best orbits, what those leave unexplained, and each planet \
                 alone, folded on its period. Around a fit, error bars include the "<Term word=Word::Jitter>"jitter"</Term>"."
            </p>
            <ModelChoice />
            <FigureView title="Velocities and fit" figure=data_figure stamp />
            <p class="muted">
                "A peak in the "<Term word=Word::Periodogram>"periodogram"</Term>
                " is only a candidate. The probability below it weighs all candidates and all numbers of planets together."
            </p>
            <FigureView title="Periodogram" figure=period_figure empty=move || failure().unwrap_or("Computing…".into()) stamp />
        </section>
    }
}

fn is_in_corner(column: &Column, choice: &str) -> bool {
    match choice {
        "main" => ["period", "amplitude"].contains(&column.quantity.as_str()),
        "noise" => column.planet.is_none(),
        planet => column.planet == planet.parse().ok(),
    }
}

#[component]
pub fn Posterior() -> impl IntoView {
    let shown: Shown = expect_context();
    let posterior = use_posterior(shown);
    let options = Memo::new(move |_| {
        let planets = shown.planets.get();
        let main = (planets > 0).then(|| ("main".to_owned(), "periods and amplitudes".to_owned()));
        let each = (1..=planets).map(|planet| (planet.to_string(), format!("all of planet {planet}")));
        main.into_iter()
            .chain(each)
            .chain([("noise".into(), "jitter and offsets".into())])
            .collect::<Vec<_>>()
    });
    let picked = RwSignal::new(String::new());
    let choice = Memo::new(move |_| {
        let options = options.get();
        options.iter().find(|option| option.0 == *picked.read()).unwrap_or(&options[0]).0.clone()
    });
    let injected =
        Memo::new(move |_| shown.findings.get().map(|findings| injected_orbits(&findings.plan.study)));
    let corner_figure =
        move || corner(&posterior.get()?.1, &injected.get()?, |column| is_in_corner(column, &choice.read()));
    let parameters = live_table(shown, move |_| Some(tables::parameters(&shown.reference()?.1.parameters)));
    let probabilities = live_table(shown, |findings| Some(tables::probabilities(&findings.report)));
    let inclusion = live_table(shown, |findings| Some(tables::inclusion(&findings.report)));
    let save_draws = move |_| {
        if let Some((_, posterior)) = posterior.get_untracked() {
            download("posterior-draws.csv", "text/csv", &tables::draws(&posterior).to_csv());
        }
    };
    let epoch = move || {
        posterior.get().map(|(_, posterior)| format!("Mean anomalies M hold at time {:.4}.", posterior.epoch))
    };
    view! {
        <Section id="posterior" title="What are the planets like?">
            <p>"The "<Term word=Word::Posterior>"posterior"</Term>", from the reference method."</p>
            <div class="columns">
                <div class="stack">
                    <h3>"How many?"</h3>
                    <FigureView
                        title="Probability of each number of planets"
                        figure=move || model_probabilities(&shown.findings.get()?.report)
                        empty=shown.empty(NEEDS_REFERENCE)
                        stamp=shown.stamp()
                    />
                    <TableView title="Probability of each number of planets" table=probabilities />
                </div>
                <div class="stack">
                    <h3>"Which orbits?"</h3>
                    <div class="row">
                        <ModelChoice />
                        <label class="row">
                            <span class="muted">"Show"</span>
                            <Select options value=choice on_change=move |choice| picked.set(choice) />
                        </label>
                    </div>
                    <FigureView title="Corner plot" figure=corner_figure empty=shown.empty(NEEDS_REFERENCE) stamp=shown.stamp_of_model() />
                </div>
            </div>
            <div class="columns panel" hidden=move || posterior.read().is_none()>
                <div>
                    <h3>"At which periods?"</h3>
                    <p class="muted small">"The probability of a planet in each interval, over all models."</p>
                    <TableView title="Probability of a planet in each period interval" table=inclusion />
                </div>
                <div>
                    <div class="row">
                        <h3>"Parameters"</h3>
                        <button class="small push" on:click=save_draws>"Download the draws"</button>
                    </div>
                    <p class="muted small">
                        "P is the period, K the amplitude and e the eccentricity; ω orients the orbit. "{epoch}
                    </p>
                    <TableView title="Parameters" table=parameters />
                </div>
            </div>
        </Section>
    }
}
