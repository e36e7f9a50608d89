//! The registry's methods as tick boxes, each with its explanation and its settings.

use leptos::prelude::*;
use rv_evidence::estimators::{Class, METHODS, Method, PRESETS, Preset, Setting};
use rv_evidence::study::{MethodChoice, Study};

use crate::app::App;
use crate::widgets::{Check, Fold};

#[component]
pub fn Methods() -> impl IntoView {
    let app: App = expect_context();
    let preset = move |preset: &'static Preset| {
        let choices = || {
            METHODS
                .iter()
                .filter(|method| (preset.includes)(method))
                .map(|method| MethodChoice::new(method.id))
        };
        let chosen = move || app.with(|study| study.methods.iter().cloned().eq(choices())).to_string();
        let choose = move |_| app.edit(|study| study.methods = choices().collect());
        view! { <button class="small" aria-pressed=chosen on:click=choose>{preset.name}</button> }
    };
    let class = move |class: Class| {
        let methods = METHODS.iter().filter(|method| method.class == class);
        view! { <fieldset><legend>{class.name()}</legend>{methods.map(|method| tick_box(app, method)).collect_view()}</fieldset> }
    };
    view! {
        <div class="row">
            <h3>"Methods"</h3>
            {PRESETS.iter().map(preset).collect_view()}
            <button class="small" on:click=move |_| app.edit(|study| study.methods.clear())>"None"</button>
        </div>
        <div class="method-classes">{Class::ALL.map(class).collect_view()}</div>
    }
}

/// The places of a method's choices among the study's.
fn places(study: &Study, method: &Method) -> Vec<usize> {
    (0..study.methods.len()).filter(|&place| study.methods[place].id == method.id).collect()
}

fn tick_box(app: App, method: &'static Method) -> impl IntoView {
    let places = Memo::new(move |_| app.with(|study| places(study, method)));
    let tick = move |ticked: bool| {
        app.edit(|study| {
            study.methods.retain(|choice| choice.id != method.id);
            study.methods.extend(ticked.then(|| MethodChoice::new(method.id)));
        });
    };
    let add = move |_| app.edit(|study| study.methods.push(MethodChoice::new(method.id)));
    let about = method.explanation;
    let title = if method.settings.is_empty() { "When it fails" } else { "When it fails, and its settings" };
    view! {
        <div class="method" data-method=method.id>
            <Check checked=Signal::derive(move || !places.read().is_empty()) on_change=tick>{method.name}</Check>
            <p class="muted">{about.idea}</p>
            <Fold title class="">
                <p><strong>"Assumes: "</strong>{about.assumes}</p>
                <p><strong>"Costs: "</strong>{about.costs}</p>
                <p><strong>"Fails: "</strong>{about.fails}</p>
                <p class="muted">{method.citation.short}". In links: "<code>{method.id}</code></p>
                {move || {
                    let several = places.read().len() > 1;
                    places.get().into_iter().map(|place| settings(app, method, place, several)).collect_view()
                }}
                <button class="small" hidden=method.settings.is_empty() on:click=add>
                    {move || if places.read().is_empty() { "Tick it to change its settings" } else { "Run it again with other settings" }}
                </button>
            </Fold>
        </div>
    }
}

fn settings(app: App, method: &'static Method, place: usize, removable: bool) -> impl IntoView {
    let (refusal, at_fault) = (RwSignal::new(None::<String>), RwSignal::new(""));
    let field = move |setting: &'static Setting| {
        let usual = move |study: &Study| study.effort.choose(setting.defaults);
        let value = move || {
            let changed = |study: &Study| study.methods.get(place)?.settings.get(setting.key).copied();
            app.with(|study| changed(study).unwrap_or(usual(study))).to_string()
        };
        let change = move |event| {
            let text = event_target_value(&event);
            let edited = app.try_edit(|study| {
                let (usual, changes) = (usual(study), &mut study.methods[place].settings);
                match text.trim().parse().unwrap_or(f64::NAN) {
                    value if value == usual || text.trim().is_empty() => changes.remove(setting.key),
                    value => changes.insert(setting.key.into(), value),
                };
            });
            at_fault.set(if edited.is_err() { setting.key } else { "" });
            refusal.set(edited.err().map(String::from));
        };
        view! {
            <div>
                <label class="field">
                    <span>{setting.label}</span>
                    <input inputmode="decimal" aria-invalid=move || (at_fault.get() == setting.key).to_string() prop:value=value on:change=change />
                </label>
                <span class="muted">{setting.help}</span>
            </div>
        }
    };
    view! {
        <div class="fields">{method.settings.iter().map(field).collect_view()}</div>
        {move || refusal.get().map(|refusal| view! { <p class="notice error" role="alert">{refusal}</p> })}
        <p hidden=!removable>
            <button class="small" on:click=move |_| app.edit(|study| drop(study.methods.remove(place)))>"Remove this run"</button>
        </p>
    }
}
