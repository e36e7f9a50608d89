//! A report as text.

use rv_evidence::estimators::Class;
use rv_evidence::study::{Report, ResultRow};

use crate::output::table;

fn with_error(value: f64, sigma: Option<f64>) -> String {
    format!("{value:9.3}{}", sigma.map_or(String::new(), |sigma| format!(" ± {sigma:.3}")))
}

fn name(row: &ResultRow) -> String {
    if row.replicate == 0 {
        row.variant.clone()
    } else {
        format!("{} (run {})", row.variant, row.replicate + 1)
    }
}

fn probability(report: &Report, row: &ResultRow) -> Option<f64> {
    let own = (&row.variant, row.replicate, row.planets);
    report.probabilities.iter().find(|p| (&p.variant, p.replicate, p.planets) == own).map(|p| p.probability)
}

fn cells(report: &Report, row: &ResultRow) -> Vec<String> {
    let own = (&row.variant, row.replicate, row.planets);
    let odds = report.odds.iter().find(|odds| (&odds.variant, odds.replicate, odds.planets) == own);
    let absent = if row.error.is_some() { "   failed" } else { "(odds only)" };
    vec![
        name(row),
        row.planets.to_string(),
        row.log10_z.map_or(absent.into(), |log10_z| with_error(log10_z, row.sigma)),
        odds.map_or(String::new(), |odds| with_error(odds.log10_odds, odds.sigma)),
        probability(report, row).map_or(String::new(), |probability| format!("{probability:.4}")),
        format!("{:11}", row.evaluations),
        format!("{:7.2}", row.seconds),
    ]
}

/// The parameters of the model that `reference` finds likeliest.
fn favoured_parameters(report: &Report) -> Option<String> {
    let rows = report.results.iter().filter(|row| row.class == Class::Reference && row.replicate == 0);
    let chance = |row: &ResultRow| probability(report, row).unwrap_or(0.0);
    let best =
        rows.filter(|row| !row.parameters.is_empty()).max_by(|a, b| chance(a).total_cmp(&chance(b)))?;
    let rows = best.parameters.iter().map(|interval| {
        // Two significant digits of the interval's width.
        let width = (interval.high - interval.low).max(1e-8);
        let decimals = (2.0 - rv_evidence::math::real::log10(width)).clamp(0.0, 9.0) as usize;
        let [median, low, high] =
            [interval.median, interval.low, interval.high].map(|x| format!("{x:.decimals$}"));
        vec![interval.column.label.clone(), median, format!("{low} to {high}"), interval.column.unit.clone()]
    });
    let plural = if best.planets == 1 { "" } else { "s" };
    let heading =
        format!("With {} planet{plural}, by reference (M at time {:.4}):", best.planets, report.epoch);
    Some(format!("{heading}\n{}", table(&["parameter", "median", "central 68%", "unit"], rows.collect())))
}

pub fn summary(report: &Report) -> String {
    let Report { dataset, rows, seed, .. } = report;
    let notes: String = report.notes.iter().map(|note| format!("{note}\n")).collect();
    let header =
        ["method", "planets", " log10 Z", "log10 odds vs one fewer", "probability", "evaluations", "seconds"];
    let warnings = report.results.iter().flat_map(|row| {
        row.warnings
            .iter()
            .map(|warning| format!("warning: {}, planets {}: {warning}\n", name(row), row.planets))
    });
    let sections = [
        format!("{dataset}: {rows} rows, {} effort, seed {seed}\n{notes}", report.effort.id()),
        table(&header, report.results.iter().map(|row| cells(report, row)).collect()),
        favoured_parameters(report).unwrap_or_default(),
        warnings.collect(),
    ];
    sections.into_iter().filter(|section| !section.is_empty()).collect::<Vec<_>>().join("\n")
}
