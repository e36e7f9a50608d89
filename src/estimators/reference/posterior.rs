//! Turns a weighted sample of the draws into a posterior.

use super::draws::Draw;
use super::labels::{assign_labels, sort_out};
use crate::estimators::{Inclusion, Posterior};
use crate::math::random::Stream;
use crate::math::real::exp;
use crate::math::tally::Reservoir;
use crate::math::weights::{normalised, resample};
use crate::model::Parameters;
use crate::samplers::modes::integrand::parameters;
use crate::samplers::modes::space::Space;

/// The draws that are kept, out of any number.
pub const KEPT_DRAWS: usize = 10_000;
const POSTERIOR_DRAWS: usize = 1_000;

/// Ten digits are more than any posterior needs, and halve the size of a saved study.
fn shorten(value: f64) -> f64 {
    /// Up to 10²² a power of ten is exact, so that the quotient below prints short.
    const MOST_DECIMALS: usize = 22;
    let scales = std::iter::successors(Some(1.0), |scale| Some(10.0 * scale)).take(MOST_DECIMALS + 1);
    let scale = scales.take_while(|scale| (value * scale).abs() < 1e10).last();
    scale.map_or(value, |scale| (value * scale).round() / scale)
}

/// `None` if no draw had any weight.
pub fn from_draws(
    kept: &Reservoir<Draw>,
    space: &Space,
    max_ln_likelihood: f64,
    stream: &mut Stream,
) -> Option<Posterior> {
    let (ln_weights, draws): (Vec<f64>, Vec<&Draw>) = kept.weighted().unzip();
    let weights = normalised(&ln_weights);
    let mut chosen = resample(&weights, POSTERIOR_DRAWS, stream);
    stream.shuffle(&mut chosen);
    let best = *chosen.iter().max_by(|&&a, &&b| draws[a].ln_likelihood.total_cmp(&draws[b].ln_likelihood))?;
    let mut labelled = |index: usize| {
        let Draw { point, coefficients, .. } = draws[index];
        let mut parameters = parameters(space, point, coefficients);
        if !space.exchangeable {
            let order = assign_labels(space, point, stream);
            parameters.orbits = order.into_iter().map(|planet| parameters.orbits[planet]).collect();
        }
        parameters
    };
    let frequencies = |draw: &Draw| draw.point.shapes.iter().map(|shape| exp(shape[0])).collect::<Vec<_>>();
    let weighted_frequencies = weights.iter().copied().zip(draws.iter().copied().map(frequencies));
    let mut posterior = Posterior {
        epoch: space.problem.epoch,
        columns: Parameters::columns(&space.problem, space.planets),
        best: labelled(best),
        draws: chosen
            .into_iter()
            .map(|index| labelled(index).row().into_iter().map(shorten).collect())
            .collect(),
        max_ln_likelihood,
        shared_period_prior: space.exchangeable,
        inclusion: Inclusion::new(1.0 / space.problem.resolving_days(), weighted_frequencies),
    };
    if space.exchangeable {
        sort_out(&mut posterior);
    }
    Some(posterior)
}
