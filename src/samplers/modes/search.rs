//! Finds the posterior's modes planet by planet, following several rivals at each step.

use std::rc::Rc;

use super::eccentric::{EXTREME, MILD, best_shapes, rank_peaks};
use super::frequencies::FrequencyDensity;
use super::integrand::Integrand;
use super::mode::{Mode, NuisanceFit};
use super::noise_modes::ACTIVE;
use super::scanner::Scanner;
use super::space::{Point, Shape, Space};
use crate::math::random::Stream;
use crate::math::real::{exp, ln};

/// A rival this far below the best in ln evidence is not followed.
const HOPELESS: f64 = 25.0;
/// Nor is the noise searched again beside one this far below.
pub(super) const NOT_WORTH_NOISE: f64 = 12.0;
/// A pass that gains less ln evidence than this is the last; there are never more than so many.
const WORTH_ANOTHER_PASS: f64 = 1.0;
const MOST_PASSES: usize = 3;
/// Besides the rival sets of planets, so many modes are followed that differ in their noise alone.
const NOISE_RIVALS: usize = 2;
/// A close companion is tried this far from a planet, in widths of a periodogram's peak.
const COMPANION_GAP: f64 = 0.3;
/// Candidates nearer than this, in the same widths, are one.
const SAME_CANDIDATE: f64 = 0.25;
/// About the ln prior that a very eccentric orbit must repay.
const ECCENTRIC_PENALTY: f64 = 80.0;
/// A mode is new, though in a known place, if its ln evidence is this much higher: the known one stopped short.
const CLEARLY_HIGHER: f64 = 3.0;

/// How widely to search.
#[derive(Clone, Copy, Debug)]
pub struct Breadth {
    /// Of each periodogram.
    pub peaks: usize,
    /// Sets of planets that go on to the next planet.
    pub rivals: usize,
    /// Periods at which very eccentric orbits are tried.
    pub eccentric_peaks: usize,
    /// Whether they are tried even where the scatter leaves no room for one.
    pub always_eccentric: bool,
    /// Sets of planets beside which a fitted kernel's modes are sought.
    pub noise_searches: usize,
    /// All but the best of those must be within this of the best with a planet fewer, in ln evidence.
    pub ln_faintness: f64,
    /// Between the rotations that are scanned.
    pub ln_rotation_step: f64,
}

impl Breadth {
    /// Enough to start a chain, which finds lesser modes by itself or not at all.
    pub const BRIEF: Self = Self {
        peaks: 3,
        rivals: 2,
        eccentric_peaks: 2,
        always_eccentric: false,
        noise_searches: 1,
        ln_faintness: 0.0,
        ln_rotation_step: 0.05,
    };

    /// Only the best few modes under white noise are of use to a search under a kernel.
    fn for_seeds(self) -> Self {
        Self { peaks: self.peaks.div_ceil(2), rivals: self.rivals.div_ceil(2), ..self }
    }
}

/// Where one more planet could be, and the mode and free label that this was scanned for.
#[derive(Clone)]
struct Scan {
    mode: Rc<Mode>,
    label: usize,
    frequencies: Rc<FrequencyDensity>,
}

/// Where planets share a prior, its state after some planets does not depend on how many are to follow.
#[derive(Clone)]
pub struct Search {
    space: Rc<Space>,
    /// By number of planets, heaviest first.
    pub modes: Vec<Vec<Rc<Mode>>>,
    scans: Vec<Scan>,
    scanner: Scanner,
    /// Those beside which the noise has been searched.
    noise_searched: Vec<Rc<Mode>>,
    stream: Stream,
    pub(super) breadth: Breadth,
    /// A kernel can take up a planet so well that no periodogram under it shows one. White noise cannot.
    under_white_noise: Option<Box<Self>>,
    max_ln_likelihood: f64,
}

impl Search {
    /// Calls `pause` now and then, with the share that is done.
    pub async fn run(
        integrand: &mut Integrand,
        breadth: Breadth,
        stream: Stream,
        pause: impl AsyncFn(f64),
    ) -> Self {
        let planets = integrand.space.planets;
        let mut search = Self::without_planets(integrand, breadth, stream, async || pause(0.0).await).await;
        for done in 0..planets {
            search.add_planet(integrand, async || pause(done as f64 / planets as f64).await).await;
        }
        search
    }

    fn begin(integrand: &mut Integrand, breadth: Breadth, stream: Stream) -> Self {
        let mut search = Self {
            modes: vec![Vec::new()],
            scans: Vec::new(),
            scanner: Scanner::default(),
            noise_searched: Vec::new(),
            space: integrand.space.clone(),
            stream,
            breadth,
            under_white_noise: None,
            max_ln_likelihood: f64::NEG_INFINITY,
        };
        let start = integrand.first_start();
        search.climb_from(integrand, start, Vec::new(), None);
        search
    }

    pub async fn without_planets(
        integrand: &mut Integrand,
        breadth: Breadth,
        stream: Stream,
        pause: impl AsyncFn(),
    ) -> Self {
        let mut search = Self::begin(integrand, breadth, stream);
        search.search_noise(integrand, 0, &pause).await;
        search.max_ln_likelihood = integrand.max_ln_likelihood;
        search
    }

    /// A copy that goes on with this integrand, which may be for more planets than it was begun with.
    pub fn resumed(&self, integrand: &mut Integrand) -> Self {
        integrand.max_ln_likelihood = integrand.max_ln_likelihood.max(self.max_ln_likelihood);
        Self { space: integrand.space.clone(), ..self.clone() }
    }

    pub async fn add_planet(&mut self, integrand: &mut Integrand, pause: impl AsyncFn()) {
        let mut seeds = Vec::new();
        if self.space.problem.spec.noise.is_fitted() {
            let white = &mut integrand.for_problem(self.space.problem.with_white_noise());
            let mut search = match &self.under_white_noise {
                Some(search) => search.resumed(white),
                None => Self::begin(white, self.breadth.for_seeds(), self.stream.fork()),
            };
            search.grow(white, &[], &pause).await;
            seeds.extend(search.modes[self.modes.len()].iter().take(self.breadth.rivals).cloned());
            self.under_white_noise = Some(Box::new(search));
        }
        self.grow(integrand, &seeds, &pause).await;
        self.max_ln_likelihood = integrand.max_ln_likelihood;
    }

    /// `seeds` are modes with as many planets under white noise.
    async fn grow(&mut self, integrand: &mut Integrand, seeds: &[Rc<Mode>], pause: &impl AsyncFn()) {
        let planets = self.modes.len();
        self.modes.push(Vec::new());
        for (rank, parent) in self.rivals(planets - 1).iter().enumerate() {
            self.extend(integrand, parent, rank == 0);
            pause().await;
        }
        seeds.iter().for_each(|seed| self.adopt(integrand, seed));
        self.search_noise(integrand, planets, pause).await;
        self.reconsider(integrand, planets, pause).await;
        self.search_noise(integrand, planets, pause).await;
    }

    /// The heaviest modes within `reach` of the best: up to `count` with planets of their own, and the others.
    fn leaders(&self, planets: usize, count: usize, reach: f64) -> [Vec<Rc<Mode>>; 2] {
        let (modes, [mut distinct, mut repeats]) =
            (&self.modes[planets], [Vec::<Rc<Mode>>::new(), Vec::new()]);
        for mode in modes.iter().filter(|mode| mode.ln_mass > modes[0].ln_mass - reach) {
            if self.space.is_joint() && distinct.iter().any(|known| known.has_planets_of(mode, &self.space)) {
                repeats.push(mode.clone());
            } else if distinct.len() < count {
                distinct.push(mode.clone());
            }
        }
        [distinct, repeats]
    }

    fn rivals(&self, planets: usize) -> Vec<Rc<Mode>> {
        let [distinct, repeats] = self.leaders(planets, self.breadth.rivals, HOPELESS);
        distinct.into_iter().chain(repeats.into_iter().take(NOISE_RIVALS)).collect()
    }

    /// Climbs, and records the mode. Returns it, or the known one that it repeats, and whether it is new.
    /// `near` is the nuisances' fit at a neighbouring mode, which shortens the climb.
    pub fn climb_from(
        &mut self,
        integrand: &mut Integrand,
        start: Point,
        labels: Vec<usize>,
        near: Option<&NuisanceFit>,
    ) -> Option<(Rc<Mode>, bool)> {
        let mode = Rc::new(integrand.climb(start, labels, near, &mut self.stream)?);
        let modes = &mut self.modes[mode.labels.len()];
        let is_repeated = |known: &&Rc<Mode>| {
            mode.ln_mass < known.ln_mass + CLEARLY_HIGHER
                && known.has_planets_of(&mode, &self.space)
                && known.has_noise_of(&mode)
        };
        if let Some(known) = modes.iter().find(is_repeated) {
            return Some((known.clone(), false));
        }
        modes.insert(modes.partition_point(|other| other.ln_mass >= mode.ln_mass), mode.clone());
        Some((mode, true))
    }

    /// Whether a mode owes so little to its last planet that the noise is the same without it.
    fn is_faint(&self, mode: &Mode) -> bool {
        let fewer = mode.labels.len().checked_sub(1).and_then(|planets| self.modes[planets].first());
        fewer.is_some_and(|best| mode.ln_mass < best.ln_mass - self.breadth.ln_faintness)
    }

    /// Seeks a fitted kernel's other modes beside each leading set of planets, and again if the lead changes.
    async fn search_noise(&mut self, integrand: &mut Integrand, planets: usize, pause: &impl AsyncFn()) {
        for _ in 0..if self.space.problem.spec.noise.is_fitted() { MOST_PASSES } else { 0 } {
            let [mut leaders, _] = self.leaders(planets, self.breadth.noise_searches, NOT_WORTH_NOISE);
            let leader = leaders.first().cloned();
            leaders.retain(|mode| {
                leader.as_ref().is_some_and(|best| Rc::ptr_eq(best, mode)) || !self.is_faint(mode)
            });
            leaders.retain(|mode| {
                !self.noise_searched.iter().any(|known| {
                    known.labels.len() == planets
                        && mode.ln_mass < known.ln_mass + WORTH_ANOTHER_PASS
                        && known.has_planets_of(mode, &self.space)
                })
            });
            for mode in leaders {
                for start in integrand.noise_starts(&mode, self.breadth.ln_rotation_step) {
                    self.climb_from(integrand, start, mode.labels.clone(), None);
                    pause().await;
                }
                self.noise_searched.push(mode);
            }
        }
    }

    /// Climbs from planets that were found under white noise.
    fn adopt(&mut self, integrand: &mut Integrand, seed: &Mode) {
        let Some(before) = self.modes[..seed.labels.len()].iter().rev().find_map(|modes| modes.first())
        else {
            return;
        };
        let mut start =
            Point { nuisances: before.point.nuisances.clone(), shapes: seed.point.shapes.clone() };
        let layout = &self.space.problem.layout;
        start.nuisances[layout.activity.end..].copy_from_slice(&seed.point.nuisances[layout.jitters.end..]);
        let start = integrand.with_typical_noise(&start, ACTIVE);
        self.climb_from(integrand, start, seed.labels.clone(), None);
    }

    /// The labels that a mode leaves free.
    pub fn free_labels(&self, taken: &[usize]) -> Vec<usize> {
        (0..self.space.planets).filter(|label| !taken.contains(label)).collect()
    }

    /// Tries one more planet beside those of `parent`.
    fn extend(&mut self, integrand: &mut Integrand, parent: &Rc<Mode>, is_leader: bool) {
        if self.scans.iter().any(|scan| Rc::ptr_eq(&scan.mode, parent)) {
            return;
        }
        let distinct = if self.space.exchangeable { 1 } else { usize::MAX };
        for label in self.free_labels(&parent.labels).into_iter().take(distinct) {
            let frequencies =
                Rc::new(self.scanner.scan(integrand, parent, label, self.breadth.peaks, is_leader));
            self.scans.push(Scan { mode: parent.clone(), label, frequencies: frequencies.clone() });
            for (rank, &peak) in frequencies.peaks.iter().enumerate() {
                self.try_planet(integrand, parent, label, [peak, 0.0, 0.0]);
                if !self.space.problem.spec.circular && rank < self.breadth.peaks / 2 {
                    for shape in best_shapes(integrand, parent, label, peak, MILD) {
                        self.try_planet(integrand, parent, label, shape);
                    }
                }
            }
            self.try_companions(integrand, parent, label);
            if is_leader {
                self.try_absorbed(integrand, parent, label);
            }
            if is_leader && self.could_hide_an_eccentric_planet(parent.labels.len() + 1) {
                self.try_eccentric(integrand, parent, label, &frequencies.peaks);
            }
        }
    }

    fn try_planet(&mut self, integrand: &mut Integrand, parent: &Mode, label: usize, shape: Shape) {
        let (low, high) = self.space.bounds[label];
        if (low..=high).contains(&shape[0]) {
            let mut start = parent.point.clone();
            start.shapes.push(shape);
            self.climb_from(
                integrand,
                start,
                [&parent.labels[..], &[label]].concat(),
                Some(&parent.nuisances),
            );
        }
    }

    /// One planet's signal may be two planets': a 2:1 pair mimics eccentricity, and a close pair a single peak.
    fn try_companions(&mut self, integrand: &mut Integrand, parent: &Mode, label: usize) {
        for (planet, shape) in parent.point.shapes.iter().enumerate() {
            let (frequency, gap) = (exp(shape[0]), COMPANION_GAP / self.space.problem.resolving_days());
            let mut circular = parent.clone();
            circular.point.shapes[planet] = [shape[0], 0.0, 0.0];
            for companion in [2.0 * frequency, 0.5 * frequency, frequency + gap, frequency - gap] {
                self.try_planet(integrand, &circular, label, [ln(companion), 0.0, 0.0]);
            }
        }
    }

    /// Whether the best fit so far leaves enough scatter to repay a very eccentric orbit's small prior.
    fn could_hide_an_eccentric_planet(&self, planets: usize) -> bool {
        let problem = &self.space.problem;
        let rows = problem.data.rows();
        let room = |mode: &Rc<Mode>| -> f64 {
            let widenings = self.space.widenings(&mode.point.nuisances);
            (0..rows).map(|row| ln(widenings[problem.jitter_of(row)])).sum()
        };
        let needed = (0.5 * rows as f64).min(ECCENTRIC_PENALTY);
        let is_roomy = self.modes[planets].first().is_none_or(|best| room(best) > needed);
        !problem.spec.circular && (is_roomy || self.breadth.always_eccentric)
    }

    fn try_eccentric(&mut self, integrand: &mut Integrand, parent: &Mode, label: usize, peaks: &[f64]) {
        let count = self.breadth.eccentric_peaks;
        let mut candidates = rank_peaks(integrand, parent, label, count);
        // The highest peak is often a harmonic.
        let fundamentals = |&peak: &f64| [1.0, 2.0, 3.0].map(|harmonic| peak - ln(harmonic));
        candidates.extend(peaks.iter().take(count / 2).flat_map(fundamentals));
        let (low, high) = self.space.bounds[label];
        let mut tried: Vec<Shape> = Vec::new();
        for candidate in candidates.into_iter().map(|ln_frequency| [ln_frequency, 0.0, 0.0]) {
            if (low..=high).contains(&candidate[0])
                && tried.iter().all(|other| self.space.separation(other, &candidate) > SAME_CANDIDATE)
            {
                tried.push(candidate);
                for shape in best_shapes(integrand, parent, label, candidate[0], EXTREME) {
                    self.try_planet(integrand, parent, label, shape);
                }
            }
        }
    }

    /// An early choice may look wrong once later planets are in: drops each planet in turn, and searches again.
    async fn reconsider(&mut self, integrand: &mut Integrand, planets: usize, pause: &impl AsyncFn()) {
        for _ in 0..MOST_PASSES {
            let Some(best) = self.modes[planets].first().cloned().filter(|_| planets > 1) else { return };
            for dropped in 0..planets {
                let (mut start, mut labels) = (best.point.clone(), best.labels.clone());
                start.shapes.remove(dropped);
                labels.remove(if self.space.exchangeable { planets - 1 } else { dropped });
                if let Some((parent, _)) = self.climb_from(integrand, start, labels, Some(&best.nuisances)) {
                    self.extend(integrand, &parent, false);
                    pause().await;
                }
            }
            if self.modes[planets][0].ln_mass < best.ln_mass + WORTH_ANOTHER_PASS {
                return;
            }
        }
    }

    /// Where a planet with a free label could be, from the scanned mode whose planets are most like `shapes`.
    pub fn frequencies_beside(&self, shapes: &[Shape], label: usize) -> Rc<FrequencyDensity> {
        /// So small that the evidence only breaks ties.
        const WEIGHT_OF_EVIDENCE: f64 = 1e-6;
        let likeness = |scan: &Scan| {
            let nearest = |own: &Shape| {
                shapes.iter().map(|shape| self.space.separation(own, shape)).fold(1.0, f64::min)
            };
            let matches: f64 = scan.mode.point.shapes.iter().map(|own| 1.0 - 2.0 * nearest(own)).sum();
            matches + WEIGHT_OF_EVIDENCE * scan.mode.ln_mass
        };
        let candidates = self.scans.iter().filter(|scan| self.space.exchangeable || scan.label == label);
        let best = candidates.max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        best.map_or_else(
            || Rc::new(FrequencyDensity::flat(self.space.ranges[label])),
            |scan| scan.frequencies.clone(),
        )
    }
}
