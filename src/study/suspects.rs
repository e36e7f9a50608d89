//! Favoured planets that may be the star itself: at its rotation or a harmonic, or at a period that an indicator shows.

use super::export::number;
use super::spectra::Spectra;
use super::{Plan, Report, ResultRow};
use crate::model::{Noise, Periodogram};

/// Spots put nearly all of their power at these fractions of the rotation (Boisse et al. 2011, for the first three).
const HARMONICS: [(f64, &str); 4] = [(1.0, ""), (2.0, "half "), (3.0, "a third of "), (4.0, "a quarter of ")];
/// Spots at different latitudes turn at periods that differ by a few percent.
const ROTATION_MARGIN: f64 = 1.04;
/// A rotation whose central 68% span more than this ratio would cast doubt on most periods.
const WIDEST_ROTATION: f64 = 1.3;
/// White noise gains this much in ln L, within one peak's width of a given period, about once in 1,000 times.
const SIGNIFICANT_GAIN: f64 = 8.0;
/// Indicators have more power the longer the period, so a peak must also reach this share of the highest nearby.
const SHARE_OF_HIGHEST: f64 = 0.5;
/// Periods within this factor are nearby.
const NEARBY: f64 = 2.0;
/// A shown periodogram keeps only the highest point within about this share of a frequency.
const THINNING: f64 = 0.005;

#[derive(Clone, Debug, PartialEq)]
pub struct Suspect {
    /// Counted from one.
    pub planet: usize,
    pub period: f64,
    /// Clauses about the period, such as "also shows in FWHM".
    pub reasons: Vec<String>,
}

impl Suspect {
    pub fn sentence(&self) -> String {
        let period = number::short(self.period);
        format!(
            "The period of {period} days {}, so that planet may be the star itself.",
            self.reasons.join(", and ")
        )
    }
}

/// Among the verdict's planets. Without `spectra`, only the rotation is looked at.
pub fn suspects(plan: &Plan, report: &Report, spectra: Option<&Spectra>) -> Vec<Suspect> {
    let Some(row) = report.favoured() else { return Vec::new() };
    let rotation = rotation(plan, row);
    let periods = row.periods();
    let suspect = |planet: usize, period: f64| {
        let indicators = spectra.iter().flat_map(|spectra| &spectra.indicators);
        let showing = indicators.filter(|(_, periodogram)| shows(periodogram, period, report.span_days));
        let names: Vec<String> = showing.map(|(name, _)| name.clone()).collect();
        let shown = (!names.is_empty()).then(|| format!("also shows in {}", number::list(&names)));
        let reasons: Vec<String> =
            rotation.and_then(|days| harmonic(days, period)).into_iter().chain(shown).collect();
        (!reasons.is_empty()).then_some(Suspect { planet, period, reasons })
    };
    periods.filter_map(|interval| suspect(interval.column.planet?, interval.median)).collect()
}

/// The shortest and the longest that the star's rotation is likely to be under a result's model, if that is narrow.
pub fn rotation(plan: &Plan, row: &ResultRow) -> Option<(f64, f64)> {
    let model = &plan.setup_of(row).model;
    let fitted = row.parameters.iter().find(|interval| interval.column.quantity == "rotation");
    let (low, high) = match (fitted, model.noise) {
        (Some(days), _) => (days.low, days.high),
        (None, Noise::Kernel(kernel)) => (kernel.rotation_days, kernel.rotation_days),
        (None, _) => (plan.study.model.activity.rotation.min, plan.study.model.activity.rotation.max),
    };
    (high < WIDEST_ROTATION * low).then_some((low, high))
}

pub(super) fn harmonic((low, high): (f64, f64), period: f64) -> Option<String> {
    let near = low / ROTATION_MARGIN..=high * ROTATION_MARGIN;
    let (_, share) = HARMONICS.iter().find(|(multiple, _)| near.contains(&(multiple * period)))?;
    Some(format!("lies at {share}the star's rotation"))
}

fn shows(Periodogram { periods, powers }: &Periodogram, period: f64, span_days: f64) -> bool {
    let reach = (1.0 / span_days).max(THINNING / period);
    let highest = |is_within: &dyn Fn(f64) -> bool| {
        periods
            .iter()
            .zip(powers)
            .filter(|(other, _)| is_within(**other))
            .map(|(_, &power)| power)
            .fold(0.0, f64::max)
    };
    let nearby = highest(&|other| (period / NEARBY..period * NEARBY).contains(&other));
    highest(&|other| (1.0 / other - 1.0 / period).abs() < reach)
        > SIGNIFICANT_GAIN.max(SHARE_OF_HIGHEST * nearby)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::weights::largest;
    use crate::model::PeriodRange;
    use crate::study::spectra::SpectraOf;
    use crate::study::{Query, Runner, link};

    #[test]
    fn an_indicator_shows_the_rotation_and_not_the_planet_and_the_window_shows_the_day() {
        let star =
            "data=simulated&sim-planets=7.3:5&sim-spots=5:20:8:0.9&sim-indicators=1:0:0.3&sim-span=150";
        let plan = link::decode(star).unwrap().study.plan_without_challenge().unwrap();
        let spectra =
            SpectraOf::new(&plan, PeriodRange { min: 0.8, max: 100.0 }).run(&mut Runner::new(|| 0.0));
        assert_eq!([20.0, 7.3].map(|days| shows(&spectra.indicators[0].1, days, 150.0)), [true, false]);
        assert!(shows(&spectra.velocities, 7.3, 150.0));
        let Periodogram { periods, powers } = &spectra.window;
        let top = powers.iter().position(|&power| power == largest(powers)).unwrap();
        // Times are uniform within 0.3 of a day, so the peak is sinc²(0.3π) = 0.74 high.
        assert!((periods[top] - 1.0).abs() < 0.003 && (powers[top] - 0.74).abs() < 0.1);
    }

    #[test]
    fn harmonics_are_named() {
        assert_eq!(harmonic((25.0, 27.0), 13.4).unwrap(), "lies at half the star's rotation");
        assert_eq!(harmonic((25.0, 27.0), 18.0), None);
    }
}
