//! Whether the methods agree with each other, with themselves, and at what cost.

use leptos::prelude::*;
use rv_evidence::plots::results::{convergence, odds, repeats};
use rv_evidence::study::Study;

use super::{ModelChoice, Shown};
use crate::app::{App, Start, Status};
use crate::compute::Pool;
use crate::progress::rough_time;
use crate::widgets::{FigureView, Term, Word};

const REPEATS: usize = 10;

pub fn one_more(shown: Shown) -> AnyView {
    view! {
        <p>
            "The "<Term word=Word::Odds>"odds"</Term>
            " of each model against the one with a planet fewer. To the right of zero, a method accepts the extra planet. "
            <Term word=Word::Predictive>"Predictive methods"</Term>" appear only here."
        </p>
        <FigureView
            title="Odds of one more planet"
            figure=move || shown.compare(odds)
            empty="Odds need a method, and at least two numbers of planets."
            stamp=shown.stamp()
        />
    }
    .into_any()
}

pub fn error_bars(shown: Shown) -> AnyView {
    let app = shown.app;
    let repeated = move || app.with(|study| study.repeats > 1);
    let running = move || repeated() && app.status() == Status::Running;
    let repeat = move |times: usize| {
        app.open(Study { repeats: times, ..untrack(|| app.study()) }, Start::Now);
    };
    view! {
        <p>
            "Run each method again with new "<Term word=Word::Seed>"seeds"</Term>
            ". If its error bar is honest, its answers scatter by about as much as it claims."
        </p>
        <div class="row">
            <button
                class="primary"
                disabled=move || repeated() && !app.needs_asking()
                on:click=move |_| repeat(untrack(|| app.with(|study| study.repeats)).max(REPEATS))
            >{format!("Repeat with {REPEATS} seeds")}</button>
            <button hidden=move || !running() on:click=move |_| app.stop()>"Stop repeating"</button>
            <button hidden=move || !repeated() || running() on:click=move |_| repeat(1)>"Back to one run"</button>
            <span class="muted small">{move || time_needed(app)}</span>
        </div>
        <div hidden=move || !repeated()>
            <FigureView
                title="Scatter between runs"
                figure=move || shown.compare(repeats)
                empty=shown.empty("Tick a method that gives an evidence, in Settings.")
                stamp=shown.stamp()
            />
        </div>
    }
    .into_any()
}

fn time_needed(app: App) -> String {
    match app.with(|study| study.repeats) {
        1 => format!("It will take {}.", rough_time((REPEATS - 1) as f64 * app.run.seconds_in_all())),
        _ if app.status() == Status::Finished => String::new(),
        _ => format!("Still to do: {}.", rough_time(app.run.seconds_left())),
    }
}

pub fn cost(shown: Shown) -> AnyView {
    let pool: Pool = expect_context();
    let figure = move || {
        shown.compare(|comparison| convergence(comparison, shown.planets.get(), &pool.progress.read()))
    };
    view! {
        <p>
            "Cost is counted in "<Term word=Word::Evaluation>"evaluations"</Term>" of the "
            <Term word=Word::Likelihood>"likelihood"</Term>
            ". The best methods lie low and to the left. Running estimates are drawn as the methods work."
        </p>
        <ModelChoice />
        <FigureView
            title="Cost against error"
            figure
            empty=shown.empty("Tick a method that gives an evidence, in Settings.")
            stamp=shown.stamp_of_model()
        />
    }
    .into_any()
}
