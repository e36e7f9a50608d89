//! One figure of a lesson, with its slider or its Play and Step buttons.

use std::time::Duration;

use leptos::prelude::*;
use rv_evidence::lessons::{Control, Exhibit, Material};

use crate::widgets::{FigureView, Slider};

#[component]
pub fn ExhibitView(exhibit: &'static Exhibit, material: Signal<Material>) -> impl IntoView {
    let (position, caption) = (RwSignal::new(0), RwSignal::new(String::new()));
    let figure = move || {
        let picture = (exhibit.draw)(&material.get(), position.get())?;
        caption.set(picture.caption.clone());
        Some(picture)
    };
    let control = match exhibit.control {
        Control::None => ().into_any(),
        Control::Slider { label, stops } => {
            stepper(label, position, stops.len().into(), move |stop| stops[stop].into())
        }
        Control::Player(probe) => player(
            position,
            Memo::new(move |_| material.get().probe(probe).map_or(1, |result| result.frames.len().max(1)))
                .into(),
        ),
    };
    view! {
        <section class="card exhibit">
            <h2>{exhibit.title}</h2>
            {control}
            <FigureView title=exhibit.title figure plain=true />
            <p class="caption">{caption}</p>
        </section>
    }
}

fn stepper(
    label: &'static str,
    position: RwSignal<usize>,
    stops: Signal<usize>,
    name: impl Fn(usize) -> String + Send + Sync + 'static,
) -> AnyView {
    view! {
        <Slider
            label
            steps=Signal::derive(move || stops.get() - 1)
            position
            text=Signal::derive(move || name(position.get()))
            on_slide=move |stop: usize| position.set(stop)
        />
    }
    .into_any()
}

fn player(position: RwSignal<usize>, frames: Signal<usize>) -> AnyView {
    let playing = RwSignal::new(false);
    let at_end = move || position.get_untracked() + 1 >= frames.get_untracked();
    let advance = move || position.set(if at_end() { 0 } else { position.get_untracked() + 1 });
    Effect::new(move || {
        if playing.get() {
            // A few frames go slowly enough to read each caption.
            let pause = Duration::from_millis((12_000 / frames.get() as u64).clamp(350, 2500));
            let timer = set_interval_with_handle(
                move || if at_end() { playing.set(false) } else { advance() },
                pause,
            );
            on_cleanup(move || timer.into_iter().for_each(|timer| timer.clear()));
        }
    });
    let toggle = move |_| {
        if !playing.get_untracked() {
            advance();
        }
        playing.update(|playing| *playing = !*playing);
    };
    let step = move |_| {
        playing.set(false);
        advance();
    };
    view! {
        <div class="row player">
            <button class="primary" on:click=toggle>{move || if playing.get() { "Pause" } else { "Play" }}</button>
            <button on:click=step>"Step"</button>
            {stepper("Frame", position, frames, move |frame| format!("{} of {}", frame + 1, frames.get()))}
        </div>
    }
    .into_any()
}
