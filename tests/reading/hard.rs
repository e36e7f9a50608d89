//! Files of the kinds that are easily misread. `hard-files/expected.json` gives the right reading of each.

use rv_evidence::data::{InputFile, read};
use serde_json::Value;

pub fn hard_file(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/reading/hard-files/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn every_hard_file_reads_as_expected() {
    let cases: Vec<Value> = serde_json::from_slice(&hard_file("expected.json")).unwrap();
    assert_eq!(cases.len(), 26);
    for case in cases {
        let (kind, expected) = (&case["kind"], &case["expect"]);
        let names = case["files"].as_array().unwrap().iter().map(|name| name.as_str().unwrap());
        let outcome = read(&names.map(|name| InputFile::new(name, hard_file(name))).collect::<Vec<_>>());
        if expected["message"].is_string() {
            assert!(outcome.unwrap_err().message.contains("light curve"), "{kind}");
            continue;
        }
        let data = outcome.unwrap_or_else(|error| panic!("{kind}: {error}")).dataset;
        let [lowest, highest] =
            [f64::min, f64::max].map(|pick| data.velocities.iter().copied().reduce(pick).unwrap());
        for (key, found) in [
            ("rows", data.rows() as f64),
            ("instruments", data.instruments.len() as f64),
            ("span_days", data.span_days()),
            ("median_error_m_s", data.median_sigma()),
            ("velocity_range_m_s", highest - lowest),
        ] {
            // The expected values have four decimals.
            assert!((found - expected[key].as_f64().unwrap()).abs() < 1e-4, "{kind}: {key} is {found}");
        }
    }
}
