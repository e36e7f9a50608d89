//! A "planet" whose orbit the data do not cover, or a trend that nothing in the model explains.

use super::fit::{Linearised, Planet, can_judge, column_of, gain};
use crate::math::statistics::sorted;
use crate::model::{TermKind, Trend};
use crate::study::export::number;
use crate::study::{Action, Caution, CautionKind};

/// The gain in ln L that marks a trend in the residuals. Chance gives it about once in 20,000 times.
const TREND_GAIN: f64 = 10.0;
/// The gain in ln L above which a curvature is offered as well as a slope.
const CURVATURE_GAIN: f64 = 3.0;
/// A parabola can pass for an orbit whose period is over this share of the span.
const NEARLY_THE_SPAN: f64 = 0.6;
/// The gain in ln L that an orbit needs over a parabola. Its three further parameters gain it once in twenty times.
const ORBIT_GAIN: f64 = 3.9;

pub(super) fn check(fit: &mut Linearised) -> Option<Caution> {
    let span = fit.data().span_days();
    let trend = [0, 1].map(|term| column_of(fit.problem, TermKind::Trend { term }));
    let is_drift = |planet: &&Planet| {
        let fits_no_better = || {
            let curved = fit.regression(|other| other.index != planet.index).with(&trend);
            gain(&curved, &fit.regression(|_| true)) < ORBIT_GAIN
        };
        planet.period > span || (planet.period > NEARLY_THE_SPAN * span && fits_no_better())
    };
    let drifts: Vec<usize> = fit.planets.iter().filter(is_drift).map(|planet| planet.index).collect();
    let drifts: Vec<Planet> = fit.planets.extract_if(.., |planet| drifts.contains(&planet.index)).collect();

    let flat = fit.regression(|_| true);
    let (sloped, curved) = (flat.clone().with(&trend[..1]), flat.clone().with(&trend));
    let periods = sorted(drifts.iter().map(|planet| planet.period));
    if periods.is_empty() && !(can_judge(&curved) && gain(&flat, &curved) > TREND_GAIN) {
        return None;
    }
    let action = match fit.problem.spec.trend {
        Trend::Quadratic => None,
        Trend::None if gain(&sloped, &curved) < CURVATURE_GAIN => {
            Some(Action::new("Fit a trend", "trend", "linear"))
        }
        _ => Some(Action::new("Fit a curved trend", "trend", "quadratic")),
    };
    // Such an orbit is too loose to judge, but still takes up its part of the velocities.
    fit.add_to_background(&Vec::from_iter(drifts.into_iter().flat_map(|planet| planet.columns).chain(trend)));
    let text = describe(&periods, span);
    Some(Caution { periods, ..Caution::new(CautionKind::Drift, text, action) })
}

/// `periods` are in rising order.
fn describe(periods: &[f64], span: f64) -> String {
    let days = number::short(span);
    let Some((&period, shorter)) = periods.split_last() else {
        return format!(
            "The velocities drift over the {days} days of data, and nothing in the model explains it. \
             It may be the instrument, the star's cycle or a distant companion."
        );
    };
    let finding = match period > span {
        true => format!("is longer than the {days} days of data, so no whole orbit was seen"),
        false => format!("is nearly as long as the {days} days of data, and a parabola fits as well"),
    };
    let others = match Vec::from_iter(shorter.iter().copied().map(number::short)) {
        others if others.is_empty() => String::new(),
        others => format!(" The same doubt holds near {} days.", number::list(&others)),
    };
    format!(
        "The signal near {} days {finding}. It is a drift or a distant companion.{others}",
        number::short(period)
    )
}
