//! A planet's two columns, from its shape.

use std::rc::Rc;

use super::space::{Shape, Space};
use crate::math::lanes::{Lanes, zeros};
use crate::math::precision::Singles;
use crate::model::KeplerSolver;

/// Rounding changes ln L by about 10⁻⁷ of the whole signal-to-noise ratio, so below this it is harmless.
const ROUGH_SIGNAL_TO_NOISE: f64 = 2000.0;

pub struct Columns {
    space: Rc<Space>,
    solver: KeplerSolver,
    unrotated: [Vec<Lanes>; 2],
    /// Room for them in single precision, where that is enough.
    rough: Option<[Vec<Singles>; 2]>,
}

impl Columns {
    pub fn new(space: Rc<Space>) -> Self {
        let chunks = space.problem.times.len();
        let may_be_rough = space.problem.signal_to_noise(space.plausible_amplitude) < ROUGH_SIGNAL_TO_NOISE;
        Self {
            rough: may_be_rough.then(|| [(); 2].map(|()| vec![Singles::ZERO; chunks / 2])),
            solver: KeplerSolver::new(chunks),
            unrotated: [zeros(chunks), zeros(chunks)],
            space,
        }
    }

    /// In double precision.
    pub fn unrotated(&mut self, shape: &Shape) -> &[Vec<Lanes>; 2] {
        let (frequency, eccentricity, phase) = self.space.elements(shape);
        let [cosines, sines] = &mut self.unrotated;
        self.solver.columns(&self.space.problem.times, frequency, eccentricity, phase, [cosines, sines]);
        &self.unrotated
    }

    pub fn write_rotated(&mut self, shape: &Shape, pair: [&mut [Lanes]; 2]) {
        let Some([cosines, sines]) = &mut self.rough else {
            self.unrotated(shape);
            return self.space.problem.noise.basis.rotate([&self.unrotated[0], &self.unrotated[1]], pair);
        };
        let (problem, (frequency, eccentricity, phase)) = (&self.space.problem, self.space.elements(shape));
        self.solver.rough_columns(&problem.times, frequency, eccentricity, phase, [cosines, sines]);
        problem.noise.basis.rotate_roughly([cosines, sines], pair);
    }
}
