//! The top of the page: where to go, and what the page is for.

use leptos::prelude::*;
use rv_evidence::plots::Theme;

use crate::app::{App, Start};
use crate::widgets::{Looks, Term, Word};

#[component]
pub fn Header() -> impl IntoView {
    let (app, looks): (App, Looks) = (expect_context(), expect_context());
    let in_lesson = move || app.lesson.get().is_some();
    let leave_lesson = move |_| app.open(untrack(|| app.study()), Start::IfShort);
    view! {
        <header class="sky">
            <div class="sky-inner">
                <nav aria-label="Site">
                    <a class="brand" href="#"><img src="icon.svg" alt="" width="26" height="26" />"RV Evidence"</a>
                    <a href="#lesson=1" hidden=in_lesson>"Lessons"</a>
                    <button class="plain" hidden=move || !in_lesson() on:click=leave_lesson>"Full page"</button>
                    <button class="plain" on:click=move |_| looks.switch_theme()>
                        {move || if looks.theme.get() == Theme::Dark { "Light theme" } else { "Dark theme" }}
                    </button>
                </nav>
                <div class="welcome" hidden=in_lesson>
                    <div>
                        <h1>"How many planets orbit this star?"</h1>
                        <p>
                            "Planets make a star's "<Term word=Word::RadialVelocity>"radial velocity"</Term>
                            " wobble. The "<Term word=Word::Evidence>"evidence"</Term>
                            " says how many the data support, but the methods that compute it disagree. \
                             Watch them work, and see which to trust."
                        </p>
                    </div>
                    <div class="wobble" aria-hidden="true" inner_html=include_str!("wobble.svg")></div>
                </div>
            </div>
        </header>
    }
}
