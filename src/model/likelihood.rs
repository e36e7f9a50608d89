//! The Gaussian likelihood (Nelson et al. 2020, equation 5): a fast form, and a plain one to check it.

use std::f64::consts::TAU;
use std::rc::Rc;

use super::{KeplerSolver, Noise, NoiseWeights, Orbit, Parameters, Problem};
use crate::math::lanes::{Lanes, add_scaled, weighted_dot, zeros};
use crate::math::matrix::{Matrix, dot};
use crate::math::real::{LN_TAU, sincos, square};

/// One planet's columns, and the period, eccentricity and mean anomaly that they are for.
#[derive(Clone)]
struct Shape {
    key: [f64; 3],
    columns: [Vec<Lanes>; 2],
}

/// Remembers its last points, so that a move in a few parameters recomputes only what they touch.
/// The value never depends on what is remembered.
#[derive(Clone)]
pub struct Likelihood {
    problem: Rc<Problem>,
    solver: KeplerSolver,
    /// For each planet its two latest shapes, newest first: after a rejected move the older one returns.
    shapes: Vec<[Shape; 2]>,
    orbits: Vec<Orbit>,
    signal: Vec<Lanes>,
    rotated_signal: Vec<Lanes>,
    jitters: Vec<f64>,
    weights: NoiseWeights,
    residuals: Vec<Lanes>,
}

impl Likelihood {
    pub fn new(problem: Rc<Problem>) -> Self {
        let chunks = problem.noise.chunks();
        Self {
            problem,
            solver: KeplerSolver::new(chunks),
            shapes: Vec::new(),
            orbits: Vec::new(),
            signal: zeros(chunks),
            rotated_signal: zeros(chunks),
            jitters: Vec::new(),
            weights: NoiseWeights::default(),
            residuals: zeros(chunks),
        }
    }

    pub fn ln_likelihood(&mut self, at: &Parameters) -> f64 {
        if at.orbits != self.orbits {
            self.update_signal(&at.orbits);
        }
        if at.jitters != self.jitters {
            self.jitters.clone_from(&at.jitters);
            self.problem.noise.reweigh(&at.jitters, &mut self.weights);
        }
        let sources = self.problem.velocities.iter().zip(&self.rotated_signal);
        self.residuals
            .iter_mut()
            .zip(sources)
            .for_each(|(residual, (&data, &signal))| *residual = data - signal);
        for (term, value) in self.problem.linear.iter().zip(at.offsets.iter().chain(&at.trend)) {
            let support = term.support.clone();
            add_scaled(&mut self.residuals[support.clone()], term.baseline - value, &term.column[support]);
        }
        self.weights.ln_norm - 0.5 * weighted_dot(&self.residuals, &self.residuals, &self.weights.values)
    }

    /// The rotated residuals and the weights at the latest point.
    pub fn latest(&self) -> (&[Lanes], &NoiseWeights) {
        (&self.residuals, &self.weights)
    }

    fn update_signal(&mut self, orbits: &[Orbit]) {
        let chunks = self.signal.len();
        let unused = || Shape { key: [f64::NAN; 3], columns: [zeros(chunks), zeros(chunks)] };
        self.shapes.resize_with(orbits.len(), || [unused(), unused()]);
        self.signal.fill(Lanes::ZERO);
        for (orbit, recent) in orbits.iter().zip(&mut self.shapes) {
            let key = [orbit.period, orbit.eccentricity, orbit.mean_anomaly];
            if recent[0].key != key {
                recent.swap(0, 1);
            }
            let Shape { key: held, columns: [cosines, sines] } = &mut recent[0];
            if *held != key {
                *held = key;
                let (frequency, phase) = (1.0 / orbit.period, orbit.mean_anomaly / TAU);
                self.solver.columns(
                    &self.problem.times,
                    frequency,
                    orbit.eccentricity,
                    phase,
                    [cosines, sines],
                );
            }
            let (sin_omega, cos_omega) = sincos(orbit.omega);
            add_scaled(&mut self.signal, orbit.amplitude * cos_omega, cosines);
            add_scaled(&mut self.signal, -orbit.amplitude * sin_omega, sines);
        }
        self.problem.noise.rotate([&self.signal], [&mut self.rotated_signal]);
        self.orbits.clear();
        self.orbits.extend_from_slice(orbits);
    }
}

/// The likelihood as the paper writes it, with a Cholesky factorisation at every call.
pub fn plain_ln_likelihood(problem: &Problem, at: &Parameters) -> f64 {
    let data = &problem.data;
    let variance = |row: usize| square(data.sigmas[row]) + square(at.jitters[problem.jitter_of(row)]);
    let covariance = match &problem.spec.noise {
        Noise::White => Matrix::diagonal(&(0..data.rows()).map(variance).collect::<Vec<_>>()),
        Noise::Kernel(kernel) => kernel.matrix(&data.times, variance),
    };
    let Some(factor) = covariance.cholesky() else { return f64::NEG_INFINITY };
    let residual = |row: usize| {
        let offset = at.offsets[usize::from(data.instrument_of[row])];
        data.velocities[row] - offset - super::fit::smooth_signal(problem, at, data.times[row])
    };
    let mut residuals: Vec<f64> = (0..data.rows()).map(residual).collect();
    factor.whiten(&mut residuals);
    -0.5 * (dot(&residuals, &residuals) + factor.ln_determinant() + data.rows() as f64 * LN_TAU)
}
