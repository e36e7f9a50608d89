//! A survey's two tables. Their headings are an interface: scripts read them.

use super::{Candidate, Star, candidates};
use crate::study::CautionKind;
use crate::study::export::Table;

pub fn stars_table(stars: &[Star]) -> Table {
    let header = [
        "star",
        "rows",
        "planets",
        "probability",
        "probability_any",
        "set_aside",
        "probability_any_signal",
        "noise",
        "noise_model",
        "cautions",
        "notes",
        "error",
    ];
    let row = |star: &Star| {
        vec![
            star.name.clone(),
            cell(star.rows),
            cell(star.planets),
            cell(star.probability.map(rounded)),
            cell(star.probability_any.map(rounded)),
            cell(star.set_aside),
            cell(star.probability_any_signal.map(rounded)),
            star.noise.clone(),
            star.noise_model.clone(),
            star.cautions.join(" "),
            star.notes.join(" "),
            cell(star.error.as_ref()),
        ]
    };
    Table { rows: stars.iter().map(row).collect(), ..Table::new(header) }
}

/// In the order of [`candidates`], so the detections at this false-discovery rate are its first rows.
pub fn planets_table(stars: &[Star], rate: f64) -> Table {
    let header = [
        "star",
        "period_days",
        "probability",
        "amplitude_m_s",
        "eccentricity",
        "expected_false_share",
        "detected",
        "set_aside",
        "cautions",
    ];
    let row = |Candidate { star, signal, expected_false_share, detected }| {
        vec![
            star.name.clone(),
            rounded(signal.period_days).to_string(),
            rounded(signal.probability).to_string(),
            cell(signal.amplitude.map(|amplitude| format!("{amplitude:.3}"))),
            cell(signal.eccentricity.map(|eccentricity| format!("{eccentricity:.3}"))),
            cell(expected_false_share.map(rounded)),
            detected.to_string(),
            cell(signal.set_aside.map(CautionKind::id)),
            star.cautions.join(" "),
        ]
    };
    Table { rows: candidates(stars, rate).into_iter().map(row).collect(), ..Table::new(header) }
}

pub(super) fn cell(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// To six decimals, which is finer than any Monte Carlo error here.
pub(super) fn rounded(value: f64) -> f64 {
    (value * 1e6).round() / 1e6
}
