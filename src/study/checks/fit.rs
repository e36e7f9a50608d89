//! The favoured model, made linear about one draw so that parts can be taken out and put in.

use std::f64::consts::TAU;

use super::precision::Precision;
use super::regression::Regression;
use crate::data::Dataset;
use crate::math::lanes::{pack, unpack, zeros};
use crate::math::real::{ln, sincos};
use crate::model::{KeplerSolver, Orbit, Parameters, Problem, StandardisedIndicator};

/// In ln: what a sinusoid's amplitude, phase and place within its peak cost the evidence near the limit of
/// detection, on top of the number of peaks in an e-fold of period.
const SINUSOID_PENALTY: f64 = 6.0;
/// In ln: what an eccentricity and its direction cost besides.
const ECCENTRICITY_PENALTY: f64 = 1.5;
/// With fewer rows to spare than this, the scatter is too uncertain to judge anything by.
const LEAST_FREEDOM: usize = 6;

pub(super) struct Planet {
    /// Its place in the posterior.
    pub index: usize,
    pub orbit: Orbit,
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
    pub fn new(problem: &'a Problem, at: &Parameters, precision: &'a Precision) -> Self {
        let (data, model) = (&problem.data, &problem.spec);
        let planet = |(index, &orbit): (usize, &Orbit)| Planet {
            index,
            orbit,
            columns: orbit_columns(problem, &orbit),
        };
        let planets: Vec<Planet> = at.orbits.iter().enumerate().map(planet).collect();
        let mut velocities = precision.residuals.clone();
        for Planet { orbit, .. } in &planets {
            velocities.iter_mut().zip(signal(problem, orbit)).for_each(|(sum, value)| *sum += value);
        }

        let offset = |instrument| {
            data.instrument_of.iter().map(|&of| f64::from(usize::from(of) == instrument)).collect()
        };
        let mut columns: Vec<Vec<f64>> = (0..data.instruments.len()).map(offset).collect();
        columns.extend((0..model.trend.terms()).map(|term| trend_column(problem, term)));
        let linear = model.indicators.iter().filter(|_| !model.shares_process());
        let indicators = linear.filter_map(|&index| StandardisedIndicator::new(data, index).ok());
        columns.extend(indicators.map(|each| each.values.iter().map(|value| value.unwrap_or(0.0)).collect()));
        columns.extend(model.known.iter().flat_map(|known| sinusoid(data, 1.0 / known.period)));
        Self {
            problem,
            precision,
            background: Regression::new(precision, velocities).with(&columns),
            planets,
        }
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
        self.sinusoid_penalty(planet.orbit.period)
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

pub(super) fn trend_column(problem: &Problem, term: usize) -> Vec<f64> {
    problem.data.times.iter().map(|&time| problem.trend_shape(term, time)).collect()
}

pub(super) fn sinusoid(data: &Dataset, frequency: f64) -> [Vec<f64>; 2] {
    data.times.iter().map(|time| sincos(TAU * (frequency * (time - data.times[0])).fract())).unzip().into()
}

/// cos ν + e and sin ν.
fn keplerian(problem: &Problem, orbit: &Orbit) -> [Vec<f64>; 2] {
    let mut times: Vec<f64> = problem.data.times.iter().map(|time| time - problem.epoch).collect();
    times.resize(times.len().next_multiple_of(crate::math::lanes::LANES), 0.0);
    let times = pack(&times);
    let (mut first, mut second) = (zeros(times.len()), zeros(times.len()));
    let (frequency, phase) = (1.0 / orbit.period, orbit.mean_anomaly / TAU);
    KeplerSolver::new(times.len()).columns(
        &times,
        frequency,
        orbit.eccentricity,
        phase,
        [&mut first, &mut second],
    );
    [first, second].map(|column| unpack(&column)[..problem.data.rows()].to_vec())
}

fn signal(problem: &Problem, orbit: &Orbit) -> Vec<f64> {
    let ([first, second], (sin, cos)) = (keplerian(problem, orbit), sincos(orbit.omega));
    first.iter().zip(second).map(|(first, second)| orbit.amplitude * (cos * first - sin * second)).collect()
}

/// They span the signal and its derivatives, so that a regression refits the orbit to first order.
fn orbit_columns(problem: &Problem, orbit: &Orbit) -> Vec<Vec<f64>> {
    // Small beside the width of a periastron passage, and large beside rounding.
    let step = 1e-4 * (1.0 - orbit.eccentricity);
    let here = signal(problem, orbit);
    let change =
        |to: Orbit| Vec::from_iter(signal(problem, &to).iter().zip(&here).map(|(to, from)| to - from));
    let by_phase = change(Orbit { mean_anomaly: orbit.mean_anomaly + step, ..*orbit });
    let by_frequency =
        by_phase.iter().zip(trend_column(problem, 0)).map(|(change, time)| change * time).collect();
    let mut columns = Vec::from(keplerian(problem, orbit));
    columns.push(by_frequency);
    if !problem.spec.circular {
        columns.extend([by_phase, change(Orbit { eccentricity: orbit.eccentricity + step, ..*orbit })]);
    }
    columns
}
