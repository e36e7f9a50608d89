//! `rv-evidence calibrate`.

use rv_evidence::data::to_csv;
use rv_evidence::survey::calibration::Rates;

use crate::support::{Scratch, csv_rows, dataset};

const MODEL: &str = "--planets 0-1 --period 5-50 --circular --k-prior 4 --jitter-prior 2 --model-prior equal";

fn on_real_dates(name: &str) -> Scratch {
    let scratch = Scratch::new(name);
    scratch.write("star.csv", &to_csv(&dataset("sim-rows=25&sim-span=60&sim-planets=7:50")));
    scratch
}

fn rates(scratch: &Scratch, arguments: &str) -> Rates {
    let command = format!("calibrate star.csv --json --method reference:precision=0.1 {MODEL} {arguments}");
    serde_json::from_str(&scratch.run(&command).0).unwrap()
}

#[test]
fn the_reference_states_true_probabilities_under_the_right_noise_and_is_fooled_under_a_wrong_one() {
    let scratch = on_real_dates("calibrated");
    let right = &rates(&scratch, "--simulations 120 --out right").methods[0];
    assert_eq!(right.failures, 0);
    for bin in &right.reliability {
        let expected = bin.stated * bin.came_true.of as f64;
        let allowed = 1.0 + 3.5 * (expected * (1.0 - bin.stated)).sqrt();
        assert!((bin.came_true.hits as f64 - expected).abs() < allowed, "{bin:?}");
    }
    let wrong = &rates(&scratch, "--simulations 30 --out wrong --sim-noise kernel:3:100:1:17").methods[0];
    // By Markov's inequality, true odds pass 20 in at most one null simulation of 20.
    let [right, wrong] = [right, wrong].map(|method| &method.thresholds[3]);
    assert!(right.odds == 20.0 && right.false_discoveries.share().unwrap() <= 0.05, "{right:?}");
    assert!(right.detections.share().unwrap() > 0.1, "{right:?}");
    assert!(wrong.false_discoveries.share().unwrap() > 0.3, "{wrong:?}");
}

#[test]
fn shards_and_later_additions_give_the_same_files() {
    let scratch = Scratch::new("calibration-shards");
    let calibrate = |rest: &str| {
        let data = "#data=simulated&sim-rows=20&sim-span=60&sim-planets=9:3";
        scratch
            .run(&format!(
                "calibrate {data} --method laplace-circular,reference:precision=0.1 {MODEL} {rest}"
            ))
            .1
    };
    calibrate("--simulations 6 --out whole --threads 1");
    calibrate("--simulations 4 --out parts --shard 2/2");
    calibrate("--simulations 4 --out parts --shard 1/2");
    assert!(calibrate("--simulations 6 --out parts").contains("2 to compute, 4 kept"));
    assert_eq!(scratch.contents("whole"), scratch.contents("parts"));
    assert_eq!(csv_rows(&scratch.read("whole/simulations.csv")).len(), 12);
    assert!(calibrate("--simulations 2 --out parts --sim-jitter 1").contains("2 to compute, 0 kept"));
}

#[test]
fn an_experiment_that_cannot_be_run_is_refused() {
    let scratch = on_real_dates("calibration-mistakes");
    for (arguments, cause) in [
        ("--planets 1", "range of planets"),
        ("--inject recipe", "no recipe"),
        ("--sim-noise pink", "--sim-noise must be"),
        ("--sim-jitter NaN", "jitter must lie"),
    ] {
        assert!(
            scratch
                .refusal(&format!("calibrate star.csv --simulations 2 --out out {arguments}"))
                .contains(cause)
        );
    }
}
