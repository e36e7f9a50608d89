//! Fits that leave one point out, and are scored on it.

use std::rc::Rc;

use super::{chains, count, cube};
use crate::estimators::{Context, Estimate, Setting};
use crate::math::real::{LN_TAU, ln, square};
use crate::math::statistics::{median, median_deviation};
use crate::model::{Problem, Target};
use crate::samplers::starts::Mode;

pub const SPLITS: Setting = count(
    "splits",
    "Most splits",
    "Data that have more splits than this use an evenly spaced choice of them.",
    [200.0, 1000.0, 2e4],
    [1.0, 2e4],
);

/// From a point's entry in Σ⁻¹r and on the diagonal of Σ⁻¹ (Rasmussen & Williams 2006, equation 5.12).
pub fn ln_density_given_others(weighted_residual: f64, precision: f64) -> f64 {
    0.5 * (ln(precision) - LN_TAU - square(weighted_residual) / precision)
}

/// Up to `most` of the rows from `first` to the last, evenly spaced.
pub fn chosen_rows(first: usize, rows: usize, most: usize) -> Vec<usize> {
    let (all, count) = (rows - first, most.min(rows - first));
    (0..count).map(|index| first + (2 * index + 1) * all / (2 * count)).collect()
}

/// The best mode of all the data, from which each refit starts.
pub async fn full_fit(context: &Context) -> (Mode, Vec<bool>) {
    let mut cube = cube(context);
    (chains::starts(context, &mut cube).await.modes[0].clone(), cube.wraps)
}

/// Refits to all of `problem` but `row`. Returns the new mode, and the log density of that row there.
pub fn refit(
    context: &Context,
    problem: &Rc<Problem>,
    row: usize,
    start: &Mode,
    wraps: &[bool],
) -> (Mode, f64) {
    let mut target = context.rv_target(problem, context.planets);
    let basis = &problem.noise.basis;
    let selector = basis.rotated(&basis.column(|other| f64::from(other == row)));
    let mut point = start.unit.clone();
    // p(the others) = p(all) / p(row | the others), so no split needs a decomposition of its own.
    let mut split = |unit: &[f64]| {
        target.point_from_unit(unit, &mut point);
        let ln_all = target.ln_likelihood(&point);
        let (residuals, factor) = target.likelihood().latest();
        let selector = factor.decorrelated(selector.clone());
        let [weighted_residual, precision] =
            [residuals, &selector].map(|column| factor.inner(&selector, column));
        let ln_held_out = ln_density_given_others(weighted_residual, precision);
        (if target.allows(&point) { ln_all - ln_held_out } else { f64::NEG_INFINITY }, ln_held_out)
    };
    let mode = Mode::climb(&mut |unit| split(unit).0, wraps, &start.unit, Some(start.covariance.clone()));
    let ln_held_out = split(&mode.unit).1;
    (mode, ln_held_out)
}

/// The paper's score: the rows times the median over the splits. As in the published entries, that median's error
/// is the median absolute deviation over the root of the splits.
pub fn scored(scores: &[f64], rows: usize) -> Estimate {
    let per_point = median(scores.iter().copied());
    let error = median_deviation(scores) / (scores.len() as f64).sqrt();
    Estimate::new(rows as f64 * per_point, Some(rows as f64 * error), "scored every split")
        .with_diagnostic("score_per_point", per_point)
        .with_diagnostic("splits", scores.len() as f64)
}
