//! The coordinates that are sampled, and the prior in them. All other parameters are linear.

use std::f64::consts::TAU;
use std::rc::Rc;

use crate::math::real::{LN_TAU, asinh, atan2, exp, expm1, ln, ln_factorial, sinh, square};
use crate::math::special::beta_quantile;
use crate::math::statistics::median;
use crate::math::weights::ln_add;
use crate::model::{EccentricityPrior, MAX_PLANETS, PeriodRange, Problem};

/// ln frequency, then r cos M and r sin M, where r is the eccentricity stretched to make the prior of the
/// pair a standard normal. Unlike e and M, the pair stays regular at a circular orbit.
pub type Shape = [f64; 3];

#[derive(Clone, Debug, Default)]
pub struct Point {
    /// asinh(jitter / typical uncertainty): linear where the jitter hardly matters, logarithmic where it rules.
    pub levels: Vec<f64>,
    pub shapes: Vec<Shape>,
}

/// For each slot of a model, a value for each planet.
pub type Table = [[f64; MAX_PLANETS]; MAX_PLANETS];

/// The sum, over all ways to give each row a different column that is not in `used`, of the entries' product.
pub fn permanent(rows: &[[f64; MAX_PLANETS]], columns: usize, used: u8) -> f64 {
    let Some((row, rest)) = rows.split_first() else { return 1.0 };
    let open = (0..columns).filter(|&column| used & (1 << column) == 0 && row[column] > 0.0);
    open.map(|column| row[column] * permanent(rest, columns, used | (1 << column))).sum()
}

pub struct Space {
    pub problem: Rc<Problem>,
    pub planets: usize,
    /// The period prior of each slot.
    pub ranges: Vec<PeriodRange>,
    /// The same, as the least and greatest ln frequency.
    pub bounds: Vec<(f64, f64)>,
    pub exchangeable: bool,
    /// 1 for circular orbits, else 3.
    pub shape_dimensions: usize,
    /// A K that the velocities could hold without planets cancelling each other.
    pub plausible_amplitude: f64,
    typical_sigmas: Vec<f64>,
}

impl Space {
    pub fn new(problem: Rc<Problem>, planets: usize) -> Self {
        let (data, priors) = (&problem.data, &problem.spec.priors);
        let ranges: Vec<PeriodRange> = (0..planets).map(|slot| priors.period_range(slot)).collect();
        let rows_of =
            |jitter: usize| (0..data.rows()).filter(|&row| problem.jitter_of(row) == jitter).collect();
        let typical_sigma = |rows: Vec<usize>| median(rows.into_iter().map(|row| data.sigmas[row]));
        let excursion = |row: usize| {
            let baseline = problem.linear[usize::from(data.instrument_of[row])].baseline;
            (data.velocities[row] - baseline).abs() + data.sigmas[row]
        };
        Self {
            plausible_amplitude: 2.0 * (0..data.rows()).map(excursion).fold(0.0, f64::max),
            planets,
            bounds: ranges.iter().map(|range| (-ln(range.max), -ln(range.min))).collect(),
            ranges,
            exchangeable: priors.planets_are_exchangeable(),
            shape_dimensions: if problem.spec.circular { 1 } else { 3 },
            typical_sigmas: (0..problem.jitters()).map(rows_of).map(typical_sigma).collect(),
            problem,
        }
    }

    pub fn jitter(&self, index: usize, level: f64) -> f64 {
        self.typical_sigmas[index] * sinh(level)
    }

    pub fn level(&self, index: usize, jitter: f64) -> f64 {
        asinh(jitter / self.typical_sigmas[index])
    }

    pub fn jitters(&self, levels: &[f64]) -> Vec<f64> {
        levels.iter().enumerate().map(|(index, &level)| self.jitter(index, level)).collect()
    }

    pub fn level_prior(&self, index: usize, level: f64) -> f64 {
        let (prior, jitter) = (self.problem.spec.priors.jitter, self.jitter(index, level));
        let slope = (square(self.typical_sigmas[index]) + square(jitter)).sqrt();
        if jitter <= prior.max { slope / ((jitter + prior.knee) * prior.norm()) } else { 0.0 }
    }

    pub fn eccentricity(&self, radius: f64) -> f64 {
        if radius == 0.0 {
            return 0.0;
        }
        // Strong signals can pull far into the prior's tail, so work with the share above.
        let ln_above = -0.5 * radius * radius;
        let e = match self.problem.spec.priors.eccentricity {
            prior if radius < 3.0 => prior.quantile(-expm1(ln_above)),
            EccentricityPrior::Rayleigh { sigma } => {
                let ln_cut = -0.5 / square(sigma);
                sigma * (-2.0 * ln_add(ln_above + ln(-expm1(ln_cut)), ln_cut)).sqrt()
            }
            EccentricityPrior::Beta { a, b } => 1.0 - beta_quantile(exp(ln_above.max(-600.0)), b, a),
            EccentricityPrior::Uniform => -expm1(ln_above),
        };
        e.min(EccentricityPrior::MAX)
    }

    /// Undoes [`Self::eccentricity`], well enough for a starting point.
    pub fn radius(&self, eccentricity: f64) -> f64 {
        (0..16).fold(16.0, |radius, step| {
            let stride = 8.0 / f64::from(1 << step);
            if self.eccentricity(radius) < eccentricity { radius + stride } else { radius - stride }
        })
    }

    /// Frequency, eccentricity, and the mean anomaly in turns.
    pub fn elements(&self, &[ln_frequency, u, v]: &Shape) -> (f64, f64, f64) {
        (exp(ln_frequency), self.eccentricity((u * u + v * v).sqrt()), atan2(v, u) / TAU)
    }

    /// Of the pair that stands for eccentricity and phase.
    pub fn ln_pair_prior(&self, &[_, u, v]: &Shape) -> f64 {
        if self.shape_dimensions == 1 { 0.0 } else { -0.5 * (u * u + v * v) - LN_TAU }
    }

    /// Each slot's prior density at each planet's ln frequency.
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
    pub fn ln_prior(&self, point: &Point) -> f64 {
        let table = self.frequency_priors(&point.shapes);
        let frequencies = match self.exchangeable {
            true => ln(table[0][..self.planets].iter().product()) + ln_factorial(self.planets),
            false => ln(permanent(&table[..self.planets], self.planets, 0)),
        };
        frequencies + self.ln_prior_without_frequencies(point)
    }

    pub fn ln_prior_without_frequencies(&self, point: &Point) -> f64 {
        let levels = point.levels.iter().enumerate().map(|(index, &level)| self.level_prior(index, level));
        ln(levels.product()) + point.shapes.iter().map(|shape| self.ln_pair_prior(shape)).sum::<f64>()
    }

    /// How many widths of a periodogram's peak lie between two planets.
    pub fn separation(&self, a: &Shape, b: &Shape) -> f64 {
        (exp(a[0]) - exp(b[0])).abs() * self.problem.resolving_days()
    }
}
