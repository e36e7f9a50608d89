//! The sections under the verdict, and the cards that each one holds.

use leptos::prelude::*;

use super::{Shown, agreement, challenge, dispersion, fit, noise, numbers, paper, planets};
use crate::browser::scroll_back_to;
use crate::progress::ProgressLine;
use crate::section::Section;
use crate::survey;
use crate::widgets::{Pager, deferred, move_focus};

/// One question, and the figure or table that answers it.
struct Card {
    section: Section,
    title: &'static str,
    /// The CSS class that says how much of a wide screen it takes.
    width: &'static str,
    applies: fn(Shown) -> bool,
    body: fn(Shown) -> AnyView,
}

impl Card {
    const fn new(section: Section, title: &'static str, body: fn(Shown) -> AnyView) -> Self {
        Self { section, title, width: "whole", applies: |_| true, body }
    }

    const fn width(self, width: &'static str) -> Self {
        Self { width, ..self }
    }

    const fn when(self, applies: fn(Shown) -> bool) -> Self {
        Self { applies, ..self }
    }
}

static CARDS: &[Card] = &[
    Card::new(Section::Overview, "The star's velocities", fit::overview).width("lesser"),
    Card::new(Section::Overview, "Do the methods agree?", dispersion::overview)
        .width("greater")
        .when(|shown| !noise::replaces_dispersion(shown)),
    Card::new(Section::Overview, "Planets, or the star itself?", noise::overview)
        .width("greater")
        .when(noise::replaces_dispersion),
    Card::new(Section::Planets, "Each planet alone", fit::orbits),
    Card::new(Section::Planets, "The orbits in numbers", planets::parameters).width("greater"),
    Card::new(Section::Planets, "How many?", planets::how_many).width("lesser"),
    Card::new(Section::Planets, "Are the known planets detected?", planets::known_planets)
        .when(|shown| shown.app.with(|study| !study.model.known.is_empty())),
    Card::new(Section::Planets, "At which periods?", planets::periods),
    Card::new(Section::Planets, "How well are they known?", planets::corner_plot),
    Card::new(Section::Planets, "What else could be there?", |_| survey::limits()),
    Card::new(Section::Noise, "Which noise does the star have?", noise::models)
        .width("half")
        .when(Shown::weighs_noise),
    Card::new(Section::Noise, "Is the noise right?", noise::invitation)
        .when(|shown| !shown.app.with(|study| study.auto_noise)),
    Card::new(Section::Noise, "How fast does it turn?", noise::rotation)
        .width("half")
        .when(noise::fits_rotation),
    Card::new(Section::Noise, "What the planets leave", fit::with_noise),
    Card::new(Section::Noise, "What the indicators show", noise::indicators).when(noise::has_indicators),
    Card::new(Section::Noise, "Which periods are the star's own?", noise::periodograms),
    Card::new(Section::Methods, "Each method's evidence", dispersion::in_full),
    Card::new(Section::Methods, "Evidences and odds, for n planets", numbers::evidences),
    Card::new(Section::Methods, "Is there one more planet?", agreement::one_more),
    Card::new(Section::Methods, "Could chance do as well?", |_| survey::tests())
        .when(|shown| survey::has_tests(shown.app)),
    Card::new(Section::Methods, "Are the error bars honest?", agreement::error_bars),
    Card::new(Section::Methods, "What does accuracy cost?", agreement::cost),
    Card::new(Section::Methods, "The whole challenge at a glance", challenge::heat_maps),
    Card::new(Section::Methods, "How often is each method fooled?", |_| survey::calibration()),
    Card::new(Section::Export, "For your paper", paper::write_up),
    Card::new(Section::Export, "The table of parameters", planets::journal_table),
    Card::new(Section::Survey, "Many stars at once", |_| survey::stars()),
];

/// Cards are built one to a task, so that the first appears at once and the page never stalls.
const SECONDS_BETWEEN_CARDS: f64 = 0.02;

#[component]
pub fn Sections() -> impl IntoView {
    let shown: Shown = expect_context();
    let (section, projector) = (shown.app.section, shown.app.looks.projector);
    // Places in `CARDS`.
    let applying =
        Memo::new(move |_| Vec::from_iter((0..CARDS.len()).filter(|&at| (CARDS[at].applies)(shown))));
    let in_section = move |at: &usize| CARDS[*at].section == section.get();
    let turned_to = RwSignal::new(0);
    let slide = Memo::new(move |_| {
        let all = applying.get();
        let turned = all.iter().position(|at| *at == turned_to.get() && in_section(at));
        turned.or_else(|| all.iter().position(in_section)).unwrap_or(0)
    });
    let on_show = move || match projector.get() {
        true => Vec::from_iter(applying.read().get(slide.get()).copied()),
        false => applying.get().into_iter().filter(in_section).collect(),
    };
    let turn = move |slide: usize| {
        let at = applying.read_untracked()[slide];
        turned_to.set(at);
        section.set(CARDS[at].section);
    };
    view! {
        <div id="sections"></div>
        <div class="section-bar">
            <nav aria-label="Sections" on:keydown=move_focus>{Section::ALL.map(|each| tab(section, each)).collect_view()}</nav>
            <ProgressLine />
            <Show when=move || projector.get()>
                <Pager position=slide count=Signal::derive(move || applying.read().len()) on_turn=turn />
            </Show>
        </div>
        <div class="cards">
            <For each=on_show key=|at| *at let:at>{card(shown, at)}</For>
        </div>
    }
}

fn tab(current: RwSignal<Section>, section: Section) -> impl IntoView {
    let is_current = move || current.get() == section;
    let choose = move |_| {
        current.set(section);
        scroll_back_to("sections");
    };
    view! {
        <button aria-current=move || is_current().then_some("page") on:click=choose>{section.name()}</button>
    }
}

fn card(shown: Shown, at: usize) -> impl IntoView {
    let Card { section, title, width, body, .. } = &CARDS[at];
    let place = CARDS[..at].iter().filter(|earlier| earlier.section == *section).count();
    view! {
        <section class=format!("topic {width}") aria-label=*title>
            <h2>{*title}</h2>
            {deferred(SECONDS_BETWEEN_CARDS * place as f64, Box::new(move || body(shown)))}
        </section>
    }
}
