//! The normal equations of [`super::LinearModel`] at four values of a fitted kernel, for about the price of two.

use std::rc::Rc;

use wide::bytemuck::cast_slice;

use super::noise::{NoiseValues, Process};
use super::{Parameters, Problem};
use crate::math::lanes::{LANES, Lanes, zeros};
use crate::math::matrix::Matrix;
use crate::math::semiseparable::{Column, Lockstep};

pub struct FourModels {
    problem: Rc<Problem>,
    at: Parameters,
    noise: NoiseValues,
    lockstep: Lockstep,
    /// Each lane's pairs of rotated columns.
    waves: [Vec<[Vec<Lanes>; 2]>; LANES],
    ln_norms: Lanes,
}

impl FourModels {
    /// `None` unless the kernel is semiseparable, and there is no known planet.
    pub fn new(problem: &Rc<Problem>) -> Option<Self> {
        let mut at = Parameters::default();
        problem.set_nuisances(&problem.layout.medians(), &mut at);
        let noise = problem.noise_values(&at);
        (at.known.is_empty() && matches!(noise.process, Some(Process::Semiseparable(_)))).then(|| Self {
            problem: problem.clone(),
            lockstep: Lockstep::default(),
            waves: Default::default(),
            ln_norms: Lanes::ZERO,
            at,
            noise,
        })
    }

    /// From a value for each nuisance of the problem's layout.
    pub fn set_nuisances(&mut self, lane: usize, values: &[f64]) {
        self.problem.set_nuisances(values, &mut self.at);
        self.problem.layout.write_noise(&self.problem.spec, &self.at, &mut self.noise);
        self.noise.set_lane(&mut self.lockstep, lane);
    }

    /// Gives the lanes from this one on the nuisances that were set last.
    pub fn fill_lanes_from(&mut self, first: usize) {
        (first..LANES).for_each(|lane| self.noise.set_lane(&mut self.lockstep, lane));
    }

    /// Room for a pair of one lane's rotated columns.
    pub fn pair_mut(&mut self, lane: usize, pair: usize) -> [&mut [Lanes]; 2] {
        let (waves, chunks) = (&mut self.waves[lane], self.problem.noise.basis.chunks());
        waves.resize_with(waves.len().max(pair + 1), || [zeros(chunks), zeros(chunks)]);
        waves[pair].each_mut().map(Vec::as_mut_slice)
    }

    /// With the first `pairs` pairs of each of the first `own_lanes`. The other lanes take lane 0's.
    pub fn assemble(&mut self, pairs: usize, own_lanes: usize) {
        let (problem, waves) = (&self.problem, &self.waves);
        let fixed =
            std::iter::once(&problem.velocities).chain(problem.linear.iter().map(|term| &term.column));
        let wave = |index: usize| {
            let of = |lane: usize| {
                cast_slice(&waves[if lane < own_lanes { lane } else { 0 }][index / 2][index % 2])
            };
            if own_lanes > 1 { Column::Each(std::array::from_fn(of)) } else { Column::Common(of(0)) }
        };
        let columns: Vec<Column> =
            fixed.map(|column| Column::Common(cast_slice(column))).chain((0..2 * pairs).map(wave)).collect();
        self.ln_norms = problem.noise.run_in_lockstep(&mut self.lockstep, &columns);
    }

    /// Writes one lane's XᵀΣ⁻¹X, which must have its size, and XᵀΣ⁻¹y. Returns ln L with every coefficient zero.
    pub fn write(&self, lane: usize, gram: &mut Matrix, projections: &mut Vec<f64>) -> f64 {
        let mut products = self.lockstep.products.iter().map(|lanes| lanes.as_array()[lane]);
        let squared_length = products.next().unwrap_or(f64::NAN);
        projections.clear();
        for row in 0..gram.size() {
            projections.extend(products.next());
            gram.row_mut(row)[..=row].iter_mut().zip(&mut products).for_each(|(entry, value)| *entry = value);
        }
        self.ln_norms.as_array()[lane] - 0.5 * squared_length
    }
}
