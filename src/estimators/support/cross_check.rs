//! A second opinion on a run's value, from its own posterior draws.
//!
//! A sampler that finds a mode late, or leaves it too slowly, gets the mode's shape right and its mass wrong.
//! Importance sampling from that shape measures the mass afresh. It only ever raises a warning.

use super::checks::note;
use crate::estimators::{Estimate, Warning};
use crate::math::order::Order;
use crate::math::random::Stream;
use crate::math::real::to_dex;
use crate::math::tally::Tally;
use crate::math::weights::{WeightSummary, normalised, resample};
use crate::samplers::chart::Chart;
use crate::samplers::cube::{Cube, Particle};
use crate::samplers::mixture::{Mixture, Weighted};

const POINTS: usize = 1000;
const DRAWS: usize = 4000;

pub struct CrossCheck(WeightSummary);

impl CrossCheck {
    /// The cube's planets must be free to trade places. `None` where there are no planets, or no draws.
    pub fn new<'a>(
        cube: &mut Cube,
        draws: impl Iterator<Item = (f64, &'a Particle)>,
        stream: &mut Stream,
    ) -> Option<Self> {
        cube.planets().first()?;
        let (ln_weights, draws): (Vec<f64>, Vec<&Particle>) = draws.unzip();
        let chosen = resample(&normalised(&ln_weights), POINTS, stream);
        let mut draws: Vec<Particle> = chosen.into_iter().map(|index| draws[index].clone()).collect();
        let best = &draws.iter().max_by(|a, b| a.ln_likelihood.total_cmp(&b.ln_likelihood))?.unit;
        // The strongest planets have the surest periods, so they take the first anchors.
        let (mut anchor, mut strongest) = (best.clone(), cube.planets().to_vec());
        strongest.order_by(|a, b| best[b.amplitude].total_cmp(&best[a.amplitude]));
        cube.planets()
            .iter()
            .zip(strongest)
            .for_each(|(label, planet)| anchor[label.period] = best[planet.period]);
        let chart = Chart::around(cube, &anchor, &mut draws);
        let points: Vec<Weighted> = draws.iter().map(|draw| (0.3, &draw.unit[..])).collect();
        let (mut mixture, mut tally) = (Mixture::new(&points, 4), Tally::default());
        mixture.update(&points);
        for _ in 0..DRAWS {
            let (unit, ln_proposal) = mixture.draw(stream);
            tally.add(chart.ln_density(cube, &unit) - ln_proposal);
        }
        Some(Self(tally.summary()))
    }

    pub fn apply(&self, estimate: &mut Estimate) {
        let (gap, doubt) = (to_dex(self.0.ln_mean - estimate.ln_value), to_dex(self.0.ln_sigma));
        note(estimate, "cross_check_dex", gap);
        // With few effective draws the check tends to be low, so only a wider gap on that side counts.
        let allowed = (if gap > 0.0 { 1.0 } else { 3.0 } * doubt + 0.2)
            .max(2.0 * to_dex(estimate.ln_sigma.unwrap_or(0.0)));
        if gap.is_finite() && gap.abs() > allowed {
            estimate.warn(Warning::MisjudgedPeak(gap));
        }
    }
}
