//! What a study concludes: its verdict, its cautions, its summaries and its exports.

mod cautions;
mod noise;
#[path = "../reading/outside.rs"]
mod outside;
mod paper;
mod planets;
mod rates;
mod schedule;

use std::path::Path;

use rv_evidence::data::{Dataset, InputFile, read};
use rv_evidence::estimators::Interval;
use rv_evidence::study::link::decode;
use rv_evidence::study::{Caution, CautionKind, DataSource, Report, Runner, Study};

/// These tests are about what is said of the evidences, so a tenth of a dex will do.
const ROUGH: &str = "reference:precision=0.1:draws=4000";

fn file(path: &Path) -> Dataset {
    read(&[InputFile::new("star", std::fs::read(path).unwrap())]).unwrap().dataset
}

fn hard_signal(name: &str) -> Dataset {
    file(&Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/verdict/hard-signals/{name}.csv")))
}

/// From the keys of a recipe, each without its "sim-".
fn simulated(keys: &str) -> Dataset {
    let link = decode(&format!("#data=simulated&sim-{}", keys.replace('&', "&sim-"))).unwrap();
    link.study.data.recipe().unwrap().dataset("star")
}

/// With settings as a link has them.
fn study(data: &Dataset, settings: &str) -> Study {
    let mut study = Study::new(DataSource::Upload(data.clone().into()));
    study.set("methods", ROUGH).unwrap();
    for (key, value) in settings.split('&').filter_map(|pair| pair.split_once('=')) {
        study.set(key, value).unwrap();
    }
    study
}

fn run(study: &Study) -> Report {
    let plan = study.plan_without_challenge().unwrap();
    Report::new(&plan, &Runner::new(|| 0.0).run(&plan))
}

/// Those of a verdict that was checked.
fn cautions(report: &Report) -> &[Caution] {
    let verdict = report.verdict.as_ref().unwrap();
    assert!(verdict.checked, "{:?}", report.notes);
    &verdict.cautions
}

/// Apart from `edge`, which tests that try few planets cannot avoid.
fn faults(report: &Report) -> Vec<CautionKind> {
    cautions(report).iter().map(|caution| caution.kind).filter(|&kind| kind != CautionKind::Edge).collect()
}

fn planets(report: &Report) -> usize {
    report.verdict.as_ref().unwrap().planets
}

/// Of the verdict's model.
fn parameter<'a>(report: &'a Report, label: &str) -> &'a Interval {
    report.favoured().unwrap().parameters.iter().find(|each| each.column.label == label).expect(label)
}

/// Within three of its own errors.
#[track_caller]
fn assert_holds(interval: &Interval, truth: f64) {
    assert!((interval.median - truth).abs() < 1.5 * (interval.high - interval.low), "{truth}: {interval:?}");
}
