//! Planets as sinusoids, whose amplitudes integrate in closed form at given periods and nuisances.

use std::f64::consts::{PI, TAU};
use std::rc::Rc;

use crate::estimators::{Context, Estimate, RunError, Warning};
use crate::math::ascent::climb;
use crate::math::gaussian::Gaussian;
use crate::math::integrate::{find_peak, gauss_legendre, ln_integral};
use crate::math::lanes::{sin_cos_turns, splat};
use crate::math::matrix::{Cholesky, Matrix, dot};
use crate::math::real::{LN_TAU, hypot, ln, ln_factorial, square};
use crate::math::special::normal_cdf;
use crate::model::{EccentricityPrior, LinearModel, Orbit, Problem};
use crate::samplers::modes::{Breadth, Search};

/// No peak of the nuisances is taken to be wider than their prior, whose precision is one.
const LEAST_PRECISION: f64 = 1.0;
/// Of the amplitudes, to find the share that is physical. Its error is far below the approximation's own.
const DRAWS: usize = 100;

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
    /// With a cosine and a sine for each harmonic of each planet.
    model: LinearModel,
    /// The best so far.
    pub nuisances: Vec<f64>,
}

pub struct LinearFit {
    /// The likelihood, integrated over the prior of the linear parameters.
    pub ln_marginal: f64,
    pub chi_squared: f64,
    /// The linear terms less their baselines, and the amplitudes.
    pub best: Vec<f64>,
    pub precision: Cholesky,
}

/// Those of the search's best mode. A kernel fitted with too few planets would take up the rest.
async fn searched_nuisances(context: &Context, problem: &Rc<Problem>) -> Option<Vec<f64>> {
    let integrand = &mut context.integrand(problem);
    let search =
        Search::run(integrand, Breadth::BRIEF, context.stream("search"), async |_| context.pause(0.0).await)
            .await;
    let best = search.modes.iter().rev().find_map(|modes| modes.first())?;
    Some(integrand.space.nuisance_values(&best.point.nuisances))
}

impl<'a> Linearised<'a> {
    /// The model with no planet. `nodes` is the order of the quadrature over each jitter.
    pub async fn new(context: &'a Context, harmonics: usize, nodes: usize) -> Result<Self, RunError> {
        let problem = context.problem()?;
        let (priors, rule) = (&problem.spec.priors, gauss_legendre(nodes));
        let mean_square: f64 =
            rule.iter().map(|&(u, weight)| weight * square(priors.eccentricity.quantile(u))).sum();
        let searched =
            if problem.has_only_jitters() { None } else { searched_nuisances(context, problem).await };
        let mut model = Self {
            context,
            problem,
            harmonics: if problem.spec.circular { 1 } else { harmonics },
            eccentricity_scale: (0.5 * mean_square).sqrt(),
            rule,
            frequencies: Vec::new(),
            model: LinearModel::new(problem.clone()),
            nuisances: searched.unwrap_or_else(|| problem.layout.medians()),
        };
        model.ln_height();
        Ok(model)
    }

    /// Moves a planet, or adds the next one.
    pub fn set_frequency(&mut self, planet: usize, frequency: f64) {
        if planet == self.frequencies.len() {
            self.frequencies.push(frequency);
        }
        self.frequencies[planet] = frequency;
        for harmonic in 0..self.harmonics {
            let rate = splat((harmonic + 1) as f64 * frequency);
            let (sines, cosines): (Vec<_>, Vec<_>) =
                self.problem.times.iter().map(|&t| sin_cos_turns(rate * t)).unzip();
            self.problem
                .noise
                .basis
                .rotate([&cosines, &sines], self.model.pair_mut(self.harmonics * planet + harmonic));
        }
    }

    /// Where a planet's amplitudes start among the linear parameters.
    fn first_amplitude(&self, planet: usize) -> usize {
        self.model.first_of_pair(self.harmonics * planet)
    }

    fn assemble(&mut self, nuisances: &[f64]) {
        self.model.set_nuisances(nuisances);
        self.model.assemble(self.harmonics * self.frequencies.len());
    }

    /// At the best nuisances so far.
    pub fn assembled(&mut self) -> &LinearModel {
        self.assemble(&self.nuisances.clone());
        &self.model
    }

    /// `None` where rounding leaves the normal equations singular.
    pub fn fit(&mut self, nuisances: &[f64]) -> Option<LinearFit> {
        self.context.meter.spend(1);
        self.assemble(nuisances);
        let (problem, amplitude, model) = (self.problem, self.problem.spec.priors.amplitude, &self.model);
        let (mut gram, size) = (model.gram.clone(), model.gram.size());
        // With this much precision added, a parameter that the data say nothing of integrates to its prior's width.
        for index in 0..size {
            let half_width = problem.linear.get(index).map_or(amplitude.max, |term| term.prior_half_width);
            gram[(index, index)] += 0.5 * PI / square(half_width) + 1e-13 * gram[(index, index)];
        }
        let solve = |gram: &Matrix| {
            let (precision, mut best) = (gram.cholesky()?, model.projections.clone());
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
        let chi_squared =
            model.factor().inner(model.velocities(), model.velocities()) - dot(&model.projections, &best);
        let ln_width = 0.5 * (size as f64 * LN_TAU - precision.ln_determinant());
        let ln_marginal = model.factor().ln_norm() - 0.5 * chi_squared + ln_prior + ln_width;
        Some(LinearFit { ln_marginal, chi_squared, best, precision })
    }

    pub fn ln_marginal(&mut self, nuisances: &[f64]) -> f64 {
        self.fit(nuisances).map_or(f64::NEG_INFINITY, |fit| fit.ln_marginal)
    }

    /// What rival periods are ranked by. Jitters alone are integrated over; other nuisances wait for the last planet.
    pub fn ln_height(&mut self) -> f64 {
        if self.problem.has_only_jitters() {
            self.integrate_jitters().0
        } else {
            self.ln_marginal(&self.nuisances.clone())
        }
    }

    /// Laplace's approximation over all nuisances, in coordinates where their prior is a standard normal.
    fn integrate_jointly(&mut self) -> f64 {
        let priors = || self.problem.layout.nuisances.iter().map(|nuisance| nuisance.prior);
        let start = priors().zip(&self.nuisances).map(|(prior, &value)| prior.probit(value)).collect();
        let priors: Vec<_> = priors().collect();
        let values = |probits: &[f64]| {
            priors.iter().zip(probits).map(|(prior, &x)| prior.at_probit(x)).collect::<Vec<_>>()
        };
        let ln_posterior =
            &mut |probits: &[f64]| self.ln_marginal(&values(probits)) - 0.5 * dot(probits, probits);
        let mut summit = climb(ln_posterior, start, None);
        summit.measure_covariance(ln_posterior, LEAST_PRECISION);
        self.nuisances = values(&summit.position);
        summit.covariance.cholesky().map_or(f64::NAN, |factor| summit.value + 0.5 * factor.ln_determinant())
    }

    /// Integrates over each jitter with the others at their best, and keeps the best.
    /// Also returns the last jitter's nodes.
    pub fn integrate_jitters(&mut self) -> (f64, Vec<f64>) {
        let (prior, mut jitters, rule) =
            (self.problem.spec.priors.jitter, self.nuisances.clone(), self.rule.clone());
        let (mut ln_widths, mut nodes) = (vec![0.0; jitters.len()], Vec::new());
        for index in (0..jitters.len()).cycle().take(2 * jitters.len() - 1) {
            let mut along = |share: f64| {
                jitters[index] = prior.quantile(share);
                self.ln_marginal(&jitters)
            };
            let integral = ln_integral(&mut along, 0.0, 1.0, &rule);
            jitters[index] = prior.quantile(integral.peak.0);
            (ln_widths[index], nodes) = (integral.ln_value - integral.peak.1, integral.nodes);
        }
        let ln_value = self.ln_marginal(&jitters) + ln_widths.iter().sum::<f64>();
        self.nuisances = jitters;
        (ln_value, nodes.into_iter().map(|share| prior.quantile(share)).collect())
    }

    fn ln_posterior_at(&mut self, planet: usize, frequency: f64) -> f64 {
        self.set_frequency(planet, frequency);
        self.ln_marginal(&self.nuisances.clone()) - ln(frequency)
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

    /// The draws from the amplitudes' posterior in which every orbit is closed, and the prior's
    /// constraint is met.
    fn physical_draws(&self, fit: &LinearFit) -> usize {
        let (shape, mut stream) =
            (Gaussian::new(fit.best.clone(), &fit.precision.inverse()), self.context.stream("epicycle"));
        let is_physical = |_: &usize| {
            let draw = shape.draw(1.0, &mut stream);
            let orbit = |(terms, frequency): (&[f64], &f64)| {
                let amplitude = hypot(terms[0], terms[1]);
                let eccentricity =
                    terms.get(2..4).map_or(0.0, |epicycle| hypot(epicycle[0], epicycle[1]) / amplitude);
                Orbit { period: 1.0 / frequency, amplitude, eccentricity, ..Orbit::default() }
            };
            let planets = draw[self.first_amplitude(0)..].chunks_exact(2 * self.harmonics);
            let orbits = planets.zip(&self.frequencies).map(orbit);
            orbits.clone().all(|orbit| orbit.eccentricity < EccentricityPrior::MAX)
                && self.problem.spec.allows(orbits.chain(self.model.known_planets().iter().copied()))
        };
        (0..DRAWS).filter(is_physical).count()
    }

    /// The evidence of the mode at the present frequencies, counted once for each labelling.
    pub fn evidence(&mut self) -> Estimate {
        let planets = self.frequencies.len();
        let ln_value = if self.problem.has_only_jitters() {
            self.integrate_jitters().0
        } else {
            self.integrate_jointly()
        };
        let mut estimate = Estimate::new(ln_value, None, "finished its formula");
        for planet in 0..planets {
            estimate.ln_value += self.ln_frequency_factor(planet);
            estimate.diagnostics.insert(format!("period_{}", planet + 1), 1.0 / self.frequencies[planet]);
        }
        if self.problem.spec.priors.planets_are_exchangeable() {
            estimate.ln_value += ln_factorial(planets);
        }
        let Some(fit) = self.fit(&self.nuisances.clone()) else { return estimate };
        let physical = self.physical_draws(&fit);
        let ln_allowed = self.problem.allowed_share(planets).map_or(f64::NAN, |share| share.ln_value);
        estimate.ln_value += ln(physical.max(1) as f64 / DRAWS as f64) - ln_allowed;
        if physical == 0 && self.problem.spec.is_constrained() {
            estimate.warn(Warning::UnstableFit);
        }
        let mut terms = self.problem.linear.iter().zip(&fit.best);
        let mut amplitudes = fit.best[self.first_amplitude(0)..].chunks_exact(2 * self.harmonics);
        if terms
            .any(|(term, value)| (term.baseline + value - term.prior_centre).abs() > term.prior_half_width)
            || amplitudes.any(|terms| hypot(terms[0], terms[1]) > self.problem.spec.priors.amplitude.max)
        {
            estimate.warn(Warning::FitOutsidePrior);
        }
        estimate
    }
}
