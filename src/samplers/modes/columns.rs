//! A planet's two columns, from its shape.

use std::rc::Rc;

use super::space::{Shape, Space};
use crate::math::lanes::{Lanes, zeros};
use crate::math::precision::{Singles, narrowed};
use crate::model::KeplerSolver;

/// Rounding changes ln L by about 10⁻⁷ of the whole signal-to-noise ratio, so below this it is harmless.
const ROUGH_SIGNAL_TO_NOISE: f64 = 2000.0;

pub struct Columns {
    space: Rc<Space>,
    solver: KeplerSolver,
    unrotated: [Vec<Lanes>; 2],
    /// Room for them in single precision, where that is enough.
    rough: Option<[Vec<Singles>; 2]>,
    /// Rotated ahead of need.
    prepared: Vec<(Shape, [Vec<Lanes>; 2])>,
}

impl Columns {
    pub fn new(space: Rc<Space>) -> Self {
        let chunks = space.problem.times.len();
        let may_be_rough = space.problem.signal_to_noise(space.plausible_amplitude) < ROUGH_SIGNAL_TO_NOISE;
        Self {
            rough: may_be_rough.then(|| [(); 2].map(|()| vec![Singles::ZERO; chunks / 2])),
            solver: KeplerSolver::new(chunks),
            unrotated: [zeros(chunks), zeros(chunks)],
            prepared: Vec::new(),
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
        if let Some((_, prepared)) = self.prepared.iter().find(|(held, _)| held == shape) {
            return pair
                .into_iter()
                .zip(prepared)
                .for_each(|(column, prepared)| column.copy_from_slice(prepared));
        }
        let Some([cosines, sines]) = &mut self.rough else {
            self.unrotated(shape);
            return self.space.problem.noise.basis.rotate([&self.unrotated[0], &self.unrotated[1]], pair);
        };
        let (problem, (frequency, eccentricity, phase)) = (&self.space.problem, self.space.elements(shape));
        self.solver.rough_columns(&problem.times, frequency, eccentricity, phase, [cosines, sines]);
        problem.noise.basis.rotate_roughly(&mut [([cosines, sines], pair)]);
    }

    /// Takes plain columns into the problem's basis. A rotation is passed through once, as roughly as for a planet's own.
    pub fn rotated_together(&self, columns: &[Vec<Lanes>]) -> Vec<Vec<Lanes>> {
        let basis = &self.space.problem.noise.basis;
        if self.rough.is_none() || !basis.rotates() {
            return columns.iter().map(|column| basis.rotated(column)).collect();
        }
        let inputs = Vec::from_iter(columns.iter().map(|column| narrowed(column)));
        let mut outputs = vec![zeros(basis.chunks()); columns.len()];
        let groups = inputs.iter().zip(&mut outputs).map(|(input, output)| ([&input[..]], [&mut output[..]]));
        basis.rotate_roughly(&mut Vec::from_iter(groups));
        outputs
    }

    /// Rotates the columns of shapes that will soon be wanted, where that is quicker together. It changes no bit.
    pub fn prepare<'a>(&mut self, shapes: impl Iterator<Item = &'a Shape>) {
        let problem = &self.space.problem;
        let Some(room) = self.rough.as_ref().filter(|_| problem.noise.basis.rotates_in_bulk()) else {
            return;
        };
        let mut unrotated = Vec::new();
        self.prepared.clear();
        for shape in shapes {
            if self.prepared.iter().all(|(held, _)| held != shape) {
                let ((frequency, eccentricity, phase), [mut cosines, mut sines]) =
                    (self.space.elements(shape), room.clone());
                self.solver.rough_columns(
                    &problem.times,
                    frequency,
                    eccentricity,
                    phase,
                    [&mut cosines, &mut sines],
                );
                unrotated.push([cosines, sines]);
                self.prepared.push((*shape, self.unrotated.clone()));
            }
        }
        let groups = unrotated.iter().zip(&mut self.prepared);
        let groups = groups.map(|([c, s], (_, [to_c, to_s]))| ([&c[..], s], [&mut to_c[..], to_s]));
        problem.noise.basis.rotate_roughly(&mut Vec::from_iter(groups));
    }
}
