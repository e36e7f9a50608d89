//! The challenge's datasets: the values, and whether their error bars hold.

use rv_evidence::estimators::Effort;
use rv_evidence::math::statistics::{mean, root_mean_square};
use rv_evidence::study::{ResultRow, Study};

use crate::reference_values::{CHALLENGE, STARS, challenge_study, plan, star_study};
use crate::{outside_data, run};

fn prior_name(narrow: bool) -> &'static str {
    if narrow { "narrow" } else { "broad" }
}

pub fn results(study: &Study) -> Vec<ResultRow> {
    run(&plan(&outside_data(), study)).results
}

pub fn cells(effort: Effort) -> bool {
    let mut rows: Vec<(String, Study, &[f64])> = Vec::new();
    for (dataset, narrow) in (1..=6).flat_map(|dataset| [(dataset, false), (dataset, true)]) {
        let known =
            CHALLENGE.iter().find(|row| (row.0, row.1) == (dataset, narrow)).map_or(&[][..], |row| &row.2);
        rows.push((format!("{dataset}, {}", prior_name(narrow)), challenge_study(dataset, narrow), known));
    }
    rows.extend(
        STARS.iter().map(|(file, known)| (file.to_string(), star_study(&outside_data(), file), &known[..])),
    );

    println!(
        "| Data | 0 planets | 1 | 2 | 3 | Seconds each | Furthest from the prototype |\n|---|---|---|---|---|---|---|"
    );
    let mut passed = true;
    for (name, study, known) in rows {
        let results = results(&Study { effort, ..study });
        let cell = |planets: usize| {
            results.get(planets).map_or(String::new(), |row| {
                let mark = if row.warnings.is_empty() { "" } else { " (warned)" };
                format!("{:.3} ± {:.3}{mark}", row.log10_z.unwrap(), row.sigma.unwrap())
            })
        };
        let seconds: Vec<String> = results.iter().map(|row| format!("{:.1}", row.seconds)).collect();
        let furthest = results
            .iter()
            .zip(known)
            .map(|(row, known)| (row.log10_z.unwrap() - known).abs())
            .reduce(f64::max);
        passed &= furthest.is_none_or(|gap| gap < 0.05);
        let furthest = furthest.map_or(String::new(), |gap| format!("{gap:.3}"));
        println!("| {name} | {} | {} | {furthest} |", [0, 1, 2, 3].map(cell).join(" | "), seconds.join(", "));
    }
    passed
}

/// The prototype is less precise than our error bars, so errors are taken from a longer run on another seed.
pub fn error_bars(effort: Effort, seeds: usize) -> bool {
    println!(
        "| Data | rms of error ÷ σ, 0 planets | 1 | 2 | 3 | Largest error, dex |\n|---|---|---|---|---|---|"
    );
    let mut passed = true;
    for (dataset, narrow, _) in CHALLENGE {
        let study = Study { effort, ..challenge_study(dataset, narrow) };
        let longer = if effort == Effort::Quick { Effort::Standard } else { Effort::Thorough };
        let truths = results(&Study { effort: longer, seed: 0, ..study.clone() });
        let runs: Vec<_> = (1..=seeds as u64).map(|seed| results(&Study { seed, ..study.clone() })).collect();
        let mut largest: f64 = 0.0;
        let ratios = [0, 1, 2, 3].map(|planets| {
            let values: Vec<f64> = runs.iter().map(|run| run[planets].log10_z.unwrap()).collect();
            // The longer run and the mean of the seeds are about equally precise.
            let truth = 0.5 * (truths[planets].log10_z.unwrap() + mean(&values));
            largest = values.iter().fold(largest, |largest, value| largest.max((value - truth).abs()));
            let scores =
                values.iter().zip(&runs).map(|(value, run)| (value - truth) / run[planets].sigma.unwrap());
            root_mean_square(&scores.collect::<Vec<_>>())
        });
        passed &= ratios.iter().all(|ratio| (0.5..=1.5).contains(ratio));
        let ratios = ratios.map(|ratio| format!("{ratio:.2}")).join(" | ");
        println!("| {dataset}, {} | {ratios} | {largest:.3} |", prior_name(narrow));
    }
    passed
}
