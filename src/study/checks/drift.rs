//! A "planet" whose orbit the data do not cover, or a trend that nothing in the model explains.

use super::fit::{Linearised, Planet, can_judge, gain, trend_column};
use crate::estimators::Posterior;
use crate::math::statistics::median;
use crate::model::Trend;
use crate::study::export::number;
use crate::study::{Action, Caution, CautionKind};

/// The gain in ln L that marks a trend in the residuals. Chance gives it about once in 20,000 times.
const TREND_GAIN: f64 = 10.0;
/// The gain in ln L above which a curvature is offered as well as a slope.
const CURVATURE_GAIN: f64 = 3.0;

pub(super) fn check(fit: &mut Linearised, posterior: &Posterior) -> Option<Caution> {
    let (span, columns) = (fit.data().span_days(), Vec::from_iter(posterior.columns_of("period")));
    let period = |planet: &Planet| median(posterior.values(columns[planet.index]));
    let longest = fit.planets.iter().map(period).reduce(f64::max).filter(|&longest| longest > span);

    let [slope, curvature] = [0, 1].map(|term| [trend_column(fit.problem, term)]);
    let flat = fit.regression(|planet| period(planet) <= span);
    let sloped = flat.clone().with(&slope);
    let curved = sloped.clone().with(&curvature);
    let span = number::short(span);
    let text = match longest {
        Some(period) => format!(
            "The signal near {} days is longer than the {span} days of data, so no whole orbit was seen. \
             It is a drift or a distant companion.",
            number::short(period)
        ),
        None if can_judge(&curved) && gain(&flat, &curved) > TREND_GAIN => format!(
            "The velocities drift over the {span} days of data, and nothing in the model explains it. \
             It may be the instrument, the star's cycle or a distant companion."
        ),
        None => return None,
    };
    let action = match fit.problem.spec.trend {
        Trend::Quadratic => None,
        Trend::None if gain(&sloped, &curved) < CURVATURE_GAIN => {
            Some(Action::new("Fit a trend", "trend", "linear"))
        }
        _ => Some(Action::new("Fit a curved trend", "trend", "quadratic")),
    };
    // Such an orbit is too loose to judge, but still takes up its part of the velocities.
    let span = fit.data().span_days();
    let distant: Vec<Planet> = fit.planets.extract_if(.., |planet| period(planet) > span).collect();
    let columns = distant.into_iter().flat_map(|planet| planet.columns).chain(slope).chain(curvature);
    fit.add_to_background(&columns.collect::<Vec<_>>());
    Some(Caution::new(CautionKind::Drift, text, action))
}
