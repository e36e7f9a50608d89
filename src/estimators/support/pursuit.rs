//! Basis pursuit de-noising (Chen, Donoho & Saunders 1998): the sparsest spectrum that fits to within the noise.
//!
//! It minimises ½‖r‖² + λ Σ‖x_f‖ over whitened sinusoids, each frequency's pair made orthonormal, by coordinate
//! descent on the frequencies in use. The caller lowers λ until ‖r‖ meets its tolerance.

use crate::math::lanes::{Lanes, add_scaled, dot, sin_cos_turns, splat, total, zeros};
use crate::math::real::hypot;
use crate::model::{FrequencyGrid, LinearModel, SinusoidFit, SinusoidNorms, fit_sinusoids};

/// No spectrum with more lines than this is sparse.
const MOST_LINES: usize = 150;
/// Of a constant's weight: keeps a sinusoid that the offsets explain from dividing by zero.
const RELATIVE_RIDGE: f64 = 1e-9;

struct Line {
    cell: usize,
    /// Decorrelated, orthonormal, and clear of the offsets and the trend.
    columns: [Vec<Lanes>; 2],
    coefficients: [f64; 2],
}

pub struct Pursuit<'a> {
    model: &'a LinearModel,
    grid: FrequencyGrid,
    /// Each cell's cos·cos, cos·sin and sin·sin.
    grams: Vec<[f64; 3]>,
    /// The offsets and the trend, orthonormal and not penalised.
    free: Vec<Vec<Lanes>>,
    lines: Vec<Line>,
    residuals: Vec<Lanes>,
}

impl<'a> Pursuit<'a> {
    /// The model is assembled, with no planet, at the noise that is assumed.
    pub fn new(model: &'a LinearModel, grid: FrequencyGrid) -> Self {
        let grams =
            fit_sinusoids(model, &SinusoidNorms::new(model, grid)).iter().map(|fit| fit.gram).collect();
        let (free, residuals) = model.orthonormal();
        Self { model, grid, grams, free, lines: Vec::new(), residuals }
    }

    pub fn chi_squared(&self) -> f64 {
        self.model.factor().inner(&self.residuals, &self.residuals)
    }

    pub fn is_full(&self) -> bool {
        self.lines.len() >= MOST_LINES
    }

    /// The length of the residuals' projection on each cell's pair. A cell enters when λ falls below it.
    pub fn correlations(&self) -> Vec<f64> {
        let (problem, factor) = (&self.model.problem, self.model.factor());
        let (dual, mut lengths) = (problem.noise.precision_times(&self.residuals, factor), Vec::new());
        let ridge = RELATIVE_RIDGE * factor.weights().iter().copied().map(total).sum::<f64>();
        self.grid.sweep(problem, |cell, cosines, sines| {
            let fit =
                SinusoidFit { gram: self.grams[cell], projections: [dot(cosines, &dual), dot(sines, &dual)] };
            lengths.push(fit.gain(ridge).0.sqrt());
        });
        lengths
    }

    /// Solves for one λ, starting from the solution for the last. Returns the sweeps over the grid that it made.
    pub fn solve(&mut self, penalty: f64) -> usize {
        const MOST_SWEEPS: usize = 8;
        for sweep in 1..=MOST_SWEEPS {
            self.descend(penalty);
            let lengths = self.correlations();
            let is_wanted = |&cell: &usize| {
                let near = &lengths[cell.saturating_sub(1)..(cell + 2).min(lengths.len())];
                lengths[cell] > 1.002 * penalty
                    && near.iter().all(|&other| other <= lengths[cell])
                    && self.lines.iter().all(|line| line.cell != cell)
            };
            let mut wanted: Vec<usize> = (0..lengths.len()).filter(is_wanted).collect();
            if wanted.is_empty() || self.is_full() || sweep == MOST_SWEEPS {
                return sweep;
            }
            wanted.sort_by(|&a, &b| lengths[b].total_cmp(&lengths[a]));
            wanted.into_iter().take(12).for_each(|cell| self.add_line(cell));
        }
        MOST_SWEEPS
    }

    fn add_line(&mut self, cell: usize) {
        let (problem, rate) = (&self.model.problem, splat(self.grid.frequency(cell)));
        let (sines, cosines): (Vec<_>, Vec<_>) =
            problem.times.iter().map(|&time| sin_cos_turns(rate * time)).unzip();
        let mut before = self.free.clone();
        let columns = [cosines, sines].map(|wave| {
            let wave = self.model.factor().decorrelated(problem.noise.basis.rotated(&wave));
            let unit = self.model.unit_beside(&before, &wave).unwrap_or_else(|| zeros(wave.len()));
            before.push(unit.clone());
            unit
        });
        self.lines.push(Line { cell, columns, coefficients: [0.0; 2] });
    }

    fn descend(&mut self, penalty: f64) {
        for _ in 0..100 {
            let mut largest_change: f64 = 0.0;
            for Line { columns, coefficients, .. } in &mut self.lines {
                let free =
                    [0, 1].map(|k| coefficients[k] + self.model.factor().inner(&columns[k], &self.residuals));
                let kept = (1.0 - penalty / hypot(free[0], free[1])).max(0.0);
                for k in 0..2 {
                    let change = kept * free[k] - coefficients[k];
                    add_scaled(&mut self.residuals, -change, &columns[k]);
                    (coefficients[k], largest_change) = (kept * free[k], largest_change.max(change.abs()));
                }
            }
            if largest_change < 1e-3 * penalty {
                break;
            }
        }
        self.lines.retain(|line| line.coefficients != [0.0; 2]);
    }

    /// The frequency and the amplitude, in m/s, of each line. Neighbouring cells that share a signal are joined.
    pub fn peaks(&self) -> Vec<(f64, f64)> {
        let line = |line: &Line| {
            let [cc, _, ss] = self.grams[line.cell];
            let length = hypot(line.coefficients[0], line.coefficients[1]);
            (self.grid.frequency(line.cell), length / (0.5 * (cc + ss)).max(1e-300).sqrt(), length)
        };
        let mut lines: Vec<(f64, f64, f64)> = self.lines.iter().map(line).collect();
        lines.sort_by(|a, b| b.2.total_cmp(&a.2));
        let mut peaks: Vec<(f64, f64, f64)> = Vec::new();
        for (frequency, amplitude, length) in lines {
            match peaks
                .iter_mut()
                .find(|peak| (peak.0 - frequency).abs() * self.model.problem.resolving_days() < 0.6)
            {
                Some(peak) => (peak.1, peak.2) = (peak.1 + amplitude, peak.2 + length),
                None => peaks.push((frequency, amplitude, length)),
            }
        }
        // By length, since a very long period can have a huge amplitude and explain little.
        peaks.sort_by(|a, b| b.2.total_cmp(&a.2));
        peaks.into_iter().map(|(frequency, amplitude, _)| (frequency, amplitude)).collect()
    }
}
