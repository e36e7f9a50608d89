//! Which models run under `planets=auto` and `noise=auto`, given made-up evidences.

use std::f64::consts::LN_10;

use rv_evidence::estimators::Estimate;
use rv_evidence::study::{Outcome, Outcomes};

use crate::*;

/// From log₁₀ Z for white noise and for activity. The order in which jobs end must not matter.
fn given(log10_z: [[f64; 9]; 2]) -> Report {
    let plan = study(&simulated("rows=20"), "noise=auto&planets=auto").plan_without_challenge().unwrap();
    let [first_first, last_first] = [false, true].map(|last_first| {
        let mut outcomes = Outcomes::new();
        loop {
            let mut waiting =
                plan.due(&outcomes).into_iter().filter(|task| !outcomes.contains_key(&task.key));
            let Some(task) = (if last_first { waiting.next_back() } else { waiting.next() }) else { break };
            assert_eq!(Report::new(&plan, &outcomes).verdict, None);
            let estimate = Estimate::new(LN_10 * log10_z[task.noise_model][task.planets], None, "");
            outcomes.insert(task.key.clone(), Outcome::new(Ok(estimate)));
        }
        let report = Report::new(&plan, &outcomes);
        assert!(report.complete && report.results.len() == outcomes.len());
        report
    });
    assert_eq!(first_first, last_first);
    first_first
}

fn most_planets(report: &Report) -> [usize; 2] {
    ["white", "activity"].map(|noise| report.under(noise).results.last().unwrap().planets)
}

#[test]
fn planets_are_added_until_two_in_a_row_fail_to_gain() {
    let white = [0.0, 9.0, 8.0, 20.0, 20.0, 20.0, 99.0, 99.0, 99.0];
    let report = given([white, white.map(|dex| dex - 1.0)]);
    assert_eq!((planets(&report), most_planets(&report)), (3, [5, 4]));
}

#[test]
fn a_hopeless_noise_model_is_dropped_and_that_is_said() {
    let report = given([[0.0, 5.0, 9.0, 12.0, 15.0, 18.0, 21.0, 24.0, 27.0], [100.0; 9]]);
    assert_eq!((planets(&report), most_planets(&report)), (0, [1, 2]));
    assert!(report.notes[0].contains("\"white noise\" was dropped"), "{:?}", report.notes);
}

#[test]
fn a_dropped_model_returns_with_the_planets_that_the_kernel_stood_in_for() {
    let report = given([
        [0.0, 10.0, 20.0, 201.0, 201.0, 201.0, 0.0, 0.0, 0.0],
        [100.0, 120.0, 140.0, 200.0, 200.0, 200.0, 0.0, 0.0, 0.0],
    ]);
    assert_eq!(
        (report.favoured().unwrap().noise, planets(&report), most_planets(&report)),
        ("white", 3, [5, 5])
    );
    assert_eq!(report.notes, [""; 0]);
}

#[test]
fn a_model_that_stopped_gaining_is_still_tried_with_the_favoured_planets() {
    let report = given([
        [0.0, 4.0, 8.0, 12.0, 30.0, 30.0, 30.0, 0.0, 0.0],
        [15.0, 15.0, 15.0, 15.0, 33.0, 33.0, 33.0, 0.0, 0.0],
    ]);
    assert_eq!((report.favoured().unwrap().noise, planets(&report)), ("activity", 4));
}

#[test]
fn eight_planets_are_a_lower_limit_that_nothing_settles() {
    let rising = std::array::from_fn(|planets| 5.0 * planets as f64);
    let cautions = given([rising; 2]).verdict.unwrap().cautions;
    assert_eq!(
        (cautions[0].text.as_str(), &cautions[0].action),
        ("At least eight; more were not tried.", &None)
    );
}
