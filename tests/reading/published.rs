//! Files that others published.

use std::collections::BTreeMap;
use std::fs;

use rv_evidence::data::challenge::{parse_bounds, parse_published};
use rv_evidence::data::{IndicatorKind, InputFile, read};
use serde_json::Value;

use crate::indicators::kinds;
use crate::outside::outside_data;
use crate::reading;

#[test]
fn real_files_read_as_their_manifest_says() {
    let Some(folder) = outside_data().map(|folder| folder.join("rv-files")) else { return };
    let manifest: Vec<Value> =
        serde_json::from_slice(&fs::read(folder.join("manifest.json")).unwrap()).unwrap();
    assert!(manifest.len() >= 15);
    for entry in manifest {
        let name = entry["file"].as_str().unwrap();
        let number = |key: &str| entry[key].as_f64().unwrap();
        let reading = read(&[InputFile::new(name, fs::read(folder.join(name)).unwrap())]).unwrap();
        let (data, file) = (&reading.dataset, &reading.files[0]);
        println!("{name}: {} {:?} {:?} {:?}", file.format, file.columns, file.notes, file.questions);
        assert_eq!(data.rows(), entry["rows"], "{name}");
        assert_eq!(file.skipped.len(), entry["skipped"], "{name}");
        assert_eq!(reading.repeated.len(), entry["exact_duplicate_rows"], "{name}");
        assert_eq!(file.units.unwrap().velocity.symbol(), entry["velocity_unit_in_file"], "{name}");
        assert_eq!(file.units.unwrap().stated, entry["unit_stated"], "{name}");
        assert!((data.span_days() - number("span_days")).abs() < 1e-4, "{name}");
        assert!((data.median_sigma() - number("median_sigma_ms")).abs() < 1e-6, "{name}");
        let named = data.rows_by_instrument().into_iter().filter(|(name, _)| !name.is_empty());
        assert_eq!(serde_json::json!(named.collect::<BTreeMap<_, _>>()), entry["instruments"], "{name}");
        let first = &entry["first_row"];
        let time: f64 = first[0].as_str().unwrap().parse().unwrap();
        let is_first = |row: usize| {
            (entry["time_unit"] == "year" || data.times[row] == time)
                && Some(data.velocities[row]) == first[1].as_f64()
                && Some(data.sigmas[row]) == first[2].as_f64()
        };
        assert!((0..data.rows()).any(is_first), "{name}");
    }
}

#[test]
fn active_stars_keep_their_indicators() {
    use IndicatorKind::*;
    let Some(folder) = outside_data().map(|folder| folder.join("active-stars")) else { return };
    for (name, rows, sigma, indicators) in [
        ("corot7.txt", 177, 1.9, &[][..]),
        ("corot7_terra.dat", 165, 1.935, &[Bisector, Fwhm, SIndex]),
        ("fitting_challenge_1.dat", 492, 0.666, &[Bisector, Fwhm, LogRhk]),
        ("fitting_challenge_4.dat", 492, 0.666, &[Bisector, Fwhm, LogRhk]),
        ("hd41248.dat", 221, 1.263, &[HAlpha, Bisector, Fwhm, SIndex]),
        ("k2-100.dat", 73, 7.989, &[Bisector, Fwhm, LogRhk]),
        ("sun.txt", 497, 0.131, &[LogRhk, SIndex, Bisector, Fwhm, Contrast]),
    ] {
        let reading = reading(fs::read(folder.join(name)).unwrap());
        let data = &reading.dataset;
        assert_eq!((data.rows(), data.instruments.len(), &kinds(data)[..]), (rows, 1, indicators), "{name}");
        assert!((data.median_sigma() - sigma).abs() < 1e-3, "{name}");
        assert_eq!(reading.files[0].questions, [], "{name}");
    }
}

#[test]
fn every_keck_file_is_one_instrument_as_written() {
    let Some(folder) = outside_data().map(|folder| folder.join("keck/stars")) else { return };
    let paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(paths.len(), 850);
    for path in paths {
        let text = fs::read_to_string(&path).unwrap();
        let sorted = |values: &mut Vec<f64>| values.sort_by(f64::total_cmp);
        let rv_evidence::data::Reading { dataset, files, .. } = reading(&text);
        assert_eq!((dataset.instruments.len(), &files[0].questions[..]), (1, &[][..]), "{path:?}");
        for (column, mut found) in [dataset.times, dataset.velocities, dataset.sigmas].into_iter().enumerate()
        {
            let cells = text.lines().filter_map(|line| line.split_whitespace().nth(column));
            let mut written: Vec<f64> = cells.map(|cell| cell.parse().unwrap()).collect();
            [&mut found, &mut written].into_iter().for_each(sorted);
            assert_eq!(found, written, "{path:?}");
        }
        assert!(!dataset.indicators.iter().any(|found| found.values.contains(&Some(-1.0))), "{path:?}");
    }
}

#[test]
fn the_teams_results_are_normalised() {
    let Some(folder) = outside_data().map(|folder| folder.join("challenge")) else { return };
    let paths = include_str!("../../scripts/lib/challenge.sha256").lines().map(|line| &line[66..]);
    let file = |path: &str| format!("==> {path} <==\n{}\n", fs::read_to_string(folder.join(path)).unwrap());
    let entries = parse_published(&paths.map(file).collect::<String>());
    assert_eq!(entries.len(), 18);
    let entry = |method: &str| entries.iter().find(|entry| entry.method == method && entry.headline).unwrap();
    let one_planet = |method: &str| {
        let is_wanted = |e: &&rv_evidence::data::challenge::PublishedEvidence| {
            (e.dataset, e.narrow, e.planets) == (1, true, 1)
        };
        entry(method).evidences.iter().find(is_wanted).unwrap().clone()
    };
    // Faria left the narrow prior unnormalised and Rajpaul did not; both then lie near the true -191.78.
    assert!((one_planet("diffusive").log10_z + 191.78).abs() < 0.3);
    assert!((one_planet("nested-mcmc").log10_z + 191.78).abs() < 0.01);
    assert!(one_planet("laplace-circular").sigma.is_none());
    assert!(one_planet("nested-ins").evaluations.unwrap() > 1e5);
    assert_eq!(entry("l1").evidences.len(), 24);
    assert!(entry("loo-cv").evidences.is_empty());
    // One of the 36 was published as -inf.
    assert_eq!(entry("loo-cv").odds.len(), 35);
}

#[test]
fn period_bounds_are_read_or_refused_by_line() {
    assert_eq!(parse_bounds("P,2, 3, 4.5\r\nP,1,10,20\n\n"), Ok(vec![(10.0, 20.0), (3.0, 4.5)]));
    for (text, cause) in [
        ("P,1,2,3\nP,2,9,8", "Line 2"),
        ("K,1,2,3", "expected P,planet"),
        ("P,1,2,inf", "Line 1"),
        ("P,1,2,3\nP,3,4,5", "planet 2"),
        ("", "planet 1"),
    ] {
        assert!(parse_bounds(text).unwrap_err().to_string().contains(cause), "{text}");
    }
}
