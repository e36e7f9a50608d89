//! The page. It holds a study, has workers compute it, and draws the results.

mod address;
mod app;
mod browser;
mod classroom;
mod compute;
mod data_choice;
mod header;
mod import;
mod left_out;
mod lessons;
mod model_editor;
mod originals;
mod progress;
mod results;
mod section;
mod settings;
mod share;
mod simulator;
mod stars;
mod studies;
mod survey;
mod toolbar;
mod widgets;

use leptos::prelude::*;

use crate::app::App;
use crate::classroom::Question;
use crate::compute::Pool;
use crate::header::Header;
use crate::lessons::Lessons;
use crate::results::{Results, Shown};
use crate::toolbar::ErrorNotice;
use crate::widgets::{Explanation, Glossary, Looks, deferred};

fn main() {
    std::panic::set_hook(Box::new(report_panic));
    if let Some(loading) = document().get_element_by_id("loading") {
        loading.remove();
    }
    leptos::mount::mount_to_body(Page);
}

fn report_panic(panic: &std::panic::PanicHookInfo) {
    web_sys::console::error_1(&panic.to_string().into());
    let notice = "<p class='notice error' role='alert' style='position: sticky; top: 0; z-index: 9'>\
                  The page has met a fault of its own. Please reload it: finished results are kept.</p>";
    document().body().map(|body| body.insert_adjacent_html("afterbegin", notice));
}

#[component]
fn Page() -> impl IntoView {
    Looks::provide();
    Pool::provide();
    let app = App::provide();
    Shown::provide(app);
    survey::provide(app);
    address::follow(app);
    let in_lesson = Memo::new(move |_| app.lesson.get().is_some());
    let unanswered = Memo::new(move |_| app.sealed.get().filter(|_| app.guess.get().is_none()));
    let content = move || match (in_lesson.get(), unanswered.get()) {
        (true, _) => view! { <ErrorNotice /> <Lessons /> }.into_any(),
        (false, Some(_)) => view! { <ErrorNotice /> <Question /> }.into_any(),
        (false, None) => view! { <Results /> }.into_any(),
    };
    let body = move || view! { <main tabindex="-1">{content}</main><Footer /> }.into_any();
    view! { <Explanation><Header />{deferred(0.0, Box::new(body))}</Explanation> }
}

#[component]
fn Footer() -> impl IntoView {
    view! {
        <footer>
            <Glossary />
            <p>
                "After Nelson et al. (2020), "
                <a href="https://arxiv.org/abs/1806.04683">
                    "Quantifying the Bayesian Evidence for a Planet in Radial Velocity Data"
                </a>
                ". Everything is computed in your browser, and your data leave it only in a link or a file that you ask for. "
                {concat!("RV Evidence ", env!("CARGO_PKG_VERSION"), ", MIT licence.")}
            </p>
        </footer>
    }
}
