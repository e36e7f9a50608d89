//! A lesson's question, and the reader's answer to it, which outlasts the visit.

use std::cell::RefCell;
use std::collections::BTreeMap;

use leptos::prelude::*;
use rv_evidence::lessons::Lesson;

use crate::browser::{recall, remember, slug};

// By key, for browsers that block storage.
thread_local!(static MADE: RefCell<BTreeMap<String, Option<usize>>> = RefCell::default());

/// A place among the lesson's choices.
pub fn use_prediction(lesson: &'static Lesson) -> RwSignal<Option<usize>> {
    let key = format!("prediction-{}", slug(lesson.title));
    let earlier =
        MADE.with_borrow(|made| made.get(&key).copied()).unwrap_or_else(|| recall(&key)?.parse().ok());
    let prediction = RwSignal::new(earlier.filter(|&choice| choice < lesson.choices.len()));
    Effect::new(move || {
        remember(&key, &prediction.get().map(|choice| choice.to_string()).unwrap_or_default());
        MADE.with_borrow_mut(|made| made.insert(key.clone(), prediction.get()));
    });
    prediction
}

pub fn question(lesson: &'static Lesson, prediction: RwSignal<Option<usize>>) -> impl IntoView {
    let choice = move |(index, text): (usize, &&'static str)| {
        view! {
            <button
                class="choice"
                aria-pressed=move || (prediction.get() == Some(index)).to_string()
                disabled=move || prediction.get().is_some_and(|chosen| chosen != index)
                on:click=move |_| prediction.set(Some(index))
            >{*text}</button>
        }
    };
    let mark = move || {
        let is_right = prediction.get()? == lesson.answer;
        let text = match is_right {
            true => "Right: you predicted it. See why below.".into(),
            false => format!("Wrong. The answer is “{}”. See why below.", lesson.choices[lesson.answer]),
        };
        Some(view! {
            <p class="notice" class:good=is_right class:caution=!is_right data-mark>
                <b>{text}</b>" "<button class="quiet" on:click=move |_| prediction.set(None)>"Ask me again"</button>
            </p>
        })
    };
    view! {
        <section class="card">
            <h2>"Predict first"</h2>
            <div role="group" aria-labelledby="question" class="stack">
                <p id="question" class="question">{lesson.question}</p>
                {lesson.choices.iter().enumerate().map(choice).collect_view()}
            </div>
            <p class="muted small" hidden=move || prediction.get().is_some()>"Choose an answer to see what happens."</p>
            <div role="status">{mark}</div>
        </section>
    }
}
