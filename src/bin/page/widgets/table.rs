//! Tables on the page, and their CSV and LaTeX.

use leptos::prelude::*;
use rv_evidence::study::export::Table;

use super::move_focus;
use crate::browser::{download, slug};

const MOST_ROWS_SHOWN: usize = 400;

#[component]
pub fn TableView(
    #[prop(into)] title: TextProp,
    #[prop(into)] table: Signal<Table>,
    /// Small print for the caption in LaTeX: the data, the rows left out, the prior and the seed.
    #[prop(into, optional)]
    stamp: TextProp,
    /// For a table with a layout of its own.
    #[prop(optional)]
    latex: Option<Signal<String>>,
) -> impl IntoView {
    let name = title.clone();
    let plain =
        Signal::derive(move || table.read().to_latex(format!("{}. {}", name.get(), stamp.get()).trim_end()));
    let latex = latex.unwrap_or(plain);
    let row = |cells: &Vec<String>| {
        let cell =
            |text: &String| view! { <td class:prose={text.len() > 60}>{with_stacked_errors(text)}</td> };
        view! {
            <tr>
                <th scope="row">{cells.first().cloned()}</th>
                {cells.iter().skip(1).map(cell).collect_view()}
            </tr>
        }
    };
    let content = move || {
        let table = table.read();
        let heading = |name: &String| view! { <th scope="col">{name.clone()}</th> };
        let more = table.rows.len().saturating_sub(MOST_ROWS_SHOWN);
        view! {
            <table>
                <thead><tr>{table.header.iter().map(heading).collect_view()}</tr></thead>
                <tbody>{table.rows.iter().take(MOST_ROWS_SHOWN).map(row).collect_view()}</tbody>
            </table>
            {(more > 0).then(|| view! { <p class="muted">{format!("{more} more rows are in the CSV file.")}</p> })}
        }
    };
    let label = title.clone();
    view! {
        <div hidden=move || table.read().rows.is_empty()>
            <div class="table-scroll" tabindex="0" role="group" aria-label=move || label.get()>{content}</div>
            <div class="row plot-tools" role="toolbar" aria-label="Save the table" on:keydown=move_focus>
                <SaveTable title table latex />
            </div>
        </div>
    }
}

/// `1.5 +0.3 −0.2` with one error above the other, as a journal prints them. Any other text stays as it is.
fn with_stacked_errors(text: &str) -> AnyView {
    let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    let parts = text.split_once(" +").and_then(|(value, errors)| Some((value, errors.split_once(" −")?)));
    match parts {
        Some((value, (above, below))) if is_number(above) && is_number(below) => view! {
            {format!("{value} ")}<span class="errors">{format!("+{above} −{below}")}</span>
        }
        .into_any(),
        _ => text.to_owned().into_any(),
    }
}

#[component]
fn SaveTable(
    #[prop(into)] title: TextProp,
    #[prop(into)] table: Signal<Table>,
    latex: Signal<String>,
) -> impl IntoView {
    let title = Signal::derive(move || title.get().to_string());
    let save = move |ending: &str, media_type: &str, text: String| {
        download(&format!("{}.{ending}", slug(&title.get_untracked())), media_type, &text);
    };
    view! {
        <button
            class="quiet"
            aria-label=move || format!("Save as CSV: {}", title.get())
            on:click=move |_| save("csv", "text/csv", table.get_untracked().to_csv())
        >"CSV"</button>
        <button
            class="quiet"
            tabindex="-1"
            aria-label=move || format!("Save as LaTeX: {}", title.get())
            on:click=move |_| save("tex", "text/plain", latex.get_untracked())
        >"LaTeX"</button>
    }
}
