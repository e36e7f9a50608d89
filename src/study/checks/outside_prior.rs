//! A period that the prior forbids, but that fits better than any that it allows.

use std::f64::consts::LN_10;

use super::fit::{Linearised, can_judge, sinusoid};
use super::regression::Regression;
use super::scan;
use crate::math::order::Order;
use crate::math::real::{ln, log10, pow, square, to_dex};
use crate::model::PeriodRange;
use crate::study::export::number;
use crate::study::{Action, Caution, CautionKind};

/// In days. Hardly any planet is known below it.
const SHORTEST_PERIOD: f64 = 0.2;
/// In ln: a period outside must be ten times likelier than anything inside.
const MARGIN: f64 = LN_10;
/// In ln: the lead that it needs where the noise model is known to be wrong, and so overstates every gain.
const DECISIVE_MARGIN: f64 = 5.0 * LN_10;
/// The scan's highest peaks that are fitted properly, inside the prior and outside it.
const PEAKS_FITTED: usize = 3;
/// Each halves the step in frequency, from an eighth of a peak's width to under a thousandth.
const REFINEMENTS: i32 = 8;
/// In days.
const NIGHT: f64 = 0.4;
/// The range that is offered reaches at least this far, as factors, below and above the period.
const ROOM: (f64, f64) = (0.9, 2.0);

pub(super) struct Finding {
    pub caution: Caution,
    /// Whether it stands even where the noise is correlated, which has peaks of its own near a day and its fractions.
    pub is_decisive: bool,
}

/// Some of the planets, and perhaps one more sinusoid.
#[derive(Clone)]
struct Explanation {
    /// Less a constant.
    ln_likelihood: f64,
    /// What its signals cost the evidence.
    penalty: f64,
    /// See [`nightly_inflation`].
    inflation: f64,
    period: Option<f64>,
    planets: Vec<usize>,
}

impl Explanation {
    /// Roughly ln Z, less a constant.
    fn score(&self) -> f64 {
        self.ln_likelihood - self.penalty
    }
}

/// How many rows count as one, because residuals within a night agree: the design effect of Kish (1965). A short
/// period could otherwise win by fitting one night that has many rows.
fn nightly_inflation(times: &[f64], regression: &Regression) -> f64 {
    let (mut nights, mut rows) = (Vec::<(f64, f64)>::new(), f64::MIN_POSITIVE);
    for (&time, residual) in times.iter().zip(regression.held_out()) {
        let residual = residual.unwrap_or(0.0);
        rows += square(residual);
        match nights.last_mut().filter(|(start, _)| time - start < NIGHT) {
            Some((_, sum)) => *sum += residual,
            None => nights.push((time, residual)),
        }
    }
    (nights.iter().map(|(_, sum)| square(*sum)).sum::<f64>() / rows).max(1.0)
}

pub(super) fn check(fit: &mut Linearised, prior: &[PeriodRange]) -> Option<Finding> {
    let (data, full) = (fit.data(), fit.regression(|_| true));
    let fullest = full.clone().with(&sinusoid(data, 1.0 / SHORTEST_PERIOD));
    if prior.is_empty() || !can_judge(&fullest) {
        return None;
    }
    let search = Search { fit, prior, freedom: fullest.freedom() as f64 - 1.0 };
    // Several planets may each have taken an alias of one signal, so it is also sought with none of them.
    let all: Vec<usize> = fit.planets.iter().map(|planet| planet.index).collect();
    let mut sets = vec![all.clone()];
    sets.extend(all.iter().map(|out| all.iter().copied().filter(|index| index != out).collect()));
    sets.extend((all.len() > 1).then(Vec::new));
    let bases: Vec<Regression> =
        sets.iter().map(|set| fit.regression(|planet| set.contains(&planet.index))).collect();

    let (mut inside, mut outside) = (Vec::new(), Vec::new());
    for ((set, base), [allowed, forbidden]) in sets.iter().zip(&bases).zip(search.candidates(&bases)) {
        inside.push(search.explanation(base.clone(), set, None));
        inside.extend(search.best_among(&allowed, base, set));
        outside.extend(search.best_among(&forbidden, base, set));
    }
    let best = |all: Vec<Explanation>| all.into_iter().max_by(|a, b| a.score().total_cmp(&b.score()));
    let (inside, outside) = (best(inside)?, best(outside)?);
    let gain = (outside.ln_likelihood - inside.ln_likelihood) / outside.inflation;
    let lead = Some(gain - outside.penalty + inside.penalty).filter(|&lead| lead > MARGIN)?;

    let period = outside.period?;
    let replaced = fit.planets.extract_if(.., |planet| !outside.planets.contains(&planet.index));
    let aliases: Vec<String> = replaced.map(|planet| number::short(planet.period)).collect();
    let [sines, cosines] = sinusoid(data, 1.0 / period);
    fit.add_to_background(&[sines, cosines]);
    Some(Finding { caution: caution(period, lead, &aliases, prior), is_decisive: lead > DECISIVE_MARGIN })
}

fn caution(period: f64, lead: f64, aliases: &[String], prior: &[PeriodRange]) -> Caution {
    let consequence = match aliases {
        [] => String::new(),
        [alias] => format!(" The planet at {alias} days is probably its alias."),
        _ => format!(" The planets at {} days are probably its aliases.", number::list(aliases)),
    };
    let text = format!(
        "A period of {} days, outside the prior, fits about {} times better than any inside it.{consequence}",
        number::short(period),
        number::factor(to_dex(lead))
    );
    // To one digit.
    let unit = |days: f64| pow(10.0, log10(days).floor());
    let round = |days: f64, to: fn(f64) -> f64| (to(days / unit(days)) * unit(days) * 1e6).round() / 1e6;
    let (low, high) = (round(ROOM.0 * period, f64::floor), round(ROOM.1 * period, f64::ceil));
    let min = prior.iter().map(|range| range.min).fold(low, f64::min);
    let max = prior.iter().map(|range| range.max).fold(high, f64::max);
    let action = Action::new(
        &format!("Allow {} to {} days", number::short(min), number::short(max)),
        "period",
        &format!("{min}-{max}"),
    );
    Caution::new(CautionKind::OutsidePrior, text, Some(action))
}

struct Search<'a> {
    fit: &'a Linearised<'a>,
    prior: &'a [PeriodRange],
    /// That of the fullest explanation, for all alike.
    freedom: f64,
}

impl Search<'_> {
    fn is_outside(&self, frequency: f64) -> bool {
        !self.prior.iter().any(|range| range.contains(1.0 / frequency))
    }

    /// For each regression, the frequencies of its residuals' highest peaks inside the prior and outside it.
    fn candidates(&self, bases: &[Regression]) -> Vec<[Vec<f64>; 2]> {
        let data = self.fit.data();
        let series: Vec<&[f64]> = bases.iter().map(Regression::weighted_residuals).collect();
        let mut highest = vec![[[(0.0, 0.0); PEAKS_FITTED]; 2]; bases.len()];
        scan::peaks(&data.times, &series, 1.0 / SHORTEST_PERIOD, |base, frequency, power| {
            let kept = &mut highest[base][usize::from(self.is_outside(frequency))];
            // Anything slower than the data are long is a drift.
            if power > kept[0].0 && frequency * data.span_days() >= 1.0 {
                kept[0] = (power, frequency);
                kept.order_by(|a, b| a.0.total_cmp(&b.0));
            }
        });
        let frequencies = |kept: [(f64, f64); PEAKS_FITTED]| {
            kept.iter().filter(|peak| peak.0 > 0.0).map(|peak| peak.1).collect()
        };
        highest.into_iter().map(|sides| sides.map(frequencies)).collect()
    }

    fn ln_likelihood(&self, regression: &Regression) -> f64 {
        -0.5 * self.freedom * ln(regression.chi_squared())
    }

    /// Climbs each peak, without crossing an end of the prior.
    fn best_among(&self, peaks: &[f64], base: &Regression, set: &[usize]) -> Option<Explanation> {
        let with = |frequency: f64| base.clone().with(&sinusoid(self.fit.data(), frequency));
        let score = |frequency: f64| {
            self.ln_likelihood(&with(frequency)) - self.fit.sinusoid_penalty(1.0 / frequency)
        };
        let higher = |best: (f64, f64), other: (f64, f64)| if other.0 > best.0 { other } else { best };
        let climb = |&start: &f64| {
            (0..REFINEMENTS).fold((score(start), start), |best, halvings| {
                let step = 0.125 / self.fit.data().span_days() / f64::from(1 << halvings);
                let near = [best.1 - step, best.1 + step].into_iter();
                let allowed = near.filter(|&frequency| self.is_outside(frequency) == self.is_outside(start));
                allowed.map(|frequency| (score(frequency), frequency)).fold(best, higher)
            })
        };
        let (_, frequency) = peaks.iter().map(climb).reduce(higher)?;
        Some(self.explanation(with(frequency), set, Some(1.0 / frequency)))
    }

    /// Puts back each planet outside `set` that still earns its place.
    fn explanation(&self, mut regression: Regression, set: &[usize], period: Option<f64>) -> Explanation {
        let mut penalty = period.map_or(0.0, |period| self.fit.sinusoid_penalty(period));
        let mut planets = Vec::new();
        for planet in &self.fit.planets {
            if !set.contains(&planet.index) {
                let fuller = regression.clone().with(&planet.columns);
                if self.ln_likelihood(&fuller) - self.ln_likelihood(&regression)
                    < self.fit.planet_penalty(planet)
                {
                    continue;
                }
                regression = fuller;
            }
            penalty += self.fit.planet_penalty(planet);
            planets.push(planet.index);
        }
        let inflation = nightly_inflation(&self.fit.data().times, &regression);
        Explanation { ln_likelihood: self.ln_likelihood(&regression), penalty, inflation, period, planets }
    }
}
