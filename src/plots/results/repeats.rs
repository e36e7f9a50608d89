//! The scatter between runs of one method, beside the error that each run claimed.

use super::comparison::{Comparison, Series, Source, half_width, warning_legend};
use crate::math::statistics::{mean, root_mean_square, variance};
use crate::plots::{Axis, Row, Strip, StripPoint, Strips};
use crate::study::ResultRow;
use crate::study::export::number;

/// Ten honest runs scatter by more than this multiple of their error less than once in ten thousand times.
const OPTIMISTIC: f64 = 2.0;
const FEWEST_RUNS: usize = 3;

pub fn repeats(comparison: &Comparison) -> Option<Strips> {
    let series: Vec<&Series> =
        comparison.with_evidence().filter(|series| series.source == Source::Live).collect();
    let panel = |planets: usize| {
        let mut strip = Strip { title: number::capitalised(&number::planets(planets)), ..Strip::default() };
        for (row, series) in series.iter().enumerate() {
            let runs =
                comparison.runs_of(series).filter(|run| run.planets == planets && run.log10_z.is_some());
            add_runs(comparison, &mut strip, row, &runs.collect::<Vec<_>>());
        }
        strip
    };
    if comparison.findings.plan.study.repeats < 2 || series.is_empty() {
        return None;
    }
    let panels: Vec<Strip> = comparison.models().map(panel).collect();
    let width = 1.3 * half_width(&panels, comparison.showing.unit());
    Some(Strips {
        rows: series.iter().map(|series| Row { heading: None, ..series.row.clone() }).collect(),
        axis: Axis::linear(format!("{} Z of each run, minus the method's mean", comparison.showing.log()))
            .range(-width, width),
        legend: warning_legend(&panels),
        note: "A box is the error that the runs claimed, and should hold two points in three. The number is their \
               real scatter as a multiple of that claim: near ×1 is honest, and rows above ×2 are tinted."
            .into(),
        panels,
    })
}

fn add_runs(comparison: &Comparison, strip: &mut Strip, row: usize, runs: &[&ResultRow]) {
    let unit = comparison.showing.unit();
    let values: Vec<f64> = runs.iter().filter_map(|run| Some(unit * run.log10_z?)).collect();
    let claims: Vec<f64> = runs.iter().filter_map(|run| Some(unit * run.sigma?)).collect();
    let (centre, scatter) = (mean(&values), variance(&values).sqrt());
    let count = comparison.findings.plan.study.repeats as f64;
    for (run, value) in runs.iter().zip(&values) {
        let tip = comparison.result_tip(run).field("Run", (run.replicate + 1).to_string());
        strip.points.push(StripPoint {
            row,
            value: value - centre,
            sigma: None,
            lift: 2.0 * (run.replicate as f64 + 0.25) / count - 1.0,
            hollow: !run.warnings.is_empty(),
            stale: comparison.findings.stale,
            tip: tip.field("Scatter of all runs", number::fixed(scatter, 3)),
        });
    }
    let claim = if claims.is_empty() { 0.0 } else { root_mean_square(&claims) };
    if claim > 0.0 {
        strip.boxes.push((row, claim));
    }
    if values.len() >= FEWEST_RUNS {
        let (varies, ratio) = (scatter > 1e-9, scatter / claim);
        let remark = match claim > 0.0 {
            _ if !varies => "same".into(),
            true => format!("×{}", number::fixed(ratio, usize::from(ratio < 10.0))),
            false => "no claim".into(),
        };
        strip.remarks.push((row, remark));
        strip.flagged.extend((varies && claim > 0.0 && ratio > OPTIMISTIC).then_some(row));
    }
}
