//! Keeps a bounded, still properly weighted, sample of all draws, and turns it into a posterior.

use super::integrand::parameters;
use super::labels::{assign_slots, sort_out};
use super::proposal::Draw;
use super::space::Space;
use crate::estimators::{Inclusion, Posterior};
use crate::math::random::Stream;
use crate::math::real::{exp, ln};
use crate::math::weights::{ln_sum, normalised, resample};
use crate::model::Parameters;

const CAPACITY: usize = 10_000;
const POSTERIOR_DRAWS: usize = 1_000;

pub struct Reservoir {
    draws: Vec<Draw>,
    /// A lighter draw survives with the chance that makes its weight this.
    ln_floor: f64,
    stream: Stream,
}

impl Reservoir {
    pub fn new(stream: Stream) -> Self {
        Self { draws: Vec::new(), ln_floor: f64::NEG_INFINITY, stream }
    }

    pub fn add(&mut self, draw: Draw) {
        self.offer(draw);
        if self.draws.len() >= 2 * CAPACITY {
            self.ln_floor = ln_sum(&self.ln_weights()) - ln(CAPACITY as f64);
            std::mem::take(&mut self.draws).into_iter().for_each(|draw| self.offer(draw));
        }
    }

    fn offer(&mut self, draw: Draw) {
        if draw.ln_weight >= self.ln_floor || self.stream.uniform() < exp(draw.ln_weight - self.ln_floor) {
            self.draws.push(Draw { ln_weight: draw.ln_weight.max(self.ln_floor), ..draw });
        }
    }

    fn ln_weights(&self) -> Vec<f64> {
        self.draws.iter().map(|draw| draw.ln_weight).collect()
    }

    /// `None` if no draw had any weight.
    pub fn posterior(mut self, space: &Space, max_ln_likelihood: f64) -> Option<Posterior> {
        let weights = normalised(&self.ln_weights());
        let mut chosen = resample(&weights, POSTERIOR_DRAWS, &mut self.stream);
        self.stream.shuffle(&mut chosen);
        let best = *chosen
            .iter()
            .max_by(|&&a, &&b| self.draws[a].ln_likelihood.total_cmp(&self.draws[b].ln_likelihood))?;
        let mut labelled = |index: usize| {
            let Draw { point, coefficients, .. } = &self.draws[index];
            let mut parameters = parameters(space, point, coefficients);
            if !space.exchangeable {
                let order = assign_slots(space, point, &mut self.stream);
                parameters.orbits = order.into_iter().map(|planet| parameters.orbits[planet]).collect();
            }
            parameters
        };
        // Ten digits are more than any posterior needs, and halve the size of a saved study.
        let shorten = |value: f64| format!("{value:.9e}").parse().unwrap_or(value);
        let frequencies =
            |draw: &Draw| draw.point.shapes.iter().map(|shape| exp(shape[0])).collect::<Vec<_>>();
        let weighted_frequencies = weights.iter().copied().zip(self.draws.iter().map(frequencies));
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
}
