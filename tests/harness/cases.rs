//! Problems whose evidence is known without any estimator.

use std::cell::Cell;
use std::f64::consts::TAU;
use std::rc::Rc;

use rv_evidence::data::Dataset;
use rv_evidence::estimators::Subject;
use rv_evidence::math::random::Stream;
use rv_evidence::math::real::{LN_TAU, ln, sin, square};
use rv_evidence::math::weights::{WeightSummary, ln_sum};
use rv_evidence::model::{
    JeffreysPrior, Likelihood, ModelSpec, Orbit, Parameters, PeriodPrior, PeriodRange, Problem, Target,
    Trend, plain_ln_likelihood,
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

/// A sinusoid of 9 days and unit noise, seen by instruments in turn.
pub fn velocities(rows: usize, instruments: usize, amplitude: f64, sigma: f64) -> Dataset {
    let mut stream = Stream::new(1, "harness");
    let times: Vec<f64> = (0..rows).map(|row| 2.0 * (row as f64 + stream.uniform())).collect();
    let velocities = times.iter().map(|time| amplitude * sin(TAU * time / 9.0) + stream.normal()).collect();
    Dataset {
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

/// Uncertainties so large that no parameter matters: Z is the likelihood's constant times the prior's mass, one.
pub fn flat(planets: usize, narrow: bool) -> Case {
    const SIGMA: f64 = 1e7;
    let mut spec = ModelSpec::default();
    if narrow {
        spec.priors.period = narrow_ranges();
    }
    Case {
        name: format!(
            "a flat likelihood, {planets} planets, {} prior",
            if narrow { "narrow" } else { "broad" }
        ),
        subject: Subject::Velocities(problem(velocities(4, 1, 0.0, SIGMA), spec)),
        planets,
        ln_z: -4.0 * (ln(SIGMA) + 0.5 * LN_TAU),
        ln_error: 1e-6,
        length: 0.1 + 0.04 * planets as f64,
    }
}

/// Two instruments, a trend, and priors tight enough that plain draws in the parameters give the answer.
pub fn faint(planets: usize, period: PeriodPrior) -> Case {
    let mut spec = ModelSpec { trend: Trend::Linear, ..ModelSpec::default() };
    let (amplitude, jitter) = (JeffreysPrior { knee: 1.0, max: 5.0 }, JeffreysPrior { knee: 1.0, max: 2.0 });
    let priors = &mut spec.priors;
    (priors.period, priors.amplitude, priors.jitter) = (period, amplitude, jitter);
    (priors.offset_half_width, priors.trend_half_width) = (1.5, 1.0);
    let problem = problem(velocities(12, 2, 2.0, 1.0), spec);
    let (mut likelihood, mut stream) = (Likelihood::new(problem.clone()), Stream::new(1, "plain draws"));
    let draw = |_| {
        let (priors, mut next) = (&problem.spec.priors, || stream.uniform());
        let mut linear: Vec<f64> = problem
            .linear
            .iter()
            .map(|term| term.prior_centre + term.prior_half_width * (2.0 * next() - 1.0))
            .collect();
        let jitters = vec![jitter.quantile(next()), jitter.quantile(next())];
        let orbit = |planet| Orbit {
            period: priors.period_range(planet).quantile(next()),
            amplitude: amplitude.quantile(next()),
            eccentricity: priors.eccentricity.quantile(next()),
            omega: TAU * next(),
            mean_anomaly: TAU * next(),
        };
        let orbits = (0..planets).map(orbit).collect();
        likelihood.ln_likelihood(&Parameters {
            trend: linear.split_off(2),
            offsets: linear,
            jitters,
            orbits,
            ..Parameters::default()
        })
    };
    let WeightSummary { ln_mean, ln_sigma, .. } =
        WeightSummary::of(&(0..400_000).map(draw).collect::<Vec<_>>());
    let name = format!("{planets} faint planets, {:?}", problem.spec.priors.period);
    Case {
        name,
        subject: Subject::Velocities(problem),
        planets,
        ln_z: ln_mean,
        ln_error: ln_sigma,
        length: 0.4,
    }
}
