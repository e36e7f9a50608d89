//! `inspect`: how data were read.

use std::collections::BTreeMap;

use rv_evidence::data::{Dataset, FileReading, Indicator, to_csv};
use rv_evidence::study::Study;
use serde_json::json;

use crate::arguments::DataArguments;
use crate::output::{print, print_json};
use crate::source::Source;

pub fn inspect(arguments: &DataArguments, json: bool, csv: bool) -> Result<(), String> {
    let source = Source::load(arguments)?;
    let plan = source.plan_for(&Study { methods: Vec::new(), ..source.study.clone() })?;
    let data = &plan.data;
    let files = source.reading.as_ref().map_or(&[][..], |reading| &reading.files);
    let mut notes = source.notes();
    notes.extend(plan.setup.model.notes(data));
    if csv {
        source.state_assumptions();
        return print(&to_csv(data));
    }
    if json {
        return print_json(&json!({
            "name": data.name,
            "rows": data.rows(),
            "skipped": source.skipped().len(),
            "repeated": data.repeated_rows().len(),
            "instruments": named_instruments(data).collect::<BTreeMap<_, _>>(),
            "indicators": data.indicators.iter().map(indicator_json).collect::<Vec<_>>(),
            "span_days": data.span_days(),
            "median_sigma": data.median_sigma(),
            "notes": notes,
            "files": files,
        }));
    }
    let mut lines: Vec<String> = files.iter().map(describe).collect();
    let (span, sigma) = (data.span_days(), data.median_sigma());
    lines.push(format!(
        "rows: {}, over {span:.2} days, with a median uncertainty of {sigma:.3} m/s",
        data.rows()
    ));
    lines.extend(named_instruments(data).map(|(name, rows)| format!("instrument \"{name}\": {rows} rows")));
    lines.extend(data.indicators.iter().map(describe_indicator));
    lines.extend(source.skipped().iter().map(|row| format!("skipped: {row}")));
    lines.extend(notes.iter().map(|note| format!("note: {note}")));
    print(&lines.join("\n"))
}

/// Nothing for data that name no instrument.
fn named_instruments(data: &Dataset) -> impl Iterator<Item = (&str, usize)> {
    data.rows_by_instrument().into_iter().filter(|_| data.instruments != [""])
}

fn indicator_json(indicator: &Indicator) -> serde_json::Value {
    json!({
        "name": indicator.name,
        "kind": indicator.kind,
        "column": indicator.column,
        "rows": indicator.present(),
        "has_uncertainties": indicator.has_uncertainties(),
    })
}

fn describe_indicator(indicator: &Indicator) -> String {
    let kind = indicator.kind.map_or(String::new(), |kind| format!("{}, ", kind.symbol()));
    let with = if indicator.has_uncertainties() { "with" } else { "without" };
    format!("indicator {}: {kind}{} rows, {with} uncertainties", indicator.label(), indicator.present())
}

fn describe(file: &FileReading) -> String {
    let roles = [
        ("time", file.roles.time, file.units.map(|units| units.time.symbol())),
        ("velocity", file.roles.velocity, file.units.map(|units| units.velocity.symbol())),
        ("uncertainty", file.roles.sigma, file.units.map(|units| units.sigma.symbol())),
        ("instrument", file.roles.instrument, None),
    ];
    let lines = roles.into_iter().filter_map(|(role, column, unit)| {
        let unit = unit.map_or(String::new(), |unit| format!(", in {unit}"));
        Some(format!("  {role:12} {}{unit}\n", file.columns[column?]))
    });
    format!("{} ({})\n{}", file.name, file.format, lines.collect::<String>())
}
