//! The native timings of the inner loops, as JSON. `scripts/benchmark` sets them beside the browser's.
//!
//! Name `challenge` or `activity` to time that noise alone.

use std::collections::BTreeMap;

use rv_evidence::model::Noise;
use rv_evidence::study::Query;
use rv_evidence::study::benchmark::Benchmark;
use rv_evidence::study::{Runner, wall_clock};

fn main() {
    let all = [("challenge", Noise::CHALLENGE), ("activity", Noise::Activity)];
    let named = all.iter().find(|(name, _)| std::env::args().any(|argument| argument == *name));
    let chosen = named.map_or(&all[..], std::slice::from_ref);
    let time = |&(name, noise)| (name, Benchmark { rows: 200, noise }.run(&mut Runner::new(wall_clock)));
    println!("{}", serde_json::json!(BTreeMap::from_iter(chosen.iter().map(time))));
}
