//! Draws systems from the prior, simulates them, and checks that stated probabilities come true.

use std::f64::consts::TAU;

use rv_evidence::estimators::Effort;
use rv_evidence::math::random::Stream;
use rv_evidence::model::{Orbit, PeriodRange, Priors, Recipe};
use rv_evidence::study::{DataSource, Study};

use crate::run;

const BIN_EDGES: [f64; 8] = [0.0, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 1.0];

fn system(seed: u64) -> Recipe {
    let (priors, mut stream) = (Priors::default(), Stream::new(seed, "calibration"));
    let planets = stream.pick(&[0, 1, 2, 3].map(|planets| priors.models.probability(planets, 3)));
    let orbit = |_| Orbit {
        period: PeriodRange::BROAD.quantile(stream.uniform()),
        amplitude: priors.amplitude.quantile(stream.uniform()),
        eccentricity: priors.eccentricity.quantile(stream.uniform()),
        omega: TAU * stream.uniform(),
        mean_anomaly: TAU * stream.uniform(),
    };
    Recipe {
        orbits: (0..planets).map(orbit).collect(),
        offset: stream.between(-priors.offset_half_width, priors.offset_half_width),
        jitter: priors.jitter.quantile(stream.uniform()),
        sigma: 2.0,
        activity: None,
        rows: 30,
        span_days: 200.0,
        seasonal_gap: 0.0,
        seed,
        spots: None,
        indicators: Vec::new(),
        hidden: false,
    }
}

pub fn check(effort: Effort, datasets: usize) -> bool {
    // The probability given to each model of each dataset, and whether that model was the true one.
    let (mut claims, mut unsafe_estimates) = (Vec::new(), 0);
    for seed in 1..=datasets as u64 {
        let recipe = system(seed);
        let study = Study { effort, seed, ..Study::new(DataSource::Simulated(recipe.clone())) };
        let report = run(&study.plan_without_challenge().unwrap());
        assert_eq!(report.probabilities.len(), 4, "dataset {seed} failed");
        claims.extend(
            report
                .probabilities
                .iter()
                .map(|model| (model.probability, model.planets == recipe.orbits.len())),
        );
        for row in
            report.results.iter().filter(|row| row.warnings.iter().any(|warning| warning.contains("unsafe")))
        {
            eprintln!("dataset {seed}, {} planets: unsafe, σ = {:.2}", row.planets, row.sigma.unwrap());
            unsafe_estimates += 1;
        }
    }
    println!(
        "| Stated probability | Models | Expected to be true | Were true | Gap, in σ |\n|---|---|---|---|---|"
    );
    let mut passed = true;
    for edges in BIN_EDGES.windows(2) {
        let inside = |claim: &&(f64, bool)| edges[0] <= claim.0 && (claim.0 < edges[1] || edges[1] == 1.0);
        let bin: Vec<_> = claims.iter().filter(inside).collect();
        let expected: f64 = bin.iter().map(|claim| claim.0).sum();
        let spread = bin.iter().map(|claim| claim.0 * (1.0 - claim.0)).sum::<f64>().sqrt();
        let observed = bin.iter().filter(|claim| claim.1).count();
        let gap = (observed as f64 - expected) / spread.max(1e-9);
        passed &= gap.abs() < 3.0;
        println!("| {} to {} | {} | {expected:.1} | {observed} | {gap:+.1} |", edges[0], edges[1], bin.len());
    }
    println!("\n{unsafe_estimates} of {} estimates were marked unsafe.", 4 * datasets);
    passed
}
