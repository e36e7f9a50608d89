//! One component of the proposal: some planets anchored at a mode, and the others floating over periodograms.

use std::rc::Rc;

use wide::bytemuck::cast_slice;

use super::pool::Pool;
use crate::math::lanes::{Lanes, dot};
use crate::math::matrix::Matrix;
use crate::math::random::Stream;
use crate::math::real::exp;
use crate::math::student::StudentT;
use crate::model::MAX_PLANETS;
use crate::samplers::modes::frequencies::FrequencyDensity;
use crate::samplers::modes::jitter::JitterGuess;
use crate::samplers::modes::permanent::{Table, permanent};
use crate::samplers::modes::space::{Point, Shape, Space};

/// Degrees of freedom of the anchors' Student's t. Few, since an orbit's posterior has long tails.
const FREEDOM: usize = 6;
/// Anchors are cut off this many widths away in frequency, so that most components need not be evaluated.
const WINDOW: f64 = 9.0;

/// What every component needs to know of a point.
pub struct Probe<'a> {
    pub point: &'a Point,
    frequencies: [f64; MAX_PLANETS],
    pair_priors: [f64; MAX_PLANETS],
    /// Each jitter's prior density, or the density of each of the pool's entries.
    nuisance_densities: &'a [Lanes],
}

impl<'a> Probe<'a> {
    pub fn new(space: &Space, point: &'a Point, nuisance_densities: &'a [Lanes]) -> Self {
        let each = |value: &dyn Fn(&Shape) -> f64| {
            std::array::from_fn(|planet| point.shapes.get(planet).map_or(0.0, value))
        };
        Self {
            point,
            frequencies: each(&|shape| exp(shape[0])),
            pair_priors: each(&|shape| exp(space.ln_pair_prior(shape))),
            nuisance_densities,
        }
    }
}

/// A Student's t over the anchored planets' shapes.
#[derive(Clone)]
pub struct Anchors {
    pub shape: StudentT,
    /// For each anchor, its least and greatest ln frequency.
    windows: Vec<(f64, f64)>,
}

impl Anchors {
    pub fn new(space: &Space, centre: Vec<f64>, scale: Matrix) -> Option<Self> {
        let window = |index: usize| {
            let reach = WINDOW * scale[(index, index)].sqrt();
            (centre[index] - reach, centre[index] + reach)
        };
        let windows = (0..centre.len()).step_by(space.shape_dimensions).map(window).collect();
        Some(Self { shape: StudentT::new(centre, scale, FREEDOM)?, windows })
    }

    /// About how many ways there are to match a draw's planets to the anchors. The density visits each.
    pub fn matchings(&self, space: &Space) -> f64 {
        let floating = (space.planets - self.windows.len()) as f64;
        let candidates = |(index, &(low, high)): (usize, &(f64, f64))| {
            let overlapping =
                self.windows[..index].iter().filter(|other| other.0 < high && low < other.1).count();
            1.0 + overlapping as f64 + floating * ((high - low) / space.ranges[index].ln_width()).min(1.0)
        };
        self.windows.iter().enumerate().map(candidates).product()
    }

    /// Writes how far the planets in `order` lie from the centre.
    #[inline(always)]
    pub fn displacement(&self, shapes: &[Shape], order: &[usize], out: &mut [f64]) {
        let centre = &self.shape.centre;
        if centre.len() == order.len() {
            order
                .iter()
                .zip(centre)
                .zip(out)
                .for_each(|((&planet, centre), out)| *out = shapes[planet][0] - centre);
            return;
        }
        for ((&planet, centre), out) in order.iter().zip(centre.as_chunks::<3>().0).zip(out.as_chunks_mut().0)
        {
            let shape = &shapes[planet];
            *out = [shape[0] - centre[0], shape[1] - centre[1], shape[2] - centre[2]];
        }
    }

    #[inline]
    fn density(&self, shapes: &[Shape], order: &[usize]) -> f64 {
        // Most members anchor one or two planets, and loops of known length are twice as fast.
        match self.shape.centre.len() {
            0 => 1.0,
            3 => self.density_in(&mut [0.0; 3], shapes, order),
            6 => self.density_in(&mut [0.0; 6], shapes, order),
            9 => self.density_in(&mut [0.0; 9], shapes, order),
            size => self.density_in(&mut [0.0; 3 * MAX_PLANETS][..size], shapes, order),
        }
    }

    #[inline(always)]
    fn density_in(&self, offsets: &mut [f64], shapes: &[Shape], order: &[usize]) -> f64 {
        self.displacement(shapes, order, offsets);
        self.shape.density(offsets)
    }
}

/// How a component proposes the nuisances.
#[derive(Clone)]
pub enum Nuisances {
    /// Each jitter by itself, with a chance of coming from its prior instead.
    Jitters { guesses: Vec<JitterGuess>, prior_share: f64 },
    /// Its share of each entry in the pool.
    Pooled(Vec<Lanes>),
}

impl Nuisances {
    /// Empty where there is no pool.
    pub fn pool_shares(&self) -> &[Lanes] {
        if let Self::Pooled(shares) = self { shares } else { &[] }
    }

    pub fn draw(&self, space: &Space, pool: Option<&Pool>, stream: &mut Stream) -> Vec<f64> {
        let Self::Jitters { guesses, prior_share } = self else {
            let draw = |pool: &Pool| {
                pool.draw(space, stream.pick(&cast_slice(self.pool_shares())[..pool.size()]), stream)
            };
            return pool.map(draw).unwrap_or_default();
        };
        let draw = |(index, guess): (usize, &JitterGuess)| match stream.uniform() < *prior_share {
            true => {
                space.jitter_coordinate(index, space.problem.spec.priors.jitter.quantile(stream.uniform()))
            }
            false => guess.draw(stream),
        };
        guesses.iter().enumerate().map(draw).collect()
    }

    fn density(&self, probe: &Probe) -> f64 {
        match self {
            Self::Pooled(shares) => dot(shares, probe.nuisance_densities),
            Self::Jitters { guesses, prior_share } => {
                let each = guesses
                    .iter()
                    .zip(&probe.point.nuisances)
                    .zip(cast_slice::<_, f64>(probe.nuisance_densities));
                each.map(|((guess, &x), prior)| (1.0 - prior_share) * guess.density(x) + prior_share * prior)
                    .product()
            }
        }
    }
}

#[derive(Clone)]
pub struct Component {
    pub anchors: Anchors,
    pub floating: Vec<Rc<FrequencyDensity>>,
    pub nuisances: Nuisances,
}

impl Component {
    /// `None` if the draw falls outside the windows. It then counts as a draw of weight zero.
    pub fn draw_shapes(&self, space: &Space, stream: &mut Stream) -> Option<Vec<Shape>> {
        let (Anchors { shape: anchors, windows }, dimensions) = (&self.anchors, space.shape_dimensions);
        let offsets = &mut [0.0; 3 * MAX_PLANETS][..anchors.centre.len()];
        anchors.draw_displacement(stream, offsets);
        let mut shapes: Vec<Shape> = Vec::with_capacity(space.planets);
        for (centre, offsets) in anchors.centre.chunks(dimensions).zip(offsets.chunks(dimensions)) {
            shapes.push(std::array::from_fn(|axis| {
                centre.get(axis).map_or(0.0, |centre| centre + offsets[axis])
            }));
        }
        for frequencies in &self.floating {
            let mut shape = [frequencies.draw(stream), 0.0, 0.0];
            shape[1..dimensions].iter_mut().for_each(|value| *value = stream.normal());
            shapes.push(shape);
        }
        windows
            .iter()
            .zip(&shapes)
            .all(|((low, high), shape)| (low..=high).contains(&&shape[0]))
            .then_some(shapes)
    }

    /// Reports the density for each way of matching planets to the anchors, summed over the floating ones.
    pub fn visit(&self, probe: &Probe, report: &mut impl FnMut(&[usize], f64)) {
        let shapes = &probe.point.shapes;
        let mut candidates = [0_u8; MAX_PLANETS];
        for (mask, &(low, high)) in candidates.iter_mut().zip(&self.anchors.windows) {
            for (planet, shape) in shapes.iter().enumerate() {
                *mask |= u8::from((low <= shape[0]) & (shape[0] <= high)) << planet;
            }
            if *mask == 0 {
                return;
            }
        }
        let (nuisances, anchors) = (self.nuisances.density(probe), self.anchors.windows.len());
        let mut found = |order: &[usize], used: u8| {
            report(
                order,
                nuisances * self.floating_density(probe, used) * self.anchors.density(shapes, order),
            );
        };
        let order = &mut [0; MAX_PLANETS];
        // Nearly always each anchor has one candidate, and they all differ.
        let used = candidates[..anchors].iter().fold(0, |used, mask| used | mask);
        if used.count_ones() as usize == anchors
            && candidates[..anchors].iter().all(|mask| mask.is_power_of_two())
        {
            order
                .iter_mut()
                .zip(candidates)
                .for_each(|(planet, mask)| *planet = mask.trailing_zeros() as usize);
            return found(&order[..anchors], used);
        }
        each_matching(&candidates[..anchors], order, 0, 0, &mut found);
    }

    /// Of the planets that are not `used`, summed over the ways to match them.
    #[inline]
    fn floating_density(&self, probe: &Probe, used: u8) -> f64 {
        let entry = |row: usize, planet: usize| {
            self.floating[row].density(probe.frequencies[planet]) * probe.pair_priors[planet]
        };
        let (open, planets) = (!used, probe.point.shapes.len());
        let (first, second) =
            (open.trailing_zeros() as usize, (open & open.wrapping_sub(1)).trailing_zeros() as usize);
        match self.floating.len() {
            0 => 1.0,
            1 => entry(0, first),
            2 => entry(0, first) * entry(1, second) + entry(0, second) * entry(1, first),
            rows => {
                let mut table = Table::default();
                for (row, entries) in table[..rows].iter_mut().enumerate() {
                    (0..planets).for_each(|planet| entries[planet] = entry(row, planet));
                }
                permanent(&table[..rows], planets, used)
            }
        }
    }
}

/// Calls `found` with each choice of a different planet for each anchor, and the set of those chosen.
fn each_matching(
    candidates: &[u8],
    order: &mut [usize; MAX_PLANETS],
    depth: usize,
    used: u8,
    found: &mut impl FnMut(&[usize], u8),
) {
    let Some(mask) = candidates.get(depth) else { return found(&order[..depth], used) };
    let mut open = mask & !used;
    while open != 0 {
        order[depth] = open.trailing_zeros() as usize;
        each_matching(candidates, order, depth + 1, used | (1 << order[depth]), found);
        open &= open - 1;
    }
}
