//! The tables of docs/methods.md, from measurements.

use std::path::Path;

use rv_evidence::data::challenge::{PublishedEntry, parse_published};
use rv_evidence::estimators::{Class, Effort, METHODS, Method, Quantity};
use rv_evidence::math::statistics::{mean, median};

use crate::reference_values::CHALLENGE;
use crate::{Measurement, outside_data};

fn truth(dataset: usize, narrow: bool, planets: usize) -> f64 {
    CHALLENGE.iter().find(|row| (row.0, row.1) == (dataset, narrow)).expect("datasets are checked").2[planets]
}

/// Infinite for a failure.
fn error(row: &Measurement) -> f64 {
    row.value.map_or(f64::INFINITY, |value| (value - truth(row.dataset, row.narrow, row.planets)).abs())
}

fn is_sampler(method: &Method) -> bool {
    method.converges && method.class != Class::Reference && method.max_planets > 0
}

/// The form in which the site holds the teams' files.
fn bundle(folder: &Path, relative: &str) -> String {
    let Ok(entries) = std::fs::read_dir(folder.join(relative)) else {
        return format!(
            "==> {relative} <==\n{}\n",
            std::fs::read_to_string(folder.join(relative)).unwrap_or_default()
        );
    };
    entries
        .flatten()
        .map(|entry| bundle(folder, &format!("{relative}/{}", entry.file_name().display())))
        .collect()
}

/// The better of a method's published variants, over the cells that we measured.
fn published_error(entries: &[PublishedEntry], id: &str, ours: &[&Measurement]) -> Option<f64> {
    let of_entry = |entry: &PublishedEntry| {
        let is_ours =
            |dataset, planets| ours.iter().any(|row| (row.dataset, row.planets) == (dataset, planets));
        let cells = entry.evidences.iter().filter(|cell| !cell.narrow && is_ours(cell.dataset, cell.planets));
        let errors: Vec<f64> =
            cells.map(|cell| (cell.log10_z - truth(cell.dataset, false, cell.planets)).abs()).collect();
        (!errors.is_empty()).then(|| median(errors))
    };
    entries.iter().filter(|entry| entry.method == id).filter_map(of_entry).min_by(f64::total_cmp)
}

/// The median error with planets under the broad prior, at each method's highest effort, beside the published one.
fn broad(all: &[Measurement]) -> bool {
    let entries = parse_published(&bundle(&outside_data().join("challenge"), "results"));
    println!(
        "| Method | Run | Cells | Our error | Published error | Evaluations | Seconds |\n|---|---|---|---|---|---|---|"
    );
    let mut passed = true;
    for method in METHODS.iter().filter(|method| method.quantity == Quantity::Evidence) {
        let rows = all.iter().filter(|row| row.method == method.id && !row.narrow && row.planets > 0);
        let Some(last) = rows.clone().max_by_key(|row| row.effort) else { continue };
        let rows: Vec<&Measurement> =
            rows.filter(|row| (row.effort, &row.variant) == (last.effort, &last.variant)).collect();
        let (ours, theirs) =
            (median(rows.iter().map(|row| error(row))), published_error(&entries, method.id, &rows));
        passed &= !method.converges || theirs.is_none_or(|theirs| ours <= theirs);
        let average = |of: fn(&Measurement) -> f64| mean(&rows.iter().map(|row| of(row)).collect::<Vec<_>>());
        println!(
            "| `{}` | {} | {} | {ours:.2} | {} | {:.0} | {:.1} |",
            last.variant,
            last.effort.id(),
            rows.len(),
            theirs.map_or("".into(), |theirs| format!("{theirs:.2}")),
            average(|row| row.evaluations as f64),
            average(|row| row.seconds)
        );
    }
    passed
}

/// The worst error at standard effort under the narrow prior.
fn narrow(all: &[Measurement]) -> bool {
    println!("\n| Method | 0 planets | 1 | 2 |\n|---|---|---|---|");
    let mut passed = true;
    for method in METHODS.iter().filter(|method| is_sampler(method)) {
        let cell = |(planets, allowed): (usize, f64)| {
            let rows = all.iter().filter(|row| {
                row.variant == method.id
                    && row.narrow
                    && (row.effort, row.planets) == (Effort::Standard, planets)
            });
            let Some(worst) = rows.map(error).max_by(f64::total_cmp) else { return String::new() };
            passed &= worst <= allowed || (method.id == "prior-mc" && planets > 0);
            format!("{worst:.2}")
        };
        let cells: Vec<String> = [0.15, 0.15, 0.4].into_iter().enumerate().map(cell).collect();
        println!("| `{}` | {} |", method.id, cells.join(" | "));
    }
    passed
}

/// How often a sampler at quick effort says that it is wrong.
fn warnings(all: &[Measurement]) -> bool {
    let samples =
        |row: &&Measurement| METHODS.iter().any(|method| method.id == row.method && is_sampler(method));
    let rows = all.iter().filter(samples).filter(|row| row.effort == Effort::Quick && !row.narrow);
    let is_wrong = |row: &Measurement| error(row) > (3.0 * row.sigma.unwrap_or(0.0)).max(0.3);
    println!("\n| Runs | Count | With a warning |\n|---|---|---|");
    let share = |label: &str, chosen: &dyn Fn(&Measurement) -> bool| {
        let rows = rows.clone().filter(|row| chosen(row));
        let (count, warned) = (rows.clone().count(), rows.filter(|row| !row.warnings.is_empty()).count());
        println!("| {label} | {count} | {warned} |");
        warned as f64 / count as f64
    };
    let caught = share("Off by more than 3σ and 0.3 dex", &is_wrong);
    share("With planets, and within 0.1 dex", &|row| row.planets > 0 && error(row) < 0.1);
    let false_alarms = share("No planet", &|row| row.planets == 0);
    (caught.is_nan() || caught >= 0.9) && (false_alarms.is_nan() || false_alarms <= 0.05)
}

/// True if every figure that was measured is within its bound.
pub fn print(all: &[Measurement]) -> bool {
    [broad(all), narrow(all), warnings(all)] == [true; 3]
}
