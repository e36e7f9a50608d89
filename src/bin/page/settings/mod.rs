//! The study's settings: the model, the run and the methods.

mod methods;

use leptos::prelude::*;
use rv_evidence::estimators::Effort;
use rv_evidence::model::{MAX_PLANETS, Noise, PeriodPrior, PeriodRange};
use rv_evidence::study::Study;
use rv_evidence::study::export::period_prior_name;
use rv_evidence::study::link::KEYS;

use self::methods::Methods;
use crate::app::App;
use crate::browser::{new_seed, scroll_to};
use crate::model_editor::ModelEditor;
use crate::toolbar::rough_time;
use crate::widgets::{Fold, Select, Term, Word};

#[component]
pub fn Settings() -> impl IntoView {
    let app: App = expect_context();
    let counts = || (0..=MAX_PLANETS).map(|count| (count.to_string(), count.to_string())).collect::<Vec<_>>();
    let set_planets = move |text: String, least: bool| {
        let count = text.parse().unwrap_or_default();
        app.edit(|study| {
            study.min_planets = if least { count } else { study.min_planets.min(count) };
            study.max_planets = if least { study.max_planets.max(count) } else { count };
        });
    };
    let read = move |part: fn(&Study) -> String| Signal::derive(move || app.with(part));
    let (noise, period) =
        (read(|study| noise_name(study).into()), read(|study| period_prior_name(study).into()));
    let set_noise = move |name: String| {
        app.edit(|study| study.model.noise = if name == "white" { Noise::White } else { Noise::CHALLENGE });
    };
    let set_period = move |name: String| {
        let prior =
            if name == "narrow" { PeriodPrior::Narrow } else { PeriodPrior::Shared(PeriodRange::BROAD) };
        app.edit(|study| study.model.priors.period = prior);
    };
    let close = move |_| {
        app.panel.set(None);
        scroll_to("study");
    };
    let start = move |event| {
        app.start();
        close(event);
    };
    let efforts = Vec::from(Effort::ALL.map(|effort| (effort.id().to_owned(), effort.id().to_owned())));
    view! {
        <div class="stack">
            <div class="fields">
                <label class="field">
                    <span>"Noise"</span>
                    <Select
                        options=or_custom(noise, [("white", "White"), ("challenge", "Challenge's kernel")])
                        value=noise
                        on_change=set_noise
                    />
                </label>
                <label class="field">
                    <span>"Period prior"</span>
                    <Select
                        options=or_custom(period, [("broad", "Broad"), ("narrow", "Narrow")])
                        value=period
                        on_change=set_period
                    />
                </label>
                <label class="field">
                    <span>"Fewest planets"</span>
                    <Select
                        options=counts()
                        value=read(|study| study.min_planets.to_string())
                        on_change=move |text| set_planets(text, true)
                    />
                </label>
                <label class="field">
                    <span>"Most planets"</span>
                    <Select
                        options=counts()
                        value=read(|study| study.max_planets.to_string())
                        on_change=move |text| set_planets(text, false)
                    />
                </label>
                <label class="field">
                    <span>"Effort"</span>
                    <Select
                        options=efforts
                        value=read(|study| study.effort.id().into())
                        on_change=move |id: String| app.edit(|study| study.effort = Effort::from_id(&id).unwrap_or_default())
                    />
                </label>
                <KeyField name="repeats" label="Runs of each method" />
                <KeyField name="seed" label="Seed" />
                <div class="field end">
                    <button on:click=move |_| app.edit(|study| study.seed = new_seed())>"New seed"</button>
                </div>
            </div>
            <p class="muted small">
                "White noise is the stated uncertainties plus a "<Term word=Word::Jitter>"jitter"</Term>
                "; the kernel adds "<Term word=Word::Kernel>"correlated noise"</Term>". The broad "
                <Term word=Word::Prior>"prior"</Term>
                " allows periods of 1.25 to 10,000 days; the narrow one keeps each planet near a known period. "
                <Term word=Word::Effort>"Effort"</Term>" is the budget, and the "<Term word=Word::Seed>"seed"</Term>
                " fixes the random draws."
            </p>
            <Fold title="Model and priors"><ModelEditor /></Fold>
            <Methods />
            <div class="row">
                <button on:click=close>"Close and see the results"</button>
                <button class="primary" hidden=move || !app.needs_asking() on:click=start>
                    {move || format!("Start ({})", rough_time(app.run.seconds_left()))}
                </button>
            </div>
        </div>
    }
}

fn noise_name(study: &Study) -> &'static str {
    match study.model.noise {
        Noise::White => "white",
        noise if noise == Noise::CHALLENGE => "challenge",
        _ => "custom",
    }
}

/// The usual choices, and "Custom" while the model editor has made another.
fn or_custom(value: Signal<String>, usual: [(&'static str, &'static str); 2]) -> Memo<Vec<(String, String)>> {
    Memo::new(move |_| {
        let custom = (*value.read() == "custom").then_some(("custom", "Custom"));
        usual.into_iter().chain(custom).map(|(key, label)| (key.into(), label.into())).collect()
    })
}

/// A whole number that is read as the link's key of that name is.
#[component]
fn KeyField(name: &'static str, label: &'static str) -> impl IntoView {
    let app: App = expect_context();
    let key = KEYS.iter().find(|key| key.name == name)?;
    let change = move |event| {
        let mut study = untrack(|| app.study());
        match study.set(name, &event_target_value(&event)) {
            Ok(()) => app.edit(|current| *current = study),
            Err(cause) => app.error.set(Some(cause.to_string())),
        }
    };
    Some(view! {
        <label class="field">
            <span>{label}</span>
            <input inputmode="numeric" prop:value=move || app.with(key.write) on:change=change />
        </label>
    })
}
