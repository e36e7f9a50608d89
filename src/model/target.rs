//! What a sampler sees: a prior and a likelihood over a list of numbers.

use std::cell::Cell;
use std::f64::consts::{PI, TAU};
use std::ops::Range;
use std::rc::Rc;

use super::{Likelihood, Orbit, Parameters, Problem};
use crate::math::real::{LN_TAU, atan2, ln, sincos, wrap};

/// A *point* is in natural coordinates; a *unit* point is in the cube where the prior is uniform.
pub trait Target {
    fn dimensions(&self) -> usize;

    fn point_from_unit(&self, unit: &[f64], point: &mut [f64]);

    fn unit_from_point(&self, point: &[f64], unit: &mut [f64]);

    /// Normalised; −∞ outside the prior.
    fn ln_prior(&self, point: &[f64]) -> f64;

    /// The point must be inside the prior. Each call counts as one evaluation.
    fn ln_likelihood(&mut self, point: &[f64]) -> f64;

    /// As [`Self::ln_likelihood`], where a faster form is too noisy only for derivatives.
    fn rough_ln_likelihood(&mut self, point: &[f64]) -> f64 {
        self.ln_likelihood(point)
    }

    /// The length after which a natural coordinate repeats. Its prior covers [0, length).
    fn wraps_at(&self, _dimension: usize) -> Option<f64> {
        None
    }

    /// Whether a unit coordinate's 0 and 1 are the same place.
    fn unit_wraps(&self, _dimension: usize) -> bool {
        false
    }

    /// Groups of coordinates that belong together; moving one group is cheaper than moving all.
    fn blocks(&self) -> Vec<Range<usize>> {
        std::iter::once(0..self.dimensions()).collect()
    }
}

/// The n-planet model. A point holds the offsets, the trend, the jitters, and then for each planet
/// P, K, √e cos ω, √e sin ω and the mean longitude M + ω; a circular orbit has P, K and the longitude.
/// In the unit cube the third and fourth stand for e and ω.
/// Planets that share a period prior come in any order, so each mode appears n! times.
#[derive(Clone)]
pub struct RvTarget {
    problem: Rc<Problem>,
    planets: usize,
    likelihood: Likelihood,
    scratch: Parameters,
    evaluations: Rc<Cell<u64>>,
}

impl RvTarget {
    /// Adds each evaluation to `evaluations`.
    pub fn new(problem: Rc<Problem>, planets: usize, evaluations: Rc<Cell<u64>>) -> Self {
        let likelihood = Likelihood::new(problem.clone());
        Self { problem, planets, likelihood, scratch: Parameters::default(), evaluations }
    }

    pub fn problem(&self) -> &Rc<Problem> {
        &self.problem
    }

    /// Counts evaluations made by other means, such as the cells of a periodogram.
    pub fn spend(&self, evaluations: u64) {
        self.evaluations.set(self.evaluations.get() + evaluations);
    }

    /// The likelihood, with the residuals of the latest evaluation.
    pub fn likelihood(&self) -> &Likelihood {
        &self.likelihood
    }

    /// The coordinates of a planet, counted from zero.
    pub fn planet_block(&self, planet: usize) -> Range<usize> {
        let length = if self.problem.spec.circular { 3 } else { 5 };
        let start = self.jitter_block().end + planet * length;
        start..start + length
    }

    pub fn jitter_block(&self) -> Range<usize> {
        self.problem.linear.len()..self.problem.linear.len() + self.problem.jitters()
    }

    pub fn parameters(&self, point: &[f64]) -> Parameters {
        let mut parameters = Parameters::default();
        self.fill(point, &mut parameters);
        parameters
    }

    /// Undoes [`Self::parameters`].
    pub fn point(&self, parameters: &Parameters) -> Vec<f64> {
        let mut point = [&parameters.offsets[..], &parameters.trend, &parameters.jitters].concat();
        for orbit in &parameters.orbits {
            point.extend([orbit.period, orbit.amplitude]);
            if !self.problem.spec.circular {
                let (sin, cos) = sincos(orbit.omega);
                point.extend([cos, sin].map(|part| orbit.eccentricity.sqrt() * part));
            }
            point.push(wrap(orbit.mean_anomaly + orbit.omega, TAU));
        }
        point
    }

    fn evaluate(&mut self, point: &[f64], form: fn(&mut Likelihood, &Parameters) -> f64) -> f64 {
        self.spend(1);
        let mut parameters = std::mem::take(&mut self.scratch);
        self.fill(point, &mut parameters);
        let ln_likelihood = form(&mut self.likelihood, &parameters);
        self.scratch = parameters;
        if ln_likelihood.is_nan() { f64::NEG_INFINITY } else { ln_likelihood }
    }

    fn fill(&self, point: &[f64], parameters: &mut Parameters) {
        let (offsets, trend) = point[..self.problem.linear.len()].split_at(self.problem.offsets());
        offsets.clone_into(&mut parameters.offsets);
        trend.clone_into(&mut parameters.trend);
        point[self.jitter_block()].clone_into(&mut parameters.jitters);
        parameters.orbits.clear();
        parameters.orbits.extend((0..self.planets).map(|planet| {
            let values = &point[self.planet_block(planet)];
            let (eccentricity, omega) = match *values {
                [_, _, x, y, _] => (x * x + y * y, wrap(atan2(y, x), TAU)),
                _ => (0.0, 0.0),
            };
            let mean_anomaly = wrap(values[values.len() - 1] - omega, TAU);
            Orbit { period: values[0], amplitude: values[1], eccentricity, omega, mean_anomaly }
        }));
    }

    /// Where a coordinate stands in its planet's block, counted back from the longitude.
    fn places_before_longitude(&self, dimension: usize) -> Option<usize> {
        let first = self.planet_block(0);
        Some(first.len() - 1 - dimension.checked_sub(first.start)? % first.len())
    }
}

impl Target for RvTarget {
    fn dimensions(&self) -> usize {
        self.planet_block(self.planets).start
    }

    fn point_from_unit(&self, unit: &[f64], point: &mut [f64]) {
        let priors = &self.problem.spec.priors;
        for (index, term) in self.problem.linear.iter().enumerate() {
            point[index] = term.prior_centre + term.prior_half_width * (2.0 * unit[index] - 1.0);
        }
        self.jitter_block().for_each(|index| point[index] = priors.jitter.quantile(unit[index]));
        for planet in 0..self.planets {
            let (unit, point) = (&unit[self.planet_block(planet)], &mut point[self.planet_block(planet)]);
            point[0] = priors.period_range(planet).quantile(unit[0]);
            point[1] = priors.amplitude.quantile(unit[1]);
            if let [_, _, x, y, _] = point {
                let (radius, (sin, cos)) =
                    (priors.eccentricity.quantile(unit[2]).sqrt(), sincos(TAU * unit[3]));
                (*x, *y) = (radius * cos, radius * sin);
            }
            point[point.len() - 1] = wrap(TAU * unit[unit.len() - 1], TAU);
        }
    }

    fn unit_from_point(&self, point: &[f64], unit: &mut [f64]) {
        let priors = &self.problem.spec.priors;
        for (index, term) in self.problem.linear.iter().enumerate() {
            unit[index] = 0.5 + 0.5 * (point[index] - term.prior_centre) / term.prior_half_width;
        }
        self.jitter_block().for_each(|index| unit[index] = priors.jitter.cdf(point[index]));
        for planet in 0..self.planets {
            let (point, unit) = (&point[self.planet_block(planet)], &mut unit[self.planet_block(planet)]);
            unit[0] = priors.period_range(planet).cdf(point[0]);
            unit[1] = priors.amplitude.cdf(point[1]);
            if let [_, _, x, y, _] = *point {
                (unit[2], unit[3]) = (priors.eccentricity.cdf(x * x + y * y), wrap(atan2(y, x) / TAU, 1.0));
            }
            unit[unit.len() - 1] = wrap(point[point.len() - 1] / TAU, 1.0);
        }
    }

    fn ln_prior(&self, point: &[f64]) -> f64 {
        let priors = &self.problem.spec.priors;
        let mut ln_prior = 0.0;
        for (term, value) in self.problem.linear.iter().zip(point) {
            let inside = (value - term.prior_centre).abs() <= term.prior_half_width;
            ln_prior -= if inside { ln(2.0 * term.prior_half_width) } else { f64::INFINITY };
        }
        ln_prior +=
            point[self.jitter_block()].iter().map(|&jitter| priors.jitter.ln_density(jitter)).sum::<f64>();
        for planet in 0..self.planets {
            let values = &point[self.planet_block(planet)];
            if !(0.0..TAU).contains(&values[values.len() - 1]) {
                return f64::NEG_INFINITY;
            }
            ln_prior +=
                priors.period_range(planet).ln_density(values[0]) + priors.amplitude.ln_density(values[1]);
            ln_prior -= LN_TAU;
            if let [_, _, x, y, _] = *values {
                // de dω = 2 dx dy.
                ln_prior += priors.eccentricity.ln_density(x * x + y * y) - ln(PI);
            }
        }
        ln_prior
    }

    fn ln_likelihood(&mut self, point: &[f64]) -> f64 {
        self.evaluate(point, Likelihood::ln_likelihood)
    }

    fn rough_ln_likelihood(&mut self, point: &[f64]) -> f64 {
        self.evaluate(point, Likelihood::rough_ln_likelihood)
    }

    fn wraps_at(&self, dimension: usize) -> Option<f64> {
        (self.places_before_longitude(dimension) == Some(0)).then_some(TAU)
    }

    fn unit_wraps(&self, dimension: usize) -> bool {
        let angles = if self.problem.spec.circular { 1 } else { 2 };
        self.places_before_longitude(dimension).is_some_and(|places| places < angles)
    }

    fn blocks(&self) -> Vec<Range<usize>> {
        let planets = (0..self.planets).map(|planet| self.planet_block(planet));
        std::iter::once(0..self.jitter_block().end).chain(planets).collect()
    }
}
