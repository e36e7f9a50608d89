//! Weak planets that the star's activity explains better.
//!
//! With few rows to a rotation, false planets take up the activity and leave residuals that look white. So the
//! weak planets' Bayes factor is held against that of a fitted kernel in their place.

use std::rc::Rc;

use super::correlation::weigh_activity;
use super::fit::{Linearised, Planet, gain};
use super::reference;
use crate::data::Dataset;
use crate::math::order::Order;
use crate::math::real::to_dex;
use crate::model::{ModelSpec, Noise, Parameters, Problem, Stability};
use crate::study::export::number;
use crate::study::{Caution, CautionKind};

/// In dex. Activity that passes for planets by more than this leaves residuals that are plainly correlated.
const MOST_SUPPORT: f64 = 20.0;
/// With more rows the residuals tell as much, and the kernel would be slow.
const MOST_ROWS: usize = 500;
/// In dex: the error to aim for. The verdict is a comparison, with no need for more.
const PRECISION: f64 = 0.1;

/// `support` has the log₁₀ Bayes factor of the last planet, of the last two, and so on. `at` is the fit's draw.
pub(super) fn check(fit: &Linearised, at: &Parameters, support: &[f64], seed: u64) -> Option<Caution> {
    if fit.problem.spec.noise != Noise::White || fit.data().rows() > MOST_ROWS {
        return None;
    }
    let weak = 1 + support.iter().rposition(|&dex| dex < MOST_SUPPORT)?;
    let instead_of = |planets: usize| rival(fit, at, planets, support[planets - 1], seed);
    // Some of the weak planets may be real, and so too much for the kernel to replace.
    instead_of(weak).or_else(|| (weak > 1).then(|| instead_of(1))?)
}

/// Puts the kernel in place of this many of the weakest planets, whose log₁₀ Bayes factor is `support`.
fn rival(fit: &Linearised, at: &Parameters, planets: usize, support: f64, seed: u64) -> Option<Caution> {
    let problem = fit.problem;
    let full = fit.regression(|_| true);
    let strength = |planet: &Planet| gain(&fit.regression(|other| other.index != planet.index), &full);
    let mut weak: Vec<(f64, &Planet)> = fit.planets.iter().map(|planet| (strength(planet), planet)).collect();
    weak.order_by(|a, b| a.0.total_cmp(&b.0));
    weak.truncate(planets);
    weak.order_by_key(|(_, planet)| planet.index);

    let mut data = Dataset::clone(&problem.data);
    for (_, orbit) in
        at.all_orbits().enumerate().filter(|(index, _)| weak.iter().all(|w| w.1.index != *index))
    {
        let rows = data.velocities.iter_mut().zip(&data.times);
        rows.for_each(|(velocity, time)| *velocity -= orbit.velocity(time - problem.epoch));
    }
    let log10_z = |noise: Noise| {
        let spec = ModelSpec { noise, known: Vec::new(), stability: Stability::None, ..problem.spec.clone() };
        let rest = Rc::new(Problem::new(data.clone().into(), spec));
        reference(&rest, 0, &[("precision".into(), PRECISION)].into(), seed).ok().map(|z| to_dex(z.ln_value))
    };
    let lead = log10_z(Noise::Activity)? - log10_z(Noise::White)? - support;
    let periods = Vec::from_iter(weak.iter().map(|(_, planet)| number::short(planet.period)));
    let text = format!(
        "Noise that is correlated by the star's activity explains these data about {} times better than the {} at {} \
         days, so white noise may be the wrong model.",
        number::factor(lead),
        if periods.len() == 1 { "planet" } else { "planets" },
        number::list(&periods)
    );
    (lead > 0.0).then(|| Caution::new(CautionKind::Noise, text, Some(weigh_activity())))
}
