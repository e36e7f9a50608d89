//! The favoured model, made linear about one draw so that parts can be taken out and put in.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::precision::Precision;
use super::regression::Regression;
use crate::data::Dataset;
use crate::estimators::Posterior;
use crate::math::real::{ln, sincos};
use crate::math::statistics::median;
use crate::model::{Orbit, Problem, TermKind};

/// In ln: what a sinusoid's amplitude, phase and place within its peak cost the evidence near the limit of
/// detection, on top of the number of peaks in an e-fold of period.
const SINUSOID_PENALTY: f64 = 6.0;
/// In ln: what an eccentricity and its direction cost besides.
const ECCENTRICITY_PENALTY: f64 = 1.5;
/// With fewer rows to spare than this, the scatter is too uncertain to judge anything by.
const LEAST_FREEDOM: usize = 6;
/// Times 1 − e: small beside the width of a periastron passage, and large beside rounding.
const DERIVATIVE_STEP: f64 = 1e-4;

pub(super) struct Planet {
    /// Its place in the posterior.
    pub index: usize,
    /// The posterior's median, within the peak that the draw lies in.
    pub period: f64,
    pub columns: Vec<Vec<f64>>,
}

pub(super) struct Linearised<'a> {
    pub problem: &'a Problem,
    pub precision: &'a Precision,
    /// Of the offsets, the trend, the indicators, the known planets, and whatever the checks have added.
    pub background: Regression<'a>,
    /// Those that no check has explained away.
    pub planets: Vec<Planet>,
}

impl<'a> Linearised<'a> {
    /// `precision` is that of the posterior's best draw.
    pub fn new(problem: &'a Problem, posterior: &Posterior, precision: &'a Precision) -> Self {
        let (data, orbits) = (&problem.data, &posterior.best.orbits);
        let planet = |(index, (orbit, column)): (usize, (&Orbit, usize))| {
            let is_near =
                |period: &f64| (1.0 / period - 1.0 / orbit.period).abs() < posterior.inclusion.width;
            let period = median(posterior.values(column).into_iter().filter(is_near).chain([orbit.period]));
            Planet { index, period, columns: orbit_columns(problem, orbit) }
        };
        let planets = orbits.iter().zip(posterior.columns_of("period")).enumerate().map(planet).collect();
        let all_planets = |&time: &f64| orbits.iter().map(|orbit| orbit.velocity(time - problem.epoch)).sum();
        let signal: Vec<f64> = data.times.iter().map(all_planets).collect();

        let mut columns: Vec<Vec<f64>> =
            problem.linear.iter().map(|term| column_of(problem, term.kind)).collect();
        columns.extend(problem.spec.known.iter().flat_map(|known| sinusoid(data, 1.0 / known.period)));
        Self { problem, precision, background: Regression::new(precision, &signal).with(&columns), planets }
    }

    pub fn data(&self) -> &'a Dataset {
        &self.problem.data
    }

    /// With the planets that are `kept`.
    pub fn regression(&self, kept: impl Fn(&Planet) -> bool) -> Regression<'a> {
        let planets = self.planets.iter().filter(|planet| kept(planet));
        planets.fold(self.background.clone(), |sum, planet| sum.with(&planet.columns))
    }

    pub fn add_to_background(&mut self, columns: &[Vec<f64>]) {
        self.background = self.background.clone().with(columns);
    }

    /// Roughly the gain in ln L that makes a sinusoid of this period as likely as none.
    pub fn sinusoid_penalty(&self, period: f64) -> f64 {
        SINUSOID_PENALTY + ln((self.data().span_days() / period).max(1.0))
    }

    pub fn planet_penalty(&self, planet: &Planet) -> f64 {
        self.sinusoid_penalty(planet.period)
            + if self.problem.spec.circular { 0.0 } else { ECCENTRICITY_PENALTY }
    }
}

/// The gain in ln L from one regression to a fuller one, with the noise's scale fitted in each.
pub(super) fn gain(from: &Regression, to: &Regression) -> f64 {
    0.5 * to.freedom() as f64 * ln(from.chi_squared() / to.chi_squared())
}

pub(super) fn can_judge(regression: &Regression) -> bool {
    regression.freedom() >= LEAST_FREEDOM
}

/// A linear term's shape in the velocities.
pub(super) fn column_of(problem: &Problem, kind: TermKind) -> Vec<f64> {
    (0..problem.data.rows()).map(|row| problem.shape(kind, 0, row)).collect()
}

pub(super) fn sinusoid(data: &Dataset, frequency: f64) -> [Vec<f64>; 2] {
    data.times.iter().map(|time| sincos(TAU * (frequency * (time - data.times[0])).fract())).unzip().into()
}

/// They span the signal and its derivatives, so that a regression refits the orbit to first order.
fn orbit_columns(problem: &Problem, orbit: &Orbit) -> Vec<Vec<f64>> {
    let times = || problem.data.times.iter().map(|time| time - problem.epoch);
    let signal = |orbit: Orbit| Vec::from_iter(times().map(|time| orbit.velocity(time)));
    let orbit = Orbit { amplitude: 1.0, ..*orbit };
    let (here, step) = (signal(orbit), DERIVATIVE_STEP * (1.0 - orbit.eccentricity));
    let change = |to: Orbit| Vec::from_iter(signal(to).iter().zip(&here).map(|(to, from)| to - from));
    let by_phase = change(Orbit { mean_anomaly: orbit.mean_anomaly + step, ..orbit });
    let by_frequency = by_phase.iter().zip(times()).map(|(change, time)| change * time).collect();
    let mut columns =
        vec![here.clone(), signal(Orbit { omega: orbit.omega + FRAC_PI_2, ..orbit }), by_frequency];
    if !problem.spec.circular {
        columns.extend([by_phase, change(Orbit { eccentricity: orbit.eccentricity + step, ..orbit })]);
    }
    columns
}
