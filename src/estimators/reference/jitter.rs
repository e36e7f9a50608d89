//! One jitter's posterior, given residuals, and a proposal that follows it.

use super::space::Space;
use crate::math::lanes::{Lanes, ln_product, splat, total};
use crate::math::random::Stream;
use crate::math::real::{ln, square};
use crate::math::weights::{largest, normalised};

/// A Student's t with seven degrees of freedom over a jitter's level, folded at zero.
#[derive(Clone, Copy, Debug)]
pub struct LevelGuess {
    pub centre: f64,
    pub width: f64,
}

impl LevelGuess {
    pub fn density(&self, level: f64) -> f64 {
        const PEAK: f64 = 0.384_991_450_832_267_3;
        let bell = |distance: f64| PEAK / square(square(1.0 + square(distance / self.width) / 7.0));
        (bell(level - self.centre) + bell(level + self.centre)) / self.width
    }

    pub fn draw(&self, stream: &mut Stream) -> f64 {
        (self.centre + self.width * stream.normal() * (3.5 / stream.gamma(3.5)).sqrt()).abs()
    }

    /// The posterior's mean and width, on a grid that closes in on it. `inflation` multiplies χ², to make up
    /// for what fitting took out of the residuals.
    pub fn from_residuals(space: &Space, index: usize, residuals: &[Lanes], inflation: f64) -> Self {
        const NODES: usize = 16;
        let noise = &space.problem.noise;
        let group = noise.groups[index].clone();
        let (base, live) = (&noise.variances[group.clone()], &noise.live[group.clone()]);
        let mut variances = base.to_vec();
        let mut ln_posterior = |level: f64| {
            let extra = splat(square(space.jitter(index, level)));
            variances
                .iter_mut()
                .zip(base.iter().zip(live))
                .for_each(|(sum, (&base, &live))| *sum = base + live * extra);
            let terms = residuals[group.clone()].iter().zip(live).zip(&variances);
            let chi_squared =
                total(terms.fold(Lanes::ZERO, |sum, ((&r, &live), &variance)| sum + r * r * live / variance));
            ln(space.level_prior(index, level)) - 0.5 * (ln_product(&variances) + inflation * chi_squared)
        };
        let (mut low, mut step) =
            (0.0, space.level(index, space.problem.spec.priors.jitter.max) / NODES as f64);
        loop {
            let levels: [f64; NODES] = std::array::from_fn(|node| low + (node as f64 + 0.5) * step);
            let values = levels.map(&mut ln_posterior);
            let cutoff = largest(&values) - 8.0;
            let first = values.iter().position(|&value| value > cutoff).unwrap_or(0).saturating_sub(1);
            let last = (values.iter().rposition(|&value| value > cutoff).unwrap_or(0) + 1).min(NODES - 1);
            if last - first >= NODES / 2 - 1 || step < 1e-12 {
                let shares = normalised(&values);
                let centre = crate::math::matrix::dot(&shares, &levels);
                let variance: f64 =
                    shares.iter().zip(levels).map(|(share, level)| share * square(level - centre)).sum();
                return Self { centre, width: variance.sqrt().max(0.3 * step) };
            }
            (low, step) = (low + first as f64 * step, step * (last + 1 - first) as f64 / NODES as f64);
        }
    }
}
