//! The long checks of every method but `reference`, on datasets 1 to 3 of the challenge.
//!
//! `measure` prints one JSON line for each result of a study, given as a link's fragment. `summarise` reads such
//! lines, prints Markdown tables, and fails if a figure is out of bounds. docs/methods.md has the commands.

#[allow(dead_code)]
#[path = "../../tests/support/reference_values.rs"]
mod reference_values;
mod summary;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::ExitCode;

use rv_evidence::estimators::Effort;
use rv_evidence::model::PeriodPrior;
use rv_evidence::study::{DataSource, Report, Runner, Study, link, wall_clock};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Measurement {
    method: String,
    variant: String,
    effort: Effort,
    dataset: usize,
    narrow: bool,
    planets: usize,
    /// log₁₀ Z, or a predictive score.
    value: Option<f64>,
    sigma: Option<f64>,
    evaluations: u64,
    seconds: f64,
    expected_seconds: f64,
    warnings: Vec<String>,
    diagnostics: BTreeMap<String, f64>,
}

fn outside_data() -> PathBuf {
    std::env::var_os("RV_EVIDENCE_DATA").expect("this check needs RV_EVIDENCE_DATA").into()
}

/// Processor time where Linux gives it, so that a busy machine does not inflate the costs.
fn seconds() -> f64 {
    let statistics = std::fs::read_to_string("/proc/thread-self/schedstat").unwrap_or_default();
    let nanoseconds = statistics.split(' ').next().and_then(|field| field.parse::<f64>().ok());
    nanoseconds.map_or_else(wall_clock, |nanoseconds| 1e-9 * nanoseconds)
}

fn measure(study: &Study, dataset: usize) {
    let study = Study { data: DataSource::Challenge(dataset), ..study.clone() };
    let plan = reference_values::plan(&outside_data(), &study);
    for row in Report::new(&plan, &Runner::new(seconds).run(&plan)).results {
        let tasks = plan.tasks.iter().filter(|task| {
            (task.method.variant(), task.planets, task.replicate)
                == (row.variant.clone(), row.planets, row.replicate)
        });
        let measurement = Measurement {
            expected_seconds: tasks.map(|task| task.expected_seconds).sum(),
            value: row.value().map(|value| value.0),
            sigma: row.value().and_then(|value| value.1),
            method: row.method,
            variant: row.variant,
            effort: study.effort,
            dataset,
            narrow: study.model.priors.period == PeriodPrior::Narrow,
            planets: row.planets,
            evaluations: row.evaluations,
            seconds: row.seconds,
            warnings: row.warnings,
            diagnostics: row.diagnostics,
        };
        println!("{}", serde_json::to_string(&measurement).expect("a measurement is plain data"));
    }
}

fn run(arguments: &[&str]) -> Result<bool, String> {
    match arguments {
        ["measure", fragment, datasets @ ..] if !datasets.is_empty() => {
            let study = link::decode(&format!("#data=eprv3-1&{fragment}"))?.study;
            if study.max_planets > 3 {
                return Err("Only 0 to 3 planets have reference values.".into());
            }
            for dataset in datasets {
                let number = dataset.parse().ok().filter(|number| (1..=3).contains(number));
                measure(&study, number.ok_or("Only datasets 1, 2 and 3 have reference values.")?);
            }
            Ok(true)
        }
        ["summarise", file] => {
            let text = std::fs::read_to_string(file).map_err(|error| format!("{file}: {error}"))?;
            let lines: Result<Vec<Measurement>, _> = text.lines().map(serde_json::from_str).collect();
            Ok(summary::print(&lines.map_err(|error| format!("{file}: {error}"))?))
        }
        _ => Err("usage: method-checks measure FRAGMENT DATASET… >> FILE, then method-checks summarise FILE"
            .into()),
    }
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let passed = run(&arguments.iter().map(String::as_str).collect::<Vec<_>>()).unwrap_or_else(|cause| {
        eprintln!("{cause}");
        false
    });
    if passed { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
