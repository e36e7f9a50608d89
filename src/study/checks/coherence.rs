//! A "planet" whose amplitude or phase changes from one stretch of the data to the next.
//!
//! Spots come and go, and orbits do not (Gregory 2016). A fitted kernel has only the rotation and its first harmonic,
//! and a shared one is held to the indicators, so what it leaves of the spots' signal can pass for a planet.

use super::fit::{Linearised, Planet, can_judge, sinusoid};
use crate::math::special::beta_cdf;
use crate::study::export::number;
use crate::study::{Action, Caution, CautionKind};

/// The rows are cut into each of these numbers of equal stretches, as long as each keeps so many rows and orbits.
const STRETCHES: [usize; 4] = [2, 4, 8, 16];
const FEWEST_ROWS: usize = 10;
const FEWEST_ORBITS: f64 = 2.0;
/// How often a true planet may be doubted, over all ways to cut.
const FALSE_ALARMS: f64 = 0.004;
/// Of the χ² that the planet explains. A strong planet beside a weak wave of nearly its period is still a planet.
const LEAST_CHANGING_SHARE: f64 = 0.2;

fn changes(fit: &Linearised, planet: &Planet) -> bool {
    let (data, steady) = (fit.data(), fit.regression(|_| true));
    let explained = fit.regression(|other| other.index != planet.index).chi_squared() - steady.chi_squared();
    let wave = sinusoid(data, 1.0 / planet.period);
    let is_better_in = |stretches: usize| {
        let part = |stretch: usize, column: &[f64]| {
            let own =
                |(row, &value): (usize, &f64)| value * f64::from(row * stretches / data.rows() == stretch);
            column.iter().enumerate().map(own).collect()
        };
        let parts = (1..stretches).flat_map(|stretch| wave.each_ref().map(|column| part(stretch, column)));
        let changing = steady.clone().with(&Vec::from_iter(parts));
        let added = (steady.freedom() - changing.freedom()) as f64;
        // Fisher's F test, which leaves the noise's scale free.
        let chance = || {
            beta_cdf(
                changing.chi_squared() / steady.chi_squared(),
                0.5 * changing.freedom() as f64,
                0.5 * added,
            )
        };
        can_judge(&changing)
            && steady.chi_squared() - changing.chi_squared() > added + LEAST_CHANGING_SHARE * explained
            && chance() < FALSE_ALARMS / STRETCHES.len() as f64
    };
    let most = (data.rows() / FEWEST_ROWS).min((data.span_days() / (FEWEST_ORBITS * planet.period)) as usize);
    STRETCHES.into_iter().filter(|&stretches| stretches <= most).any(is_better_in)
}

pub(super) fn check(fit: &Linearised) -> Option<Caution> {
    let changing = fit.planets.iter().filter(|planet| changes(fit, planet));
    let periods = Vec::from_iter(changing.map(|planet| number::short(planet.period)));
    let text = format!(
        "The {} at {} days {} in strength or phase from one stretch of the data to the next, as starspots do and \
         a lone orbit does not.",
        if periods.len() == 1 { "signal" } else { "signals" },
        number::list(&periods),
        if periods.len() == 1 { "changes" } else { "change" },
    );
    let action = fit.problem.spec.shares_process().then(Action::own_kernel);
    (!periods.is_empty()).then(|| Caution::new(CautionKind::Noise, text, action))
}
