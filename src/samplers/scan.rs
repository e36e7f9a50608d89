//! A Bayesian periodogram: where one planet may be, given the others. It treats that planet's orbit as circular.

use std::f64::consts::TAU;

use super::cube::Cube;
use crate::math::gaussian::Gaussian;
use crate::math::matrix::Matrix;
use crate::math::order::Order;
use crate::math::random::Stream;
use crate::math::real::{atan2, exp, hypot, ln, sincos, square, wrap};
use crate::math::weights::{ln_sum, normalised};
use crate::model::{
    FrequencyGrid, JeffreysPrior, LinearModel, PeriodRange, PlanetAxes, SinusoidFit, SinusoidNorms,
    fit_sinusoids,
};

/// Cells in each 1 / span.
pub const CELLS_PER_PEAK: usize = 4;
/// Centred Gaussians that stand in for the prior on a sinusoid's two amplitudes.
const WIDTHS: usize = 10;
/// The share of the prior on K, from the bottom, that counts as no signal.
const QUIET: f64 = 0.15;

/// How often a proposal comes from the prior, from the prior with no signal, and from the peaks.
fn source_shares(beta: f64) -> [f64; 3] {
    if beta < 1.0 { [0.1, 0.4, 0.5] } else { [0.1, 0.1, 0.8] }
}

pub struct Scan {
    pub grid: FrequencyGrid,
    range: PeriodRange,
    amplitude: JeffreysPrior,
    precisions: [f64; WIDTHS],
    fits: Vec<SinusoidFit>,
    /// Running totals of the cells' probabilities.
    totals: Vec<f64>,
    /// Cells that stand above their neighbours, likeliest first.
    pub peaks: Vec<usize>,
}

impl Scan {
    /// The assembled model's columns are refitted in each cell.
    pub fn new(model: &LinearModel, range: PeriodRange) -> Self {
        let problem = &model.problem;
        let grid = FrequencyGrid::new(problem, range, CELLS_PER_PEAK as f64);
        let fits = fit_sinusoids(model, &SinusoidNorms::new(model, grid));
        let amplitude = problem.spec.priors.amplitude;
        let precisions =
            std::array::from_fn(|k| 1.5 / square(amplitude.quantile((k as f64 + 0.5) / WIDTHS as f64)));
        let mut scan =
            Self { grid, range, amplitude, precisions, fits, totals: Vec::new(), peaks: Vec::new() };
        let ln_mass = |cell| ln_sum(&scan.ln_evidences(cell)) + ln(scan.extent(cell).1);
        let ln_masses: Vec<f64> = (0..grid.cells).map(ln_mass).collect();
        let stands = |&cell: &usize| {
            let rivals = &ln_masses[cell.saturating_sub(1)..(cell + 2).min(grid.cells)];
            rivals.iter().all(|&rival| rival <= ln_masses[cell])
        };
        scan.peaks = (0..grid.cells).filter(stands).collect();
        scan.peaks.order_by(|&a, &b| ln_masses[b].total_cmp(&ln_masses[a]));
        scan.totals = normalised(&ln_masses);
        (1..grid.cells).for_each(|cell| scan.totals[cell] += scan.totals[cell - 1]);
        scan
    }

    /// For one planet of a cube of velocities, given the nuisances and the other planets at `unit`.
    pub fn of_planet(cube: &Cube, unit: &[f64], planet: usize) -> Option<Self> {
        let (model, point) = (cube.model.as_ref()?, cube.point(unit));
        let (problem, mut others) = (model.problem(), model.parameters(&point).orbits);
        others.remove(planet);
        let beside = LinearModel::beside(problem, &point[model.nuisance_axes()], others.iter());
        let scan = Self::new(&beside, problem.spec.priors.period_range(planet));
        model.spend(scan.grid.cells as u64);
        Some(scan)
    }

    pub fn probability(&self, cell: usize) -> f64 {
        self.totals[cell] - cell.checked_sub(1).map_or(0.0, |before| self.totals[before])
    }

    /// The probability within one peak's width of a cell.
    pub fn share_near(&self, cell: usize) -> f64 {
        let near = cell.saturating_sub(CELLS_PER_PEAK)..(cell + CELLS_PER_PEAK + 1).min(self.grid.cells);
        near.map(|cell| self.probability(cell)).sum()
    }

    /// `None` outside the planet's range.
    pub fn cell_of(&self, period: f64) -> Option<usize> {
        let cell = ((1.0 / period - self.grid.start) / self.grid.step) as usize;
        self.range.contains(period).then_some(cell.min(self.grid.cells - 1))
    }

    /// Draws a planet anew, whatever it was, for a likelihood raised to the power `beta`. This scan was picked
    /// evenly from `among`. Returns the logarithm of the Hastings ratio.
    pub fn propose(
        &self,
        among: &[Self],
        axes: &PlanetAxes,
        unit: &mut [f64],
        beta: f64,
        stream: &mut Stream,
    ) -> f64 {
        let density = |unit: &[f64]| among.iter().map(|scan| scan.density(axes, unit, beta)).sum::<f64>();
        let before = density(unit);
        unit[axes.all()].fill_with(|| stream.uniform());
        let source = stream.pick(&source_shares(beta));
        if source == 1 {
            unit[axes.amplitude] *= QUIET;
        } else if source == 2 {
            let cell = stream.pick_cumulative(&self.totals);
            let (start, width) = self.extent(cell);
            unit[axes.period] = start + width * unit[axes.period];
            self.set_amplitudes(&self.amplitudes(cell, beta).draw(1.0, stream), axes, unit);
        }
        ln(before / density(unit))
    }

    /// Of [`Self::propose`], in the cube.
    fn density(&self, axes: &PlanetAxes, unit: &[f64], beta: f64) -> f64 {
        let [prior, quiet, peaks] = source_shares(beta);
        let blind = prior + if unit[axes.amplitude] <= QUIET { quiet / QUIET } else { 0.0 };
        let Some(cell) = self.cell_of(self.range.quantile(unit[axes.period])) else { return blind };
        let (k, (sin, cos)) =
            (self.amplitude.quantile(unit[axes.amplitude]), sincos(TAU * unit[axes.longitude]));
        let ln_ratio =
            self.amplitudes(cell, beta).ln_density(&[k * cos, -k * sin]) - self.amplitude.ln_density(k);
        blind + peaks * self.probability(cell) / self.extent(cell).1 * TAU * k * exp(ln_ratio)
    }

    fn set_amplitudes(&self, amplitudes: &[f64], axes: &PlanetAxes, unit: &mut [f64]) {
        unit[axes.amplitude] = self.amplitude.cdf(hypot(amplitudes[0], amplitudes[1]));
        unit[axes.longitude] = wrap(atan2(-amplitudes[1], amplitudes[0]) / TAU, 1.0);
    }

    /// A cell's start and width along the period's axis of the cube.
    fn extent(&self, cell: usize) -> (f64, f64) {
        let low = self.grid.start + cell as f64 * self.grid.step;
        let high = low + self.grid.step;
        (self.range.cdf(1.0 / high), ln(high / low) / self.range.ln_width())
    }

    fn ln_evidences(&self, cell: usize) -> [f64; WIDTHS] {
        self.precisions.map(|precision| {
            let (gain, determinant) = self.fits[cell].gain(precision);
            0.5 * (gain + ln(precision * precision / determinant))
        })
    }

    /// The posterior of the cosine's and the sine's amplitude, a little widened.
    fn amplitudes(&self, cell: usize, beta: f64) -> Gaussian {
        let evidences = self.ln_evidences(cell);
        let best = (0..WIDTHS).max_by(|&a, &b| evidences[a].total_cmp(&evidences[b])).unwrap_or(0);
        let (fit, precision) = (self.fits[cell], self.precisions[best]);
        let ([cc, cs, ss], determinant) = (fit.gram, fit.gain(precision).1);
        let entries = [[ss.max(0.0) + precision, -cs], [-cs, cc.max(0.0) + precision]];
        let covariance = Matrix::from_fn(2, |i, j| entries[i][j] / determinant);
        Gaussian::new(covariance.times(&fit.projections), &covariance.scaled(1.5 / beta.max(0.01)))
    }
}
