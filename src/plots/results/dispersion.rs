//! How far each method's evidence lies from the reference or the median.

use super::comparison::{Comparison, Series, Value, Zero, half_width, warning_legend};
use crate::plots::{Axis, Ink, Strip, StripPoint, Strips, Tip};
use crate::study::export::number;

pub fn dispersion(comparison: &Comparison) -> Option<Strips> {
    let series: Vec<&Series> = comparison.with_evidence().collect();
    let panel = |planets: usize| {
        let title = number::capitalised(&number::planets(planets));
        let Some(zero) = comparison.zero(planets) else { return Strip { title, ..Strip::default() } };
        let point = |(row, series): (usize, &&Series)| {
            let evidence = series.evidences.iter().find(|evidence| evidence.planets == planets)?;
            let (value, tip) = offset(evidence, &zero);
            Some(StripPoint { value, tip, ..comparison.point(row, evidence) })
        };
        Strip {
            title,
            subtitle: format!("{} {}", zero.name, number::fixed(zero.value, 2)),
            points: series.iter().enumerate().filter_map(point).collect(),
            bands: zero.sigma.map(|sigma| (-sigma, sigma, Ink::Muted, 0.3)).into_iter().collect(),
            ..Strip::default()
        }
    };
    let panels: Vec<Strip> = comparison.models().map(panel).collect();
    let width = half_width(&panels, comparison.showing.unit());
    let step = if comparison.showing.natural_log { "2.7" } else { "10" };
    let label =
        format!("too low ← {} → too high. A step of 1 is a factor of {step}", offset_label(&[comparison]));
    (!series.is_empty()).then(|| Strips {
        rows: series.iter().map(|series| series.row.clone()).collect(),
        axis: Axis::linear(label).range(-width, width),
        legend: warning_legend(&panels),
        note: comparison.note(),
        panels,
    })
}

/// An evidence less its zero line.
pub(super) fn offset(evidence: &Value, zero: &Zero) -> (f64, Tip) {
    let (offset, mut tip) = (evidence.value - zero.value, evidence.tip.clone());
    let place = tip.fields.len().min(3);
    tip.fields.insert(place, (format!("From the {}", zero.name), number::signed(offset, 3)));
    (offset, tip)
}

pub(super) fn offset_label(comparisons: &[&Comparison]) -> String {
    let names: std::collections::BTreeSet<&str> =
        comparisons.iter().flat_map(|each| each.zero_names()).collect();
    let zero = match Vec::from_iter(names).join(" or the ") {
        names if names.is_empty() => "reference".into(),
        names => names,
    };
    format!("{} Z minus the {zero}", comparisons.first().map_or("", |first| first.showing.log()))
}
