//! The coordinates that are sampled, and the prior in them. All other parameters are linear.

use std::f64::consts::TAU;
use std::rc::Rc;

use super::joint::JointCoordinates;
use super::permanent::{Table, permanent};
use crate::math::random::Stream;
use crate::math::real::{LN_TAU, asinh, atan2, cosh, exp, hypot, ln, ln_factorial, sinh, square};
use crate::math::statistics::median;
use crate::model::{PeriodRange, Problem, Role};

/// ln frequency, then r cos M and r sin M, where r is the eccentricity stretched to make the prior of the
/// pair a standard normal. Unlike e and M, the pair stays regular at a circular orbit.
pub type Shape = [f64; 3];

#[derive(Clone, Debug, Default)]
pub struct Point {
    /// Where they are only jitters, asinh(jitter / typical uncertainty): linear where the jitter hardly matters,
    /// and logarithmic where it rules. Otherwise see [`JointCoordinates`].
    pub nuisances: Vec<f64>,
    pub shapes: Vec<Shape>,
}

pub struct Space {
    pub problem: Rc<Problem>,
    pub planets: usize,
    /// The period prior of each label: planet 1, planet 2 and so on.
    pub ranges: Vec<PeriodRange>,
    /// The same, as the least and greatest ln frequency.
    pub bounds: Vec<(f64, f64)>,
    pub exchangeable: bool,
    /// 1 for circular orbits, else 3.
    pub shape_dimensions: usize,
    /// A K that the velocities could hold without planets cancelling each other.
    pub plausible_amplitude: f64,
    /// Where the nuisances are more than jitters, and so are fitted and drawn together.
    joint: Option<JointCoordinates>,
    /// Of the prior, by its constraint.
    pub ln_allowed_share: f64,
    typical_sigmas: Vec<f64>,
    /// Of all the ln frequencies, summed over labellings, where they share one range.
    ln_exchangeable_density: f64,
}

impl Space {
    pub fn new(problem: Rc<Problem>, planets: usize) -> Self {
        let (data, priors) = (&problem.data, &problem.spec.priors);
        let ranges: Vec<PeriodRange> = (0..planets).map(|label| priors.period_range(label)).collect();
        let rows_of =
            |jitter: usize| (0..data.rows()).filter(|&row| problem.jitter_of(row) == jitter).collect();
        let typical_sigma = |rows: Vec<usize>| median(rows.into_iter().map(|row| data.sigmas[row]));
        let excursion = |row: usize| {
            let baseline =
                problem.linear.get(usize::from(data.instrument_of[row])).map_or(0.0, |term| term.baseline);
            (data.velocities[row] - baseline).abs() + data.sigmas[row]
        };
        Self {
            plausible_amplitude: 2.0 * (0..data.rows()).map(excursion).fold(0.0, f64::max),
            planets,
            joint: (!problem.has_only_jitters()).then(|| JointCoordinates::new(&problem)),
            ln_allowed_share: problem.allowed_share(planets).map_or(f64::NAN, |share| share.ln_value),
            ln_exchangeable_density: ln_factorial(planets)
                - ranges.iter().map(|range| ln(range.ln_width())).sum::<f64>(),
            bounds: ranges.iter().map(|range| (-ln(range.max), -ln(range.min))).collect(),
            ranges,
            exchangeable: priors.planets_are_exchangeable(),
            shape_dimensions: if problem.spec.circular { 1 } else { 3 },
            typical_sigmas: (0..problem.jitters()).map(rows_of).map(typical_sigma).collect(),
            problem,
        }
    }

    pub fn is_joint(&self) -> bool {
        self.joint.is_some()
    }

    /// The joint nuisances that stand for a series' whole scatter, or for a jitter beside it.
    pub fn scatter_axes(&self) -> impl Iterator<Item = usize> {
        let nuisances = self.problem.layout.nuisances.iter().enumerate();
        nuisances
            .filter(|(_, nuisance)| matches!(nuisance.role, Role::Jitter | Role::IndicatorJitter { .. }))
            .map(|(axis, _)| axis)
    }

    /// This and the next two are for nuisances that are only jitters.
    pub fn jitter(&self, index: usize, coordinate: f64) -> f64 {
        self.typical_sigmas[index] * sinh(coordinate)
    }

    pub fn jitter_coordinate(&self, index: usize, jitter: f64) -> f64 {
        asinh(jitter / self.typical_sigmas[index])
    }

    /// The density of a jitter's coordinate.
    pub fn jitter_prior(&self, index: usize, coordinate: f64) -> f64 {
        let (prior, jitter) = (self.problem.spec.priors.jitter, self.jitter(index, coordinate));
        let slope = (square(self.typical_sigmas[index]) + square(jitter)).sqrt();
        if jitter <= prior.max { slope / ((jitter + prior.knee) * prior.norm()) } else { 0.0 }
    }

    /// In the layout's order and units.
    pub fn nuisance_values(&self, coordinates: &[f64]) -> Vec<f64> {
        let jitter = |(index, &coordinate): (usize, &f64)| self.jitter(index, coordinate);
        let jitters = || coordinates.iter().enumerate().map(jitter).collect();
        self.joint.as_ref().map_or_else(jitters, |joint| joint.values(coordinates))
    }

    /// Undoes [`Self::nuisance_values`].
    pub fn nuisance_coordinates(&self, values: &[f64]) -> Vec<f64> {
        let coordinate = |(index, &jitter): (usize, &f64)| self.jitter_coordinate(index, jitter);
        let jitters = || values.iter().enumerate().map(coordinate).collect();
        self.joint.as_ref().map_or_else(jitters, |joint| joint.coordinates(values))
    }

    /// From their prior.
    pub fn draw_nuisances(&self, stream: &mut Stream) -> Vec<f64> {
        let priors = self.problem.layout.nuisances.iter().map(|nuisance| nuisance.prior);
        self.nuisance_coordinates(&priors.map(|prior| prior.quantile(stream.uniform())).collect::<Vec<_>>())
    }

    /// Of their coordinates.
    pub fn ln_nuisance_prior(&self, coordinates: &[f64]) -> f64 {
        let jitters =
            || ln(coordinates.iter().enumerate().map(|(index, &x)| self.jitter_prior(index, x)).product());
        self.joint.as_ref().map_or_else(jitters, |joint| joint.ln_prior(coordinates))
    }

    /// The factor by which each jitter widens a typical error bar.
    pub fn widenings(&self, coordinates: &[f64]) -> Vec<f64> {
        if !self.is_joint() {
            return coordinates.iter().copied().map(cosh).collect();
        }
        let jitters = self.nuisance_values(coordinates).into_iter().zip(&self.typical_sigmas);
        jitters.map(|(jitter, sigma)| hypot(1.0, jitter / sigma)).collect()
    }

    /// The length of a shape's pair at this eccentricity, well enough for a starting point.
    pub fn radius(&self, eccentricity: f64) -> f64 {
        const BISECTIONS: u32 = 16;
        self.problem.spec.priors.eccentricity.radius(eccentricity, BISECTIONS)
    }

    /// Frequency, eccentricity, and the mean anomaly in turns.
    pub fn elements(&self, &[ln_frequency, u, v]: &Shape) -> (f64, f64, f64) {
        (
            exp(ln_frequency),
            self.problem.spec.priors.eccentricity.at_radius((u * u + v * v).sqrt()),
            atan2(v, u) / TAU,
        )
    }

    /// Of the pair that stands for eccentricity and phase.
    pub fn ln_pair_prior(&self, &[_, u, v]: &Shape) -> f64 {
        if self.shape_dimensions == 1 { 0.0 } else { -0.5 * (u * u + v * v) - LN_TAU }
    }

    /// Each label's prior density at each planet's ln frequency.
    pub fn frequency_priors(&self, shapes: &[Shape]) -> Table {
        let mut table = Table::default();
        for (row, &(low, high)) in table.iter_mut().zip(&self.bounds) {
            for (entry, shape) in row.iter_mut().zip(shapes) {
                *entry = if (low..=high).contains(&shape[0]) { 1.0 / (high - low) } else { 0.0 };
            }
        }
        table
    }

    /// The prior summed over all labellings of the planets. The likelihood is blind to labels, so this and
    /// a proposal summed likewise give the same integral as the prior itself.
    pub fn ln_shape_prior(&self, shapes: &[Shape]) -> f64 {
        let is_inside = |(shape, &(low, high)): (&Shape, &(f64, f64))| (low..=high).contains(&shape[0]);
        let frequencies = match self.exchangeable {
            true if shapes.iter().zip(&self.bounds).all(is_inside) => self.ln_exchangeable_density,
            true => f64::NEG_INFINITY,
            false => ln(permanent(&self.frequency_priors(shapes)[..self.planets], self.planets, 0)),
        };
        frequencies + self.ln_pair_priors(shapes)
    }

    pub fn ln_pair_priors(&self, shapes: &[Shape]) -> f64 {
        shapes.iter().map(|shape| self.ln_pair_prior(shape)).sum()
    }

    /// How many widths of a periodogram's peak lie between two planets.
    pub fn separation(&self, a: &Shape, b: &Shape) -> f64 {
        (exp(a[0]) - exp(b[0])).abs() * self.problem.resolving_days()
    }
}
