//! Changing a file's columns, units and instrument.

use leptos::prelude::*;
use rv_evidence::data::{FileReading, ReadOptions, Roles, TimeUnit, Units, VelocityUnit};

use super::Files;
use crate::widgets::Select;

pub(super) struct Role {
    pub name: &'static str,
    pub found: fn(&Roles) -> Option<usize>,
    option: fn(&mut ReadOptions) -> &mut Option<String>,
}

pub(super) static ROLES: [Role; 4] = [
    Role { name: "Time", found: |roles| roles.time, option: |options| &mut options.time_column },
    Role { name: "Velocity", found: |roles| roles.velocity, option: |options| &mut options.velocity_column },
    Role { name: "Uncertainty", found: |roles| roles.sigma, option: |options| &mut options.sigma_column },
    Role {
        name: "Instrument",
        found: |roles| roles.instrument,
        option: |options| &mut options.instrument_column,
    },
];

fn column_key(column: Option<usize>) -> String {
    column.map_or("none".into(), |column| (column + 1).to_string())
}

fn velocity_unit(symbol: &str) -> Option<VelocityUnit> {
    VelocityUnit::ALL.into_iter().find(|unit| unit.symbol() == symbol)
}

#[component]
pub(super) fn Corrections(files: Files, index: usize, account: Memo<FileReading>) -> impl IntoView {
    let column = move |role: &'static Role| {
        let options = Memo::new(move |_| {
            let account = account.read();
            let may_lack = role.name == "Instrument" || (role.found)(&account.roles).is_none();
            let columns =
                account.columns.iter().enumerate().map(|(at, name)| (column_key(Some(at)), name.clone()));
            may_lack.then(|| (column_key(None), "none".into())).into_iter().chain(columns).collect::<Vec<_>>()
        });
        let value = Signal::derive(move || column_key((role.found)(&account.read().roles)));
        let choose = move |key: String| {
            let (roles, before) = (account.read_untracked().roles, value.get_untracked());
            // A column that had another role trades places, so that two can be swapped in one step.
            let displaced =
                ROLES.iter().find(|other| key != "none" && column_key((other.found)(&roles)) == key);
            files.correct(index, |options| {
                if let Some(other) = displaced {
                    *(other.option)(options) = Some(before).filter(|key| key != "none");
                }
                *(role.option)(options) = Some(key);
            });
        };
        view! { <label class="field"><span>{role.name}" column"</span><Select options value on_change=choose /></label> }
    };
    let unit = move |label: &'static str,
                     symbols: &[&str],
                     found: fn(Units) -> &'static str,
                     set: fn(&mut ReadOptions, &str)| {
        let options: Vec<(String, String)> =
            symbols.iter().map(|&symbol| (symbol.into(), symbol.into())).collect();
        let value = Signal::derive(move || account.read().units.map_or("", found).to_string());
        let choose = move |symbol: String| files.correct(index, |options| set(options, &symbol));
        view! { <label class="field"><span>{label}</span><Select options value on_change=choose /></label> }
    };
    let speeds = VelocityUnit::ALL.map(VelocityUnit::symbol);
    let time_unit = unit(
        "Unit of times",
        &TimeUnit::ALL.map(TimeUnit::symbol),
        |units| units.time.symbol(),
        |options, symbol| {
            options.time_unit = TimeUnit::ALL.into_iter().find(|unit| unit.symbol() == symbol);
        },
    );
    let velocity = unit(
        "Unit of velocities",
        &speeds,
        |units| units.velocity.symbol(),
        |options, symbol| {
            options.velocity_unit = velocity_unit(symbol);
        },
    );
    let sigma = unit(
        "Unit of uncertainties",
        &speeds,
        |units| units.sigma.symbol(),
        |options, symbol| {
            options.sigma_unit = velocity_unit(symbol);
        },
    );
    let given_name =
        move || files.inputs.read().get(index).and_then(|input| input.options.instrument_name.clone());
    let rename = move |event| {
        let name = Some(event_target_value(&event)).filter(|name| !name.trim().is_empty());
        files.correct(index, |options| options.instrument_name = name);
    };
    view! {
        <div class="fields corrections">
            {ROLES.iter().map(column).collect_view()}
            {time_unit} {velocity} {sigma}
            <label class="field" hidden=move || account.read().roles.instrument.is_some()>
                <span>"Instrument's name"</span>
                <input placeholder="optional" prop:value=move || given_name().unwrap_or_default() on:change=rename />
            </label>
        </div>
    }
}
