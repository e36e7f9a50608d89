//! The integrand at many points, four at a time where the noise allows it.

use super::integrand::Integrand;
use super::space::{Point, Shape, Space};
use crate::math::ascent::Objective;
use crate::math::lanes::LANES;
use crate::math::matrix::Matrix;
use crate::model::FourModels;

/// χ² then comes from the normal equations, whose rounding is 10⁻¹⁶ of this squared: too little to spoil a slope.
const GREATEST_SIGNAL_TO_NOISE: f64 = 5e4;
/// Enough to hide the wait for a rotation that comes from main memory.
const POINTS_IN_BULK: usize = 16;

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

    /// How many points [`Self::at_each`] likes to get together.
    pub fn points_at_once(&self) -> usize {
        if self.space.problem.noise.basis.rotates_in_bulk() { POINTS_IN_BULK } else { LANES }
    }

    /// Builds the normal equations at each point, and calls `then` with its index. The points have equally many
    /// planets. Afterwards the factor and the residuals are those of no point in particular.
    pub fn at_each(&mut self, points: &[Point], mut then: impl FnMut(&mut Self, usize)) {
        let at_once = self.points_at_once();
        for (first, four) in (0..).step_by(at_once).zip(points.chunks(at_once)) {
            let Some(mut fours) =
                self.fours.take_if(|_| four.iter().any(|point| point.nuisances != four[0].nuisances))
            else {
                self.columns.prepare(four.iter().flat_map(|point| &point.shapes));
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

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;
    use crate::math::random::Stream;
    use crate::model::{IndicatorModel, ModelSpec, Noise, Problem, Recipe, SimulatedIndicator, Spots, twin};

    #[test]
    fn four_at_a_time_give_what_each_gives_alone_over_the_whole_prior() {
        let indicators = SimulatedIndicator::TYPICAL.to_vec();
        let mut data =
            Recipe { rows: 37, spots: Some(Spots::SUNLIKE), indicators, ..twin(2).unwrap() }.dataset("");
        (data.times[5], data.indicators[1].values[9]) = (data.times[4], None);
        data.times[20..].iter_mut().for_each(|time| *time += 9000.0);
        data.instruments.push("second".into());
        data.instrument_of.iter_mut().step_by(3).for_each(|instrument| *instrument = 1);
        let mut stream = Stream::new(1, "fours");
        for indicator_model in [IndicatorModel::Linear, IndicatorModel::Shared] {
            let spec = ModelSpec {
                noise: Noise::Activity,
                indicators: vec![0, 1],
                indicator_model,
                ..Default::default()
            };
            let mut integrand =
                Integrand::new(Rc::new(Problem::new(data.clone().into(), spec)), 2, Rc::default());
            assert!(integrand.works_in_fours());
            // Whole fours and their remainders, with planets of their own and in common.
            for (count, scatter) in (2..40).zip([0.0, 1.0].into_iter().cycle()) {
                let point = |_| Point {
                    nuisances: integrand.space.draw_nuisances(&mut stream),
                    shapes: Vec::from(
                        [-2.0, -4.0].map(|first| [first, 0.5, 1.0].map(|x| x + scatter * stream.normal())),
                    ),
                };
                let points: Vec<Point> = (0..count).map(point).collect();
                for (point, together) in points.iter().zip(integrand.ln_marginals(&points)) {
                    let alone = integrand.ln_marginals(std::slice::from_ref(point))[0];
                    assert!((together - alone).abs() < 1e-8 * alone.abs(), "{together} against {alone}");
                }
            }
        }
    }
}
