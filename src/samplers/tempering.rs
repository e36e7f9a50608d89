//! Parallel tempering: an ensemble on each rung of a ladder of powers β of the likelihood, with swaps between rungs.

use super::chain::Walkers;
use super::cube::Cube;
use super::ensemble::Ensemble;
use super::starts::Starts;
use crate::math::random::Stream;
use crate::math::real::{exp, ln, square};
use crate::math::statistics::mean;

/// From 0 to 1. The second is too hot for the likelihood to matter. Rungs crowd towards 1, where all parameters
/// are constrained and the planets appear.
pub fn spaced_betas(cube: &mut Cube, starts: &Starts, rungs: usize, stream: &mut Stream) -> Vec<f64> {
    let draws = (0..200).map(|_| cube.draw_from_prior(stream).ln_likelihood);
    let typical = mean(&draws.filter(|value| value.is_finite()).collect::<Vec<_>>());
    let ln_hottest = -ln((3.0 * (cube.ln_likelihood(&starts.modes[0].unit) - typical)).max(10.0));
    let beta = |rung: usize| {
        let heat = 1.0 - (rung - 1) as f64 / (rungs - 2) as f64;
        exp(ln_hottest * (0.15 * heat + 0.85 * square(heat) * heat.sqrt()))
    };
    std::iter::once(0.0).chain((1..rungs).map(beta)).collect()
}

pub struct Ladder<'a> {
    /// Hottest first.
    pub rungs: Vec<Ensemble<'a>>,
    stream: Stream,
}

impl<'a> Ladder<'a> {
    pub fn new(posterior: Ensemble<'a>, stream: Stream) -> Self {
        Self { rungs: vec![posterior], stream }
    }

    /// Adds a hotter rung, which starts from the hottest so far and settles for some sweeps.
    pub fn heat(&mut self, cube: &mut Cube, beta: f64, sweeps: usize) {
        let mut rung = self.rungs[0].at_power(beta, self.stream.fork());
        for _ in 0..sweeps {
            rung.sweep(cube, true);
        }
        self.rungs.insert(0, rung);
    }

    /// Moves every walker, and offers each a swap. Even and odd pairs take turns, so states travel far.
    pub fn sweep(&mut self, cube: &mut Cube, turn: usize) {
        for rung in &mut self.rungs {
            rung.sweep(cube, false);
        }
        for [hot, cold] in self.rungs[turn % 2..].as_chunks_mut().0 {
            for (a, b) in hot.walkers.iter_mut().zip(&mut cold.walkers) {
                if ln(self.stream.uniform()) < (cold.beta - hot.beta) * (a.ln_likelihood - b.ln_likelihood) {
                    std::mem::swap(a, b);
                }
            }
        }
    }
}
