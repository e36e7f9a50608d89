//! Rows that lie far from the rest, and planets that rest on nothing else.

use super::fit::{Linearised, Planet, can_judge, gain};
use super::regression::Regression;
use crate::math::order::Order;
use crate::math::real::square;
use crate::math::special::normal_quantile;
use crate::math::statistics::{median, median_deviation, root_mean_square};
use crate::study::export::number;
use crate::study::link::spell_rows;
use crate::study::{Action, Caution, CautionKind};

/// The chance that Gaussian noise has a row beyond the threshold: where a planet rests on it, and where none does.
const SUSPECT: f64 = 0.02;
const GROSS: f64 = 0.001;
/// An orbit's period and phase can be bent to hit this many bad rows. More are a periastron passage.
const MOST_ROWS_HIT: usize = 4;
/// A planet rests on rows without which it keeps less than this share of its gain.
const KEPT_GAIN: f64 = 0.6;
/// Gross outliers matter when they add this share to the variance, or when one lies this many σ out.
const INFLATION: f64 = 0.25;
const WILD: f64 = 10.0;
/// More outliers than this, or than a tenth of the rows, are a kind of noise.
const MOST_OUTLIERS: usize = 40;
/// An instrument with fewer rows cannot tell its own scatter, so its fitted jitter stands.
const LEAST_ROWS_FOR_SCATTER: usize = 8;
/// A normal distribution's standard deviation over its median deviation, and over its own within three of them.
const PER_MEDIAN_DEVIATION: f64 = 1.4826;
const PER_CLIPPED_DEVIATION: f64 = 1.0136;

#[derive(Clone, Copy)]
struct Outlier {
    row: usize,
    /// In standard deviations of the other rows.
    distance: f64,
}

pub(super) fn check(fit: &mut Linearised, omitted: &[usize]) -> Option<Caution> {
    let mut false_periods = Vec::new();
    while let Some(place) = fit.planets.iter().position(|planet| rests_on_outliers(fit, planet)) {
        false_periods.push(fit.planets.remove(place).period);
    }
    let outliers =
        find(fit, &fit.regression(|_| true), if false_periods.is_empty() { GROSS } else { SUSPECT });
    let farthest = outliers.iter().map(|outlier| outlier.distance).reduce(f64::max)?;
    let added_variance =
        outliers.iter().map(|outlier| square(outlier.distance)).sum::<f64>() / fit.data().rows() as f64;
    if false_periods.is_empty() && added_variance < INFLATION && farthest < WILD {
        return None;
    }
    fit.background = fit.background.clone().without_rows(&rows_of(&outliers));

    let kept: Vec<usize> = (0..).filter(|row| !omitted.contains(row)).take(fit.data().rows()).collect();
    let mut rows: Vec<usize> = outliers.iter().map(|outlier| kept[outlier.row]).collect();
    rows.order_by(usize::cmp);
    let text = describe(&rows, farthest, &false_periods);
    let label = if rows.len() == 1 { "Leave that row out" } else { "Leave those rows out" };
    let mut all = [&rows, omitted].concat();
    all.order_by(usize::cmp);
    all.dedup();
    let action = Action::new(label, "omit", &spell_rows(&all));
    let rows = rows.iter().map(|row| row + 1).collect();
    Some(Caution { rows, periods: false_periods, ..Caution::new(CautionKind::Outliers, text, Some(action)) })
}

fn describe(rows: &[usize], farthest: f64, false_periods: &[f64]) -> String {
    let numbers = number::list(&Vec::from_iter(rows.iter().map(|row| (row + 1).to_string())));
    let distance = number::count(farthest.round() as u64);
    let (opening, them) = match rows {
        [_] => (format!("Row {numbers} lies {distance}σ from the rest."), "it"),
        _ => (format!("Rows {numbers} lie up to {distance}σ from the rest."), "them"),
    };
    let periods = number::list(&Vec::from_iter(false_periods.iter().copied().map(number::short)));
    match false_periods {
        [] => format!("{opening} The jitter grows to cover {them}, which can hide a planet."),
        [_] => format!("{opening} The planet at {periods} days rests on {them} alone."),
        _ => format!("{opening} The planets at {periods} days rest on {them} alone."),
    }
}

fn rows_of(outliers: &[Outlier]) -> Vec<usize> {
    outliers.iter().map(|outlier| outlier.row).collect()
}

fn rests_on_outliers(fit: &Linearised, planet: &Planet) -> bool {
    let without = fit.regression(|other| other.index != planet.index);
    let rows = rows_of(&find(fit, &without, SUSPECT));
    if rows.is_empty() {
        return false;
    }
    let with = without.clone().with(&planet.columns);
    let (before, after) = (without.weighted_residuals(), with.weighted_residuals());
    let hit = rows.iter().filter(|&&row| after[row].abs() < 0.5 * before[row].abs()).count();
    let cleaned = without.clone().without_rows(&rows);
    let kept_gain = gain(&cleaned, &cleaned.clone().with(&planet.columns));
    hit <= MOST_ROWS_HIT
        && kept_gain < fit.planet_penalty(planet)
        && kept_gain < KEPT_GAIN * gain(&without, &with)
}

/// Takes out the farthest row until none is beyond the threshold that Gaussian noise passes with this `chance`.
fn find(fit: &Linearised, regression: &Regression, chance: f64) -> Vec<Outlier> {
    let rows = fit.data().rows();
    let normal_threshold = -normal_quantile(0.5 * chance / rows as f64);
    let (mut regression, mut outliers) = (regression.clone(), Vec::new());
    while outliers.len() < (rows / 10).clamp(2, MOST_OUTLIERS) && can_judge(&regression) {
        let held_out = regression.held_out();
        let spare = regression.freedom() as f64 / rows as f64;
        let farthest = (0..fit.data().instruments.len()).filter_map(|instrument| {
            let (outlier, own_rows) = farthest_of(fit, &held_out, instrument)?;
            // Student's t to first order, as a robust scatter is worth about half its rows.
            let freedom = 0.5 * spare * own_rows.max(LEAST_ROWS_FOR_SCATTER) as f64;
            let threshold = normal_threshold * (1.0 + (square(normal_threshold) + 1.0) / (4.0 * freedom));
            (outlier.distance > threshold).then_some(outlier)
        });
        let Some(outlier) = farthest.max_by(|a, b| a.distance.total_cmp(&b.distance)) else { break };
        regression = regression.without_rows(&[outlier.row]);
        outliers.push(outlier);
    }
    outliers
}

/// One instrument's farthest row, and its number of rows.
fn farthest_of(fit: &Linearised, held_out: &[Option<f64>], instrument: usize) -> Option<(Outlier, usize)> {
    let data = fit.data();
    let own = (0..data.rows()).filter(|&row| usize::from(data.instrument_of[row]) == instrument);
    let (rows, values): (Vec<usize>, Vec<f64>) = own.filter_map(|row| Some((row, held_out[row]?))).unzip();
    let (centre, scatter) =
        if rows.len() < LEAST_ROWS_FOR_SCATTER { (0.0, 1.0) } else { robust_scatter(&values) };
    let outlier = |(&row, value): (&usize, &f64)| {
        // No row is better than its stated uncertainty, however large the jitter that the outliers caused.
        let stated = data.sigmas[row] * fit.precision.diagonal[row].sqrt();
        Outlier { row, distance: (value - centre).abs() / scatter.max(stated) }
    };
    let farthest = rows.iter().zip(&values).map(outlier).max_by(|a, b| a.distance.total_cmp(&b.distance))?;
    Some((farthest, rows.len()))
}

/// The median, and the standard deviation of the values within three of it.
fn robust_scatter(values: &[f64]) -> (f64, f64) {
    let (centre, rough) = (median(values.iter().copied()), PER_MEDIAN_DEVIATION * median_deviation(values));
    let near: Vec<f64> =
        values.iter().map(|value| value - centre).filter(|gap| gap.abs() <= 3.0 * rough).collect();
    (centre, PER_CLIPPED_DEVIATION * root_mean_square(&near))
}
