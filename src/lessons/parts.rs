//! Stars and figures that several lessons use.

use std::sync::Arc;

use crate::estimators::Posterior;
use crate::math::real::exp;
use crate::math::weights::largest;
use crate::model::{JeffreysPrior, Orbit, PeriodPrior, PeriodRange, Recipe, SimulatedIndicator, Spots};
use crate::plots::results::velocities;
use crate::plots::{Axis, Chart, Ink, Layer};
use crate::study::probe::{Probe, ProbeResult};
use crate::study::{DataSource, Setup, Study};

pub const GRID_SIDE: usize = 80;

/// A star with white noise, whose planets are given by period and K.
pub fn star(planets: &[(f64, f64)], rows: usize, span_days: f64) -> Recipe {
    let orbit = |&(period, amplitude): &(f64, f64)| Orbit {
        period,
        amplitude,
        eccentricity: 0.1,
        omega: 1.0,
        mean_anomaly: 2.0,
    };
    Recipe {
        orbits: planets.iter().map(orbit).collect(),
        offset: 1.5,
        jitter: 1.0,
        sigma: 1.5,
        activity: None,
        rows,
        span_days,
        seasonal_gap: 0.0,
        seed: 1,
        spots: None,
        indicators: Vec::new(),
        hidden: false,
    }
}

pub fn study(recipe: Recipe, planets: std::ops::RangeInclusive<usize>, methods: &[&str]) -> Study {
    let (min_planets, max_planets) = planets.into_inner();
    Study { min_planets, max_planets, ..Study::new(DataSource::Simulated(recipe)) }.with_methods(methods)
}

/// Around the periods that were claimed for HD 41248.
pub const CLAIMED_PERIODS: PeriodRange = PeriodRange { min: 5.0, max: 100.0 };

/// HD 41248 or, without its data, a simulated star with spots like its own.
pub fn spotted_star(data: Option<DataSource>, planets: std::ops::RangeInclusive<usize>) -> Study {
    let stand_in = Recipe {
        spots: Some(Spots {
            amplitude: 3.0,
            slope_amplitude: 1.5,
            rotation_days: 26.0,
            decay: 5.0,
            smoothness: 0.6,
        }),
        indicators: SimulatedIndicator::TYPICAL[..1].to_vec(),
        sigma: 1.2,
        ..star(&[], 140, 250.0)
    };
    let mut study = study(stand_in, planets, &["reference"]);
    study.data = data.unwrap_or(study.data);
    study.model.priors.period = PeriodPrior::Shared(CLAIMED_PERIODS);
    study
}

/// No planet, under priors that are flat and narrow enough to draw whole.
pub fn quiet_star(methods: &[&str]) -> Study {
    let mut study = study(Recipe { jitter: 3.0, ..star(&[], 20, 100.0) }, 0..=0, methods);
    study.model.priors.offset_half_width = 10.0;
    study.model.priors.jitter = JeffreysPrior { knee: 1e6, max: 10.0 };
    study
}

pub fn setup(study: &Study) -> Arc<Setup> {
    study.plan_without_challenge().expect("a lesson's study is valid").setup
}

/// The quiet star's likelihood over its whole prior.
pub fn landscape_probe() -> Probe {
    Probe::Grid {
        setup: setup(&quiet_star(&[])),
        offsets: (-10.0, 10.0),
        jitters: (0.0, 10.0),
        side: GRID_SIDE,
    }
}

pub fn landscape(grid: &ProbeResult) -> Chart {
    let top = largest(&grid.ln_likelihoods);
    let heights = grid.ln_likelihoods.iter().map(|value| exp(value - top)).collect();
    Chart::new(Axis::linear("Offset (m/s)").range(-10.0, 10.0), Axis::linear("Jitter (m/s)").range(0.0, 10.0))
        .height(280.0)
        .with(Layer::density((-10.0, 10.0), (0.0, 10.0), GRID_SIDE, heights).label("Likelihood"))
}

/// The velocities with the best fit's curve.
pub fn best_fit(setup: &Setup, posterior: &Posterior) -> Chart {
    let (data, best) = (&setup.data, &posterior.best);
    let point = |step: u32| {
        let time = data.times[0] + data.span_days() * f64::from(step) / 600.0;
        let planets: f64 = best.orbits.iter().map(|orbit| orbit.velocity(time - posterior.epoch)).sum();
        (time, best.offsets[0] + planets)
    };
    velocities(data).with(Layer::line((0..=600).map(point)).ink(Ink::Series(1)).size(1.2).label("Best fit"))
}
