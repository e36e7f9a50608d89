//! How far the methods' evidences lie apart, and the choices that all comparisons of methods follow.

use leptos::prelude::*;
use leptos::task::spawn_local;
use rv_evidence::plots::results::{Comparison, dispersion};
use rv_evidence::study::{DataSource, MethodChoice};

use super::{NoiseChoice, Shown};
use crate::app::Panel;
use crate::browser::scroll_to;
use crate::widgets::{Check, FigureView, Fold, Looks, Term, Word};

fn figure(shown: Shown) -> impl IntoView {
    view! {
        <FigureView
            title="Dispersion of the evidence"
            figure=move || shown.compare(dispersion)
            empty="Tick a method that gives an evidence, in Settings."
            stamp=shown.stamp()
        />
    }
}

pub fn add_methods(shown: Shown) -> impl IntoView {
    let open = move |_| {
        shown.app.panel.set(Some(Panel::Settings));
        scroll_to("study");
    };
    view! { <button class="plain link" on:click=open>"Add more methods"</button> }
}

pub fn overview(shown: Shown) -> AnyView {
    view! {
        {figure(shown)}
        <p class="muted small aside">
            "The verdict rests on each model's "<Term word=Word::Evidence>"evidence"</Term>
            ", which is hard to compute. A method that gets it right lands on the line. "{add_methods(shown)}
        </p>
    }
    .into_any()
}

pub fn in_full(shown: Shown) -> AnyView {
    view! {
        <p>
            "Each point is one method's evidence for one model, with the error that it claims. If every method were \
             right, all would sit on the zero line, which is the "<Term word=Word::Reference>"reference"</Term>
            " (its own error is the grey band) or else the median. Distances in log₁₀ are in "
            <Term word=Word::Dex>"dex"</Term>". "{add_methods(shown)}
        </p>
        <NoiseChoice />
        {figure(shown)}
        <div class="aside"><Choices /></div>
    }
    .into_any()
}

#[component]
fn Choices() -> impl IntoView {
    let (shown, looks): (Shown, Looks) = (expect_context(), expect_context());
    let showing = shown.showing;
    let methods = Memo::new(move |_| shown.app.with(|study| study.methods.clone()));
    let chip = move |choice: MethodChoice| {
        let variant = StoredValue::new(choice.variant());
        let toggle = move |_| {
            showing.update(|showing| {
                if !showing.hidden.remove(&variant.get_value()) {
                    showing.hidden.insert(variant.get_value());
                }
            });
        };
        view! {
            <button
                aria-pressed=move || (!showing.read().hidden.contains(&variant.get_value())).to_string()
                on:click=toggle
                on:mouseenter=move |_| looks.light_up(Some(variant.get_value()))
                on:mouseleave=move |_| looks.light_up(None)
            >{choice.label()}</button>
        }
    };
    let is_original = move || shown.app.with(|study| matches!(study.data, DataSource::Challenge(_)));
    let differs =
        move || showing.read().published.is_some() && shown.app.with(Comparison::published_case).is_none();
    view! {
        <div class="row choices">
            <Check
                checked=Signal::derive(move || showing.read().against_median)
                on_change=move |on| showing.update(|showing| showing.against_median = on)
            >"Measure from the median"</Check>
            <Check
                checked=Signal::derive(move || showing.read().natural_log)
                on_change=move |on| showing.update(|showing| showing.natural_log = on)
            >"ln instead of log₁₀"</Check>
            <Show when=is_original><PublishedSwitch /></Show>
        </div>
        <p class="notice" hidden=move || !(is_original() && differs())>
            "The teams used the challenge's own noise, priors and rows, so their results do not apply to these settings."
        </p>
        <Fold title="Show or hide methods">
            <div class="row chips">{move || methods.get().into_iter().map(chip).collect_view()}</div>
        </Fold>
    }
}

#[component]
pub fn PublishedSwitch() -> impl IntoView {
    let shown: Shown = expect_context();
    let (originals, wanted) = (shown.app.originals, shown.challenge.wants_published);
    let switch = move |on: bool| {
        wanted.set(on);
        spawn_local(async move {
            if let Err(cause) = originals.load_published().await {
                shown.app.error.set(Some(cause));
                wanted.set(false);
            }
            let published = originals.published.get_untracked().filter(|_| wanted.get_untracked());
            shown.showing.update(|showing| showing.published = published);
        });
    };
    view! { <Check checked=wanted on_change=switch>"Show the teams' published results"</Check> }
}
