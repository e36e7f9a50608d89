//! What a paper needs: the text, the tables and the figures, one by one or all at once.

use leptos::prelude::*;
use leptos::task::spawn_local;
use rv_evidence::plots::paper::Archive;
use rv_evidence::plots::results::Findings;
use rv_evidence::study::export::{bibtex, methods_paragraph};
use rv_evidence::study::file;

use super::Shown;
use crate::app::{App, Status};
use crate::browser::{download, slug};
use crate::compute::ask;
use crate::widgets::Fold;

fn everything(app: App) -> impl IntoView {
    let is_packing = RwSignal::new(false);
    let pack = move |_| {
        let plan = app.plan.get_untracked();
        let archive = Archive(file::save(&plan, &untrack(|| app.run.outcomes())));
        is_packing.set(true);
        spawn_local(async move {
            match ask(&archive).await.flatten() {
                Ok(zip) => download(
                    &format!("{}.zip", slug(&plan.all_rows.name)),
                    "application/zip",
                    &Archive::bytes(&zip),
                ),
                Err(cause) => app.error.set(Some(cause)),
            }
            is_packing.try_set(false);
        });
    };
    let is_unfinished = move || matches!(app.status(), Status::Running | Status::Waiting);
    let about = move || match (is_packing.get(), is_unfinished()) {
        (true, _) => "Packing…",
        (_, true) => "It is ready when the run has finished.",
        _ => {
            "One zip of the figures, the tables as LaTeX and CSV, the posterior draws, the text and the study file."
        }
    };
    view! {
        <div class="row">
            <button class="primary" disabled=move || is_packing.get() || is_unfinished() on:click=pack>"Download everything"</button>
            <span class="muted small" role="status">{about}</span>
        </div>
    }
}

pub fn write_up(shown: Shown) -> AnyView {
    let written = move |write: fn(&Findings) -> String| {
        move || {
            shown.findings.get().filter(|findings| !findings.report.results.is_empty()).as_ref().map(write)
        }
    };
    let paragraph = written(|findings| methods_paragraph(&findings.plan, &findings.report));
    let citations = written(|findings| bibtex(&findings.plan.study, &findings.report));
    let save = |name: &str, text: Option<String>| download(name, "text/plain", &text.unwrap_or_default());
    view! {
        <div class="stack choices">
            {everything(shown.app)}
            <Fold title="Methods paragraph" open=true><p class="quote">{paragraph}</p></Fold>
            <Fold title="BibTeX"><pre class="quote">{citations}</pre></Fold>
            <div class="row">
                <button disabled=move || paragraph().is_none() on:click=move |_| save("methods.txt", untrack(paragraph))>
                    "Download the paragraph"
                </button>
                <button disabled=move || citations().is_none() on:click=move |_| save("rv-evidence.bib", untrack(citations))>
                    "Download BibTeX"
                </button>
            </div>
        </div>
    }
    .into_any()
}
