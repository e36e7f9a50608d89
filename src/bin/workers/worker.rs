//! The Web Worker that runs any job, and the queries that must be fast.

mod listen;

use rv_evidence::study::benchmark::Benchmark;
use rv_evidence::study::probe::Probe;
use rv_evidence::study::spectra::SpectraOf;
use rv_evidence::study::work::{FitOf, Handler, JOBS, PeriodogramOf, handler};

static HANDLERS: &[Handler] = &[
    JOBS,
    handler::<FitOf>(),
    handler::<PeriodogramOf>(),
    handler::<SpectraOf>(),
    handler::<Probe>(),
    handler::<Benchmark>(),
];

fn main() {
    listen::listen(HANDLERS);
}
