//! A slow "planet" that an activity indicator follows, as both would follow a magnetic cycle.
//!
//! The kernel's waves last weeks, and an indicator's term in the model is drowned by its night-to-night scatter. So
//! the two are compared stretch by stretch, and by their ranks, which a few stray values hardly move.

use super::fit::{Linearised, Planet};
use crate::data::Indicator;
use crate::math::matrix::dot;
use crate::math::real::square;
use crate::math::special::beta_cdf;
use crate::math::statistics::{median, sorted};
use crate::model::Orbit;
use crate::study::export::number;
use crate::study::{Caution, CautionKind};

/// In days. Anything shorter is within the reach of the kernel's rotation.
const SHORTEST_CYCLE: f64 = 200.0;
/// In m/s: the most that cycles move Sun-like stars (Lovis et al. 2011).
const LARGEST_AMPLITUDE: f64 = 25.0;
/// Enough to trace a wave, and few enough that neighbours are not much alike by the indicator's own memory.
const STRETCHES_IN_A_PERIOD: f64 = 8.0;
/// Of the variance in the ranks. Long runs of data make far weaker correlations significant.
const LEAST_SHARED: f64 = 0.25;
/// How often an unrelated indicator may pass, were its stretches independent.
const FALSE_ALARMS: f64 = 0.005;

/// Centred on zero. Equal values share their rank.
fn ranks(values: &[f64]) -> Vec<f64> {
    let all = sorted(values.iter().copied());
    let rank = |value: &f64| {
        let (below, up_to) = (all.partition_point(|x| x < value), all.partition_point(|x| x <= value));
        0.5 * (below + up_to) as f64 - 0.5 * all.len() as f64
    };
    values.iter().map(rank).collect()
}

/// Spearman's test, between the medians in each stretch.
fn follows(fit: &Linearised, indicator: &Indicator, orbit: &Orbit) -> bool {
    let data = fit.data();
    let level = |instrument: usize| {
        let own = (0..data.rows()).filter(|&row| usize::from(data.instrument_of[row]) == instrument);
        median(own.filter_map(|row| indicator.values[row]))
    };
    let levels = Vec::from_iter((0..data.instruments.len()).map(level));
    let point = |row: usize| {
        let (time, level) = (data.times[row], levels[usize::from(data.instrument_of[row])]);
        let stretch = ((time - data.times[0]) * STRETCHES_IN_A_PERIOD / orbit.period) as usize;
        Some((stretch, [orbit.velocity(time - fit.problem.epoch), indicator.values[row]? - level]))
    };
    let points = Vec::from_iter((0..data.rows()).filter_map(point));
    let [signal, activity] = [0, 1].map(|series| {
        let stretches = points.chunk_by(|a, b| a.0 == b.0);
        ranks(&Vec::from_iter(stretches.map(|stretch| median(stretch.iter().map(|point| point.1[series])))))
    });
    let shared = square(dot(&signal, &activity)) / (dot(&signal, &signal) * dot(&activity, &activity));
    let freedom = signal.len() as f64 - 2.0;
    // With fewer stretches than half a period has, any two trends would agree.
    freedom > 0.5 * STRETCHES_IN_A_PERIOD
        && shared > LEAST_SHARED
        && beta_cdf((1.0 - shared).max(0.0), 0.5 * freedom, 0.5) < FALSE_ALARMS
}

/// `orbits` are those of the fit's draw.
pub(super) fn check(fit: &Linearised, orbits: &[Orbit], indicators: &[Indicator]) -> Option<Caution> {
    let finding = |planet: &Planet| {
        let orbit = &orbits[planet.index];
        (planet.period > SHORTEST_CYCLE && orbit.amplitude < LARGEST_AMPLITUDE).then_some(())?;
        let following = indicators.iter().filter(|indicator| follows(fit, indicator, orbit));
        let names = Vec::from_iter(following.map(|indicator| indicator.name.clone()));
        let period = number::short(planet.period);
        let sentence =
            format!("The signal near {period} days rises and falls with {}.", number::list(&names));
        (!names.is_empty()).then_some((planet.period, sentence))
    };
    let (periods, sentences): (Vec<f64>, Vec<String>) = fit.planets.iter().filter_map(finding).unzip();
    let text = format!(
        "{} A magnetic cycle of the star does that, and a planet only by chance.",
        sentences.join(" ")
    );
    (!periods.is_empty()).then(|| Caution { periods, ..Caution::new(CautionKind::Noise, text, None) })
}
