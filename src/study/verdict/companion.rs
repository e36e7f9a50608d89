//! A signal too large for the prior on K, as a binary star's is.

use super::{Action, Caution, CautionKind};
use crate::estimators::AMPLITUDE_ON_BOUND;
use crate::math::real::{log10, pow};
use crate::model::WIDEST_PRIOR;
use crate::study::export::number;
use crate::study::{Plan, ResultRow};

/// A few rows may show only part of the swing, so the priors that are offered reach this many times as far.
const ROOM: f64 = 2.0;

pub(super) fn caution(plan: &Plan, row: &ResultRow) -> Option<Caution> {
    row.diagnostics.get(AMPLITUDE_ON_BOUND)?;
    let (priors, swing) = (&plan.setup_of(row).model.priors, plan.data.swing());
    let text = format!(
        "The velocities swing by {} m/s, and the fit wants a K beyond the prior's {} m/s. Several orbits can then \
         stand in for one, so their number means nothing. At kilometres a second the cause is a companion star, or \
         a wrong unit.",
        number::short(swing),
        number::short(priors.amplitude.max)
    );
    let wide = pow(10.0, log10(ROOM * swing.max(priors.amplitude.max)).ceil()).min(WIDEST_PRIOR);
    let mut action =
        Action::new("Allow larger signals", "k-prior", &format!("{wide}:{}", priors.amplitude.knee));
    for (key, half_width) in
        [("offset-prior", priors.offset_half_width), ("trend-prior", priors.trend_half_width)]
    {
        if half_width < wide {
            action = action.and(key, &wide.to_string());
        }
    }
    let periods = row.periods().map(|interval| interval.median).collect();
    Some(Caution { periods, ..Caution::new(CautionKind::OutsidePrior, text, Some(action)) })
}
