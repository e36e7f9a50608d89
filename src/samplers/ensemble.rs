//! An ensemble of walkers on the posterior (Goodman & Weare 2010).
//!
//! The stretch move alone cannot cross between periods, so it is mixed with differential evolution, with jumps
//! of one planet to a periodogram peak, and with trades between planets whose ranges overlap.

use super::chain::Walkers;
use super::cube::{Cube, Particle};
use super::moves::{self, Mix, Move};
use super::search::Search;
use crate::math::random::Stream;
use crate::math::weights::normalised;

const MIX: &Mix = &[
    (Move::EvolveBlock, 0.5),
    (Move::Evolve, 0.2),
    (Move::Stretch, 0.15),
    (Move::EvolveOne, 0.12),
    (Move::Nudge, 0.03),
];
const JUMPS: f64 = 0.2;
const TRADES: f64 = 0.02;

pub struct Ensemble<'a> {
    pub walkers: Vec<Particle>,
    /// The power of the likelihood.
    pub beta: f64,
    search: &'a Search,
    stream: Stream,
}

impl<'a> Ensemble<'a> {
    /// Shares the walkers among the modes, by their rough masses.
    pub fn new(cube: &mut Cube, search: &'a Search, count: usize, mut stream: Stream) -> Self {
        let shares = normalised(&search.modes.iter().map(|mode| mode.ln_mass).collect::<Vec<_>>());
        let walker = |_| search.modes[stream.pick(&shares)].scatter(cube, 1, &mut stream);
        Self { walkers: (0..count).flat_map(walker).collect(), beta: 1.0, search, stream }
    }

    /// The same walkers, under another power of the likelihood.
    pub fn at_power(&self, beta: f64, stream: Stream) -> Self {
        Self { walkers: self.walkers.clone(), beta, search: self.search, stream }
    }
}

impl Walkers for Ensemble<'_> {
    fn sweep(&mut self, cube: &mut Cube, _: bool) -> usize {
        let (stream, scans) = (&mut self.stream, &self.search.scans);
        let (mut moved, beta) = (0, self.beta);
        let tempered = |ln_likelihood| beta * ln_likelihood;
        for index in 0..self.walkers.len() {
            self.walkers.swap(0, index);
            let (walker, others) = self.walkers.split_first_mut().expect("an ensemble has walkers");
            let choice = stream.uniform();
            moved += usize::from(if scans.is_empty() || choice > JUMPS + TRADES {
                moves::step(cube, walker, others, MIX, stream, tempered)
            } else {
                let (mut unit, planet) = (walker.unit.clone(), stream.below(scans.len()));
                let ln_hastings = if choice < JUMPS {
                    scans[planet].propose(&mut unit, cube.planets()[planet].clone(), beta, stream)
                } else {
                    trade(cube, &mut unit, [planet, stream.below(scans.len())])
                };
                moves::accept(cube, walker, unit, ln_hastings, stream, tempered)
            });
            self.walkers.swap(0, index);
        }
        moved
    }

    fn walkers(&self) -> &[Particle] {
        &self.walkers
    }
}

/// Swaps the orbits of two planets with ranges of their own. The two changes of scale cancel.
fn trade(cube: &Cube, unit: &mut [f64], pair: [usize; 2]) -> f64 {
    let priors = cube.model.as_ref().map(|model| &model.problem().spec.priors);
    let Some(priors) = priors.filter(|priors| pair[0] != pair[1] && !priors.planets_are_exchangeable())
    else {
        return f64::NEG_INFINITY;
    };
    let [(a, a_range), (b, b_range)] =
        pair.map(|planet| (cube.planets()[planet].clone(), priors.period_range(planet)));
    a.clone().zip(b.clone()).for_each(|(i, j)| unit.swap(i, j));
    unit[a.start] = a_range.cdf(b_range.quantile(unit[a.start]));
    unit[b.start] = b_range.cdf(a_range.quantile(unit[b.start]));
    0.0
}
