//! The Web Worker for what the first verdict does not need. The page fetches it on first use.

mod listen;

use rv_evidence::plots::paper::Archive;
use rv_evidence::study::classroom::{Seal, Unseal};
use rv_evidence::study::work::{Handler, ReadFiles, ReadOriginal, handler};
use rv_evidence::survey::calibration::Simulate;

static HANDLERS: &[Handler] = &[
    handler::<ReadFiles>(),
    handler::<ReadOriginal>(),
    handler::<Seal>(),
    handler::<Unseal>(),
    handler::<Archive>(),
    handler::<Simulate>(),
];

fn main() {
    listen::listen(HANDLERS);
}
