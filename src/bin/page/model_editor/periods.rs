//! The period prior: one range for all planets, or one for each.

use leptos::prelude::*;
use rv_evidence::data::challenge::parse_bounds;
use rv_evidence::data::decode_text;
use rv_evidence::model::{MAX_PLANETS, PeriodPrior, PeriodRange};

use super::controls::{Editor, choice};
use crate::widgets::{FilePicker, Loaded};

const KINDS: [&str; 2] = ["One range for all planets", "A range for each planet"];

/// Empty where the planets share one range.
fn own_ranges(editor: Editor) -> Vec<PeriodRange> {
    if let PeriodPrior::Each(ranges) = editor.model().priors.period { ranges } else { Vec::new() }
}

fn edit_ranges(editor: Editor, change: impl FnOnce(&mut Vec<PeriodRange>)) {
    let mut ranges = untrack(|| own_ranges(editor));
    change(&mut ranges);
    editor.edit(|model| model.priors.period = PeriodPrior::Each(ranges));
}

fn own_field(editor: Editor, planet: usize, word: &str, end: fn(&mut PeriodRange) -> &mut f64) -> AnyView {
    let value = Signal::derive(move || own_ranges(editor).get_mut(planet).map(|range| *end(range)));
    let set = move |days| edit_ranges(editor, |ranges| *end(&mut ranges[planet]) = days);
    editor.number_with(format!("Planet {} {word} (days)", planet + 1), value, Box::new(set))
}

pub fn fields(editor: Editor) -> Vec<AnyView> {
    let count = Memo::new(move |_| own_ranges(editor).len());
    let is_shared = move || editor.model().priors.planets_are_exchangeable();
    let choose = move |kind: String| {
        let (priors, planets) =
            untrack(|| (editor.model().priors, editor.app.with(|study| study.max_planets)));
        let prior = match priors.period {
            PeriodPrior::Shared(range) if kind == KINDS[1] => PeriodPrior::Each(vec![range; planets.max(1)]),
            _ => PeriodPrior::Shared(PeriodRange::BROAD),
        };
        editor.edit(|model| model.priors.period = prior);
    };
    let read_file = move |loaded: Loaded| match loaded.and_then(|files| {
        let text = decode_text(&files[0].bytes)
            .map_err(|cause| format!("Cannot read {}: {cause}", files[0].name))?;
        parse_bounds(&text).map_err(|fault| fault.to_string())
    }) {
        Ok(bounds) => edit_ranges(editor, |ranges| {
            *ranges = bounds.iter().map(|&(min, max)| PeriodRange { min, max }).collect()
        }),
        Err(cause) => editor.refuse("", Some(cause)),
    };
    let mut fields = vec![
        choice(
            "Period ranges",
            &KINDS,
            Signal::derive(move || KINDS[usize::from(!is_shared())].into()),
            choose.into(),
        ),
        editor.number("Shortest period (days)", |model| {
            shared(&mut model.priors.period).map(|range| &mut range.min)
        }),
        editor.number("Longest period (days)", |model| {
            shared(&mut model.priors.period).map(|range| &mut range.max)
        }),
    ];
    for planet in 0..MAX_PLANETS {
        fields.push(own_field(editor, planet, "from", |range| &mut range.min));
        fields.push(own_field(editor, planet, "to", |range| &mut range.max));
    }
    let buttons = view! {
        <div class="row wide">
            <button
                class="small"
                hidden=move || is_shared() || count.get() == MAX_PLANETS
                on:click=move |_| edit_ranges(editor, |ranges| ranges.push(PeriodRange::BROAD))
            >"Add a range"</button>
            <FilePicker label="Read ranges from a file" on_files=read_file />
        </div>
    };
    fields.push(buttons.into_any());
    fields
}

fn shared(prior: &mut PeriodPrior) -> Option<&mut PeriodRange> {
    if let PeriodPrior::Shared(range) = prior { Some(range) } else { None }
}
