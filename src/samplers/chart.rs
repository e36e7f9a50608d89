//! One copy of the posterior, for methods that fit a density to it.
//!
//! Angles repeat, and planets that share a prior can trade places. A chart keeps each angle within half a turn
//! of a centre, and keeps one of the n! labellings, so the density in the chart is n! times larger and still
//! integrates to Z.

use super::cube::{Cube, Particle};
use super::labels::Labels;

#[derive(Clone)]
pub struct Chart {
    centre: Vec<f64>,
    labels: Labels,
    ln_prior: f64,
}

impl Chart {
    /// The chart with the periods of `anchor`, centred on `draws`, which it moves into itself.
    pub fn around(cube: &Cube, anchor: &[f64], draws: &mut [Particle]) -> Self {
        let labels = Labels::after(cube, anchor);
        draws.iter_mut().for_each(|draw| labels.relabel(&mut draw.unit));
        let centre = cube.mean_direction(draws);
        draws.iter_mut().for_each(|draw| cube.unwrap_about(&centre, &mut draw.unit));
        Self { centre, ln_prior: labels.ln_copies() + cube.ln_prior, labels }
    }

    /// Moves a point to its copy in the chart.
    pub fn fold(&self, cube: &Cube, unit: &mut [f64]) {
        self.labels.relabel(unit);
        cube.unwrap_about(&self.centre, unit);
    }

    /// The prior's density in the chart.
    pub fn ln_prior(&self) -> f64 {
        self.ln_prior
    }

    /// Prior times likelihood; −∞ outside the chart.
    pub fn ln_density(&self, cube: &mut Cube, unit: &[f64]) -> f64 {
        let turned = |axis: usize| cube.wraps[axis] && (unit[axis] - self.centre[axis]).abs() > 0.5;
        if (0..unit.len()).any(turned) || !self.labels.hold_at(unit) {
            return f64::NEG_INFINITY;
        }
        cube.ln_likelihood(unit) + self.ln_prior
    }
}
