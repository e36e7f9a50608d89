//! The planets' summed velocities, rotated.

use std::f64::consts::TAU;

use super::{Basis, KeplerSolver, Orbit, Problem};
use crate::math::lanes::{Lanes, add_scaled, zeros};
use crate::math::precision::{Singles, Vector};
use crate::math::real::sincos;

/// The two costly steps, in one precision.
pub trait Precision: Vector {
    /// See [`KeplerSolver::columns`].
    fn columns(solver: &mut KeplerSolver, times: &[Lanes], elements: [f64; 3], out: [&mut [Self]; 2]);

    fn rotate(basis: &Basis, input: &[Self], output: &mut [Lanes]);
}

impl Precision for Lanes {
    fn columns(
        solver: &mut KeplerSolver,
        times: &[Lanes],
        [frequency, e, phase]: [f64; 3],
        out: [&mut [Self]; 2],
    ) {
        solver.columns(times, frequency, e, phase, out);
    }

    fn rotate(basis: &Basis, input: &[Self], output: &mut [Lanes]) {
        basis.rotate([input], [output]);
    }
}

impl Precision for Singles {
    fn columns(
        solver: &mut KeplerSolver,
        times: &[Lanes],
        [frequency, e, phase]: [f64; 3],
        out: [&mut [Self]; 2],
    ) {
        solver.rough_columns(times, frequency, e, phase, out);
    }

    fn rotate(basis: &Basis, input: &[Self], output: &mut [Lanes]) {
        basis.rotate_roughly(&mut [([input], [output])]);
    }
}

/// One planet's columns, and the frequency, eccentricity and phase that they are for.
#[derive(Clone)]
struct Shape<V> {
    elements: [f64; 3],
    columns: [Vec<V>; 2],
}

/// Remembers its last orbits, so that a move of one planet solves Kepler's equation for that one alone.
#[derive(Clone)]
pub struct Signal<V> {
    solver: KeplerSolver,
    /// For each planet its two latest shapes, newest first: after a rejected move the older one returns.
    shapes: Vec<[Shape<V>; 2]>,
    sum: Vec<V>,
    /// Likewise the two latest sets of orbits, each with its rotated sum.
    rotated: [(Vec<Orbit>, Vec<Lanes>); 2],
}

impl<V: Precision> Signal<V> {
    pub fn new(basis: &Basis) -> Self {
        let chunks = basis.plain_chunks();
        Self {
            solver: KeplerSolver::new(chunks),
            shapes: Vec::new(),
            sum: vec![V::default(); chunks / V::CHUNKS],
            rotated: [(); 2].map(|()| (Vec::new(), zeros(basis.chunks()))),
        }
    }

    pub fn rotated(&mut self, problem: &Problem, orbits: &[Orbit]) -> &[Lanes] {
        if self.rotated[0].0 != orbits {
            self.rotated.swap(0, 1);
        }
        if self.rotated[0].0 != orbits {
            self.add_up(problem, orbits);
            let (held, rotated) = &mut self.rotated[0];
            orbits.clone_into(held);
            V::rotate(&problem.noise.basis, &self.sum, rotated);
        }
        &self.rotated[0].1
    }

    fn add_up(&mut self, problem: &Problem, orbits: &[Orbit]) {
        self.sum.fill(V::default());
        let unused = || Shape { elements: [f64::NAN; 3], columns: [self.sum.clone(), self.sum.clone()] };
        self.shapes.resize_with(orbits.len(), || [unused(), unused()]);
        for (orbit, recent) in orbits.iter().zip(&mut self.shapes) {
            let elements = [1.0 / orbit.period, orbit.eccentricity, orbit.mean_anomaly / TAU];
            if recent[0].elements != elements {
                recent.swap(0, 1);
            }
            let Shape { elements: held, columns: [cosines, sines] } = &mut recent[0];
            if *held != elements {
                *held = elements;
                V::columns(&mut self.solver, &problem.times, elements, [cosines, sines]);
            }
            let (sin_omega, cos_omega) = sincos(orbit.omega);
            add_scaled(&mut self.sum, orbit.amplitude * cos_omega, cosines);
            add_scaled(&mut self.sum, -orbit.amplitude * sin_omega, sines);
        }
    }
}
