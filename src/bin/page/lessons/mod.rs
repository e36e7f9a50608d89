//! Shows whichever lesson the address names. What each says and draws is in the library.

mod exhibit;
mod prediction;

use std::sync::Arc;

use leptos::prelude::*;
use leptos::task::spawn_local;
use rv_evidence::lessons::{Block, LESSONS, Lesson, Material};
use rv_evidence::plots::results::{Findings, velocities};
use rv_evidence::study::{DataSource, Study};

use self::exhibit::ExhibitView;
use self::prediction::{question, use_prediction};
use crate::app::{App, Start};
use crate::compute::{Run, use_answer, use_study};
use crate::widgets::FigureView;

#[component]
pub fn Lessons() -> impl IntoView {
    let app: App = expect_context();
    let current = Memo::new(move |_| app.lesson.get().unwrap_or(1));
    let step = move |(number, lesson): (usize, &&Lesson)| {
        view! {
            <li>
                <a href=format!("#lesson={number}") aria-current=move || (current.get() == number).then_some("page")>
                    <b>{number}</b>" "<span>{lesson.title}</span>
                </a>
            </li>
        }
    };
    let body = move || {
        let number = current.get();
        match LESSONS.get(number.wrapping_sub(1)) {
            Some(lesson) => untrack(|| with_its_star(app, number, lesson)),
            None => {
                let text = format!("There is no lesson {number}. Choose one from 1 to {}.", LESSONS.len());
                view! { <p class="notice error" role="alert">{text}</p> }.into_any()
            }
        }
    };
    view! {
        <div class="lesson">
            <nav aria-label="Lessons"><ol>{(1..).zip(LESSONS).map(step).collect_view()}</ol></nav>
            {body}
        </div>
    }
}

/// Waits for the lesson's real star, if it has one. A site without that star's file gives the lesson none.
fn with_its_star(app: App, number: usize, lesson: &'static Lesson) -> AnyView {
    let Some(star) = lesson.star else { return lesson_view(number, lesson, None) };
    let loaded = RwSignal::new(None);
    spawn_local(async move { _ = loaded.try_set(Some(app.stars.load(star).await.ok())) });
    let view = move || match loaded.get() {
        Some(data) => untrack(|| lesson_view(number, lesson, data)),
        None => view! { <p class="muted">{format!("Loading {}…", star.name)}</p> }.into_any(),
    };
    view.into_any()
}

/// Starts the lesson's computations. The second signal holds why any of them failed.
fn use_material(lesson: &Lesson, studies: Vec<Study>) -> (Signal<Material>, Signal<Option<String>>) {
    let answers: Vec<_> =
        (lesson.probes)(&studies).into_iter().map(|probe| use_answer(move || Some(probe.clone()))).collect();
    let runs: Vec<Run> = studies.into_iter().map(|study| use_study(move || Some(study.clone()))).collect();
    let probed = Memo::new_with_compare(
        move |_| {
            answers
                .iter()
                .map(|answer| Some(answer.get()?.answer.clone().flatten().map(Arc::new)))
                .collect::<Vec<_>>()
        },
        |_, _| true,
    );
    let findings =
        |run: &Run| Some(Findings { plan: run.plan.get()?, report: run.report.get()?, stale: false });
    let material = Signal::derive(move || Material {
        studies: runs.iter().map(findings).collect(),
        probes: probed.get().into_iter().map(|result| result?.ok()).collect(),
    });
    let failure = Signal::derive(move || {
        let studies = material.get().studies;
        let of_studies = studies
            .iter()
            .flatten()
            .flat_map(|findings| &findings.report.results)
            .find_map(|row| row.error.clone());
        of_studies.or_else(|| probed.get().into_iter().flatten().find_map(Result::err))
    });
    (material, failure)
}

fn blocks(blocks: &'static [Block]) -> impl IntoView {
    let block = |block: &Block| match *block {
        Block::Text(text) => view! { <p>{text}</p> }.into_any(),
        Block::Formula(inside) => {
            view! { <div class="formula" inner_html=format!("<math display='block'>{inside}</math>")></div> }
                .into_any()
        }
        Block::Link(label, fragment) => view! { <p><a href=fragment>{label}</a></p> }.into_any(),
    };
    blocks.iter().map(block).collect_view()
}

fn lesson_view(number: usize, lesson: &'static Lesson, star: Option<DataSource>) -> AnyView {
    let stand_in = lesson.star.filter(|_| star.is_none()).map(|star| {
        let text = format!(
            "This site could not load {}, so a simulated star with spots like its own stands in.",
            star.name
        );
        view! { <p class="notice">{text}</p> }
    });
    let studies = (lesson.studies)(star);
    let first = StoredValue::new(studies[0].clone());
    let (material, failure) = use_material(lesson, studies);
    let data = Memo::new(move |_| Some(material.get().studies.first()?.as_ref()?.plan.setup.data.clone()));
    let prediction = use_prediction(lesson);
    let is_predicted = Memo::new(move |_| prediction.get().is_some());
    view! {
        <section class="card">
            <p class="muted small">{format!("Lesson {number} of {}, about ten minutes", LESSONS.len())}</p>
            <h1>{lesson.title}</h1>
            {blocks(lesson.introduction)}
            {stand_in}
            <FigureView title="The star's velocities" figure=move || Some(velocities(&*data.get()?).height(150.0)) plain=true />
        </section>
        {question(lesson, prediction)}
        {move || failure.get().map(|cause| view! { <p class="notice error" role="alert">{cause}</p> })}
        {move || is_predicted.get().then(|| untrack(|| outcome(number, lesson, material, first)))}
    }
    .into_any()
}

fn outcome(
    number: usize,
    lesson: &'static Lesson,
    material: Signal<Material>,
    first: StoredValue<Study>,
) -> AnyView {
    let app: App = expect_context();
    let conclusion =
        Memo::new(move |_| (lesson.conclusion)(&material.get()).map(|conclusion| conclusion.text));
    let explain = move || match conclusion.get() {
        Some(text) => view! { <p class="notice" data-conclusion>{text}</p> }.into_any(),
        None => view! { <p class="muted">"Computing…"</p> }.into_any(),
    };
    let open_study = move |_| {
        app.open(first.get_value(), Start::Now);
        window().scroll_to_with_x_and_y(0.0, 0.0);
    };
    let next = LESSONS.get(number).map(|next| {
        view! { <a class="push" href=format!("#lesson={}", number + 1)>{format!("Next: {}", next.title)}</a> }
    });
    view! {
        {lesson.exhibits.iter().map(|exhibit| view! { <ExhibitView exhibit material /> }).collect_view()}
        <section class="card">
            <h2>"What it shows"</h2>
            <div role="status">{explain}</div>
            {blocks(lesson.afterword)}
            <div class="row">
                <button class="primary" on:click=open_study>"Open this study in the full page"</button>
                {next}
            </div>
        </section>
    }
    .into_any()
}
