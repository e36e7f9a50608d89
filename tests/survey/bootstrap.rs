//! `bootstrap-lr`: uniform under the null, small for a planet, and never an evidence.

use rv_evidence::math::real::{ln, square};
use rv_evidence::math::statistics::sorted;
use rv_evidence::study::ResultRow;

use crate::support::{dataset, finished, simulated};

const CAMPAIGN: &str = "sim-rows=24&sim-span=60&sim-jitter=1&period=4-40";

fn tested(keys: &str, simulations: usize) -> Vec<ResultRow> {
    finished(&simulated(&format!("{CAMPAIGN}&{keys}&methods=bootstrap-lr:simulations={simulations}")))
        .1
        .results
}

/// Kolmogorov's statistic, times √count, against the uniform on the steps that the p-values can take.
fn departure_from_uniform(keys: &str, count: usize, simulations: usize) -> f64 {
    let p_value =
        |seed| tested(&format!("{keys}&sim-seed={seed}&seed={seed}"), simulations)[0].p_value().unwrap().0;
    let p_values = sorted((0..count).map(p_value));
    let gap = |step: usize| {
        let level = step as f64 / (simulations + 1) as f64;
        (p_values.partition_point(|&p_value| p_value <= level) as f64 / count as f64 - level).abs()
    };
    let below = p_values.partition_point(|&p_value| p_value <= 0.05);
    let departure = (1..=simulations).map(gap).fold(0.0, f64::max) * (count as f64).sqrt();
    println!("{keys}: {below} of {count} at or below 0.05; √n D = {departure:.2}");
    departure
}

/// Uniform values pass this 99 times in 100.
const KOLMOGOROV_LIMIT: f64 = 1.63;
const WITH_KERNEL: &str = "sim-noise=kernel:2:30:0.5:11&noise=kernel:2:30:0.5:11";

#[test]
fn p_values_are_uniform_under_the_null() {
    assert!(departure_from_uniform("planets=1&circular=1", 150, 9) < KOLMOGOROV_LIMIT);
    assert!(departure_from_uniform(&format!("planets=1&circular=1&{WITH_KERNEL}"), 60, 4) < KOLMOGOROV_LIMIT);
}

#[test]
#[ignore = "takes two minutes"]
fn p_values_are_uniform_with_eccentric_orbits_a_kernel_or_a_real_planet() {
    for keys in ["planets=1", &format!("planets=1&{WITH_KERNEL}"), "planets=2&sim-planets=9.3:8"] {
        assert!(departure_from_uniform(keys, 300, 19) < KOLMOGOROV_LIMIT, "{keys}");
    }
}

#[test]
fn a_clear_planet_gets_the_least_p_value_and_no_evidence() {
    let rows = tested("sim-planets=9.3:8&planets=0-2", 19);
    assert!(rows.iter().all(|row| row.value().is_none() && row.probability.is_none() && row.error.is_none()));
    assert_eq!(rows[0].p_value(), None);
    let (p_value, sigma) = rows[1].p_value().unwrap();
    assert!(p_value == 0.05 && (sigma - 0.05).abs() < 0.002 && rows[1].warnings[0].contains("upper bound"));
    assert!(rows[2].p_value().unwrap().0 > 0.05);
}

#[test]
fn with_no_planet_the_fit_is_the_likelihoods_maximum() {
    let data = dataset(CAMPAIGN);
    let at_jitter = |jitter: f64| {
        let weights: Vec<f64> =
            data.sigmas.iter().map(|&sigma| 1.0 / (square(sigma) + square(jitter))).collect();
        let rows = || weights.iter().zip(&data.velocities);
        let mean =
            rows().map(|(weight, velocity)| weight * velocity).sum::<f64>() / weights.iter().sum::<f64>();
        let term = |(weight, velocity): (&f64, &f64)| {
            ln(weight / std::f64::consts::TAU) - weight * square(velocity - mean)
        };
        0.5 * rows().map(term).sum::<f64>()
    };
    let highest = (0..3000).map(|step| at_jitter(f64::from(step) / 1000.0)).fold(f64::MIN, f64::max);
    let found = tested("planets=0", 2)[0].diagnostics["max_ln_likelihood"];
    assert!((found - highest).abs() < 2e-3, "{found} against {highest}");
}
