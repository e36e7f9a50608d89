//! Planets as sinusoids, whose amplitudes integrate in closed form at given periods and jitters.

use std::f64::consts::{PI, TAU};

use crate::estimators::{Context, Estimate};
use crate::math::gaussian::Gaussian;
use crate::math::integrate::{find_peak, gauss_legendre, ln_integral};
use crate::math::lanes::{Lanes, sin_cos_turns, splat, weighted_dot};
use crate::math::matrix::{Cholesky, Matrix, dot};
use crate::math::real::{LN_TAU, hypot, ln, ln_factorial, square};
use crate::math::special::normal_cdf;
use crate::model::Problem;

#[derive(Clone)]
pub struct Linearised<'a> {
    context: &'a Context,
    problem: &'a Problem,
    /// One for a circle, two for an epicycle.
    harmonics: usize,
    /// The prior's standard deviation of e cos ω.
    eccentricity_scale: f64,
    rule: Vec<(f64, f64)>,
    pub frequencies: Vec<f64>,
    /// Rotated: a cosine and a sine for each harmonic of each planet.
    pub columns: Vec<Vec<Lanes>>,
    /// The best so far.
    pub jitters: Vec<f64>,
}

pub struct LinearFit {
    /// The likelihood, integrated over the prior of the linear parameters.
    pub ln_marginal: f64,
    pub chi_squared: f64,
    /// The offsets less their baselines, the trend, and the amplitudes.
    pub best: Vec<f64>,
    pub precision: Cholesky,
}

impl<'a> Linearised<'a> {
    /// The model with no planet. `nodes` is the order of the quadrature over each jitter.
    pub fn new(context: &'a Context, problem: &'a Problem, harmonics: usize, nodes: usize) -> Self {
        let (priors, rule) = (&problem.spec.priors, gauss_legendre(nodes));
        let mean_square: f64 =
            rule.iter().map(|&(u, weight)| weight * square(priors.eccentricity.quantile(u))).sum();
        let mut model = Self {
            context,
            problem,
            harmonics: if problem.spec.circular { 1 } else { harmonics },
            eccentricity_scale: (0.5 * mean_square).sqrt(),
            rule,
            frequencies: Vec::new(),
            columns: Vec::new(),
            jitters: vec![priors.jitter.quantile(0.5); problem.jitters()],
        };
        model.integrate_jitters();
        model
    }

    /// Moves a planet, or adds the next one.
    pub fn set_frequency(&mut self, planet: usize, frequency: f64) {
        if planet == self.frequencies.len() {
            self.frequencies.push(frequency);
            self.columns.resize(2 * self.harmonics * (planet + 1), Vec::new());
        }
        self.frequencies[planet] = frequency;
        for harmonic in 0..self.harmonics {
            let rate = splat((harmonic + 1) as f64 * frequency);
            let (sines, cosines): (Vec<_>, Vec<_>) =
                self.problem.times.iter().map(|&t| sin_cos_turns(rate * t)).unzip();
            let first = 2 * (self.harmonics * planet + harmonic);
            self.columns[first] = self.problem.noise.rotated(&cosines);
            self.columns[first + 1] = self.problem.noise.rotated(&sines);
        }
    }

    /// Where a planet's amplitudes start among the linear parameters.
    fn first_amplitude(&self, planet: usize) -> usize {
        self.problem.linear.len() + 2 * self.harmonics * planet
    }

    /// `None` where rounding leaves the normal equations singular.
    pub fn fit(&self, jitters: &[f64]) -> Option<LinearFit> {
        self.context.spend(1);
        let (problem, amplitude) = (self.problem, self.problem.spec.priors.amplitude);
        let weights = problem.noise.weights(jitters);
        let columns: Vec<&Vec<Lanes>> =
            problem.linear.iter().map(|term| &term.column).chain(&self.columns).collect();
        let product = |a: &[Lanes], b: &[Lanes]| weighted_dot(a, b, &weights.values);
        let size = columns.len();
        let mut gram =
            Matrix::from_fn(size, |i, j| if j <= i { product(columns[i], columns[j]) } else { 0.0 });
        let pull: Vec<f64> = columns.iter().map(|column| product(column, &problem.velocities)).collect();
        // With this much precision added, a parameter that the data say nothing of integrates to its prior's width.
        for index in 0..size {
            let half_width = problem.linear.get(index).map_or(amplitude.max, |term| term.prior_half_width);
            gram[(index, index)] += 0.5 * PI / square(half_width) + 1e-13 * gram[(index, index)];
        }
        let solve = |gram: &Matrix| {
            let (precision, mut best) = (gram.cholesky()?, pull.clone());
            precision.solve(&mut best);
            Some((precision, best))
        };
        let (mut precision, mut best) = solve(&gram)?;
        let mut ln_prior = -problem.linear.iter().map(|term| ln(2.0 * term.prior_half_width)).sum::<f64>();
        for first in (0..self.frequencies.len()).map(|planet| self.first_amplitude(planet)) {
            // The prior's density diverges at K = 0, which no fit resolves.
            let blur = 1.0 / gram[(first, first)] + 1.0 / gram[(first + 1, first + 1)];
            let k = (square(best[first]) + square(best[first + 1]) + blur).sqrt().min(amplitude.max);
            ln_prior += amplitude.ln_density(k) - ln(TAU * k);
            for index in first + 2..first + 2 * self.harmonics {
                gram[(index, index)] += 1.0 / square(k * self.eccentricity_scale);
                ln_prior -= ln(k * self.eccentricity_scale) + 0.5 * LN_TAU;
            }
        }
        if self.harmonics > 1 {
            (precision, best) = solve(&gram)?;
        }
        let chi_squared = product(&problem.velocities, &problem.velocities) - dot(&pull, &best);
        let ln_width = 0.5 * (size as f64 * LN_TAU - precision.ln_determinant());
        let ln_marginal = weights.ln_norm - 0.5 * chi_squared + ln_prior + ln_width;
        Some(LinearFit { ln_marginal, chi_squared, best, precision })
    }

    pub fn ln_marginal(&self, jitters: &[f64]) -> f64 {
        self.fit(jitters).map_or(f64::NEG_INFINITY, |fit| fit.ln_marginal)
    }

    /// Integrates over each jitter with the others at their best, and keeps the best.
    /// Also returns the last jitter's nodes.
    pub fn integrate_jitters(&mut self) -> (f64, Vec<f64>) {
        let (prior, mut jitters) = (self.problem.spec.priors.jitter, self.jitters.clone());
        let (mut ln_widths, mut nodes) = (vec![0.0; jitters.len()], Vec::new());
        for index in (0..jitters.len()).cycle().take(2 * jitters.len() - 1) {
            let mut along = |share: f64| {
                jitters[index] = prior.quantile(share);
                self.ln_marginal(&jitters)
            };
            let integral = ln_integral(&mut along, 0.0, 1.0, &self.rule);
            jitters[index] = prior.quantile(integral.peak.0);
            (ln_widths[index], nodes) = (integral.ln_value - integral.peak.1, integral.nodes);
        }
        self.jitters = jitters;
        let ln_value = self.ln_marginal(&self.jitters) + ln_widths.iter().sum::<f64>();
        (ln_value, nodes.into_iter().map(|share| prior.quantile(share)).collect())
    }

    fn ln_posterior_at(&mut self, planet: usize, frequency: f64) -> f64 {
        self.set_frequency(planet, frequency);
        self.ln_marginal(&self.jitters) - ln(frequency)
    }

    fn frequency_limits(&self, planet: usize) -> (f64, f64) {
        let range = self.problem.spec.priors.period_range(planet);
        (1.0 / range.max, 1.0 / range.min)
    }

    /// Moves a planet, or adds the next one, to the top of the peak at `frequency`. Returns the peak's height.
    pub fn settle(&mut self, planet: usize, frequency: f64) -> f64 {
        let ((low, high), reach) = (self.frequency_limits(planet), 0.5 / self.problem.resolving_days());
        let frequency = frequency.clamp(low, high);
        let (from, to) = ((frequency - reach).max(low), (frequency + reach).min(high));
        let best = find_peak(&mut |frequency| self.ln_posterior_at(planet, frequency), from, to, 5).0;
        self.ln_posterior_at(planet, best)
    }

    /// Laplace's factor for one frequency: the prior's density times the peak's width, within the prior's range.
    fn ln_frequency_factor(&self, planet: usize) -> f64 {
        let (mut probe, centre, (low, high)) =
            (self.clone(), self.frequencies[planet], self.frequency_limits(planet));
        let top = probe.ln_posterior_at(planet, centre);
        let widest = (1.0 / self.problem.resolving_days()).min(centre);
        let mut sigma = 0.1 * widest;
        for _ in 0..4 {
            let step = 0.3 * sigma;
            let sides =
                probe.ln_posterior_at(planet, centre - step) + probe.ln_posterior_at(planet, centre + step);
            sigma = (step / (2.0 * top - sides).max(0.0).sqrt()).min(widest);
        }
        let inside = normal_cdf((high - centre) / sigma) - normal_cdf((low - centre) / sigma);
        0.5 * LN_TAU + ln(sigma * inside / (centre * ln(high / low)))
    }

    /// The share of draws from the amplitudes' posterior in which every orbit is closed.
    fn physical_share(&self, fit: &LinearFit) -> f64 {
        const DRAWS: usize = 100;
        let (shape, mut stream) =
            (Gaussian::new(fit.best.clone(), &fit.precision.inverse()), self.context.stream("epicycle"));
        let is_closed = |_: &usize| {
            let draw = shape.draw(1.0, &mut stream);
            let mut planets = draw[self.first_amplitude(0)..].chunks_exact(4);
            planets.all(|terms| hypot(terms[2], terms[3]) < hypot(terms[0], terms[1]))
        };
        (0..DRAWS).filter(is_closed).count().max(1) as f64 / DRAWS as f64
    }

    /// The evidence of the mode at the present frequencies, counted once for each labelling.
    pub fn evidence(&mut self) -> Estimate {
        let planets = self.frequencies.len();
        let mut estimate = Estimate::new(self.integrate_jitters().0, None, "finished its formula");
        for planet in 0..planets {
            estimate.ln_value += self.ln_frequency_factor(planet);
            estimate.diagnostics.insert(format!("period_{}", planet + 1), 1.0 / self.frequencies[planet]);
        }
        if self.problem.spec.priors.planets_are_exchangeable() {
            estimate.ln_value += ln_factorial(planets);
        }
        let Some(fit) = self.fit(&self.jitters) else { return estimate };
        if self.harmonics > 1 {
            estimate.ln_value += ln(self.physical_share(&fit));
        }
        let mut terms = self.problem.linear.iter().zip(&fit.best);
        let mut amplitudes = fit.best[self.first_amplitude(0)..].chunks_exact(2 * self.harmonics);
        if terms
            .any(|(term, value)| (term.baseline + value - term.prior_centre).abs() > term.prior_half_width)
            || amplitudes.any(|terms| hypot(terms[0], terms[1]) > self.problem.spec.priors.amplitude.max)
        {
            estimate.warnings.push(
                "The best fit lies outside the prior on an offset, the trend or K, which this approximation \
                 ignores. Widen that prior."
                    .into(),
            );
        }
        estimate
    }
}
