use std::rc::Rc;

use rv_evidence::data::Dataset;
use rv_evidence::math::random::Stream;
use rv_evidence::model::{
    Fit, Likelihood, ModelSpec, Noise, Orbit, Parameters, PeriodRange, Periodogram, Problem, Trend,
    plain_ln_likelihood, twin,
};

use crate::outside::outside_data;
use crate::problem;
use crate::reference_values::{challenge_study, plan};

#[test]
fn the_fast_likelihood_matches_the_plain_one() {
    let mut stream = Stream::new(1, "likelihood");
    for (noise, rows, instruments) in
        [(Noise::CHALLENGE, 200, 1), (Noise::CHALLENGE, 37, 3), (Noise::White, 61, 3), (Noise::White, 1, 1)]
    {
        let problem =
            problem(rows, instruments, ModelSpec { noise, trend: Trend::Quadratic, ..ModelSpec::default() });
        let mut likelihood = Likelihood::new(problem.clone());
        for (planets, eccentricity) in [(0, 0.0), (1, 0.0), (2, 0.3), (3, 0.6), (2, 0.9), (2, 0.99)] {
            let orbit = |_| Orbit {
                period: PeriodRange::BROAD.quantile(stream.uniform()),
                amplitude: stream.between(0.0, 20.0),
                eccentricity,
                omega: stream.between(0.0, 6.0),
                mean_anomaly: stream.between(0.0, 6.0),
            };
            let at = Parameters {
                orbits: (0..planets).map(orbit).collect(),
                offsets: (0..instruments).map(|index| 1e4 * index as f64 + stream.normal()).collect(),
                trend: vec![stream.normal(), stream.normal()],
                jitters: (0..problem.jitters()).map(|_| stream.between(0.0, 3.0)).collect(),
                ..Parameters::default()
            };
            let fast = likelihood.ln_likelihood(&at);
            assert!((fast - plain_ln_likelihood(&problem, &at)).abs() < 1e-6, "{at:?}");
            assert_eq!(
                fast,
                Likelihood::new(problem.clone()).ln_likelihood(&at),
                "the cache changed a value"
            );
        }
    }
}

/// The last data are too precise for single precision, so they must not get it.
#[test]
fn the_samplers_likelihood_is_close_to_the_exact_one_at_a_good_fit() {
    let mut stream = Stream::new(1, "rough");
    for (noise, amplitude, sigma, allowed) in [
        (Noise::CHALLENGE, 3.0, 1.0, 1e-4),
        (Noise::White, 3.0, 1.0, 1e-4),
        (Noise::White, 900.0, 0.4, 0.03),
        (Noise::CHALLENGE, 900.0, 0.4, 0.03),
        (Noise::White, 900.0, 0.01, 0.0),
    ] {
        for eccentricity in [0.0, 0.2, 0.54, 0.95] {
            let period = PeriodRange::BROAD.quantile(0.6 * stream.uniform());
            let orbit = Orbit { period, amplitude, eccentricity, omega: 1.0, mean_anomaly: 2.0 };
            let times: Vec<f64> = (0..200).map(|row| 3.0 * (f64::from(row) + stream.uniform())).collect();
            let velocities =
                times.iter().map(|&time| orbit.velocity(time) + sigma * stream.normal()).collect();
            let data = Dataset::single("rough", times, velocities, vec![sigma; 200]);
            let problem = Rc::new(Problem::new(data.into(), ModelSpec { noise, ..ModelSpec::default() }));
            let orbits = vec![orbit.from_later_epoch(problem.epoch)];
            let at = Parameters { orbits, offsets: vec![0.0], jitters: vec![0.0], ..Parameters::default() };
            let mut likelihood = Likelihood::new(problem);
            let (rough, exact) = (likelihood.rough_ln_likelihood(&at), likelihood.ln_likelihood(&at));
            assert!((rough - exact).abs() <= allowed, "{orbit:?}: {rough} against {exact}");
            assert_eq!(rough, likelihood.rough_ln_likelihood(&at), "the cache changed a value");
        }
    }
}

#[test]
fn the_likelihood_matches_the_challenges_own_values() {
    let Some(folder) = outside_data() else { return };
    for (dataset, offset, jitter, expected) in [
        (1, -0.728_509_750_583_953, 2.087_177_853_475_515, -477.199_687_239),
        (1, 0.0, 2.087_177_853_475_515, -477.932_407_311),
        (2, 6.536_654_063_486_367, 1.718_868_436_135_988, -442.938_443_624),
    ] {
        let setup = plan(&folder, &challenge_study(dataset, false)).setup;
        let mut likelihood = Likelihood::new(Problem::new(setup.data.clone(), setup.model.clone()).into());
        let at = Parameters { offsets: vec![offset], jitters: vec![jitter], ..Parameters::default() };
        assert!((likelihood.ln_likelihood(&at) - expected).abs() < 1e-6);
    }
}

#[test]
fn the_periodogram_peaks_at_an_injected_planet() {
    let Periodogram { periods, powers } =
        Periodogram::of(&problem(200, 2, ModelSpec::challenge()), PeriodRange::BROAD);
    let peak = (0..periods.len()).max_by(|&a, &b| powers[a].total_cmp(&powers[b])).unwrap();
    assert!(
        [12.1, 42.4].iter().any(|period| (periods[peak] / period - 1.0).abs() < 0.02),
        "{}",
        periods[peak]
    );
}

#[test]
fn a_fit_accounts_for_the_first_velocity() {
    let problem = problem(50, 1, ModelSpec::challenge());
    let orbit = Orbit { period: 12.1, amplitude: 2.0, eccentricity: 0.2, omega: 1.0, mean_anomaly: 2.0 };
    let fit = Fit::new(
        &problem,
        &Parameters { offsets: vec![1.0], jitters: vec![0.5], orbits: vec![orbit], ..Parameters::default() },
        10,
    );
    assert!((fit.curve_signal[0] + fit.curve_noise[0] + fit.residuals[0] - fit.centred[0]).abs() < 1e-9);
}

/// Links hold only a twin's number, so its data must never change.
#[test]
fn the_twins_are_what_they_were_at_release() {
    for (number, released) in (1..).zip([
        -563.6637571435931,
        -549.9200499568368,
        -516.7496721494946,
        -428.41173004275674,
        -430.405539966678,
        -608.0120969853688,
    ]) {
        let problem = Problem::new(twin(number).unwrap().dataset("").into(), ModelSpec::challenge());
        let at = Parameters { offsets: vec![0.0], jitters: vec![1.0], ..Parameters::default() };
        assert!(
            (Likelihood::new(problem.into()).ln_likelihood(&at) - released).abs() < 1e-8,
            "twin {number}"
        );
    }
}
