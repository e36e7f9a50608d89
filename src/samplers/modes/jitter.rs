//! One jitter's posterior, given residuals, and a proposal that follows it.

use super::space::Space;
use crate::math::lanes::Lanes;
use crate::math::matrix::dot;
use crate::math::random::Stream;
use crate::math::real::{ln, square};
use crate::math::weights::{largest, normalised};

/// A Student's t with seven degrees of freedom over a jitter's coordinate, folded at zero.
#[derive(Clone, Copy, Debug)]
pub struct JitterGuess {
    pub centre: f64,
    pub width: f64,
}

impl JitterGuess {
    pub fn density(&self, coordinate: f64) -> f64 {
        const PEAK: f64 = 0.384_991_450_832_267_3;
        let sharpness = 1.0 / (7.0 * square(self.width));
        let fall = |distance: f64| square(square(1.0 + square(distance) * sharpness));
        let (near, far) = (fall(coordinate - self.centre), fall(coordinate + self.centre));
        PEAK * (near + far) / (near * far * self.width)
    }

    pub fn draw(&self, stream: &mut Stream) -> f64 {
        (self.centre + self.width * stream.normal() * (3.5 / stream.gamma(3.5)).sqrt()).abs()
    }

    /// The posterior's mean and width, on a grid that closes in on it. `inflation` multiplies χ², to make up
    /// for what fitting took out of the residuals.
    pub fn from_residuals(space: &Space, index: usize, residuals: &[Lanes], inflation: f64) -> Self {
        const NODES: usize = 16;
        /// The grid closes in until it spans no more than where ln posterior is within this of its top.
        const DEPTH: f64 = 8.0;
        /// A posterior that falls between two nodes is taken to be this wide, in steps.
        const LEAST_WIDTH: f64 = 0.3;
        const FINEST_STEP: f64 = 1e-12;
        let mut ln_likelihood = space.problem.noise.jitter_profile(index, residuals, inflation);
        let mut ln_posterior = |coordinate: f64| {
            ln(space.jitter_prior(index, coordinate)) + ln_likelihood(space.jitter(index, coordinate))
        };
        let (mut low, mut step) =
            (0.0, space.jitter_coordinate(index, space.problem.spec.priors.jitter.max) / NODES as f64);
        loop {
            let coordinates: [f64; NODES] = std::array::from_fn(|node| low + (node as f64 + 0.5) * step);
            let values = coordinates.map(&mut ln_posterior);
            let cutoff = largest(&values) - DEPTH;
            let first = values.iter().position(|&value| value > cutoff).unwrap_or(0).saturating_sub(1);
            let last = (values.iter().rposition(|&value| value > cutoff).unwrap_or(0) + 1).min(NODES - 1);
            if last - first >= NODES / 2 - 1 || step < FINEST_STEP {
                let shares = normalised(&values);
                let centre = dot(&shares, &coordinates);
                let variance: f64 = shares
                    .iter()
                    .zip(coordinates)
                    .map(|(share, coordinate)| share * square(coordinate - centre))
                    .sum();
                return Self { centre, width: variance.sqrt().max(LEAST_WIDTH * step) };
            }
            (low, step) = (low + first as f64 * step, step * (last + 1 - first) as f64 / NODES as f64);
        }
    }
}
