//! The verdict, and directly beneath it the reasons to doubt it.

use leptos::prelude::*;
use rv_evidence::study::Verdict;

use super::Shown;
use crate::app::Status;

#[component]
pub fn VerdictLine() -> impl IntoView {
    let shown: Shown = expect_context();
    let verdict = Memo::new(move |_| shown.findings.get()?.report.verdict.clone());
    let stale = Memo::new(move |_| {
        shown.findings.get().filter(|old| old.stale).map(|old| old.plan.all_rows.name.clone())
    });
    let notice = move |name| {
        view! { <p class="notice caution">"Stale: the results below are for "{name}", with the earlier settings."</p> }
    };
    let sentence = move || match verdict.get() {
        Some(Verdict { opening, favoured, rest, agreement, .. }) => {
            view! { {opening}<strong>{favoured}</strong>{rest}" "{agreement} }.into_any()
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
        </div>
    }
}
