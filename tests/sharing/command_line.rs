//! The command line, run as a user would.

use std::process::{Command, Output};

use serde_json::{Value, json};

use crate::outside::outside_data;
use crate::path;

fn command(arguments: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_rv-evidence"));
    let word = |word: &str| word.replace("TMP", env!("CARGO_TARGET_TMPDIR"));
    command
        .args(arguments.split_whitespace().map(word))
        .current_dir(path("reading/fixtures"))
        .output()
        .unwrap()
}

fn printed(arguments: &str) -> String {
    let output = command(arguments);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().trim_end().into()
}

fn document(arguments: &str) -> Value {
    serde_json::from_str(&printed(&format!("{arguments} --json"))).unwrap()
}

fn without_timings(mut report: Value) -> Value {
    report["results"].as_array_mut().unwrap().iter_mut().for_each(|row| row["seconds"] = Value::Null);
    report
}

const STUDY: &str =
    "columns.csv --planets 0-1 --method laplace-epicycle,nested-mcmc --seed 5 --period 5-50 --circular";

#[test]
fn a_run_and_its_link_give_the_same_numbers_on_any_number_of_threads() {
    let report = without_timings(document(&format!("run {STUDY} --threads 1")));
    assert_eq!(report["results"].as_array().unwrap().len(), 4);
    assert!(report["results"][3]["log10_z"].is_f64() && report["odds"][1]["log10_odds"].is_f64());
    assert_eq!((&report["model"]["circular"], &report["seed"]), (&json!(true), &json!(5)));
    let link = printed(&format!("link {STUDY}"));
    assert_eq!(without_timings(document(&format!("run https://example.org/{link} --threads 3"))), report);
}

#[test]
fn a_study_file_opens_without_recomputing_and_its_link_reproduces() {
    let report = document(&format!("run {STUDY} --save TMP/study.json"));
    // Equal timings show that nothing ran again.
    assert_eq!(document("run TMP/study.json"), report);
    let output = command(&format!("run {}", printed("link TMP/study.json")));
    assert!(String::from_utf8_lossy(&output.stderr).contains("Reproduced exactly"));
    assert!(String::from_utf8_lossy(&output.stdout).contains("nested-mcmc"));
}

#[test]
fn noise_defaults_to_the_challenges_only_for_built_in_data() {
    assert!(printed("link twin-2 --method quadrature").contains("noise=challenge"));
    assert!(printed("link plain.txt --method quadrature").contains("noise=white"));
}

#[test]
fn inspect_reports_the_reading_and_obeys_flags() {
    let account = document("inspect ipac.tbl");
    assert_eq!((&account["rows"], &account["skipped"]), (&json!(8), &json!(0)));
    assert_eq!(account["instruments"], json!({"HARPS": 5, "HIRES": 3}));
    assert_eq!(account["median_sigma"], 1.425);
    assert_eq!(document("inspect plain.txt --velocity-unit km/s")["median_sigma"], 1425.0);
    let two = document("inspect plain.txt systemic.vels --instrument-column none");
    assert_eq!(two["instruments"], json!({"plain": 8, "systemic": 8}));
    assert_eq!(printed("inspect aas.mrt --csv"), printed("inspect tabular.tex --csv"));
}

#[test]
fn loglike_measures_the_mean_anomaly_at_time_zero() {
    let at = |planet: &str| {
        printed(&format!("loglike twin-1 --offset 1.46 --jitter 0.6 {planet}")).parse::<f64>().unwrap()
    };
    let truth = at("--planet 12.1,1.86,0.08,0,0.87 --planet 42.4,2.44,0.04,2,2.99");
    assert!(truth > at("") + 30.0);
}

#[test]
fn original_data_give_the_published_likelihood_and_evidence() {
    let Some(folder) = outside_data() else { return };
    let ln_l: f64 = printed("loglike eprv3-1 --offset -0.728509750583953064 --jitter 2.08717785347551521")
        .parse()
        .unwrap();
    assert!((ln_l + 477.199_687_239).abs() < 1e-6);
    let report = document("run eprv3-2 --planets 0 --method quadrature");
    assert!((report["results"][0]["log10_z"].as_f64().unwrap() + 197.110).abs() < 0.002);
    let bounds = folder.join("challenge/data/prior_bounds_0001.txt");
    let link = printed(&format!("link eprv3-1 --method quadrature --bounds {}", bounds.display()));
    assert!(link.contains("period=each:39.8107-44.6684,"));
}

#[test]
fn methods_are_listed_from_the_registry() {
    let methods = document("methods");
    assert_eq!(methods.as_array().unwrap().len(), rv_evidence::estimators::METHODS.len());
    assert!(["id", "name", "class"].iter().all(|key| methods[0][key].is_string()));
}

#[test]
fn errors_name_their_cause_on_standard_error() {
    for (arguments, cause) in [
        ("run absent.csv", "absent.csv"),
        ("run twin-9", "twin-1 to twin-6"),
        ("run twin-1 --method guess", "no method \"guess\""),
        ("run twin-1 --planets 0-9", "the limit is 8"),
        ("run twin-1 --seed -1", "--seed cannot be \"-1\""),
        ("run twin-1 --method quadrature --planets 2", "None of the chosen methods"),
        ("run twin-1 --threads 0", "--threads"),
        ("run twin-1 --velocity-unit km/s", "apply to files"),
        ("run twin-1 --method quadrature --save plain.txt", "left alone"),
        ("run plain.txt --period narrow", "narrow"),
        ("run #data=twin-1&colour=red", "\"colour\""),
        ("inspect plain.txt --time-column 9", "no column \"9\""),
        ("loglike twin-1 --offset 0 --jitter 1 --planet 10,1,1,0,0", "eccentricity"),
        ("loglike twin-1 --offset 1e300 --jitter 1", "finite"),
    ] {
        let output = command(arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && output.stdout.is_empty(), "{arguments}");
        assert!(message.contains(cause), "{arguments}: {message}");
    }
}
