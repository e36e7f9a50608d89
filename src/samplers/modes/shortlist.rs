//! Sifts the shapes for a further planet without rotating them, which on a long series costs most of a search.

use super::integrand::Integrand;
use super::space::{Point, Shape};
use crate::math::lanes::{Lanes, dot, weighted_dot};
use crate::math::order::Order;
use crate::math::real::square;
use crate::model::SinusoidFit;

/// So many of a family of shapes go on to be fitted. The best is nearly always among the first few.
const LENGTH: usize = 16;

/// A shape's projection on the residuals is exact. Its norm takes only the diagonal of Σ⁻¹, which errs alike for shapes
/// of one period and eccentricity.
pub struct Shortlist {
    /// Plain columns: Σ⁻¹ times the residuals, and the diagonal of Σ⁻¹.
    weighted: Vec<Lanes>,
    weights: Vec<Lanes>,
}

impl Shortlist {
    /// Beside the planets of `point`.
    pub fn new(integrand: &mut Integrand, point: &Point) -> Self {
        integrand.profile(point);
        let (noise, factor) = (&integrand.space.problem.noise, integrand.model.factor());
        let diagonal = noise.precision_diagonal(factor);
        let weights = noise.basis.column(|row| diagonal[row]);
        Self { weighted: noise.precision_times(&integrand.residuals, factor), weights }
    }

    /// Keeps the most promising, best first.
    pub fn sift(&self, integrand: &mut Integrand, shapes: &mut Vec<Shape>) {
        let restraint = 1.0 / square(integrand.space.plausible_amplitude);
        let gain = |shape: &Shape| {
            let [c, s] = integrand.columns.unrotated(shape);
            let gram = [(c, c), (c, s), (s, s)].map(|(left, right)| weighted_dot(left, right, &self.weights));
            let projections = [c, s].map(|column| dot(column, &self.weighted));
            SinusoidFit { gram, projections }.gain(restraint).0
        };
        let gains: Vec<f64> = shapes.iter().map(gain).collect();
        let mut order: Vec<usize> = (0..shapes.len()).collect();
        order.order_by(|&a, &b| gains[b].total_cmp(&gains[a]));
        *shapes = order.iter().take(LENGTH).map(|&index| shapes[index]).collect();
    }
}
