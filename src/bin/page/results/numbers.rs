//! The results as tables, warnings and JSON.

use leptos::prelude::*;
use rv_evidence::plots::results::Findings;
use rv_evidence::study::ResultRow;
use rv_evidence::study::export::{Table, number, tables};

use super::Shown;
use crate::app::Status;
use crate::browser::download;
use crate::widgets::{Fold, TableView, throttled};

/// A table that follows the findings, a few times a second at most.
pub fn live_table(shown: Shown, make: impl Fn(&Findings) -> Option<Table> + 'static) -> Memo<Table> {
    let table = RwSignal::new(Table::default());
    throttled(|| 0.2, move || table.set(shown.findings.get().as_ref().and_then(&make).unwrap_or_default()));
    Memo::new(move |_| table.get())
}

/// Who said what, of the first runs that failed, or of those that only warned.
fn remarks(shown: Shown, failures: bool) -> Memo<Vec<(String, String)>> {
    Memo::new(move |_| {
        let Some(findings) = shown.findings.get() else { return Vec::new() };
        let who = |row: &ResultRow| {
            let noise = &findings.noise_model(Some(&row.noise_model)).label;
            let under =
                if findings.plan.noise_models.len() > 1 { format!(", {noise}") } else { String::new() };
            format!("{}, {}{under}: ", row.label, number::planets(row.planets))
        };
        let rows = findings.report.results.iter();
        rows.filter(|row| row.replicate == 0 && row.error.is_some() == failures && !row.warnings.is_empty())
            .map(|row| (who(row), row.warnings.join(" ")))
            .collect()
    })
}

#[component]
pub fn Failures() -> impl IntoView {
    let failures = remarks(expect_context(), true);
    view! {
        <Show when=move || !failures.read().is_empty()>
            <div class="notice error" role="alert"><strong>"These jobs failed:"</strong>{list(failures)}</div>
        </Show>
    }
}

#[component]
pub fn SaveJson() -> impl IntoView {
    let app = expect_context::<Shown>().app;
    let save = move |_| {
        if let Some(report) = app.run.report.get_untracked() {
            download("rv-evidence.json", "application/json", &report.to_json());
        }
    };
    let unfinished = move || matches!(app.status(), Status::Running | Status::Waiting);
    let notes = move || app.run.report.get().map(|report| report.notes.join(" ")).unwrap_or_default();
    view! {
        <div class="small-print">
            <p class="muted small">{notes}</p>
            <button class="quiet" disabled=unfinished on:click=save>"Download JSON"</button>
        </div>
    }
}

pub fn evidences(shown: Shown) -> AnyView {
    let units = move || (shown.showing.read().log(), shown.showing.read().unit());
    let summary = live_table(shown, move |findings| {
        Some(tables::summary(&findings.plan.study, &findings.report, units().0, units().1))
    });
    let runs =
        move || live_table(shown, move |findings| Some(tables::runs(&findings.report, units().0, units().1)));
    let warnings = remarks(shown, false);
    view! {
        <TableView title="Evidences and odds" stamp=shown.stamp() table=summary />
        <p class="muted small">
            "Each ± is the method's own claim. For an approximation such as BIC or Laplace's it covers only the search \
             for the peak, and not how wrong the approximation is."
        </p>
        <Show when=move || !warnings.read().is_empty()>
            <Fold title=move || format!("Warnings from the methods ({})", warnings.read().len())>{list(warnings)}</Fold>
        </Show>
        <Fold title="Every run, with its cost and why it stopped"><TableView title="Every run" stamp=shown.stamp() table=runs() /></Fold>
    }
    .into_any()
}

fn list(remarks: Memo<Vec<(String, String)>>) -> impl IntoView {
    let item = |(who, what): (String, String)| view! { <li><strong>{who}</strong>{what}</li> };
    view! { <ul class="warnings">{move || remarks.get().into_iter().map(item).collect_view()}</ul> }
}
