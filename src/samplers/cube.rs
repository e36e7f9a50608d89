//! A target seen from the unit cube, where the prior is uniform wherever its constraint allows.

use std::f64::consts::TAU;
use std::ops::Range;

use crate::math::random::Stream;
use crate::math::real::{atan2, sincos, wrap};
use crate::model::{PlanetAxes, RvTarget, Target};

#[derive(Clone, Debug, PartialEq)]
pub struct Particle {
    pub unit: Vec<f64>,
    pub ln_likelihood: f64,
}

pub struct Cube {
    target: Box<dyn Target>,
    /// The same target, where it is a model of velocities.
    pub model: Option<RvTarget>,
    /// Whether each coordinate is an angle.
    pub wraps: Vec<bool>,
    pub blocks: Vec<Range<usize>>,
    /// Of the prior, where its constraint allows. Zero if it has none.
    pub ln_prior: f64,
    folded: Vec<f64>,
    point: Vec<f64>,
}

impl Cube {
    pub fn new(target: Box<dyn Target>, model: Option<RvTarget>) -> Self {
        let size = target.dimensions();
        let wraps = (0..size).map(|axis| target.unit_wraps(axis)).collect();
        Self {
            wraps,
            blocks: target.blocks(),
            ln_prior: target.ln_density_in_cube(),
            target,
            model,
            folded: vec![0.0; size],
            point: vec![0.0; size],
        }
    }

    pub fn dimensions(&self) -> usize {
        self.wraps.len()
    }

    /// Other targets than velocities have none.
    pub fn planets(&self) -> &[PlanetAxes] {
        self.model.as_ref().map_or(&[], RvTarget::planets)
    }

    /// Angles may take any value. Outside the prior it is −∞, at no cost.
    pub fn ln_likelihood(&mut self, unit: &[f64]) -> f64 {
        if self.move_to(unit) { self.target.rough_ln_likelihood(&self.point) } else { f64::NEG_INFINITY }
    }

    /// As [`Self::ln_likelihood`], and smooth enough for derivatives.
    pub fn exact_ln_likelihood(&mut self, unit: &[f64]) -> f64 {
        if self.move_to(unit) { self.target.ln_likelihood(&self.point) } else { f64::NEG_INFINITY }
    }

    /// False outside the prior.
    fn move_to(&mut self, unit: &[f64]) -> bool {
        for ((folded, &value), &wraps) in self.folded.iter_mut().zip(unit).zip(&self.wraps) {
            *folded = if wraps { wrap(value, 1.0) } else { value };
            if !(0.0..=1.0).contains(folded) {
                return false;
            }
        }
        self.target.point_from_unit(&self.folded, &mut self.point);
        self.target.allows(&self.point)
    }

    pub fn particle(&mut self, unit: Vec<f64>) -> Particle {
        Particle { ln_likelihood: self.ln_likelihood(&unit), unit }
    }

    pub fn draw_from_prior(&mut self, stream: &mut Stream) -> Particle {
        loop {
            let unit: Vec<f64> = (0..self.dimensions()).map(|_| stream.uniform()).collect();
            if self.move_to(&unit) {
                return Particle { ln_likelihood: self.target.rough_ln_likelihood(&self.point), unit };
            }
        }
    }

    /// The natural coordinates of the nearest point inside the cube.
    pub fn point(&self, unit: &[f64]) -> Vec<f64> {
        let inside =
            |(&value, &wraps): (&f64, &bool)| if wraps { wrap(value, 1.0) } else { value.clamp(0.0, 1.0) };
        let mut point = vec![0.0; unit.len()];
        self.target
            .point_from_unit(&unit.iter().zip(&self.wraps).map(inside).collect::<Vec<_>>(), &mut point);
        point
    }

    /// `to − from` along one axis, the short way round for an angle.
    pub fn difference(&self, axis: usize, to: &[f64], from: &[f64]) -> f64 {
        let difference = to[axis] - from[axis];
        if self.wraps[axis] { difference - (difference + 0.5).floor() } else { difference }
    }

    /// Moves each angle by whole turns to within half a turn of `centre`.
    pub fn unwrap_about(&self, centre: &[f64], unit: &mut [f64]) {
        for axis in (0..unit.len()).filter(|&axis| self.wraps[axis]) {
            unit[axis] = centre[axis] + self.difference(axis, unit, centre);
        }
    }

    /// A place in the cube whose angles are the mean directions of the particles.
    pub fn mean_direction(&self, particles: &[Particle]) -> Vec<f64> {
        let direction = |axis: usize| {
            let turns = particles.iter().map(|particle| sincos(TAU * particle.unit[axis]));
            let (sin, cos) = turns.fold((0.0, 0.0), |sum, turn| (sum.0 + turn.0, sum.1 + turn.1));
            atan2(sin, cos) / TAU
        };
        (0..self.dimensions()).map(|axis| if self.wraps[axis] { direction(axis) } else { 0.5 }).collect()
    }

    /// The particles' mean direction, and their places with angles unwrapped about it.
    pub fn unwrapped(&self, particles: &[Particle]) -> (Vec<f64>, Vec<Vec<f64>>) {
        let centre = self.mean_direction(particles);
        let mut points: Vec<Vec<f64>> = particles.iter().map(|particle| particle.unit.clone()).collect();
        points.iter_mut().for_each(|point| self.unwrap_about(&centre, point));
        (centre, points)
    }
}
