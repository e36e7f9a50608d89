//! `rv-evidence survey`.

use std::io::Write;
use std::process::{Command, Stdio};

use rv_evidence::data::to_csv;
use rv_evidence::study::{Caution, CautionKind};
use rv_evidence::survey::Star;
use serde_json::Value;

use crate::support::{PROGRAM, Scratch, csv_rows, dataset, finished, number, simulated};

const SETTINGS: &str = "--planets 0-1 --period 2-100 --circular --method reference:precision=0.1";

/// Stars of even number have a planet at 12.3 days with K = 9 m/s.
fn star(index: usize) -> String {
    let planet = if index.is_multiple_of(2) { "&sim-planets=12.3:9" } else { "" };
    to_csv(&dataset(&format!("sim-rows=30&sim-span=150&sim-seed={index}{planet}")))
}

fn with_stars(name: &str, count: usize) -> Scratch {
    let scratch = Scratch::new(name);
    (0..count).for_each(|index| scratch.write(&format!("in/star{index}.csv"), &star(index)));
    scratch
}

#[test]
fn it_finds_the_planets_goes_past_a_bad_file_and_links_to_each_study() {
    let scratch = with_stars("finds", 4);
    scratch.write("in/deeper/broken.txt", "no numbers here");
    scratch.run(&format!("survey in --out out --indicators fwhm --page https://example.org/rv/ {SETTINGS}"));
    let stars = csv_rows(&scratch.read("out/stars.csv"));
    assert!(stars[0]["star"] == "broken.txt" && stars[0]["error"].contains("Cannot read broken.txt"));
    assert_eq!(stars.iter().map(|star| &star["planets"]).collect::<Vec<_>>(), ["", "1", "0", "1", "0"]);
    assert!(number(&stars[1], "probability_any") > 0.999 && number(&stars[2], "probability_any") < 0.5);
    assert!(stars[1]["notes"].contains("without the indicator fwhm"), "{:?}", stars[1]);

    let planets = csv_rows(&scratch.read("out/planets.csv"));
    let detected: Vec<_> = planets.iter().filter(|planet| planet["detected"] == "true").collect();
    assert_eq!(detected.iter().map(|planet| &planet["star"]).collect::<Vec<_>>(), ["star0.csv", "star2.csv"]);
    assert!((number(detected[0], "period_days") - 12.3).abs() < 0.1);
    assert!((number(detected[0], "amplitude_m_s") - 9.0).abs() < 1.0);

    let link = &stars[2]["link"];
    assert!(link.starts_with("https://example.org/rv/#"));
    assert!(scratch.read("out/index.html").contains(&link.replace('&', "&amp;")));
    let reopened: Value = serde_json::from_str(&rv_evidence::run_link(link).unwrap()).unwrap();
    let kept: Value = serde_json::from_str(&scratch.read(&format!("out/{}", stars[2]["result"]))).unwrap();
    assert!(
        reopened["probabilities"].is_array() && reopened["probabilities"] == kept["report"]["probabilities"]
    );
}

#[test]
fn orbits_that_stand_for_stray_rows_or_a_drift_are_set_aside_and_real_ones_stay() {
    let scratch = Scratch::new("aside");
    scratch.write("in/drift.csv", include_str!("../verdict/hard-signals/drift.csv"));
    scratch.write("in/one.csv", include_str!("../verdict/hard-signals/one-outlier.csv"));
    scratch.write("in/two.csv", include_str!("../verdict/hard-signals/two-outliers.csv"));
    let printed =
        scratch.run("survey in --out out --planets 0-2 --method reference:precision=0.1:draws=4000").0;
    assert!(printed.contains("1 detection at") && printed.contains("3 signals set aside"), "{printed}");
    let stars = csv_rows(&scratch.read("out/stars.csv"));
    for (star, planets) in stars.iter().zip(["0", "0", "1"]) {
        assert_eq!([&star["planets"], &star["set_aside"]], [planets, "1"], "{star:?}");
        assert!(number(star, "probability_any_signal") > 0.99, "{star:?}");
        assert_eq!(number(star, "probability_any") > 0.5, planets == "1", "{star:?}");
    }
    let signals = csv_rows(&scratch.read("out/planets.csv"));
    assert!(signals[0]["detected"] == "true" && (number(&signals[0], "period_days") - 23.4).abs() < 0.2);
    let is_aside =
        |star: &str, kind: &str| signals.iter().any(|it| it["star"] == star && it["set_aside"] == kind);
    assert!(is_aside("drift.csv", "drift") && is_aside("two.csv", "outliers"), "{signals:?}");
}

#[test]
fn a_sure_planet_stays_sure_beside_a_doubtful_signal_that_is_set_aside() {
    let study = simulated(
        "sim-rows=30&sim-span=150&sim-planets=12.3:9&planets=0-2&period=2-100&circular=1&methods=reference:precision=0.1",
    );
    let (plan, mut report) = finished(&study);
    // The verdict is made to count a second orbit, in which most of the posterior does not believe.
    let verdict = report.verdict.as_mut().unwrap();
    let (text, rows, periods) = (String::new(), Vec::new(), vec![70.0]);
    verdict.cautions = vec![Caution { kind: CautionKind::Noise, text, rows, periods, action: None }];
    verdict.planets = 2;
    let star = Star::of("star", &plan, &report);
    assert_eq!((star.planets, star.set_aside, star.signals[0].set_aside), (Some(1), Some(1), None));
    assert!(star.probability_any.unwrap() > 0.999, "{star:?}");
}

#[test]
fn a_companion_beyond_the_prior_on_k_is_no_detection() {
    let scratch = Scratch::new("binary");
    scratch.write("in/binary.csv", &to_csv(&dataset("sim-rows=30&sim-span=150&sim-planets=12.3:300")));
    let printed = scratch.run(&format!("survey in --out out --k-prior 100 {SETTINGS}")).0;
    assert!(printed.contains("0 detections at") && printed.contains("1 signal set aside"), "{printed}");
    assert_eq!(csv_rows(&scratch.read("out/planets.csv"))[0]["set_aside"], "outside-prior");
}

#[test]
fn threads_order_and_shards_under_gnu_parallel_change_no_byte() {
    let scratch = with_stars("shards", 5);
    scratch.run(&format!("survey in --out whole --threads 1 {SETTINGS}"));
    scratch.run(&format!("survey in/star4.csv in/star1.csv in --out reordered --threads 3 {SETTINGS}"));
    assert_eq!(scratch.contents("whole"), scratch.contents("reordered"));

    let version = Command::new("parallel").arg("--version").output();
    if !version.is_ok_and(|version| version.stdout.starts_with(b"GNU")) {
        return std::io::stderr().write_all(b"skipped: GNU parallel is not installed\n").unwrap();
    }
    let line = format!("survey in --out shared {SETTINGS} --threads 1 --shard {{}}/3 ::: 1 2 3");
    let mut parallel = Command::new("parallel");
    let output =
        parallel.args(["--quote", PROGRAM]).args(line.split(' ')).current_dir(&scratch.0).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert!(!scratch.0.join("shared/stars.csv").exists());
    assert!(scratch.run(&format!("survey in --out shared {SETTINGS}")).1.contains("0 to compute, 5 kept"));
    assert_eq!(scratch.contents("whole"), scratch.contents("shared"));
}

#[test]
fn a_killed_run_resumes_and_only_what_changed_is_computed_again() {
    let scratch = with_stars("killed", 8);
    let survey = format!("survey in --out out --threads 1 {SETTINGS}");
    let mut child = scratch.command(&survey).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let results = || std::fs::read_dir(scratch.0.join("out/results")).map_or(0, Iterator::count);
    while results() < 2 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    let kept = format!("{} kept", results());
    scratch.write("out/.rv-evidence-survey/draft", "{\"half\":");
    assert!(scratch.run(&survey).1.contains(&kept));
    scratch.run(&format!("survey in --out unbroken {SETTINGS}"));
    assert_eq!(scratch.contents("out"), scratch.contents("unbroken"));

    scratch.write("in/star0.csv", &star(1));
    scratch.write(&format!("out/{}", csv_rows(&scratch.read("out/stars.csv"))[3]["result"]), "damaged");
    assert!(scratch.run(&survey).1.contains("2 to compute"));
    assert_eq!(csv_rows(&scratch.read("out/stars.csv"))[0]["planets"], "0");
    assert!(scratch.run(&format!("{survey} --fdr 0.2")).1.contains("0 to compute"));
    assert!(scratch.run(&format!("{survey} --seed 2")).1.contains("8 to compute"));
}

#[test]
fn names_in_a_table_of_many_stay_text_and_steer_no_file() {
    let scratch = Scratch::new("names");
    let names = ["../../escape", "=1+2", "<script>alert(1)</script>", "a/b", "a_b"];
    let rows = |(index, name)| {
        star(index).lines().skip(1).map(|line| format!("{name},{line}\n")).collect::<String>()
    };
    scratch.write(
        "all.csv",
        &format!("star,time,rv,rv_err\n{}", names.iter().enumerate().map(rows).collect::<String>()),
    );
    scratch.run(&format!("survey all.csv --out out {SETTINGS}"));
    let mut listed: Vec<String> =
        csv_rows(&scratch.read("out/stars.csv")).iter().map(|row| row["star"].clone()).collect();
    listed.sort();
    assert_eq!(listed, ["'=1+2", "../../escape", "<script>alert(1)</script>", "a/b", "a_b"]);
    let page = scratch.read("out/index.html");
    assert!(!page.contains("<script") && page.contains("&lt;script&gt;"));
    assert_eq!(scratch.contents("out/results").len(), 5);
    assert_eq!(scratch.contents(".").len(), 1 + 5 + 3);
}

#[test]
fn mistakes_are_refused_before_any_work_and_nothing_is_overwritten() {
    let scratch = with_stars("mistakes", 1);
    scratch.write("site/index.html", "mine");
    for (arguments, cause) in [
        ("survey in --out site", "left alone"),
        ("survey in --out in", "holds the data"),
        ("survey nowhere --out out", "Cannot read nowhere"),
        ("survey in --out out --method nonesuch", "no method"),
        ("survey in --out out --shard 0/2", "from 1 to N"),
        ("survey in --out out --fdr 5", "between 0 and 1"),
        ("survey in --out out --page javascript:x", "http://"),
    ] {
        assert!(scratch.refusal(arguments).contains(cause), "{arguments}");
    }
    assert_eq!(scratch.contents(".").len(), 2);
    assert_eq!(scratch.read("site/index.html"), "mine");
}
