//! The study's settings: the model, the run and the methods.

mod methods;

use leptos::prelude::*;
use rv_evidence::model::MAX_PLANETS;

use self::methods::Methods;
use crate::app::App;
use crate::browser::{new_seed, scroll_to};
use crate::model_editor::{Editor, ModelEditor};
use crate::progress::rough_time;
use crate::widgets::{Fold, Select, Term, Word, deferred};

const PERIODS: [(&str, &str); 2] = [("broad", "Broad"), ("narrow", "Narrow")];
const EFFORTS: [(&str, &str); 3] = [("quick", "quick"), ("standard", "standard"), ("thorough", "thorough")];
const AUTO: &str = "auto";

/// The fewest planets, or the most. Each end pushes the other aside.
fn planets_field(editor: Editor, is_most: bool) -> AnyView {
    let app = editor.app;
    let counts = (0..=MAX_PLANETS).map(|count| (count.to_string(), count.to_string()));
    let options: Vec<_> =
        counts.chain(is_most.then(|| (AUTO.into(), "Add while they gain".into()))).collect();
    let value = Signal::derive(move || {
        app.with(|study| match is_most {
            true if study.auto_planets => AUTO.into(),
            true => study.max_planets.to_string(),
            false => study.min_planets.to_string(),
        })
    });
    let label = if is_most { "Most planets" } else { "Fewest planets" };
    let on_change = move |text: String| {
        let (fewest, most) = untrack(|| app.with(|study| (study.min_planets, study.max_planets)));
        let range = |count: usize| match is_most {
            true => format!("{}-{count}", fewest.min(count)),
            false => format!("{count}-{}", most.max(count)),
        };
        editor.set(label, "planets", &text.parse().map_or(AUTO.into(), range));
    };
    view! { <label class="field"><span>{label}</span><Select options value on_change /></label> }.into_any()
}

#[component]
pub fn Settings() -> impl IntoView {
    let (app, editor): (App, _) = (expect_context(), Editor::new());
    let fields = vec![
        editor.noise("Noise"),
        editor.key_choice("Period prior", "period", &PERIODS),
        planets_field(editor, false),
        planets_field(editor, true),
        editor.key_choice("Effort", "effort", &EFFORTS),
        editor.key("Runs of each method", "repeats"),
        editor.key("Seed", "seed"),
    ];
    let close = move |_| {
        app.panel.set(None);
        scroll_to("study");
    };
    let start = move |event| {
        app.start();
        close(event);
    };
    view! {
        <div class="stack">
            <div class="fields">
                {fields}
                <div class="field end">
                    <button on:click=move |_| app.edit(|study| study.seed = new_seed())>"New seed"</button>
                </div>
            </div>
            {editor.alert()}
            <p class="muted small">
                "White noise is the stated uncertainties plus a "<Term word=Word::Jitter>"jitter"</Term>
                "; activity and the kernel add "<Term word=Word::Kernel>"correlated noise"</Term>". The broad "
                <Term word=Word::Prior>"prior"</Term>
                " allows periods of 1.25 to 10,000 days; the narrow one keeps each planet near a known period. "
                <Term word=Word::Effort>"Effort"</Term>" is the budget, and the "<Term word=Word::Seed>"seed"</Term>
                " fixes the random draws."
            </p>
            <Fold title="Model and priors"><ModelEditor /></Fold>
            {deferred(0.0, Box::new(|| Methods().into_any()))}
            <div class="row">
                <button on:click=close>"Close and see the results"</button>
                <button class="primary" hidden=move || !app.needs_asking() on:click=start>
                    {move || format!("Start ({})", rough_time(app.run.seconds_left()))}
                </button>
            </div>
        </div>
    }
}
