//! Every method must end with a number, on any model and with any settings.

use rv_evidence::data::Dataset;
use rv_evidence::estimators::{METHODS, Method, RunError, Settings, Subject};
use rv_evidence::model::{
    EccentricityPrior, IndicatorModel, JeffreysPrior, MAX_SAMPLED_PLANETS, ModelSpec, Noise, Trend,
};

use crate::cases::{KNOWN, narrow_ranges, problem, velocities};
use crate::running::{Bench, settings_from, shortened};

fn check(data: Dataset, spec: ModelSpec, planets: &[usize], settings: impl Fn(&Method) -> Settings) {
    let (is_beyond_a_grid, shares_process) =
        (spec.noise.is_fitted() || !spec.known.is_empty(), spec.shares_process());
    let subject = Subject::Velocities(problem(data, spec));
    for &planets in planets {
        let mut bench = Bench::new(&subject, planets, 1);
        for method in METHODS.iter().filter(|method| planets <= method.max_planets) {
            match bench.run(method, &settings(method)) {
                Ok(estimate) => {
                    assert!(!estimate.stopped.is_empty(), "{} does not say why it stopped", method.id)
                }
                Err(RunError::Declined { .. }) if method.id == "quadrature" && is_beyond_a_grid => {}
                Err(RunError::Declined { .. }) if method.id == "bootstrap-lr" && shares_process => {}
                Err(cause) => panic!("{} with {planets} planets: {cause}", method.id),
            }
        }
    }
}

fn brief(method: &Method) -> Settings {
    shortened(method, 0.05)
}

#[test]
fn one_row() {
    let spec = ModelSpec { trend: Trend::Quadratic, ..ModelSpec::challenge() };
    check(velocities(1, 1, 0.0, 1.0), spec, &[0, 2], brief);
}

#[test]
fn constant_velocities_at_one_time() {
    let data = Dataset::single("constant", vec![2_455_000.0; 6], vec![30_000.0; 6], vec![0.5; 6]);
    check(data, ModelSpec::default(), &[0, 1], brief);
}

#[test]
fn circular_orbits_with_three_instruments_and_correlated_noise() {
    let spec = ModelSpec { circular: true, trend: Trend::Linear, ..ModelSpec::challenge() };
    check(velocities(24, 3, 10.0, 1.0), spec, &[0, 3], brief);
}

#[test]
fn fitted_kernels_with_indicators_and_a_known_planet() {
    let (activity, data) =
        (ModelSpec { noise: Noise::Activity, ..ModelSpec::default() }, || velocities(12, 2, 5.0, 1.0));
    check(velocities(1, 1, 0.0, 1.0), activity.clone(), &[0], brief);
    check(data(), ModelSpec { known: vec![KNOWN], ..activity.clone() }, &[0], brief);
    check(
        data(),
        ModelSpec { indicators: vec![0], indicator_model: IndicatorModel::Shared, ..activity },
        &[1],
        brief,
    );
    check(
        data(),
        ModelSpec { noise: Noise::QuasiPeriodic, indicators: vec![0], ..ModelSpec::default() },
        &[1],
        brief,
    );
}

#[test]
fn priors_that_exclude_the_best_fit() {
    let mut spec = ModelSpec::default();
    spec.priors.period = narrow_ranges();
    spec.priors.eccentricity = EccentricityPrior::Beta { a: 0.867, b: 3.03 };
    spec.priors.amplitude = JeffreysPrior { knee: 10.0, max: 1.0 };
    spec.priors.jitter = JeffreysPrior { knee: 1.0, max: 0.001 };
    spec.priors.offset_half_width = 0.001;
    check(velocities(10, 2, 300.0, 1.0), spec, &[0, 1], brief);
}

#[test]
fn the_least_of_every_setting() {
    let least = |method: &Method| settings_from(method, |setting| setting.min);
    check(velocities(30, 2, 5.0, 1.0), ModelSpec::default(), &[0, 1, MAX_SAMPLED_PLANETS], least);
}

/// Settings whose greatest value means a long run are left out. So lopsided a run may fail, if it says what to try.
#[test]
fn each_setting_at_its_greatest_with_the_others_at_their_least() {
    let subject = Subject::Velocities(problem(velocities(8, 1, 5.0, 1.0), ModelSpec::default()));
    for method in METHODS.iter().filter(|method| method.id != "reference") {
        for raised in method.settings.iter().filter(|setting| setting.max <= 2000.0 || !setting.whole) {
            let settings =
                settings_from(
                    method,
                    |setting| if setting.key == raised.key { setting.max } else { setting.min },
                );
            let result = Bench::new(&subject, method.max_planets.min(1), 1).run(method, &settings);
            let explained =
                result.as_ref().err().is_none_or(|cause| cause.to_string().contains("Raise the effort"));
            assert!(explained, "{} with the greatest {}: {result:?}", method.id, raised.key);
        }
    }
}
