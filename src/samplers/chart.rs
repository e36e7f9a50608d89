//! One copy of the posterior, for methods that fit a density to it.
//!
//! Angles repeat, and planets that share a prior can trade places. A chart keeps each angle within half a turn
//! of a centre, and gives each planet in turn the period nearest to its anchor. That picks exactly one of the
//! n! labellings, so the density in the chart is n! times larger and still integrates to Z.

use std::ops::Range;

use super::cube::{Cube, Particle};
use crate::math::real::ln_factorial;

#[derive(Clone)]
pub struct Chart {
    centre: Vec<f64>,
    /// Each planet's coordinates and anchor; empty unless planets can trade places.
    anchors: Vec<(Range<usize>, f64)>,
}

impl Chart {
    /// The chart with the periods of `anchor`, centred on `draws`, which it moves into itself.
    pub fn around(cube: &Cube, anchor: &[f64], draws: &mut [Particle]) -> Self {
        let trade =
            cube.model.as_ref().is_some_and(|model| model.problem().spec.priors.planets_are_exchangeable());
        let blocks = cube.planets().iter().filter(|_| trade);
        let anchors = blocks.map(|block| (block.clone(), anchor[block.start])).collect();
        let mut chart = Self { centre: Vec::new(), anchors };
        draws.iter_mut().for_each(|draw| chart.relabel(&mut draw.unit));
        chart.centre = cube.mean_direction(draws);
        draws.iter_mut().for_each(|draw| cube.unwrap_about(&chart.centre, &mut draw.unit));
        chart
    }

    /// Moves a point to its copy in the chart.
    pub fn fold(&self, cube: &Cube, unit: &mut [f64]) {
        self.relabel(unit);
        cube.unwrap_about(&self.centre, unit);
    }

    pub fn ln_copies(&self) -> f64 {
        ln_factorial(self.anchors.len())
    }

    /// Prior times likelihood; −∞ outside the chart.
    pub fn ln_density(&self, cube: &mut Cube, unit: &[f64]) -> f64 {
        let turned = |axis: usize| cube.wraps[axis] && (unit[axis] - self.centre[axis]).abs() > 0.5;
        if (0..unit.len()).any(turned) || (0..self.anchors.len()).any(|slot| self.nearest(slot, unit) != slot)
        {
            return f64::NEG_INFINITY;
        }
        cube.ln_likelihood(unit) + self.ln_copies()
    }

    /// Of the planets from `slot` on, the one nearest to that slot's anchor.
    fn nearest(&self, slot: usize, unit: &[f64]) -> usize {
        let gap = |&planet: &usize| (unit[self.anchors[planet].0.start] - self.anchors[slot].1).abs();
        (slot..self.anchors.len()).min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(slot)
    }

    fn relabel(&self, unit: &mut [f64]) {
        for (slot, (block, _)) in self.anchors.iter().enumerate() {
            let other = self.anchors[self.nearest(slot, unit)].0.clone();
            block.clone().zip(other).for_each(|(a, b)| unit.swap(a, b));
        }
    }
}
