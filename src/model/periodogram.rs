//! Sinusoids fitted at every frequency of a grid, under the model's noise.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::{LinearModel, Noise, Parameters, PeriodRange, Problem};
use crate::math::lanes::{Lanes, sin_cos_turns, splat, total, zeros};
use crate::math::precision::narrowed;
use crate::math::real::{ln, square};

/// Bounds a grid's memory and time. It holds 100 years at periods down to a day.
const MOST_CELLS: f64 = 200_000.0;
/// Of a sinusoid's squared length: more than single precision's rounding of it.
const ROUNDING_MARGIN: f64 = 1e-6;
/// For periodograms that are shown: enough that a peak's top is never missed by a tenth.
const SHOWN_CELLS_PER_PEAK: f64 = 8.0;
/// About the pixels across a figure.
const SHOWN_BINS: usize = 1000;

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
        let cells = wanted.min(MOST_CELLS);
        Self { start, step: width / cells, cells: cells as usize, resolved: cells == wanted }
    }

    /// The middle of a cell.
    pub fn frequency(&self, cell: usize) -> f64 {
        self.start + (cell as f64 + 0.5) * self.step
    }

    /// Calls `visit` with the cosine and sine columns, plain, of each cell in turn.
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

/// cᵀΣ⁻¹c, cᵀΣ⁻¹s and sᵀΣ⁻¹s in each cell. They are the costly part, and depend on the noise alone.
pub struct SinusoidNorms {
    pub grid: FrequencyGrid,
    norms: Vec<[f64; 3]>,
}

impl SinusoidNorms {
    pub fn new(model: &LinearModel, grid: FrequencyGrid) -> Self {
        let (problem, factor) = (&model.problem, model.factor());
        let basis = &problem.noise.basis;
        let margin = if problem.spec.noise == Noise::White { 0.0 } else { ROUNDING_MARGIN };
        let mut norms = Vec::with_capacity(grid.cells);
        // Two cells fill a batch of four columns.
        let mut batch = [(); 2].map(|()| [(); 2].map(|()| zeros(basis.chunks())));
        grid.sweep(problem, |cell, cosines, sines| {
            let [c, s] = &mut batch[cell % 2];
            [&mut *c, &mut *s].into_iter().for_each(|column| column[cosines.len()..].fill(Lanes::ZERO));
            basis.rotate_roughly([&narrowed(cosines), &narrowed(sines)], [c, s]);
            if cell % 2 == 0 && cell + 1 < grid.cells {
                return;
            }
            let cells = &mut batch[..=cell % 2];
            factor.decorrelate(cells.iter_mut().flatten().map(Vec::as_mut_slice));
            for [c, s] in cells {
                let mut sums = [Lanes::ZERO; 3];
                for ((&c, &s), &weight) in c.iter().zip(&*s).zip(factor.weights()) {
                    sums = [sums[0] + c * weight * c, sums[1] + c * weight * s, sums[2] + s * weight * s];
                }
                // Erring high keeps a sinusoid that other columns explain from seeming to fit.
                let [cc, cs, ss] = sums.map(total);
                norms.push([cc + margin * (cc + ss), cs, ss + margin * (cc + ss)]);
            }
        });
        Self { grid, norms }
    }
}

/// ln L gains bᵀa − ½ aᵀGa from a sinusoid with amplitudes a, once the other columns are refitted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SinusoidFit {
    /// G: cos·cos, cos·sin, sin·sin.
    pub gram: [f64; 3],
    /// b.
    pub projections: [f64; 2],
}

impl SinusoidFit {
    /// The least share of cc·ss that the determinant keeps: below it there is only rounding.
    pub const LEAST_INDEPENDENCE: f64 = 1e-12;

    /// The fall in χ² at the best amplitudes under a Gaussian prior of this precision, and det(G + precision).
    pub fn gain(&self, precision: f64) -> (f64, f64) {
        let ([cc, cs, ss], [c, s]) = (self.gram, self.projections);
        let (cc, ss) = (cc.max(0.0) + precision, ss.max(0.0) + precision);
        let determinant =
            (cc * ss - cs * cs).max(precision * precision).max(Self::LEAST_INDEPENDENCE * cc * ss);
        ((ss * c * c - 2.0 * cs * c * s + cc * s * s).max(0.0) / determinant, determinant)
    }
}

/// A sinusoid in each cell, fitted beside the columns of an assembled model. `norms` must be for its noise.
pub fn fit_sinusoids(model: &LinearModel, norms: &SinusoidNorms) -> Vec<SinusoidFit> {
    let (problem, (basis, residuals)) = (&model.problem, model.orthonormal());
    // Moving Σ⁻¹ onto these few columns spares decorrelating every sinusoid.
    let dual = |column: &Vec<Lanes>| problem.noise.precision_times(column, model.factor());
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
        fits.push(SinusoidFit { gram, projections: along(&residual_dual) });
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
    /// The gain in ln L from one circular orbit, with the jitter that best fits no planet. A fitted kernel, which
    /// would take up the very peaks that this is to show, gives way to white noise.
    pub fn of(problem: &Rc<Problem>, range: PeriodRange) -> Self {
        const JITTER_STEPS: u32 = 60;
        if !problem.has_only_jitters() {
            let mut spec = problem.with_white_noise().spec;
            spec.known.clear();
            return Self::of(&Rc::new(Problem::new(problem.data.clone(), spec)), range);
        }
        let model_at = |step: u32| {
            let jitter = problem.spec.priors.jitter.quantile(f64::from(step) / f64::from(JITTER_STEPS));
            LinearModel::beside(problem, &vec![jitter; problem.jitters()], [].iter())
        };
        let scored = |model: LinearModel| (model.factor().ln_likelihood(&model.orthonormal().1), model);
        let best = (0..=JITTER_STEPS).map(model_at).map(scored).max_by(|a, b| a.0.total_cmp(&b.0));
        best.map_or_else(Self::default, |(_, model)| Self::of_model(&model, range))
    }

    /// The gain in ln L from one more circular orbit, under a fit's own noise and with its amplitudes refitted.
    pub fn beside(problem: &Rc<Problem>, at: &Parameters, range: PeriodRange) -> Self {
        Self::of_model(&LinearModel::beside(problem, &problem.nuisances(at), at.orbits.iter()), range)
    }

    fn of_model(model: &LinearModel, range: PeriodRange) -> Self {
        let norms =
            SinusoidNorms::new(model, FrequencyGrid::new(&model.problem, range, SHOWN_CELLS_PER_PEAK));
        let precision = 1.0 / square(model.problem.spec.priors.amplitude.max);
        let fits = fit_sinusoids(model, &norms);
        let point = |cell: usize| (1.0 / norms.grid.frequency(cell), 0.5 * fits[cell].gain(precision).0);
        let (periods, powers) = (0..fits.len()).rev().map(point).unzip();
        Self { periods, powers }.thinned(SHOWN_BINS)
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
