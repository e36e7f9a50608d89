//! Sinusoids fitted at every frequency of a grid, under the model's noise.

use serde::{Deserialize, Serialize};

use super::{NoiseWeights, PeriodRange, Problem};
use crate::math::lanes::{Lanes, add_scaled, sin_cos_turns, splat, total, weighted_dot, zeros};
use crate::math::precision::narrowed;
use crate::math::real::ln;

/// Cells of equal width, in cycles a day.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FrequencyGrid {
    pub start: f64,
    pub step: f64,
    pub cells: usize,
    /// False where the cap on cells left them wider than asked.
    pub resolved: bool,
}

impl FrequencyGrid {
    /// `per_peak` cells for each 1 / span, over a range of periods.
    pub fn new(problem: &Problem, range: PeriodRange, per_peak: f64) -> Self {
        let (start, width) = (1.0 / range.max, 1.0 / range.min - 1.0 / range.max);
        let wanted = (width * problem.resolving_days() * per_peak).ceil().max(8.0);
        let cells = wanted.min(200_000.0);
        Self { start, step: width / cells, cells: cells as usize, resolved: cells == wanted }
    }

    /// The middle of a cell.
    pub fn frequency(&self, cell: usize) -> f64 {
        self.start + (cell as f64 + 0.5) * self.step
    }

    /// Calls `visit` with the cosine and sine columns, not rotated, of each cell in turn.
    pub fn sweep(&self, problem: &Problem, mut visit: impl FnMut(usize, &[Lanes], &[Lanes])) {
        let wave = |frequency: f64| -> (Vec<Lanes>, Vec<Lanes>) {
            problem.times.iter().map(|&time| sin_cos_turns(splat(frequency) * time)).unzip()
        };
        let (mut sines, mut cosines) = wave(self.frequency(0));
        let (step_sines, step_cosines) = wave(self.step);
        for cell in 0..self.cells {
            visit(cell, &cosines, &sines);
            let steps = step_cosines.iter().zip(&step_sines);
            for ((cos, sin), (&by_cos, &by_sin)) in cosines.iter_mut().zip(&mut sines).zip(steps) {
                (*cos, *sin) = (*cos * by_cos - *sin * by_sin, *sin * by_cos + *cos * by_sin);
            }
        }
    }
}

/// cᵀΣ⁻¹c, cᵀΣ⁻¹s and sᵀΣ⁻¹s in each cell. They need the rotation, and do not depend on the velocities.
pub struct SinusoidNorms {
    pub grid: FrequencyGrid,
    pub weights: NoiseWeights,
    norms: Vec<[f64; 3]>,
}

impl SinusoidNorms {
    pub fn new(problem: &Problem, grid: FrequencyGrid, weights: NoiseWeights) -> Self {
        let (mut c, mut s) = (zeros(problem.noise.chunks()), zeros(problem.noise.chunks()));
        let margin = if problem.noise.rotation().is_some() { 1e-6 } else { 0.0 };
        let mut norms = Vec::with_capacity(grid.cells);
        grid.sweep(problem, |_, cosines, sines| {
            problem.noise.rotate_roughly([&narrowed(cosines), &narrowed(sines)], [&mut c, &mut s]);
            let mut sums = [Lanes::ZERO; 3];
            for ((&c, &s), &weight) in c.iter().zip(&s).zip(&weights.values) {
                sums = [sums[0] + c * weight * c, sums[1] + c * weight * s, sums[2] + s * weight * s];
            }
            // Erring high by more than the rounding keeps a sinusoid that other columns explain from seeming to fit.
            let [cc, cs, ss] = sums.map(total);
            norms.push([cc + margin * (cc + ss), cs, ss + margin * (cc + ss)]);
        });
        Self { grid, weights, norms }
    }
}

/// ln L gains bᵀa − ½ aᵀGa from a sinusoid with amplitudes a, once the other columns are refitted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SinusoidFit {
    /// G: cos·cos, cos·sin, sin·sin.
    pub gram: [f64; 3],
    /// b.
    pub pull: [f64; 2],
}

impl SinusoidFit {
    /// The fall in χ² at the best amplitudes under a Gaussian prior of this precision, and det(G + precision).
    pub fn gain(&self, precision: f64) -> (f64, f64) {
        let ([cc, cs, ss], [c, s]) = (self.gram, self.pull);
        let (cc, ss) = (cc.max(0.0) + precision, ss.max(0.0) + precision);
        let determinant = (cc * ss - cs * cs).max(precision * precision).max(1e-12 * cc * ss);
        ((ss * c * c - 2.0 * cs * c * s + cc * s * s).max(0.0) / determinant, determinant)
    }
}

/// The problem's linear terms and `others` made orthonormal, and what they leave of the velocities.
fn project(problem: &Problem, others: &[&[Lanes]], weights: &[Lanes]) -> (Vec<Vec<Lanes>>, Vec<Lanes>) {
    let mut basis: Vec<Vec<Lanes>> = Vec::new();
    let remainder = |column: &[Lanes], basis: &[Vec<Lanes>]| {
        let mut rest = column.to_vec();
        for unit in basis {
            let along = weighted_dot(&rest, unit, weights);
            add_scaled(&mut rest, -along, unit);
        }
        rest
    };
    for column in problem.linear.iter().map(|term| &term.column[..]).chain(others.iter().copied()) {
        let rest = remainder(column, &basis);
        let norm = weighted_dot(&rest, &rest, weights);
        if norm > 1e-12 * weighted_dot(column, column, weights) {
            basis.push(rest.iter().map(|&value| value * splat(1.0 / norm.sqrt())).collect());
        }
    }
    let residuals = remainder(&problem.velocities, &basis);
    (basis, residuals)
}

/// A sinusoid in each cell, fitted beside the offsets, the trend and the rotated columns `others`.
pub fn fit_sinusoids(problem: &Problem, norms: &SinusoidNorms, others: &[&[Lanes]]) -> Vec<SinusoidFit> {
    let (basis, residuals) = project(problem, others, &norms.weights.values);
    // Moving Σ⁻¹ onto these few columns spares rotating every sinusoid.
    let dual = |column: &Vec<Lanes>| problem.noise.precision_times(column, &norms.weights);
    let (duals, residual_dual): (Vec<_>, _) = (basis.iter().map(dual).collect(), dual(&residuals));
    let mut fits = Vec::with_capacity(norms.grid.cells);
    norms.grid.sweep(problem, |cell, cosines, sines| {
        let along = |column: &[Lanes]| {
            let add = |[c, s]: [Lanes; 2], ((&cos, &sin), &x): ((&Lanes, &Lanes), &Lanes)| {
                [c + cos * x, s + sin * x]
            };
            cosines.iter().zip(sines).zip(column).fold([Lanes::ZERO; 2], add).map(total)
        };
        let mut gram = norms.norms[cell];
        for [c, s] in duals.iter().map(|column| along(column)) {
            gram = [gram[0] - c * c, gram[1] - c * s, gram[2] - s * s];
        }
        fits.push(SinusoidFit { gram, pull: along(&residual_dual) });
    });
    fits
}

/// A curve over period, ascending.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Periodogram {
    pub periods: Vec<f64>,
    pub powers: Vec<f64>,
}

impl Periodogram {
    /// The gain in ln L from one circular orbit, with the jitter that best fits no planet.
    pub fn of(problem: &Problem, range: PeriodRange) -> Self {
        let weights_at = |step: u32| {
            let jitter = problem.spec.priors.jitter.quantile(f64::from(step) / 60.0);
            problem.noise.weights(&vec![jitter; problem.jitters()])
        };
        let score = |weights: NoiseWeights| {
            let residuals = project(problem, &[], &weights.values).1;
            (weights.ln_norm - 0.5 * weighted_dot(&residuals, &residuals, &weights.values), weights)
        };
        let best = (0..=60).map(weights_at).map(score).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        let norms = SinusoidNorms::new(problem, FrequencyGrid::new(problem, range, 8.0), best.1);
        let precision = 1.0 / (problem.spec.priors.amplitude.max * problem.spec.priors.amplitude.max);
        let fits = fit_sinusoids(problem, &norms, &[]);
        let point = |cell: usize| (1.0 / norms.grid.frequency(cell), 0.5 * fits[cell].gain(precision).0);
        let (periods, powers) = (0..fits.len()).rev().map(point).unzip();
        Self { periods, powers }.thinned(1000)
    }

    /// Keeps the lowest and the highest point in each of `bins` steps of ln P, which is all that a plot can show.
    pub fn thinned(&self, bins: usize) -> Self {
        let (Some(&first), Some(&last)) = (self.periods.first(), self.periods.last()) else {
            return self.clone();
        };
        let bin =
            |index: &usize| (ln(self.periods[*index] / first) / ln(last / first) * bins as f64) as usize;
        let by_power = |a: &&usize, b: &&usize| self.powers[**a].total_cmp(&self.powers[**b]);
        let indices: Vec<usize> = (0..self.periods.len()).collect();
        let mut kept: Vec<usize> = indices
            .chunk_by(|a, b| bin(a) == bin(b))
            .flat_map(|run| {
                run.iter().min_by(by_power).into_iter().chain(run.iter().max_by(by_power)).copied()
            })
            .collect();
        kept.sort_unstable();
        kept.dedup();
        let (periods, powers) = kept.iter().map(|&index| (self.periods[index], self.powers[index])).unzip();
        Self { periods, powers }
    }
}
