//! Diffusive nested sampling (Brewer, Pártay & Csányi 2011): particles wander over a mixture of nested levels.

use super::cube::{Cube, Particle};
use super::moves::{self, GENERAL_MIX, above};
use crate::math::random::Stream;
use crate::math::real::{exp, ln, square};
use crate::math::statistics::{quantile, sorted};
use crate::math::weights::ln_add;

/// The share of a level that the next is meant to hold, 1 / e.
const COMPRESSION: f64 = 0.367_879_441_171_442_3;
/// That share counts as this many visits when masses are revised.
const CONFIDENCE: f64 = 300.0;
/// Past states kept for each level, which give the moves their scale.
const ARCHIVE: usize = 120;

struct Level {
    ln_floor: f64,
    archive: Vec<Particle>,
    /// Steps that a particle spent assigned to it.
    stays: f64,
}

/// For each level, how many states were fair draws from it, and how many of those lay in the next.
#[derive(Clone, Default)]
pub struct Census(Vec<[f64; 2]>);

impl Census {
    pub fn count(&mut self, visit: Visit) {
        self.0.resize(self.0.len().max(visit.shell + 1), [0.0; 2]);
        for level in visit.level..=visit.shell {
            self.0[level][0] += 1.0;
            self.0[level][1] += f64::from(level < visit.shell);
        }
    }

    /// The prior mass in each level.
    pub fn ln_volumes(&self, levels: usize) -> Vec<f64> {
        let mut ln_volumes = vec![0.0];
        for level in 0..levels - 1 {
            let [visits, exceeded] = self.0.get(level).copied().unwrap_or_default();
            ln_volumes
                .push(ln_volumes[level] + ln((exceeded + CONFIDENCE * COMPRESSION) / (visits + CONFIDENCE)));
        }
        ln_volumes
    }
}

#[derive(Clone, Copy)]
pub struct Visit {
    /// The level that the particle explored.
    pub level: usize,
    /// The highest level that holds it.
    pub shell: usize,
}

pub struct Diffusion {
    levels: Vec<Level>,
    particles: Vec<(Particle, usize)>,
    /// Λ while levels are built; then all weigh the same.
    backtrack: Option<f64>,
    /// States above the top level, from which the next is made.
    candidates: Vec<Particle>,
    pub census: Census,
    /// Running totals of each level's weight over its volume.
    ln_totals: Vec<f64>,
    ln_lower_z: f64,
    steps: u64,
    stream: Stream,
}

impl Diffusion {
    pub fn new(cube: &mut Cube, particles: usize, backtrack: f64, mut stream: Stream) -> Self {
        let archive = (0..ARCHIVE).map(|_| cube.draw_from_prior(&mut stream)).collect();
        Self {
            levels: vec![Level { ln_floor: f64::MIN, archive, stays: 0.0 }],
            particles: (0..particles).map(|_| (cube.draw_from_prior(&mut stream), 0)).collect(),
            backtrack: Some(backtrack),
            candidates: Vec::new(),
            census: Census::default(),
            ln_totals: vec![0.0],
            ln_lower_z: f64::NEG_INFINITY,
            steps: 0,
            stream,
        }
    }

    pub fn levels(&self) -> usize {
        self.levels.len()
    }

    /// Moves one particle within its level, and then draws its level anew.
    pub fn step(&mut self, cube: &mut Cube) -> (Visit, &Particle) {
        self.steps += 1;
        if self.steps.is_multiple_of(500) {
            self.reweigh();
        }
        // A few steps in a row let the likelihood reuse the planets that did not move.
        let index = (self.steps / 5 % self.particles.len() as u64) as usize;
        let ((particle, level), stream) = (&mut self.particles[index], &mut self.stream);
        let home = &mut self.levels[*level];
        moves::step(cube, particle, &home.archive, GENERAL_MIX, stream, above(home.ln_floor));
        home.stays += 1.0;
        if stream.uniform() < 30.0 / (100.0 + home.stays) {
            home.archive[stream.below(ARCHIVE)].clone_from(particle);
        }
        let shell = self.levels[1..].partition_point(|level| level.ln_floor <= particle.ln_likelihood);
        let visit = Visit { level: *level, shell };
        self.census.count(visit);
        if self.backtrack.is_some() && shell + 1 == self.levels.len() {
            self.candidates.push(particle.clone());
        }
        let drawn = self.ln_totals[shell] + ln(stream.uniform());
        *level = self.ln_totals[..shell].partition_point(|&total| total < drawn);
        (visit, particle)
    }

    /// Adds a level if `needed` states above the top one have been seen. True once no more levels are needed.
    pub fn try_to_add_level(&mut self, needed: usize) -> bool {
        if self.candidates.len() < needed {
            return false;
        }
        let values = sorted(self.candidates.iter().map(|particle| particle.ln_likelihood));
        let (ln_floor, top) = (quantile(&values, 1.0 - COMPRESSION), values[values.len() - 1]);
        let ln_volume = -(self.levels.len() as f64);
        if top - ln_floor < 1e-4 || top + ln_volume < self.ln_lower_z - 4.0 {
            return true;
        }
        self.ln_lower_z = ln_add(self.ln_lower_z, ln_floor + ln_volume);
        self.candidates.retain(|particle| particle.ln_likelihood >= ln_floor);
        let archive =
            (0..ARCHIVE).map(|_| self.candidates[self.stream.below(self.candidates.len())].clone()).collect();
        self.levels.push(Level { ln_floor, archive, stays: 0.0 });
        self.reweigh();
        // As in DNest4, a particle left far behind restarts from one that kept up.
        let reach = (2.0 * self.backtrack.unwrap_or(0.0)) as usize;
        for index in 0..self.particles.len() {
            if self.particles[index].1 + reach < self.levels.len() - 1 {
                self.restart(index, self.levels.len() - 2);
            }
        }
        false
    }

    /// Ends the building. Particles spread over the levels, which from now on weigh the same.
    pub fn explore(&mut self) {
        (self.backtrack, self.census, self.candidates) = (None, Census::default(), Vec::new());
        for index in 0..self.particles.len() {
            self.restart(index, (2 * index + 1) * self.levels.len() / (2 * self.particles.len()));
        }
        self.levels.iter_mut().for_each(|level| level.stays = 0.0);
        self.reweigh();
    }

    fn restart(&mut self, index: usize, level: usize) {
        self.particles[index] = (self.levels[level].archive[self.stream.below(ARCHIVE)].clone(), level);
    }

    fn reweigh(&mut self) {
        let count = self.levels.len();
        let mean_stays = self.levels.iter().map(|level| level.stays).sum::<f64>() / count as f64;
        let (ln_volumes, mut total) = (self.census.ln_volumes(count), f64::NEG_INFINITY);
        let running_total = |(index, level): (usize, &Level)| {
            let ln_weight = match self.backtrack {
                Some(scale) => index as f64 / scale,
                // Nudges particles towards the levels that have had fewer visits.
                None => ln(square((mean_stays + 2000.0) / (level.stays + 2000.0))),
            };
            total = ln_add(total, ln_weight - ln_volumes[index]);
            total
        };
        self.ln_totals = self.levels.iter().enumerate().map(running_total).collect();
    }
}

/// The prior mass between each level and the next.
pub fn ln_shell_volumes(census: &Census, levels: usize) -> Vec<f64> {
    let ln_volumes = census.ln_volumes(levels);
    let kept = |level: usize| ln_volumes.get(level + 1).map_or(0.0, |next| exp(next - ln_volumes[level]));
    (0..levels).map(|level| ln_volumes[level] + ln(1.0 - kept(level))).collect()
}
