//! Noise models weighed against each other, and the indicators.

use serde_json::Value;

use crate::*;

#[test]
fn rotation_that_white_noise_takes_for_a_planet_is_named() {
    let data = simulated("rows=80&span=250&spots=4:13.4:3:0.7");
    assert_eq!(planets(&run(&study(&data, "planets=0-1"))), 1);
    let report = run(&study(&data, "planets=0-1&noise=auto"));
    let json: Value = serde_json::from_str(&report.to_json()).unwrap();
    let (verdict, models) = (&json["verdict"], &json["noise_models"]);
    let text = verdict["text"].as_str().unwrap();
    assert!(
        text.contains("no planet") && text.contains("The star's rotation, near 13 days, explains"),
        "{text}"
    );
    assert_eq!((&verdict["planets"], &verdict["cautions"]), (&0.into(), &Value::Array(Vec::new())));
    assert_eq!(
        [&models[0]["noise"], &models[1]["noise"], &json["results"][3]["noise"]],
        ["white", "activity", "activity"]
    );

    // Noise models are equally likely, and a planet has 1/3 beside the 14/27 of none.
    let weight = |row: usize| {
        let log10_z = report.results[row].log10_z.unwrap() - report.results[2].log10_z.unwrap();
        rv_evidence::math::real::pow(10.0, log10_z) * [14.0 / 27.0, 1.0 / 3.0][row % 2]
    };
    let total: f64 = (0..4).map(weight).sum();
    assert!((verdict["probability"].as_f64().unwrap() - (weight(0) + weight(2)) / total).abs() < 1e-12);
    assert!(
        (models[0]["probability"].as_f64().unwrap() * total / (weight(0) + weight(1)) - 1.0).abs() < 1e-9
    );
}

#[test]
fn too_few_rows_give_a_wide_rotation_and_a_remark() {
    let report = run(&study(&simulated("rows=6&spots=3:26:2:0.5"), "planets=0&noise=activity"));
    let rotation = parameter(&report, "rotation");
    assert!(rotation.high > 5.0 * rotation.low);
    assert!(report.notes[0].contains("6 rows are too few"), "{:?}", report.notes);
}

#[test]
fn indicators_that_carry_information_are_chosen_and_weighed_in_every_way() {
    let data = simulated("rows=50&span=120&spots=1:26:2:0.7:4&indicators=0:0:1,1:0:0.1");
    let report = run(&study(&data, "planets=0&noise=auto&indicators=auto&rotation=20-30"));
    assert_eq!(report.indicators, ["BIS"]);
    assert!(report.notes.iter().any(|note| note.contains("chose BIS")));
    let ids = Vec::from_iter(report.noise_models.iter().map(|model| model.id.as_str()));
    assert_eq!(ids, ["white", "white+linear", "activity", "activity+linear", "activity+shared"]);
    // The velocities follow the derivative, which only the shared model has.
    assert_eq!(report.verdict.unwrap().noise_model, "activity+shared");
    let named = study(&data, "noise=auto&indicators=bis&indicator-model=linear").plan_without_challenge();
    assert_eq!(named.unwrap().noise_models.len(), 4);
}

#[test]
fn bad_values_are_refused_by_name() {
    let mut data = simulated("rows=500&indicators=0:0:1,0:0:1,0:0:1");
    data.indicators[1].values.fill(Some(2.0));
    data.indicators[2].values.fill(None);
    for (key, value, cause) in [
        ("rotation", "25-22", "rotation range 25 to 22 is reversed"),
        ("rotation", "25-25", "\"rotation\" cannot be"),
        ("rotation", "", "\"rotation\" cannot be"),
        ("rotation", "0-30", "rotation, in days, must lie"),
        ("decay", "-1", "decay, in rotations, must lie"),
        ("smoothness", "1e9", "smoothness must lie"),
        ("activity-prior", "0", "activity-prior"),
        ("indicators", "bis", "\"BIS\" is constant"),
        ("indicators", "s", "\"S\" is empty"),
        ("indicators", "crx", "no indicator \"crx\""),
        ("indicators", "fwhm,FWHM", "named twice"),
        ("indicator-model", "cubic", "linear or shared"),
        ("known", "3:0.1:5", "PERIOD:σ:TRANSIT_TIME:σ"),
        ("known", "-3:0.1:5:0.1", "known planet's period"),
        ("known", "3:-0.1:5:0.1", "uncertainty of a known planet's period"),
        ("known", "3:0.001:2459000:0.1", "own scale of time"),
        ("star-mass", "0", "star-mass"),
        ("star-mass", "1:-1", "uncertainty of the star-mass"),
        ("stability", "amd", "needs the star's mass"),
        ("stability", "hill", "none, or amd"),
        ("planets", "0-9", "the limit is 8"),
    ] {
        let mut study = study(&data, "");
        let error = study.set(key, value).and_then(|()| study.plan_without_challenge()).unwrap_err();
        assert!(error.key() == Some(key) && error.to_string().contains(cause), "{key}={value}: {error}");
    }
    let shared = study(&data, "indicators=fwhm&indicator-model=shared").plan_without_challenge();
    assert_eq!(shared.unwrap_err().key(), Some("indicator-model"));
}

#[test]
fn a_strong_planet_is_not_doubted_because_a_model_without_it_takes_its_period() {
    let data = simulated("rows=50&span=300&planets=31:40&indicators=0:0:1");
    let report = run(&study(&data, "planets=0-1&noise=auto&indicators=fwhm"));
    assert_eq!((planets(&report), faults(&report)), (1, Vec::new()));
}
