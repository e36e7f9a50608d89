//! The Gaussian likelihood (Nelson et al. 2020, equation 5), made fast.

use std::rc::Rc;

use super::noise::NoiseValues;
use super::signal::Signal;
use super::{Factor, Orbit, Parameters, Problem};
use crate::math::lanes::{Lanes, add_scaled, zeros};
use crate::math::precision::Singles;

/// Single precision changes ln L by a few 10⁻⁷ of the signal-to-noise ratio, either way. Where the prior's
/// greatest amplitude stays below this, that is a hundredth or so at the very worst.
const ROUGH_SIGNAL_TO_NOISE: f64 = 5e4;

/// A factor, and the values that it is for.
#[derive(Clone, Default)]
struct Remembered {
    jitters: Vec<f64>,
    activity: Vec<f64>,
    factor: Option<Factor>,
}

impl Remembered {
    fn is_for(&self, at: &Parameters) -> bool {
        self.factor.is_some() && self.jitters == at.jitters && self.activity == at.activity
    }
}

/// Remembers its last points, so that a move in a few parameters recomputes only what they touch.
/// The value never depends on what is remembered.
#[derive(Clone)]
pub struct Likelihood {
    problem: Rc<Problem>,
    exact: Signal<Lanes>,
    /// `None` where the data are too precise for it.
    rough: Option<Signal<Singles>>,
    /// Newest first: after a rejected move the older one returns.
    factors: [Box<Remembered>; 2],
    noise: NoiseValues,
    orbits: Vec<Orbit>,
    residuals: Vec<Lanes>,
}

/// All of the planets in one list, which is copied only if some are known.
fn all_orbits<'a>(at: &'a Parameters, room: &'a mut Vec<Orbit>) -> &'a [Orbit] {
    if at.known.is_empty() {
        return &at.orbits;
    }
    room.clear();
    room.extend(at.all_orbits());
    room
}

impl Likelihood {
    pub fn new(problem: Rc<Problem>) -> Self {
        let basis = &problem.noise.basis;
        let may_be_rough = problem.signal_to_noise(problem.spec.priors.amplitude.max) < ROUGH_SIGNAL_TO_NOISE;
        Self {
            exact: Signal::new(basis),
            rough: may_be_rough.then(|| Signal::new(basis)),
            factors: Default::default(),
            noise: NoiseValues::default(),
            orbits: Vec::new(),
            residuals: zeros(basis.chunks()),
            problem,
        }
    }

    pub fn ln_likelihood(&mut self, at: &Parameters) -> f64 {
        self.residuals.copy_from_slice(self.exact.rotated(&self.problem, all_orbits(at, &mut self.orbits)));
        self.score(at)
    }

    /// Twice as fast, and good enough to sample with. Its rounding would spoil a derivative.
    pub fn rough_ln_likelihood(&mut self, at: &Parameters) -> f64 {
        let Some(rough) = &mut self.rough else { return self.ln_likelihood(at) };
        self.residuals.copy_from_slice(rough.rotated(&self.problem, all_orbits(at, &mut self.orbits)));
        self.score(at)
    }

    /// Starts with the planets' signal where the residuals go.
    fn score(&mut self, at: &Parameters) -> f64 {
        let problem = &*self.problem;
        if !self.factors[0].is_for(at) {
            self.factors.swap(0, 1);
        }
        let is_known = self.factors[0].is_for(at);
        let Remembered { jitters, activity, factor } = &mut *self.factors[0];
        let factor = factor.get_or_insert_default();
        if !is_known {
            jitters.clone_from(&at.jitters);
            activity.clone_from(&at.activity);
            problem.layout.write_noise(&problem.spec, at, &mut self.noise);
            problem.noise.refactor(&self.noise, factor);
        }
        self.residuals
            .iter_mut()
            .zip(&problem.velocities)
            .for_each(|(signal, &data)| *signal = data - *signal);
        for (term, value) in problem.linear.iter().zip(at.linear()) {
            let support = term.support.clone();
            add_scaled(&mut self.residuals[support.clone()], term.baseline - value, &term.column[support]);
        }
        factor.decorrelate([&mut self.residuals[..]]);
        factor.ln_likelihood(&self.residuals)
    }

    /// The decorrelated residuals and the factor at the latest point. There must have been one.
    pub fn latest(&self) -> (&[Lanes], &Factor) {
        (&self.residuals, self.factors[0].factor.as_ref().expect("the likelihood has been evaluated"))
    }

    /// rᵀΣ⁻¹r, over every series. This evaluation is then the latest.
    pub fn chi_squared(&mut self, at: &Parameters) -> f64 {
        self.ln_likelihood(at);
        let (residuals, factor) = self.latest();
        factor.inner(residuals, residuals)
    }

    /// Σ⁻¹ times the residuals at the latest point, for each velocity. Here and in the next two, Σ is that of the
    /// velocities given any shared indicators.
    pub fn weighted_residuals(&self) -> Vec<f64> {
        let ((residuals, factor), noise) = (self.latest(), &self.problem.noise);
        noise.basis.by_row(&noise.precision_times(residuals, factor))
    }

    /// Σ⁻¹ at the latest point, times a value for each velocity.
    pub fn precision_times(&self, values: &[f64]) -> Vec<f64> {
        let (factor, noise) = (self.latest().1, &self.problem.noise);
        let column = factor.decorrelated(noise.basis.rotated(&noise.basis.column(|row| values[row])));
        noise.basis.by_row(&noise.precision_times(&column, factor))
    }

    /// The diagonal of Σ⁻¹ at the latest point.
    pub fn precision_diagonal(&self) -> Vec<f64> {
        self.problem.noise.precision_diagonal(self.latest().1)
    }
}
