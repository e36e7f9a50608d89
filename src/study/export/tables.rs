//! A report's numbers as tables. `unit` turns dex into the logarithm that `log` names.

use super::number::{self, ABSENT};
use super::{Table, reference_probabilities};
use crate::estimators::{Interval, Posterior};
use crate::study::{InclusionPeak, Report, ResultRow, Study};

fn with_error(value: f64, sigma: Option<f64>, unit: f64) -> String {
    let decimals = if sigma.is_some_and(|sigma| unit * sigma < 0.0095) { 3 } else { 2 };
    let error = sigma.map_or(String::new(), |sigma| format!(" ± {}", number::fixed(unit * sigma, decimals)));
    number::fixed(unit * value, decimals) + &error
}

/// A row for each method's first run: its evidence for each model, then the odds of each further planet.
pub fn summary(study: &Study, report: &Report, log: &str, unit: f64) -> Table {
    let models = || study.min_planets..=study.max_planets;
    let evidences = models().map(|planets| format!("{log} Z (n = {planets})"));
    let odds = models().skip(1).map(|planets| format!("{log} odds ({planets}:{})", planets - 1));
    let mut table = Table::new(["Method".to_owned()].into_iter().chain(evidences).chain(odds));
    let first_runs: Vec<&ResultRow> = report.results.iter().filter(|row| row.replicate == 0).collect();
    for rows in first_runs.chunk_by(|a, b| a.variant == b.variant) {
        let evidence = |planets: usize| match rows.iter().find(|row| row.planets == planets)? {
            row if row.error.is_some() => Some("failed".into()),
            row => match row.p_value() {
                Some((p_value, sigma)) => Some(format!("p = {p_value:.4} ± {sigma:.4}")),
                None => Some(with_error(row.log10_z?, row.sigma, unit)),
            },
        };
        let odds = |planets: usize| {
            let mut all =
                report.odds.iter().filter(|odds| odds.variant == rows[0].variant && odds.replicate == 0);
            all.find(|odds| odds.planets == planets).map(|odds| with_error(odds.log10_odds, odds.sigma, unit))
        };
        let cells = models().map(evidence).chain(models().skip(1).map(odds));
        let cells = cells.map(|cell| cell.unwrap_or(ABSENT.into()));
        table.rows.push([rows[0].label.clone()].into_iter().chain(cells).collect());
    }
    table
}

/// A row for each run of each method on each model, with one number to a cell.
pub fn runs(report: &Report, log: &str, unit: f64) -> Table {
    let evidence = format!("{log} Z");
    let header = [
        "Method",
        "Planets",
        "Run",
        &evidence,
        "Error",
        "Evaluations",
        "Seconds",
        "Stopped because",
        "Warnings",
    ];
    let cell = |value: Option<f64>| value.map_or(ABSENT.into(), |value| number::fixed(unit * value, 4));
    let row = |row: &ResultRow| {
        vec![
            row.label.clone(),
            row.planets.to_string(),
            (row.replicate + 1).to_string(),
            cell(row.log10_z),
            cell(row.sigma),
            number::count(row.evaluations),
            number::fixed(row.seconds, 2),
            row.stopped.clone(),
            row.warnings.join(" "),
        ]
    };
    Table { rows: report.results.iter().map(row).collect(), ..Table::new(header) }
}

/// In a form that spreadsheets read as a number, however small.
fn probability(share: f64) -> String {
    if share < 1e-3 { format!("{share:.1e}") } else { number::fixed(share, 4) }
}

pub fn probabilities(report: &Report) -> Table {
    let row = |(planets, share)| vec![number::capitalised(&number::planets(planets)), probability(share)];
    Table {
        rows: reference_probabilities(report).into_iter().map(row).collect(),
        ..Table::new(["Model", "Probability"])
    }
}

pub fn parameters(intervals: &[Interval]) -> Table {
    let row = |Interval { column, median, low, high, .. }: &Interval| {
        let cells = [median, low, high].map(|value| number::to_precision_of(*value, (high - low) / 2.0));
        [number::with_unit(&column.label, &column.unit)].into_iter().chain(cells).collect()
    };
    Table { rows: intervals.iter().map(row).collect(), ..Table::new(["Parameter", "Median", "16%", "84%"]) }
}

pub fn inclusion(report: &Report) -> Table {
    let row = |peak: &InclusionPeak| {
        let days = |days: f64| number::to_precision_of(days, peak.period - peak.period_min);
        let longest = peak.period_max.map_or(ABSENT.into(), days);
        vec![days(peak.period), days(peak.period_min), longest, number::fixed(peak.probability, 3)]
    };
    let header = ["Period (days)", "From", "To", "Probability"];
    Table { rows: report.inclusion.iter().take(12).map(row).collect(), ..Table::new(header) }
}

/// Equally weighted draws, with every digit.
pub fn draws(posterior: &Posterior) -> Table {
    let header = posterior.columns.iter().map(|column| number::with_unit(&column.label, &column.unit));
    let rows = posterior.draws.iter().map(|draw| draw.iter().map(f64::to_string).collect());
    Table { rows: rows.collect(), ..Table::new(header) }
}
