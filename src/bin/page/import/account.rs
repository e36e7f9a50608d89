//! How the files were read: what was found, assumed and skipped.

use leptos::prelude::*;
use rv_evidence::data::{Answer, FileReading, Question, Reading};
use rv_evidence::study::export::number;

use super::corrections::{Corrections, ROLES};
use super::{Files, indicators};
use crate::model_editor::IndicatorPicker;

const MOST_SKIPPED_LISTED: usize = 500;
const MOST_COLUMNS_SHOWN: usize = 40;

fn rows(count: usize) -> String {
    format!("{count} row{}", if count == 1 { "" } else { "s" })
}

fn notes(notes: &[String]) -> impl IntoView + use<> {
    let items = notes.iter().map(|note| view! { <li>{note.clone()}</li> }).collect_view();
    (!notes.is_empty()).then(|| view! { <ul class="notes">{items}</ul> })
}

fn headline(Reading { dataset, .. }: &Reading) -> String {
    let instruments: Vec<String> =
        dataset.rows_by_instrument().iter().map(|(name, count)| format!("{name} ({count})")).collect();
    let source = if dataset.instruments == [""] {
        String::new()
    } else {
        format!(" From {}.", number::list(&instruments))
    };
    let [span, sigma] = [dataset.span_days(), dataset.median_sigma()].map(number::short);
    format!(
        "Read {} over {span} days, with a median uncertainty of {sigma} m/s.{source}",
        rows(dataset.rows())
    )
}

#[component]
pub(super) fn Summary(files: Files) -> impl IntoView {
    let summary = move |reading: std::sync::Arc<Reading>| {
        let (has_repeats, dropped) = (!reading.repeated.is_empty(), files.drops_repeats.get_untracked());
        view! {
            <div class="notice" class:good=!has_repeats class:caution=has_repeats>
                <strong>{headline(&reading)}</strong>
                {notes(&reading.notes)}
                <div class="row">
                    <button class="small" hidden=!(has_repeats || dropped) on:click=move |_| files.drops_repeats.set(!dropped)>
                        {if dropped { "Keep the repeated rows" } else { "Remove the repeated rows" }}
                    </button>
                    <button class="small" hidden=move || files.is_on_show() on:click=move |_| files.hand_over()>
                        "Use these data"
                    </button>
                </div>
            </div>
        }
    };
    let has_indicators = move || {
        files.is_on_show()
            && files.reading.get().is_some_and(|reading| !reading.dataset.indicators.is_empty())
    };
    view! {
        <div role="status">{move || files.reading.get().map(summary)}</div>
        <Show when=has_indicators>
            <div class="row"><strong>"Activity indicators"</strong><IndicatorPicker /></div>
        </Show>
    }
}

#[component]
pub(super) fn FileAccount(files: Files, index: usize) -> impl IntoView {
    let account = Memo::new(move |_| files.accounts.read().get(index).cloned().unwrap_or_default());
    let name = move || files.inputs.read().get(index).map(|input| input.name.clone()).unwrap_or_default();
    let is_corrected =
        move || files.inputs.read().get(index).is_some_and(|input| input.options != Default::default());
    let questions =
        move || account.read().questions.iter().map(|asked| question(files, index, asked)).collect_view();
    view! {
        <section class="stack file" aria-label=move || format!("File {}: {}", index + 1, name())>
            <div class="row">
                <h3>{name}</h3>
                <span class="muted small">{move || account.read().format.clone()}</span>
                <span class="push"></span>
                <button
                    class="quiet"
                    hidden=move || !is_corrected()
                    on:click=move |_| files.correct(index, |options| *options = Default::default())
                >"Undo my changes"</button>
                <button class="quiet" on:click=move |_| files.remove(index)>"Remove"</button>
            </div>
            {questions}
            {move || notes(&account.read().notes)}
            {move || skipped(&account.read())}
            <Show when=move || !account.read().columns.is_empty()>
                {move || preview(files, &account.read())}
                {move || files.indicator_error.get().map(|error| view! { <p class="notice error" role="alert">{error}</p> })}
                <Corrections files index account />
            </Show>
        </section>
    }
}

fn question(files: Files, index: usize, asked: &Question) -> impl IntoView + use<> {
    let answer = |(place, Answer { label, choice }): (usize, Answer)| {
        let assumed = if asked.assumed && place == 0 { " (assumed for now)" } else { "" };
        let choose = move |_| files.correct(index, |options| choice.apply(options));
        view! { <button class="small" on:click=choose>{label + assumed}</button> }
    };
    view! {
        <div class="notice caution">
            <p>{number::capitalised(&asked.text)}</p>
            <div class="row">{asked.answers.iter().cloned().enumerate().map(answer).collect_view()}</div>
        </div>
    }
}

fn skipped(account: &FileReading) -> impl IntoView + use<> {
    let count = account.skipped.len();
    let listed = account.skipped.iter().take(MOST_SKIPPED_LISTED);
    let mut lines: Vec<String> = listed.map(|row| format!("Line {}: {}.", row.line, row.reason)).collect();
    lines.extend((count > lines.len()).then(|| format!("And {} more.", count - lines.len())));
    (count > 0).then(|| {
        view! {
            <details class="notice caution" open={count <= 5}>
                <summary>{format!("{} skipped", rows(count))}</summary>
                {notes(&lines)}
            </details>
        }
    })
}

fn preview(files: Files, account: &FileReading) -> impl IntoView + use<> {
    let role = |column: usize| {
        ROLES.iter().find(|role| (role.found)(&account.roles) == Some(column)).map(|role| role.name)
    };
    let is_kept = |column: usize| account.indicator_columns.contains(&column);
    let shown: Vec<usize> = (0..account.columns.len())
        .filter(|&column| column < MOST_COLUMNS_SHOWN || role(column).is_some() || is_kept(column))
        .collect();
    let heading = |&column: &usize| {
        let has_digits =
            account.preview.iter().any(|row| row[column].ends_with(|c: char| c.is_ascii_digit()));
        let purpose = match role(column) {
            // Without units there was no reading, and so there are no data to choose in.
            None if account.units.is_some() && (has_digits || is_kept(column)) => {
                indicators::tick_box(files, account.columns[column].clone(), is_kept(column)).into_any()
            }
            role => role.unwrap_or("not used").into_any(),
        };
        view! {
            <th scope="col" class:used=role(column).is_some()>
                <span class="role">{purpose}</span>
                {account.columns[column].clone()}
            </th>
        }
    };
    let row = |cells: &Vec<String>| {
        let cell =
            |&column: &usize| view! { <td class:used=role(column).is_some()>{cells[column].clone()}</td> };
        view! { <tr>{shown.iter().map(cell).collect_view()}</tr> }
    };
    view! {
        <div class="table-scroll" tabindex="0" role="group" aria-label="The first rows, as written">
            <table class="preview">
                <thead><tr>{shown.iter().map(heading).collect_view()}</tr></thead>
                <tbody>{account.preview.iter().map(row).collect_view()}</tbody>
            </table>
        </div>
    }
}
