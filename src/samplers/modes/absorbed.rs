//! Planets that a fitted kernel has taken for its rotation or its harmonic. No periodogram under that kernel shows
//! them, and under white noise the star's own peaks may be taller.

use super::frequencies::{FrequencyDensity, grid};
use super::integrand::Integrand;
use super::mode::Mode;
use super::noise_modes::{ACTIVE, QUIET};
use super::search::{NOT_WORTH_NOISE, Search};
use super::space::Point;
use crate::math::real::square;
use crate::math::weights::largest;
use crate::model::{KernelParameter, PeriodRange, sinusoid_gains};

/// A wave that lasts about a rotation takes up periods within this factor of its own.
const BAND: f64 = 1.15;
/// In ln L. Noise alone gains it in a band about once in ten times, and a planet worth a mode far more.
const LEAST_GAIN: f64 = 7.0;
/// Of the tallest peaks in a band. Likely aliases are kept besides.
const PEAKS: usize = 3;

impl Integrand {
    /// The ln frequencies of the tallest peaks near a period, beside a point's planets and under its noise.
    fn peaks_near(&mut self, point: &Point, label: usize, days: f64) -> Vec<f64> {
        let prior = self.space.ranges[label];
        let band = PeriodRange { min: prior.min.max(days / BAND), max: prior.max.min(days * BAND) };
        if band.min >= band.max || !self.profile(point).is_finite() {
            return Vec::new();
        }
        let grid = grid(&self.space.problem, band);
        self.spend(grid.cells as u64);
        let mut gains = sinusoid_gains(&self.model, grid, 1.0 / square(self.space.plausible_amplitude));
        gains.iter_mut().for_each(|gain| *gain *= 0.5);
        if largest(&gains) > LEAST_GAIN {
            FrequencyDensity::new(grid, &gains, PEAKS).peaks
        } else {
            Vec::new()
        }
    }
}

impl Search {
    /// Tries a planet in place of each of the kernel's waves, and searches the noise again beside it.
    pub(super) fn try_absorbed(&mut self, integrand: &mut Integrand, parent: &Mode, label: usize) {
        let Some(rotation) = integrand.value(&parent.point, KernelParameter::Rotation) else { return };
        let labels = [&parent.labels[..], &[label]].concat();
        let beside = |noise: &Mode, peak: f64| Point {
            nuisances: noise.point.nuisances.clone(),
            shapes: [&parent.point.shapes[..], &[[peak, 0.0, 0.0]]].concat(),
        };
        let nearly_white = integrand.with_typical_noise(&parent.point, QUIET);
        for days in [rotation, 0.5 * rotation] {
            let Some(&tallest) = integrand.peaks_near(&nearly_white, label, days).first() else { continue };
            let point = beside(parent, tallest);
            let typical = integrand.with_typical_noise(&point, ACTIVE);
            let mut starts = integrand.rotation_peaks(&typical, self.breadth.ln_rotation_step);
            starts.extend(integrand.harmonics(&point));
            let modes = starts
                .into_iter()
                .filter_map(|start| self.climb_from(integrand, start, labels.clone(), None));
            let best = modes.map(|(mode, _)| mode).max_by(|a, b| a.ln_mass.total_cmp(&b.ln_mass));
            let leader = self.modes[labels.len()].first();
            let Some(best) =
                best.filter(|best| leader.is_some_and(|it| best.ln_mass > it.ln_mass - NOT_WORTH_NOISE))
            else {
                continue;
            };
            let without =
                Point { nuisances: best.point.nuisances.clone(), shapes: parent.point.shapes.clone() };
            for alias in integrand.peaks_near(&without, label, days) {
                self.climb_from(integrand, beside(&best, alias), labels.clone(), Some(&best.nuisances));
            }
        }
    }
}
