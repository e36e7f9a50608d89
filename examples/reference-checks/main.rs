//! The long checks of `reference`. Each prints a Markdown table, and fails if a figure is out of bounds.
//!
//! cargo run --release --example reference-checks -- CHECK [quick|standard] [NUMBER]

mod activity;
mod calibration;
mod challenge;
mod confined;
mod kinds;
mod near_rotation;
mod outliers;
#[path = "../../tests/support/reference_values.rs"]
mod reference_values;
mod whole_prior;

use std::path::PathBuf;
use std::process::ExitCode;

use rv_evidence::estimators::Effort;
use rv_evidence::study::{Plan, Report, Runner, wall_clock};

use crate::calibration::Star;

fn outside_data() -> PathBuf {
    std::env::var_os("RV_EVIDENCE_DATA").expect("this check needs RV_EVIDENCE_DATA").into()
}

fn run(plan: &Plan) -> Report {
    Report::new(plan, &Runner::new(wall_clock).run(plan))
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let effort = |default| arguments.iter().find_map(|text| Effort::from_id(text)).unwrap_or(default);
    let number = arguments.iter().find_map(|text| text.parse().ok());
    let passed = match arguments.first().map(String::as_str) {
        Some("cells") => challenge::cells(effort(Effort::Standard)),
        Some("error-bars") => challenge::error_bars(effort(Effort::Quick), number.unwrap_or(20)),
        Some("kinds") => kinds::check(effort(Effort::Standard), number),
        Some("calibration") => calibration::check(Star::Quiet, effort(Effort::Quick), number.unwrap_or(400)),
        Some("calibration-activity") => {
            calibration::check(Star::Active, effort(Effort::Quick), number.unwrap_or(200))
        }
        Some("calibration-shared") => {
            calibration::check(Star::WithIndicator, effort(Effort::Quick), number.unwrap_or(100))
        }
        Some("activity") => activity::cells(effort(Effort::Standard)),
        Some("activity-error-bars") => activity::error_bars(number.unwrap_or(20)),
        Some("outliers") => outliers::check(effort(Effort::Quick), number.unwrap_or(200)),
        Some("near-rotation") => near_rotation::check(effort(Effort::Quick), number.unwrap_or(5)),
        _ => {
            eprintln!(
                "usage: reference-checks CHECK [quick|standard] [NUMBER]; docs/reference.md lists the checks"
            );
            false
        }
    };
    if passed { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
