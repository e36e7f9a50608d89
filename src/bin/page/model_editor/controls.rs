//! The parts of the model editor: a group with its figure, and fields that edit the model.

use leptos::prelude::*;
use rv_evidence::model::ModelSpec;
use rv_evidence::plots::Chart;
use rv_evidence::study::Plan;

use crate::app::App;
use crate::widgets::{FigureView, Select};

/// Edits the model for one group of fields, and shows a refusal beside them.
#[derive(Clone, Copy)]
pub struct Editor {
    pub app: App,
    pub refusal: RwSignal<Option<String>>,
}

impl Editor {
    pub fn edit(self, change: impl FnOnce(&mut ModelSpec)) {
        self.refusal.set(self.app.try_edit(|study| change(&mut study.model)).err());
    }

    /// With narrow period ranges filled in.
    pub fn model(self) -> ModelSpec {
        self.app.plan.get().setup.model.clone()
    }

    /// A field for the number that `place` points to, hidden while the model has no such number.
    pub fn number(self, label: &str, place: fn(&mut ModelSpec) -> Option<&mut f64>) -> AnyView {
        let value = Signal::derive(move || place(&mut self.model()).copied());
        let set = move |number| self.edit(|model| _ = place(model).map(|value| *value = number));
        self.number_with(label.into(), value, Box::new(set))
    }

    pub fn number_with(self, label: String, value: Signal<Option<f64>>, set: Box<dyn Fn(f64)>) -> AnyView {
        let text = move || value.get().map(spelled).unwrap_or_default();
        let change = move |event| {
            let input: web_sys::HtmlInputElement = event_target(&event);
            match parse(&input.value()) {
                Ok(number) => set(number),
                Err(cause) => self.refusal.set(Some(cause)),
            }
            input.set_value(&untrack(text));
        };
        view! {
            <label class="field" hidden=move || value.read().is_none()>
                <span>{label}</span>
                <input inputmode="decimal" prop:value=text on:change=change />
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

fn parse(text: &str) -> Result<f64, String> {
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
    let editor = Editor { app: expect_context(), refusal: RwSignal::new(None) };
    let chart = Memo::new(move |_| figure(&editor.app.plan.get()));
    view! {
        <fieldset class="prior">
            <legend>{title}</legend>
            <p class="muted small">{help}</p>
            <div class="fields">{fields(editor)}</div>
            {move || editor.refusal.get().map(|cause| view! { <p class="notice error" role="alert">{cause}</p> })}
            <div hidden=move || chart.read().is_none()>
                <FigureView title=format!("{title}, drawn") figure=move || chart.get() plain=true />
            </div>
        </fieldset>
    }
    .into_any()
}
