//! Whether outliers could hide evidence from the search.
//!
//! An orbit with e near one is a train of spikes. Any two rows can be hit by thousands of periods, each a very narrow
//! mode, and no affordable search finds them all. Their total can still be guessed, from what the worst rows cost the
//! likelihood and what such an orbit costs the prior.

use std::f64::consts::TAU;

use crate::math::lanes::splat;
use crate::math::order::Order;
use crate::math::real::{ln, ln_factorial, pow, square};
use crate::samplers::modes::integrand::Integrand;
use crate::samplers::modes::{Mode, Rescaling, Search};

/// A spike may last this share of the mean gap between the rows' phases, and so spare the other rows.
const SPIKE_SHARE: f64 = 0.25;
/// ln of the prior chance that K and ω give a row's spike about the right height.
const LN_HEIGHT_CHANCE: f64 = -1.0;
/// One orbit hardly ever hits more rows than this by chance.
const MOST_ROWS: usize = 5;
/// In ln: the guess is this rough, and a third more evidence is already an error worth a warning.
const MARGIN: f64 = 4.0;

/// ln of the Bayes factor of spikes beside a mode's planets, and the rows that they would hit, counted from zero.
fn ln_factor_of_spikes(integrand: &mut Integrand, mode: &Mode) -> (f64, Vec<usize>) {
    integrand.profile(&mode.point);
    let (problem, factor) = (&integrand.space.problem, integrand.model.factor());
    let weighted = problem.noise.basis.by_row(&problem.noise.precision_times(&integrand.residuals, factor));
    let falls = weighted.into_iter().zip(problem.noise.precision_diagonal(factor));
    let mut falls: Vec<(usize, f64)> =
        falls.map(|(value, precision)| square(value) / precision).enumerate().collect();
    falls.order_by(|a, b| b.1.total_cmp(&a.1));

    // A periastron passage lasts (1 − e)^1.5 radians of mean anomaly.
    let chance_of_hit = SPIKE_SHARE / problem.data.rows() as f64;
    let eccentricity = 1.0 - pow((TAU * chance_of_hit).min(1.0), 2.0 / 3.0);
    let mut ln_prior = LN_HEIGHT_CHANCE + ln(1.0 - problem.spec.priors.eccentricity.cdf(eccentricity));
    let rescaling = Rescaling::new(integrand, &mode.point);
    let (mut fall, mut best) = (0.0, (f64::NEG_INFINITY, 0));
    for (count, (_, own)) in (1..=MOST_ROWS).zip(&falls) {
        (fall, ln_prior) = (fall + own, ln_prior + ln(2.0 * chance_of_hit) + LN_HEIGHT_CHANCE);
        let ln_factor = ln_prior + 0.5 * fall + rescaling.gain(splat(fall)).to_array()[0];
        best = if ln_factor > best.0 { (ln_factor, count) } else { best };
    }
    (best.0, falls[..best.1].iter().map(|(row, _)| *row).collect())
}

/// The times of the rows whose spikes could hold about as much as `ln_z`, or more.
pub fn suspect_times(integrand: &mut Integrand, search: &Search, ln_z: f64) -> Option<Vec<f64>> {
    let space = integrand.space.clone();
    let leaders = search.modes[..space.planets].iter().filter_map(|modes| modes.first());
    let guesses = leaders.filter(|_| !space.problem.spec.circular).map(|mode| {
        let (ln_factor, rows) = ln_factor_of_spikes(integrand, mode);
        let free = search.free_labels(&mode.labels);
        let ln_rest = |&label: &usize| search.frequencies_beside(&mode.point.shapes, label).ln_rest.min(0.0);
        let ln_labellings = match space.exchangeable {
            true => ln_factorial(space.planets) - ln_factorial(free.len() - 1),
            false => ln(free.len() as f64),
        };
        (mode.ln_mass + ln_labellings + ln_factor + free[1..].iter().map(ln_rest).sum::<f64>(), rows)
    });
    let (ln_mass, mut rows) = guesses.max_by(|a, b| a.0.total_cmp(&b.0))?;
    rows.order_by(usize::cmp);
    (ln_mass > ln_z - MARGIN).then(|| rows.into_iter().map(|row| space.problem.data.times[row]).collect())
}
