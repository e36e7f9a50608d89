//! The verdict, and directly beneath it the reasons to doubt it.

use leptos::prelude::*;
use rv_evidence::study::suspects::Suspect;
use rv_evidence::study::{Action, Caution, Verdict};

use super::Shown;
use crate::app::{App, Start, Status};
use crate::browser::focus;
use crate::section::Section;

#[component]
pub fn VerdictLine() -> impl IntoView {
    let shown: Shown = expect_context();
    let verdict = Memo::new(move |_| shown.findings.get()?.report.verdict.clone());
    let stale = Memo::new(move |_| {
        shown.findings.get().filter(|old| old.stale).map(|old| old.plan.all_rows.name.clone())
    });
    // An earlier study's actions would be applied to the present one.
    let cautions = Memo::new(move |_| {
        let cautions = verdict.get().map(|verdict| verdict.cautions).unwrap_or_default();
        let inert = |caution: Caution| Caution { action: None, ..caution };
        if stale.read().is_some() { cautions.into_iter().map(inert).collect() } else { cautions }
    });
    let notice = move |name| {
        view! { <p class="notice caution">"Stale: the results below are for "{name}", with the earlier settings."</p> }
    };
    let sentence = move || match verdict.get() {
        Some(Verdict { opening, favoured, rest, agreement, .. }) => {
            view! { {opening}<strong>{favoured}</strong>{rest}" "<span class="agreement">{agreement}</span> }
                .into_any()
        }
        None => match shown.app.status() {
            Status::Running => "Weighing each number of planets…",
            Status::Finished => {
                "No verdict: it needs a method that has a result for every number of planets."
            }
            _ => "No verdict yet. Press Run to weigh each number of planets.",
        }
        .into_any(),
    };
    view! {
        <div id="results" tabindex="-1">
            {move || stale.get().filter(|_| shown.app.needs_asking()).map(notice)}
            <p class="verdict" class:stale=move || stale.read().is_some()>
                <span class="badge" hidden=move || stale.read().is_none()>"stale"</span>
                <span id="verdict" aria-live="polite" aria-busy=move || (shown.app.status() == Status::Running).to_string()>
                    {sentence}
                </span>
            </p>
            <div class="cautions" aria-live="polite">
                {move || cautions.get().into_iter().map(|each| caution(shown.app, each)).collect_view()}
                {move || shown.suspects.get().iter().map(|each| suspicion(shown.app, each)).collect_view()}
            </div>
        </div>
    }
}

fn caution(app: App, Caution { kind, text, action, .. }: Caution) -> impl IntoView {
    let button = |action: Action| {
        let label = action.label.clone();
        let settle = move |_| {
            let mut study = untrack(|| app.study());
            match action.apply(&mut study) {
                Ok(()) => app.open(study, Start::Now),
                Err(cause) => app.error.set(Some(cause.into())),
            }
            // The button is about to go.
            focus("#results");
        };
        view! { <button class="small" on:click=settle>{label}</button> }
    };
    view! { <p class="notice caution" data-caution=kind.id()><span>{text}</span>{action.map(button)}</p> }
}

fn suspicion(app: App, suspect: &Suspect) -> impl IntoView + use<> {
    view! {
        <p class="notice caution" data-suspicion>
            <span>{suspect.sentence()}</span>
            <button
                class="small"
                hidden=move || app.section.get() == Section::Noise
                on:click=move |_| app.section.set(Section::Noise)
            >"Look at the star's noise"</button>
        </p>
    }
}
