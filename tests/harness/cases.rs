//! Problems whose evidence is known without any estimator.

use std::cell::Cell;
use std::f64::consts::TAU;
use std::rc::Rc;

use rv_evidence::data::{Dataset, Indicator};
use rv_evidence::estimators::Subject;
use rv_evidence::math::random::Stream;
use rv_evidence::math::real::{LN_TAU, hypot, ln, sin, square};
use rv_evidence::math::weights::{WeightSummary, ln_sum};
use rv_evidence::model::{
    JeffreysPrior, KnownPlanet, Likelihood, LinearTerm, ModelSpec, Orbit, Parameters, PeriodPrior,
    PeriodRange, Problem, Stability, StarMass, Target, TermKind, Trend, plain_ln_likelihood,
};

pub struct Case {
    pub name: String,
    pub subject: Subject,
    pub planets: usize,
    pub ln_z: f64,
    /// Of `ln_z` itself.
    pub ln_error: f64,
    /// The share of quick effort that the case needs.
    pub length: f64,
}

/// Normal densities with correlated axes, well inside a uniform prior on (−10, 10)³.
struct Bumps {
    /// Each one's mass, centre and width.
    bumps: &'static [(f64, [f64; 3], f64)],
    evaluations: Rc<Cell<u64>>,
}

impl Target for Bumps {
    fn dimensions(&self) -> usize {
        3
    }

    fn point_from_unit(&self, unit: &[f64], point: &mut [f64]) {
        point.iter_mut().zip(unit).for_each(|(x, u)| *x = 20.0 * u - 10.0);
    }

    fn unit_from_point(&self, point: &[f64], unit: &mut [f64]) {
        unit.iter_mut().zip(point).for_each(|(u, x)| *u = 0.5 + x / 20.0);
    }

    fn ln_prior(&self, point: &[f64]) -> f64 {
        if point.iter().all(|x| x.abs() <= 10.0) { -ln(8000.0) } else { f64::NEG_INFINITY }
    }

    fn ln_likelihood(&mut self, point: &[f64]) -> f64 {
        self.evaluations.set(self.evaluations.get() + 1);
        let term = |&(mass, centre, width): &(f64, [f64; 3], f64)| {
            let [x, y, z] = [0, 1, 2].map(|axis| (point[axis] - centre[axis]) / width);
            // A shear keeps the volume.
            ln(mass / (width * width * width)) - 1.5 * LN_TAU - 0.5 * (x * x + square(y - 0.8 * x) + z * z)
        };
        ln_sum(&self.bumps.iter().map(term).collect::<Vec<_>>())
    }
}

fn bumps(name: &str, bumps: &'static [(f64, [f64; 3], f64)], length: f64) -> Case {
    let subject = Subject::Other(Rc::new(move |evaluations| Box::new(Bumps { bumps, evaluations })));
    Case { name: name.into(), subject, planets: 0, ln_z: -ln(8000.0), ln_error: 0.0, length }
}

pub fn gaussian() -> Case {
    bumps("a Gaussian", &[(1.0, [1.0, -2.0, 0.5], 0.5)], 0.3)
}

pub fn two_modes() -> Case {
    bumps("two modes", &[(0.6, [-1.5, 0.0, -1.5], 0.7), (0.4, [1.5, 1.0, 1.5], 0.5)], 0.5)
}

/// A sinusoid of 9 days and unit noise, seen by instruments in turn. An indicator has a wave of its own.
pub fn velocities(rows: usize, instruments: usize, amplitude: f64, sigma: f64) -> Dataset {
    let mut stream = Stream::new(1, "harness");
    let times: Vec<f64> = (0..rows).map(|row| 2.0 * (row as f64 + stream.uniform())).collect();
    let velocities = times.iter().map(|time| amplitude * sin(TAU * time / 9.0) + stream.normal()).collect();
    let values = times.iter().map(|time| Some(sin(TAU * time / 14.0) + stream.normal())).collect();
    Dataset {
        indicators: vec![Indicator {
            name: "index".into(),
            kind: None,
            column: None,
            values,
            sigmas: vec![0.7; rows],
        }],
        instrument_of: (0..rows).map(|row| (row % instruments) as u8).collect(),
        instruments: (0..instruments).map(|index| format!("instrument {index}")).collect(),
        ..Dataset::single("harness", times, velocities, vec![sigma; rows])
    }
}

pub fn problem(data: Dataset, spec: ModelSpec) -> Rc<Problem> {
    Rc::new(Problem::new(data.into(), spec))
}

/// Overlapping, as in the challenge's second dataset.
pub fn narrow_ranges() -> PeriodPrior {
    let ranges = [(7.0, 12.0), (8.0, 20.0), (3.0, 4.0), (30.0, 90.0), (5.0, 6.0)];
    PeriodPrior::Each(ranges.map(|(min, max)| PeriodRange { min, max }).into())
}

/// The challenge's noise and priors, integrated on a grid with the plain likelihood.
pub fn no_planet() -> Case {
    const CELLS: usize = 200;
    let problem = problem(velocities(16, 1, 4.0, 1.0), ModelSpec::challenge());
    let term = |cell: usize| {
        let [across, up] = [cell / CELLS, cell % CELLS].map(|index| (index as f64 + 0.5) / CELLS as f64);
        let (offsets, jitters) = (vec![40.0 * across - 20.0], vec![problem.spec.priors.jitter.quantile(up)]);
        plain_ln_likelihood(&problem, &Parameters { offsets, jitters, ..Parameters::default() })
    };
    let ln_z =
        ln_sum(&(0..CELLS * CELLS).map(term).collect::<Vec<_>>()) + ln(40.0 / 2000.0 / square(CELLS as f64));
    Case {
        name: "no planet".into(),
        subject: Subject::Velocities(problem),
        planets: 0,
        ln_z,
        ln_error: 1e-4,
        length: 0.5,
    }
}

const FLAT_SIGMA: f64 = 1e7;

/// Uncertainties so large that no parameter matters: Z is the likelihood's constant times the prior's mass, one.
pub fn flat(planets: usize, narrow: bool) -> Case {
    let mut spec = ModelSpec::default();
    if narrow {
        spec.priors.period = narrow_ranges();
    }
    Case {
        name: format!(
            "a flat likelihood, {planets} planets, {} prior",
            if narrow { "narrow" } else { "broad" }
        ),
        subject: Subject::Velocities(problem(velocities(4, 1, 0.0, FLAT_SIGMA), spec)),
        planets,
        ln_z: -4.0 * (ln(FLAT_SIGMA) + 0.5 * LN_TAU),
        ln_error: 1e-6,
        length: 0.1 + 0.04 * planets as f64,
    }
}

/// Few rows would widen the reference's search, which costs much with many planets.
pub fn flat_with_many_rows(planets: usize) -> Case {
    const ROWS: usize = 60;
    let subject = Subject::Velocities(problem(velocities(ROWS, 1, 0.0, FLAT_SIGMA), ModelSpec::default()));
    Case { subject, ln_z: -(ROWS as f64) * (ln(FLAT_SIGMA) + 0.5 * LN_TAU), ..flat(planets, false) }
}

/// A flat likelihood with the prior cut to stable systems, which must be normalised again.
pub fn flat_and_stable(planets: usize) -> Case {
    let Case { name, ln_z, length, .. } = flat(planets, false);
    let spec = stable(ModelSpec::default(), 1.0);
    let subject = Subject::Velocities(problem(velocities(4, 1, 0.0, FLAT_SIGMA), spec));
    Case { name: format!("{name}, stable"), subject, planets, ln_z, ln_error: 1e-6, length }
}

pub fn stable(spec: ModelSpec, mass: f64) -> ModelSpec {
    ModelSpec { stability: Stability::Amd, star_mass: Some(StarMass { mass, sigma: 0.0 }), ..spec }
}

pub const KNOWN: KnownPlanet = KnownPlanet {
    period: 9.0,
    period_sigma: 0.2,
    transit_time: 13.5,
    transit_time_sigma: 0.5,
    circular: false,
};

/// The mean likelihood of draws from the prior. An indicator's terms have so wide a prior that they come from a
/// normal distribution instead, with a weight.
fn by_plain_draws(problem: &Rc<Problem>, planets: usize) -> WeightSummary {
    const WIDTH: f64 = 1.5;
    let (mut likelihood, mut stream) = (Likelihood::new(problem.clone()), Stream::new(1, "plain draws"));
    let (spec, priors, mut at) = (&problem.spec, &problem.spec.priors, Parameters::default());
    let draw = |_| {
        let mut ln_weight = 0.0;
        let term = |term: &LinearTerm| match term.kind {
            TermKind::Offset { .. } | TermKind::Trend { .. } => {
                term.prior_centre + term.prior_half_width * stream.between(-1.0, 1.0)
            }
            _ => {
                let normal = stream.normal();
                ln_weight += 0.5 * (square(normal) + LN_TAU) + ln(0.5 * WIDTH / term.prior_half_width);
                WIDTH * normal
            }
        };
        at.set_linear(problem, &problem.linear.iter().map(term).collect::<Vec<_>>());
        loop {
            let nuisances = problem.layout.nuisances.iter().map(|each| each.prior.quantile(stream.uniform()));
            problem.set_nuisances(&nuisances.collect::<Vec<_>>(), &mut at);
            let orbit = |planet| Orbit {
                period: priors.period_range(planet).quantile(stream.uniform()),
                amplitude: priors.amplitude.quantile(stream.uniform()),
                eccentricity: priors.eccentricity.quantile(stream.uniform()),
                omega: TAU * stream.uniform(),
                mean_anomaly: TAU * stream.uniform(),
            };
            at.orbits = (0..planets).map(orbit).collect();
            if spec.allows(at.all_orbits().copied()) {
                return ln_weight + likelihood.ln_likelihood(&at);
            }
        }
    };
    WeightSummary::of(&(0..400_000).map(draw).collect::<Vec<_>>())
}

/// Two instruments, a trend, and priors tight enough that plain draws in the parameters give the answer.
pub fn faint(name: &str, planets: usize, period: PeriodPrior, mut spec: ModelSpec) -> Case {
    let (amplitude, jitter) = (JeffreysPrior { knee: 1.0, max: 5.0 }, JeffreysPrior { knee: 1.0, max: 2.0 });
    (spec.trend, spec.activity.amplitude) = (Trend::Linear, jitter);
    let priors = &mut spec.priors;
    (priors.period, priors.amplitude, priors.jitter) = (period, amplitude, jitter);
    (priors.offset_half_width, priors.trend_half_width) = (1.5, 1.0);
    // With twice the measurements, plain draws need fewer rows.
    let (rows, instruments) = if spec.shares_process() { (8, 1) } else { (12, 2) };
    let problem = problem(velocities(rows, instruments, 2.0, 1.0), spec);
    let WeightSummary { ln_mean: mut ln_z, ln_sigma: mut ln_error, .. } = by_plain_draws(&problem, planets);
    if problem.spec.shares_process() {
        let alone = by_plain_draws(&problem.indicators_alone().into(), 0);
        (ln_z, ln_error) = (ln_z - alone.ln_mean, hypot(ln_error, alone.ln_sigma));
    }
    let name = format!("{planets} faint planets, {name}");
    Case { name, subject: Subject::Velocities(problem), planets, ln_z, ln_error, length: 0.4 }
}
