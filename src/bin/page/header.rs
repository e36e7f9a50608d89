//! The top of the page: where to go, and what the page is for.

use leptos::ev::MouseEvent;
use leptos::prelude::*;
use rv_evidence::plots::Theme;

use crate::app::{App, Start};
use crate::browser::focus;

#[component]
pub fn Header() -> impl IntoView {
    let app: App = expect_context();
    let looks = app.looks;
    let in_lesson = move || app.lesson.get().is_some();
    let leave_lesson = move |_| app.open(untrack(|| app.study()), Start::IfShort);
    // The fragment holds the study, so the link must not be followed.
    let skip = move |event: MouseEvent| {
        event.prevent_default();
        focus("#results, main");
    };
    view! {
        <header class="sky">
            <a class="skip" href="#results" on:click=skip>"Skip to the results"</a>
            <div class="sky-inner">
                <a class="brand" href="#" aria-label="RV Evidence: first screen">
                    <img src="icon.svg" alt="" width="34" height="34" />
                    <span hidden=move || !in_lesson()>"RV Evidence"</span>
                </a>
                <div class="welcome" hidden=in_lesson>
                    <h1>"How many planets orbit this star?"</h1>
                    <p>"Planets make a star wobble. So do its spots. RV Evidence weighs the two, in your browser."</p>
                </div>
                <div class="wobble" aria-hidden="true" inner_html=include_str!("wobble.svg")></div>
                <nav aria-label="Site">
                    <a class="entrance" href="#lesson=1" hidden=in_lesson>"Start the lessons"</a>
                    <button class="entrance" hidden=move || !in_lesson() on:click=leave_lesson>"Full page"</button>
                    <button class="plain projector-switch" on:click=move |_| looks.projector.update(|on| *on = !*on)>
                        {move || if looks.projector.get() { "Leave projector mode" } else { "Projector" }}
                    </button>
                    <button class="plain" on:click=move |_| looks.switch_theme()>
                        {move || if looks.theme.get() == Theme::Dark { "Light theme" } else { "Dark theme" }}
                    </button>
                </nav>
            </div>
        </header>
    }
}
