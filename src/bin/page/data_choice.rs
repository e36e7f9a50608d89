//! Choosing a star, and what is known of the one on show.

use leptos::prelude::*;
use rv_evidence::lessons::{RealStar, STARS};
use rv_evidence::model::TWINS;
use rv_evidence::plots::results::injected_orbits;
use rv_evidence::study::export::number;
use rv_evidence::study::{DataSource, Study};

use crate::app::{App, Start};

const OWN: &str = "own";

fn key_of(app: App, data: &DataSource) -> String {
    let star = app.stars.source_of(data).map(|star| star.id.into());
    star.or(data.built_in_name()).unwrap_or(OWN.into())
}

#[component]
pub fn DataChoice() -> impl IntoView {
    let app: App = expect_context();
    let value = Memo::new(move |_| app.with(|study| key_of(app, &study.data)));
    // The reader's own study stays in the list, so that a look at another star does not lose it.
    let own = Memo::new(move |earlier: Option<&Option<(String, Study)>>| {
        let plan = app.plan.get();
        let shown = || (plan.all_rows.name.chars().take(32).collect(), plan.study.clone());
        (key_of(app, &plan.study.data) == OWN).then(shown).or(earlier.cloned().flatten())
    });
    let choose = move |event| {
        let key = event_target_value(&event);
        if let Some(star) = RealStar::find(&key) {
            app.with_star(star, move |data| app.open(star.study(data), Start::Now));
        } else if let Some(data) = DataSource::built_in(&key) {
            app.set_data(data);
        } else if let Some((_, study)) = own.get_untracked() {
            app.open(study, Start::IfShort);
        }
        // A choice that is refused, or still loading, must not stay on show.
        event_target::<web_sys::HtmlSelectElement>(&event).set_value(&value.get_untracked());
    };
    let option = move |key: String, label: String| {
        let own_key = key.clone();
        view! { <option value=key prop:selected=move || *value.read() == own_key>{label}</option> }
    };
    let real = move |star: &RealStar| {
        let hook = if app.stars.lacks(star) { "not installed" } else { star.hook };
        option(star.id.into(), format!("{}: {hook}", star.name))
    };
    let simulated = move |n: usize| option(format!("twin-{n}"), format!("Simulated star {n}"));
    let original = move |n: usize| {
        let absent = if app.originals.available.get() { "" } else { " (not installed)" };
        option(format!("eprv3-{n}"), format!("EPRV3 dataset {n}{absent}"))
    };
    view! {
        <label class="row">
            <span class="muted">"Data"</span>
            <select on:change=choose>
                {move || own.get().map(|(name, _)| option(OWN.into(), name))}
                <optgroup label="Real stars">{move || STARS.map(real).collect_view()}</optgroup>
                <optgroup label="Simulated, with a known answer">{(1..=TWINS).map(simulated).collect_view()}</optgroup>
                <optgroup label="The experts' contest, EPRV3">{move || (1..=TWINS).map(original).collect_view()}</optgroup>
            </select>
        </label>
    }
}

fn simulated_truth(study: &Study) -> Option<String> {
    let periods: Vec<String> =
        injected_orbits(study).iter().map(|orbit| number::short(orbit.period)).collect();
    let spots = match study.data.recipe() {
        Some(recipe) if recipe.hidden => return None,
        Some(recipe) => recipe.rotation_days().map(number::short),
        None if periods.is_empty() => return None,
        None => None,
    };
    let orbits =
        if periods.is_empty() { String::new() } else { format!(", at {} days", number::list(&periods)) };
    let spots = spots.map(|days| format!(", and with spots that turn every {days} days")).unwrap_or_default();
    let planets = number::planets(periods.len());
    Some(format!("We know the answer here: this star was simulated with {planets}{orbits}{spots}."))
}

#[component]
pub fn Story() -> impl IntoView {
    let app: App = expect_context();
    let star = Memo::new(move |_| app.with(|study| RealStar::of(&study.data)));
    let text =
        Memo::new(move |_| star.get().map(|star| star.story.into()).or_else(|| app.with(simulated_truth)));
    view! {
        <p class="story" hidden=move || text.read().is_none()>
            {text}" "
            <a href="stars/CREDITS.txt" target="_blank" hidden=move || star.get().is_none()>"Credits"</a>
        </p>
    }
}
