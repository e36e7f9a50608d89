//! Climbs to a mode of the posterior: Levenberg-Marquardt on the shapes, with the linear parameters solved
//! for at each step (variable projection; Kaufman 1975).

use super::integrand::Integrand;
use super::jitter::LevelGuess;
use super::space::{Point, Shape};
use crate::math::lanes::{Lanes, add_scaled, weighted_dot, zeros};
use crate::math::matrix::{Matrix, dot};
use crate::math::random::Stream;
use crate::math::real::{LN_TAU, atan2, exp, hypot, ln, sincos, square};

/// Some of a model's planets, in place, with the Gaussian that fits the posterior there.
#[derive(Clone, Debug)]
pub struct Mode {
    pub point: Point,
    /// Whose period prior each planet is under.
    pub slots: Vec<usize>,
    pub levels: Vec<LevelGuess>,
    /// Over the shapes.
    pub covariance: Matrix,
    /// Laplace's estimate of the evidence here, for one labelling of only these planets.
    pub ln_mass: f64,
}

impl Integrand {
    /// Fits the linear parameters, keeping each K within its bound. Returns the height to climb.
    pub fn profile(&mut self, point: &Point) -> f64 {
        self.move_to(point);
        let largest = self.space.problem.spec.priors.amplitude.max;
        // Left free, near-equal columns cancel with huge amplitudes that the prior would not favour.
        let restraint = 1.0 / square(self.space.plausible_amplitude);
        let mut ridges = vec![restraint; point.shapes.len()];
        for _ in 0..12 {
            if !self.factorise(|planet| ridges[planet]) {
                return f64::NEG_INFINITY;
            }
            self.factor.back_substitute(&mut self.coefficients);
            let mut settled = true;
            for (planet, ridge) in ridges.iter_mut().enumerate() {
                let [x, y] = self.amplitudes(planet);
                let excess = (x * x + y * y).sqrt() / largest - 1.0;
                if excess > 1e-9 || (*ridge > restraint && excess < -1e-9) {
                    let mut direction = vec![0.0; self.coefficients.len()];
                    direction[self.first_column(planet)..][..2].copy_from_slice(&[x, y]);
                    self.factor.whiten(&mut direction);
                    *ridge = (*ridge + excess * (x * x + y * y) / dot(&direction, &direction)).max(restraint);
                    settled = false;
                }
            }
            if settled {
                break;
            }
        }
        let amplitudes = &self.coefficients[self.first_column(0)..];
        let penalty = 0.5 * restraint * dot(amplitudes, amplitudes);
        let ln_prior: f64 = point.shapes.iter().map(|shape| self.space.ln_pair_prior(shape)).sum();
        Some(self.ln_likelihood() + ln_prior - penalty)
            .filter(|height| height.is_finite())
            .unwrap_or(f64::NEG_INFINITY)
    }

    /// The signal's rotated derivatives by each coordinate of each shape, at fixed K and mean longitude.
    fn slopes(&mut self, point: &Point) -> Vec<Vec<Lanes>> {
        let problem = self.space.problem.clone();
        let mut slopes = Vec::new();
        for (planet, shape) in point.shapes.iter().enumerate() {
            let [x, y] = self.amplitudes(planet);
            let cycles = exp(shape[0]) * problem.resolving_days();
            let mut signal = |at: &Shape, scale: f64, sum: &mut [Lanes]| {
                let (sin, cos) = sincos(atan2(at[2], at[1]) - atan2(shape[2], shape[1]));
                let [cosines, sines] = self.unrotated_columns(at);
                add_scaled(sum, scale * (x * cos - y * sin), cosines);
                add_scaled(sum, scale * (y * cos + x * sin), sines);
            };
            let mut negated = zeros(problem.noise.chunks());
            signal(shape, -1.0, &mut negated);
            let steps = [1e-6 / (1.0 + cycles), 1e-5, 1e-5];
            for (axis, step) in steps.into_iter().enumerate().take(if problem.spec.circular { 1 } else { 3 })
            {
                let (mut moved, mut change, mut slope) = (*shape, negated.clone(), zeros(negated.len()));
                moved[axis] += step;
                signal(&moved, 1.0, &mut change);
                add_scaled(&mut slope, 1.0 / step, &problem.noise.rotated(&change));
                slopes.push(slope);
            }
        }
        slopes
    }

    /// The Fisher matrix of the shapes with the linear parameters free, and the height's gradient.
    /// Needs the factor, the coefficients and the residuals of this point.
    pub fn curvature(&mut self, point: &Point, slots: &[usize]) -> (Matrix, Vec<f64>) {
        let (slopes, dimensions) = (self.slopes(point), self.space.shape_dimensions);
        let inner = |a: &[Lanes], b: &[Lanes]| weighted_dot(a, b, &self.weights.values);
        let absorbed = |slope: &Vec<Lanes>| {
            let mut along: Vec<f64> =
                (0..self.gram.size()).map(|index| inner(self.column(index).0, slope)).collect();
            self.factor.whiten(&mut along);
            along
        };
        let absorbed: Vec<Vec<f64>> = slopes.iter().map(absorbed).collect();
        let mut fisher = Matrix::zeros(slopes.len());
        let mut gradient: Vec<f64> = slopes.iter().map(|slope| inner(slope, &self.residuals)).collect();
        for row in 0..slopes.len() {
            for column in 0..=row {
                let whole =
                    inner(&slopes[row], &slopes[column]) * if row == column { 1.0 + 1e-10 } else { 1.0 };
                fisher[(row, column)] = whole - dot(&absorbed[row], &absorbed[column]);
            }
            let (planet, axis) = (row / dimensions, row % dimensions);
            if axis == 0 {
                // However weak the signal, a mode is no wider than a periodogram's peak, nor than the prior.
                let (low, high) = self.space.bounds[slots[planet]];
                let cycles = exp(point.shapes[planet][0]) * self.space.problem.resolving_days();
                fisher[(row, row)] += 1.0 + square(2.0 * cycles) + 8.0 / square(high - low);
            } else {
                fisher[(row, row)] += 1.0;
                gradient[row] -= point.shapes[planet][axis];
            }
        }
        (fisher, gradient)
    }

    /// Each jitter's posterior, from the present residuals.
    pub fn level_guesses(&self, planets: usize) -> Vec<LevelGuess> {
        let rows = self.space.problem.data.rows() as f64;
        let fitted = (self.first_column(planets) + planets * self.space.shape_dimensions) as f64;
        let inflation = rows / (rows - fitted).max(0.25 * rows);
        let guess = |index| LevelGuess::from_residuals(&self.space, index, &self.residuals, inflation);
        (0..self.space.problem.jitters()).map(guess).collect()
    }

    /// Improves the shapes at fixed jitters, and leaves the integrand at the result.
    fn ascend(&mut self, point: &mut Point, slots: &[usize]) {
        let (mut height, mut damping) = (self.profile(point), 1e-3);
        let dimensions = self.space.shape_dimensions;
        for _ in 0..if height.is_finite() && !slots.is_empty() { 15 } else { 0 } {
            let (mut fisher, gradient) = self.curvature(point, slots);
            for (planet, &slot) in slots.iter().enumerate() {
                let (row, (low, high)) = (planet * dimensions, self.space.bounds[slot]);
                if point.shapes[planet][0] == if gradient[row] > 0.0 { high } else { low } {
                    fisher[(row, row)] *= 1e12;
                }
            }
            let gain = loop {
                let stiffen =
                    |row, column| fisher[(row, column)] * if row == column { 1.0 + damping } else { 1.0 };
                let mut step = gradient.clone();
                if let Some(factor) = Matrix::from_fn(step.len(), stiffen).cholesky() {
                    factor.solve(&mut step);
                    let trial = self.stepped(point, slots, &step);
                    let gain = self.profile(&trial) - height;
                    if gain > 0.0 {
                        (*point, height, damping) = (trial, height + gain, 0.1 * damping);
                        break gain;
                    }
                }
                damping = (10.0 * damping).max(1e-2);
                if damping > 1e4 || dot(&step, &gradient) < 0.01 {
                    self.profile(point);
                    break 0.0;
                }
            };
            if gain < 0.02 {
                break;
            }
        }
    }

    fn stepped(&self, point: &Point, slots: &[usize], step: &[f64]) -> Point {
        let mut moved = point.clone();
        for ((shape, step), &slot) in
            moved.shapes.iter_mut().zip(step.chunks(self.space.shape_dimensions)).zip(slots)
        {
            // A long stride in eccentricity lands among spikes, where the slopes mean nothing.
            let scale = if let [_, u, v] = step { (1.5 / hypot(*u, *v)).min(1.0) } else { 1.0 };
            shape.iter_mut().zip(step).for_each(|(value, step)| *value += scale * step);
            shape[0] = shape[0].clamp(self.space.bounds[slot].0, self.space.bounds[slot].1);
        }
        moved
    }

    /// Climbs from `point`, improving the shapes and the jitters by turns.
    pub fn climb(&mut self, mut point: Point, slots: Vec<usize>, stream: &mut Stream) -> Option<Mode> {
        let mut levels = Vec::new();
        for _ in 0..8 {
            self.ascend(&mut point, &slots);
            levels = self.level_guesses(slots.len());
            let settled =
                levels.iter().zip(&point.levels).all(|(new, old)| (new.centre - old).abs() < new.width);
            point.levels = levels.iter().map(|level| level.centre).collect();
            if settled {
                break;
            }
        }
        self.profile(&point).is_finite().then_some(())?;
        let factor = self.curvature(&point, &slots).0.cholesky()?;
        let (ln_likelihood, ln_ratio) = (0..8).find_map(|_| self.draw(&point, stream))?;
        let ln_ranges: f64 = slots.iter().map(|&slot| ln(self.space.ranges[slot].ln_width())).sum();
        let ln_prior = self.space.ln_prior_without_frequencies(&point) - ln_ranges;
        let dimensions = (factor.lower().size() + levels.len()) as f64;
        let ln_widths =
            levels.iter().map(|level| ln(level.width)).sum::<f64>() - 0.5 * factor.ln_determinant();
        let ln_mass = ln_likelihood + ln_ratio + ln_prior + ln_widths + 0.5 * dimensions * LN_TAU;
        ln_mass.is_finite().then(|| Mode { point, slots, levels, covariance: factor.inverse(), ln_mass })
    }
}
