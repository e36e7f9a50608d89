//! What is known of a system beforehand: its transiting planets, and the star's mass.

use leptos::prelude::*;
use rv_evidence::model::{KnownPlanet, Stability, StarMass};

use super::controls::{Editor, parse};
use crate::widgets::Check;

const ELEMENTS: [&str; 4] =
    ["Its period (days)", "Its uncertainty (days)", "A time of transit (days)", "That time's uncertainty"];

pub fn known_planets(editor: Editor) -> Vec<AnyView> {
    let known = Memo::new(move |_| editor.model().known);
    let listed = move |(place, planet): (usize, KnownPlanet)| {
        let KnownPlanet { period, period_sigma, transit_time, transit_time_sigma, circular } = planet;
        let shape = if circular { ", circular" } else { "" };
        view! {
            <li>
                {format!("{period} ± {period_sigma} days, in transit at {transit_time} ± {transit_time_sigma}{shape} ")}
                <button class="quiet" on:click=move |_| editor.edit(|model| _ = model.known.remove(place))>"Remove"</button>
            </li>
        }
    };
    let (typed, circular) = (ELEMENTS.map(|_| RwSignal::new(String::new())), RwSignal::new(true));
    let at_fault = RwSignal::new(None);
    let add = move |_| {
        let mut values = [0.0; ELEMENTS.len()];
        for (place, text) in typed.iter().enumerate() {
            match parse(&text.get_untracked()) {
                Ok(value) => values[place] = value,
                Err(cause) => {
                    at_fault.set(Some(place));
                    return editor.refuse("", Some(cause));
                }
            }
        }
        at_fault.set(None);
        let ([period, period_sigma, transit_time, transit_time_sigma], circular) =
            (values, circular.get_untracked());
        editor.edit(|model| {
            model.known.push(KnownPlanet { period, period_sigma, transit_time, transit_time_sigma, circular })
        });
        if !untrack(|| editor.is_refused()) {
            typed.iter().for_each(|text| text.set(String::new()));
        }
    };
    let field = |(place, label): (usize, &'static str)| {
        let text = typed[place];
        view! {
            <label class="field">
                <span>{label}</span>
                <input
                    inputmode="decimal"
                    aria-invalid=move || (at_fault.get() == Some(place)).to_string()
                    prop:value=text
                    on:input=move |event| text.set(event_target_value(&event))
                />
            </label>
        }
    };
    let fields = view! {
        <ul class="notes wide">{move || known.get().into_iter().enumerate().map(listed).collect_view()}</ul>
        {ELEMENTS.into_iter().enumerate().map(field).collect_view()}
        <Check checked=circular on_change=move |on| circular.set(on)>"Its orbit is circular"</Check>
        <button class="small" on:click=add>"Add this planet"</button>
    };
    vec![fields.into_any()]
}

pub fn star(editor: Editor) -> Vec<AnyView> {
    let has_mass = Signal::derive(move || editor.model().star_mass.is_some());
    let is_stable = Signal::derive(move || editor.model().stability == Stability::Amd);
    let know_mass = move |on: bool| {
        editor.edit(|model| {
            model.star_mass = on.then_some(StarMass { mass: 1.0, sigma: 0.0 });
            model.stability = Stability::None;
        });
    };
    let stabilise =
        move |on| editor.edit(|model| model.stability = if on { Stability::Amd } else { Stability::None });
    vec![
        view! { <div class="wide"><Check checked=has_mass on_change=know_mass>"I know the star's mass"</Check></div> }.into_any(),
        editor.number("Mass (Suns)", |model| Some(&mut model.star_mass.as_mut()?.mass)),
        editor.number("± (Suns)", |model| Some(&mut model.star_mass.as_mut()?.sigma)),
        view! {
            <div class="wide" hidden=move || !has_mass.get()>
                <Check checked=is_stable on_change=stabilise>"Allow only stable systems"</Check>
            </div>
        }
        .into_any(),
    ]
}
