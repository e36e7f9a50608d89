//! What the reader works out, what it says about that, and how the user overrules it.

use rv_evidence::data::{InputFile, ReadOptions, VelocityUnit, read};

use crate::{answered, fixture, invented_star, read_with, reading, refusal, velocities};

#[test]
fn an_unstated_unit_is_inferred_and_said() {
    let reading = reading("55001.1 35.5401 0.0012\n55002.2 35.5282 0.0005\n55004.3 35.5261 0.0006\n");
    assert_eq!(reading.dataset.velocities, [35540.1, 35528.2, 35526.1]);
    assert!(reading.files[0].notes.iter().any(|note| note.contains("km/s was inferred")));
}

#[test]
fn a_doubtful_unit_is_asked_about_and_the_answer_ends_the_question() {
    let text = "55001.1 1.5 0.3\n55002.2 -0.8 0.25\n55004.3 0.2 0.3\n";
    let question = reading(text).files[0].questions[0].clone();
    assert!(question.text.contains("m/s or km/s"));
    let reading = answered(text, &question.answers[1].choice);
    assert_eq!(reading.dataset.sigmas, [300.0, 250.0, 300.0]);
    assert_eq!(reading.files[0].questions, []);
}

#[test]
fn dates_and_years_become_julian_dates() {
    let times =
        |first: &str, second: &str| reading(format!("date,rv,err\n{first},1,2\n{second},3,2")).dataset.times;
    assert_eq!(times("2000-01-01T12:00:00", "2000-01-02 18:00"), [2451545.0, 2451546.25]);
    assert_eq!(times("13/01/2000", "01/02/2000"), [2451556.5, 2451575.5]);
    assert_eq!(times("2000.5", "2002.0"), [2451727.125, 2452275.0]);
}

#[test]
fn an_ambiguous_date_is_not_guessed() {
    let text = "date,rv,err\n01/02/2024,1,2\n03/04/2024,3,2\n";
    let error = read_with(text, ReadOptions::default()).unwrap_err();
    assert!(error.message.contains("01/02/2024"));
    let month_first = &error.files[0].questions[0].answers[1].choice;
    assert_eq!(answered(text, month_first).dataset.span_days(), 62.0);
}

#[test]
fn skipped_rows_are_listed_by_line_and_repeats_are_kept() {
    let reading = reading("t,rv,err\n1,2,1.5\n2,,1\n3,4,0\n4,nan,1\n5,1e300,1\n6,x,1\n1,2,1.5\n7,3,1.1\n");
    let skipped: Vec<_> =
        reading.files[0].skipped.iter().map(|row| (row.line, row.reason.as_str())).collect();
    let expected = [
        (3, "the velocity is missing"),
        (4, "the uncertainty is not above zero"),
        (5, "the velocity is missing"),
        (6, "the velocity exceeds the speed of light"),
        (7, "the velocity \"x\" is not a number"),
    ];
    assert_eq!(skipped, expected);
    assert_eq!(reading.dataset.times, [1.0, 1.0, 7.0]);
    assert_eq!(reading.dataset.without_rows(&reading.repeated).times, [1.0, 7.0]);
}

#[test]
fn unnamed_numbers_are_taken_for_instruments_with_a_question() {
    let reading = reading(fixture("plain.txt").replace("HARPS", "1").replace("HIRES", "2"));
    assert_eq!(reading.dataset.instrument_of, invented_star().instrument_of);
    assert!(reading.files[0].questions[0].text.contains("column 4"));
}

#[test]
fn options_overrule_the_file() {
    let options = ReadOptions {
        velocity_column: Some("S index".into()),
        instrument_column: Some("none".into()),
        velocity_unit: Some(VelocityUnit::Kilometres),
        ..ReadOptions::default()
    };
    let data = read_with(fixture("columns.csv"), options).unwrap().dataset;
    assert_eq!((data.velocities[0], data.sigmas[0], data.instruments.len()), (170.0, 1.21, 1));
    let options = ReadOptions { time_column: Some("phase".into()), ..ReadOptions::default() };
    assert!(read_with(fixture("columns.csv"), options).unwrap_err().message.contains("no column \"phase\""));
}

#[test]
fn several_files_become_instruments_on_one_time_scale() {
    let file = |name: &str, text: &str| InputFile::new(name, text.into());
    let files = [file("keck.txt", "2459001.5 1 2\n2459003.5 2 2"), file("lick.csv", "mjd,rv,err\n59002,5,3")];
    let data = read(&files).unwrap().dataset;
    assert_eq!(data.times, [2459001.5, 2459002.5, 2459003.5]);
    assert_eq!(data.rows_by_instrument(), [("keck", 2), ("lick", 1)]);
}

#[test]
fn a_row_of_totals_is_no_measurement() {
    let reading = reading(fixture("columns.csv") + "Total,13.79,19672503.3125,1.36,16.12\n");
    assert_eq!((velocities(&reading), reading.files[0].skipped[0].line), (invented_star(), 10));
}

#[test]
fn a_missing_column_is_named() {
    assert!(refusal("time,rv\n1.5,2.1\n2.5,3.3\n").contains("no column of uncertainties"));
    assert!(refusal("time,rv,S index\n1.5,2.1,0.2\n2.5,3.3,0.2\n").contains("no column of uncertainties"));
    assert!(refusal(",err,t\n0,1.2,5.5\n1,1.3,6.5\n2,1.1,7.5\n").contains("no column of velocities"));
}
