//! Planets as astronomers report them.

use crate::*;

#[test]
fn a_known_planet_has_its_amplitude_and_its_odds_of_detection() {
    // With ω and M zero at time zero, a transit follows a quarter of a period later. The second planet is not there.
    let data = simulated("planets=8:4&rows=40&span=100");
    let with = |known: &str| run(&study(&data, &format!("planets=0&star-mass=1&known={known}")));
    let (report, without) = (with("8:0.001:2:0.01:circular,3.3:0:1:0:circular"), with("3.3:0:1:0:circular"));
    let [present, absent] = &report.known_planets[..] else { panic!("not two planets") };
    assert_holds(present.amplitude.as_ref().unwrap(), 4.0);
    // K = 0.0895 m/s for the Earth at a year, and falls as the cube root of the period.
    assert_holds(present.minimum_mass.as_ref().unwrap(), 4.0 / 0.0895 / 3.574);
    let log10_z = |report: &Report| report.results[0].log10_z.unwrap();
    assert_eq!(present.log10_odds, Some(log10_z(&report) - log10_z(&without)));
    assert!(present.probability.unwrap() > 0.999 && absent.probability.unwrap() < 0.3);
    assert_eq!((planets(&report), cautions(&report)), (0, &[][..]));
}

#[test]
fn a_planet_has_its_times_and_with_the_stars_mass_its_own() {
    // Periastron is at time zero, and with ω = 90° so is conjunction.
    let data = simulated("planets=36.525:20:0.4:1.5708:0&rows=60&span=300");
    let report = run(&study(&data, "planets=1&period=20-60&star-mass=0.8:0.08"));
    for time in ["Tc1", "Tp1"] {
        assert_holds(parameter(&report, time), 4.0 * 36.525);
    }
    let (mass, axis) = (parameter(&report, "Msini1"), parameter(&report, "a1"));
    assert_eq!([&mass.column.quantity, &mass.column.unit], ["minimum_mass", "Earths"]);
    // Kepler's third law, and the Earth's K scaled to this orbit and star.
    assert!(
        (axis.median - 0.2).abs() < 0.002 && (mass.median / 81.9 - 1.0).abs() < 0.04,
        "{axis:?} {mass:?}"
    );
    // The star's 10% enters as its power of 2/3.
    assert!((0.06..0.08).contains(&(0.5 * (mass.high - mass.low) / mass.median)));
}

#[test]
fn stability_keeps_the_posterior_from_a_pair_that_could_not_survive() {
    let data = hard_signal("unstable-pair");
    let settings = "planets=2&period=20-50&circular=1&star-mass=1";
    let [free, stable] =
        ["none", "amd"].map(|kind| run(&study(&data, &format!("{settings}&stability={kind}"))));
    assert!(stable.results[0].log10_z.unwrap() < free.results[0].log10_z.unwrap() - 10.0);
    let orbits = stable.results[0].posterior.as_ref().unwrap().orbits("");
    let mut pairs = orbits[0].1.iter().zip(&orbits[1].1);
    assert!(pairs.all(|(inner, outer)| rv_evidence::model::is_amd_stable(&[*inner, *outer], 1.001)));
}

#[test]
fn planets_that_share_a_range_keep_their_labels_beside_one_with_its_own() {
    let data = simulated("planets=0.3693:6,9.1:5,33:5&rows=60&span=150");
    let report = run(&study(&data, "planets=3&circular=1&period=each:0.3692-0.3694,0.2-10000,0.2-10000"));
    for (label, period) in [("P1", 0.3693), ("P2", 9.1), ("P3", 33.0)] {
        let found = parameter(&report, label);
        assert!(
            found.low > 0.98 * period && found.high < 1.02 * period && found.rivals.is_empty(),
            "{found:?}"
        );
    }
}

#[test]
fn a_listed_period_is_the_posteriors_own_and_within_the_prior() {
    // The peak's width at this period is 150 days.
    let report = run(&study(&simulated("planets=300:30&rows=40"), "planets=0-1&period=100-310"));
    let (peak, fitted) = (&report.inclusion[0], parameter(&report, "P1"));
    assert!((peak.period - fitted.median).abs() < 0.1 * (fitted.high - fitted.low), "{peak:?}");
    assert!(peak.probability > 0.999 && peak.period_max.unwrap() < 310.000_001);
}

#[test]
fn a_sure_planet_among_yearly_aliases_is_sure_and_has_its_rival_solutions() {
    let data = simulated("planets=5.3:2&rows=30&span=1150&gap=0.9");
    let report = run(&study(&data, "planets=0-1&circular=1&period=4-7"));
    let (peak, rivals) = (&report.inclusion[0], &parameter(&report, "P1").rivals);
    assert!(peak.aliases.len() > 1 && peak.aliases[0].probability < 0.8, "{peak:?}");
    assert!(peak.family_probability > 0.95 * report.verdict.as_ref().unwrap().probability, "{peak:?}");
    let gap = (1.0 / rivals[0].median - 1.0 / rivals[1].median).abs() * 365.25;
    assert!((gap - 1.0).abs() < 0.1 && rivals[0].high - rivals[0].low < 0.02, "{rivals:?}");
}
