//! A report as text.

use rv_evidence::estimators::Interval;
use rv_evidence::study::export::number;
use rv_evidence::study::{Caution, InclusionPeak, KnownPlanetResult, Report, ResultRow, Verdict};

use crate::output::table;

/// Periods less probable than this are left to the JSON.
const LEAST_LISTED: f64 = 0.05;

fn with_error(value: f64, sigma: Option<f64>) -> String {
    format!("{value:9.3}{}", sigma.map_or(String::new(), |sigma| format!(" ± {sigma:.3}")))
}

/// With two significant digits of the interval's width.
fn rounded<const COUNT: usize>(values: [f64; COUNT], width: f64) -> [String; COUNT] {
    let decimals = (2.0 - rv_evidence::math::real::log10(width.max(1e-8))).clamp(0.0, 9.0) as usize;
    values.map(|value| format!("{value:.decimals$}"))
}

/// The median, and "low to high".
fn interval_cells(median: f64, low: f64, high: f64) -> [String; 2] {
    let [median, low, high] = rounded([median, low, high], high - low);
    [median, format!("{low} to {high}")]
}

fn name(row: &ResultRow) -> String {
    if row.replicate == 0 {
        row.variant.clone()
    } else {
        format!("{} (run {})", row.variant, row.replicate + 1)
    }
}

fn results(report: &Report) -> String {
    let has_rival_noise = report.noise_models.len() > 1;
    let cells = |row: &ResultRow| {
        let own = (&row.variant, &row.noise_model, row.replicate, row.planets);
        let odds = report.odds.iter().find(|o| (&o.variant, &o.noise_model, o.replicate, o.planets) == own);
        let absent = match row.p_value() {
            Some((p_value, sigma)) => format!("(p = {p_value:.4} ± {sigma:.4})"),
            None if row.error.is_some() => "   failed".into(),
            None if row.log10_score.is_some() => "(odds only)".into(),
            None => String::new(),
        };
        let mut cells = vec![name(row)];
        cells.extend(has_rival_noise.then(|| row.noise_model.clone()));
        cells.extend([
            row.planets.to_string(),
            row.log10_z.map_or(absent, |log10_z| with_error(log10_z, row.sigma)),
            odds.map_or(String::new(), |odds| with_error(odds.log10_odds, odds.sigma)),
            row.probability.map_or(String::new(), |probability| format!("{probability:.4}")),
            format!("{:11}", row.evaluations),
            format!("{:7.2}", row.seconds),
        ]);
        cells
    };
    let mut header = vec!["method"];
    header.extend(has_rival_noise.then_some("noise"));
    header.extend([
        "planets",
        " log10 Z",
        "log10 odds vs one fewer",
        "probability",
        "evaluations",
        "seconds",
    ]);
    table(&header, report.results.iter().map(cells).collect())
}

fn noise_models(report: &Report) -> Option<String> {
    let rows = report
        .noise_models
        .iter()
        .map(|model| vec![model.label.clone(), model.probability.map_or("left out".into(), number::percent)]);
    (report.noise_models.len() > 1 && report.verdict.is_some())
        .then(|| table(&["noise model", "probability"], rows.collect()))
}

fn parameter_rows(interval: &Interval) -> Vec<Vec<String>> {
    let row = |label: String, cells: [String; 2], remark: String| {
        [label].into_iter().chain(cells).chain([format!("{}{remark}", interval.column.unit)]).collect()
    };
    let (label, Interval { median, low, high, .. }) = (&interval.column.label, interval);
    if interval.rivals.is_empty() {
        return vec![row(label.clone(), interval_cells(*median, *low, *high), String::new())];
    }
    let rivals = interval.rivals.iter().enumerate().map(|(rank, rival)| {
        let (share, amplitude) = (number::percent(rival.probability), number::short(rival.amplitude));
        let label = if rank == 0 { label.clone() } else { "  or".into() };
        let remark = format!(" ({share} probable, with K near {amplitude} m/s)");
        row(label, interval_cells(rival.median, rival.low, rival.high), remark)
    });
    rivals.collect()
}

fn favoured_parameters(report: &Report) -> Option<String> {
    let best = report.favoured().filter(|row| !row.parameters.is_empty())?;
    let mut intervals: Vec<&Interval> = best.parameters.iter().filter(|each| each.low < each.high).collect();
    intervals.sort_by_key(|each| {
        (each.column.planet.unwrap_or(usize::MAX), each.column.quantity.starts_with("known_"))
    });
    let noise = report.noise_models.iter().find(|model| model.id == best.noise_model)?;
    let (planets, noise) = (number::planets(best.planets), &noise.label);
    let heading = format!("With {planets} and {noise}, by {} (M at time {:.4}):", best.method, report.epoch);
    let rows = intervals.into_iter().flat_map(parameter_rows).collect();
    Some(format!("{heading}\n{}", table(&["parameter", "median", "central 68%", "unit"], rows)))
}

fn known_planets(report: &Report) -> Option<String> {
    let row = |planet: &KnownPlanetResult| {
        let amplitude = planet.amplitude.as_ref().map(|k| interval_cells(k.median, k.low, k.high));
        let odds = planet.log10_odds.map_or(String::new(), |odds| with_error(odds, planet.sigma));
        let probability = planet.probability.map_or(String::new(), number::percent);
        [planet.period.to_string()]
            .into_iter()
            .chain(amplitude.unwrap_or_default())
            .chain([odds, probability])
            .collect()
    };
    let header = ["known period", "K (m/s)", "central 68%", "log10 odds of detection", "probability"];
    (!report.known_planets.is_empty()).then(|| table(&header, report.known_planets.iter().map(row).collect()))
}

fn periods(report: &Report) -> Option<String> {
    let row = |peak: &InclusionPeak| {
        let days = |days: f64| rounded([days], days * days / report.span_days.max(1.0))[0].clone();
        let peaks = peak.aliases.iter().filter(|alias| alias.probability >= LEAST_LISTED);
        let peaks: Vec<String> = peaks
            .map(|alias| format!("{} ({})", days(alias.period), number::percent(alias.probability)))
            .collect();
        let mut remarks = Vec::from_iter((peaks.len() > 1).then(|| format!("at {}", peaks.join(" or "))));
        match peak.alias_of {
            Some(period) => remarks.push(format!("an alias of {}", days(period))),
            None if peak.family_probability > peak.probability + 0.01 => {
                remarks.push(format!("{} with its aliases", number::percent(peak.family_probability)));
            }
            None => {}
        }
        vec![days(peak.period), number::percent(peak.probability), remarks.join("; ")]
    };
    let rows: Vec<_> =
        report.inclusion.iter().filter(|peak| peak.probability >= LEAST_LISTED).map(row).collect();
    (!rows.is_empty()).then(|| table(&["period (days)", "probability", ""], rows))
}

fn verdict(verdict: &Verdict) -> String {
    let caution = |Caution { kind, text, action, .. }: &Caution| {
        let action = action.as_ref().map(|action| format!("  {}: {}\n", action.label, action.flags()));
        format!("caution ({}): {text}\n{}", kind.id(), action.unwrap_or_default())
    };
    format!("{}\n{}", verdict.text, verdict.cautions.iter().map(caution).collect::<String>())
}

/// The verdict comes last, where a terminal leaves it in view.
pub fn summary(report: &Report) -> String {
    let Report { dataset, rows, seed, .. } = report;
    let left_out = match number::list(&Vec::from_iter(report.omitted.iter().map(usize::to_string))) {
        list if list.is_empty() => list,
        list => format!(" (left out: {list})"),
    };
    let notes: String = report.notes.iter().map(|note| format!("{note}\n")).collect();
    let warnings = report.results.iter().flat_map(|row| {
        let noise =
            if report.noise_models.len() > 1 { format!(", {}", row.noise_model) } else { String::new() };
        let about = format!("{}{noise}, planets {}", name(row), row.planets);
        row.warnings.iter().map(move |warning| format!("warning: {about}: {warning}\n"))
    });
    let sections = [
        Some(format!(
            "{dataset}: {rows} rows{left_out}, {} effort, seed {seed}\n{notes}",
            report.effort.id()
        )),
        Some(results(report)),
        noise_models(report),
        favoured_parameters(report),
        known_planets(report),
        periods(report),
        Some(warnings.collect()),
        report.verdict.as_ref().map(verdict),
    ];
    sections.into_iter().flatten().filter(|section| !section.is_empty()).collect::<Vec<_>>().join("\n")
}
