//! Which activity indicators are used, and how.

use leptos::prelude::*;
use rv_evidence::study::IndicatorChoice;

use super::controls::Editor;
use crate::widgets::Check;

const MODELS: [(&str, &str); 3] = [
    ("auto", "Each way, if noise is weighed; else linear"),
    ("linear", "Linear"),
    ("shared", "Shared with the activity"),
];

pub fn fields(editor: Editor) -> Vec<AnyView> {
    let picker = view! { <div class="wide"><IndicatorPicker /></div> };
    vec![picker.into_any(), editor.key_choice("How they are used", "indicator-model", &MODELS)]
}

/// A tick box for each of the data's indicators.
#[component]
pub fn IndicatorPicker() -> impl IntoView {
    let editor = Editor::new();
    let app = editor.app;
    let names = Memo::new(move |_| {
        Vec::from_iter(app.plan.get().data.indicators.iter().map(|each| each.name.clone()))
    });
    let choose = move |names: Vec<String>| {
        let choice = if names.is_empty() { IndicatorChoice::None } else { IndicatorChoice::Named(names) };
        editor.edit_study(|study| study.indicators = choice);
    };
    let in_use = move || app.plan.get().indicators.clone();
    let tick_box = move |name: String| {
        let name = StoredValue::new(name);
        let tick = move |on: bool| {
            let others = untrack(in_use).into_iter().filter(|other| *other != name.get_value());
            choose(others.chain(on.then(|| name.get_value())).collect());
        };
        view! { <Check checked=Signal::derive(move || in_use().contains(&name.get_value())) on_change=tick>{name.get_value()}</Check> }
    };
    let is_automatic = Signal::derive(move || app.with(|study| study.indicators == IndicatorChoice::Auto));
    let automate = move |on: bool| match on {
        true => editor.edit_study(|study| study.indicators = IndicatorChoice::Auto),
        false => choose(untrack(in_use)),
    };
    view! {
        <p class="muted small" hidden=move || !names.read().is_empty()>"These data have no activity indicators."</p>
        <div class="row choices" role="group" aria-label="Indicators in use" hidden=move || names.read().is_empty()>
            {move || names.get().into_iter().map(tick_box).collect_view()}
            <Check checked=is_automatic on_change=automate>"Choose those that carry information"</Check>
        </div>
        {editor.alert()}
    }
}
