//! Previous and Next for the projector, which shows one thing at a time.

use leptos::ev::{KeyboardEvent, keydown};
use leptos::prelude::*;

/// Presenters' remote controls send Page Up and Page Down.
fn direction(event: &KeyboardEvent) -> Option<isize> {
    let in_control =
        event_target::<web_sys::Element>(event).matches("input, select, textarea").unwrap_or(false);
    match event.key().as_str() {
        _ if in_control || event.default_prevented() || event.alt_key() || event.meta_key() => None,
        "ArrowRight" | "PageDown" => Some(1),
        "ArrowLeft" | "PageUp" => Some(-1),
        _ => None,
    }
}

/// `position` counts from zero.
#[component]
pub fn Pager(
    #[prop(into)] position: Signal<usize>,
    #[prop(into)] count: Signal<usize>,
    #[prop(into)] on_turn: Callback<(usize,)>,
) -> impl IntoView {
    let target = move |by: isize| position.get().checked_add_signed(by).filter(|&next| next < count.get());
    let turn = move |by: isize| untrack(|| target(by)).map(|next| on_turn.run((next,)));
    let listener = window_event_listener(keydown, move |event| {
        if direction(&event).and_then(turn).is_some() {
            event.prevent_default();
        }
    });
    on_cleanup(move || listener.remove());
    view! {
        <div class="row pager">
            <button disabled=move || target(-1).is_none() on:click=move |_| _ = turn(-1)>"Previous"</button>
            <span class="muted">{move || format!("{} of {}", position.get() + 1, count.get())}</span>
            <button class="primary" disabled=move || target(1).is_none() on:click=move |_| _ = turn(1)>"Next"</button>
        </div>
    }
}
