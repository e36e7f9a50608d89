//! What a sampler sees: a prior and a likelihood over a list of numbers.

use std::cell::Cell;
use std::f64::consts::{PI, TAU};
use std::ops::Range;
use std::rc::Rc;

use super::{Likelihood, Orbit, Parameters, Problem, ScalarPrior};
use crate::math::real::{LN_TAU, atan2, ln, sincos, square, wrap};

/// A *point* is in natural coordinates; a *unit* point is in the cube where the prior is uniform.
pub trait Target {
    fn dimensions(&self) -> usize;

    fn point_from_unit(&self, unit: &[f64], point: &mut [f64]);

    fn unit_from_point(&self, point: &[f64], unit: &mut [f64]);

    /// Normalised, before any constraint; −∞ outside the prior.
    fn ln_prior(&self, point: &[f64]) -> f64;

    /// The point must be inside the prior. Each call counts as one evaluation.
    fn ln_likelihood(&mut self, point: &[f64]) -> f64;

    /// As [`Self::ln_likelihood`], where a faster form is too noisy only for derivatives.
    fn rough_ln_likelihood(&mut self, point: &[f64]) -> f64 {
        self.ln_likelihood(point)
    }

    /// Whether the prior's constraint, if it has one, leaves a point in.
    fn allows(&mut self, _point: &[f64]) -> bool {
        true
    }

    /// The prior's density in the allowed part of the unit cube: one over that part's volume.
    fn ln_density_in_cube(&self) -> f64 {
        0.0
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

/// Where one planet's coordinates stand in a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PlanetAxes {
    pub period: usize,
    pub amplitude: usize,
    /// √e cos ω and √e sin ω, which in the unit cube stand for e and ω. A circular orbit has none.
    pub shape: Option<[usize; 2]>,
    /// The mean longitude, M + ω.
    pub longitude: usize,
}

impl PlanetAxes {
    pub fn all(&self) -> Range<usize> {
        self.period..self.longitude + 1
    }
}

/// The n-planet model. A point holds the linear terms, the nuisances, and then each planet.
/// Planets that share a period prior come in any order, so each mode appears n! times.
#[derive(Clone)]
pub struct RvTarget {
    problem: Rc<Problem>,
    planets: Vec<PlanetAxes>,
    likelihood: Likelihood,
    scratch: Parameters,
    evaluations: Rc<Cell<u64>>,
}

impl RvTarget {
    /// Adds each evaluation to `evaluations`.
    pub fn new(problem: Rc<Problem>, planets: usize, evaluations: Rc<Cell<u64>>) -> Self {
        let likelihood = Likelihood::new(problem.clone());
        let (first, is_circular) =
            (problem.linear.len() + problem.layout.nuisances.len(), problem.spec.circular);
        let axes = |planet: usize| {
            let length = if is_circular { 3 } else { 5 };
            let period = first + planet * length;
            let shape = (!is_circular).then_some([period + 2, period + 3]);
            PlanetAxes { period, amplitude: period + 1, shape, longitude: period + length - 1 }
        };
        let planets = (0..planets).map(axes).collect();
        Self { problem, planets, likelihood, scratch: Parameters::default(), evaluations }
    }

    pub fn problem(&self) -> &Rc<Problem> {
        &self.problem
    }

    /// Its counter, for work done in its name.
    pub fn evaluations(&self) -> Rc<Cell<u64>> {
        self.evaluations.clone()
    }

    /// Counts evaluations made by other means, such as the cells of a periodogram.
    pub fn spend(&self, evaluations: u64) {
        self.evaluations.set(self.evaluations.get() + evaluations);
    }

    /// The likelihood, with the residuals of the latest evaluation.
    pub fn likelihood(&self) -> &Likelihood {
        &self.likelihood
    }

    pub fn planets(&self) -> &[PlanetAxes] {
        &self.planets
    }

    /// In the order of the problem's layout.
    pub fn nuisance_axes(&self) -> Range<usize> {
        self.problem.linear.len()..self.problem.linear.len() + self.problem.layout.nuisances.len()
    }

    pub fn parameters(&self, point: &[f64]) -> Parameters {
        let mut parameters = Parameters::default();
        self.fill(point, &mut parameters);
        parameters
    }

    /// Undoes [`Self::parameters`].
    pub fn point(&self, parameters: &Parameters) -> Vec<f64> {
        let mut point: Vec<f64> =
            parameters.linear().copied().chain(self.problem.nuisances(parameters)).collect();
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
        parameters.set_linear(&self.problem, &point[..self.problem.linear.len()]);
        self.problem.set_nuisances(&point[self.nuisance_axes()], parameters);
        parameters.orbits.clear();
        parameters.orbits.extend(self.planets.iter().map(|axes| {
            let (eccentricity, omega) = match axes.shape.map(|shape| shape.map(|axis| point[axis])) {
                Some([x, y]) => (x * x + y * y, wrap(atan2(y, x), TAU)),
                None => (0.0, 0.0),
            };
            let mean_anomaly = wrap(point[axes.longitude] - omega, TAU);
            Orbit {
                period: point[axes.period],
                amplitude: point[axes.amplitude],
                eccentricity,
                omega,
                mean_anomaly,
            }
        }));
    }

    fn nuisance_priors(&self) -> impl Iterator<Item = (usize, &ScalarPrior)> {
        self.nuisance_axes().zip(self.problem.layout.nuisances.iter().map(|nuisance| &nuisance.prior))
    }
}

impl Target for RvTarget {
    fn dimensions(&self) -> usize {
        self.planets.last().map_or(self.nuisance_axes().end, |axes| axes.all().end)
    }

    fn point_from_unit(&self, unit: &[f64], point: &mut [f64]) {
        let priors = &self.problem.spec.priors;
        for (axis, term) in self.problem.linear.iter().enumerate() {
            point[axis] = term.prior_centre + term.prior_half_width * (2.0 * unit[axis] - 1.0);
        }
        self.nuisance_priors().for_each(|(axis, prior)| point[axis] = prior.quantile(unit[axis]));
        for (planet, axes) in self.planets.iter().enumerate() {
            point[axes.period] = priors.period_range(planet).quantile(unit[axes.period]);
            point[axes.amplitude] = priors.amplitude.quantile(unit[axes.amplitude]);
            if let Some([x, y]) = axes.shape {
                let (radius, (sin, cos)) =
                    (priors.eccentricity.quantile(unit[x]).sqrt(), sincos(TAU * unit[y]));
                (point[x], point[y]) = (radius * cos, radius * sin);
            }
            point[axes.longitude] = wrap(TAU * unit[axes.longitude], TAU);
        }
    }

    fn unit_from_point(&self, point: &[f64], unit: &mut [f64]) {
        let priors = &self.problem.spec.priors;
        for (axis, term) in self.problem.linear.iter().enumerate() {
            unit[axis] = 0.5 + 0.5 * (point[axis] - term.prior_centre) / term.prior_half_width;
        }
        self.nuisance_priors().for_each(|(axis, prior)| unit[axis] = prior.cdf(point[axis]));
        for (planet, axes) in self.planets.iter().enumerate() {
            unit[axes.period] = priors.period_range(planet).cdf(point[axes.period]);
            unit[axes.amplitude] = priors.amplitude.cdf(point[axes.amplitude]);
            if let Some([x, y]) = axes.shape {
                unit[x] = priors.eccentricity.cdf(square(point[x]) + square(point[y]));
                unit[y] = wrap(atan2(point[y], point[x]) / TAU, 1.0);
            }
            unit[axes.longitude] = wrap(point[axes.longitude] / TAU, 1.0);
        }
    }

    fn ln_prior(&self, point: &[f64]) -> f64 {
        let priors = &self.problem.spec.priors;
        let mut ln_prior = 0.0;
        for (term, value) in self.problem.linear.iter().zip(point) {
            let inside = (value - term.prior_centre).abs() <= term.prior_half_width;
            ln_prior -= if inside { ln(2.0 * term.prior_half_width) } else { f64::INFINITY };
        }
        ln_prior += self.nuisance_priors().map(|(axis, prior)| prior.ln_density(point[axis])).sum::<f64>();
        for (planet, axes) in self.planets.iter().enumerate() {
            if !(0.0..TAU).contains(&point[axes.longitude]) {
                return f64::NEG_INFINITY;
            }
            ln_prior += priors.period_range(planet).ln_density(point[axes.period]) - LN_TAU;
            ln_prior += priors.amplitude.ln_density(point[axes.amplitude]);
            if let Some([x, y]) = axes.shape {
                // de dω = 2 dx dy.
                ln_prior += priors.eccentricity.ln_density(square(point[x]) + square(point[y])) - ln(PI);
            }
        }
        ln_prior
    }

    fn allows(&mut self, point: &[f64]) -> bool {
        if !self.problem.spec.is_constrained() {
            return true;
        }
        let mut parameters = std::mem::take(&mut self.scratch);
        self.fill(point, &mut parameters);
        let is_allowed = self.problem.spec.allows(parameters.all_orbits().copied());
        self.scratch = parameters;
        is_allowed
    }

    fn ln_density_in_cube(&self) -> f64 {
        self.problem.allowed_share(self.planets.len()).map_or(f64::NAN, |share| -share.ln_value)
    }

    fn ln_likelihood(&mut self, point: &[f64]) -> f64 {
        self.evaluate(point, Likelihood::ln_likelihood)
    }

    fn rough_ln_likelihood(&mut self, point: &[f64]) -> f64 {
        self.evaluate(point, Likelihood::rough_ln_likelihood)
    }

    fn wraps_at(&self, dimension: usize) -> Option<f64> {
        self.planets.iter().any(|axes| axes.longitude == dimension).then_some(TAU)
    }

    fn unit_wraps(&self, dimension: usize) -> bool {
        let is_omega = |axes: &PlanetAxes| axes.shape.is_some_and(|[_, omega]| omega == dimension);
        self.planets.iter().any(|axes| axes.longitude == dimension || is_omega(axes))
    }

    fn blocks(&self) -> Vec<Range<usize>> {
        let (linear, layout) = (self.problem.linear.len(), &self.problem.layout);
        // A new kernel costs far more than new offsets, so the two move apart.
        let first_costly =
            if self.problem.spec.noise.is_fitted() { linear } else { linear + layout.jitters.end };
        let ends = [0, first_costly, linear + layout.activity.end, self.nuisance_axes().end];
        let others = ends.windows(2).map(|ends| ends[0]..ends[1]).filter(|block| !block.is_empty());
        others.chain(self.planets.iter().map(PlanetAxes::all)).collect()
    }
}
