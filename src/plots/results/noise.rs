//! The noise models side by side, and the rotation that a fitted kernel finds.

use super::Findings;
use crate::estimators::Posterior;
use crate::math::statistics::{quantile, sorted};
use crate::plots::{Axis, Chart, Ink, Layer, Point, Tip};
use crate::study::export::{Table, number};
use crate::study::{NoiseModelResult, Report, ResultRow};

const ROTATION_BINS: usize = 60;
/// The histogram leaves out this share of the draws at either end, which would squeeze the rest.
const TAIL: f64 = 0.005;
/// It reaches this factor beyond them, so that a narrow peak looks narrow.
const MARGIN: f64 = 1.15;

/// The first run of the verdict's method, or until there is a verdict of the first method that has an evidence.
fn judged(report: &Report) -> Vec<&ResultRow> {
    let rows = report.results.iter().filter(|row| row.replicate == 0 && row.log10_z.is_some());
    let first = rows.clone().next().map(|row| &row.variant);
    let method = report.verdict.as_ref().map(|verdict| &verdict.method).or(first);
    rows.filter(|row| Some(&row.variant) == method).collect()
}

/// A line for each noise model, through its evidence with each number of planets.
pub fn noise_models(Findings { plan, report, .. }: &Findings) -> Option<Chart> {
    let rows = judged(report);
    let best = rows.iter().filter_map(|row| row.log10_z).reduce(f64::max)?;
    let layers = plan.noise_models.iter().enumerate().flat_map(|(series, model)| {
        let point = |row: &&ResultRow| {
            let tip = Tip::new(number::capitalised(&model.label))
                .field("Planets", row.planets.to_string())
                .field("log₁₀ Z", number::fixed(row.log10_z?, 2))
                .field("Probability", row.probability.map_or(number::ABSENT.into(), number::percent));
            Some(Point::new(row.planets as f64, row.log10_z? - best).tip(tip))
        };
        let points: Vec<Point> =
            rows.iter().filter(|row| row.noise_model == model.id).filter_map(point).collect();
        let line = Layer::line(points.iter().map(|point| (point.x, point.y))).series(series);
        [line, Layer::points(points).series(series).size(4.0).label(&model.label)]
    });
    let (fewest, most) = report.planets_tried;
    let planets =
        Axis::linear("Number of planets").whole_numbers().range(fewest as f64 - 0.3, most as f64 + 0.3);
    Some(Chart::new(planets, Axis::compressed("log₁₀ evidence, less the best")).with_all(layers))
}

pub fn noise_model_table(report: &Report) -> Table {
    let rows = judged(report);
    let line = |model: &NoiseModelResult| {
        let own = rows.iter().filter(|row| row.noise_model == model.id && row.probability.is_some());
        let rank = |row: &ResultRow| [row.probability, row.log10_z].map(Option::unwrap_or_default);
        let likeliest = own.max_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal));
        let cells = [
            Some(number::capitalised(&model.label)),
            model.probability.map(number::percent),
            likeliest.map(|row| row.planets.to_string()),
            likeliest.and_then(|row| row.log10_z).map(|value| number::fixed(value, 2)),
        ];
        cells.map(|cell| cell.unwrap_or(number::ABSENT.into())).into()
    };
    let header = ["Noise model", "Probability", "Likeliest number of planets", "log₁₀ Z with those"];
    Table { rows: report.noise_models.iter().map(line).collect(), ..Table::new(header) }
}

/// `None` unless the rotation was fitted.
pub fn rotation_posterior(posterior: &Posterior, truth: Option<f64>) -> Option<Chart> {
    let days = sorted(posterior.values(posterior.columns_of("rotation").next()?));
    days.first()?;
    let (low, high) = (quantile(&days, TAIL) / MARGIN, quantile(&days, 1.0 - TAIL) * MARGIN);
    let edge = |bin: usize| low * (high / low).powf(bin as f64 / ROTATION_BINS as f64);
    let below = |limit: f64| days.partition_point(|&draw| draw < limit) as f64 / days.len() as f64;
    let bar = |bin: usize| (edge(bin), edge(bin + 1), below(edge(bin + 1)) - below(edge(bin)));
    let top = |(from, to, share): (f64, f64, f64)| {
        let tip = Tip::new(format!("{} to {} days", number::short(from), number::short(to)));
        Point::new((from * to).sqrt(), share).tip(tip.field("Probability", number::percent(share)))
    };
    let bars = (0..ROTATION_BINS).map(bar).filter(|bar| bar.2 > 0.0);
    let [from, median, to] = [0.16, 0.5, 0.84].map(|share| number::short(quantile(&days, share)));
    let chart = Chart::new(Axis::log("Rotation period (days)").range(low, high), Axis::linear("Probability"))
        .title(format!("Median {median} days; 68% from {from} to {to}"))
        .height(170.0)
        .with(Layer::bars(bars.clone()))
        .with(Layer::points(bars.map(top)).size(0.0));
    Some(chart.with_all(truth.map(|days| Layer::vertical(days).ink(Ink::Series(1)).label("the truth"))))
}
