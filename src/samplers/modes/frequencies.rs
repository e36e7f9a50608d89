//! Where one more planet could be: a density over frequency, from a Bayesian periodogram.

use std::ops::Range;

use wide::bytemuck::cast_slice;

use crate::math::lanes::{LANES, Lanes, exp_of_negative, ln_of_positive, padded, splat};
use crate::math::random::Stream;
use crate::math::real::{exp, ln};
use crate::math::weights::{largest, ln_sum, normalised};
use crate::model::{FrequencyGrid, PeriodRange, Problem};

/// Mixed into every density, because a sinusoid is only a guide to a Keplerian.
const PRIOR_SHARE: f64 = 0.2;
/// Each cell lends this much of its density to each neighbour, since a peak's top may lie between them.
const BLUR: f64 = 0.25;
/// A peak that has a mode of its own keeps no more ln mass than the rest of the periodogram's, less this.
const PEAK_DEFICIT: f64 = 1.5;
/// Campaigns years apart split a planet's peak into a comb. Where the best peak is likelier than no planet, up to
/// so many times the usual number are kept, if they are within this of it in ln mass.
const MOST_PEAKS_WITH_ALIASES: usize = 4;
const ALIAS_DEFICIT: f64 = 6.0;
/// So that a hopeless planet still leaves its mode a finite mass.
const LEAST_LN_REST: f64 = -30.0;

/// A density over ln frequency that is constant in each cell of a grid.
pub struct FrequencyDensity {
    grid: FrequencyGrid,
    running_shares: Vec<f64>,
    densities: Vec<f32>,
    inverse_total: f64,
    inverse_step: f64,
    /// The strongest peaks' ln frequencies, strongest first.
    pub peaks: Vec<f64>,
    /// The Bayes factor of one more planet that is at none of them.
    pub ln_rest: f64,
}

fn edges(grid: &FrequencyGrid, cell: usize) -> (f64, f64) {
    (grid.start + cell as f64 * grid.step, grid.start + (cell + 1) as f64 * grid.step)
}

/// Of each cell, in ln frequency. The last lanes go on beyond the grid.
fn widths(grid: &FrequencyGrid) -> Vec<Lanes> {
    let lows =
        |chunk: usize| Lanes::from_array(std::array::from_fn(|lane| edges(grid, LANES * chunk + lane).0));
    let width = |chunk: usize| ln_of_positive(Lanes::ONE + splat(grid.step) / lows(chunk));
    (0..grid.cells.div_ceil(LANES)).map(width).collect()
}

/// The cells from one valley to the next, and the highest of them.
struct Hill {
    cells: Range<usize>,
    summit: usize,
}

/// The hills whose summits weigh most, heaviest first.
fn strongest_hills(ln_factors: &[f64], ln_masses: &[f64], count: usize) -> Vec<Hill> {
    let (mut hills, mut start, mut summit) = (Vec::<Hill>::new(), 0, 0);
    for cell in 1..=ln_factors.len() {
        let is_valley = |after: &f64| ln_factors[cell] < ln_factors[cell - 1] && ln_factors[cell] <= *after;
        if cell == ln_factors.len() || ln_factors.get(cell + 1).is_some_and(is_valley) {
            let outweighs = |hill: &Hill| ln_masses[hill.summit] >= ln_masses[summit];
            if hills.len() < count || !hills.last().is_none_or(outweighs) {
                hills.insert(hills.partition_point(outweighs), Hill { cells: start..cell, summit });
                hills.truncate(count);
            }
            (start, summit) = (cell, cell);
        } else if ln_factors[cell] >= ln_factors[summit] {
            summit = cell;
        }
    }
    hills
}

/// Each cell's mass, in any unit, with the hills' own cut down; and ln of the mass outside the hills.
fn masses_beside(hills: &[Hill], ln_masses: &[f64]) -> (Vec<f64>, f64) {
    let mut rest = ln_masses.to_vec();
    hills.iter().for_each(|hill| rest[hill.cells.clone()].fill(f64::NEG_INFINITY));
    let top = largest(&rest);
    if !top.is_finite() {
        return (normalised(ln_masses), f64::NEG_INFINITY);
    }
    let mass =
        |&ln_masses: &Lanes| exp_of_negative((splat(top) - ln_masses).fast_max(Lanes::ZERO)).to_array();
    let mut masses: Vec<f64> = padded(&rest).iter().map(mass).collect::<Vec<_>>().into_flattened();
    masses.truncate(rest.len());
    let ln_rest = top + ln(masses.iter().sum());
    for Hill { cells, .. } in hills {
        // These get components of their own, so they must not starve the rest.
        let surplus = (ln_sum(&ln_masses[cells.clone()]) - ln_rest + PEAK_DEFICIT).max(0.0);
        cells.clone().for_each(|cell| masses[cell] = exp(ln_masses[cell] - surplus - top));
    }
    (masses, ln_rest)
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
        let (widths, range) = (widths(&grid), ln(edges(&grid, grid.cells).0 / grid.start));
        let ln_mass = |(&ln_factors, &widths): (&Lanes, &Lanes)| {
            ln_factors + ln_of_positive(widths * splat(1.0 / range))
        };
        let ln_masses: Vec<Lanes> = padded(ln_factors).iter().zip(&widths).map(ln_mass).collect();
        let [widths, ln_masses] =
            [&widths, &ln_masses].map(|column| &cast_slice::<_, f64>(column)[..grid.cells]);
        let mut hills = strongest_hills(ln_factors, ln_masses, MOST_PEAKS_WITH_ALIASES * peak_count);
        let ln_mass = |hill: &Hill| ln_sum(&ln_masses[hill.cells.clone()]);
        let ln_top = hills.first().map_or(0.0, ln_mass);
        let is_alias = |hill: &&Hill| ln_top > 0.0 && ln_mass(hill) > ln_top - ALIAS_DEFICIT;
        hills.truncate(peak_count + hills.iter().skip(peak_count).take_while(is_alias).count());
        let (masses, ln_rest) = masses_beside(&hills, ln_masses);

        let raw: Vec<f64> = masses.iter().zip(widths).map(|(mass, width)| mass / width).collect();
        let near = |cell: usize| raw.get(cell).copied().unwrap_or(0.0);
        let blurred = |cell: usize| near(cell) + BLUR * (near(cell.wrapping_sub(1)) + near(cell + 1));
        let blurred_total: f64 = widths.iter().enumerate().map(|(cell, width)| width * blurred(cell)).sum();
        let (scale, floor) =
            ((1.0 - PRIOR_SHARE) / blurred_total.max(f64::MIN_POSITIVE), PRIOR_SHARE / range);
        let densities: Vec<f32> =
            (0..grid.cells).map(|cell| (scale * blurred(cell) + floor) as f32).collect();
        let mut total = 0.0;
        let add = |(&density, width): (&f32, &f64)| {
            total += f64::from(density) * width;
            total
        };
        let running_shares = densities.iter().zip(widths).map(add).collect();
        Self {
            grid,
            running_shares,
            densities,
            inverse_total: 1.0 / total,
            inverse_step: 1.0 / grid.step,
            peaks: hills.iter().map(|hill| ln(grid.frequency(hill.summit))).collect(),
            ln_rest: ln_rest.max(LEAST_LN_REST),
        }
    }

    pub fn draw(&self, stream: &mut Stream) -> f64 {
        let (low, high) = edges(&self.grid, stream.pick_cumulative(&self.running_shares));
        stream.between(ln(low), ln(high))
    }

    /// Per unit of ln frequency.
    #[inline]
    pub fn density(&self, frequency: f64) -> f64 {
        let position = (frequency - self.grid.start) * self.inverse_step;
        let cell = self.densities.get(position as usize).filter(|_| position >= 0.0);
        cell.map_or(0.0, |&density| f64::from(density) * self.inverse_total)
    }
}
