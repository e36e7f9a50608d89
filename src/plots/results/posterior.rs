//! What the reference method says of the models and their parameters.

use crate::estimators::Posterior;
use crate::math::statistics::median;
use crate::model::{Column, Orbit};
use crate::plots::{Axis, Chart, Corner, Layer, Point, Tip};
use crate::study::Report;
use crate::study::export::{number, reference_probabilities};

/// A fitted planet stands for an injected one whose period is within this share of its own.
const SAME_PERIOD: f64 = 0.1;

/// The columns that `keep` accepts, with the injected values of the planets that were found.
pub fn corner(posterior: &Posterior, injected: &[Orbit], keep: impl Fn(&Column) -> bool) -> Option<Corner> {
    let truth = |column: &Column| {
        let is_period = |other: &Column| other.quantity == "period" && other.planet == column.planet;
        let period = median(posterior.values(posterior.columns.iter().position(is_period)?));
        let orbit = injected.iter().find(|orbit| (period / orbit.period - 1.0).abs() < SAME_PERIOD)?;
        match column.quantity.as_str() {
            "period" => Some(orbit.period),
            "amplitude" => Some(orbit.amplitude),
            "eccentricity" => Some(orbit.eccentricity),
            _ => None,
        }
    };
    posterior.draws.first()?;
    let varies = |index: usize| posterior.draws.iter().any(|draw| draw[index] != posterior.draws[0][index]);
    let columns =
        posterior.columns.iter().enumerate().filter(|(index, column)| keep(column) && varies(*index));
    Some(columns.fold(Corner::default(), |corner, (index, column)| {
        corner.with(number::with_unit(&column.label, &column.unit), posterior.values(index), truth(column))
    }))
}

pub fn model_probabilities(report: &Report) -> Option<Chart> {
    let probabilities = reference_probabilities(report);
    let (fewest, most) = (probabilities.first()?.0 as f64, probabilities.last()?.0 as f64);
    let bars =
        probabilities.iter().map(|&(planets, share)| (planets as f64 - 0.35, planets as f64 + 0.35, share));
    let tops = probabilities.iter().map(|&(planets, share)| {
        let tip = Tip::new(number::capitalised(&number::planets(planets)));
        Point::new(planets as f64, share).tip(tip.field("Probability", number::percent(share)))
    });
    let planets = Axis::linear("Number of planets").whole_numbers().range(fewest - 0.6, most + 0.6);
    let chart = Chart::new(planets, Axis::linear("Probability").range(0.0, 1.04)).height(170.0);
    Some(chart.with(Layer::bars(bars)).with(Layer::points(tops).size(0.0)))
}
