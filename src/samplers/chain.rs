//! The kept part of a Markov chain, and how well it mixed.

use super::chart::Chart;
use super::cube::{Cube, Particle};
use crate::math::statistics::{mean, variance};

/// Longer chains are thinned to about this, which bounds memory.
const MOST_DRAWS: usize = 20_000;

/// A sampler of the posterior that moves a fixed set of walkers.
pub trait Walkers {
    /// Gives each walker one step, and returns how many moved.
    fn sweep(&mut self, cube: &mut Cube, burning_in: bool) -> usize;

    fn walkers(&self) -> &[Particle];
}

/// Runs a sampler for a number of sweeps, and keeps the second half.
pub struct Recorder {
    sweeps: usize,
    done: usize,
    moved: f64,
    highest: f64,
    draws: Vec<Particle>,
    peaks: Vec<f64>,
}

impl Recorder {
    pub fn new(sweeps: usize) -> Self {
        Self { sweeps, done: 0, moved: 0.0, highest: f64::NEG_INFINITY, draws: Vec::new(), peaks: Vec::new() }
    }

    pub fn progress(&self) -> f64 {
        self.done as f64 / self.sweeps as f64
    }

    /// Takes a few thousand steps. False once the chain is complete.
    pub fn advance(&mut self, sampler: &mut dyn Walkers, cube: &mut Cube) -> bool {
        let (count, burn_in) = (sampler.walkers().len(), self.sweeps / 2);
        let stride = burn_in.div_ceil(MOST_DRAWS / count);
        for _ in 0..2000usize.div_ceil(count).min(self.sweeps - self.done) {
            self.done += 1;
            self.moved += sampler.sweep(cube, self.done <= burn_in) as f64;
            if self.done > burn_in {
                self.highest = sampler.walkers().iter().fold(self.highest, |top, w| top.max(w.ln_likelihood));
                if (self.done - burn_in).is_multiple_of(stride) {
                    self.draws.extend_from_slice(sampler.walkers());
                    self.peaks.push(std::mem::replace(&mut self.highest, f64::NEG_INFINITY));
                }
            }
        }
        self.done < self.sweeps
    }

    /// `anchor` is the best mode, whose periods tell the planets apart.
    pub fn finish(mut self, cube: &Cube, anchor: &[f64]) -> Chain {
        let chart = Chart::around(cube, anchor, &mut self.draws);
        let walkers = self.draws.len() / self.peaks.len();
        let acceptance = self.moved / (self.sweeps as f64 * walkers as f64);
        let mut mode = anchor.to_vec();
        chart.fold(cube, &mut mode);
        Chain { chart, mode, draws: self.draws, walkers, peaks: self.peaks, acceptance }
    }
}

pub struct Chain {
    pub chart: Chart,
    /// The best mode of the search, in the chart.
    pub mode: Vec<f64>,
    /// In the chart, in order of time, with the walkers interleaved.
    pub draws: Vec<Particle>,
    pub walkers: usize,
    /// The highest ln L between one kept sweep and the next.
    pub peaks: Vec<f64>,
    pub acceptance: f64,
}

/// The worst over all coordinates and the likelihood.
#[derive(Clone, Copy)]
pub struct Mixing {
    /// Split R-hat (Gelman & Rubin 1992).
    pub r_hat: f64,
    /// The draws over their autocorrelation time, from the scatter of the sequences' means.
    pub effective_draws: f64,
}

impl Chain {
    pub fn ln_likelihoods(&self) -> Vec<f64> {
        self.draws.iter().map(|draw| draw.ln_likelihood).collect()
    }

    pub fn mixing(&self) -> Mixing {
        let pieces = if self.walkers == 1 { 8 } else { 2 };
        let length = (self.peaks.len() / pieces).max(1);
        let mut worst = Mixing { r_hat: 1.0, effective_draws: self.draws.len() as f64 };
        for axis in 0..=self.draws[0].unit.len() {
            let value = |draw: &Particle| draw.unit.get(axis).copied().unwrap_or(draw.ln_likelihood);
            let (mut means, mut variances) = (Vec::new(), Vec::new());
            for walker in 0..self.walkers {
                let path: Vec<f64> = self.draws[walker..].iter().step_by(self.walkers).map(value).collect();
                means.extend(path.chunks_exact(length).map(mean));
                variances.extend(path.chunks_exact(length).map(variance));
            }
            let (between, within) = (variance(&means), mean(&variances));
            // A likelihood that barely varies says nothing about mixing.
            if axis < self.draws[0].unit.len() || between + within > 1e-4 {
                worst.r_hat = worst.r_hat.max((1.0 + between / within).sqrt());
                worst.effective_draws =
                    worst.effective_draws.min(means.len() as f64 * (1.0 + within / between));
            }
        }
        worst
    }
}
