//! How often cautions are given on simulated stars. They take minutes; docs/verdict.md has the command and the rates.

use std::f64::consts::TAU;

use rv_evidence::math::random::Stream;
use rv_evidence::math::real::{exp, ln};
use rv_evidence::model::{Orbit, Recipe, Spots, twin};
use rv_evidence::study::CautionKind::*;

use crate::*;

const CLEAN_STARS: u64 = 200;
const STARS_OF_EACH_KIND: u64 = 30;

struct Star {
    recipe: Recipe,
    stream: Stream,
}

impl Star {
    /// With white noise of 1.8 m/s in all, and no planet yet.
    fn new(kind: &str, seed: u64) -> Self {
        let mut stream = Stream::new(seed, kind);
        let (rows, span_days) = (30 + stream.below(121), stream.between(300.0, 2000.0));
        let plain =
            Recipe { orbits: Vec::new(), activity: None, sigma: 1.5, jitter: 1.0, ..twin(1).unwrap() };
        Self { recipe: Recipe { rows, span_days, seed: stream.below(1 << 30) as u64, ..plain }, stream }
    }

    fn log_between(&mut self, (low, high): (f64, f64)) -> f64 {
        exp(self.stream.between(ln(low), ln(high)))
    }

    fn add_planet(&mut self, periods: (f64, f64), amplitudes: (f64, f64), eccentricities: (f64, f64)) -> f64 {
        let (period, amplitude) = (self.log_between(periods), self.log_between(amplitudes));
        let [omega, mean_anomaly] = [(); 2].map(|()| self.stream.between(0.0, TAU));
        let eccentricity = self.stream.between(eccentricities.0, eccentricities.1);
        self.recipe.orbits.push(Orbit { period, amplitude, eccentricity, omega, mean_anomaly });
        period
    }

    /// Up to two, well apart and well within the span.
    fn add_ordinary_planets(&mut self, count: u64) {
        for periods in [(2.0, 30.0), (70.0, 150.0)].into_iter().take(count as usize) {
            self.add_planet(periods, (1.0, 20.0), (0.0, 0.2));
        }
    }

    fn data(&self) -> Dataset {
        self.recipe.dataset("star")
    }
}

/// The share of stars for which `judge` holds. It prints the others.
fn rate(
    kind: &str,
    stars: u64,
    settings: &str,
    make: impl Fn(&mut Star, u64) -> Dataset,
    judge: impl Fn(&Report) -> bool,
) -> f64 {
    let passes = |&seed: &u64| {
        let mut star = Star::new(kind, seed);
        let report = run(&study(&make(&mut star, seed), settings));
        let passes = judge(&report);
        if !passes {
            let planets =
                Vec::from_iter(star.recipe.orbits.iter().map(|o| [o.period, o.amplitude, o.eccentricity]));
            let texts = Vec::from_iter(cautions(&report).iter().map(|caution| &caution.text));
            let verdict = &report.verdict.as_ref().unwrap().favoured;
            println!("{kind} {seed}: {} rows, {planets:.2?}: {verdict} {texts:?}", report.rows);
        }
        passes
    };
    let passed = (0..stars).filter(passes).count();
    println!("{kind}: {passed} of {stars}");
    passed as f64 / stars as f64
}

fn noticed(kind: CautionKind, make: impl Fn(&mut Star, u64) -> Dataset) -> f64 {
    rate(kind.id(), STARS_OF_EACH_KIND, "planets=0-2", make, |report| faults(report).contains(&kind))
}

#[test]
#[ignore = "takes minutes"]
fn clean_stars_seldom_get_a_caution() {
    let make = |star: &mut Star, seed: u64| {
        star.add_ordinary_planets(seed % 3);
        star.data()
    };
    assert!(rate("clean", CLEAN_STARS, "planets=0-3", make, |report| cautions(report).is_empty()) > 0.95);
}

#[test]
#[ignore = "takes minutes"]
fn outliers_are_noticed() {
    let make = |star: &mut Star, seed: u64| {
        star.add_ordinary_planets(seed % 2);
        let mut data = star.data();
        for _ in 0..=seed % 3 {
            let (row, sign) = (star.stream.below(data.rows()), [-1.0, 1.0][star.stream.below(2)]);
            data.velocities[row] += sign * star.log_between((15.0, 200.0));
        }
        data
    };
    assert!(noticed(Outliers, make) >= 0.9);
}

#[test]
#[ignore = "takes minutes"]
fn periastron_passages_are_not_outliers() {
    let make = |star: &mut Star, _| {
        star.recipe.rows += 100;
        star.add_planet((20.0, 150.0), (20.0, 400.0), (0.8, 0.93));
        star.data()
    };
    assert!(
        rate("eccentric", STARS_OF_EACH_KIND, "planets=0-1", make, |report| faults(report).is_empty()) >= 0.9
    );
}

#[test]
#[ignore = "takes minutes"]
fn short_periods_are_noticed() {
    let make = |star: &mut Star, seed: u64| {
        star.add_ordinary_planets(seed % 2);
        star.add_planet((0.21, 1.2), (4.0, 20.0), (0.0, 0.01));
        star.data()
    };
    assert!(noticed(OutsidePrior, make) >= 0.9);
}

#[test]
#[ignore = "takes minutes"]
fn drifts_are_noticed() {
    let make = |star: &mut Star, seed: u64| {
        star.add_ordinary_planets(seed % 2);
        let (mut data, size, turn) =
            (star.data(), star.log_between((8.0, 60.0)), star.stream.between(-1.0, 0.5));
        for (velocity, time) in data.velocities.iter_mut().zip(&data.times) {
            let elapsed = time / star.recipe.span_days;
            *velocity += size * elapsed * (elapsed - 2.0 * turn)
                / ((1.0 - turn) * (1.0 - turn) - turn.min(0.0) * turn);
        }
        data
    };
    assert!(noticed(Drift, make) >= 0.9);
}

#[test]
#[ignore = "takes minutes"]
fn close_giants_are_noticed() {
    let make = |star: &mut Star, _| {
        let inner = star.add_planet((5.0, 40.0), (25.0, 150.0), (0.0, 0.1));
        star.add_planet((1.08 * inner, 1.25 * inner), (25.0, 150.0), (0.0, 0.1));
        star.data()
    };
    assert!(noticed(Unstable, make) >= 0.9);
}

#[test]
#[ignore = "takes minutes"]
fn activity_does_not_pass_for_planets_in_silence() {
    let make = |star: &mut Star, _| {
        let [amplitude, rotation_days, decay] =
            [(2.0, 8.0), (8.0, 40.0), (1.0, 5.0)].map(|range| star.log_between(range));
        star.recipe.spots =
            Some(Spots { amplitude, slope_amplitude: 0.0, rotation_days, decay, smoothness: 0.5 });
        star.data()
    };
    let is_safe = |report: &Report| planets(report) == 0 || faults(report).contains(&Noise);
    assert!(rate("active", STARS_OF_EACH_KIND, "planets=0-3", make, is_safe) >= 0.8);
}
