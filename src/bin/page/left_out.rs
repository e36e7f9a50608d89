//! The rows that a study leaves out.

use leptos::prelude::*;

use crate::app::App;

/// Says that points can be clicked, and undoes it.
#[component]
pub fn LeftOut() -> impl IntoView {
    let app: App = expect_context();
    let omitted = move || app.with(|study| study.omitted.len());
    view! {
        "Click a point to leave it out, or to bring it back. "
        <button class="small" hidden=move || omitted() == 0 on:click=move |_| app.edit(|study| study.omitted.clear())>
            {move || format!("Bring back all ({})", omitted())}
        </button>
    }
}
