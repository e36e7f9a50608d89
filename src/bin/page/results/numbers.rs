//! The results as tables, warnings, JSON and prose.

use leptos::prelude::*;
use rv_evidence::plots::results::Findings;
use rv_evidence::study::export::{Table, bibtex, methods_paragraph, number, tables};

use super::{Section, Shown};
use crate::app::Status;
use crate::browser::download;
use crate::widgets::{Fold, TableView, throttled};

/// A table that follows the findings, a few times a second at most.
pub fn live_table(shown: Shown, make: impl Fn(&Findings) -> Option<Table> + 'static) -> Memo<Table> {
    let table = RwSignal::new(Table::default());
    throttled(|| 0.2, move || table.set(shown.findings.get().as_ref().and_then(&make).unwrap_or_default()));
    Memo::new(move |_| table.get())
}

#[component]
pub fn Numbers() -> impl IntoView {
    let shown: Shown = expect_context();
    let units = move || (shown.showing.read().log(), shown.showing.read().unit());
    let summary = live_table(shown, move |findings| {
        Some(tables::summary(&findings.plan.study, &findings.report, units().0, units().1))
    });
    let runs =
        move || live_table(shown, move |findings| Some(tables::runs(&findings.report, units().0, units().1)));
    let titled = move |title: &'static str| move || format!("{title}. {}", shown.stamp().get());
    let remarks = move |failures: bool| {
        Memo::new(move |_| {
            let report = shown.findings.get().map(|findings| findings.report);
            let rows = report.iter().flat_map(|report| &report.results);
            let rows = rows.filter(|row| {
                row.replicate == 0 && row.error.is_some() == failures && !row.warnings.is_empty()
            });
            rows.map(|row| {
                (format!("{}, {}: ", row.label, number::planets(row.planets)), row.warnings.join(" "))
            })
            .collect::<Vec<_>>()
        })
    };
    let (failures, warnings) = (remarks(true), remarks(false));
    let notes = move || shown.app.run.report.get().map(|report| report.notes.join(" ")).unwrap_or_default();
    let save = move |_| {
        if let Some(report) = shown.app.run.report.get_untracked() {
            download("rv-evidence.json", "application/json", &report.to_json());
        }
    };
    let unfinished = move || matches!(shown.app.status(), Status::Running | Status::Waiting);
    view! {
        <div class="row panel">
            <h3>"Evidences and odds, for n planets"</h3>
            <button class="small push" disabled=unfinished on:click=save>"Download JSON"</button>
        </div>
        <TableView title=titled("Evidences and odds") table=summary />
        <p class="muted small" hidden=move || notes().is_empty()>{notes}</p>
        <Show when=move || !failures.read().is_empty()>
            <div class="notice error" role="alert"><strong>"These jobs failed:"</strong>{list(failures)}</div>
        </Show>
        <Show when=move || !warnings.read().is_empty()>
            <Fold title=move || format!("Warnings from the methods ({})", warnings.read().len())>{list(warnings)}</Fold>
        </Show>
        <Fold title="Every run, with its cost and why it stopped"><TableView title=titled("Every run") table=runs() /></Fold>
    }
}

fn list(remarks: Memo<Vec<(String, String)>>) -> impl IntoView {
    let item = |(who, what): (String, String)| view! { <li><strong>{who}</strong>{what}</li> };
    view! { <ul class="warnings">{move || remarks.get().into_iter().map(item).collect_view()}</ul> }
}

#[component]
pub fn WriteUp() -> impl IntoView {
    let shown: Shown = expect_context();
    let written = move |write: fn(&Findings) -> String| {
        move || {
            shown.findings.get().filter(|findings| !findings.report.results.is_empty()).as_ref().map(write)
        }
    };
    let paragraph = written(|findings| methods_paragraph(&findings.plan, &findings.report));
    let citations = written(|findings| bibtex(&findings.plan.study, &findings.report));
    let save = |name: &str, text: Option<String>| download(name, "text/plain", &text.unwrap_or_default());
    view! {
        <Section id="write-up" title="For your paper">
            <p>"A methods paragraph and the citations for what was run. Every figure above saves as SVG or PNG."</p>
            <Fold title="Methods paragraph"><p class="quote">{paragraph}</p></Fold>
            <Fold title="BibTeX"><pre class="quote">{citations}</pre></Fold>
            <div class="row panel">
                <button disabled=move || paragraph().is_none() on:click=move |_| save("methods.txt", untrack(paragraph))>
                    "Download the paragraph"
                </button>
                <button disabled=move || citations().is_none() on:click=move |_| save("rv-evidence.bib", untrack(citations))>
                    "Download BibTeX"
                </button>
            </div>
        </Section>
    }
}
