//! The model and its priors, each one editable and drawn.

mod controls;
mod indicators;
mod periods;
mod system;

use leptos::prelude::*;
use rv_evidence::model::{EccentricityPrior, ModelPrior, ModelSpec, Noise, Trend};
use rv_evidence::plots::priors;
use rv_evidence::study::Study;

pub use self::controls::Editor;
use self::controls::group;
pub use self::indicators::IndicatorPicker;
use crate::app::App;
use crate::widgets::Check;

const TRENDS: [(&str, Trend); 3] =
    [("None", Trend::None), ("Linear", Trend::Linear), ("Quadratic", Trend::Quadratic)];
const MODEL_PRIORS: [(&str, ModelPrior); 2] = [
    ("βⁿ for n planets", ModelPrior::Geometric { beta: 1.0 / 3.0 }),
    ("All equally likely", ModelPrior::Equal),
];
/// The Beta prior starts from the fit of Kipping (2013) to known planets.
const ECCENTRICITIES: [(&str, EccentricityPrior); 3] = [
    ("Rayleigh", EccentricityPrior::Rayleigh { sigma: 0.2 }),
    ("Beta", EccentricityPrior::Beta { a: 0.867, b: 3.03 }),
    ("Uniform", EccentricityPrior::Uniform),
];

/// Points to a number that a part of the model has only while it is of one kind.
macro_rules! within {
    ($($field:ident).+, $kind:pat => $number:expr) => {
        |model| if let $kind = &mut model.$($field).+ { Some($number) } else { None }
    };
}

#[component]
pub fn ModelEditor() -> impl IntoView {
    let app: App = expect_context();
    let note = |note: String| view! { <li>{note}</li> };
    let notes = move || {
        let setup = app.plan.get().setup.clone();
        setup.model.notes(&setup.data).into_iter().map(note).collect_view()
    };
    view! {
        <div class="row">
            <p class="muted small">
                "Each prior is normalised, applies to every method, and travels in links. "
                "A wider one usually lowers the evidence of the models that use it."
            </p>
            <button
                class="small push"
                disabled=move || app.with(|study| study.model == usual_model(study))
                on:click=move |_| app.edit(|study| (study.model, study.indicator_model) = (usual_model(study), None))
            >"Reset the model"</button>
        </div>
        <ul class="notes">{notes}</ul>
        <div class="priors">{groups()}</div>
    }
}

fn usual_model(study: &Study) -> ModelSpec {
    if study.auto_noise { ModelSpec::default() } else { study.data.default_model() }
}

fn groups() -> Vec<AnyView> {
    vec![
        group(
            "Period",
            "Uniform in the logarithm. A file of ranges has lines such as P,1,39.8,44.7.",
            priors::period,
            periods::fields,
        ),
        group(
            "Semi-amplitude, K",
            "Above the knee, every factor of ten is equally likely. A binary star needs a far larger K.",
            priors::amplitude,
            |editor| {
                vec![
                    editor.number("Knee of K (m/s)", |model| Some(&mut model.priors.amplitude.knee)),
                    editor.number("Largest K (m/s)", |model| Some(&mut model.priors.amplitude.max)),
                ]
            },
        ),
        group(
            "Eccentricity",
            "Rayleigh favours nearly round orbits. Beta follows the known planets.",
            priors::eccentricity,
            eccentricity,
        ),
        group(
            "Noise",
            "White noise has a jitter for each instrument. A kernel adds the signal of a rotating, spotted star. \
             If its values are fixed, all instruments share one jitter.",
            priors::kernel,
            noise,
        ),
        group(
            "The star's activity",
            "These apply where a kernel is fitted. Give a range such as 22-25, or one value to fix it, as when \
             photometry tells the rotation.",
            priors::activity,
            |editor| {
                vec![
                    editor.key("Rotation (days)", "rotation"),
                    editor.key("Decay (rotations)", "decay"),
                    editor.key("Smoothness", "smoothness"),
                    editor.key("Largest amplitude:knee (m/s)", "activity-prior"),
                ]
            },
        ),
        group(
            "Indicators",
            "Linear ones are subtracted from the velocities in proportion. Shared ones, up to three, are fitted \
             with the same spots as the velocities.",
            |_| None,
            indicators::fields,
        ),
        group(
            "Known planets",
            "Transiting planets are in every model, and are not counted. Times are on the scale of the data's own.",
            |_| None,
            system::known_planets,
        ),
        group(
            "The star",
            "Its mass gives the planets' minimum masses and distances. The test of stability wrongly rejects pairs \
             that a resonance protects.",
            |_| None,
            system::star,
        ),
        group(
            "Jitter",
            "Scatter beyond the stated uncertainties. Its prior has the same form as K's.",
            priors::jitter,
            |editor| {
                vec![
                    editor.number("Knee of jitter (m/s)", |model| Some(&mut model.priors.jitter.knee)),
                    editor.number("Largest jitter (m/s)", |model| Some(&mut model.priors.jitter.max)),
                ]
            },
        ),
        group(
            "Offset",
            "Each instrument's zero point is uniform about its median velocity, or about zero for one instrument \
             whose median is within 500 m/s of that.",
            priors::offsets,
            |editor| {
                vec![
                    editor
                        .number("Offset within ± (m/s)", |model| Some(&mut model.priors.offset_half_width)),
                ]
            },
        ),
        group(
            "Trend",
            "A slow drift, as from a distant companion, measured at the ends of the data.",
            priors::trend,
            |editor| {
                vec![
                    editor.kind("Kind of trend", &TRENDS, |model| &mut model.trend),
                    editor.number("Each term within ± (m/s)", |model| {
                        (model.trend != Trend::None).then_some(&mut model.priors.trend_half_width)
                    }),
                ]
            },
        ),
        group(
            "Number of planets",
            "This changes the odds between models, and no evidence.",
            priors::models,
            |editor| {
                vec![
                    editor.kind("Prior over models", &MODEL_PRIORS, |model| &mut model.priors.models),
                    editor.number("β", within!(priors.models, ModelPrior::Geometric { beta } => beta)),
                ]
            },
        ),
    ]
}

fn eccentricity(editor: Editor) -> Vec<AnyView> {
    use EccentricityPrior::{Beta, Rayleigh};
    let circular = Signal::derive(move || editor.model().circular);
    let shape = vec![
        editor.kind("Shape of the prior", &ECCENTRICITIES, |model| &mut model.priors.eccentricity),
        editor.number("Scale", within!(priors.eccentricity, Rayleigh { sigma } => sigma)),
        editor.number("Shape a", within!(priors.eccentricity, Beta { a, .. } => a)),
        editor.number("Shape b", within!(priors.eccentricity, Beta { b, .. } => b)),
    ];
    let fields = view! {
        <div class="wide">
            <Check checked=circular on_change=move |on| editor.edit(|model| model.circular = on)>"Circular orbits only"</Check>
        </div>
        <div class="fields wide" hidden=circular>{shape}</div>
    };
    vec![fields.into_any()]
}

fn noise(editor: Editor) -> Vec<AnyView> {
    vec![
        editor.noise("Kind of noise"),
        editor.number("Amplitude α (m/s)", within!(noise, Noise::Kernel(kernel) => &mut kernel.amplitude)),
        editor
            .number("Rotation τ (days)", within!(noise, Noise::Kernel(kernel) => &mut kernel.rotation_days)),
        editor.number("Decay λe (days)", within!(noise, Noise::Kernel(kernel) => &mut kernel.decay_days)),
        editor.number("Smoothness λp", within!(noise, Noise::Kernel(kernel) => &mut kernel.smoothness)),
    ]
}
