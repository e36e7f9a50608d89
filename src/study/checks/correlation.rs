//! Residuals that are still correlated in time.
//!
//! The statistic is the score of adding a little of a kernel to the noise, at its greatest over a bank of kernels.
//! Its null distribution comes from noise that is simulated and then fitted as the data were.

use std::f64::consts::TAU;

use super::fit::{Linearised, can_judge};
use crate::math::random::Stream;
use crate::math::real::{exp, pow, sincos};
use crate::math::statistics::{mean, root_mean_square, variance};
use crate::model::Noise;
use crate::study::export::number;
use crate::study::{Action, Caution, CautionKind};

/// The data must beat all of these but one, which clean data do once in a hundred times.
const SIMULATIONS: usize = 199;
const MOST_HIGHER: usize = 1;
/// In days: the kernels that only decay.
const DECAYS: [f64; 7] = [0.3, 1.0, 3.0, 10.0, 30.0, 100.0, 300.0];
/// The kernels that oscillate: this many periods over the default prior of the rotation, each lasting two.
const ROTATIONS: usize = 28;
const ROTATION_DAYS: (f64, f64) = (2.0, 200.0);
const LIFETIME: f64 = 2.0;
/// In standard deviations, so that a pair of stray rows is no correlation.
const CLIP: f64 = 3.0;
/// In decay times. Beyond it the kernel is taken for zero, since subnormal numbers are slow.
const REACH: f64 = 30.0;

/// exp(−t / decay) cos(2π t / period), as the complex factor from each row to the next.
struct Kernel {
    decay: f64,
    period: Option<f64>,
    steps: Vec<(f64, f64)>,
}

impl Kernel {
    fn new(times: &[f64], decay: f64, period: Option<f64>) -> Self {
        let step = |pair: &[f64]| {
            let lag = pair[1] - pair[0];
            let (sin, cos) = sincos(period.map_or(0.0, |period| TAU * (lag / period).fract()));
            let size = if lag < REACH * decay { exp(-lag / decay) } else { 0.0 };
            (size * cos, size * sin)
        };
        Self { decay, period, steps: times.windows(2).map(step).collect() }
    }

    /// The sum over pairs of rows of their product times the kernel.
    fn score(&self, values: &[f64]) -> f64 {
        let (mut re, mut im, mut sum) = (0.0, 0.0, 0.0);
        for (pair, &(by_re, by_im)) in values.windows(2).zip(&self.steps) {
            (re, im) = ((re + pair[0]) * by_re - im * by_im, (re + pair[0]) * by_im + im * by_re);
            sum += re * pair[1];
        }
        sum
    }
}

fn normalised(held_out: Vec<Option<f64>>) -> Vec<f64> {
    let values: Vec<f64> = held_out.into_iter().map(|value| value.unwrap_or(0.0)).collect();
    let scale = root_mean_square(&values).max(f64::MIN_POSITIVE);
    values.into_iter().map(|value| (value / scale).clamp(-CLIP, CLIP)).collect()
}

pub(super) fn check(fit: &Linearised) -> Option<Caution> {
    let times = &fit.data().times;
    let regression = Some(fit.regression(|_| true)).filter(can_judge)?;
    let (shortest, longest) = ROTATION_DAYS;
    let periods =
        (0..ROTATIONS).map(|step| shortest * pow(longest / shortest, step as f64 / (ROTATIONS - 1) as f64));
    let oscillating = periods.map(|period| Kernel::new(times, LIFETIME * period, Some(period)));
    let bank: Vec<Kernel> =
        DECAYS.iter().map(|&decay| Kernel::new(times, decay, None)).chain(oscillating).collect();

    let mut stream = Stream::new(0, "correlation");
    let simulate = || regression.simulate_held_out(&mut stream);
    // For each kernel, the data's score and then each simulation's.
    let mut scores = vec![Vec::new(); bank.len()];
    let series =
        [regression.held_out()].into_iter().chain(std::iter::repeat_with(simulate).take(SIMULATIONS));
    for values in series.map(normalised) {
        scores.iter_mut().zip(&bank).for_each(|(scores, kernel)| scores.push(kernel.score(&values)));
    }
    for scores in &mut scores {
        let (centre, deviation) = (mean(&scores[1..]), variance(&scores[1..]).sqrt().max(f64::MIN_POSITIVE));
        scores.iter_mut().for_each(|score| *score = (*score - centre) / deviation);
    }
    let greatest = |series: usize| scores.iter().map(|scores| scores[series]).fold(f64::MIN, f64::max);
    let own = greatest(0);
    let higher = (1..=SIMULATIONS).filter(|&series| greatest(series) >= own).count();
    let (kernel, _) =
        bank.iter().zip(&scores).find(|(_, scores)| scores[0] == own && higher <= MOST_HIGHER)?;
    Some(caution(kernel, fit.problem.spec.noise != Noise::White))
}

fn caution(kernel: &Kernel, has_fixed_kernel: bool) -> Caution {
    let how = match kernel.period {
        Some(period) => format!("with a rhythm of roughly {} days", number::fixed(period, 0)),
        None if kernel.decay < 1.0 => "within each night".into(),
        None if kernel.decay == 1.0 => "from one night to the next".into(),
        None => format!("over roughly {} days", kernel.decay),
    };
    let noise = if has_fixed_kernel { "the fixed kernel" } else { "white noise" };
    let text = format!(
        "The residuals are still correlated, {how}, so {noise} is the wrong model or a planet is missing. The \
         star's activity can pass for planets."
    );
    Caution::new(CautionKind::Noise, text, Some(weigh_activity()))
}

pub(super) fn weigh_activity() -> Action {
    Action::new("Weigh the star's activity", "noise", "auto")
}
