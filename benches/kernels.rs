//! The native timings of the inner loops, as JSON. `scripts/benchmark` sets them beside the browser's.

use std::sync::LazyLock;
use std::time::Instant;

use rv_evidence::study::Runner;
use rv_evidence::study::benchmark::Benchmark;
use rv_evidence::study::work::Errand;

fn main() {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    let timings =
        Benchmark { rows: 200, correlated: true }.run(&mut Runner::new(|| START.elapsed().as_secs_f64()));
    println!("{}", serde_json::json!(timings));
}
