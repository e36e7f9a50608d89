//! Workbooks, FITS, VOTable, ECSV and archives. astropy and openpyxl wrote the files in `containers/`.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rv_evidence::data::{InputFile, MAX_FILE_BYTES, ReadOptions, is_container, read_text};
use zip::write::SimpleFileOptions;

use crate::hard::hard_file;
use crate::{answered, fixture, invented_star, read_with, reading, refusal};

const TABLES: [(&str, &str, usize); 5] = [
    ("ascii.fits", "FITS table", 0),
    ("masked.fits", "FITS table", 1),
    ("masked.ecsv", "ECSV", 1),
    ("tabledata.vot", "VOTable", 1),
    ("binary2.vot", "VOTable", 1),
];

fn container(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/reading/containers/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut packer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        packer.start_file(*name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        packer.write_all(bytes).unwrap();
    }
    packer.finish().unwrap().into_inner()
}

#[test]
fn every_container_gives_the_same_data_packed_or_not() {
    for (name, format, masked_rows) in TABLES {
        let bytes = container(name);
        for bytes in [gzip(&bytes), zip(&[(name, &bytes)]), bytes] {
            assert!(is_container(&bytes), "{name}");
            let reading = reading(bytes);
            let file = &reading.files[0];
            assert_eq!(reading.dataset, invented_star(), "{name}");
            assert_eq!((file.format.as_str(), file.skipped.len()), (format, masked_rows), "{name}");
        }
    }
}

#[test]
fn plain_text_needs_no_containers_reader() {
    let file = InputFile::new("star", fixture("aas.mrt").into());
    assert!(!is_container(&file.bytes));
    assert_eq!(read_text(&[file]).unwrap(), reading(fixture("aas.mrt")));
}

#[test]
fn gzip_may_come_in_parts_and_be_padded() {
    let text = fixture("plain.txt");
    let (first, second) = text.as_bytes().split_at(100);
    assert_eq!(reading([gzip(first), gzip(second), vec![0; 99]].concat()).dataset, invented_star());
}

#[test]
fn a_workbook_offers_each_sheet_or_all() {
    let bytes = container("sheets.xlsx");
    let first = reading(&bytes);
    assert_eq!(first.dataset.rows(), 5);
    let answers = &first.files[0].questions[0].answers;
    assert_eq!(Vec::from_iter(answers.iter().map(|a| &a.label)), ["HARPS", "HIRES", "All, as instruments"]);
    assert_eq!(answered(&bytes, &answers[1].choice).dataset.sigmas, [2.4, 3.05, 2.2]);
    assert_eq!(answered(&bytes, &answers[2].choice).dataset, invented_star());
    let options = ReadOptions { table: Some("PFS".into()), ..ReadOptions::default() };
    assert!(read_with(&bytes, options).unwrap_err().message.contains("Its tables are: HARPS, HIRES"));
}

#[test]
fn what_unpacks_or_nests_too_far_is_refused() {
    let large = vec![b' '; MAX_FILE_BYTES + 1];
    let deep = "<a>".repeat(100);
    let workbook = |sheet: &[u8]| zip(&[("xl/workbook.xml", b"<a/>"), ("xl/sheet.xml", sheet)]);
    for (bytes, cause) in [
        (gzip(&large), "gzip file unpacks to more than the limit of 20 MB"),
        (workbook(&large), "workbook unpacks to more than the limit of 20 MB"),
        (workbook(deep.as_bytes()), "nested more than 64 deep"),
        (format!("<VOTABLE>{deep}").into(), "nested more than 64 deep"),
        (format!("# %ECSV 1.0\n# {}\n", "- ".repeat(100)).into(), "nested more than 64 deep"),
        (gzip(&gzip(&gzip(&gzip(b"1 2 3")))), "archive within archives"),
        (zip(&[("a.txt", b"1 2 3"), ("b.txt", b"1 2 3")]), "several files"),
    ] {
        let message = refusal(bytes);
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_container_that_was_cut_is_named() {
    for (name, kind) in [
        ("workbook.xlsx", "workbook"),
        ("binary-table.fits", "FITS file"),
        ("virtual-observatory.vot", "VOTable"),
        ("compressed.csv.gz", "gzip file"),
    ] {
        let bytes = hard_file(name);
        let message = refusal(&bytes[..bytes.len() / 2]);
        assert!(message.contains(&format!("it is a damaged {kind}")), "{message}");
    }
}

#[test]
fn a_damaged_container_gives_valid_data_or_a_message() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(3);
    let mut below = |limit: usize| random.random_range(0..limit as u32) as usize;
    for (name, ..) in TABLES {
        let whole = container(name);
        // Most of a FITS file is padding.
        let filled: Vec<usize> = (0..whole.len()).filter(|&at| !b" \0".contains(&whole[at])).collect();
        for _ in 0..200 {
            let mut bytes = whole.clone();
            (0..=below(3)).for_each(|_| bytes[filled[below(filled.len())]] = b"09-'\"<*E\0\xff"[below(10)]);
            match read_with(&bytes, ReadOptions::default()) {
                Ok(reading) => assert_eq!(reading.dataset.validate(), Ok(())),
                Err(error) => assert!(error.message.starts_with("Cannot read star: "), "{error}"),
            }
        }
    }
}
