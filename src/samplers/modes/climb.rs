//! Climbs to a mode of the posterior: Levenberg-Marquardt on the shapes, with the linear parameters solved
//! for at each step (variable projection; Kaufman 1975).

use super::fours::NuisancePosterior;
use super::integrand::Integrand;
use super::jitter::JitterGuess;
use super::mode::{Mode, NuisanceFit};
use super::noise_modes::ACTIVE;
use super::space::{Point, Shape};
use crate::math::ascent::Summit;
use crate::math::lanes::{Lanes, add_scaled, zeros};
use crate::math::matrix::{Matrix, dot};
use crate::math::random::Stream;
use crate::math::real::{LN_TAU, atan2, exp, hypot, ln, sincos, square};

/// Passes that bring each K back within its bound, and how near counts as on it.
const BOUND_PASSES: usize = 12;
const ON_BOUND: f64 = 1e-9;
/// Of the differences for slopes: in cycles over the span for the frequency, and in the pair's own units.
const FREQUENCY_STEP: f64 = 1e-6;
const PAIR_STEP: f64 = 1e-5;
/// Keeps the Fisher matrix positive against rounding.
const FISHER_MARGIN: f64 = 1e-10;
/// A uniform prior of width w acts as a Gaussian of about this precision, over w².
const RANGE_PRECISION: f64 = 8.0;
/// Stiffens a frequency that presses on its bound, so that it stays there.
const PINNED: f64 = 1e12;
/// Marquardt's damping: at first, after a failed step at least, and when to give up. It changes tenfold at a time.
const FIRST_DAMPING: f64 = 1e-3;
const LEAST_RAISED_DAMPING: f64 = 1e-2;
const MOST_DAMPING: f64 = 1e4;
const MOST_STEPS: usize = 15;
/// In ln posterior: a step that promises or gains less ends the climb. A proposal needs no better.
const LEAST_PROMISE: f64 = 0.01;
const LEAST_GAIN: f64 = 0.02;
const LEAST_NUISANCE_PROMISE: f64 = 0.04;
/// From a neighbouring mode, whose noise is as good within its own scatter. Its curvature serves too, until the
/// nuisances have climbed far.
const LEAST_PROMISE_NEAR: f64 = 0.5;
const FAR_CLIMB: f64 = 3.0;
/// A long stride in eccentricity lands among spikes, where the slopes mean nothing.
const LONGEST_STRIDE: f64 = 1.5;
/// Turns between the shapes and the nuisances. Joint nuisances that gain less than this in a turn have settled.
const MOST_TURNS: usize = 8;
const SETTLED_GAIN: f64 = 0.7;
/// With no neighbour to go by, a climb takes each joint nuisance to have this variance; the prior's is one.
const FIRST_VARIANCE: f64 = 0.02;
/// No mode of joint nuisances is given less than this of the prior's precision, in any direction.
const LEAST_PRECISION: f64 = 0.7;
/// Draws of the linear parameters, of which one must be allowed by the prior.
const TRIES: usize = 8;
/// An unstable summit is left by shrinking its eccentricities this much, up to so many times.
const ROUNDING_FACTOR: f64 = 0.7;
const MOST_ROUNDINGS: usize = 6;

impl Integrand {
    /// Fits the linear parameters, keeping each K within its bound. Returns the height to climb.
    pub fn profile(&mut self, point: &Point) -> f64 {
        self.move_to(point);
        self.profile_here(&point.shapes)
    }

    /// As [`Self::profile`], where the normal equations are those of the shapes already.
    pub(super) fn profile_here(&mut self, shapes: &[Shape]) -> f64 {
        let largest = self.space.problem.spec.priors.amplitude.max;
        // Left free, near-equal columns cancel with huge amplitudes that the prior would not favour.
        let restraint = 1.0 / square(self.space.plausible_amplitude);
        let mut ridges = vec![restraint; shapes.len()];
        for _ in 0..BOUND_PASSES {
            if !self.factorise(|planet| ridges[planet]) {
                return f64::NEG_INFINITY;
            }
            self.cholesky.back_substitute(&mut self.coefficients);
            let mut settled = true;
            for (planet, ridge) in ridges.iter_mut().enumerate() {
                let [x, y] = self.amplitudes(planet);
                let excess = (x * x + y * y).sqrt() / largest - 1.0;
                if excess > ON_BOUND || (*ridge > restraint && excess < -ON_BOUND) {
                    let mut direction = vec![0.0; self.coefficients.len()];
                    direction[self.model.first_of_pair(planet)..][..2].copy_from_slice(&[x, y]);
                    self.cholesky.whiten(&mut direction);
                    *ridge = (*ridge + excess * (x * x + y * y) / dot(&direction, &direction)).max(restraint);
                    settled = false;
                }
            }
            if settled {
                break;
            }
        }
        let amplitudes = &self.coefficients[self.model.first_of_pair(0)..];
        let penalty = 0.5 * restraint * dot(amplitudes, amplitudes);
        let ln_prior = self.space.ln_pair_priors(shapes);
        Some(self.ln_likelihood() + ln_prior - penalty)
            .filter(|height| height.is_finite())
            .unwrap_or(f64::NEG_INFINITY)
    }

    /// The signal's decorrelated derivatives by each coordinate of each shape, at fixed K and mean longitude.
    fn slopes(&mut self, point: &Point) -> Vec<Vec<Lanes>> {
        let problem = self.space.problem.clone();
        let mut slopes = Vec::new();
        for (planet, shape) in point.shapes.iter().enumerate() {
            let [x, y] = self.amplitudes(planet);
            let cycles = exp(shape[0]) * problem.resolving_days();
            let mut signal = |at: &Shape, scale: f64, sum: &mut [Lanes]| {
                let (sin, cos) = sincos(atan2(at[2], at[1]) - atan2(shape[2], shape[1]));
                let [cosines, sines] = self.columns.unrotated(at);
                add_scaled(sum, scale * (x * cos - y * sin), cosines);
                add_scaled(sum, scale * (y * cos + x * sin), sines);
            };
            let mut negated = zeros(problem.times.len());
            signal(shape, -1.0, &mut negated);
            let steps = [FREQUENCY_STEP / (1.0 + cycles), PAIR_STEP, PAIR_STEP];
            for (axis, step) in steps.into_iter().enumerate().take(if problem.spec.circular { 1 } else { 3 })
            {
                let (mut moved, mut change, mut slope) = (*shape, negated.clone(), zeros(negated.len()));
                moved[axis] += step;
                signal(&moved, 1.0, &mut change);
                add_scaled(&mut slope, 1.0 / step, &change);
                slopes.push(slope);
            }
        }
        let mut slopes = self.columns.rotated_together(&slopes);
        self.model.factor().decorrelate(slopes.iter_mut().map(Vec::as_mut_slice));
        slopes
    }

    /// The Fisher matrix of the shapes with the linear parameters free, and the height's gradient.
    /// Needs the factor, the coefficients and the residuals of this point.
    pub fn curvature(&mut self, point: &Point, labels: &[usize]) -> (Matrix, Vec<f64>) {
        let (slopes, dimensions) = (self.slopes(point), self.space.shape_dimensions);
        let inner = |a: &[Lanes], b: &[Lanes]| self.model.factor().inner(a, b);
        let absorbed = |slope: &Vec<Lanes>| {
            let mut along: Vec<f64> =
                (0..self.model.gram.size()).map(|index| inner(self.model.column(index).0, slope)).collect();
            self.cholesky.whiten(&mut along);
            along
        };
        let absorbed: Vec<Vec<f64>> = slopes.iter().map(absorbed).collect();
        let mut fisher = Matrix::zeros(slopes.len());
        let mut gradient: Vec<f64> = slopes.iter().map(|slope| inner(slope, &self.residuals)).collect();
        for row in 0..slopes.len() {
            for column in 0..=row {
                let whole = inner(&slopes[row], &slopes[column])
                    * if row == column { 1.0 + FISHER_MARGIN } else { 1.0 };
                fisher[(row, column)] = whole - dot(&absorbed[row], &absorbed[column]);
            }
            let (planet, axis) = (row / dimensions, row % dimensions);
            if axis == 0 {
                // However weak the signal, a mode is no wider than a periodogram's peak, nor than the prior.
                let (low, high) = self.space.bounds[labels[planet]];
                let cycles = exp(point.shapes[planet][0]) * self.space.problem.resolving_days();
                fisher[(row, row)] += 1.0 + square(2.0 * cycles) + RANGE_PRECISION / square(high - low);
            } else {
                fisher[(row, row)] += 1.0;
                gradient[row] -= point.shapes[planet][axis];
            }
        }
        (fisher, gradient)
    }

    /// Each jitter's posterior, from the present residuals.
    pub fn jitter_guesses(&self, planets: usize) -> Vec<JitterGuess> {
        let rows = self.space.problem.data.rows() as f64;
        let fitted = (self.model.first_of_pair(planets) + planets * self.space.shape_dimensions) as f64;
        let inflation = rows / (rows - fitted).max(0.25 * rows);
        let guess = |index| JitterGuess::from_residuals(&self.space, index, &self.residuals, inflation);
        (0..self.space.problem.jitters()).map(guess).collect()
    }

    /// Improves the shapes at fixed nuisances, and leaves the integrand at the result.
    fn ascend(&mut self, point: &mut Point, labels: &[usize]) {
        let (mut height, mut damping) = (self.profile(point), FIRST_DAMPING);
        let dimensions = self.space.shape_dimensions;
        for _ in 0..if height.is_finite() && !labels.is_empty() { MOST_STEPS } else { 0 } {
            let (mut fisher, gradient) = self.curvature(point, labels);
            for (planet, &label) in labels.iter().enumerate() {
                let (row, (low, high)) = (planet * dimensions, self.space.bounds[label]);
                if point.shapes[planet][0] == if gradient[row] > 0.0 { high } else { low } {
                    fisher[(row, row)] *= PINNED;
                }
            }
            let gain = loop {
                let stiffen =
                    |row, column| fisher[(row, column)] * if row == column { 1.0 + damping } else { 1.0 };
                let mut step = gradient.clone();
                if let Some(factor) = Matrix::from_fn(step.len(), stiffen).cholesky() {
                    factor.solve(&mut step);
                    let trial = self.stepped(point, labels, &step);
                    let gain = self.profile(&trial) - height;
                    if gain > 0.0 {
                        (*point, height, damping) = (trial, height + gain, 0.1 * damping);
                        break gain;
                    }
                }
                damping = (10.0 * damping).max(LEAST_RAISED_DAMPING);
                if damping > MOST_DAMPING || dot(&step, &gradient) < LEAST_PROMISE {
                    self.profile(point);
                    break 0.0;
                }
            };
            if gain < LEAST_GAIN {
                break;
            }
        }
    }

    fn stepped(&self, point: &Point, labels: &[usize], step: &[f64]) -> Point {
        let mut moved = point.clone();
        for ((shape, step), &label) in
            moved.shapes.iter_mut().zip(step.chunks(self.space.shape_dimensions)).zip(labels)
        {
            let scale = if let [_, u, v] = step { (LONGEST_STRIDE / hypot(*u, *v)).min(1.0) } else { 1.0 };
            shape.iter_mut().zip(step).for_each(|(value, step)| *value += scale * step);
            shape[0] = shape[0].clamp(self.space.bounds[label].0, self.space.bounds[label].1);
        }
        moved
    }

    /// With no planet, and noise that is about right.
    pub fn first_start(&mut self) -> Point {
        let layout = &self.space.problem.layout;
        if !self.space.is_joint() {
            return Point { nuisances: vec![1.0; layout.nuisances.len()], shapes: Vec::new() };
        }
        let nuisances = self.space.nuisance_coordinates(&layout.medians());
        self.with_typical_noise(&Point { nuisances, shapes: Vec::new() }, ACTIVE)
    }

    /// Improves the shapes and the jitters by turns.
    fn climb_with_jitters(&mut self, point: &mut Point, labels: &[usize]) -> NuisanceFit {
        let mut guesses = Vec::new();
        for _ in 0..MOST_TURNS {
            self.ascend(point, labels);
            guesses = self.jitter_guesses(labels.len());
            let settled =
                guesses.iter().zip(&point.nuisances).all(|(new, old)| (new.centre - old).abs() < new.width);
            point.nuisances = guesses.iter().map(|guess| guess.centre).collect();
            if settled {
                break;
            }
        }
        NuisanceFit::Jitters(guesses)
    }

    /// Improves the shapes and the joint nuisances by turns. `near` is the latter's covariance at a neighbouring mode.
    fn climb_jointly(&mut self, point: &mut Point, labels: &[usize], near: Option<&Matrix>) -> NuisanceFit {
        let first = || Matrix::diagonal(&vec![FIRST_VARIANCE; point.nuisances.len()]);
        let (mut covariance, mut climbed) = (near.cloned().unwrap_or_else(first), 0.0);
        let mut is_stale = near.is_none();
        let least_promise = if is_stale { LEAST_NUISANCE_PROMISE } else { LEAST_PROMISE_NEAR };
        for _ in 0..MOST_TURNS {
            self.ascend(point, labels);
            let ln_posterior = &mut NuisancePosterior { integrand: self, shapes: &point.shapes };
            let mut summit = Summit::at(ln_posterior, point.nuisances.clone(), covariance.clone());
            let before = summit.value;
            summit.ascend(ln_posterior, least_promise);
            let gain = summit.value - before;
            climbed += gain;
            // A climb that has come far has a poor idea of the curvature, and may have stalled for it.
            if std::mem::take(&mut is_stale) || climbed > FAR_CLIMB {
                summit.measure_covariance(ln_posterior, LEAST_PRECISION);
                (covariance, climbed) = (summit.covariance, 0.0);
            }
            point.nuisances = summit.position;
            if gain.is_nan() || gain <= SETTLED_GAIN {
                break;
            }
        }
        NuisanceFit::Joint(covariance)
    }

    /// Draws the linear parameters at a summit. Where the prior forbids the summit, first moves to rounder orbits.
    pub fn draw_near(&mut self, point: &mut Point, stream: &mut Stream) -> Option<(f64, f64)> {
        for _ in 0..if self.space.problem.spec.is_constrained() { MOST_ROUNDINGS } else { 1 } {
            if let Some(drawn) = (0..TRIES).find_map(|_| self.draw(point, stream)) {
                return Some(drawn);
            }
            point
                .shapes
                .iter_mut()
                .flat_map(|shape| &mut shape[1..])
                .for_each(|part| *part *= ROUNDING_FACTOR);
        }
        None
    }

    /// Climbs from `point`. `near` is the nuisances' fit at a neighbouring mode.
    pub fn climb(
        &mut self,
        mut point: Point,
        labels: Vec<usize>,
        near: Option<&NuisanceFit>,
        stream: &mut Stream,
    ) -> Option<Mode> {
        let nuisances = match near {
            _ if !self.space.is_joint() => self.climb_with_jitters(&mut point, &labels),
            Some(NuisanceFit::Joint(covariance)) => self.climb_jointly(&mut point, &labels, Some(covariance)),
            _ => self.climb_jointly(&mut point, &labels, None),
        };
        self.profile(&point).is_finite().then_some(())?;
        let fisher = self.curvature(&point, &labels).0.cholesky()?;
        let (ln_likelihood, ln_ratio) = self.draw_near(&mut point, stream)?;
        let ln_ranges: f64 = labels.iter().map(|&label| ln(self.space.ranges[label].ln_width())).sum();
        let ln_prior = self.space.ln_nuisance_prior(&point.nuisances)
            + self.space.ln_pair_priors(&point.shapes)
            - ln_ranges;
        let dimensions = (fisher.lower().size() + point.nuisances.len()) as f64;
        let ln_widths = nuisances.ln_width()? - 0.5 * fisher.ln_determinant();
        let ln_mass = ln_likelihood + ln_ratio + ln_prior + ln_widths + 0.5 * dimensions * LN_TAU;
        ln_mass.is_finite().then(|| Mode { point, labels, nuisances, covariance: fisher.inverse(), ln_mass })
    }
}
