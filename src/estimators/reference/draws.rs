//! Draws from the proposal, and their weights.

use super::component::Probe;
use super::proposal::{PRIOR_SHARE, Proposal};
use crate::math::lanes::{Lanes, dot};
use crate::math::random::Stream;
use crate::math::real::ln;
use crate::math::weights::ln_add;
use crate::samplers::modes::integrand::Integrand;
use crate::samplers::modes::space::Point;

/// A draw of positive weight.
#[derive(Clone)]
pub struct Draw {
    pub point: Point,
    pub coefficients: Vec<f64>,
    pub ln_likelihood: f64,
    pub ln_weight: f64,
}

/// Points within the prior, whose likelihoods are still to come.
#[derive(Default)]
struct Waiting {
    points: Vec<Point>,
    /// Each one's batch, and ln of its prior over its proposal.
    origins: Vec<(usize, f64)>,
    /// Of the latest nuisances.
    densities: Vec<Lanes>,
}

impl Proposal {
    /// Hands each draw of positive weight to `keep`, and returns ln of each batch's mean weight. Batches are
    /// independent; the draws within one are not.
    pub fn draw(
        &self,
        batches: usize,
        integrand: &mut Integrand,
        stream: &mut Stream,
        mut keep: impl FnMut(Draw),
    ) -> Vec<f64> {
        let (mut ln_means, mut waiting) = (vec![f64::NEG_INFINITY; batches], Waiting::default());
        let (ln_batch, mut weighed) = (ln(self.batch as f64), Vec::new());
        for batch in 0..batches {
            self.propose(batch, stream, &mut waiting);
            if waiting.points.len() < integrand.points_at_once() && batch + 1 < batches {
                continue;
            }
            integrand.at_each(&waiting.points, |integrand, index| {
                let drawn = integrand.draw_here(&waiting.points[index], stream);
                weighed.push(drawn.map(|drawn| (drawn, integrand.coefficients.clone())));
            });
            let all = waiting.points.drain(..).zip(waiting.origins.drain(..)).zip(weighed.drain(..));
            for ((point, (batch, ln_prior_ratio)), weighed) in all {
                let Some(((ln_likelihood, ln_ratio), coefficients)) = weighed else { continue };
                let ln_weight = ln_likelihood + ln_ratio + ln_prior_ratio;
                ln_means[batch] = ln_add(ln_means[batch], ln_weight - ln_batch);
                keep(Draw { point, coefficients, ln_likelihood, ln_weight });
            }
        }
        ln_means
    }

    /// One draw of the nuisances, and the planets that go with it.
    fn propose(&self, batch: usize, stream: &mut Stream, waiting: &mut Waiting) {
        let space = &self.space;
        let Some(pool) = self.pool.as_ref().filter(|_| self.batch > 1) else {
            let chosen = stream.pick_cumulative(&self.running_shares);
            let nuisances = self.component(chosen).nuisances.draw(space, self.pool.as_ref(), stream);
            let prior = self.nuisance_densities(&nuisances, &mut waiting.densities);
            return self.propose_planets(chosen, (nuisances, prior), batch, stream, waiting);
        };
        // The nuisances come first, and each component's chance is then conditional on them.
        let nuisances = pool.draw(space, stream.pick(&self.pool_shares), stream);
        let prior = self.nuisance_densities(&nuisances, &mut waiting.densities);
        let shares = std::iter::once(PRIOR_SHARE).chain(self.members.iter().map(|member| member.share));
        let mut total = 0.0;
        let chance = |(index, share): (usize, f64)| {
            total += share * dot(self.component(index).nuisances.pool_shares(), &waiting.densities);
            total
        };
        let chances: Vec<f64> = shares.enumerate().map(chance).collect();
        for _ in 0..self.batch {
            let chosen = stream.pick_cumulative(&chances);
            self.propose_planets(chosen, (nuisances.clone(), prior), batch, stream, waiting);
        }
    }

    /// A draw that does not join those waiting has weight zero.
    fn propose_planets(
        &self,
        component: usize,
        (nuisances, nuisance_prior): (Vec<f64>, f64),
        batch: usize,
        stream: &mut Stream,
        waiting: &mut Waiting,
    ) {
        let space = &self.space;
        let Some(shapes) = self.component(component).draw_shapes(space, stream) else { return };
        let (ln_shape_prior, point) = (space.ln_shape_prior(&shapes), Point { nuisances, shapes });
        if ln_shape_prior.is_finite() {
            let density = self.density(&Probe::new(space, &point, &waiting.densities), |_, _, _| {});
            let ln_ratio = ln_shape_prior + ln(nuisance_prior / density) - space.ln_allowed_share;
            if ln_ratio.is_finite() {
                waiting.points.push(point);
                waiting.origins.push((batch, ln_ratio));
            }
        }
    }
}
