//! The paper's summary figures: methods against models, for one study or for many with the same methods.

use super::comparison::{Comparison, Series};
use super::dispersion::{offset, offset_label};
use crate::plots::{HeatCell, HeatGroup, HeatMap};
use crate::study::export::period_prior_name;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Heat {
    Evidence,
    Odds,
}

pub fn heat_map(comparisons: &[Comparison], heat: Heat) -> Option<HeatMap> {
    let first = comparisons.first()?;
    let has_row = |series: &&Series| heat == Heat::Odds || series.has_evidence;
    let models: Vec<usize> = first.models().skip(usize::from(heat == Heat::Odds)).collect();
    let group = |comparison: &Comparison| {
        let plan = &comparison.findings.plan;
        let (name, prior) = (&plan.setup.data.name, period_prior_name(&plan.study));
        let title = plan.study.data.built_in_name().filter(|_| comparisons.len() > 1).unwrap_or(name.clone());
        let mut cells = Vec::new();
        for (column, &planets) in models.iter().enumerate() {
            let zero = comparison.zero(planets);
            for (row, series) in comparison.series.iter().filter(has_row).enumerate() {
                let values = if heat == Heat::Odds { &series.odds } else { &series.evidences };
                let (value, tip) = match (values.iter().find(|value| value.planets == planets), heat, &zero) {
                    (Some(odds), Heat::Odds, _) => (odds.value, odds.tip.clone()),
                    (Some(evidence), Heat::Evidence, Some(zero)) => offset(evidence, zero),
                    _ => continue,
                };
                cells.push(HeatCell {
                    row,
                    column,
                    value,
                    tip: tip.field("Data", name).field("Period prior", prior),
                });
            }
        }
        HeatGroup { title, subtitle: prior.into(), cells }
    };
    let column = |&planets: &usize| match heat {
        Heat::Evidence => planets.to_string(),
        Heat::Odds => format!("{planets}:{}", planets - 1),
    };
    let rows: Vec<_> = first.series.iter().filter(has_row).map(|series| series.row.clone()).collect();
    let quantity = match heat {
        Heat::Evidence => offset_label(&comparisons.iter().collect::<Vec<_>>()),
        Heat::Odds => format!("{} odds of the extra planet", first.showing.log()),
    };
    (!rows.is_empty() && !models.is_empty()).then(|| HeatMap {
        rows,
        columns: models.iter().map(column).collect(),
        groups: comparisons.iter().map(group).collect(),
        limit: 5.0 * first.showing.unit(),
        quantity: format!("{quantity}. Columns are numbers of planets."),
        note: first.note(),
    })
}
