//! What the data say of the planets: how many, at which periods, and on which orbits.

use leptos::prelude::*;
use rv_evidence::model::Column;
use rv_evidence::plots::results::{
    corner, injected_orbits, model_probabilities, periodograms, periods_to_show, rival_periods,
};
use rv_evidence::study::export::{stamp, tables};
use rv_evidence::study::work::PeriodogramOf;

use super::numbers::live_table;
use super::{ModelChoice, NEEDS_REFERENCE, Shown};
use crate::browser::download;
use crate::compute::use_answer;
use crate::widgets::{FigureView, Fold, Select, TableView, Term, Word};

pub fn how_many(shown: Shown) -> AnyView {
    let probabilities = move || live_table(shown, |findings| Some(tables::probabilities(&findings.report)));
    view! {
        <FigureView
            title="Probability of each number of planets"
            figure=move || model_probabilities(&shown.findings.get()?.report)
            empty=shown.empty(NEEDS_REFERENCE)
            stamp=shown.stamp()
        />
        <Fold title="With every digit"><TableView title="Probability of each number of planets" table=probabilities() /></Fold>
    }
    .into_any()
}

pub fn parameters(shown: Shown) -> AnyView {
    let table = live_table(shown, move |_| Some(tables::parameters(&shown.reference()?.parameters)));
    let rivals = live_table(shown, move |_| Some(rival_periods(&shown.reference()?.parameters)));
    view! {
        <div class="notice caution" hidden=move || rivals.read().rows.is_empty()>
            "A period has rival solutions, which one median and interval would misdescribe. Their probabilities are \
             within this model."
            <TableView title="Rival solutions" table=rivals />
        </div>
        <TableView title="Parameters" table />
    }
    .into_any()
}

pub fn periods(shown: Shown) -> AnyView {
    let app = shown.app;
    // The data on show are always the present study's, even while its results are awaited.
    let setup = Memo::new(move |_| app.plan.get().setup.clone());
    let periodogram = use_answer(move || Some(PeriodogramOf(setup.get(), periods_to_show(&setup.read()))));
    let figure = move || {
        let answered = periodogram.get().filter(|answered| answered.asked.0.key == setup.read().key)?;
        periodograms(
            answered.answer.as_ref().ok()?,
            app.run.report.get().as_deref(),
            &app.with(injected_orbits),
        )
    };
    let failure = move || periodogram.get().and_then(|answered| answered.answer.as_ref().err().cloned());
    let inclusion = live_table(shown, |findings| Some(tables::inclusion(&findings.report)));
    view! {
        <p>
            "A peak in the "<Term word=Word::Periodogram>"periodogram"</Term>
            " is only a candidate. The probability below it weighs all candidates and all numbers of planets together. \
             Aliases are periods that the times of observation cannot tell apart: one planet, at one of them."
        </p>
        <FigureView
            title="Periodogram"
            figure
            empty=move || failure().unwrap_or("Computing…".into())
            stamp=move || stamp(&app.plan.get())
        />
        <div class="aside"><TableView title="Probability of a planet at each period" table=inclusion /></div>
    }
    .into_any()
}

fn is_in_corner(column: &Column, choice: &str) -> bool {
    match choice {
        "main" => column.planet.is_some() && ["period", "amplitude"].contains(&column.quantity.as_str()),
        "noise" => column.planet.is_none(),
        planet => column.planet == planet.parse().ok(),
    }
}

pub fn corner_plot(shown: Shown) -> AnyView {
    let options = Memo::new(move |_| {
        let planets = shown.posterior.get().map_or(0, |(_, posterior)| posterior.best.orbits.len());
        let main = (planets > 0).then(|| ("main".to_owned(), "periods and amplitudes".to_owned()));
        let each = (1..=planets).map(|planet| (planet.to_string(), format!("all of planet {planet}")));
        main.into_iter().chain(each).chain([("noise".into(), "noise and offsets".into())]).collect::<Vec<_>>()
    });
    let picked = RwSignal::new(String::new());
    let choice = Memo::new(move |_| {
        let options = options.get();
        options.iter().find(|option| option.0 == *picked.read()).unwrap_or(&options[0]).0.clone()
    });
    let injected =
        Memo::new(move |_| shown.findings.get().map(|findings| injected_orbits(&findings.plan.study)));
    let figure = move || {
        corner(&shown.posterior.get()?.1, &injected.get()?, |column| is_in_corner(column, &choice.read()))
    };
    let save_draws = move |_| {
        if let Some((_, posterior)) = shown.posterior.get_untracked() {
            download("posterior-draws.csv", "text/csv", &tables::draws(&posterior).to_csv());
        }
    };
    view! {
        <p>"The "<Term word=Word::Posterior>"posterior"</Term>" of each parameter, and of each pair."</p>
        <div class="row">
            <ModelChoice />
            <label class="row">
                <span class="muted">"Show"</span>
                <Select options value=choice on_change=move |choice| picked.set(choice) />
            </label>
            <button class="small push" disabled=move || shown.posterior.read().is_none() on:click=save_draws>
                "Download the draws"
            </button>
        </div>
        <FigureView title="Corner plot" figure empty=shown.empty(NEEDS_REFERENCE) stamp=shown.stamp_of_model() />
    }
    .into_any()
}
