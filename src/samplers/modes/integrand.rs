//! The likelihood at a point, with the linear parameters integrated out by one weighted draw.

use std::cell::Cell;
use std::f64::consts::TAU;
use std::rc::Rc;

use super::amplitudes::AmplitudePrior;
use super::columns::Columns;
use super::fours::Fours;
use super::space::{Point, Shape, Space};
use crate::math::lanes::{Lanes, zeros};
use crate::math::matrix::{Cholesky, Matrix, dot};
use crate::math::random::Stream;
use crate::math::real::{LN_TAU, atan2, hypot, ln, square, wrap};
use crate::math::special::truncated_normal;
use crate::model::{LinearModel, Orbit, Parameters, Problem, SinusoidFit};

/// Added to the normal equations' diagonal in proportion, so that columns that are all but equal still factor.
const RELATIVE_RIDGE: f64 = 1e-13;
/// A normal cut this many standard deviations out on both sides is whole, in double precision.
const UNCUT: f64 = 9.0;

/// A linear model with a pair of columns for each planet.
pub struct Integrand {
    pub space: Rc<Space>,
    pub amplitude_prior: AmplitudePrior,
    pub model: LinearModel,
    /// Of the Gram matrix with Gaussian stand-ins for the priors.
    pub cholesky: Cholesky,
    /// Those of the offsets count from their baselines.
    pub coefficients: Vec<f64>,
    /// Decorrelated.
    pub residuals: Vec<Lanes>,
    pub max_ln_likelihood: f64,
    pub(super) columns: Columns,
    pub(super) fours: Option<Box<Fours>>,
    /// With every coefficient zero, where the normal equations came without their columns.
    pub(super) ln_likelihood_at_zero: Option<f64>,
    evaluations: Rc<Cell<u64>>,
    /// Those that the model's columns and factor are for.
    shapes: Vec<Shape>,
    nuisances: Option<Vec<f64>>,
    precision: Matrix,
}

impl Integrand {
    /// Adds each evaluation to `evaluations`.
    pub fn new(problem: Rc<Problem>, planets: usize, evaluations: Rc<Cell<u64>>) -> Self {
        let space = Rc::new(Space::new(problem.clone(), planets));
        Self {
            columns: Columns::new(space.clone()),
            fours: Fours::new(&space),
            ln_likelihood_at_zero: None,
            amplitude_prior: AmplitudePrior::new(&problem, space.plausible_amplitude),
            cholesky: Cholesky::default(),
            coefficients: Vec::new(),
            residuals: zeros(problem.velocities.len()),
            max_ln_likelihood: f64::NEG_INFINITY,
            shapes: vec![[f64::NAN; 3]; planets],
            nuisances: None,
            precision: Matrix::default(),
            model: LinearModel::new(problem),
            evaluations,
            space,
        }
    }

    /// With as many planets, and counted with this one.
    pub fn for_problem(&self, problem: Problem) -> Self {
        Self::new(Rc::new(problem), self.space.planets, self.evaluations.clone())
    }

    pub fn spend(&self, evaluations: u64) {
        self.evaluations.set(self.evaluations.get() + evaluations);
    }

    pub fn amplitudes(&self, planet: usize) -> [f64; 2] {
        [0, 1].map(|index| self.coefficients[self.model.first_of_pair(planet) + index])
    }

    /// Builds the normal equations at a point, which may have fewer planets than the model.
    pub fn move_to(&mut self, point: &Point) {
        self.spend(1);
        for (planet, shape) in point.shapes.iter().enumerate() {
            if std::mem::replace(&mut self.shapes[planet], *shape) != *shape {
                self.columns.write_rotated(shape, self.model.pair_mut(planet));
            }
        }
        if self.nuisances.as_ref() != Some(&point.nuisances) {
            self.nuisances.get_or_insert_default().clone_from(&point.nuisances);
            self.model.set_nuisances(&self.space.nuisance_values(&point.nuisances));
        }
        self.model.assemble(point.shapes.len());
        self.ln_likelihood_at_zero = None;
    }

    /// Factors the normal equations, with a Gaussian of precision `ridge(planet)` on each planet's amplitudes,
    /// and leaves L⁻¹b in the coefficients.
    pub fn factorise(&mut self, ridge: impl Fn(usize) -> f64) -> bool {
        let linear = &self.space.problem.linear;
        if self.precision.size() != self.model.gram.size() {
            self.precision = Matrix::zeros(self.model.gram.size());
        }
        self.coefficients.clone_from(&self.model.projections);
        for row in 0..self.model.gram.size() {
            let stand_in = match linear.get(row) {
                Some(term) => {
                    let precision = 1.0 / square(term.prior_half_width);
                    self.coefficients[row] += precision * (term.prior_centre - term.baseline);
                    precision
                }
                None => ridge((row - linear.len()) / 2),
            };
            self.precision.row_mut(row).copy_from_slice(self.model.gram.row(row));
            self.precision[(row, row)] += stand_in + RELATIVE_RIDGE * self.model.gram[(row, row)];
        }
        let factored = self.cholesky.refactor(&self.precision);
        if factored {
            self.cholesky.whiten(&mut self.coefficients);
        }
        factored
    }

    /// At the present coefficients. It comes from the residuals where it can, which rounding cannot bias.
    pub fn ln_likelihood(&mut self) -> f64 {
        let (model, coefficients) = (&self.model, &self.coefficients);
        let gain = |(row, value): (usize, &f64)| {
            let products = model.gram.row(row);
            value
                * (model.projections[row] - dot(&products[..row], coefficients) - 0.5 * products[row] * value)
        };
        let ln_likelihood = match self.ln_likelihood_at_zero {
            Some(at_zero) => at_zero + coefficients.iter().enumerate().map(gain).sum::<f64>(),
            None => {
                model.write_residuals(coefficients, &mut self.residuals);
                model.factor().ln_likelihood(&self.residuals)
            }
        };
        self.max_ln_likelihood = self.max_ln_likelihood.max(ln_likelihood);
        ln_likelihood
    }

    /// Draws the linear parameters. Returns ln L, and ln of their prior over the density they were drawn from:
    /// the product of the two averages to the integral over them. The last planet is drawn first, so it is
    /// best to put weak planets last, for whom the prior matters most. `None` for a draw that the prior rules out.
    pub fn draw(&mut self, point: &Point, stream: &mut Stream) -> Option<(f64, f64)> {
        self.move_to(point);
        self.draw_here(point, stream)
    }

    /// As [`Self::draw`], where the normal equations are those of the point already.
    pub fn draw_here(&mut self, point: &Point, stream: &mut Stream) -> Option<(f64, f64)> {
        let widest = self.space.problem.spec.priors.amplitude.max;
        self.factorise(|_| 0.25 / square(widest)).then_some(())?;
        let mut ln_ratio = 0.0;
        for planet in (0..point.shapes.len()).rev() {
            let at = self.model.first_of_pair(planet);
            let lower = self.cholesky.lower();
            let (a, b, c) = (lower[(at, at)], lower[(at + 1, at)], lower[(at + 1, at + 1)]);
            let [first, second] = self.amplitudes(planet);
            let fit = SinusoidFit {
                gram: [a * a, a * b, b * b + c * c],
                projections: [a * first, b * first + c * second],
            };
            let ([x, y], ln_proposal) = self.amplitude_prior.draw(&fit, stream);
            ln_ratio += self.amplitude_prior.ln_density((x * x + y * y).sqrt()) - ln_proposal;
            self.fix(at + 1, y);
            self.fix(at, x);
        }
        for index in (0..self.model.first_of_pair(0)).rev() {
            let term = &self.space.problem.linear[index];
            let (sharpness, projection) = (self.cholesky.lower()[(index, index)], self.coefficients[index]);
            let edge = |side: f64| {
                (term.prior_centre - term.baseline + side * term.prior_half_width) * sharpness - projection
            };
            let (z, ln_mass) = match (edge(-1.0), edge(1.0)) {
                (low, high) if low < -UNCUT && high > UNCUT => (stream.normal(), 0.0),
                (low, high) => truncated_normal(stream.uniform(), low, high),
            };
            ln_ratio += 0.5 * (z * z + LN_TAU) + ln_mass - ln(2.0 * term.prior_half_width * sharpness);
            self.fix(index, (projection + z) / sharpness);
        }
        let spec = &self.space.problem.spec;
        let orbits = orbits(&self.space, point, &self.coefficients);
        spec.allows(orbits.chain(self.model.known_planets().iter().copied())).then_some(())?;
        ln_ratio.is_finite().then(|| (self.ln_likelihood(), ln_ratio)).filter(|drawn| drawn.0.is_finite())
    }

    /// One step of back-substitution: sets a coefficient, and conditions the earlier ones on it.
    fn fix(&mut self, index: usize, value: f64) {
        self.coefficients[index] = value;
        let earlier = self.coefficients[..index].iter_mut().zip(self.cholesky.lower().row(index));
        earlier.for_each(|(projection, coupling)| *projection -= coupling * value);
    }
}

fn orbits(space: &Space, point: &Point, coefficients: &[f64]) -> impl Iterator<Item = Orbit> {
    let orbit = |(shape, pair): (&Shape, &[f64])| {
        let (frequency, eccentricity, phase) = space.elements(shape);
        let (amplitude, omega) = (hypot(pair[0], pair[1]), wrap(atan2(-pair[1], pair[0]), TAU));
        // A circular orbit has no periastron; by convention ω is zero.
        let (omega, mean_anomaly) =
            if eccentricity == 0.0 { (0.0, omega) } else { (omega, wrap(TAU * phase, TAU)) };
        Orbit { period: 1.0 / frequency, amplitude, eccentricity, omega, mean_anomaly }
    };
    point.shapes.iter().zip(coefficients[space.problem.linear.len()..].chunks(2)).map(orbit)
}

/// A point and its linear coefficients, in astronomers' terms.
pub fn parameters(space: &Space, point: &Point, coefficients: &[f64]) -> Parameters {
    let problem = &space.problem;
    let mut parameters =
        Parameters { orbits: orbits(space, point, coefficients).collect(), ..Parameters::default() };
    let linear: Vec<f64> =
        coefficients.iter().zip(&problem.linear).map(|(x, term)| x + term.baseline).collect();
    parameters.set_linear(problem, &linear);
    problem.set_nuisances(&space.nuisance_values(&point.nuisances), &mut parameters);
    parameters
}
