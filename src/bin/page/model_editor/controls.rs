//! The parts of the model editor: a group with its figure, and fields that edit the model.

use leptos::prelude::*;
use rv_evidence::model::{ModelSpec, Noise};
use rv_evidence::plots::Chart;
use rv_evidence::study::{Plan, Study, StudyError};

use crate::app::App;
use crate::widgets::{FigureView, Select};

/// Values of the key `noise`, and their names.
const NOISES: [(&str, &str); 5] = [
    ("auto", "Weigh white against activity"),
    ("white", "White"),
    ("activity", "Activity, fitted"),
    ("quasi-periodic", "The paper's kernel, fitted"),
    ("challenge", "The paper's kernel, fixed"),
];

#[derive(Clone, PartialEq)]
pub struct Refusal {
    /// The label of the field at fault. Empty for a control that cannot keep a bad value on show.
    field: String,
    cause: String,
}

/// Edits the study for one group of fields, and shows a refusal beside them.
#[derive(Clone, Copy)]
pub struct Editor {
    pub app: App,
    refusal: RwSignal<Option<Refusal>>,
}

impl Editor {
    pub fn new() -> Self {
        Self { app: expect_context(), refusal: RwSignal::new(None) }
    }

    pub fn refuse(self, field: &str, cause: Option<String>) {
        self.refusal.set(cause.map(|cause| Refusal { field: field.into(), cause }));
    }

    pub fn is_refused(self) -> bool {
        self.refusal.read().is_some()
    }

    /// Where the refusal is shown.
    pub fn alert(self) -> impl IntoView {
        move || {
            self.refusal
                .get()
                .map(|refusal| view! { <p class="notice error" role="alert">{refusal.cause}</p> })
        }
    }

    pub fn edit_study(self, change: impl FnOnce(&mut Study)) {
        self.refuse("", self.app.try_edit(change).err().map(String::from));
    }

    pub fn edit(self, change: impl FnOnce(&mut ModelSpec)) {
        self.edit_study(|study| change(&mut study.model));
    }

    /// Gives a link key a value, as the field with this label asks.
    pub fn set(self, label: &str, key: &str, value: &str) {
        let outcome = self.app.try_change(|study| {
            study.set(key, value)?;
            // Only the activity's process can be shared, so other noise falls back on linear indicators.
            if key == "noise" && !study.auto_noise && study.model.noise != Noise::Activity {
                study.indicator_model = None;
            }
            Ok(())
        });
        let cause = outcome.err().map(|error| match error {
            StudyError::Unreadable { value, expects, .. } => {
                format!("{label} cannot be \"{value}\": expected {expects}.")
            }
            other => other.into(),
        });
        self.refuse(label, cause);
    }

    pub fn value_of(self, key: &'static str) -> Signal<String> {
        Signal::derive(move || self.app.with(|study| study.get(key)).unwrap_or_default())
    }

    /// A field that is read as the link key is.
    pub fn key(self, label: &'static str, key: &'static str) -> AnyView {
        let value = self.value_of(key);
        let set = move |text: &str| self.set(label, key, &text.replace(" to ", "-").replace(['–', '−'], "-"));
        self.text_field(label.into(), "text", Signal::derive(move || Some(value.get())), Box::new(set))
    }

    /// A list of a link key's values, with their names.
    pub fn key_choice(
        self,
        label: &'static str,
        key: &'static str,
        usual: &'static [(&str, &str)],
    ) -> AnyView {
        let value = self.value_of(key);
        let options = Memo::new(move |_| {
            let custom = usual
                .iter()
                .all(|(known, _)| *known != *value.read())
                .then(|| (value.get(), "Custom".into()));
            usual
                .iter()
                .map(|&(value, name)| (value.into(), name.into()))
                .chain(custom)
                .collect::<Vec<(String, String)>>()
        });
        let on_change = move |value: String| self.set(label, key, &value);
        view! { <label class="field wide"><span>{label}</span><Select options value on_change /></label> }
            .into_any()
    }

    pub fn noise(self, label: &'static str) -> AnyView {
        self.key_choice(label, "noise", &NOISES)
    }

    /// With narrow period ranges filled in.
    pub fn model(self) -> ModelSpec {
        let plan = self.app.plan.get();
        ModelSpec { priors: plan.setup.model.priors.clone(), ..plan.study.model.clone() }
    }

    /// A field for the number that `place` points to, hidden while the model has no such number.
    pub fn number(self, label: &str, place: fn(&mut ModelSpec) -> Option<&mut f64>) -> AnyView {
        let value = Signal::derive(move || place(&mut self.model()).copied());
        let set = move |number| self.edit(|model| _ = place(model).map(|value| *value = number));
        self.number_with(label.into(), value, Box::new(set))
    }

    pub fn number_with(self, label: String, value: Signal<Option<f64>>, set: Box<dyn Fn(f64)>) -> AnyView {
        let field = label.clone();
        let read = move |text: &str| {
            let cause = parse(text).map(&set).err();
            self.refuse(&field, cause.or_else(|| Some(self.refusal.get_untracked()?.cause)));
        };
        self.text_field(label, "decimal", Signal::derive(move || value.get().map(spelled)), Box::new(read))
    }

    /// Hidden while it has no text. A refused text gives way to the study's own.
    fn text_field(
        self,
        label: String,
        keyboard: &'static str,
        text: Signal<Option<String>>,
        set: Box<dyn Fn(&str)>,
    ) -> AnyView {
        let change = move |event| {
            let input: web_sys::HtmlInputElement = event_target(&event);
            set(&input.value());
            input.set_value(&text.get_untracked().unwrap_or_default());
        };
        let field = label.clone();
        let is_at_fault =
            move || self.refusal.get().is_some_and(|refusal| refusal.field == field).to_string();
        view! {
            <label class="field" hidden=move || text.read().is_none()>
                <span>{label}</span>
                <input inputmode=keyboard aria-invalid=is_at_fault prop:value=move || text.get().unwrap_or_default() on:change=change />
            </label>
        }
        .into_any()
    }

    /// A list of named kinds, each with the value that choosing it starts from.
    pub fn kind<Kind: Copy + Send + Sync + 'static>(
        self,
        label: &'static str,
        kinds: &'static [(&str, Kind)],
        place: fn(&mut ModelSpec) -> &mut Kind,
    ) -> AnyView {
        let current = move || {
            let kind = std::mem::discriminant(place(&mut self.model()));
            kinds.iter().find(|(_, known)| std::mem::discriminant(known) == kind).map_or("", |(name, _)| name)
        };
        let choose = move |chosen: String| {
            if let Some(&(_, kind)) = kinds.iter().find(|(name, _)| *name == chosen) {
                self.edit(|model| *place(model) = kind);
            }
        };
        let names: Vec<&str> = kinds.iter().map(|(name, _)| *name).collect();
        choice(label, &names, Signal::derive(move || current().to_string()), choose.into())
    }
}

pub fn choice(
    label: &'static str,
    names: &[&str],
    value: Signal<String>,
    on_change: Callback<(String,)>,
) -> AnyView {
    let options: Vec<(String, String)> = names.iter().map(|&name| (name.into(), name.into())).collect();
    view! { <label class="field wide"><span>{label}</span><Select options value on_change /></label> }
        .into_any()
}

/// Values such as √3 are shown rounded, and keep their digits until they are edited.
fn spelled(value: f64) -> String {
    format!("{value:.9e}").parse().unwrap_or(value).to_string()
}

pub fn parse(text: &str) -> Result<f64, String> {
    let text = text.trim();
    // 10,000 could be ten, or ten thousand.
    if text.split_once(',').is_some_and(|(whole, rest)| whole != "0" && rest.len() == 3) {
        return Err(format!("The comma in {text} could be read two ways. Write the number without it."));
    }
    let number = text.replace(',', ".").replace('−', "-").replace(' ', "").parse().ok();
    number.filter(|number: &f64| number.is_finite()).ok_or(format!("\"{text}\" is not a number."))
}

pub fn group(
    title: &'static str,
    help: &'static str,
    figure: fn(&Plan) -> Option<Chart>,
    fields: fn(Editor) -> Vec<AnyView>,
) -> AnyView {
    let editor = Editor::new();
    let chart = Memo::new(move |_| figure(&editor.app.plan.get()));
    view! {
        <fieldset class="prior">
            <legend>{title}</legend>
            <p class="muted small">{help}</p>
            <div class="fields">{fields(editor)}</div>
            {editor.alert()}
            <div hidden=move || chart.read().is_none()>
                <FigureView title=format!("{title}, drawn") figure=move || chart.get() plain=true />
            </div>
        </fieldset>
    }
    .into_any()
}
