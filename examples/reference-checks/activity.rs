//! Active stars under the fitted kernel: the values, and whether their error bars hold.

use rv_evidence::estimators::Effort;
use rv_evidence::math::statistics::{mean, root_mean_square};
use rv_evidence::study::{ResultRow, Study};

use crate::challenge::results;
use crate::outside_data;
use crate::reference_values::active_stars;

pub fn cells(effort: Effort) -> bool {
    println!("| Data | Planets | log₁₀ Z | The prototype's | Within bounds |\n|---|---|---|---|---|");
    let mut passed = true;
    for (name, study, known) in active_stars(&outside_data()) {
        for (row, (value, error)) in results(&Study { effort, ..study }).iter().zip(known) {
            let (found, sigma) = (row.log10_z.unwrap(), row.sigma.unwrap());
            let is_near = (found - value).abs() < (3.0 * error).max(0.05);
            println!(
                "| {name} | {} | {found:.3} ± {sigma:.3} | {value} ± {error} | {is_near} |",
                row.planets
            );
            passed &= is_near;
        }
    }
    passed
}

/// Errors are taken from the mean of the seeds. `cells` checks for a bias that they share.
pub fn error_bars(seeds: usize) -> bool {
    println!("| Data | rms of error ÷ σ, from no planet up |\n|---|---|");
    let mut passed = true;
    for (name, study, known) in
        active_stars(&outside_data()).into_iter().filter(|(name, ..)| !name.contains("Sun"))
    {
        let runs: Vec<_> = (1..=seeds as u64).map(|seed| results(&Study { seed, ..study.clone() })).collect();
        let ratio = |planets: usize| {
            let rows: Vec<&ResultRow> = runs.iter().map(|run| &run[planets]).collect();
            let centre = mean(&rows.iter().map(|row| row.log10_z.unwrap()).collect::<Vec<_>>());
            let scores: Vec<f64> =
                rows.iter().map(|row| (row.log10_z.unwrap() - centre) / row.sigma.unwrap()).collect();
            root_mean_square(&scores) * (seeds as f64 / (seeds - 1) as f64).sqrt()
        };
        let ratios: Vec<f64> = (0..known.len()).map(ratio).collect();
        passed &= ratios.iter().all(|ratio| (0.5..=1.5).contains(ratio));
        println!("| {name} | {ratios:.2?} |");
    }
    passed
}
