//! What a paper needs: the text, the tables and the figures, one by one or all at once.

use leptos::prelude::*;
use rv_evidence::plots::results::Findings;
use rv_evidence::study::export::{bibtex, methods_paragraph};

use super::Shown;
use crate::browser::download;
use crate::widgets::Fold;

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
    }
    .into_any()
}
