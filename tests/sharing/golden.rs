//! Links and study files that have been handed out. Add to these; never change one.

use rv_evidence::estimators::Effort;
use rv_evidence::model::*;
use rv_evidence::study::link::{Link, decode, encode};
use rv_evidence::study::{DataSource, IndicatorChoice, Report, Study, file};

fn golden(name: &str) -> String {
    std::fs::read_to_string(crate::path(&format!("sharing/golden/{name}"))).unwrap()
}

#[test]
fn a_link_that_says_nothing_keeps_its_meaning() {
    let spelled = "#data=twin-1&methods=reference&planets=0-3&effort=quick&seed=1&repeats=1&omit=&run=0\
        &noise=kernel:1.7320508075688772:50:0.5:20&period=1.25-10000&k-prior=999:1&e-prior=rayleigh:0.2\
        &jitter-prior=99:1&offset-prior=1000&model-prior=geometric:0.3333333333333333&trend=none\
        &trend-prior=1000&circular=0";
    assert_eq!(decode("#").unwrap(), decode(spelled).unwrap());
}

#[test]
fn version_1_link_with_data_and_every_setting() {
    let link = decode(&golden("v1-upload.txt")).unwrap();
    let DataSource::Upload(data) = &link.study.data else { panic!("not an upload") };
    assert_eq!((data.times[7], data.velocities[0], data.sigmas[4]), (2459203.55, -12.34, 3.05));
    assert_eq!(
        (data.name.as_str(), data.rows_by_instrument()),
        ("columns.csv", vec![("HARPS", 5), ("HIRES", 3)])
    );
    let mut expected = Study::new(link.study.data.clone()).with_methods(&["reference", "nested-mcmc"]);
    expected.methods[1].settings.insert("live".into(), 500.0);
    expected.model = ModelSpec {
        noise: Noise::Kernel(Kernel {
            amplitude: 2.0,
            decay_days: 60.0,
            smoothness: 0.4,
            rotation_days: 27.0,
        }),
        priors: Priors {
            period: PeriodPrior::Each(vec![
                PeriodRange { min: 5.0, max: 10.0 },
                PeriodRange { min: 20.0, max: 40.0 },
            ]),
            amplitude: JeffreysPrior { knee: 2.0, max: 500.0 },
            eccentricity: EccentricityPrior::Beta { a: 0.867, b: 3.03 },
            jitter: JeffreysPrior { knee: 0.5, max: 50.0 },
            offset_half_width: 200.0,
            trend_half_width: 30.0,
            models: ModelPrior::Equal,
        },
        trend: Trend::Quadratic,
        circular: true,
        ..ModelSpec::default()
    };
    (expected.min_planets, expected.max_planets, expected.effort) = (1, 2, Effort::Standard);
    (expected.seed, expected.repeats, expected.omitted) = (42, 3, vec![1, 3, 4]);
    assert_eq!((link.study, link.run), (expected, true));
}

#[test]
fn version_1_link_with_a_hidden_recipe() {
    let link = decode(&golden("v1-hidden.txt")).unwrap();
    let recipe = Recipe {
        orbits: vec![Orbit {
            period: 12.5,
            amplitude: 3.0,
            eccentricity: 0.1,
            omega: 1.0,
            mean_anomaly: 2.0,
        }],
        offset: 4.0,
        jitter: 0.5,
        sigma: 1.5,
        activity: Some(Kernel::CHALLENGE),
        spots: None,
        indicators: Vec::new(),
        rows: 60,
        span_days: 400.0,
        seasonal_gap: 0.25,
        seed: 9,
        hidden: true,
    };
    assert_eq!((link.study.data, link.lesson), (DataSource::Simulated(recipe), Some(2)));
    assert_eq!(link.fingerprint.unwrap().digest, "0123456789ab");
}

#[test]
fn version_1_study_file() {
    let opened = file::open(golden("v1-study.json").as_bytes()).unwrap();
    let report = Report::new(&opened.plan, &opened.outcomes);
    assert_eq!((report.rows, report.results.len(), report.complete), (8, 5, true));
    let saved = report.result("bic", 1).unwrap();
    assert_eq!((format!("{:.3}", saved.log10_z.unwrap()), saved.evaluations), ("-11.316".into(), 99_452));
}

#[test]
fn version_2_link_with_indicators_and_every_new_setting() {
    let study = decode(&golden("v2-upload.txt")).unwrap().study;
    let DataSource::Upload(data) = &study.data else { panic!("not an upload") };
    let [width, emission] = &data.indicators[..] else { panic!("not two indicators") };
    assert_eq!((width.name.as_str(), width.column, width.sigmas[6]), ("FWHM", Some(5), 0.004));
    assert_eq!((width.values[5], width.values[7], emission.values[1]), (None, Some(6.979), None));
    assert_eq!(emission.kind, Some(rv_evidence::data::IndicatorKind::HAlpha));

    let mut expected = Study::new(study.data.clone()).automatic();
    expected.indicators = IndicatorChoice::Named(vec!["fwhm".into(), "halpha".into()]);
    expected.indicator_model = Some(IndicatorModel::Shared);
    let range = |min, max| LogRange { min, max };
    expected.model.activity = ActivityPriors {
        amplitude: JeffreysPrior { knee: 2.0, max: 50.0 },
        rotation: range(20.0, 30.0),
        decay: range(3.0, 3.0),
        smoothness: range(0.2, 0.8),
    };
    let known = |[period, period_sigma, transit_time, transit_time_sigma]: [f64; 4], circular| KnownPlanet {
        period,
        period_sigma,
        transit_time,
        transit_time_sigma,
        circular,
    };
    expected.model.known =
        vec![known([3.5, 0.001, 2459000.25, 0.01], true), known([11.0, 0.0, 2459004.0, 0.5], false)];
    (expected.model.star_mass, expected.model.stability) =
        (Some(StarMass { mass: 0.9, sigma: 0.05 }), Stability::Amd);
    assert_eq!(study, expected);
}

#[test]
fn version_2_link_with_a_simulated_active_star() {
    let data = decode(&golden("v2-simulated.txt")).unwrap().study.plan_without_challenge().unwrap().data;
    assert_eq!((data.velocities[0], data.velocities[19]), (4.559, -0.987));
    assert_eq!((data.indicators[0].values[19], data.indicators[1].values[19]), (Some(1.4501), Some(0.2983)));
}

#[test]
fn version_2_study_file() {
    let opened = file::open(golden("v2-study.json").as_bytes()).unwrap();
    let report = Report::new(&opened.plan, &opened.outcomes);
    assert_eq!(
        (report.results.len(), report.complete, &report.indicators[..]),
        (10, true, &["FWHM".to_owned()][..])
    );
    let saved = report.favoured().unwrap();
    assert_eq!((saved.noise_model.as_str(), saved.planets, saved.evaluations), ("white+linear", 0, 84_520));
}

#[test]
fn a_study_that_needs_nothing_new_is_written_as_version_1() {
    let written = |study: &Study| encode(&Link::new(study.clone()));
    let old = decode(&golden("v1-upload.txt")).unwrap().study;
    assert!(written(&old).starts_with("#v=1&"));
    for (key, value) in [("noise", "auto"), ("noise", "activity"), ("planets", "0-6"), ("star-mass", "1")] {
        let mut study = old.clone();
        study.set(key, value).unwrap();
        assert!(written(&study).starts_with("#v=2&"), "{key}");
    }
    // Indicators that are not in use stay behind.
    let unused = Study::new(decode(&golden("v2-upload.txt")).unwrap().study.data);
    assert!(written(&unused).starts_with("#v=1&"));
    let DataSource::Upload(data) = decode(&written(&unused)).unwrap().study.data else {
        panic!("not an upload")
    };
    assert_eq!(data.indicators, []);
}
