//! How much weaker a planet near the rotation period the shared model finds than the velocities alone do.

use rv_evidence::estimators::Effort;
use rv_evidence::math::statistics::{median, sorted};
use rv_evidence::study::{Study, link};

use crate::run;

/// 100 nights in 400 days. Spots of 3 m/s and as much from their motion, turning in 26 days, and two indicators.
const STAR: &str = "#data=simulated&sim-rows=100&sim-span=400&sim-sigma=0.7&sim-jitter=0.3&sim-spots=3:26:2:0.5:3\
                    &sim-indicators=1:0:0.3,0.5:-0.8:0.5&noise=activity&planets=0-1&circular=1";
const PERIOD: f64 = 24.0;
/// log₁₀ of the Bayes factor that counts as found.
const FOUND: f64 = 2.0;
const BISECTIONS: usize = 4;
const AMPLITUDES: [f64; 2] = [0.5, 32.0];

/// The K at which the planet is found.
fn threshold(effort: Effort, star: usize, keys: &str) -> f64 {
    let [mut low, mut high] = AMPLITUDES;
    for _ in 0..BISECTIONS {
        let amplitude = (low * high).sqrt();
        let link = format!("{STAR}&sim-seed={star}&sim-planets={PERIOD}:{amplitude}{keys}");
        let study = Study { effort, ..link::decode(&link).unwrap().study };
        let results = run(&study.plan_without_challenge().unwrap()).results;
        let is_found = results[1].log10_z.unwrap() - results[0].log10_z.unwrap() > FOUND;
        *(if is_found { &mut high } else { &mut low }) = amplitude;
    }
    (low * high).sqrt()
}

pub fn check(effort: Effort, stars: usize) -> bool {
    println!("| Model | Median K found, m/s | Range |\n|---|---|---|");
    let [alone, shared] =
        [("Velocities alone", ""), ("Shared", "&indicators=FWHM,BIS&indicator-model=shared")].map(
            |(name, keys)| {
                let found = sorted((1..=stars).map(|star| threshold(effort, star, keys)));
                println!(
                    "| {name} | {:.1} | {:.1} to {:.1} |",
                    median(found.clone()),
                    found[0],
                    found[stars - 1]
                );
                median(found)
            },
        );
    shared < alone
}
