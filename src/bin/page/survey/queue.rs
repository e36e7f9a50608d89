//! Studies that the workers take one after another.

use leptos::prelude::*;
use rv_evidence::study::{Plan, Report, Study};

use crate::compute::use_study;

/// A finished study, or why it could not run.
pub type Ended<'a> = Result<(&'a Plan, &'a Report), String>;

#[derive(Clone, Copy)]
pub struct Queue {
    /// An error holds a study's place, and ends in its turn.
    pub studies: RwSignal<Vec<Result<Study, String>>>,
    ended: RwSignal<usize>,
    paused: RwSignal<bool>,
}

impl Queue {
    /// Calls `on_end` for each study in order, with its place.
    pub fn new(on_end: Box<dyn Fn(usize, Ended)>) -> Self {
        let queue =
            Self { studies: RwSignal::default(), ended: RwSignal::new(0), paused: RwSignal::new(false) };
        let next =
            move || queue.studies.read().get(queue.ended.get()).filter(|_| !queue.paused.get()).cloned();
        let run = use_study(move || next()?.ok());
        Effect::new(move || {
            let Some(study) = next() else { return };
            let place = queue.ended.get_untracked();
            match run.plan.get() {
                Some(_) if !run.complete.get() => return,
                Some(plan) => {
                    let Some(report) = run.report.get_untracked() else { return };
                    untrack(|| on_end(place, Ok((&plan, &report))));
                }
                None => {
                    let refusal = study.and_then(|study| Ok(study.plan_without_challenge()?)).err();
                    untrack(|| on_end(place, Err(refusal.unwrap_or_default())));
                }
            }
            queue.ended.set(place + 1);
        });
        queue
    }

    /// In place of all earlier ones.
    pub fn start(self, studies: impl IntoIterator<Item = Study>) {
        self.studies.set(studies.into_iter().map(Ok).collect());
        self.ended.set(0);
        self.paused.set(false);
    }

    pub fn is_unfinished(self) -> bool {
        self.ended.get() < self.studies.read().len()
    }

    /// How far it is, and a button that pauses it. `noun` is in the plural.
    pub fn progress(self, noun: &'static str) -> AnyView {
        let count = move || self.studies.read().len();
        view! {
            <div class="row" hidden=move || !self.is_unfinished()>
                <progress aria-label=format!("Finished {noun}") max=move || count().max(1) value=self.ended></progress>
                <span class="muted small">{move || format!("{} of {} {noun}", self.ended.get(), count())}</span>
                <button class="small" on:click=move |_| self.paused.update(|paused| *paused = !*paused)>
                    {move || if self.paused.get() { "Go on" } else { "Pause" }}
                </button>
            </div>
        }
        .into_any()
    }
}

pub fn error_notice(error: RwSignal<Option<String>>) -> AnyView {
    (move || error.get().map(|error| view! { <p class="notice error" role="alert">{error}</p> })).into_any()
}
