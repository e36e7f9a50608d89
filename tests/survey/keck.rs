//! A survey of Keck stars, scored against the California Legacy Survey. docs/survey.md gives the commands.

use std::fs;
use std::path::PathBuf;

use rv_evidence::data::{InputFile, read};

use crate::outside::outside_data;
use crate::support::{Row, csv_rows, number};

#[test]
#[ignore = "scores the finished survey in the folder that RV_EVIDENCE_SURVEY names"]
fn few_planets_are_false_and_most_real_ones_are_found() {
    let Some(keck) = outside_data().map(|data| data.join("keck")) else { return };
    let survey =
        PathBuf::from(std::env::var_os("RV_EVIDENCE_SURVEY").expect("RV_EVIDENCE_SURVEY is not set"));
    let table = |path: PathBuf| csv_rows(&fs::read_to_string(path).unwrap());
    let (stars, signals) = (table(survey.join("stars.csv")), table(survey.join("planets.csv")));
    let (mut bare, mut false_claims, mut signals_claimed, mut planets, mut found) = (0, 0, 0, 0, 0);
    for answer in table(keck.join("answers.csv")) {
        let Some(star) = stars.iter().find(|star| star["star"] == answer["file"]) else { continue };
        let own: Vec<&Row> = signals.iter().filter(|signal| signal["star"] == star["star"]).collect();
        if answer["kind"] == "no planet" {
            bare += 1;
            if number(star, "probability_any_signal") >= 0.99 {
                let stands = number(star, "probability_any") >= 0.99;
                (signals_claimed, false_claims) = (signals_claimed + 1, false_claims + usize::from(stands));
                println!("{}: {}", if stands { "false" } else { "set aside" }, details(star, &own));
            }
        } else if answer["kind"] == "host" {
            let file = InputFile::new("star", fs::read(keck.join("stars").join(&answer["file"])).unwrap());
            let span = read(&[file]).unwrap().dataset.span_days();
            for period in
                answer["planet_periods_days"].split(' ').map(|period| period.parse::<f64>().unwrap())
            {
                // Frequencies closer than one over the span cannot be told apart.
                let matches =
                    |signal: &Row| (1.0 / number(signal, "period_days") - 1.0 / period).abs() < 1.0 / span;
                planets += 1;
                let stands =
                    |signal: &Row| number(signal, "probability") > 0.5 && signal["set_aside"].is_empty();
                if own.iter().any(|signal| matches(signal) && stands(signal)) {
                    found += 1;
                } else {
                    println!("missed {period} d: {}", details(star, &own));
                }
            }
        }
    }
    println!(
        "Of {bare} stars with no planet, {false_claims} get one at 99%, and {signals_claimed} a signal of any cause."
    );
    println!("Of {planets} planets, {found} get over 50%.");
    assert!(bare > 0 && 100 * false_claims <= 3 * bare);
    assert!(planets > 0 && 100 * found >= 82 * planets);
}

fn details(star: &Row, signals: &[&Row]) -> String {
    let spelt = |signal: &&Row| {
        let [period, amplitude, eccentricity, probability] =
            ["period_days", "amplitude_m_s", "eccentricity", "probability"].map(|column| &signal[column]);
        format!("\n    {period} d, {amplitude} m/s, e = {eccentricity}, p = {probability}")
    };
    let [name, rows, noise, cautions] = ["star", "rows", "noise", "cautions"].map(|column| &star[column]);
    format!(
        "{name}, {rows} rows, {noise}, cautions: {cautions}{}",
        signals.iter().map(spelt).collect::<String>()
    )
}
