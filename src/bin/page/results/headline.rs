//! The first screen: the verdict, the dispersion plot, and the choices that all figures follow.

use leptos::prelude::*;
use leptos::task::spawn_local;
use rv_evidence::plots::results::{Comparison, dispersion, injected_orbits};
use rv_evidence::study::export::{Verdict, number};
use rv_evidence::study::{DataSource, MethodChoice};

use super::Shown;
use super::numbers::Numbers;
use crate::app::{Panel, Status};
use crate::browser::scroll_to;
use crate::share::Reproduction;
use crate::toolbar::Toolbar;
use crate::widgets::{Check, FigureView, Fold, Looks, Term, Word};

#[component]
pub fn Headline() -> impl IntoView {
    let shown: Shown = expect_context();
    let stale = Memo::new(move |_| {
        shown.findings.get().filter(|old| old.stale).map(|old| old.plan.setup.data.name.clone())
    });
    let notice = move |name| {
        view! { <p class="notice caution">"Stale: the results below are for "{name}", with the earlier settings."</p> }
    };
    let add_methods = move |_| {
        shown.app.panel.set(Some(Panel::Settings));
        scroll_to("study");
    };
    view! {
        <section class="card" id="study" aria-label="The study">
            <Toolbar />
            <Reproduction />
            {move || stale.get().filter(|_| shown.app.needs_asking()).map(notice)}
            <VerdictLine />
            <FigureView
                title="Dispersion of the evidence"
                figure=move || shown.compare(dispersion)
                empty="Tick a method that gives an evidence, in Settings."
                stamp=shown.stamp()
            />
            <p class="muted small">
                "Each point is one method's "<Term word=Word::Evidence>"evidence"</Term>
                " for one model, with the error that it claims. If every method were right, all would sit on the zero \
                 line, which is the "
                <Term word=Word::Reference>"reference"</Term>" (its own error is the grey band) or else the median. Distances in log₁₀ are in "
                <Term word=Word::Dex>"dex"</Term>". Point at one for its details, or "
                <button class="plain link" on:click=add_methods>"add more methods"</button>"."
            </p>
            <Choices />
            <Numbers />
        </section>
    }
}

#[component]
fn VerdictLine() -> impl IntoView {
    let shown: Shown = expect_context();
    let verdict = Memo::new(move |_| Verdict::of(&shown.findings.get()?.report));
    let stale = move || shown.findings.read().as_ref().is_some_and(|findings| findings.stale);
    let sentence = move || match verdict.get() {
        Some(Verdict { opening, favoured, rest, .. }) => {
            view! { {opening}<strong>{favoured}</strong>{rest} }.into_any()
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
    let truth = move || {
        let plan = shown.findings.get()?.plan;
        let periods: Vec<String> =
            injected_orbits(&plan.study).iter().map(|orbit| number::short(orbit.period)).collect();
        let (count, periods) = (number::planets(periods.len()), number::list(&periods));
        let is_twin = matches!(plan.study.data, DataSource::Twin(_));
        (!periods.is_empty()).then_some((is_twin, format!(" was simulated with {count}, at {periods} days.")))
    };
    let truth = Memo::new(move |_| truth());
    let truth_line = |(is_twin, text): (bool, String)| {
        let subject = if is_twin {
            view! { <Term word=Word::Twin>"twin"</Term> }.into_any()
        } else {
            "star".into_any()
        };
        view! { <span class="truth">" This "{subject}{text}</span> }
    };
    view! {
        <p class="verdict" class:stale=stale>
            <span class="badge" hidden=move || !stale()>"stale"</span>
            <span id="verdict" aria-live="polite" aria-busy=move || (shown.app.status() == Status::Running).to_string()>
                {sentence}
            </span>
            {move || truth.get().map(truth_line)}
        </p>
    }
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
