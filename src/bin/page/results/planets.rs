//! What the data say of the planets: how many, at which periods, and on which orbits.

use leptos::prelude::*;
use rv_evidence::model::Column;
use rv_evidence::plots::results::{
    corner, injected_orbits, model_probabilities, periodograms, periods_to_show, rival_periods,
};
use rv_evidence::study::export::{JournalTable, stamp, tables};
use rv_evidence::study::work::PeriodogramOf;

use super::numbers::live_table;
use super::{ModelChoice, NEEDS_REFERENCE, Shown};
use crate::browser::download;
use crate::compute::use_answer;
use crate::widgets::{FigureView, Fold, Select, TableView, Term, Word, throttled};

pub fn how_many(shown: Shown) -> AnyView {
    let probabilities = move || live_table(shown, |findings| Some(tables::probabilities(&findings.report)));
    view! {
        <FigureView
            title="Probability of each number of planets"
            figure=move || model_probabilities(&shown.findings.get()?.report)
            empty=shown.empty(NEEDS_REFERENCE)
            stamp=shown.stamp()
        />
        <Fold title="With every digit"><TableView title="Probability of each number of planets" table=probabilities() stamp=shown.stamp() /></Fold>
    }
    .into_any()
}

/// The verdict's model as a journal prints it.
pub fn journal_table(shown: Shown) -> AnyView {
    let journal = RwSignal::new(None);
    throttled(
        || 0.2,
        move || journal.set(shown.findings.get().and_then(|all| JournalTable::of(&all.plan, &all.report))),
    );
    let journal = Memo::new(move |_| journal.get());
    let table =
        Signal::derive(move || journal.read().as_ref().map(JournalTable::to_table).unwrap_or_default());
    let latex =
        Signal::derive(move || journal.read().as_ref().map(JournalTable::to_latex).unwrap_or_default());
    let caption = move || {
        journal.get().map_or_else(|| shown.empty(NEEDS_REFERENCE).get().into(), |table| table.caption)
    };
    view! {
        <div class="journal">
            <p class="muted small">{caption}</p>
            <TableView title="Parameters" table latex />
            <p class="muted small">{move || journal.get().map(|table| table.notes.join(" "))}</p>
        </div>
    }
    .into_any()
}

pub fn parameters(shown: Shown) -> AnyView {
    let table = move || live_table(shown, move |_| Some(tables::parameters(&shown.reference()?.parameters)));
    let rivals = live_table(shown, move |_| Some(rival_periods(&shown.reference()?.parameters)));
    let is_favoured = Memo::new(move |_| shown.is_favoured());
    let parameters = move || match is_favoured.get() {
        true => untrack(|| journal_table(shown)),
        false => {
            view! { <TableView title="Parameters" table=table() stamp=shown.stamp_of_model() /> }.into_any()
        }
    };
    view! {
        <div class="notice caution" hidden=move || rivals.read().rows.is_empty()>
            "A period has more than one solution, which a median and an interval would misdescribe. These are the \
             main ones, with their probabilities within this model."
            <TableView title="Rival solutions" table=rivals stamp=shown.stamp_of_model() />
        </div>
        {parameters}
    }
    .into_any()
}

pub fn known_planets(shown: Shown) -> AnyView {
    let table = live_table(shown, |findings| Some(tables::known_planets(&findings.report)));
    view! {
        <p>"Each one's K under the verdict's model, and the odds that its signal is in the velocities."</p>
        <TableView title="Known planets" table stamp=shown.stamp() />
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
        <div class="aside"><TableView title="Probability of a planet at each period" table=inclusion stamp=shown.stamp() /></div>
    }
    .into_any()
}

fn is_of_activity(column: &Column) -> bool {
    ["activity_amplitude", "rotation", "decay", "smoothness"].contains(&column.quantity.as_str())
}

fn is_in_corner(column: &Column, choice: &str) -> bool {
    match choice {
        "main" => column.planet.is_some() && ["period", "amplitude"].contains(&column.quantity.as_str()),
        "activity" => is_of_activity(column),
        "noise" => {
            column.planet.is_none() && !is_of_activity(column) && !column.quantity.starts_with("known_")
        }
        "known" => column.quantity.starts_with("known_"),
        planet => column.planet == planet.parse().ok(),
    }
}

pub fn corner_plot(shown: Shown) -> AnyView {
    let options = Memo::new(move |_| {
        let planets = shown.posterior.get().map_or(0, |(_, posterior)| posterior.best.orbits.len());
        let main = (planets > 0).then(|| ("main".to_owned(), "periods and amplitudes".to_owned()));
        let each = (1..=planets).map(|planet| (planet.to_string(), format!("all of planet {planet}")));
        let has = |choice: &str| {
            shown
                .posterior
                .get()
                .is_some_and(|(_, posterior)| posterior.columns.iter().any(|each| is_in_corner(each, choice)))
        };
        let others = [
            ("known", "the known planets"),
            ("activity", "the star's activity"),
            ("noise", "noise and offsets"),
        ];
        let others = others.into_iter().filter(|(choice, _)| *choice == "noise" || has(choice));
        main.into_iter()
            .chain(each)
            .chain(others.map(|(choice, name)| (choice.into(), name.into())))
            .collect::<Vec<_>>()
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
