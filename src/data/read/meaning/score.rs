//! Scoring whole readings: a time, a velocity and an uncertainty together, on names, places and contents.

use super::candidate::Candidate;
use super::contents::FEWEST_TO_JUDGE;
use crate::data::read::names::PARTIAL;

// On the scale of `candidate`. Without names, the usual order is time, velocity, uncertainty.
const TIME_COMES_FIRST: f64 = 2.5;
const VELOCITY_FOLLOWS_TIME: f64 = 2.0;
const SIGMA_FOLLOWS_VELOCITY: f64 = 3.0;
const SIGMA_PRECEDES_VELOCITY: f64 = 1.0;
/// Where names speak, places only break ties.
const WEIGHT_OF_PLACE_BESIDE_A_NAME: f64 = 0.02;
/// Even so, an uncertainty belongs to the column before it.
pub(super) const NAMED_SIGMA_FOLLOWS: f64 = 2.0;
const OWN_SIGMA: f64 = PARTIAL + 3.0;
/// For passing over a velocity's own uncertainty, and for taking another column's.
const NOT_OWN_SIGMA: f64 = -2.0;
/// For a reading that loses every row.
const ALL_ROWS_LOST: f64 = -10.0;
/// For velocities that agree far better than these uncertainties allow.
const SIGMA_TOO_LARGE: f64 = -1.0;
pub(super) const FAR_LARGER: f64 = 10.0;
/// How many of the best times, of each one's best velocities and of their best uncertainties are tried.
const BREADTH: [usize; 3] = [4, 14, 4];

/// Indices into the candidates.
#[derive(Clone, Copy)]
pub(super) struct Scored {
    pub roles: [usize; 3],
    pub points: f64,
}

pub(super) struct Scorer<'a> {
    all: &'a [Candidate],
    /// The candidates that the user chose.
    fixed: [Option<usize>; 3],
    /// Each candidate's place among those that could be a measurement.
    places: Vec<Option<usize>>,
}

impl<'a> Scorer<'a> {
    pub fn new(all: &'a [Candidate], fixed: [Option<usize>; 3]) -> Self {
        let mut open: Vec<usize> =
            (0..all.len()).filter(|&i| all[i].points.iter().any(Option::is_some)).collect();
        // Row numbers and instruments' codes may come first.
        let is_bookkeeping = |found: &Candidate| found.contents.counts_rows || found.contents.is_codes();
        let leading = open.iter().take_while(|&&index| is_bookkeeping(&all[index])).count();
        open.drain(..leading.min(open.len().saturating_sub(fixed.len())));
        let places = (0..all.len()).map(|index| open.binary_search(&index).ok()).collect();
        Self { all, fixed, places }
    }

    /// Readings, best first. Without `contents`, only names and places count.
    pub fn readings(&self, contents: bool) -> Vec<Scored> {
        let mut found = Vec::new();
        for (time, time_points) in self.best(0, &[], contents) {
            for (velocity, velocity_points) in self.best(1, &[time], contents) {
                for (sigma, sigma_points) in self.best(2, &[time, velocity], contents) {
                    let roles = [time, velocity, sigma];
                    let together = if contents { self.together(roles) } else { 0.0 };
                    found.push(Scored {
                        roles,
                        points: time_points + velocity_points + sigma_points + together,
                    });
                }
            }
        }
        found.sort_by(|a, b| b.points.total_cmp(&a.points));
        found
    }

    /// The best candidates for a role, given those that have the roles before it.
    pub fn best(&self, role: usize, earlier: &[usize], contents: bool) -> Vec<(usize, f64)> {
        if let Some(chosen) = self.fixed[role] {
            return vec![(chosen, 0.0)];
        }
        let is_free = |index: &usize| !earlier.contains(index) && !self.fixed.contains(&Some(*index));
        let score = |index: usize| {
            let points = self.all[index].points[role]?;
            let name = if role == 2 { self.sigma_name(earlier[1], index, points.name) } else { points.name };
            let place = self.place(role, earlier, index, name > 0.0);
            Some((index, name + place + if contents { points.contents } else { 0.0 }))
        };
        let mut scored: Vec<(usize, f64)> = (0..self.all.len()).filter(is_free).filter_map(score).collect();
        scored.sort_by(|a, b| b.1.total_cmp(&a.1));
        scored.truncate(BREADTH[role]);
        scored
    }

    fn sigma_name(&self, velocity: usize, sigma: usize, by_itself: f64) -> f64 {
        let (owner, velocity_column) = (self.all[sigma].uncertainty_of, &self.all[velocity]);
        let is_inherited =
            owner.is_some() && owner == velocity_column.corrects && !velocity_column.has_own_sigma;
        if owner == Some(velocity) || is_inherited {
            return OWN_SIGMA;
        }
        let faults = [velocity_column.has_own_sigma, owner.is_some()].into_iter().filter(|&is| is).count();
        by_itself + NOT_OWN_SIGMA * faults as f64
    }

    fn place(&self, role: usize, earlier: &[usize], index: usize, is_named: bool) -> f64 {
        let follows =
            |a: usize, b: usize| self.places[a].is_some_and(|place| self.places[b] == Some(place + 1));
        let points = match *earlier {
            [] if self.places[index] == Some(0) => TIME_COMES_FIRST,
            [time] if follows(time, index) => VELOCITY_FOLLOWS_TIME,
            [_, velocity] if follows(velocity, index) => SIGMA_FOLLOWS_VELOCITY,
            // The time may stand between the two.
            [time, velocity]
                if follows(index, velocity) || follows(velocity, time) && follows(time, index) =>
            {
                SIGMA_PRECEDES_VELOCITY
            }
            _ => 0.0,
        };
        let is_own = role == 2 && self.all[index].uncertainty_of == Some(earlier[1]);
        match is_named {
            true if points == SIGMA_FOLLOWS_VELOCITY && !is_own => NAMED_SIGMA_FOLLOWS,
            true => points * WEIGHT_OF_PLACE_BESIDE_A_NAME,
            false => points,
        }
    }

    /// What only the three together can show: how many rows they keep, and whether their sizes agree.
    fn together(&self, roles: [usize; 3]) -> f64 {
        let [time, velocity, sigma] = roles.map(|index| &self.all[index].contents);
        let rows = time.sample.len();
        if rows < FEWEST_TO_JUDGE {
            return 0.0;
        }
        let is_usable = |&row: &usize| {
            time.sample[row].and(velocity.sample[row]).and(sigma.sample[row]).is_some_and(|sigma| sigma > 0.0)
        };
        let lost = 1.0 - (0..rows).filter(is_usable).count() as f64 / rows as f64;
        let is_too_large = sigma.median > FAR_LARGER * velocity.scatter;
        ALL_ROWS_LOST * lost + if is_too_large { SIGMA_TOO_LARGE } else { 0.0 }
    }
}
