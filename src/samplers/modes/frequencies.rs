//! Where one more planet could be: a Bayesian periodogram of what a mode leaves unexplained.

use super::integrand::Integrand;
use super::mode::Mode;
use crate::math::random::Stream;
use crate::math::real::{acosh, cosh, exp, ln, square};
use crate::math::weights::{largest, ln_sum, normalised};
use crate::model::{FrequencyGrid, PeriodRange, Problem, SinusoidNorms, fit_sinusoids};

/// Mixed into every density, because a sinusoid is only a guide to a Keplerian.
const PRIOR_SHARE: f64 = 0.2;
/// Each cell lends this much of its density to each neighbour, since a peak's top may lie between them.
const BLUR: f64 = 0.25;
/// A peak that has a mode of its own keeps no more ln mass than the rest of the periodogram's, less this.
const PEAK_DEFICIT: f64 = 1.5;
/// So that a hopeless planet still leaves its mode a finite mass.
const LEAST_LN_REST: f64 = -30.0;
/// Jitters are rounded to this many steps for each e-fold that they widen the errors by.
const JITTER_STEPS: f64 = 10.0;
const REMEMBERED_SCANS: usize = 4;

/// A density over ln frequency that is constant in each cell of a grid.
pub struct FrequencyDensity {
    grid: FrequencyGrid,
    running_shares: Vec<f64>,
    densities: Vec<f64>,
    /// The strongest peaks' ln frequencies, strongest first.
    pub peaks: Vec<f64>,
    /// The Bayes factor of one more planet that is at none of them.
    pub ln_rest: f64,
}

fn edges(grid: &FrequencyGrid, cell: usize) -> (f64, f64) {
    (grid.start + cell as f64 * grid.step, grid.start + (cell + 1) as f64 * grid.step)
}

fn ln_width(grid: &FrequencyGrid, cell: usize) -> f64 {
    let (low, high) = edges(grid, cell);
    ln(high / low)
}

/// Few rows are cheap to scan, and their peaks are many and sharp.
pub fn grid(problem: &Problem, range: PeriodRange) -> FrequencyGrid {
    /// Cells in each peak's width: this over the rows, within these limits, and no more than so many in all.
    const CELLS_TIMES_ROWS: f64 = 800.0;
    const PER_PEAK: [f64; 2] = [5.0, 20.0];
    const AFFORDABLE_CELLS: f64 = 20_000.0;
    let affordable = AFFORDABLE_CELLS * range.min / problem.resolving_days();
    let per_peak = (CELLS_TIMES_ROWS / problem.data.rows() as f64).min(affordable);
    FrequencyGrid::new(problem, range, per_peak.clamp(PER_PEAK[0], PER_PEAK[1]))
}

impl FrequencyDensity {
    /// The prior itself.
    pub fn flat(range: PeriodRange) -> Self {
        let (start, end) = (1.0 / range.max, 1.0 / range.min);
        Self::new(FrequencyGrid { start, step: end - start, cells: 1, resolved: true }, &[0.0], 0)
    }

    /// From each cell's ln Bayes factor.
    pub fn new(grid: FrequencyGrid, ln_factors: &[f64], peak_count: usize) -> Self {
        let widths: Vec<f64> = (0..grid.cells).map(|cell| ln_width(&grid, cell)).collect();
        let whole_width: f64 = widths.iter().sum();
        let mut ln_masses: Vec<f64> =
            ln_factors.iter().zip(&widths).map(|(f, width)| f + ln(width / whole_width)).collect();

        let is_valley = |&cell: &usize| {
            ln_factors[cell] < ln_factors[cell - 1] && ln_factors[cell] <= ln_factors[cell + 1]
        };
        let borders: Vec<usize> =
            [0].into_iter().chain((1..grid.cells - 1).filter(is_valley)).chain([grid.cells]).collect();
        let mut hills: Vec<_> =
            borders.windows(2).map(|ends| (ln_sum(&ln_masses[ends[0]..ends[1]]), ends[0]..ends[1])).collect();
        hills.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (strongest, rest) = hills.split_at(peak_count.min(hills.len()));
        let ln_rest = ln_sum(&rest.iter().map(|hill| hill.0).collect::<Vec<_>>());
        let mut peaks = Vec::new();
        for (ln_mass, cells) in strongest {
            let summit = cells.clone().max_by(|&a, &b| ln_factors[a].total_cmp(&ln_factors[b])).unwrap_or(0);
            peaks.push(ln(grid.frequency(summit)));
            // These get components of their own, so they must not starve the rest.
            let surplus = if ln_rest.is_finite() { (ln_mass - ln_rest + PEAK_DEFICIT).max(0.0) } else { 0.0 };
            ln_masses[cells.clone()].iter_mut().for_each(|value| *value -= surplus);
        }

        let raw = normalised(&ln_masses);
        let near = |cell: usize| raw.get(cell).map_or(0.0, |share| share / widths[cell]);
        let blurred =
            |cell: usize| widths[cell] * (near(cell) + BLUR * (near(cell.wrapping_sub(1)) + near(cell + 1)));
        let blurred_total = (0..grid.cells).map(blurred).sum::<f64>().max(1e-300);
        let share = |cell| {
            (1.0 - PRIOR_SHARE) * blurred(cell) / blurred_total + PRIOR_SHARE * widths[cell] / whole_width
        };
        let mut total = 0.0;
        let add = |cell| {
            total += share(cell);
            total
        };
        let running_shares = (0..grid.cells).map(add).collect();
        let densities = (0..grid.cells).map(|cell| share(cell) / (total * widths[cell])).collect();
        Self { grid, running_shares, densities, peaks, ln_rest: ln_rest.max(LEAST_LN_REST) }
    }

    pub fn draw(&self, stream: &mut Stream) -> f64 {
        let (low, high) = edges(&self.grid, stream.pick_cumulative(&self.running_shares));
        stream.between(ln(low), ln(high))
    }

    /// Per unit of ln frequency.
    pub fn density(&self, frequency: f64) -> f64 {
        let position = (frequency - self.grid.start) / self.grid.step;
        if position < 0.0 { 0.0 } else { self.densities.get(position as usize).copied().unwrap_or(0.0) }
    }
}

/// Scans beside modes. Jitters are rounded, so that the costly rotation of every sinusoid can be reused.
#[derive(Default)]
pub struct Scanner {
    recent: Vec<(PeriodRange, Vec<f64>, SinusoidNorms)>,
}

impl Scanner {
    pub fn scan(
        &mut self,
        integrand: &mut Integrand,
        mode: &Mode,
        label: usize,
        peak_count: usize,
    ) -> FrequencyDensity {
        let space = integrand.space.clone();
        let (problem, range) = (&space.problem, space.ranges[label]);
        let mut point = mode.point.clone();
        if !space.is_joint {
            let rounded = |x: f64| acosh(exp((ln(cosh(x)) * JITTER_STEPS).round() / JITTER_STEPS));
            point.nuisances.iter_mut().for_each(|coordinate| *coordinate = rounded(*coordinate));
        }
        integrand.profile(&point);
        let known = self
            .recent
            .iter()
            .position(|(held, nuisances, _)| *held == range && *nuisances == point.nuisances);
        let entry = known.map(|index| self.recent.remove(index)).unwrap_or_else(|| {
            (range, point.nuisances.clone(), SinusoidNorms::new(&integrand.model, grid(problem, range)))
        });
        let norms = &entry.2;
        let fits = fit_sinusoids(&integrand.model, norms);
        integrand.spend(fits.len() as u64);

        // A good fit also lets the jitter shrink, which counts for much when the rows are few.
        let chi_squared = integrand.model.factor().inner(&integrand.residuals, &integrand.residuals);
        let freedom =
            problem.noise.measurements().saturating_sub(integrand.model.gram.size() + 2).max(1) as f64;
        let least_scale = 1.0 / square(largest(&space.widenings(&point.nuisances)));
        let rescaling_gain = |chi_squared: f64| {
            let scale = (chi_squared / freedom).clamp(least_scale, 1.0);
            0.5 * (chi_squared * (1.0 - 1.0 / scale) - freedom * ln(scale))
        };
        let (restraint, gain_before) = (1.0 / square(space.plausible_amplitude), rescaling_gain(chi_squared));
        let ln_factor = |fit| {
            let ln_factor = integrand.amplitude_prior.ln_bayes_factor(fit);
            let value =
                ln_factor + rescaling_gain((chi_squared - fit.gain(restraint).0).max(0.0)) - gain_before;
            if value.is_finite() { value } else { 0.0 }
        };
        let density =
            FrequencyDensity::new(norms.grid, &fits.iter().map(ln_factor).collect::<Vec<_>>(), peak_count);
        self.recent.insert(0, entry);
        self.recent.truncate(REMEMBERED_SCANS);
        density
    }
}
