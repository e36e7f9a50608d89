//! The study's results, from the verdict down to the citations.

mod agreement;
mod challenge;
mod dispersion;
mod fit;
mod noise;
mod numbers;
mod paper;
mod planets;
mod sections;
mod shown;
mod verdict;

use leptos::prelude::*;

pub use self::shown::Shown;
use self::shown::{ModelChoice, NEEDS_REFERENCE, NoiseChoice};
use crate::classroom::AnswerCode;
use crate::data_choice::Story;
use crate::share::Reproduction;
use crate::toolbar::Toolbar;

#[component]
pub fn Results() -> impl IntoView {
    view! {
        <section class="card" id="study" aria-label="The study">
            <Toolbar />
            <AnswerCode />
            <Reproduction />
            <Story />
            <verdict::VerdictLine />
            <numbers::Failures />
            <sections::Sections />
            <numbers::SaveJson />
        </section>
    }
}
