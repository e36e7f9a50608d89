//! One of the n! ways to number planets that share a prior: each in turn has the period nearest to its anchor.

use super::cube::Cube;
use crate::math::real::ln_factorial;
use crate::model::PlanetAxes;

#[derive(Clone, Default)]
pub struct Labels {
    /// Each planet's coordinates and anchor; empty unless planets can trade places.
    anchors: Vec<(PlanetAxes, f64)>,
}

impl Labels {
    /// With the periods of `anchor`.
    pub fn after(cube: &Cube, anchor: &[f64]) -> Self {
        let trade =
            cube.model.as_ref().is_some_and(|model| model.problem().spec.priors.planets_are_exchangeable());
        let planets = cube.planets().iter().filter(|_| trade);
        Self { anchors: planets.map(|axes| (*axes, anchor[axes.period])).collect() }
    }

    pub fn has_copies(&self) -> bool {
        self.anchors.len() > 1
    }

    pub fn ln_copies(&self) -> f64 {
        ln_factorial(self.anchors.len())
    }

    pub fn hold_at(&self, unit: &[f64]) -> bool {
        (0..self.anchors.len()).all(|label| self.nearest(label, unit) == label)
    }

    pub fn relabel(&self, unit: &mut [f64]) {
        for (label, (axes, _)) in self.anchors.iter().enumerate() {
            let other = self.anchors[self.nearest(label, unit)].0.all();
            axes.all().zip(other).for_each(|(a, b)| unit.swap(a, b));
        }
    }

    /// Of the planets from `label` on, the one nearest to that label's anchor.
    fn nearest(&self, label: usize, unit: &[f64]) -> usize {
        let gap = |&planet: &usize| (unit[self.anchors[planet].0.period] - self.anchors[label].1).abs();
        (label..self.anchors.len()).min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(label)
    }
}
