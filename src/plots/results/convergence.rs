//! What each method's accuracy cost, and how its estimate moved as it worked.

use std::collections::BTreeMap;

use super::comparison::{Comparison, Series, Source};
use crate::estimators::Class;
use crate::math::real::to_dex;
use crate::plots::{Axis, Chart, Layer, Panels, Point, Row, Swatch};
use crate::study::Progress;
use crate::study::export::number;

/// Smaller errors are drawn here, since a logarithmic axis has no zero.
const SMALLEST_ERROR: f64 = 1e-3;
const TRACE_HALF_HEIGHT: f64 = 6.0;
const COST: &str = "Likelihood evaluations";

/// `progress` holds the tasks under way, by key.
pub fn convergence(
    comparison: &Comparison,
    planets: usize,
    progress: &BTreeMap<String, Progress>,
) -> Option<Panels> {
    let (log, unit) = (comparison.showing.log(), comparison.showing.unit());
    let series: Vec<&Series> =
        comparison.with_evidence().filter(|series| series.source == Source::Live).collect();
    let live = |series: &Series| {
        let plan = &comparison.findings.plan;
        let tasks = plan
            .tasks
            .iter()
            .filter(|task| plan.noise_models[task.noise_model].id == comparison.noise_model.id);
        let mut tasks = tasks.filter(|task| task.planets == planets && task.replicate == 0 && task.part == 0);
        let trace = &progress.get(&tasks.find(|task| task.method.variant() == series.row.key)?.key)?.trace;
        Some(trace.iter().map(|&(evaluations, ln_z)| (evaluations, to_dex(ln_z))).collect::<Vec<_>>())
    };
    let (zero_name, zero) = match comparison.zero(planets) {
        Some(zero) => (zero.name, zero.value),
        None => ("latest estimate", unit * series.iter().find_map(|series| live(series)?.last().copied())?.1),
    };
    let mut errors =
        Chart::new(Axis::log(COST), Axis::log(format!("Distance from the {zero_name}, in {log} Z")))
            .title("Cost against error")
            .height(260.0)
            .zoom_both();
    let height = TRACE_HALF_HEIGHT * unit;
    let mut traces = Chart::new(
        Axis::log(COST),
        Axis::linear(format!("{log} Z minus the {zero_name}")).range(-height, height),
    )
    .title("Running estimates")
    .height(260.0)
    .zoom_both()
    .with(Layer::horizontal(0.0));
    for series in &series {
        let styled = |layer: Layer| layer.ink(series.row.ink).marker(series.row.marker).key(&series.row.key);
        let run = comparison.runs_of(series).find(|run| run.planets == planets && run.replicate == 0);
        let mut trace = run.map(|run| run.trace.clone()).or_else(|| live(series)).unwrap_or_default();
        let ended = run.and_then(|run| Some((run, run.log10_z?)));
        trace.extend(ended.map(|(run, log10_z)| (run.evaluations, log10_z)));
        let line =
            trace.iter().map(|&(evaluations, log10_z)| (evaluations.max(1) as f64, unit * log10_z - zero));
        traces = traces.with(styled(Layer::line(line)));
        let Some((run, log10_z)) = ended else { continue };
        let offset = unit * log10_z - zero;
        let marker = |y: f64| {
            let tip =
                comparison.result_tip(run).field(format!("From the {zero_name}"), number::signed(offset, 3));
            let point = Point::new(run.evaluations.max(1) as f64, y).tip(tip);
            styled(Layer::points([point])).size(4.5).hollow(!run.warnings.is_empty())
        };
        // The reference is no distance from itself, so it stands at its own error.
        let is_zero = series.class == Class::Reference && offset == 0.0;
        let error = if is_zero { unit * run.sigma.unwrap_or(0.0) } else { offset.abs() };
        errors = errors.with(marker(error.max(SMALLEST_ERROR)));
        traces = traces.with(marker(offset));
    }
    let swatch = |row: &Row| Swatch {
        label: row.label.clone(),
        ink: row.ink,
        marker: Some(row.marker),
        hollow: false,
        dashed: false,
    };
    Some(Panels {
        rows: vec![vec![errors, traces]],
        legend: series.iter().map(|series| swatch(&series.row)).collect(),
    })
}
