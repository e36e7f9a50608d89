//! Basis pursuit de-noising (Chen, Donoho & Saunders 1998): the sparsest spectrum that fits to within the noise.
//!
//! It minimises ½‖r‖² + λ Σ‖x_f‖ over whitened sinusoids, each frequency's pair made orthonormal, by coordinate
//! descent on the frequencies in use. The caller lowers λ until ‖r‖ meets its tolerance.

use crate::math::lanes::{Lanes, add_scaled, dot, sin_cos_turns, splat, weighted_dot};
use crate::math::real::hypot;
use crate::model::{FrequencyGrid, NoiseWeights, Problem, SinusoidFit, SinusoidNorms, fit_sinusoids};

/// No spectrum with more lines than this is sparse.
const MOST_LINES: usize = 150;

struct Line {
    cell: usize,
    /// Rotated, orthonormal, and clear of the offsets and the trend.
    columns: [Vec<Lanes>; 2],
    coefficients: [f64; 2],
}

pub struct Pursuit<'a> {
    problem: &'a Problem,
    grid: FrequencyGrid,
    weights: NoiseWeights,
    /// Each cell's cos·cos, cos·sin and sin·sin.
    grams: Vec<[f64; 3]>,
    /// The offsets and the trend, orthonormal and not penalised.
    free: Vec<Vec<Lanes>>,
    lines: Vec<Line>,
    residuals: Vec<Lanes>,
}

impl<'a> Pursuit<'a> {
    pub fn new(problem: &'a Problem, grid: FrequencyGrid, jitter: f64) -> Self {
        let norms =
            SinusoidNorms::new(problem, grid, problem.noise.weights(&vec![jitter; problem.jitters()]));
        let grams = fit_sinusoids(problem, &norms, &[]).iter().map(|fit| fit.gram).collect();
        let (free, lines, residuals) = (Vec::new(), Vec::new(), problem.velocities.clone());
        let mut pursuit = Self { problem, grid, weights: norms.weights, grams, free, lines, residuals };
        for term in &problem.linear {
            let column = pursuit.orthonormal(term.column.clone(), &[]);
            let along = weighted_dot(&column, &pursuit.residuals, &pursuit.weights.values);
            add_scaled(&mut pursuit.residuals, -along, &column);
            pursuit.free.push(column);
        }
        pursuit
    }

    /// Zero where nothing of the column is left.
    fn orthonormal(&self, mut column: Vec<Lanes>, also: &[Vec<Lanes>]) -> Vec<Lanes> {
        let product = |a: &[Lanes], b: &[Lanes]| weighted_dot(a, b, &self.weights.values);
        let before = product(&column, &column);
        for unit in self.free.iter().chain(also) {
            let along = product(&column, unit);
            add_scaled(&mut column, -along, unit);
        }
        let after = product(&column, &column);
        let scale = splat(if after > 1e-10 * before { 1.0 / after.sqrt() } else { 0.0 });
        column.iter().map(|&value| value * scale).collect()
    }

    pub fn chi_squared(&self) -> f64 {
        weighted_dot(&self.residuals, &self.residuals, &self.weights.values)
    }

    pub fn is_full(&self) -> bool {
        self.lines.len() >= MOST_LINES
    }

    /// The length of the residuals' projection on each cell's pair. A cell enters when λ falls below it.
    pub fn correlations(&self) -> Vec<f64> {
        let (dual, mut lengths) =
            (self.problem.noise.precision_times(&self.residuals, &self.weights), Vec::new());
        let ridge = 1e-9 * dot(&self.weights.values, &self.problem.noise.live);
        self.grid.sweep(self.problem, |cell, cosines, sines| {
            let fit = SinusoidFit { gram: self.grams[cell], pull: [dot(cosines, &dual), dot(sines, &dual)] };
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
        let (noise, rate) = (&self.problem.noise, splat(self.grid.frequency(cell)));
        let (sines, cosines): (Vec<_>, Vec<_>) =
            self.problem.times.iter().map(|&time| sin_cos_turns(rate * time)).unzip();
        let first = self.orthonormal(noise.rotated(&cosines), &[]);
        let second = self.orthonormal(noise.rotated(&sines), std::slice::from_ref(&first));
        self.lines.push(Line { cell, columns: [first, second], coefficients: [0.0; 2] });
    }

    fn descend(&mut self, penalty: f64) {
        for _ in 0..100 {
            let mut largest_change: f64 = 0.0;
            for Line { columns, coefficients, .. } in &mut self.lines {
                let free = [0, 1].map(|k| {
                    coefficients[k] + weighted_dot(&columns[k], &self.residuals, &self.weights.values)
                });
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
                .find(|peak| (peak.0 - frequency).abs() * self.problem.resolving_days() < 0.6)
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
