//! A class challenge as the student meets it: the question first, and the results only after an answer.

mod teacher;

use leptos::prelude::*;
use rv_evidence::plots::results::velocities;
use rv_evidence::study::classroom::{CONFIDENCES, Guess, MOST_GUESSED};
use rv_evidence::study::export::number;

pub use self::teacher::MakeChallenge;
use self::teacher::TeacherFold;
use crate::app::App;
use crate::widgets::FigureView;

/// Radio buttons, which are one tab stop.
fn options<Value: Copy + PartialEq + Send + Sync + 'static>(
    legend: &'static str,
    values: impl IntoIterator<Item = Value>,
    label: fn(Value) -> String,
    chosen: RwSignal<Option<Value>>,
) -> AnyView {
    let option = move |value: Value| {
        view! {
            <label class="option">
                <input type="radio" name=legend on:change=move |_| chosen.set(Some(value)) />
                {label(value)}
            </label>
        }
    };
    view! {
        <fieldset>
            <legend class="question">{legend}</legend>
            <div class="row">{values.into_iter().map(option).collect_view()}</div>
        </fieldset>
    }
    .into_any()
}

#[component]
pub fn Question() -> impl IntoView {
    let app: App = expect_context();
    let (planets, confidence) = (RwSignal::new(None), RwSignal::new(None));
    let guess = move || Some(Guess { planets: planets.get()?, confidence: confidence.get()? });
    view! {
        <section class="card stack" id="results" tabindex="-1" aria-label="Class challenge">
            <div>
                <h2>"Class challenge: how many planets does this star have?"</h2>
                <p class="muted">
                    "Planets make these velocities rise and fall, and so can spots on the star. Look closely and give \
                     your answer. Only then can you compute."
                </p>
                <FigureView title="The star's velocities" figure=move || Some(velocities(&app.plan.get().all_rows)) />
            </div>
            <div class="columns">
                {options("How many planets?", 0..=MOST_GUESSED, |count| count.to_string(), planets)}
                {options("How sure are you?", CONFIDENCES, |percent| format!("{percent}%"), confidence)}
            </div>
            <div class="row">
                <button
                    class="primary"
                    disabled=move || guess().is_none()
                    on:click=move |_| untrack(guess).into_iter().for_each(|guess| app.answer(guess))
                >"Give my answer, then compute"</button>
                <span class="muted small">"It cannot be changed afterwards. You score best by being honest about your doubt."</span>
            </div>
            <TeacherFold />
        </section>
    }
}

/// Stands above the results of a challenge that has been answered.
#[component]
pub fn AnswerCode() -> impl IntoView {
    let app: App = expect_context();
    move || {
        let (sealed, guess) = (app.sealed.get()?, app.guess.get()?);
        let stated = format!("You answered {}, {}% sure. ", number::planets(guess.planets), guess.confidence);
        Some(view! {
            <div class="notice good">
                <p>{stated}"Give your teacher this code: "<code class="answer-code">{guess.code(&sealed)}</code></p>
                <TeacherFold />
            </div>
        })
    }
}
