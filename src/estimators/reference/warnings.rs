//! When not to trust the reference, in plain words.

use crate::estimators::Posterior;
use crate::math::statistics::{quantile, sorted};
use crate::samplers::modes::frequencies::grid;
use crate::samplers::modes::space::Space;

type Cdf<'a> = Box<dyn Fn(f64) -> f64 + 'a>;

const UNSAFE: &str = "This estimate is unsafe";

/// Few effective draws, or a tail so heavy that the heaviest draws are probably still to come.
pub fn about_weights(effective_sample_size: f64, pareto_k: Option<f64>) -> Option<String> {
    let cause = match pareto_k {
        _ if effective_sample_size < 100.0 => {
            format!("it rests on only about {effective_sample_size:.0} effective draws")
        }
        Some(k) if k > 0.7 && effective_sample_size < 1000.0 => {
            format!("a few draws carry too much weight (Pareto k = {k:.2})")
        }
        _ => return None,
    };
    Some(format!(
        "{UNSAFE}: {cause}, so the true error may be larger than shown. \
         Try more effort, another seed, or narrower period ranges."
    ))
}

pub fn is_about_weights(warning: &str) -> bool {
    warning.starts_with(UNSAFE)
}

pub fn about_the_search(space: &Space) -> Vec<String> {
    let mut warnings = Vec::new();
    if space.ranges.iter().any(|&range| !grid(&space.problem, range).resolved) {
        warnings.push(
            "The data span too many cycles to search every period, so a planet may have been missed. \
             Raise the shortest period of the prior."
                .into(),
        );
    }
    warnings
}

/// One for each parameter that the data pin down, but right against an end of its prior.
pub fn about_bounds(space: &Space, posterior: &Posterior) -> Vec<String> {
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
        let spread = (above - below).max(1e-4);
        let pressed = if 1.0 - middle < spread { Some(high) } else { low.filter(|_| middle < spread) };
        if let Some(bound) = pressed.filter(|_| spread < 0.15) {
            warnings.push(format!(
                "The posterior of {} presses on its prior's bound of {bound} {}, so Z depends on that bound. \
                 Widen the prior, or check the data's units.",
                column.label, column.unit
            ));
        }
    }
    warnings
}
