use rv_evidence::data::Dataset;
use rv_evidence::estimators::Warning;
use rv_evidence::model::{Noise, Orbit, PeriodPrior, Recipe, twin};
use rv_evidence::study::{DataSource, Plan, Report, Runner, Study};

use crate::outside::outside_data;
use crate::reference_values::{CHALLENGE, STARS, challenge_study, plan, star_study};

fn run(plan: &Plan) -> Report {
    Report::new(plan, &Runner::new(|| 0.0).run(plan))
}

fn simulated(orbits: &[[f64; 3]], planets: usize) -> Study {
    let orbit = |&[period, amplitude, eccentricity]: &[f64; 3]| Orbit {
        period,
        amplitude,
        eccentricity,
        omega: 1.0,
        mean_anomaly: 2.0,
    };
    let recipe =
        Recipe { orbits: orbits.iter().map(orbit).collect(), activity: None, rows: 80, ..twin(1).unwrap() };
    Study { max_planets: planets, ..Study::new(DataSource::Simulated(recipe)) }
}

fn report(study: &Study) -> Report {
    run(&study.plan_without_challenge().unwrap())
}

#[test]
fn it_matches_the_prototype_without_warnings() {
    let Some(folder) = outside_data() else { return };
    let datasets =
        CHALLENGE.iter().map(|(dataset, narrow, values)| (challenge_study(*dataset, *narrow), &values[..]));
    for (study, values) in
        datasets.chain(STARS.iter().map(|(file, values)| (star_study(&folder, file), &values[..])))
    {
        for (row, expected) in run(&plan(&folder, &study)).results.iter().zip(values) {
            let (found, sigma) = (row.log10_z.unwrap(), row.sigma.unwrap());
            // 0.03 dex is the claim at standard effort. A quick run adds its own error.
            assert!(
                sigma < 0.05 && (found - expected).abs() < 0.03 + 3.0 * sigma,
                "{found} ± {sigma} against {expected}"
            );
            assert_eq!(row.warnings, Vec::<String>::new(), "{expected}");
        }
    }
}

#[test]
fn it_finds_the_eccentric_orbit_of_hd_80606() {
    let Some(folder) = outside_data() else { return };
    let found = &run(&plan(&folder, &star_study(&folder, "hd80606.csv"))).results[1].parameters;
    assert!((found[0].median - 111.44).abs() < 0.02 && (found[2].median - 0.93).abs() < 0.01, "{found:?}");
}

#[test]
fn a_spare_planet_does_not_disturb_the_labels_or_the_inclusion() {
    let report = report(&simulated(&[[47.0, 4.0, 0.1], [9.3, 6.0, 0.2]], 3));
    let three = &report.result("reference", 3).unwrap().parameters;
    for (interval, period) in [(&three[0], 9.3), (&three[5], 47.0)] {
        assert!((interval.low / period - 1.0).abs() < 0.01 && (interval.high / period - 1.0).abs() < 0.01);
        let holds = |peak: &&rv_evidence::study::InclusionPeak| {
            peak.period_min < period && period < peak.period_max.unwrap_or(1e9)
        };
        assert!(report.inclusion.iter().find(holds).unwrap().probability > 0.99);
    }
    assert!(report.probabilities[2].probability > 0.8);
}

#[test]
fn narrow_ranges_keep_their_planets_and_runs_merge() {
    let mut study = simulated(&[[47.0, 4.0, 0.1], [9.3, 6.0, 0.2]], 2);
    study.model.priors.period = PeriodPrior::Narrow;
    let single = report(&study).results.remove(2);
    study.methods[0].settings.insert("runs".into(), 3.0);
    let merged = report(&study).results.remove(2);
    assert!(
        (merged.parameters[0].median - 47.0).abs() < 0.5 && (merged.parameters[5].median - 9.3).abs() < 0.05
    );
    assert!((merged.log10_z.unwrap() - single.log10_z.unwrap()).abs() < 4.0 * single.sigma.unwrap());
    assert!(merged.sigma < single.sigma);
}

#[test]
fn it_warns_when_k_presses_on_its_bound() {
    let mut study = simulated(&[[12.3, 30.0, 0.1]], 1);
    study.model.priors.amplitude.max = 15.0;
    assert!(report(&study).results[1].warnings[0].contains("K1 presses on its prior's bound of 15 m/s"));
}

#[test]
fn degenerate_data_give_a_number() {
    let spread: Vec<f64> = (0..8).map(|step| f64::from(step * step)).collect();
    for (times, velocities, sigma) in [
        (vec![5.0], vec![2.0], 1.0),
        (vec![5.0; 8], spread.clone(), 1.0),
        (spread.clone(), vec![3.0; 8], 1e-6),
        (spread.clone(), spread.iter().map(|value| value * 1e6).collect(), 1e-3),
        (spread.clone(), spread.clone(), 1e8),
    ] {
        let data = Dataset::single("odd", times.clone(), velocities, vec![sigma; times.len()]);
        let mut study = Study { max_planets: 2, ..Study::new(DataSource::Upload(data.into())) };
        study.methods[0].settings.insert("draws".into(), 1e4);
        for row in report(&study).results {
            assert_eq!(row.error, None, "{} planets, σ = {sigma}", row.planets);
            assert!(row.log10_z.is_some_and(f64::is_finite));
        }
    }
}

#[test]
fn it_warns_where_outliers_could_hide_eccentric_orbits() {
    let recipe = Recipe {
        orbits: Vec::new(),
        activity: None,
        rows: 300,
        jitter: 0.0,
        offset: 0.0,
        ..twin(1).unwrap()
    };
    let mut data = recipe.dataset("outliers");
    let warnings = |data: &Dataset| {
        let study =
            Study { min_planets: 1, max_planets: 1, ..Study::new(DataSource::Upload(data.clone().into())) };
        report(&study).results.remove(0).warnings
    };
    assert_eq!(warnings(&data), [""; 0]);
    for (row, sigmas) in [(40, 7.0), (222, -6.5)] {
        data.velocities[row] = sigmas * data.sigmas[row];
    }
    assert!(warnings(&data).contains(&Warning::Spikes(vec![data.times[40], data.times[222]]).to_string()));
}

#[test]
fn a_result_is_the_same_whether_or_not_its_search_was_shared() {
    let mut study = simulated(&[[9.3, 6.0, 0.2]], 2);
    study.model.noise = Noise::Activity;
    study.methods[0].settings.insert("draws".into(), 5e3);
    let alone = report(&Study { min_planets: 2, ..study.clone() }).results.remove(0);
    let after_others = report(&study).results.remove(2);
    assert_eq!(
        (alone.log10_z, alone.evaluations, alone.posterior),
        (after_others.log10_z, after_others.evaluations, after_others.posterior)
    );
}
