//! The normal equations of everything that the signal is linear in, at given nuisances. Every method that
//! integrates or fits linear parameters starts here.

use std::f64::consts::TAU;
use std::mem::take;
use std::ops::Range;
use std::rc::Rc;

use wide::bytemuck::{cast_slice, cast_slice_mut};

use super::noise::NoiseValues;
use super::signal::Signal;
use super::{Factor, KeplerSolver, Orbit, Parameters, Problem};
use crate::math::dispatch::{Simd, widest};
use crate::math::lanes::{Lanes, add_scaled, dot, splat, zeros};
use crate::math::matrix::Matrix;
use crate::math::precision::Doubles;

/// A column with less than this share of its squared length outside the others' span adds nothing to them.
const DEPENDENT_SHARE: f64 = 1e-12;

/// Its columns are the problem's linear terms, and then pairs that the caller sets, one pair for each wave.
#[derive(Clone)]
pub struct LinearModel {
    pub problem: Rc<Problem>,
    /// XᵀΣ⁻¹X, in its lower triangle.
    pub gram: Matrix,
    /// XᵀΣ⁻¹y.
    pub projections: Vec<f64>,
    nuisances: Option<Vec<f64>>,
    at: Parameters,
    noise: NoiseValues,
    factor: Factor,
    known: Signal<Lanes>,
    /// Rotated: the velocities less the known planets, and the caller's columns.
    velocities: Vec<Lanes>,
    waves: Vec<Vec<Lanes>>,
    /// The velocities and then each column, with whether it is up to date. Unused where the factor is diagonal.
    decorrelated: Vec<(bool, Vec<Lanes>)>,
    weighted: Vec<Lanes>,
}

impl LinearModel {
    /// Its nuisances must be set before it is assembled.
    pub fn new(problem: Rc<Problem>) -> Self {
        Self {
            gram: Matrix::default(),
            projections: Vec::new(),
            nuisances: None,
            at: Parameters::default(),
            noise: NoiseValues::default(),
            factor: Factor::default(),
            known: Signal::new(&problem.noise.basis),
            velocities: problem.velocities.clone(),
            waves: Vec::new(),
            decorrelated: Vec::new(),
            weighted: zeros(problem.noise.basis.chunks()),
            problem,
        }
    }

    /// Assembled, with a pair of columns for each orbit's shape.
    pub fn beside<'a>(
        problem: &Rc<Problem>,
        nuisances: &[f64],
        orbits: impl Iterator<Item = &'a Orbit>,
    ) -> Self {
        let (mut model, chunks, mut pairs) = (Self::new(problem.clone()), problem.times.len(), 0);
        let (mut solver, mut cosines, mut sines) = (KeplerSolver::new(chunks), zeros(chunks), zeros(chunks));
        model.set_nuisances(nuisances);
        for orbit in orbits {
            let (frequency, phase) = (1.0 / orbit.period, orbit.mean_anomaly / TAU);
            solver.columns(&problem.times, frequency, orbit.eccentricity, phase, [&mut cosines, &mut sines]);
            problem.noise.basis.rotate([&cosines, &sines], model.pair_mut(pairs));
            pairs += 1;
        }
        model.assemble(pairs);
        model
    }

    /// From a value for each nuisance of the problem's layout.
    pub fn set_nuisances(&mut self, values: &[f64]) {
        let problem = &*self.problem;
        let noise = ..problem.layout.activity.end;
        if self.nuisances.as_deref() == Some(values) {
            return;
        }
        problem.set_nuisances(values, &mut self.at);
        if self.nuisances.as_ref().is_none_or(|old| old[noise] != values[noise]) {
            problem.layout.write_noise(&problem.spec, &self.at, &mut self.noise);
            problem.noise.refactor(&self.noise, &mut self.factor);
        }
        if !self.at.known.is_empty() {
            let parts = problem.velocities.iter().zip(self.known.rotated(problem, &self.at.known));
            self.velocities.iter_mut().zip(parts).for_each(|(rest, (&all, &known))| *rest = all - known);
        }
        self.decorrelated.iter_mut().for_each(|(is_fresh, _)| *is_fresh = false);
        values.clone_into(self.nuisances.get_or_insert_default());
    }

    pub fn factor(&self) -> &Factor {
        &self.factor
    }

    /// At the present nuisances.
    pub fn known_planets(&self) -> &[Orbit] {
        &self.at.known
    }

    /// Where a pair's columns start.
    pub fn first_of_pair(&self, pair: usize) -> usize {
        self.problem.linear.len() + 2 * pair
    }

    /// Room for a pair of rotated columns.
    pub fn pair_mut(&mut self, pair: usize) -> [&mut [Lanes]; 2] {
        if self.waves.len() < 2 * pair + 2 {
            self.waves.resize(2 * pair + 2, zeros(self.weighted.len()));
        }
        let first = 1 + self.first_of_pair(pair);
        self.decorrelated.iter_mut().skip(first).take(2).for_each(|(is_fresh, _)| *is_fresh = false);
        let (before, after) = self.waves.split_at_mut(2 * pair + 1);
        [&mut before[2 * pair], &mut after[0]]
    }

    fn rotated_column(&self, index: usize) -> &[Lanes] {
        let linear = &self.problem.linear;
        index.checked_sub(linear.len()).map_or_else(|| &linear[index].column, |wave| &self.waves[wave])
    }

    /// A decorrelated column of the assembled model, and the chunks outside which it is zero.
    #[inline]
    pub fn column(&self, index: usize) -> (&[Lanes], Range<usize>) {
        let column = if self.factor.is_diagonal() {
            self.rotated_column(index)
        } else {
            &self.decorrelated[1 + index].1
        };
        (column, self.problem.linear.get(index).map_or(0..column.len(), |term| term.support.clone()))
    }

    /// Decorrelated, once the model is assembled.
    pub fn velocities(&self) -> &[Lanes] {
        if self.factor.is_diagonal() { &self.velocities } else { &self.decorrelated[0].1 }
    }

    /// Brings the velocities and the first `size` columns up to date, in one batch.
    fn decorrelate(&mut self, size: usize) {
        let mut all = take(&mut self.decorrelated);
        all.resize_with(all.len().max(1 + size), Default::default);
        for (index, (_, column)) in all[..=size].iter_mut().enumerate().filter(|(_, (is_fresh, _))| !is_fresh)
        {
            index
                .checked_sub(1)
                .map_or(&self.velocities[..], |index| self.rotated_column(index))
                .clone_into(column);
        }
        let stale = all[..=size]
            .iter_mut()
            .filter_map(|(is_fresh, column)| (!std::mem::replace(is_fresh, true)).then_some(&mut column[..]));
        self.factor.decorrelate(stale);
        self.decorrelated = all;
    }

    /// Builds the normal equations of the linear terms and the first `pairs` pairs.
    pub fn assemble(&mut self, pairs: usize) {
        let size = self.first_of_pair(pairs);
        if !self.factor.is_diagonal() {
            self.decorrelate(size);
        }
        if self.gram.size() != size {
            self.gram = Matrix::zeros(size);
        }
        let (mut gram, mut projections, mut weighted) =
            (take(&mut self.gram), take(&mut self.projections), take(&mut self.weighted));
        projections.resize(size, 0.0);
        widest!(S => self.write_products::<<S as Simd>::Doubles>(&mut gram, &mut projections, cast_slice_mut(&mut weighted)));
        (self.gram, self.projections, self.weighted) = (gram, projections, weighted);
    }

    #[inline(always)]
    fn write_products<V: Doubles>(&self, gram: &mut Matrix, projections: &mut [f64], weighted: &mut [V]) {
        let column = |index: usize| {
            let (column, support) = self.column(index);
            (cast_slice::<_, V>(column), support)
        };
        let columns: Vec<_> = (0..gram.size()).map(column).collect();
        let [weights, velocities] = [self.factor.weights(), self.velocities()].map(cast_slice::<_, V>);
        for (row, (column, own)) in columns.iter().enumerate() {
            let factors = column[own.clone()].iter().zip(&weights[own.clone()]);
            for (product, (&x, &weight)) in weighted[own.clone()].iter_mut().zip(factors) {
                *product = x * weight;
            }
            projections[row] = dot(&weighted[own.clone()], &velocities[own.clone()]);
            for (entry, (other, support)) in gram.row_mut(row).iter_mut().zip(&columns[..=row]) {
                let both = own.start.max(support.start)..own.end.min(support.end);
                *entry = if both.is_empty() { 0.0 } else { dot(&weighted[both.clone()], &other[both]) };
            }
        }
    }

    /// Writes the decorrelated residuals. Offsets count from their baselines.
    pub fn write_residuals(&self, coefficients: &[f64], residuals: &mut [Lanes]) {
        residuals.copy_from_slice(self.velocities());
        widest!(S => for (index, coefficient) in coefficients.iter().enumerate() {
            let (column, support) = self.column(index);
            let residuals = cast_slice_mut::<_, <S as Simd>::Doubles>(&mut residuals[support.clone()]);
            add_scaled(residuals, -coefficient, cast_slice(&column[support]));
        });
    }

    /// In m/s, for each velocity, with the correlated noise left in.
    pub fn residuals_by_row(&self, coefficients: &[f64]) -> Vec<f64> {
        let (mut residuals, basis) = (self.velocities.clone(), &self.problem.noise.basis);
        for (index, coefficient) in coefficients.iter().enumerate() {
            add_scaled(&mut residuals, -coefficient, self.rotated_column(index));
        }
        basis.by_row(&basis.unrotated(residuals))
    }

    /// The assembled columns made orthonormal, and what they leave of the velocities. All are decorrelated.
    pub fn orthonormal(&self) -> (Vec<Vec<Lanes>>, Vec<Lanes>) {
        let mut basis: Vec<Vec<Lanes>> = Vec::new();
        for index in 0..self.gram.size() {
            basis.extend(self.unit_beside(&basis, self.column(index).0));
        }
        let residuals = self.remainder(&basis, self.velocities());
        (basis, residuals)
    }

    /// The part of a decorrelated column that orthonormal ones leave, at unit length. `None` if there is none.
    pub fn unit_beside(&self, basis: &[Vec<Lanes>], column: &[Lanes]) -> Option<Vec<Lanes>> {
        let rest = self.remainder(basis, column);
        let norm = self.factor.inner(&rest, &rest);
        let scaled = || rest.iter().map(|&value| value * splat(1.0 / norm.sqrt())).collect();
        (norm > DEPENDENT_SHARE * self.factor.inner(column, column)).then(scaled)
    }

    fn remainder(&self, basis: &[Vec<Lanes>], column: &[Lanes]) -> Vec<Lanes> {
        let mut rest = column.to_vec();
        for unit in basis {
            let along = self.factor.inner(&rest, unit);
            add_scaled(&mut rest, -along, unit);
        }
        rest
    }
}
