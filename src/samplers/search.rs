//! The search for modes that chains start from: periodogram peaks, planet by planet, each polished by BFGS.

use std::f64::consts::TAU;

use super::cube::{Cube, Particle};
use super::scan::Scan;
use crate::math::ascent::climb;
use crate::math::gaussian::Gaussian;
use crate::math::matrix::Matrix;
use crate::math::random::Stream;
use crate::math::real::{exp, ln, wrap};

/// Partial systems that go on to the next planet.
const BEAM: usize = 2;
const PEAKS_TRIED: usize = 3;

/// A maximum of the posterior in *open* coordinates: angles in radians, and the logit of all else.
/// There the posterior has no walls, so every maximum has a width.
#[derive(Clone)]
pub struct Mode {
    pub unit: Vec<f64>,
    /// Laplace's estimate of the mode's evidence, rough and for ranking only.
    pub ln_mass: f64,
    /// In open coordinates.
    pub covariance: Matrix,
}

fn opened(wraps: &[bool], unit: &[f64]) -> Vec<f64> {
    let logit = |u: f64| ln(u / (1.0 - u));
    let open = |(&u, &wraps): (&f64, &bool)| if wraps { TAU * u } else { logit(u.clamp(1e-9, 1.0 - 1e-9)) };
    unit.iter().zip(wraps).map(open).collect()
}

/// Writes the leading coordinates of `unit`, and returns the logarithm of the Jacobian.
fn close(wraps: &[bool], open: &[f64], unit: &mut [f64]) -> f64 {
    let mut jacobian = 1.0;
    for ((u, &x), &wraps) in unit.iter_mut().zip(open).zip(wraps) {
        *u = if wraps { wrap(x / TAU, 1.0) } else { 1.0 / (1.0 + exp(-x)) };
        jacobian *= if wraps { 1.0 / TAU } else { *u * (1.0 - *u) };
    }
    ln(jacobian)
}

impl Mode {
    /// Climbs from `start`, moving as many leading coordinates as `wraps` describes.
    pub fn climb(
        ln_likelihood: &mut dyn FnMut(&[f64]) -> f64,
        wraps: &[bool],
        start: &[f64],
        covariance: Option<Matrix>,
    ) -> Self {
        let mut unit = start.to_vec();
        let mut ln_posterior = |open: &[f64]| close(wraps, open, &mut unit) + ln_likelihood(&unit);
        let summit = climb(&mut ln_posterior, opened(wraps, start), covariance);
        close(wraps, &summit.position, &mut unit);
        let ln_mass = summit.value - Gaussian::new(summit.position, &summit.covariance).ln_peak;
        Self { unit, ln_mass, covariance: summit.covariance }
    }

    /// Particles from within the mode.
    pub fn scatter(&self, cube: &mut Cube, count: usize, stream: &mut Stream) -> Vec<Particle> {
        let shape = Gaussian::new(opened(&cube.wraps, &self.unit), &self.covariance);
        let (top, allowed_fall) = (cube.ln_likelihood(&self.unit), 3.0 + self.unit.len() as f64);
        let mut particle = |_| {
            let mut unit = self.unit.clone();
            for scale in [1.0, 0.7, 0.3, 0.1, 0.01, 1e-4] {
                close(&cube.wraps, &shape.draw(scale, stream), &mut unit);
                let ln_likelihood = cube.ln_likelihood(&unit);
                if ln_likelihood > top - allowed_fall {
                    return Particle { unit, ln_likelihood };
                }
            }
            cube.particle(self.unit.clone())
        };
        (0..count).map(&mut particle).collect()
    }
}

pub struct Search {
    /// Best first, and never empty.
    pub modes: Vec<Mode>,
    /// For each planet, given the others of the best mode.
    pub scans: Vec<Scan>,
    placed: usize,
}

impl Search {
    /// Fits all but the planets, which start with no amplitude.
    pub fn new(cube: &mut Cube, stream: &mut Stream) -> Self {
        let starts: Vec<Vec<f64>> = match &cube.model {
            Some(model) => [0.2, 0.7]
                .map(|jitter| {
                    let mut unit = vec![0.5; cube.dimensions()];
                    for (u, term) in unit.iter_mut().zip(&model.problem().linear) {
                        *u = (0.5 + 0.5 * (term.baseline - term.prior_centre) / term.prior_half_width)
                            .clamp(0.01, 0.99);
                    }
                    unit[model.jitter_block()].fill(jitter);
                    cube.planets().iter().for_each(|block| unit[block.start + 1] = 0.0);
                    unit
                })
                .into(),
            None => (0..12).map(|_| cube.draw_from_prior(stream).unit).collect(),
        };
        let mut search = Self { modes: Vec::new(), scans: Vec::new(), placed: 0 };
        starts.iter().for_each(|start| search.climb_from(cube, start));
        search
    }

    /// Adds a planet, or scans for one again now that all are placed. False when nothing is left to do.
    pub fn step(&mut self, cube: &mut Cube) -> bool {
        let planets = cube.planets().len();
        if self.placed < planets {
            let parents: Vec<Mode> = self.modes.drain(..).take(BEAM).collect();
            self.placed += 1;
            for parent in parents.iter().filter(|parent| parent.ln_mass >= parents[0].ln_mass - 15.0) {
                self.try_peaks(cube, &parent.unit, self.placed - 1);
            }
            if self.modes.is_empty() {
                self.climb_from(cube, &parents[0].unit);
            }
        } else if self.scans.len() < planets {
            let best = self.modes[0].unit.clone();
            let scan = self.try_peaks(cube, &best, self.scans.len());
            self.scans.push(scan);
        }
        self.scans.len() < planets
    }

    fn try_peaks(&mut self, cube: &mut Cube, parent: &[f64], planet: usize) -> Scan {
        let scan = Scan::of_planet(cube, parent, planet, self.placed).expect("planets belong to velocities");
        let block = cube.planets()[planet].clone();
        let tried = if self.placed == planet + 1 && self.scans.is_empty() { PEAKS_TRIED } else { 1 };
        for &cell in scan.peaks.iter().take(tried) {
            let mut unit = parent.to_vec();
            scan.place(cell, &mut unit[block.clone()]);
            if block.len() == 5 {
                unit = best_shape(cube, &unit, block.start + 2);
            }
            self.climb_from(cube, &unit);
        }
        scan
    }

    fn climb_from(&mut self, cube: &mut Cube, start: &[f64]) {
        let free = cube.planets().get(self.placed).map_or(start.len(), |block| block.start);
        let wraps = cube.wraps[..free].to_vec();
        let mode = Mode::climb(&mut |unit| cube.exact_ln_likelihood(unit), &wraps, start, None);
        let shape = Gaussian::new(opened(&wraps, &mode.unit), &mode.covariance);
        let is_same = |known: &Mode| {
            let mut unit = known.unit.clone();
            cube.unwrap_about(&mode.unit, &mut unit);
            shape.distance_squared(&opened(&wraps, &unit)) < 1.0
        };
        if !self.modes.iter().any(is_same) {
            self.modes.push(mode);
            self.modes.sort_by(|a, b| b.ln_mass.total_cmp(&a.ln_mass));
        }
    }
}

/// Tries a coarse grid of the eccentricity, at `axis`, and of ω, after it.
fn best_shape(cube: &mut Cube, unit: &[f64], axis: usize) -> Vec<f64> {
    let shapes =
        [0.2, 0.6, 0.95].into_iter().flat_map(|e| (0..8).map(move |turn| [e, f64::from(turn) / 8.0]));
    let particles = shapes.map(|shape| cube.particle([&unit[..axis], &shape, &unit[axis + 2..]].concat()));
    particles
        .max_by(|a, b| a.ln_likelihood.total_cmp(&b.ln_likelihood))
        .map_or(unit.to_vec(), |best| best.unit)
}
