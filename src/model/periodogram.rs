//! Grids of frequencies, and the periodograms that are shown.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::{LinearModel, Parameters, PeriodRange, Problem, SinusoidNorms, fit_sinusoids};
use crate::math::lanes::{Lanes, sin_cos_turns, splat};
use crate::math::real::{ln, square};

/// Bounds a grid's memory and time. It holds 100 years at periods down to a day.
const MOST_CELLS: f64 = 200_000.0;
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
