//! The likelihood at a point, with the linear parameters integrated out by one weighted draw.

use std::f64::consts::TAU;
use std::ops::Range;
use std::rc::Rc;

use super::amplitudes::AmplitudePrior;
use super::space::{Point, Shape, Space};
use crate::estimators::Context;
use crate::math::lanes::{Lanes, add_scaled, dot, weighted_dot, zeros};
use crate::math::matrix::{Cholesky, Matrix};
use crate::math::precision::Singles;
use crate::math::random::Stream;
use crate::math::real::{LN_TAU, atan2, hypot, ln, square, wrap};
use crate::math::special::truncated_normal;
use crate::model::{KeplerSolver, NoiseWeights, Orbit, Parameters, SinusoidFit};

/// Rounding changes ln L by about 10⁻⁷ of the whole signal-to-noise ratio, so below this it is harmless.
const ROUGH_SIGNAL_TO_NOISE: f64 = 2000.0;

/// A linear model: the offsets and the trend, then two columns for each planet. Columns are rotated.
pub struct Integrand {
    pub space: Rc<Space>,
    pub amplitude_prior: AmplitudePrior,
    pub weights: NoiseWeights,
    pub gram: Matrix,
    /// Of the Gram matrix with Gaussian stand-ins for the priors.
    pub factor: Cholesky,
    /// Those of the offsets count from their baselines.
    pub coefficients: Vec<f64>,
    pub residuals: Vec<Lanes>,
    pub max_ln_likelihood: f64,
    /// Room for columns in single precision, where that is enough.
    rough: Option<[Vec<Singles>; 2]>,
    context: Context,
    solver: KeplerSolver,
    unrotated: [Vec<Lanes>; 2],
    planets: Vec<(Shape, [Vec<Lanes>; 2])>,
    levels: Vec<f64>,
    pull: Vec<f64>,
    precision: Matrix,
    scratch: Vec<Lanes>,
}

impl Integrand {
    pub fn new(space: Rc<Space>, context: Context) -> Self {
        let chunks = space.problem.noise.chunks();
        let may_be_rough = space.problem.signal_to_noise(space.plausible_amplitude) < ROUGH_SIGNAL_TO_NOISE;
        Self {
            rough: may_be_rough.then(|| [(); 2].map(|()| vec![Singles::ZERO; chunks / 2])),
            amplitude_prior: AmplitudePrior::new(&space.problem),
            weights: NoiseWeights::default(),
            gram: Matrix::default(),
            factor: Cholesky::default(),
            coefficients: Vec::new(),
            residuals: zeros(chunks),
            max_ln_likelihood: f64::NEG_INFINITY,
            context,
            solver: KeplerSolver::new(chunks),
            unrotated: [zeros(chunks), zeros(chunks)],
            planets: vec![([f64::NAN; 3], [zeros(chunks), zeros(chunks)]); space.planets],
            levels: Vec::new(),
            pull: Vec::new(),
            precision: Matrix::default(),
            scratch: zeros(chunks),
            space,
        }
    }

    /// The index of a planet's first column.
    pub fn first_column(&self, planet: usize) -> usize {
        self.space.problem.linear.len() + 2 * planet
    }

    /// A column, and the chunks outside which it is zero.
    pub fn column(&self, index: usize) -> (&[Lanes], Range<usize>) {
        let linear = &self.space.problem.linear;
        match index.checked_sub(linear.len()) {
            None => (&linear[index].column, linear[index].support.clone()),
            Some(index) => (&self.planets[index / 2].1[index % 2], 0..self.weights.values.len()),
        }
    }

    pub fn amplitudes(&self, planet: usize) -> [f64; 2] {
        [0, 1].map(|index| self.coefficients[self.first_column(planet) + index])
    }

    /// A planet's two columns before rotation.
    pub fn unrotated_columns(&mut self, shape: &Shape) -> &[Vec<Lanes>; 2] {
        let (frequency, eccentricity, phase) = self.space.elements(shape);
        let [cosines, sines] = &mut self.unrotated;
        self.solver.columns(&self.space.problem.times, frequency, eccentricity, phase, [cosines, sines]);
        &self.unrotated
    }

    fn place(&mut self, planet: usize, shape: &Shape) {
        if let Some([cosines, sines]) = &mut self.rough {
            let (problem, (frequency, eccentricity, phase)) =
                (&self.space.problem, self.space.elements(shape));
            self.solver.rough_columns(&problem.times, frequency, eccentricity, phase, [cosines, sines]);
            let [first, second] = &mut self.planets[planet].1;
            problem.noise.rotate_roughly([cosines, sines], [first, second]);
        } else {
            self.unrotated_columns(shape);
            let [first, second] = &mut self.planets[planet].1;
            self.space.problem.noise.rotate([&self.unrotated[0], &self.unrotated[1]], [first, second]);
        }
        self.planets[planet].0 = *shape;
    }

    /// Builds the normal equations at a point, which may have fewer planets than the model.
    pub fn move_to(&mut self, point: &Point) {
        self.context.spend(1);
        for (planet, shape) in point.shapes.iter().enumerate() {
            if self.planets[planet].0 != *shape {
                self.place(planet, shape);
            }
        }
        if self.levels != point.levels {
            self.levels.clone_from(&point.levels);
            self.space.problem.noise.reweigh(&self.space.jitters(&point.levels), &mut self.weights);
        }
        let size = self.first_column(point.shapes.len());
        if self.gram.size() != size {
            (self.gram, self.precision) = (Matrix::zeros(size), Matrix::zeros(size));
        }
        self.pull.clear();
        let mut weighted = std::mem::take(&mut self.scratch);
        for row in 0..size {
            let (column, own) = self.column(row);
            let factors = column[own.clone()].iter().zip(&self.weights.values[own.clone()]);
            weighted[own.clone()]
                .iter_mut()
                .zip(factors)
                .for_each(|(product, (&x, &weight))| *product = x * weight);
            self.pull.push(dot(&weighted[own.clone()], &self.space.problem.velocities[own.clone()]));
            for other in 0..=row {
                let (column, support) = self.column(other);
                let both = own.start.max(support.start)..own.end.min(support.end);
                self.gram[(row, other)] =
                    if both.is_empty() { 0.0 } else { dot(&weighted[both.clone()], &column[both]) };
            }
        }
        self.scratch = weighted;
    }

    /// Factors the normal equations, with a Gaussian of precision `ridge(planet)` on each planet's amplitudes,
    /// and leaves L⁻¹b in the coefficients.
    pub fn factorise(&mut self, ridge: impl Fn(usize) -> f64) -> bool {
        let linear = &self.space.problem.linear;
        self.coefficients.clone_from(&self.pull);
        for row in 0..self.gram.size() {
            let stand_in = match linear.get(row) {
                Some(term) => {
                    let precision = 1.0 / square(term.prior_half_width);
                    self.coefficients[row] += precision * (term.prior_centre - term.baseline);
                    precision
                }
                None => ridge((row - linear.len()) / 2),
            };
            self.precision.row_mut(row).copy_from_slice(self.gram.row(row));
            // The relative part keeps the factorisation from failing on columns that are all but equal.
            self.precision[(row, row)] += stand_in + 1e-13 * self.gram[(row, row)];
        }
        let factored = self.factor.refactor(&self.precision);
        if factored {
            self.factor.whiten(&mut self.coefficients);
        }
        factored
    }

    /// At the present coefficients. Computed from the residuals, so rounding in the algebra cannot bias it.
    pub fn ln_likelihood(&mut self) -> f64 {
        let mut residuals = std::mem::take(&mut self.residuals);
        residuals.copy_from_slice(&self.space.problem.velocities);
        for (index, coefficient) in self.coefficients.iter().enumerate() {
            let (column, support) = self.column(index);
            add_scaled(&mut residuals[support.clone()], -coefficient, &column[support]);
        }
        let ln_likelihood =
            self.weights.ln_norm - 0.5 * weighted_dot(&residuals, &residuals, &self.weights.values);
        self.residuals = residuals;
        self.max_ln_likelihood = self.max_ln_likelihood.max(ln_likelihood);
        ln_likelihood
    }

    /// Draws the linear parameters. Returns ln L, and ln of their prior over the density they were drawn from:
    /// the product of the two averages to the integral over them. The last planet is drawn first, so it is
    /// best to put weak planets last, for whom the prior matters most.
    pub fn draw(&mut self, point: &Point, stream: &mut Stream) -> Option<(f64, f64)> {
        self.move_to(point);
        let widest = self.space.problem.spec.priors.amplitude.max;
        self.factorise(|_| 0.25 / square(widest)).then_some(())?;
        let mut ln_ratio = 0.0;
        for planet in (0..point.shapes.len()).rev() {
            let at = self.first_column(planet);
            let lower = self.factor.lower();
            let (a, b, c) = (lower[(at, at)], lower[(at + 1, at)], lower[(at + 1, at + 1)]);
            let [first, second] = self.amplitudes(planet);
            let fit = SinusoidFit {
                gram: [a * a, a * b, b * b + c * c],
                pull: [a * first, b * first + c * second],
            };
            let ([x, y], ln_proposal) = self.amplitude_prior.draw(&fit, stream);
            ln_ratio += self.amplitude_prior.ln_density((x * x + y * y).sqrt()) - ln_proposal;
            self.fix(at + 1, y);
            self.fix(at, x);
        }
        for index in (0..self.first_column(0)).rev() {
            let term = &self.space.problem.linear[index];
            let (sharpness, pull) = (self.factor.lower()[(index, index)], self.coefficients[index]);
            let edge = |side: f64| {
                (term.prior_centre - term.baseline + side * term.prior_half_width) * sharpness - pull
            };
            let (z, ln_mass) = match (edge(-1.0), edge(1.0)) {
                (low, high) if low < -9.0 && high > 9.0 => (stream.normal(), 0.0),
                (low, high) => truncated_normal(stream.uniform(), low, high),
            };
            ln_ratio += 0.5 * (z * z + LN_TAU) + ln_mass - ln(2.0 * term.prior_half_width * sharpness);
            self.fix(index, (pull + z) / sharpness);
        }
        ln_ratio.is_finite().then(|| (self.ln_likelihood(), ln_ratio)).filter(|drawn| drawn.0.is_finite())
    }

    /// One step of back-substitution: sets a coefficient, and conditions the earlier ones on it.
    fn fix(&mut self, index: usize, value: f64) {
        self.coefficients[index] = value;
        let earlier = self.coefficients[..index].iter_mut().zip(self.factor.lower().row(index));
        earlier.for_each(|(pull, coupling)| *pull -= coupling * value);
    }
}

/// A point and its linear coefficients, in astronomers' terms.
pub fn parameters(space: &Space, point: &Point, coefficients: &[f64]) -> Parameters {
    let (linear, amplitudes) = coefficients.split_at(space.problem.linear.len());
    let mut offsets: Vec<f64> =
        linear.iter().zip(&space.problem.linear).map(|(x, term)| x + term.baseline).collect();
    let orbit = |(shape, pair): (&Shape, &[f64])| {
        let (frequency, eccentricity, phase) = space.elements(shape);
        let (amplitude, omega) = (hypot(pair[0], pair[1]), wrap(atan2(-pair[1], pair[0]), TAU));
        // A circular orbit has no periastron; by convention ω is zero.
        let (omega, mean_anomaly) =
            if eccentricity == 0.0 { (0.0, omega) } else { (omega, wrap(TAU * phase, TAU)) };
        Orbit { period: 1.0 / frequency, amplitude, eccentricity, omega, mean_anomaly }
    };
    Parameters {
        trend: offsets.split_off(space.problem.offsets()),
        offsets,
        jitters: space.jitters(&point.levels),
        orbits: point.shapes.iter().zip(amplitudes.chunks(2)).map(orbit).collect(),
    }
}
