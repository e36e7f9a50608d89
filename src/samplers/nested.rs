//! The bookkeeping of nested sampling (Skilling 2006), whatever draws the new points.

use super::cube::{Cube, Particle};
use crate::math::random::Stream;
use crate::math::real::{exp, expm1, ln};
use crate::math::tally::Reservoir;
use crate::math::weights::{ln_add, ln_sum};

/// The run ends when the live points could add no more than this share to Z.
const REMAINDER: f64 = 0.02;

pub struct Nest {
    /// Best first.
    pub live: Vec<Particle>,
    /// Of the prior above the last point to die.
    pub ln_volume: f64,
    pub deaths: usize,
    ln_dead_z: f64,
    /// The posterior mean of ln L over the dead points.
    mean_ln_likelihood: f64,
    pub posterior: Reservoir<Particle>,
    /// How often a new point ranked in each tenth of the survivors.
    ranks: [f64; 10],
    stream: Stream,
}

impl Nest {
    pub fn new(cube: &mut Cube, count: usize, stream: &mut Stream) -> Self {
        let mut live: Vec<Particle> = (0..count).map(|_| cube.draw_from_prior(stream)).collect();
        live.sort_by(|a, b| b.ln_likelihood.total_cmp(&a.ln_likelihood));
        Self {
            live,
            ln_volume: 0.0,
            deaths: 0,
            ln_dead_z: f64::NEG_INFINITY,
            mean_ln_likelihood: 0.0,
            posterior: Reservoir::new(2000, stream.fork()),
            ranks: [0.0; 10],
            stream: stream.fork(),
        }
    }

    /// The likelihood that a new point must beat.
    pub fn ln_floor(&self) -> f64 {
        self.live[self.live.len() - 1].ln_likelihood
    }

    /// All live points but the worst.
    pub fn survivors(&self) -> &[Particle] {
        &self.live[..self.live.len() - 1]
    }

    pub fn replace_worst(&mut self, new: Particle) {
        let shrinkage = 1.0 / self.live.len() as f64;
        if let Some(worst) = self.live.pop() {
            self.bury(worst, self.ln_volume + ln(-expm1(-shrinkage)));
        }
        self.ln_volume -= shrinkage;
        self.deaths += 1;
        let rank = self.live.partition_point(|other| other.ln_likelihood > new.ln_likelihood);
        self.ranks[((10.0 * (rank as f64 + self.stream.uniform()) * shrinkage) as usize).min(9)] += 1.0;
        self.live.insert(rank, new);
    }

    fn bury(&mut self, particle: Particle, ln_width: f64) {
        let ln_weight = particle.ln_likelihood + ln_width;
        if ln_weight.is_finite() {
            self.ln_dead_z = ln_add(self.ln_dead_z, ln_weight);
            self.mean_ln_likelihood +=
                exp(ln_weight - self.ln_dead_z) * (particle.ln_likelihood - self.mean_ln_likelihood);
            self.posterior.offer(ln_weight, || particle);
        }
    }

    /// Also true on a plateau, where no better point exists.
    pub fn has_converged(&self) -> bool {
        let top = self.live[0].ln_likelihood;
        top + self.ln_volume < self.ln_dead_z + ln(REMAINDER) || top - self.ln_floor() < 1e-4
    }

    /// The dead points' sum, and the live points' share of what is left.
    pub fn ln_z(&self) -> f64 {
        let live: Vec<f64> = self.live.iter().map(|particle| particle.ln_likelihood).collect();
        ln_add(self.ln_dead_z, ln_sum(&live) + self.ln_volume - ln(live.len().max(1) as f64))
    }

    /// Shares the remaining volume among the live points. Returns the information H, in nats.
    pub fn close(&mut self) -> f64 {
        let ln_width = self.ln_volume - ln(self.live.len() as f64);
        std::mem::take(&mut self.live).into_iter().for_each(|particle| self.bury(particle, ln_width));
        (self.mean_ln_likelihood - self.ln_dead_z).max(0.0)
    }

    /// The insertion-order test (Fowlie, Handley & Su 2020): fair new points rank uniformly among the live ones.
    /// This is Kolmogorov's statistic, which exceeds 1.95 once in a thousand fair runs.
    pub fn insertion_statistic(&self) -> f64 {
        let (total, mut excess) = (self.deaths.max(1) as f64, 0.0);
        let gaps = self.ranks.iter().map(|count| {
            excess += count - 0.1 * self.deaths as f64;
            f64::abs(excess)
        });
        gaps.fold(0.0, f64::max) / total.sqrt()
    }
}
