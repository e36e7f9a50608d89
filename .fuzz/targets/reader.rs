//! Any file gives a message, or valid data whose export reads back unless the reader says why not.
#![no_main]

use rv_evidence::data::{Dataset, InputFile, read, to_csv};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(reading) = read(&[InputFile::new("star", bytes.into())]) {
        let data = reading.dataset;
        assert_eq!(data.validate(), Ok(()));
        let again = read(&[InputFile::new("star", to_csv(&data).into())]).unwrap();
        let account = &again.files[0];
        if account.skipped.is_empty() && account.notes.is_empty() {
            assert_eq!(again.dataset, Dataset { indicators: Vec::new(), ..data });
        }
    }
});
