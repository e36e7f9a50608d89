//! When not to trust the reference.

use crate::estimators::{Posterior, Warning};
use crate::math::statistics::{quantile, sorted};
use crate::samplers::modes::frequencies::grid;
use crate::samplers::modes::space::Space;

type Cdf<'a> = Box<dyn Fn(f64) -> f64 + 'a>;

/// Fewer effective draws than this cannot be trusted to measure their own error.
const FEWEST_EFFECTIVE_DRAWS: f64 = 100.0;
/// Above this Pareto k a mean is unreliable (Vehtari et al. 2024), unless the tail is a small part of many draws.
const UNSAFE_TAIL_INDEX: f64 = 0.7;
const MANY_EFFECTIVE_DRAWS: f64 = 1000.0;
/// As shares of the prior: a posterior narrower than this is pinned down, and none counts as narrower than the least.
const PINNED_DOWN: f64 = 0.15;
const LEAST_SPREAD: f64 = 1e-4;
/// Of its central 68%: the gap that a posterior cut off by a bound leaves there. Two separate peaks leave more.
const NEAR_SHARE: f64 = 0.25;
/// Of the largest K. Under 1% of the default prior lies beyond it.
const NEAR_BOUND: f64 = 0.95;

/// Few effective draws, or a tail so heavy that the heaviest draws are probably still to come.
pub fn about_weights(effective_sample_size: f64, pareto_k: Option<f64>) -> Option<Warning> {
    if effective_sample_size < FEWEST_EFFECTIVE_DRAWS {
        return Some(Warning::FewEffectiveDraws(effective_sample_size));
    }
    let is_unsafe = |k: &f64| *k > UNSAFE_TAIL_INDEX && effective_sample_size < MANY_EFFECTIVE_DRAWS;
    pareto_k.filter(is_unsafe).map(Warning::UnsafeTail)
}

pub fn about_the_search(space: &Space) -> Option<Warning> {
    space
        .ranges
        .iter()
        .any(|&range| !grid(&space.problem, range).resolved)
        .then_some(Warning::UnresolvedSearch)
}

/// The share of the draws in which some K is at its prior's end, if that is most of them.
pub fn amplitude_on_bound(space: &Space, posterior: &Posterior) -> Option<f64> {
    let (least, columns) = (
        NEAR_BOUND * space.problem.spec.priors.amplitude.max,
        Vec::from_iter(posterior.columns_of("amplitude")),
    );
    let pressed = posterior.draws.iter().filter(|draw| columns.iter().any(|&column| draw[column] > least));
    Some(pressed.count() as f64 / posterior.draws.len() as f64).filter(|&share| share > 0.5)
}

/// One for each parameter that the data pin down, but right against an end of its prior.
pub fn about_bounds(space: &Space, posterior: &Posterior) -> Vec<Warning> {
    let priors = &space.problem.spec.priors;
    let mut linear_terms = space.problem.linear.iter();
    let mut warnings = Vec::new();
    for (index, column) in posterior.columns.iter().enumerate() {
        let (low, high, share_below): (Option<f64>, f64, Cdf) = match column.quantity.as_str() {
            "period" => {
                let range = space.ranges[column.planet.unwrap_or(1) - 1];
                (Some(range.min), range.max, Box::new(move |period| range.cdf(period)))
            }
            "amplitude" | "known_amplitude" => {
                (None, priors.amplitude.max, Box::new(|amplitude| priors.amplitude.cdf(amplitude)))
            }
            "jitter" => (None, priors.jitter.max, Box::new(|jitter| priors.jitter.cdf(jitter))),
            "activity_amplitude" => {
                let prior = space.problem.spec.activity.amplitude;
                (None, prior.max, Box::new(move |amplitude| prior.cdf(amplitude)))
            }
            "offset" | "slope" | "curvature" | "indicator" => {
                let Some(term) = linear_terms.next() else { continue };
                let (low, width) = (term.prior_centre - term.prior_half_width, 2.0 * term.prior_half_width);
                (Some(low), low + width, Box::new(move |value| (value - low) / width))
            }
            _ => continue,
        };
        let values = sorted(posterior.values(index));
        let [below, middle, above] = [0.16, 0.5, 0.84].map(|share| share_below(quantile(&values, share)));
        let spread = (above - below).max(LEAST_SPREAD);
        let presses = |near: f64, middle: f64| middle < spread && near < NEAR_SHARE * spread;
        let pressed = if presses(1.0 - above, 1.0 - middle) {
            Some(high)
        } else {
            low.filter(|_| presses(below, middle))
        };
        if let Some(bound) = pressed.filter(|_| spread < PINNED_DOWN) {
            warnings.push(Warning::OnBound { label: column.label.clone(), bound, unit: column.unit.clone() });
        }
    }
    warnings
}
