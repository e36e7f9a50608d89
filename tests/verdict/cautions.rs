//! Each caution is given where it is due, alone, and its action settles it.

use rv_evidence::study::CautionKind::*;

use crate::outside::outside_data;
use crate::*;

/// The first caution, which must be the only fault, and the report once its action is taken.
#[track_caller]
fn settle(mut study: Study, kind: CautionKind) -> (Caution, Report) {
    let before = run(&study);
    assert_eq!(faults(&before), [kind], "{:?}", cautions(&before));
    let caution = cautions(&before)[0].clone();
    caution.action.as_ref().unwrap().apply(&mut study).unwrap();
    let after = run(&study);
    assert_eq!(faults(&after), [], "{:?}", cautions(&after));
    (caution, after)
}

#[test]
fn planets_that_rest_on_bad_rows_name_them() {
    let (caution, after) = settle(study(&hard_signal("one-outlier"), "planets=0-1"), Outliers);
    assert_eq!((caution.rows, planets(&after)), (vec![23], 0));
    // Rows keep their numbers when earlier ones are left out.
    let (caution, after) = settle(study(&hard_signal("two-outliers"), "planets=1-2&omit=2"), Outliers);
    assert_eq!((caution.rows, planets(&after), &after.omitted[..]), (vec![11, 64], 1, &[2, 11, 64][..]));
    assert_holds(parameter(&after, "P1"), 23.4);
}

#[test]
fn a_bad_row_is_found_beneath_activity_that_indicators_share() {
    let mut data = simulated("rows=60&span=120&spots=6:26:3:0.6:4&indicators=1:0:0.1");
    data.velocities[30] += 25.0;
    let settings =
        "planets=0&noise=activity&rotation=26&decay=3&smoothness=0.6&indicators=fwhm&indicator-model=shared";
    assert_eq!(settle(study(&data, settings), Outliers).0.rows, [31]);
}

#[test]
fn a_periastron_passage_seen_in_many_rows_is_no_outlier() {
    let data = simulated("planets=41:40:0.9:0.3:1&rows=160&span=400&jitter=1");
    let report = run(&study(&data, "planets=0-1&period=30-60"));
    assert_eq!((planets(&report), faults(&report)), (1, vec![]));
    assert_holds(parameter(&report, "e1"), 0.9);
}

#[test]
fn hd_80606_has_neither_outliers_nor_a_period_made_of_its_crowded_nights() {
    let Some(folder) = outside_data() else { return };
    let report = run(&study(&file(&folder.join("rv-files/hd80606.csv")), "planets=0-1"));
    assert_eq!((planets(&report), faults(&report)), (1, vec![Noise]));
}

#[test]
fn an_alias_points_to_the_period_below_the_prior() {
    let (caution, after) = settle(study(&hard_signal("below-the-prior"), "planets=0-1"), OutsidePrior);
    assert!(caution.text.contains("0.74 days") && caution.text.contains("2.85 days"), "{}", caution.text);
    assert_holds(parameter(&after, "P1"), 0.74);
}

#[test]
fn a_drift_is_called_one_and_a_trend_takes_it() {
    let (caution, after) = settle(study(&hard_signal("drift"), "planets=0-1"), Drift);
    assert_eq!((caution.action.unwrap().flags(), planets(&after)), ("--trend quadratic".into(), 0));
    // No planet of this prior can take the slope.
    let mut data = simulated("rows=50");
    data.velocities.iter_mut().zip(&data.times).for_each(|(velocity, time)| *velocity += 0.01 * time);
    let (caution, _) = settle(study(&data, "planets=0-1&period=2-100"), Drift);
    assert_eq!(caution.action.unwrap().flags(), "--trend linear");
}

#[test]
fn giants_that_could_not_survive_are_named() {
    let report = run(&study(&hard_signal("unstable-pair"), "planets=1-2&period=10-100"));
    let caution = &cautions(&report)[0];
    assert_eq!(faults(&report), [Unstable]);
    assert!(caution.text.contains("30 and 32.5 days") && caution.text.contains("one solar mass"));
    assert_eq!(caution.action.as_ref().unwrap().flags(), "--stability amd --star-mass 1");
}

#[test]
fn activity_under_white_noise_or_the_wrong_kernel_is_noticed() {
    let data = simulated("rows=90&span=200&spots=4:11:2:0.4");
    for noise in ["white", "kernel:1:300:1:150"] {
        let (caution, after) = settle(study(&data, &format!("planets=0&noise={noise}")), Noise);
        assert_eq!(caution.action.unwrap().flags(), "--noise auto");
        assert_eq!(after.verdict.unwrap().noise, "activity");
    }
}

#[test]
fn the_right_fixed_kernel_gets_no_caution() {
    let data = simulated("rows=90&span=200&noise=challenge");
    assert_eq!(cautions(&run(&study(&data, "planets=0&noise=challenge"))), []);
}

#[test]
fn the_most_planets_tried_are_a_lower_limit_until_more_are() {
    let mut study =
        study(&simulated("planets=7:6,31:5&rows=50&span=200"), "planets=0-1&circular=1&period=3-60");
    let verdict = run(&study).verdict.unwrap();
    let edge = verdict.cautions.last().unwrap();
    assert_eq!((edge.kind, edge.text.as_str()), (Edge, "At least one; more were not tried."));
    assert!(verdict.text.contains("at least 1 planet"));
    edge.action.as_ref().unwrap().apply(&mut study).unwrap();
    let after = run(&study);
    assert_eq!((planets(&after), after.planets_tried, cautions(&after)), (2, (0, 4), &[][..]));
}

#[test]
fn a_planet_made_of_sparsely_seen_activity_is_noticed_though_its_residuals_look_white() {
    let (caution, after) =
        settle(study(&simulated("rows=50&span=900&spots=5:17:4:0.5&seed=3"), "planets=0-1"), Noise);
    assert!(caution.text.contains("better than the planet at"), "{}", caution.text);
    assert_eq!(planets(&after), 0);
}

#[test]
fn a_planet_at_a_harmonic_of_the_fitted_rotation_may_be_the_star() {
    let data = simulated("planets=7:8&rows=30&span=60");
    let at = |rotation: u32| {
        run(&study(
            &data,
            &format!(
                "planets=1&circular=1&period=6-8&noise=activity&rotation={rotation}&decay=2&smoothness=1"
            ),
        ))
    };
    let report = at(28);
    assert_eq!((faults(&report), faults(&at(24))), (vec![Noise], vec![]));
    assert!(cautions(&report)[0].text.contains("a quarter of the star's rotation"));
}

#[test]
fn a_binary_star_is_not_piled_up_from_planets() {
    let data = simulated("rows=20&span=400&planets=37:6000");
    let study = study(&data, "planets=auto&circular=1");
    let before = run(&study);
    let caution = &cautions(&before)[0];
    assert_eq!((before.planets_tried.1, caution.kind), (1, OutsidePrior), "{caution:?}");
    assert!(
        caution.text.contains("companion star") && cautions(&before).iter().all(|each| each.kind != Edge)
    );

    let mut widened = study.clone();
    caution.action.as_ref().unwrap().apply(&mut widened).unwrap();
    let after = run(&widened);
    assert_eq!((planets(&after), faults(&after)), (1, Vec::new()));
    assert_holds(parameter(&after, "K1"), 6000.0);
}

#[test]
fn a_signal_that_comes_and_goes_is_doubted_and_a_steady_one_is_not() {
    let (keys, settings) =
        ("rows=120&span=300&spots=2:40:2:0.7", "planets=1&noise=activity&rotation=40&circular=1");
    let steady = simulated(&format!("{keys}&planets=6.1:4"));
    assert_eq!(faults(&run(&study(&steady, settings))), []);

    let mut fading = steady.clone();
    fading.velocities[..60].copy_from_slice(&simulated(keys).velocities[..60]);
    let report = run(&study(&fading, settings));
    assert_eq!(faults(&report), [Noise]);
    assert!(cautions(&report)[0].text.contains("changes in strength"), "{:?}", cautions(&report));
}

#[test]
fn a_slow_signal_that_an_indicator_follows_may_be_the_stars_cycle() {
    let mut data = simulated("planets=900:8&rows=70&span=3000&jitter=1&spots=0.1:26:3:0.6&indicators=0:0:1");
    let settings = "planets=0-1&period=300-2000&circular=1";
    assert_eq!(faults(&run(&study(&data, settings))), []);
    // Its scatter from night to night is as large as the cycle, and one value is wild.
    let values = data.indicators[0].values.iter_mut().flatten();
    values.zip(&data.velocities).for_each(|(value, velocity)| *value += 0.2 * velocity);
    data.indicators[0].values[20] = Some(-60.0);
    let report = run(&study(&data, settings));
    let Caution { text, periods, .. } = &cautions(&report)[0];
    assert_eq!(faults(&report), [Noise]);
    assert!(text.contains("magnetic cycle") && (periods[0] - 900.0).abs() < 30.0, "{text}");
}
