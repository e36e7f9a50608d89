//! The integrand at many points, four at a time where the noise allows it.

use super::integrand::Integrand;
use super::space::{Point, Shape, Space};
use crate::math::ascent::Objective;
use crate::math::lanes::LANES;
use crate::math::matrix::Matrix;
use crate::model::FourModels;

/// χ² then comes from the normal equations, whose rounding is 10⁻¹⁶ of this squared: too little to spoil a slope.
const GREATEST_SIGNAL_TO_NOISE: f64 = 5e4;

pub(super) struct Fours {
    models: FourModels,
    /// Those that each lane's columns are for.
    shapes: [Vec<Shape>; LANES],
}

impl Fours {
    pub fn new(space: &Space) -> Option<Box<Self>> {
        let is_safe = space.problem.signal_to_noise(space.plausible_amplitude) < GREATEST_SIGNAL_TO_NOISE;
        let models = FourModels::new(&space.problem).filter(|_| is_safe)?;
        Some(Box::new(Self { models, shapes: [(); LANES].map(|()| vec![[f64::NAN; 3]; space.planets]) }))
    }
}

impl Integrand {
    /// Whether new nuisances are so cheap that draws need not share them.
    pub fn works_in_fours(&self) -> bool {
        self.fours.is_some()
    }

    /// Builds the normal equations at each point, and calls `then` with its index. The points have equally many
    /// planets. Afterwards the factor and the residuals are those of no point in particular.
    pub fn at_each(&mut self, points: &[Point], mut then: impl FnMut(&mut Self, usize)) {
        for (first, four) in (0..).step_by(LANES).zip(points.chunks(LANES)) {
            let Some(mut fours) = self.fours.take_if(|_| four.len() > 1) else {
                for (index, point) in (first..).zip(four) {
                    self.move_to(point);
                    then(self, index);
                }
                continue;
            };
            self.assemble(&mut fours, four);
            for lane in 0..four.len() {
                self.ln_likelihood_at_zero =
                    Some(fours.models.write(lane, &mut self.model.gram, &mut self.model.projections));
                then(self, first + lane);
            }
            self.fours = Some(fours);
        }
    }

    fn assemble(&mut self, Fours { models, shapes }: &mut Fours, points: &[Point]) {
        self.spend(points.len() as u64);
        for (lane, point) in points.iter().enumerate() {
            models.set_nuisances(lane, &self.space.nuisance_values(&point.nuisances));
        }
        models.fill_lanes_from(points.len());
        let own_lanes =
            if points.iter().all(|point| point.shapes == points[0].shapes) { 1 } else { points.len() };
        for (lane, (point, held)) in points[..own_lanes].iter().zip(shapes).enumerate() {
            for (planet, (shape, held)) in point.shapes.iter().zip(held).enumerate() {
                if std::mem::replace(held, *shape) != *shape {
                    self.columns.write_rotated(shape, models.pair_mut(lane, planet));
                }
            }
        }
        models.assemble(points[0].shapes.len(), own_lanes);
        let size = self.model.first_of_pair(points[0].shapes.len());
        if self.model.gram.size() != size {
            self.model.gram = Matrix::zeros(size);
        }
    }

    /// At each point, ln L with the linear parameters integrated out as Gaussians, less a constant.
    pub fn ln_marginals(&mut self, points: &[Point]) -> Vec<f64> {
        let mut values = Vec::with_capacity(points.len());
        self.at_each(points, |integrand, index| {
            let height = integrand.profile_here(&points[index].shapes);
            values.push(if height.is_finite() {
                height - 0.5 * integrand.cholesky.ln_determinant()
            } else {
                height
            });
        });
        values
    }
}

/// The posterior of the joint nuisances, beside fixed planets.
pub(super) struct NuisancePosterior<'a> {
    pub integrand: &'a mut Integrand,
    pub shapes: &'a [Shape],
}

impl Objective for NuisancePosterior<'_> {
    fn at_each(&mut self, positions: Vec<Vec<f64>>) -> Vec<f64> {
        let points: Vec<Point> = positions
            .into_iter()
            .map(|nuisances| Point { nuisances, shapes: self.shapes.to_vec() })
            .collect();
        let mut values = self.integrand.ln_marginals(&points);
        for (value, point) in values.iter_mut().zip(&points) {
            *value += self.integrand.space.ln_nuisance_prior(&point.nuisances);
        }
        values
    }
}
