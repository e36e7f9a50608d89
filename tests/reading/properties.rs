//! Seeded properties of the reader.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rv_evidence::data::{Dataset, ReadOptions, to_csv};

use crate::formats::FIXTURES;
use crate::{fixture, read_with, reading};

fn random_data(random: &mut Xoshiro256PlusPlus) -> Dataset {
    let rows = random.random_range(1..40_u32) as usize;
    let mut time = [-50.0, 0.0, 2000.0, 55_000.0, 2_455_000.0][random.random_range(0..5_u32) as usize];
    let scale = [0.01, 1.0, 300.0, 1e5][random.random_range(0..4_u32) as usize];
    let mut column = |draw: &mut dyn FnMut(f64) -> f64| (0..rows).map(|_| draw(random.random())).collect();
    let times = column(&mut |u| {
        time += 30.0 * u;
        time
    });
    let mut data = Dataset::single(
        "star",
        times,
        column(&mut |u| scale * (u - 0.5)),
        column(&mut |u| scale * (u + 0.1)),
    );
    if rows > 2 && random.random() {
        data.instruments = vec!["7".into(), "HARPS north".into()];
        data.instrument_of = (0..rows).map(|row| (row % 2) as u8).collect();
    }
    data
}

#[test]
fn exported_data_read_back_to_the_same_bits() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..300 {
        let data = random_data(&mut random);
        assert_eq!(reading(to_csv(&data)).dataset, data);
    }
}

#[test]
fn a_damaged_file_gives_valid_data_or_a_message() {
    const PIECES: [&str; 16] =
        ["\n", ",", "\t", "\"", "-", "e999", "±", "{", "}", "\\", "&", "|", "#", "é", ":", "     "];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    let mut below = |limit: usize| random.random_range(0..limit as u32) as usize;
    for round in 0..3000 {
        let mut bytes = fixture(FIXTURES[round % FIXTURES.len()].0).into_bytes();
        for _ in 0..=below(8) {
            let start = below(bytes.len() + 1);
            let end = bytes.len().min(start + below(4) * below(12));
            bytes.splice(start..end, PIECES[below(PIECES.len())].bytes());
        }
        match read_with(&bytes, ReadOptions::default()) {
            Ok(reading) => {
                assert_eq!(reading.dataset.validate(), Ok(()));
                assert_eq!(reading.dataset.rows(), reading.files[0].rows);
            }
            Err(error) => assert!(error.message.starts_with("Cannot read star: "), "{error}"),
        }
    }
}
