//! A report's numbers as tables. `unit` turns dex into the logarithm that `log` names.

use super::number::{self, ABSENT};
use super::{Table, reference_probabilities};
use crate::estimators::{Interval, Posterior};
use crate::study::{InclusionPeak, KnownPlanetResult, NoiseModelResult, Plan, Report, ResultRow, Study};

/// The likeliest that are listed.
const MOST_PERIODS: usize = 12;

/// A result's method, and its noise model where the results have several.
fn method_and_noise(report: &Report, row: &ResultRow) -> String {
    let has_rivals = report.results.iter().any(|other| other.noise_model != row.noise_model);
    match report.noise_models.iter().find(|model| has_rivals && model.id == row.noise_model) {
        Some(model) => format!("{}: {}", row.label, model.label),
        None => row.label.clone(),
    }
}

/// A row for each method's first run under each noise model: its evidences, then the odds of each further planet.
pub fn summary(study: &Study, report: &Report, log: &str, unit: f64) -> Table {
    let with_error =
        |value: f64, sigma: Option<f64>| number::with_error(unit * value, sigma.map(|s| unit * s));
    let models = || study.min_planets..=report.planets_tried.1;
    let evidences = models().map(|planets| format!("{log} Z (n = {planets})"));
    let odds = models().skip(1).map(|planets| format!("{log} odds ({planets}:{})", planets - 1));
    let mut table = Table::new(["Method".to_owned()].into_iter().chain(evidences).chain(odds));
    let first_runs: Vec<&ResultRow> = report.results.iter().filter(|row| row.replicate == 0).collect();
    for rows in first_runs.chunk_by(|a, b| (&a.variant, &a.noise_model) == (&b.variant, &b.noise_model)) {
        let evidence = |planets: usize| match rows.iter().find(|row| row.planets == planets)? {
            row if row.error.is_some() => Some("failed".into()),
            row => match row.p_value() {
                Some((p_value, sigma)) => Some(format!("p = {p_value:.4} ± {sigma:.4}")),
                None => Some(with_error(row.log10_z?, row.sigma)),
            },
        };
        let odds = |planets: usize| {
            let own = (&rows[0].variant, &rows[0].noise_model, 0, planets);
            let odds =
                report.odds.iter().find(|o| (&o.variant, &o.noise_model, o.replicate, o.planets) == own)?;
            Some(with_error(odds.log10_odds, odds.sigma))
        };
        let cells = models().map(evidence).chain(models().skip(1).map(odds));
        let cells = cells.map(|cell| cell.unwrap_or(ABSENT.into()));
        table.rows.push([method_and_noise(report, rows[0])].into_iter().chain(cells).collect());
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
            method_and_noise(report, row),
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

/// Empty where there was nothing to weigh.
pub fn noise_models(report: &Report) -> Table {
    let row = |model: &NoiseModelResult| {
        vec![number::capitalised(&model.label), model.probability.map_or(ABSENT.into(), probability)]
    };
    let models = report.noise_models.iter().filter(|_| report.noise_models.len() > 1);
    Table { rows: models.map(row).collect(), ..Table::new(["Noise model", "Probability"]) }
}

fn interval_cells(median: f64, low: f64, high: f64) -> [String; 3] {
    [median, low, high].map(|value| number::to_precision_of(value, (high - low) / 2.0))
}

/// A period with several peaks gets a row for each.
pub fn parameters(intervals: &[Interval]) -> Table {
    let mut table = Table::new(["Parameter", "Median", "16%", "84%"]);
    for Interval { column, median, low, high, rivals } in intervals {
        let label = number::with_unit(&column.label, &column.unit);
        let whole = rivals.is_empty().then(|| (label.clone(), interval_cells(*median, *low, *high)));
        let peaks = rivals.iter().map(|rival| {
            let label = format!("{label}, {} probable", number::percent(rival.probability));
            (label, interval_cells(rival.median, rival.low, rival.high))
        });
        let rows = whole.into_iter().chain(peaks);
        table.rows.extend(rows.map(|(label, cells)| [label].into_iter().chain(cells).collect()));
    }
    table
}

pub fn known_planets(report: &Report) -> Table {
    let row = |planet: &KnownPlanetResult| {
        let amplitude = planet.amplitude.as_ref().map(|k| interval_cells(k.median, k.low, k.high));
        let odds = planet.log10_odds.map(|odds| number::with_error(odds, planet.sigma));
        let rest = [odds, planet.probability.map(probability)].map(|cell| cell.unwrap_or(ABSENT.into()));
        let amplitude = amplitude.unwrap_or([ABSENT; 3].map(String::from));
        [number::plain(planet.period)].into_iter().chain(amplitude).chain(rest).collect()
    };
    let header = ["Period (days)", "K (m/s)", "16%", "84%", "log₁₀ odds of detection", "Probability"];
    Table { rows: report.known_planets.iter().map(row).collect(), ..Table::new(header) }
}

pub fn inclusion(report: &Report) -> Table {
    let row = |peak: &InclusionPeak| {
        let days = |days: f64| number::to_precision_of(days, days * days / report.span_days.max(1.0) / 2.0);
        let longest = peak.period_max.map_or(ABSENT.into(), days);
        let [own, family] = [peak.probability, peak.family_probability].map(|share| number::fixed(share, 3));
        vec![
            days(peak.period),
            days(peak.period_min),
            longest,
            own,
            family,
            peak.alias_of.map_or(ABSENT.into(), days),
        ]
    };
    let header = ["Period (days)", "From", "To", "Probability", "With its aliases", "Alias of"];
    Table { rows: report.inclusion.iter().take(MOST_PERIODS).map(row).collect(), ..Table::new(header) }
}

pub fn rows_left_out(plan: &Plan) -> Table {
    let data = &plan.all_rows;
    let row = |row: usize| {
        let values = [data.times[row], data.velocities[row], data.sigmas[row]].map(number::plain);
        let instrument = data.instruments[usize::from(data.instrument_of[row])].clone();
        [(row + 1).to_string()].into_iter().chain(values).chain([instrument]).collect()
    };
    let header = ["Row", "Time (d)", "Velocity (m/s)", "Uncertainty (m/s)", "Instrument"];
    Table { rows: plan.rows_left_out().into_iter().map(row).collect(), ..Table::new(header) }
}

/// Equally weighted draws, with every digit.
pub fn draws(posterior: &Posterior) -> Table {
    let header = posterior.columns.iter().map(|column| number::with_unit(&column.label, &column.unit));
    let rows = posterior.draws.iter().map(|draw| draw.iter().map(f64::to_string).collect());
    Table { rows: rows.collect(), ..Table::new(header) }
}
