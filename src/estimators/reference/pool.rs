//! The proposal for nuisances that are drawn jointly: a fitted kernel's, or known planets'.
//!
//! Rival sets of planets mostly leave the same noise, so their members share one pool of densities, and each
//! density learns from the draws of all. A member holds only its share of each. Entry 0 is the prior, and entry 1
//! spans the whole posterior: where the rows are few, that is far wider than any mode's curvature says.

use std::cell::OnceCell;

use super::moments::Moments;
use crate::math::lanes::Lanes;
use crate::math::matrix::Matrix;
use crate::math::random::Stream;
use crate::math::student::{StudentT, StudentTs};
use crate::samplers::modes::space::Space;

/// Lighter tails than the planets' anchors have, since the prior's own are Gaussian here and the dimensions many.
const FREEDOM: usize = 12;

/// The entry that is fitted to all draws, each coordinate by itself.
pub const OVERALL: usize = 1;
/// Its first variance in a series' scatter is this many times a mode's. In all else it starts as wide as the prior.
const OVERALL_WIDENING: f64 = 2.0;

struct Entry {
    density: StudentT,
    /// How many effective draws stand behind its shape.
    support: f64,
}

pub struct Pool {
    pub dimensions: usize,
    /// It takes no more entries than this.
    pub capacity: usize,
    entries: Vec<Entry>,
    /// The same densities, until one changes.
    side_by_side: OnceCell<StudentTs>,
}

fn displacement(density: &StudentT, point: &[f64]) -> Vec<f64> {
    point.iter().zip(&density.centre).map(|(value, centre)| value - centre).collect()
}

impl Pool {
    /// From the heaviest mode's centre and covariance.
    pub fn new(space: &Space, centre: &[f64], covariance: &Matrix, capacity: usize) -> Option<Self> {
        let (mut middle, mut variances) = (vec![0.0; centre.len()], vec![1.0; centre.len()]);
        for axis in space.scatter_axes() {
            (middle[axis], variances[axis]) = (centre[axis], OVERALL_WIDENING * covariance[(axis, axis)]);
        }
        let mut pool =
            Self { dimensions: centre.len(), capacity, entries: Vec::new(), side_by_side: OnceCell::new() };
        pool.add(&middle, Matrix::diagonal(&variances)).map(|_| pool)
    }

    /// The prior counts.
    pub fn size(&self) -> usize {
        1 + self.entries.len()
    }

    /// The entry that a point lies deepest in, and its squared distance there.
    fn nearest(&self, point: &[f64]) -> Option<(usize, f64)> {
        let distance = |entry: &Entry| entry.density.distance_squared(&displacement(&entry.density, point));
        (1..).zip(self.entries.iter().map(distance)).skip(OVERALL).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// A guess at the posterior's covariance about a point.
    pub fn scale_near(&self, point: &[f64]) -> Matrix {
        let prior = || Matrix::diagonal(&vec![1.0; self.dimensions]);
        self.nearest(point).map_or_else(prior, |(index, _)| self.entries[index - 1].density.scale.clone())
    }

    /// `None` if the pool is full, or the scale no covariance.
    pub fn add(&mut self, centre: &[f64], scale: Matrix) -> Option<usize> {
        let density =
            StudentT::new(centre.to_vec(), scale, FREEDOM).filter(|_| self.size() < self.capacity)?;
        self.side_by_side.take();
        self.entries.push(Entry { density, support: 0.0 });
        Some(self.entries.len())
    }

    /// The entry for a mode: one within `reach` of it, in squared distance for each dimension, or else a new one.
    pub fn home_of(&mut self, centre: &[f64], scale: &Matrix, reach: f64) -> usize {
        match self.nearest(centre) {
            Some((index, distance)) if distance < reach * self.dimensions as f64 => index,
            nearest => self.add(centre, scale.clone()).unwrap_or(nearest.map_or(0, |(index, _)| index)),
        }
    }

    pub fn draw(&self, space: &Space, index: usize, stream: &mut Stream) -> Vec<f64> {
        let Some(index) = index.checked_sub(1) else { return space.draw_nuisances(stream) };
        let (density, mut point) = (&self.entries[index].density, vec![0.0; self.dimensions]);
        density.draw_displacement(stream, &mut point);
        point.iter_mut().zip(&density.centre).for_each(|(value, centre)| *value += centre);
        point
    }

    /// Writes each entry's, at a point where the prior's is known.
    pub fn write_densities(&self, point: &[f64], prior: f64, densities: &mut Vec<Lanes>) {
        let entries = || std::iter::once(None).chain(self.entries.iter().map(|entry| Some(&entry.density)));
        self.side_by_side
            .get_or_init(|| StudentTs::new(self.dimensions, FREEDOM, entries()))
            .write(point, densities);
        densities[0].as_mut_array()[0] = prior;
    }

    /// Moves each entry towards the points that it accounts for. Each point comes with a weight for every entry.
    pub fn refit(&mut self, points: &[(&[f64], Vec<f64>)]) {
        /// Of a point's whole weight: a smaller part would change nothing.
        const NEGLIGIBLE: f64 = 1e-3;
        self.side_by_side.take();
        let totals: Vec<f64> = points.iter().map(|(_, weights)| weights.iter().sum()).collect();
        for (index, Entry { density, support }) in (1..).zip(&mut self.entries) {
            let mut moments = Moments::new(self.dimensions);
            for ((point, weights), total) in points.iter().zip(&totals) {
                let weight = if index == OVERALL { *total } else { weights[index] };
                if weight > NEGLIGIBLE * total {
                    moments.add(&displacement(density, point), weight);
                }
            }
            let shape = moments.blend(support).map(|blend| blend.shape(&density.centre, &density.scale));
            let is_kept = |row: usize, column: usize| index != OVERALL || row == column;
            let moved = shape.and_then(|(centre, scale)| {
                let entry = |row, column| if is_kept(row, column) { scale[(row, column)] } else { 0.0 };
                StudentT::new(centre, Matrix::from_fn(self.dimensions, entry), FREEDOM)
            });
            if let Some(moved) = moved {
                *density = moved;
            }
        }
    }
}
