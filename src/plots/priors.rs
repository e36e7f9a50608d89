//! A study's priors and its kernel, drawn. Each is `None` where the model has no such part.

use std::f64::consts::LN_10;

use super::{Axis, Chart, Ink, Layer, Point, Tip};
use crate::model::{JeffreysPrior, ModelSpec, Noise, PeriodPrior};
use crate::study::Plan;
use crate::study::export::number;

const STEPS: usize = 240;
const PER_DEX: &str = "Density per dex";

fn chart(x: Axis, y_label: &str) -> Chart {
    Chart::new(x, Axis::linear(y_label)).height(100.0)
}

/// A curve with the area below it, and a few of its points for the pointer and the table.
fn curve(points: Vec<(f64, f64)>, series: usize, label: &str) -> [Layer; 3] {
    let ink = Ink::Series(series);
    let marked = |&(x, y): &(f64, f64)| {
        let fields = vec![("At".into(), number::short(x)), ("Height".into(), number::short(y))];
        Point::new(x, y).tip(Tip {
            title: if label.is_empty() { "Curve" } else { label }.into(),
            fields,
            ..Tip::default()
        })
    };
    [
        Layer::area(points.iter().map(|&(x, y)| (x, 0.0, y))).ink(ink),
        Layer::points(points.iter().step_by(points.len() / 12 + 1).map(marked)).ink(ink).size(0.0),
        Layer::line(points).ink(ink).label(label),
    ]
}

fn sampled(at: impl Fn(f64) -> (f64, f64)) -> Vec<(f64, f64)> {
    (0..=STEPS).map(|step| at(step as f64 / STEPS as f64)).collect()
}

fn plateau(low: f64, high: f64, height: f64) -> Vec<(f64, f64)> {
    vec![(low, 0.0), (low, height), (high, height), (high, 0.0)]
}

fn uniform(centre: f64, half_width: f64) -> Vec<(f64, f64)> {
    plateau(centre - half_width, centre + half_width, 0.5 / half_width)
}

pub fn period(plan: &Plan) -> Option<Chart> {
    let priors = &plan.setup.model.priors;
    let is_shared = matches!(priors.period, PeriodPrior::Shared(_));
    let ranges =
        if let PeriodPrior::Each(all) = &priors.period { all.len().min(plan.study.max_planets) } else { 1 };
    let layers = (0..ranges).flat_map(|planet| {
        let range = priors.period_range(planet);
        let label = if is_shared { String::new() } else { format!("Planet {}", planet + 1) };
        curve(plateau(range.min, range.max, LN_10 / range.ln_width()), planet, &label)
    });
    let chart = chart(Axis::log("Period (days)"), PER_DEX).with_all(layers);
    // The broad range stays in view, to compare with.
    (plan.study.max_planets > 0).then(|| chart.with(Layer::line([(0.5, 0.0), (1e5, 0.0)]).opacity(0.0)))
}

fn jeffreys(prior: JeffreysPrior, label: &str) -> Chart {
    let least = 0.03 * prior.knee.min(prior.max);
    let mut points = sampled(|share| {
        let x = (least * (prior.max / least).powf(share)).min(prior.max);
        (x, LN_10 * x * prior.ln_density(x).exp())
    });
    points.push((prior.max, 0.0));
    chart(Axis::log(label), PER_DEX).with_all(curve(points, 0, ""))
}

pub fn amplitude(plan: &Plan) -> Option<Chart> {
    Some(jeffreys(plan.setup.model.priors.amplitude, "K (m/s)"))
}

pub fn jitter(plan: &Plan) -> Option<Chart> {
    Some(jeffreys(plan.setup.model.priors.jitter, "Jitter (m/s)"))
}

pub fn activity(plan: &Plan) -> Option<Chart> {
    let is_fitted = plan.noise_models.iter().any(|model| model.setup.model.noise.is_fitted());
    is_fitted.then(|| jeffreys(plan.study.model.activity.amplitude, "The activity's amplitude (m/s)"))
}

pub fn eccentricity(plan: &Plan) -> Option<Chart> {
    let model = &plan.setup.model;
    // A Beta density may be infinite at either end.
    let points =
        sampled(|share| (share, model.priors.eccentricity.ln_density(share.clamp(0.002, 0.998)).exp()));
    (!model.circular).then(|| {
        chart(Axis::linear("Eccentricity").range(0.0, 1.0), "Density").with_all(curve(points, 0, ""))
    })
}

pub fn kernel(plan: &Plan) -> Option<Chart> {
    let Noise::Kernel(kernel) = plan.setup.model.noise else { return None };
    let longest = (3.0 * kernel.decay_days).min(8.0 * kernel.rotation_days);
    let points = sampled(|share| (share * longest, kernel.covariance(share * longest)));
    Some(chart(Axis::linear("Days between two measurements"), "Covariance").with_all(curve(points, 0, "")))
}

pub fn offsets(plan: &Plan) -> Option<Chart> {
    let (data, half_width) = (&plan.setup.data, plan.setup.model.priors.offset_half_width);
    let centres = ModelSpec::offset_centres(data).into_iter().zip(&data.instruments).enumerate();
    let layers =
        centres.flat_map(|(series, (centre, name))| curve(uniform(centre, half_width), series, name));
    Some(chart(Axis::linear("Offset (m/s)"), "Density").with_all(layers))
}

pub fn trend(plan: &Plan) -> Option<Chart> {
    let model = &plan.setup.model;
    let layers = curve(uniform(0.0, model.priors.trend_half_width), 0, "");
    (model.trend.terms() > 0).then(|| chart(Axis::linear("Each term (m/s)"), "Density").with_all(layers))
}

pub fn models(plan: &Plan) -> Option<Chart> {
    let most = plan.study.max_planets.max(3);
    let shares =
        (0..=most).map(|planets| (planets, plan.study.model.priors.models.probability(planets, most)));
    let marked = |(planets, share): (usize, f64)| {
        let fields = vec![("Probability".into(), number::percent(share))];
        Point::new(planets as f64, share).tip(Tip {
            title: number::planets(planets),
            fields,
            ..Tip::default()
        })
    };
    let bars = Layer::bars(
        shares.clone().map(|(planets, share)| (planets as f64 - 0.35, planets as f64 + 0.35, share)),
    );
    let axis = Axis::linear("Planets").whole_numbers();
    Some(chart(axis, "Probability").with(bars).with(Layer::points(shares.map(marked)).size(0.0)))
}
