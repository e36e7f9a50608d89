//! One component of the proposal: some planets anchored at a mode, and the others floating over fields.

use std::f64::consts::PI;
use std::rc::Rc;

use super::field::Field;
use super::jitter::LevelGuess;
use super::space::{Point, Shape, Space, Table, permanent};
use crate::math::matrix::{Cholesky, Matrix, dot};
use crate::math::random::Stream;
use crate::math::real::{exp, ln, ln_gamma};
use crate::model::MAX_PLANETS;

/// Degrees of freedom of the anchors' Student's t. Even, so that its density needs no logarithm.
const FREEDOM: usize = 6;
/// Anchors are cut off this many widths away in frequency, so that most components need not be evaluated.
const WINDOW: f64 = 9.0;

/// What every component needs to know of a point.
pub struct Probe<'a> {
    pub point: &'a Point,
    frequencies: [f64; MAX_PLANETS],
    pair_priors: [f64; MAX_PLANETS],
    level_priors: Vec<f64>,
}

impl<'a> Probe<'a> {
    pub fn new(space: &Space, point: &'a Point) -> Self {
        let each = |value: &dyn Fn(&Shape) -> f64| {
            std::array::from_fn(|planet| point.shapes.get(planet).map_or(0.0, value))
        };
        Self {
            point,
            frequencies: each(&|shape| exp(shape[0])),
            pair_priors: each(&|shape| exp(space.ln_pair_prior(shape))),
            level_priors: point
                .levels
                .iter()
                .enumerate()
                .map(|(index, &level)| space.level_prior(index, level))
                .collect(),
        }
    }
}

/// A Student's t over the anchored planets' shapes.
#[derive(Clone)]
pub struct Anchors {
    pub centre: Vec<f64>,
    pub scale: Matrix,
    factor: Cholesky,
    peak: f64,
    /// For each anchor, its least and greatest ln frequency.
    windows: Vec<(f64, f64)>,
}

impl Anchors {
    pub fn new(space: &Space, centre: Vec<f64>, scale: Matrix) -> Option<Self> {
        let factor = scale.cholesky()?;
        let (freedom, size) = (FREEDOM as f64, centre.len() as f64);
        let ln_norm =
            ln_gamma(0.5 * (freedom + size)) - ln_gamma(0.5 * freedom) - 0.5 * size * ln(freedom * PI);
        let peak = Some(exp(ln_norm - 0.5 * factor.ln_determinant())).filter(|peak| peak.is_finite())?;
        let window = |index: usize| {
            let reach = WINDOW * scale[(index, index)].sqrt();
            (centre[index] - reach, centre[index] + reach)
        };
        let windows = (0..centre.len()).step_by(space.shape_dimensions).map(window).collect();
        Some(Self { centre, scale, factor, peak, windows })
    }

    /// Writes how far the planets in `order` lie from the centre.
    pub fn displacement(&self, shapes: &[Shape], order: &[usize], out: &mut [f64]) {
        let dimensions = self.centre.len() / order.len().max(1);
        let values = order.iter().flat_map(|&planet| &shapes[planet][..dimensions]);
        out.iter_mut().zip(values.zip(&self.centre)).for_each(|(out, (value, centre))| *out = value - centre);
    }

    fn density(&self, shapes: &[Shape], order: &[usize]) -> f64 {
        let offsets = &mut [0.0; 3 * MAX_PLANETS][..self.centre.len()];
        self.displacement(shapes, order, offsets);
        self.factor.whiten(offsets);
        let falloff = 1.0 / (1.0 + dot(offsets, offsets) / FREEDOM as f64).sqrt();
        (0..FREEDOM + offsets.len()).fold(self.peak, |density, _| density * falloff)
    }
}

#[derive(Clone)]
pub struct Component {
    pub anchors: Anchors,
    pub floating: Vec<Rc<Field>>,
    pub levels: Vec<LevelGuess>,
    /// The chance that each jitter comes from its prior instead.
    pub level_prior_share: f64,
}

impl Component {
    /// False if the draw falls outside the windows. It then counts as a draw of weight zero.
    pub fn draw(&self, space: &Space, stream: &mut Stream, point: &mut Point) -> bool {
        point.levels.clear();
        for (index, guess) in self.levels.iter().enumerate() {
            point.levels.push(match stream.uniform() < self.level_prior_share {
                true => space.level(index, space.problem.spec.priors.jitter.quantile(stream.uniform())),
                false => guess.draw(stream),
            });
        }
        let Anchors { centre, factor, windows, .. } = &self.anchors;
        let offsets = &mut [0.0; 3 * MAX_PLANETS][..centre.len()];
        let stretch = (0.5 * FREEDOM as f64 / stream.gamma(0.5 * FREEDOM as f64)).sqrt();
        offsets.iter_mut().for_each(|offset| *offset = stretch * stream.normal());
        factor.colour(offsets);
        point.shapes.clear();
        for (centre, offsets) in
            centre.chunks(space.shape_dimensions).zip(offsets.chunks(space.shape_dimensions))
        {
            point.shapes.push(std::array::from_fn(|axis| {
                centre.get(axis).map_or(0.0, |centre| centre + offsets[axis])
            }));
        }
        for field in &self.floating {
            let mut shape = [field.draw(stream), 0.0, 0.0];
            shape[1..space.shape_dimensions].iter_mut().for_each(|value| *value = stream.normal());
            point.shapes.push(shape);
        }
        windows.iter().zip(&point.shapes).all(|((low, high), shape)| (low..=high).contains(&&shape[0]))
    }

    /// Reports the density for each way of matching planets to the anchors, summed over the floating ones.
    pub fn visit(&self, probe: &Probe, report: &mut impl FnMut(&[usize], f64)) {
        let shapes = &probe.point.shapes;
        let mut candidates = [0_u8; MAX_PLANETS];
        for (mask, &(low, high)) in candidates.iter_mut().zip(&self.anchors.windows) {
            let inside = shapes.iter().enumerate().filter(|(_, shape)| low <= shape[0] && shape[0] <= high);
            *mask = inside.fold(0, |mask, (planet, _)| mask | (1 << planet));
            if *mask == 0 {
                return;
            }
        }
        let mut floating = Table::default();
        for (row, field) in floating.iter_mut().zip(&self.floating) {
            (0..shapes.len()).for_each(|planet| {
                row[planet] = field.density(probe.frequencies[planet]) * probe.pair_priors[planet]
            });
        }
        let level_density = |((guess, &level), prior): ((&LevelGuess, &f64), &f64)| {
            (1.0 - self.level_prior_share) * guess.density(level) + self.level_prior_share * prior
        };
        let levels: f64 =
            self.levels.iter().zip(&probe.point.levels).zip(&probe.level_priors).map(level_density).product();
        let anchors = self.anchors.windows.len();
        each_matching(&candidates[..anchors], &mut [0; MAX_PLANETS], 0, 0, &mut |order, used| {
            let others = permanent(&floating[..self.floating.len()], shapes.len(), used);
            report(order, levels * others * self.anchors.density(shapes, order));
        });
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
