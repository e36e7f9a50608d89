//! Every method's exact result on a few studies. Moving code must not change them.
//!
//! A file in `pins/` holds the arguments of `rv-evidence run`, and then a line for each method.

use std::process::Command;

fn check(pinned: &str) {
    let (arguments, expected) = pinned.split_once('\n').unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_rv-evidence"));
    let output = command.arg("run").args(arguments.split(' ')).arg("--json").output().unwrap();
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let line = |row: &serde_json::Value| {
        let value = row["log10_z"].as_f64().or(row["log10_score"].as_f64()).unwrap();
        format!("{} {value:?}\n", row["method"].as_str().unwrap())
    };
    let found: String = report["results"].as_array().unwrap().iter().map(line).collect();
    assert!(found == expected, "the results are now:\n{found}");
}

#[test]
fn two_planets_with_two_instruments() {
    check(include_str!("pins/two-planets-two-instruments.txt"));
}

#[test]
fn a_planet_with_the_kernel() {
    check(include_str!("pins/planet-with-kernel.txt"));
}
