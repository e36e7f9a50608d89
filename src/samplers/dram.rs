//! Delayed rejection adaptive Metropolis (Haario et al. 2006). It adapts during the burn-in only.

use super::chain::Walkers;
use super::cube::{Cube, Particle};
use super::starts::Mode;
use crate::math::gaussian::Gaussian;
use crate::math::matrix::dot;
use crate::math::random::Stream;
use crate::math::real::{exp, ln, ln_1p};

/// The second try's width, relative to the first.
const SHRINK: f64 = 0.25;
const MOST_HISTORY: usize = 4000;

pub struct Dram {
    current: Particle,
    centre: Vec<f64>,
    shape: Gaussian,
    ln_scale: f64,
    /// Evenly thinned.
    history: Vec<Vec<f64>>,
    stride: usize,
    steps: usize,
    stream: Stream,
}

impl Dram {
    pub fn new(cube: &mut Cube, start: &Mode, mut stream: Stream) -> Self {
        let size = cube.dimensions();
        let (centre, history) = {
            let around = start.scatter(cube, 20 * size, &mut stream);
            cube.unwrapped(&around)
        };
        Self {
            current: cube.particle(start.unit.clone()),
            centre,
            shape: Gaussian::fit(history.iter().map(Vec::as_slice)),
            ln_scale: ln(2.38 / (size as f64).sqrt()),
            history,
            stride: 4,
            steps: 0,
            stream,
        }
    }

    /// A proposal, and its standard normals.
    fn propose(&mut self, cube: &mut Cube, width: f64) -> (Particle, Vec<f64>) {
        let standard: Vec<f64> = self.centre.iter().map(|_| width * self.stream.normal()).collect();
        let (mut unit, scale) = (standard.clone(), exp(self.ln_scale));
        self.shape.factor.colour(&mut unit);
        unit.iter_mut().zip(&self.current.unit).for_each(|(x, from)| *x = from + scale * *x);
        cube.unwrap_about(&self.centre, &mut unit);
        (cube.particle(unit), standard)
    }

    /// Returns the stage that was accepted.
    fn step(&mut self, cube: &mut Cube) -> Option<usize> {
        let here = self.current.ln_likelihood;
        let (first, to_first) = self.propose(cube, 1.0);
        if ln(self.stream.uniform()) < first.ln_likelihood - here {
            self.current = first;
            return Some(1);
        }
        let (second, to_second) = self.propose(cube, SHRINK);
        let ln_refusal = |from: f64| ln_1p(-exp((first.ln_likelihood - from).min(0.0)));
        let ln_paths = dot(&to_first, &to_second) - 0.5 * dot(&to_second, &to_second);
        let ln_ratio =
            second.ln_likelihood - here + ln_paths + ln_refusal(second.ln_likelihood) - ln_refusal(here);
        (ln(self.stream.uniform()) < ln_ratio).then(|| {
            self.current = second;
            2
        })
    }

    fn adapt(&mut self, first_accepted: bool) {
        self.steps += 1;
        self.ln_scale = (self.ln_scale + 0.01 * (f64::from(first_accepted) - 0.2)).clamp(-8.0, 1.0);
        if self.steps.is_multiple_of(self.stride) {
            self.history.push(self.current.unit.clone());
        }
        if self.history.len() >= MOST_HISTORY {
            self.history = self.history.drain(..).step_by(2).collect();
            self.stride *= 2;
        }
        if self.steps.is_multiple_of(200 * self.stride) {
            self.shape = Gaussian::fit(self.history.iter().map(Vec::as_slice));
        }
    }
}

impl Walkers for Dram {
    fn sweep(&mut self, cube: &mut Cube, burning_in: bool) -> usize {
        let stage = self.step(cube);
        if burning_in {
            self.adapt(stage == Some(1));
        }
        usize::from(stage.is_some())
    }

    fn walkers(&self) -> &[Particle] {
        std::slice::from_ref(&self.current)
    }
}
