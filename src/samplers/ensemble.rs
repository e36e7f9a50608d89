//! An ensemble of walkers on the posterior (Goodman & Weare 2010).
//!
//! The stretch move alone cannot cross between periods, so it is mixed with differential evolution, with jumps
//! of one planet to a periodogram peak, and with trades between planets whose ranges overlap.

use super::chain::Walkers;
use super::cube::{Cube, Particle};
use super::labels::Labels;
use super::moves::{self, Mix, Move};
use super::scan::Scan;
use super::starts::Starts;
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
    starts: &'a Starts,
    labels: Labels,
    stream: Stream,
}

impl<'a> Ensemble<'a> {
    /// Shares the walkers among the modes, by their rough masses.
    pub fn new(cube: &mut Cube, starts: &'a Starts, count: usize, mut stream: Stream) -> Self {
        let shares = normalised(&starts.modes.iter().map(|mode| mode.ln_mass).collect::<Vec<_>>());
        let walker = |_| starts.modes[stream.pick(&shares)].scatter(cube, 1, &mut stream);
        let walkers = (0..count).flat_map(walker).collect();
        Self { walkers, beta: 1.0, starts, labels: Labels::default(), stream }
    }

    /// Keeps the walkers in one labelling, and lets any planet jump to any other's peaks. A ladder of temperatures
    /// needs that: if each planet could reach only its own peaks, it would measure Z / n!.
    pub fn in_one_labelling(mut self, cube: &Cube) -> Self {
        self.labels = Labels::after(cube, &self.starts.modes[0].unit);
        self.walkers.iter_mut().for_each(|walker| self.labels.relabel(&mut walker.unit));
        self
    }

    /// The same walkers, under another power of the likelihood.
    pub fn at_power(&self, beta: f64, stream: Stream) -> Self {
        Self { walkers: self.walkers.clone(), beta, starts: self.starts, labels: self.labels.clone(), stream }
    }
}

impl Walkers for Ensemble<'_> {
    fn sweep(&mut self, cube: &mut Cube, _: bool) -> usize {
        let (stream, scans, labels) = (&mut self.stream, &self.starts.scans, &self.labels);
        let (mut moved, beta) = (0, self.beta);
        let tempered = |ln_likelihood| beta * ln_likelihood;
        for index in 0..self.walkers.len() {
            self.walkers.swap(0, index);
            let (walker, others) = self.walkers.split_first_mut().expect("an ensemble has walkers");
            let choice = stream.uniform();
            moved += usize::from(if scans.is_empty() || choice > JUMPS + TRADES {
                let (unit, ln_hastings) = moves::propose(cube, walker, others, MIX, stream);
                labels.hold_at(&unit) && moves::accept(cube, walker, unit, ln_hastings, stream, tempered)
            } else {
                let (mut unit, planet) = (walker.unit.clone(), stream.below(scans.len()));
                let ln_hastings = if choice < JUMPS {
                    jump(cube, scans, labels, &mut unit, planet, beta, stream)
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

/// Where planets can trade places, the jump treats all alike, so its result may be numbered anew.
fn jump(
    cube: &Cube,
    scans: &[Scan],
    labels: &Labels,
    unit: &mut [f64],
    planet: usize,
    beta: f64,
    stream: &mut Stream,
) -> f64 {
    let (among, source) =
        if labels.has_copies() { (scans, stream.below(scans.len())) } else { (&scans[planet..=planet], 0) };
    let ln_hastings = among[source].propose(among, &cube.planets()[planet], unit, beta, stream);
    labels.relabel(unit);
    ln_hastings
}

/// Swaps the orbits of two planets with ranges of their own. The two changes of scale cancel.
fn trade(cube: &Cube, unit: &mut [f64], pair: [usize; 2]) -> f64 {
    let priors = cube.model.as_ref().map(|model| &model.problem().spec.priors);
    let Some(priors) = priors.filter(|priors| pair[0] != pair[1] && !priors.planets_are_exchangeable())
    else {
        return f64::NEG_INFINITY;
    };
    let [(a, a_range), (b, b_range)] =
        pair.map(|planet| (cube.planets()[planet], priors.period_range(planet)));
    a.all().zip(b.all()).for_each(|(i, j)| unit.swap(i, j));
    unit[a.period] = a_range.cdf(b_range.quantile(unit[a.period]));
    unit[b.period] = b_range.cdf(a_range.quantile(unit[b.period]));
    0.0
}
