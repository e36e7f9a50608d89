//! Where chains start: the search's leading modes, each polished by BFGS in all of the cube's coordinates.

use std::f64::consts::TAU;

use super::cube::{Cube, Particle};
use super::modes::integrand::{Integrand, parameters};
use super::modes::{self, Breadth, Search};
use super::scan::Scan;
use crate::math::ascent::climb;
use crate::math::gaussian::Gaussian;
use crate::math::matrix::Matrix;
use crate::math::order::Order;
use crate::math::random::Stream;
use crate::math::real::{exp, ln, wrap};
use crate::model::{RvTarget, Target};

/// So many of the search's modes are polished, if they are within this of the best in ln evidence.
const MOST_MODES: usize = 4;
const HOPELESS: f64 = 15.0;
/// Draws from the prior to climb from, for a target that has no search of its own.
const BLIND_STARTS: usize = 12;
/// A start keeps this far from e = 0, where the open coordinate is infinite and has no slope.
const LEAST_ECCENTRICITY: f64 = 0.01;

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

/// Writes `unit`, and returns the logarithm of the Jacobian.
fn close(wraps: &[bool], open: &[f64], unit: &mut [f64]) -> f64 {
    let mut jacobian = 1.0;
    for ((u, &x), &wraps) in unit.iter_mut().zip(open).zip(wraps) {
        *u = if wraps { wrap(x / TAU, 1.0) } else { 1.0 / (1.0 + exp(-x)) };
        jacobian *= if wraps { 1.0 / TAU } else { *u * (1.0 - *u) };
    }
    ln(jacobian)
}

impl Mode {
    /// `wraps` says which coordinates are angles.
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

pub struct Starts {
    /// Best first, and never empty.
    pub modes: Vec<Mode>,
    /// For each planet, given the others of the best mode.
    pub scans: Vec<Scan>,
}

/// A mode of the search in the cube, with its linear parameters drawn.
fn in_cube(
    mode: &modes::Mode,
    integrand: &mut Integrand,
    model: &RvTarget,
    stream: &mut Stream,
) -> Option<Vec<f64>> {
    let mut point = mode.point.clone();
    integrand.draw_near(&mut point, stream)?;
    let mut at = parameters(&integrand.space, &point, &integrand.coefficients);
    for (orbit, &label) in at.orbits.clone().into_iter().zip(&mode.labels) {
        at.orbits[label] = orbit;
        at.orbits[label].eccentricity = orbit.eccentricity.max(LEAST_ECCENTRICITY);
    }
    let mut unit = vec![0.0; model.dimensions()];
    model.unit_from_point(&model.point(&at), &mut unit);
    Some(unit)
}

impl Starts {
    /// Calls `pause` now and then.
    pub async fn find(cube: &mut Cube, mut stream: Stream, pause: impl AsyncFn()) -> Self {
        let mut units = Vec::new();
        if let Some(model) = &cube.model {
            let integrand =
                &mut Integrand::new(model.problem().clone(), model.planets().len(), model.evaluations());
            let search = Search::run(integrand, Breadth::BRIEF, stream.fork(), async |_| pause().await).await;
            let found = &search.modes[model.planets().len()];
            let leaders =
                found.iter().take(MOST_MODES).filter(|mode| mode.ln_mass > found[0].ln_mass - HOPELESS);
            units.extend(leaders.filter_map(|mode| in_cube(mode, integrand, model, &mut stream)));
        }
        if units.is_empty() {
            units.extend((0..BLIND_STARTS).map(|_| cube.draw_from_prior(&mut stream).unit));
        }
        let mut starts = Self { modes: Vec::new(), scans: Vec::new() };
        for unit in units {
            starts.climb_from(cube, &unit);
            pause().await;
        }
        let scan = |planet| Scan::of_planet(cube, &starts.modes[0].unit, planet);
        starts.scans = (0..cube.planets().len()).filter_map(scan).collect();
        starts
    }

    fn climb_from(&mut self, cube: &mut Cube, start: &[f64]) {
        let wraps = cube.wraps.clone();
        let mode = Mode::climb(&mut |unit| cube.exact_ln_likelihood(unit), &wraps, start, None);
        let shape = Gaussian::new(opened(&wraps, &mode.unit), &mode.covariance);
        let is_same = |known: &Mode| {
            let mut unit = known.unit.clone();
            cube.unwrap_about(&mode.unit, &mut unit);
            shape.distance_squared(&opened(&wraps, &unit)) < 1.0
        };
        if !self.modes.iter().any(is_same) {
            self.modes.push(mode);
            self.modes.order_by(|a, b| b.ln_mass.total_cmp(&a.ln_mass));
        }
    }
}
