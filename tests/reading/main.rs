//! Reading data files.

mod containers;
mod flags;
mod formats;
mod hard;
mod hostile;
mod indicators;
mod inference;
mod outside;
mod properties;
mod published;
mod saved;
mod spellings;
mod stars;

use rv_evidence::data::{Choice, Dataset, InputFile, ReadError, ReadOptions, Reading, read};

fn fixture(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/reading/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn read_with(bytes: impl AsRef<[u8]>, options: ReadOptions) -> Result<Reading, ReadError> {
    read(&[InputFile { name: "star".into(), bytes: bytes.as_ref().to_vec(), options }])
}

fn reading(bytes: impl AsRef<[u8]>) -> Reading {
    read_with(bytes, ReadOptions::default()).unwrap_or_else(|error| panic!("{error}"))
}

fn answered(bytes: impl AsRef<[u8]>, choice: &Choice) -> Reading {
    let mut options = ReadOptions::default();
    choice.apply(&mut options);
    read_with(bytes, options).unwrap()
}

/// The data without their indicators.
fn velocities(reading: &Reading) -> Dataset {
    Dataset { indicators: Vec::new(), ..reading.dataset.clone() }
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    read_with(bytes, ReadOptions::default()).map(|reading| reading.files).unwrap_err().message
}

/// What every fixture holds.
fn invented_star() -> Dataset {
    Dataset {
        name: "star".into(),
        times: vec![
            2459001.5125,
            2459004.625,
            2459011.75,
            2459030.5375,
            2459052.8125,
            2459077.6,
            2459120.925,
            2459203.55,
        ],
        velocities: vec![-12.34, 3.5, 18.07, -7.75, 0.42, 25.6, -21.19, 9.81],
        sigmas: vec![1.21, 0.98, 2.4, 1.1, 3.05, 1.35, 2.2, 1.5],
        instrument_of: vec![0, 0, 1, 0, 1, 0, 1, 0],
        instruments: vec!["HARPS".into(), "HIRES".into()],
        indicators: Vec::new(),
    }
}
