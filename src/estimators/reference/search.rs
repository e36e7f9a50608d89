//! Finds the posterior's modes planet by planet, following several rivals at each step.

use std::rc::Rc;

use super::climb::Mode;
use super::eccentric::{EXTREME, MILD, best_shapes, rank_peaks};
use super::field::{Field, Scanner, grid};
use super::integrand::Integrand;
use super::space::{Point, Shape, Space};
use crate::estimators::{Context, Effort};
use crate::math::random::Stream;
use crate::math::real::{cosh, exp, ln, square};

/// A rival this far below the best in ln evidence is not followed.
const HOPELESS: f64 = 25.0;

/// A field, and the mode and free slot that it was scanned for.
struct Scan {
    mode: Rc<Mode>,
    slot: usize,
    field: Rc<Field>,
}

pub struct Search {
    space: Rc<Space>,
    /// By number of planets, heaviest first.
    pub modes: Vec<Vec<Rc<Mode>>>,
    scans: Vec<Scan>,
    scanner: Scanner,
    stream: Stream,
    context: Context,
    peaks_per_scan: usize,
}

impl Search {
    /// `progress` is the share of the whole run that the search stands for.
    pub async fn run(context: &Context, integrand: &mut Integrand, progress: f64) -> Self {
        let space = integrand.space.clone();
        let cheapness = (100 / space.problem.data.rows()).clamp(1, 4);
        let mut search = Self {
            modes: vec![Vec::new(); space.planets + 1],
            scans: Vec::new(),
            scanner: Scanner::default(),
            stream: context.stream("reference/search"),
            context: context.clone(),
            peaks_per_scan: cheapness * context.effort.choose([6, 10, 16]),
            space: space.clone(),
        };
        search.climb_from(
            integrand,
            Point { levels: vec![1.0; space.problem.jitters()], shapes: Vec::new() },
            Vec::new(),
        );
        for planets in 1..=space.planets {
            let rivals = search.leaders(planets - 1, cheapness.min(2) * context.effort.choose([3, 5, 8]));
            for (rank, parent) in rivals.iter().enumerate() {
                search.extend(integrand, parent, rank == 0);
                let done = (planets - 1) as f64 + (rank + 1) as f64 / rivals.len() as f64;
                context.pause(progress * done / space.planets as f64).await;
            }
            search.reconsider(integrand, planets);
        }
        search
    }

    fn leaders(&self, planets: usize, count: usize) -> Vec<Rc<Mode>> {
        let modes = &self.modes[planets];
        modes.iter().take(count).filter(|mode| mode.ln_mass > modes[0].ln_mass - HOPELESS).cloned().collect()
    }

    /// Climbs, and records the mode. Returns it, or the known one that it repeats, and whether it is new.
    pub fn climb_from(
        &mut self,
        integrand: &mut Integrand,
        start: Point,
        slots: Vec<usize>,
    ) -> Option<(Rc<Mode>, bool)> {
        let mode = Rc::new(integrand.climb(start, slots, &mut self.stream)?);
        let modes = &mut self.modes[mode.slots.len()];
        if let Some(known) = modes.iter().find(|known| is_same_mode(&self.space, known, &mode)) {
            return Some((known.clone(), false));
        }
        modes.insert(modes.partition_point(|other| other.ln_mass >= mode.ln_mass), mode.clone());
        Some((mode, true))
    }

    /// The slots that a mode leaves empty.
    pub fn free_slots(&self, taken: &[usize]) -> Vec<usize> {
        (0..self.space.planets).filter(|slot| !taken.contains(slot)).collect()
    }

    /// Tries one more planet beside those of `parent`.
    fn extend(&mut self, integrand: &mut Integrand, parent: &Rc<Mode>, is_leader: bool) {
        if self.scans.iter().any(|scan| Rc::ptr_eq(&scan.mode, parent)) {
            return;
        }
        let distinct = if self.space.exchangeable { 1 } else { usize::MAX };
        for slot in self.free_slots(&parent.slots).into_iter().take(distinct) {
            let field = Rc::new(self.scanner.scan(integrand, parent, slot, self.peaks_per_scan));
            self.context.spend(grid(&self.space.problem, self.space.ranges[slot]).cells as u64);
            self.scans.push(Scan { mode: parent.clone(), slot, field: field.clone() });
            for (rank, &peak) in field.peaks.iter().enumerate() {
                self.try_planet(integrand, &parent.point, &parent.slots, slot, [peak, 0.0, 0.0]);
                if !self.space.problem.spec.circular && rank < self.peaks_per_scan / 2 {
                    for shape in best_shapes(integrand, parent, slot, peak, MILD) {
                        self.try_planet(integrand, &parent.point, &parent.slots, slot, shape);
                    }
                }
            }
            self.try_companions(integrand, parent, slot);
            if is_leader && self.could_hide_an_eccentric_planet(parent.slots.len() + 1) {
                self.try_eccentric(integrand, parent, slot, &field.peaks);
            }
        }
    }

    fn try_planet(
        &mut self,
        integrand: &mut Integrand,
        others: &Point,
        taken: &[usize],
        slot: usize,
        shape: Shape,
    ) {
        let (low, high) = self.space.bounds[slot];
        if (low..=high).contains(&shape[0]) {
            let mut start = others.clone();
            start.shapes.push(shape);
            self.climb_from(integrand, start, [taken, &[slot]].concat());
        }
    }

    /// One planet's signal may be two planets': a 2:1 pair mimics eccentricity, and a close pair a single peak.
    fn try_companions(&mut self, integrand: &mut Integrand, parent: &Mode, slot: usize) {
        for (planet, shape) in parent.point.shapes.iter().enumerate() {
            let (frequency, nudge) = (exp(shape[0]), 0.3 / self.space.problem.resolving_days());
            let mut rounded = parent.point.clone();
            rounded.shapes[planet] = [shape[0], 0.0, 0.0];
            for companion in [2.0 * frequency, 0.5 * frequency, frequency + nudge, frequency - nudge] {
                self.try_planet(integrand, &rounded, &parent.slots, slot, [ln(companion), 0.0, 0.0]);
            }
        }
    }

    /// Whether the best fit so far leaves enough scatter to repay a very eccentric orbit's small prior.
    fn could_hide_an_eccentric_planet(&self, planets: usize) -> bool {
        let problem = &self.space.problem;
        let rows = problem.data.rows();
        let room = |mode: &Rc<Mode>| -> f64 {
            (0..rows).map(|row| ln(cosh(mode.point.levels[problem.jitter_of(row)]))).sum()
        };
        let is_roomy =
            self.modes[planets].first().is_none_or(|best| room(best) > (0.5 * rows as f64).min(80.0));
        !problem.spec.circular && (is_roomy || self.context.effort > Effort::Quick)
    }

    fn try_eccentric(&mut self, integrand: &mut Integrand, parent: &Mode, slot: usize, peaks: &[f64]) {
        let count = self.context.effort.choose([3, 5, 8]);
        let mut candidates = rank_peaks(integrand, parent, slot, count);
        // The highest peak is often a harmonic.
        let fundamentals = |&peak: &f64| [1.0, 2.0, 3.0].map(|harmonic| peak - ln(harmonic));
        candidates.extend(peaks.iter().take(count / 2).flat_map(fundamentals));
        let (low, high) = self.space.bounds[slot];
        let mut tried: Vec<Shape> = Vec::new();
        for candidate in candidates.into_iter().map(|ln_frequency| [ln_frequency, 0.0, 0.0]) {
            if (low..=high).contains(&candidate[0])
                && tried.iter().all(|other| self.space.separation(other, &candidate) > 0.25)
            {
                tried.push(candidate);
                for shape in best_shapes(integrand, parent, slot, candidate[0], EXTREME) {
                    self.try_planet(integrand, &parent.point, &parent.slots, slot, shape);
                }
            }
        }
    }

    /// An early choice may look wrong once later planets are in: drops each planet in turn, and searches again.
    fn reconsider(&mut self, integrand: &mut Integrand, planets: usize) {
        for _ in 0..3 {
            let Some(best) = self.modes[planets].first().cloned().filter(|_| planets > 1) else { return };
            for dropped in 0..planets {
                let (mut start, mut slots) = (best.point.clone(), best.slots.clone());
                start.shapes.remove(dropped);
                slots.remove(if self.space.exchangeable { planets - 1 } else { dropped });
                if let Some((parent, _)) = self.climb_from(integrand, start, slots) {
                    self.extend(integrand, &parent, false);
                }
            }
            if self.modes[planets][0].ln_mass < best.ln_mass + 1.0 {
                return;
            }
        }
    }

    /// The field for a free slot, from the scanned mode whose planets are most like `shapes`.
    pub fn field_beside(&self, shapes: &[Shape], slot: usize) -> Rc<Field> {
        let likeness = |scan: &Scan| {
            let nearest = |own: &Shape| {
                shapes.iter().map(|shape| self.space.separation(own, shape)).fold(9.0, f64::min)
            };
            let matches: f64 =
                scan.mode.point.shapes.iter().map(|own| (1.0 - 2.0 * nearest(own)).max(-1.0)).sum();
            matches + 1e-6 * scan.mode.ln_mass
        };
        let candidates = self.scans.iter().filter(|scan| self.space.exchangeable || scan.slot == slot);
        let best = candidates.max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        best.map_or_else(|| Rc::new(Field::flat(self.space.ranges[slot])), |scan| scan.field.clone())
    }
}

/// Whether each planet of one lies within about a standard deviation of a planet of the other.
fn is_same_mode(space: &Space, known: &Mode, other: &Mode) -> bool {
    let dimensions = space.shape_dimensions;
    let mut unmatched: Vec<usize> = (0..other.slots.len()).collect();
    let all_match = known.point.shapes.iter().enumerate().all(|(planet, shape)| {
        let is_near = |&candidate: &usize| {
            let distance = |axis: usize| {
                let index = planet * dimensions + axis;
                square(shape[axis] - other.point.shapes[candidate][axis]) / known.covariance[(index, index)]
            };
            (space.exchangeable || known.slots[planet] == other.slots[candidate])
                && (0..dimensions).map(distance).sum::<f64>() < 1.5
        };
        unmatched.iter().position(is_near).map(|position| unmatched.remove(position)).is_some()
    });
    all_match && other.ln_mass < known.ln_mass + 3.0
}
