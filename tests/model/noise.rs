//! The fitted kernels' factors, against dense algebra and against S+LEAF.

use std::f64::consts::TAU;
use std::rc::Rc;

use rv_evidence::data::{Dataset, Indicator};
use rv_evidence::math::matrix::Matrix;
use rv_evidence::math::random::Stream;
use rv_evidence::math::real::{cos, exp, sin, square};
use rv_evidence::model::{
    IndicatorModel, Kernel, Likelihood, ModelSpec, Noise, Parameters, Problem, Role, plain_covariance,
    plain_ln_likelihood,
};

use crate::outside::outside_data;
use crate::reference_values::{challenge_study, plan};

fn indicator(values: Vec<Option<f64>>, sigma: f64) -> Indicator {
    Indicator { name: "index".into(), kind: None, column: None, sigmas: vec![sigma; values.len()], values }
}

/// Three instruments, repeated times, a gap of decades, and three indicators with missing values.
fn awkward(noise: Noise, shared: usize) -> Rc<Problem> {
    const ROWS: usize = 45;
    let mut stream = Stream::new(1, "awkward");
    let mut time = 2_450_000.0;
    let step = |row: usize| {
        time += match row {
            20 => 12_000.0,
            _ if row % 5 == 1 => 0.0,
            _ if row % 7 == 2 => 1e-3,
            _ => stream.between(0.0, 9.0),
        };
        time
    };
    let times = (0..ROWS).map(step).collect();
    let mut series = || (0..ROWS).map(|_| 3.0 * stream.normal()).collect::<Vec<f64>>();
    let mut data = Dataset::single("awkward", times, series(), vec![0.8; ROWS]);
    data.instruments = ["A", "B", "C"].map(String::from).into();
    data.instrument_of = (0..ROWS).map(|row| (row % 3) as u8).collect();
    for (gap, sigma) in [(4, 0.5), (9, 0.3), (100, 1.0)] {
        let values = series().into_iter().enumerate().map(|(row, value)| (row % gap != 3).then_some(value));
        data.indicators.push(indicator(values.collect(), sigma));
    }
    let indicator_model = if shared > 0 { IndicatorModel::Shared } else { IndicatorModel::Linear };
    let spec =
        ModelSpec { noise, indicators: (0..shared).collect(), indicator_model, ..ModelSpec::default() };
    Rc::new(Problem::new(data.into(), spec))
}

fn at(problem: &Problem, nuisances: &[f64]) -> Parameters {
    let mut at = Parameters::default();
    at.set_linear(problem, &vec![0.0; problem.linear.len()]);
    problem.set_nuisances(nuisances, &mut at);
    at
}

/// A tenth of the draws of each nuisance lie at an end of its prior.
fn from_prior(problem: &Problem, stream: &mut Stream) -> Parameters {
    let priors = problem.layout.nuisances.iter().map(|nuisance| nuisance.prior);
    let values = priors.map(|prior| prior.quantile(stream.between(-0.05, 1.05).clamp(0.0, 1.0)));
    at(problem, &values.collect::<Vec<_>>())
}

/// k, k′ and k″ of the MEP kernel with unit variance, from its formula.
fn mep(kernel: &Kernel, lag: f64) -> [f64; 3] {
    let (t, f, damping) = (lag.abs(), 0.25 / square(kernel.smoothness), 1.0 / kernel.decay_days);
    let rate = 3.0_f64.sqrt() * damping;
    let matern =
        [1.0 + rate * t, -rate * rate * t, rate * rate * (rate * t - 1.0)].map(|x| x * exp(-rate * t));
    let wave = |w: f64| {
        let (stiffness, (cos, sin)) = (w * w + damping * damping, (cos(w * t), sin(w * t)));
        [cos + damping * sin / w, -stiffness * sin / w, stiffness * (damping * sin / w - cos)]
            .map(|x| x * exp(-damping * t))
    };
    let [first, second] = [1.0, 2.0].map(|harmonic| wave(harmonic * TAU / kernel.rotation_days));
    let sum = |order: usize| {
        (matern[order] + f * first[order] + 0.25 * f * f * second[order]) / (1.0 + f + 0.25 * f * f)
    };
    [sum(0), sum(1) * lag.signum(), sum(2)]
}

#[test]
fn the_plain_covariance_is_that_of_the_kernel_and_its_derivatives() {
    let (problem, mut stream) = (awkward(Noise::Activity, 2), Stream::new(1, "derivatives"));
    let has_value =
        |&(series, row): &(usize, usize)| series == 0 || problem.indicators[series - 1].values[row].is_some();
    let all = (0..3).flat_map(|series| (0..problem.data.rows()).map(move |row| (series, row)));
    let places: Vec<(usize, usize)> = all.filter(has_value).collect();
    for _ in 0..10 {
        let at = from_prior(&problem, &mut stream);
        let (kernel, values) = (problem.layout.kernel(&problem.spec, &at.activity), problem.nuisances(&at));
        let loadings = |series: usize| {
            let [a, b] = [false, true]
                .map(|of_slope| values[problem.layout.find(Role::Loading { series, of_slope }).unwrap()]);
            [a, b / (-mep(&kernel, 0.0)[2]).sqrt()]
        };
        let found = plain_covariance(&problem, &at);
        for (i, &(series, row)) in places.iter().enumerate() {
            for (j, &(other, other_row)) in places[..i].iter().enumerate() {
                let [k, slope, bend] = mep(&kernel, problem.data.times[row] - problem.data.times[other_row]);
                let ([a, b], [c, d]) = (loadings(series), loadings(other));
                let expected = a * c * k + (b * c - a * d) * slope - b * d * bend;
                assert!(
                    (found[(i, j)] - expected).abs() <= 1e-12 * (found[(i, i)] * found[(j, j)]).sqrt(),
                    "{i}, {j}: {at:?}"
                );
            }
        }
    }
}

#[test]
fn the_likelihood_is_the_dense_one_over_the_whole_prior() {
    let mut stream = Stream::new(1, "whole prior");
    for (noise, shared) in
        [(Noise::Activity, 0), (Noise::QuasiPeriodic, 0), (Noise::Activity, 1), (Noise::Activity, 3)]
    {
        let problem = awkward(noise, shared);
        let mut likelihood = Likelihood::new(problem.clone());
        for _ in 0..if shared == 0 { 300 } else { 60 } {
            let at = from_prior(&problem, &mut stream);
            let (fast, plain) = (likelihood.ln_likelihood(&at), plain_ln_likelihood(&problem, &at));
            assert!((fast - plain).abs() < 1e-8, "{fast} against {plain}: {at:?}");
        }
    }
}

#[test]
fn the_precision_is_the_dense_inverse() {
    let mut stream = Stream::new(1, "precision");
    for (noise, shared) in [
        (Noise::White, 0),
        (Noise::CHALLENGE, 0),
        (Noise::Activity, 0),
        (Noise::QuasiPeriodic, 0),
        (Noise::Activity, 2),
    ] {
        let problem = awkward(noise, shared);
        let (mut likelihood, at) = (Likelihood::new(problem.clone()), from_prior(&problem, &mut stream));
        likelihood.ln_likelihood(&at);
        let inverse: Matrix = plain_covariance(&problem, &at).cholesky().unwrap().inverse();
        let values = &problem.data.velocities;
        let (product, diagonal) = (likelihood.precision_times(values), likelihood.precision_diagonal());
        for (row, expected) in inverse.times(values).into_iter().enumerate().take(values.len()) {
            assert!((product[row] - expected).abs() < 1e-9, "{noise:?}");
            assert!((diagonal[row] - inverse[(row, row)]).abs() < 1e-9, "{noise:?}");
        }
    }
}

/// Z(indicators) must come from the same likelihood as the joint one.
#[test]
fn velocities_that_see_no_process_leave_the_indicators_alone() {
    let problem = awkward(Noise::Activity, 2);
    let mut values = problem.nuisances(&from_prior(&problem, &mut Stream::new(1, "alone")));
    for of_slope in [false, true] {
        values[problem.layout.find(Role::Loading { series: 0, of_slope }).unwrap()] = 0.0;
    }
    let ln_likelihood = |problem: Rc<Problem>, values: &[f64]| {
        Likelihood::new(problem.clone()).ln_likelihood(&at(&problem, values))
    };
    let alone = Rc::new(problem.indicators_alone());
    let own: Vec<f64> =
        alone.layout.nuisances.iter().map(|each| values[problem.layout.find(each.role).unwrap()]).collect();
    let white = ln_likelihood(problem.with_white_noise().into(), &values[problem.layout.jitters.clone()]);
    assert!((ln_likelihood(problem, &values) - white - ln_likelihood(alone, &own)).abs() < 1e-8);
}

#[test]
fn the_likelihood_is_that_of_s_leaf() {
    let Some(folder) = outside_data() else { return };
    let data = plan(&folder, &challenge_study(1, false)).setup.data.clone();
    let problem = Rc::new(Problem::new(data, ModelSpec { noise: Noise::Activity, ..ModelSpec::default() }));
    for ([amplitude, rotation, decay_days, smoothness], expected) in [
        ([2.0, 21.0, 45.0, 0.4], -456.854_334_064_372),
        ([5.0, 3.3, 20.0, 0.15], -553.967_120_160_128),
        ([1.0, 150.0, 80.0, 0.9], -817.525_650_888_858),
    ] {
        let at = at(&problem, &[0.7, amplitude, rotation, decay_days / rotation, smoothness]);
        assert!((Likelihood::new(problem.clone()).ln_likelihood(&at) - expected).abs() < 1e-8);
    }
}

/// The values are those of S+LEAF's `MultiSeriesKernel` about its `MEPKernel`, on the standardised series.
#[test]
fn the_shared_likelihood_is_that_of_s_leaf() {
    let mut times: Vec<f64> =
        (0..30).map(|i| 3.0 * f64::from(i / 2 * 2) + 0.37 * f64::from(i * i % 7)).collect();
    times.sort_by(f64::total_cmp);
    let series =
        |value: fn(f64, i32) -> f64| times.iter().zip(0..).map(|(&t, i)| Some(value(t, i))).collect();
    let indicators = vec![
        indicator(series(|t, i| cos(0.29 * t + 1.0) + 0.1 * f64::from(i % 3)), 0.2),
        indicator(series(|t, i| sin(0.6 * t) - 0.2 * f64::from(i % 2)), 0.0),
    ];
    let velocities = times.iter().map(|t| 3.0 * sin(0.3 * t)).collect();
    let data = Dataset { indicators, ..Dataset::single("formula", times, velocities, vec![1.0; 30]) };
    let spec = ModelSpec {
        noise: Noise::Activity,
        indicators: vec![0, 1],
        indicator_model: IndicatorModel::Shared,
        ..ModelSpec::default()
    };
    let problem = Rc::new(Problem::new(data.into(), spec));
    // The jitter; rotation, decay and smoothness; a and b; then a, b and the jitter of each indicator.
    for (values, expected) in [
        ([0.7, 21.0, 2.0, 0.4, 2.0, 1.5, 0.8, 0.1, 0.2, -0.5, 0.7, 0.5], -216.427_794_196_236_28),
        ([0.1, 3.3, 6.0, 0.15, -5.0, 0.2, 0.3, -0.9, 0.6, 1.2, 0.0, 0.3], -246.168_187_889_550_6),
    ] {
        let found = Likelihood::new(problem.clone()).ln_likelihood(&at(&problem, &values));
        assert!((found - expected).abs() < 1e-8, "{found} against {expected}");
    }
}
