//! Choosing indicators by their columns in a file's table.

use leptos::prelude::*;
use rv_evidence::data::Dataset;
use rv_evidence::study::{IndicatorChoice, Study};

use super::Files;
use crate::widgets::Check;

fn choice_of(names: Vec<String>) -> IndicatorChoice {
    if names.is_empty() { IndicatorChoice::None } else { IndicatorChoice::Named(names) }
}

/// A correction can give an indicator's column another role.
pub(super) fn forget_absent(study: &mut Study, data: &Dataset) {
    if let IndicatorChoice::Named(names) = &study.indicators {
        let present = names.iter().filter(|name| data.find_indicator(name).is_ok());
        study.indicators = choice_of(present.cloned().collect());
    }
}

impl Files {
    /// The study's name for the indicator in a column. Several files may each spell it their own way.
    fn indicator_in(self, column: &str) -> Option<String> {
        let data = self.app.plan.get().data.clone();
        data.find_indicator(column).ok().map(|index| data.indicators[index].name.clone())
    }

    /// Changes the study, or says why that column cannot serve.
    pub(super) fn use_indicator(self, column: &str, is_used: bool) {
        let name = self.indicator_in(column).unwrap_or(column.into());
        let mut names = self.app.plan.get().indicators.clone();
        names.retain(|other| *other != name);
        names.extend(is_used.then_some(name));
        let outcome = self.app.try_edit(|study| study.indicators = choice_of(names));
        self.indicator_error.set(outcome.err().map(|error| error.to_string()));
    }

    /// The reader keeps only recognised columns unless it is asked for more, so the files are read again.
    fn ask_for_indicator(self, column: String) {
        self.inputs.update(|inputs| {
            inputs.iter_mut().for_each(|input| input.options.indicators.push(column.clone()));
        });
        self.awaited_indicator.set_value(Some(column));
    }
}

/// For a column with no other role. `is_kept` says whether the reading holds its values.
pub(super) fn tick_box(files: Files, column: String, is_kept: bool) -> impl IntoView {
    let label = format!("Use {column} as an indicator");
    let column = StoredValue::new(column);
    let checked = Signal::derive(move || {
        let is_in_use = |name: String| files.app.plan.get().indicators.contains(&name);
        is_kept && files.is_on_show() && files.indicator_in(&column.get_value()).is_some_and(is_in_use)
    });
    let tick = move |is_used: bool| {
        untrack(|| {
            if !files.is_on_show() {
                files.hand_over();
            }
            if is_kept {
                files.use_indicator(&column.get_value(), is_used);
            } else {
                files.ask_for_indicator(column.get_value());
            }
        });
    };
    view! {
        <Check checked on_change=tick>
            <span aria-hidden="true">"Indicator"</span>
            <span class="unseen">{label}</span>
        </Check>
    }
}
