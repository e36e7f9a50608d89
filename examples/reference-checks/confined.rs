//! The evidence of one mode, by a route that shares only the likelihood with `reference`: it samples every parameter.

use std::f64::consts::{PI, TAU};
use std::rc::Rc;

use rv_evidence::math::matrix::{Cholesky, Matrix, dot};
use rv_evidence::math::random::Stream;
use rv_evidence::math::real::{ln, ln_1p, ln_factorial, ln_gamma, square, wrap};
use rv_evidence::math::weights::{WeightSummary, ln_sum};
use rv_evidence::model::{Parameters, Problem, RvTarget, Target};

const FREEDOM: f64 = 5.0;

/// A Student's t fitted to some points.
struct Bell {
    centre: Vec<f64>,
    factor: Cholesky,
    ln_peak: f64,
}

impl Bell {
    fn fit(points: &[&Vec<f64>]) -> Self {
        let (size, count) = (points[0].len(), points.len() as f64);
        let centre: Vec<f64> =
            (0..size).map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / count).collect();
        let moment = |i: usize, j: usize| {
            points.iter().map(|p| (p[i] - centre[i]) * (p[j] - centre[j])).sum::<f64>() / count
        };
        let factor = Matrix::from_fn(size, moment).cholesky().expect("the chain did not move");
        let ln_norm = ln_gamma(0.5 * (FREEDOM + size as f64))
            - ln_gamma(0.5 * FREEDOM)
            - 0.5 * size as f64 * ln(FREEDOM * PI);
        Self { ln_peak: ln_norm - 0.5 * factor.ln_determinant(), centre, factor }
    }

    fn squared_distance(&self, from: &[f64], to: &[f64]) -> f64 {
        let mut offsets: Vec<f64> = from.iter().zip(to).map(|(a, b)| a - b).collect();
        self.factor.whiten(&mut offsets);
        dot(&offsets, &offsets)
    }

    fn ln_density(&self, point: &[f64]) -> f64 {
        self.ln_peak
            - 0.5
                * (FREEDOM + point.len() as f64)
                * ln_1p(self.squared_distance(point, &self.centre) / FREEDOM)
    }

    fn draw(&self, stream: &mut Stream) -> Vec<f64> {
        let stretch = (0.5 * FREEDOM / stream.gamma(0.5 * FREEDOM)).sqrt();
        let mut offsets: Vec<f64> = self.centre.iter().map(|_| stretch * stream.normal()).collect();
        self.factor.colour(&mut offsets);
        offsets.iter().zip(&self.centre).map(|(offset, centre)| offset + centre).collect()
    }
}

/// Prior × likelihood about one mode: longitudes run half a turn either way from the start's.
struct Confined {
    target: RvTarget,
    start: Vec<f64>,
}

impl Confined {
    fn ln_density(&mut self, point: &[f64]) -> f64 {
        let mut wrapped = point.to_vec();
        for axis in (0..point.len()).filter(|&axis| self.target.wraps_at(axis).is_some()) {
            if (point[axis] - self.start[axis]).abs() > PI {
                return f64::NEG_INFINITY;
            }
            wrapped[axis] = wrap(point[axis], TAU);
        }
        let ln_prior = self.target.ln_prior(&wrapped);
        if ln_prior.is_finite() { ln_prior + self.target.ln_likelihood(&wrapped) } else { ln_prior }
    }

    /// Differential-evolution MCMC from a tiny ball about the start.
    fn chain(&mut self, sweeps: usize, stream: &mut Stream) -> Vec<Vec<f64>> {
        let start = self.start.clone();
        let mut walkers: Vec<(Vec<f64>, f64)> = Vec::new();
        while walkers.len() < 4 * start.len() {
            let point: Vec<f64> =
                start.iter().map(|value| value + 1e-7 * (1.0 + value.abs()) * stream.normal()).collect();
            walkers.push((point.clone(), self.ln_density(&point)));
        }
        let mut kept = Vec::new();
        for sweep in 0..sweeps {
            for index in 0..walkers.len() {
                let [a, b] = [0; 2].map(|_| (index + 1 + stream.below(walkers.len() - 1)) % walkers.len());
                let stride = 1.7 / (start.len() as f64).sqrt() * square(stream.between(0.2, 1.2));
                let step =
                    |axis: usize| walkers[index].0[axis] + stride * (walkers[a].0[axis] - walkers[b].0[axis]);
                let trial: Vec<f64> = (0..start.len()).map(step).collect();
                let ln_density = self.ln_density(&trial);
                if ln(stream.uniform()) < ln_density - walkers[index].1 {
                    walkers[index] = (trial, ln_density);
                }
            }
            if sweep > sweeps / 3 && sweep % 20 == 0 {
                kept.extend(walkers.iter().map(|walker| walker.0.clone()));
            }
        }
        kept
    }
}

/// The evidence of the mode that holds `start`: a long chain, then importance sampling from a mixture fitted to it.
pub fn confined(problem: &Rc<Problem>, start: &Parameters) -> WeightSummary {
    let planets = start.orbits.len();
    let target = RvTarget::new(problem.clone(), planets, Rc::default());
    let mut mode = Confined { start: target.point(start), target };
    let mut stream = Stream::new(1, "confined");
    let chain = mode.chain(12_000, &mut stream);
    let mut bells = vec![Bell::fit(&chain.iter().collect::<Vec<_>>())];
    for _ in 0..24 {
        let seed = &chain[stream.below(chain.len())];
        let mut neighbours: Vec<_> =
            chain.iter().map(|point| (bells[0].squared_distance(point, seed), point)).collect();
        neighbours.sort_by(|a, b| a.0.total_cmp(&b.0));
        bells.push(Bell::fit(&neighbours[..chain.len() / 12].iter().map(|near| near.1).collect::<Vec<_>>()));
    }
    let ln_labellings =
        if problem.spec.priors.planets_are_exchangeable() { ln_factorial(planets) } else { 0.0 };
    let ln_weight = |index: usize| {
        let point = bells[index % bells.len()].draw(&mut stream);
        let ln_proposal = ln_sum(&bells.iter().map(|bell| bell.ln_density(&point)).collect::<Vec<_>>())
            - ln(bells.len() as f64);
        mode.ln_density(&point) + ln_labellings - ln_proposal
    };
    WeightSummary::of(&(0..300_000).map(ln_weight).collect::<Vec<_>>())
}
