//! Any study file gives a message, or a report.
#![no_main]

use rv_evidence::study::{Report, file};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(opened) = file::open(bytes) {
        Report::new(&opened.plan, &opened.outcomes).to_json();
    }
});
