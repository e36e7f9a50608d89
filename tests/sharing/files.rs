//! Study files.

use rv_evidence::model::twin;
use rv_evidence::study::link::decode;
use rv_evidence::study::{ChallengeData, Outcome, Outcomes, Report, file};

use crate::{plan_of, run};

const SMALL: &str =
    "#data=simulated&sim-planets=12:5&sim-rows=20&planets=0-1&methods=reference,quadrature&omit=3";

#[test]
fn a_saved_study_opens_with_all_its_results() {
    let (plan, outcomes) = run(SMALL);
    let opened = file::open(file::save(&plan, &outcomes).as_bytes()).unwrap();
    assert_eq!((&opened.plan, &opened.notes[..]), (&plan, &[][..]));
    assert_eq!(opened.plan.jobs(&opened.outcomes), []);
    assert_eq!(Report::new(&opened.plan, &opened.outcomes), Report::new(&plan, &outcomes));
}

#[test]
fn a_stopped_study_keeps_what_had_ended() {
    let plan = plan_of(SMALL);
    let outcomes = Outcomes::from([(plan.tasks[1].key.clone(), Outcome::failed("A cause."))]);
    assert_eq!(file::open(file::save(&plan, &outcomes).as_bytes()).unwrap().outcomes, outcomes);
}

#[test]
fn an_original_dataset_opens_where_the_challenge_is_absent() {
    let stand_in =
        ChallengeData { dataset: twin(3).unwrap().dataset("a – b").into(), bounds: vec![(10.0, 20.0)] };
    let study = decode("#data=eprv3-3&period=narrow&planets=0-1&methods=quadrature").unwrap().study;
    let plan = study.plan(|_| Ok(stand_in)).unwrap();
    assert_eq!(file::open(file::save(&plan, &Outcomes::new()).as_bytes()).unwrap().plan, plan);
}

#[test]
fn a_bad_study_file_says_what_is_wrong() {
    let text = file::save(&plan_of(SMALL), &Outcomes::new());
    for (bad, cause) in [
        (text[..text.len() / 2].to_string(), "cut short"),
        (text.replace("\"version\":1", "\"version\":3").replace("results", "renamed"), "newer version"),
        (text.replace("\"settings\"", "\"sittings\""), "settings"),
        (text.replace("effort=quick", "effort=some"), "The study file's \"effort\""),
        ("{\"results\": []}".into(), "not a study file"),
    ] {
        let message = file::open(bad.as_bytes()).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_study_too_large_to_open_sheds_its_figures_but_no_result() {
    let plan = plan_of("#methods=quadrature&planets=0&repeats=30");
    let outcome =
        Outcome { trace: vec![(1_000_000, -123.456_789_012_345); 30_000], ..Outcome::failed("A cause.") };
    let outcomes: Outcomes = plan.tasks.iter().map(|task| (task.key.clone(), outcome.clone())).collect();
    let opened = file::open(file::save(&plan, &outcomes).as_bytes()).unwrap();
    assert_eq!(opened.outcomes.len(), 30);
    assert_eq!(opened.outcomes[&plan.tasks[0].key], outcome);
}
