//! The native timings of the inner loops, as JSON. `scripts/benchmark` sets them beside the browser's.

use rv_evidence::model::Noise;
use rv_evidence::study::Query;
use rv_evidence::study::benchmark::Benchmark;
use rv_evidence::study::{Runner, wall_clock};

fn main() {
    let time = |noise| Benchmark { rows: 200, noise }.run(&mut Runner::new(wall_clock));
    println!(
        "{}",
        serde_json::json!({ "challenge": time(Noise::CHALLENGE), "activity": time(Noise::Activity) })
    );
}
