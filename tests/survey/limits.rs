//! Limits on a further planet, against a formula and against injection and recovery.

use std::f64::consts::TAU;

use rv_evidence::data::to_csv;
use rv_evidence::math::random::Stream;
use rv_evidence::math::statistics::median;
use rv_evidence::model::{JeffreysPrior, PeriodRange};
use rv_evidence::study::Study;
use rv_evidence::survey::limits::{self, Limit};
use serde_json::Value;

use crate::support::{Scratch, dataset, finished, simulated};

#[test]
fn limits_follow_the_noise_and_look_past_a_found_planet() {
    let scratch = Scratch::new("limits");
    scratch.write("star.csv", &to_csv(&dataset("sim-rows=50&sim-span=200&sim-planets=12.3:20")));
    let printed = scratch
        .run("limits star.csv --json --planets 0-1 --period 2-20000 --bins 4 --circular --star-mass 1");
    let document: Value = serde_json::from_str(&printed.0).unwrap();
    let limits: Vec<Limit> = serde_json::from_value(document["limits"].clone()).unwrap();
    assert_eq!((document["planets"].as_u64(), limits.len()), (Some(1), 4));
    // Each of a sinusoid's two amplitudes is known to σ √(2 / N) = 0.2 m/s. The first bin holds the found planet.
    assert!((0.4..1.2).contains(&limits[1].amplitude) && limits[1].constrained, "{:?}", limits[1]);
    assert!(limits[0].amplitude < 12.0, "{:?}", limits[0]);
    // Far beyond the span, an orbit is only an offset.
    assert!(limits[3].amplitude > 10.0 * limits[1].amplitude, "{:?}", limits[3]);
    // 1 m/s is 4.2 Earths at 20 days, and 9.2 at 200.
    assert!((4.2..9.2).contains(&(limits[1].minimum_mass.unwrap() / limits[1].amplitude)), "{:?}", limits[1]);
    assert!(scratch.refusal("limits star.csv --method bic").contains("reference"));
}

const CAMPAIGN: &str =
    "sim-rows=40&sim-span=200&sim-jitter=0.5&period=10-20&k-prior=3&jitter-prior=2&circular=1";
const BIN: PeriodRange = PeriodRange { min: 10.0, max: 20.0 };

/// A planet of this amplitude at a random period and phase.
fn injected(amplitude: f64, seed: usize, planets: &str) -> Study {
    let mut stream = Stream::new(seed as u64, "injection");
    let orbit = format!("{}:{amplitude}:0:0:{}", BIN.quantile(stream.uniform()), TAU * stream.uniform());
    simulated(&format!("{CAMPAIGN}&sim-planets={orbit}&sim-seed={seed}&planets={planets}"))
}

/// The limit, if that planet is overlooked.
fn limit_with(amplitude: f64, seed: usize) -> f64 {
    let (plan, report) = finished(&injected(amplitude, seed, "0"));
    let (plan, report) = finished(&limits::studies(&plan, &report, Some(1)).unwrap()[0]);
    Limit::of(&plan, &report).unwrap().amplitude
}

/// How many planets from the prior exceed their limit.
fn exceeded(count: usize) -> usize {
    let (prior, mut stream) = (JeffreysPrior { knee: 1.0, max: 3.0 }, Stream::new(1, "amplitudes"));
    let exceeds = |&seed: &usize| {
        let amplitude = prior.quantile(stream.uniform());
        amplitude > limit_with(amplitude, seed)
    };
    (0..count).filter(exceeds).count()
}

/// How many planets are found at half, once and twice the typical limit of a star with none.
fn recovered(count: usize) -> [usize; 3] {
    let typical = median((0..count).map(|seed| limit_with(0.0, seed)));
    let is_found =
        |amplitude, seed| finished(&injected(amplitude, seed, "0-1")).1.probabilities[1].probability > 0.5;
    [0.5, 1.0, 2.0].map(|times| (0..count).filter(|&seed| is_found(times * typical, seed)).count())
}

#[test]
fn injected_planets_stay_below_their_limits_and_are_recovered_above_them() {
    let [half, _, double] = recovered(8);
    assert!(exceeded(30) <= 2 && half <= 3 && double >= 7);
}

#[test]
#[ignore = "takes a minute"]
fn one_injected_planet_in_a_hundred_exceeds_its_limit() {
    let (exceeded, [half, once, double]) = (exceeded(1000), recovered(200));
    println!(
        "{exceeded} of 1,000 exceeded. Of 200, found: {half} at half the limit, {once} at it, {double} at twice it."
    );
    // Ten are expected, give or take three.
    assert!((2..=21).contains(&exceeded) && half < 50 && double > 180);
}
