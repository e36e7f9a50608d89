//! The odds of one more planet, by each method, over Kass and Raftery's (1995) bands of strength.

use super::comparison::{Comparison, Series, Source, warning_legend};
use crate::estimators::Class;
use crate::plots::{Axis, Ink, Strip, StripPoint, Strips};

/// The odds at which support becomes positive, strong and very strong.
const STRENGTHS: [f64; 3] = [3.0, 20.0, 150.0];

pub fn odds(comparison: &Comparison) -> Option<Strips> {
    let unit = comparison.showing.unit();
    let panel = |planets: usize| {
        let point = |(row, series): (usize, &Series)| {
            Some(comparison.point(row, series.odds.iter().find(|odds| odds.planets == planets)?))
        };
        let points: Vec<StripPoint> = comparison.series.iter().enumerate().filter_map(point).collect();
        let (judge, accepts) = verdict(comparison, &points);
        let dissenters = points.iter().filter(|point| (point.value > 0.0) != accepts);
        let flagged: Vec<usize> = dissenters.map(|point| point.row).collect();
        let band = |odds: &f64| {
            let edge = unit * odds.log10();
            [(f64::NEG_INFINITY, -edge, Ink::Muted, 0.045), (edge, f64::INFINITY, Ink::Series(5), 0.075)]
        };
        Strip {
            title: format!("{planets} against {}", planets - 1),
            subtitle: match points.is_empty() {
                true => String::new(),
                false => format!("{judge}: {}", if accepts { "yes" } else { "no" }),
            },
            bands: STRENGTHS.iter().flat_map(band).collect(),
            remarks: flagged.iter().map(|&row| (row, if accepts { "no" } else { "yes" }.into())).collect(),
            flagged,
            points,
            ..Strip::default()
        }
    };
    let panels: Vec<Strip> = comparison.models().skip(1).map(panel).collect();
    let sizes = panels.iter().flat_map(|panel| &panel.points).map(|point| point.value.abs());
    let width = 1.5 * sizes.fold(3.0 * unit, f64::max).min(100.0 * unit);
    let label = format!("{} odds of the extra planet: against ← 0 → in favour", comparison.showing.log());
    let bands = "Shading deepens at odds of 3, 20 and 150 to 1: positive, strong and very strong. \
                 An orange row reaches the other verdict.";
    (!panels.is_empty() && !comparison.series.is_empty()).then(|| Strips {
        rows: comparison.series.iter().map(|series| series.row.clone()).collect(),
        axis: Axis::compressed(label).range(-width, width),
        legend: warning_legend(&panels),
        note: format!("{bands} {}", comparison.note()),
        panels,
    })
}

/// Who decides, and whether they accept the extra planet.
fn verdict(comparison: &Comparison, points: &[StripPoint]) -> (&'static str, bool) {
    let is_reference = |point: &&StripPoint| {
        let series = &comparison.series[point.row];
        series.class == Class::Reference && series.source == Source::Live
    };
    match points.iter().find(is_reference) {
        Some(point) => ("reference", point.value > 0.0),
        None => ("most methods", 2 * points.iter().filter(|point| point.value > 0.0).count() > points.len()),
    }
}
