//! Metropolis–Hastings moves that take their scale from a population of other particles.
//!
//! Symmetric moves treat the cube as a torus, so that none is lost at a wall.

use std::ops::Range;

use super::cube::{Cube, Particle};
use crate::math::gaussian::Gaussian;
use crate::math::random::Stream;
use crate::math::real::{exp, ln, square, wrap};

#[derive(Clone, Copy)]
pub enum Move<'a> {
    /// Differential evolution (ter Braak 2006) of all coordinates.
    Evolve,
    /// The same, of one planet or of the offsets and jitters.
    EvolveBlock,
    /// The same, of one coordinate.
    EvolveOne,
    /// Goodman & Weare (2010), equation 7.
    Stretch,
    /// Goodman & Weare (2010), equation 11, from three particles.
    Walk,
    /// Student's t with two degrees of freedom and this covariance (Veitch & Vecchio 2010).
    Student(&'a Gaussian),
    /// One coordinate, by a step of any size from the whole prior down (Brewer & Foreman-Mackey 2018).
    Nudge,
    /// A planet's period and angles, afresh from the prior.
    Redraw,
}

/// Moves, each with its share of the steps.
pub type Mix<'a> = [(Move<'a>, f64)];

/// Serves any temperature or likelihood floor.
pub const GENERAL_MIX: &Mix = &[
    (Move::EvolveBlock, 0.55),
    (Move::Evolve, 0.1),
    (Move::EvolveOne, 0.2),
    (Move::Nudge, 0.05),
    (Move::Redraw, 0.1),
];

/// One step of `particle` under the density `exp(ln_target(ln L))`. `others` must not be empty.
pub fn step(
    cube: &mut Cube,
    particle: &mut Particle,
    others: &[Particle],
    mix: &Mix,
    stream: &mut Stream,
    ln_target: impl Fn(f64) -> f64,
) -> bool {
    let (unit, ln_hastings) = propose(cube, particle, others, mix, stream);
    accept(cube, particle, unit, ln_hastings, stream, ln_target)
}

/// Where one move of the mix would take `particle`, and the logarithm of its Hastings ratio.
pub fn propose(
    cube: &Cube,
    particle: &Particle,
    others: &[Particle],
    mix: &Mix,
    stream: &mut Stream,
) -> (Vec<f64>, f64) {
    let mut rest = stream.uniform();
    let chosen = mix.iter().find(|(_, share)| {
        rest -= share;
        rest < 0.0
    });
    let mut proposal = Proposal { cube, others, stream, unit: particle.unit.clone() };
    let ln_hastings = proposal.apply(chosen.unwrap_or(&mix[0]).0);
    (proposal.unit, ln_hastings)
}

/// The Metropolis–Hastings decision on moving to `unit`.
pub fn accept(
    cube: &mut Cube,
    particle: &mut Particle,
    unit: Vec<f64>,
    ln_hastings: f64,
    stream: &mut Stream,
    ln_target: impl Fn(f64) -> f64,
) -> bool {
    if ln_hastings == f64::NEG_INFINITY || unit == particle.unit {
        return false;
    }
    let proposed = cube.particle(unit);
    let ln_ratio = ln_target(proposed.ln_likelihood) - ln_target(particle.ln_likelihood) + ln_hastings;
    let accepted = proposed.ln_likelihood.is_finite() && (ln_ratio >= 0.0 || ln(stream.uniform()) < ln_ratio);
    if accepted {
        *particle = proposed;
    }
    accepted
}

/// The prior, cut to likelihoods above a floor.
pub fn above(ln_floor: f64) -> impl Fn(f64) -> f64 {
    move |ln_likelihood| if ln_likelihood >= ln_floor { 0.0 } else { f64::NEG_INFINITY }
}

struct Proposal<'a> {
    cube: &'a Cube,
    others: &'a [Particle],
    stream: &'a mut Stream,
    unit: Vec<f64>,
}

impl<'a> Proposal<'a> {
    /// Returns the logarithm of the Hastings ratio.
    fn apply(&mut self, kind: Move) -> f64 {
        let (cube, size) = (self.cube, self.unit.len());
        let axis = self.stream.below(size);
        match kind {
            Move::Evolve => self.evolve(0..size),
            Move::EvolveOne => self.evolve(axis..axis + 1),
            Move::Stretch => return self.stretch(),
            Move::Walk => self.walk(),
            Move::Student(shape) => {
                let scale = self.scale(size) / (-ln(self.stream.uniform())).sqrt();
                let deviation = shape.deviation(0.5 * scale, self.stream);
                deviation.into_iter().enumerate().for_each(|(axis, by)| self.shift(axis, by));
            }
            Move::Nudge => {
                let by = self.stream.normal() * exp(-12.0 * square(self.stream.uniform()));
                self.shift(axis, by);
            }
            Move::Redraw if !cube.planets().is_empty() => {
                let planet = &cube.planets()[self.stream.below(cube.planets().len())];
                for axis in planet.all().filter(|&axis| axis == planet.period || cube.wraps[axis]) {
                    self.unit[axis] = self.stream.uniform();
                }
            }
            Move::EvolveBlock | Move::Redraw => {
                let block = self.stream.below(cube.blocks.len());
                self.evolve(cube.blocks[block].clone());
            }
        }
        0.0
    }

    fn other(&mut self) -> &'a [f64] {
        &self.others[self.stream.below(self.others.len())].unit
    }

    fn shift(&mut self, axis: usize, by: f64) {
        self.unit[axis] = wrap(self.unit[axis] + by, 1.0);
    }

    /// Mostly near the best scale for a Gaussian, and sometimes well below it.
    fn scale(&mut self, size: usize) -> f64 {
        let spread = self.stream.uniform();
        2.0 / (size as f64).sqrt() * exp(-2.0 * spread * spread * spread)
    }

    fn evolve(&mut self, axes: Range<usize>) {
        let (from, mut to) = (self.other(), self.other());
        // The nearest of several partners tends to share a mode, and so to have that mode's scale.
        if self.stream.uniform() < 0.5 && axes.len() > 2 {
            let lead = if axes.len() == self.unit.len() { self.cube.planets() } else { &[] };
            let gap = |other: &[f64]| {
                let along = |axis: usize| (other[axis] - from[axis]).abs();
                along(axes.start) + lead.iter().map(|planet| along(planet.period)).sum::<f64>()
            };
            for _ in 0..3 {
                to = Some(self.other()).filter(|other| gap(other) < gap(to)).unwrap_or(to);
            }
        }
        // A whole difference carries a particle from one mode to another.
        let length = if self.stream.uniform() < 0.08 { 1.0 } else { 0.9 * self.scale(axes.len()) };
        let signed = if self.stream.uniform() < 0.5 { length } else { -length };
        axes.for_each(|axis| self.shift(axis, signed * self.cube.difference(axis, to, from)));
    }

    fn stretch(&mut self) -> f64 {
        let (pivot, factor) = (self.other(), 0.5 * square(1.0 + self.stream.uniform()));
        for axis in 0..self.unit.len() {
            let reach = factor * self.cube.difference(axis, &self.unit, pivot);
            // Past half a turn, no stretch would lead back.
            if self.cube.wraps[axis] && reach.abs() >= 0.5 {
                return f64::NEG_INFINITY;
            }
            self.unit[axis] = pivot[axis] + reach;
        }
        (self.unit.len() - 1) as f64 * ln(factor)
    }

    fn walk(&mut self) {
        let (trio, scale) = ([(); 3].map(|()| self.other()), 0.7 * self.scale(self.unit.len()));
        let normals = [(); 3].map(|()| self.stream.normal());
        let centre = normals.iter().sum::<f64>() / 3.0;
        for axis in 0..self.unit.len() {
            let part =
                |index: usize| (normals[index] - centre) * self.cube.difference(axis, trio[index], trio[0]);
            self.shift(axis, scale * (part(1) + part(2)));
        }
    }
}
