//! A slider with its label and its value in words.

use leptos::prelude::*;

/// Positions run from 0 to `steps`.
#[component]
pub fn Slider(
    #[prop(into)] label: String,
    #[prop(into)] steps: Signal<usize>,
    #[prop(into)] position: Signal<usize>,
    #[prop(into)] text: Signal<String>,
    #[prop(into)] on_slide: Callback<(usize,)>,
) -> impl IntoView {
    view! {
        <label class="slider">
            <span>{label.clone()}" "<b>{text}</b></span>
            <input
                type="range"
                aria-label=label
                aria-valuetext=text
                min="0"
                max=steps
                prop:value=move || position.get().to_string()
                on:input=move |event| on_slide.run((event_target_value(&event).parse().unwrap_or(0),))
            />
        </label>
    }
}
