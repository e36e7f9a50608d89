//! A simulated star's activity: one process G with the MEP kernel, and the indicators that see it.
//!
//! Each of the kernel's three terms is a damped oscillator driven by white noise, so G and its derivative are drawn
//! exactly, row by row. This shares no code with the likelihood, whose tuning must never change a recipe's data.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use super::error::{ModelError, require_within};
use crate::math::random::Stream;
use crate::math::real::{exp, sincos, square};

/// The velocities get `amplitude` · G + `slope_amplitude` · Ġ, with G and Ġ each scaled to unit variance.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Spots {
    /// In m/s.
    pub amplitude: f64,
    pub slope_amplitude: f64,
    pub rotation_days: f64,
    /// In rotations.
    pub decay: f64,
    pub smoothness: f64,
}

/// It holds `value` · G + `slope` · Ġ, and white noise whose standard deviation is its stated uncertainty.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SimulatedIndicator {
    pub value: f64,
    pub slope: f64,
    pub noise: f64,
}

impl SimulatedIndicator {
    /// The width of the lines and the calcium emission follow the spots' area; the bisector also sees them move.
    pub const TYPICAL: [Self; 3] = [
        Self { value: 1.0, slope: 0.0, noise: 0.3 },
        Self { value: 0.5, slope: -0.8, noise: 0.5 },
        Self { value: 1.0, slope: 0.0, noise: 0.2 },
    ];

    pub(super) fn validate(&self) -> Result<(), ModelError> {
        require_within(
            "sim-indicators",
            "A simulated indicator's share of the activity",
            self.value,
            -1e4,
            1e4,
        )?;
        require_within(
            "sim-indicators",
            "A simulated indicator's share of the activity's slope",
            self.slope,
            -1e4,
            1e4,
        )?;
        require_within("sim-indicators", "A simulated indicator's noise", self.noise, 0.001, 1e4)
    }
}

/// x″ + 2γx′ + (γ² + w²)x = white noise. With w = 0 its kernel is the Matérn-3/2.
struct Oscillator {
    /// Its part of G's variance.
    share: f64,
    /// γ and w, in radians a day.
    damping: f64,
    frequency: f64,
}

impl Oscillator {
    /// The standard deviation of x′ over that of x.
    fn rate(&self) -> f64 {
        (square(self.damping) + square(self.frequency)).sqrt()
    }

    /// x and x′ after `lag` days, each in its standard deviations.
    fn step(&self, [x, v]: [f64; 2], lag: f64, stream: &mut Stream) -> [f64; 2] {
        let ((sin, cos), fall) = (sincos(self.frequency * lag), exp(-self.damping * lag));
        let reach = if self.frequency > 0.0 { sin / self.frequency } else { lag };
        let (keep_x, keep_v) = (fall * (cos + self.damping * reach), fall * (cos - self.damping * reach));
        let turn = fall * self.rate() * reach;
        // The new noise has the covariance I − ΦΦᵀ, which keeps the variances at one.
        let v_noise = (1.0 - square(turn) - square(keep_v)).max(0.0).sqrt();
        let shared = if v_noise > 0.0 { turn * (keep_x - keep_v) / v_noise } else { 0.0 };
        let x_noise = (1.0 - square(keep_x) - square(turn) - square(shared)).max(0.0).sqrt();
        let (first, second) = (stream.normal(), stream.normal());
        [keep_x * x + turn * v + shared * first + x_noise * second, keep_v * v - turn * x + v_noise * first]
    }
}

impl Spots {
    pub const SUNLIKE: Self =
        Self { amplitude: 2.0, slope_amplitude: 2.0, rotation_days: 26.0, decay: 2.0, smoothness: 0.5 };

    pub(super) fn validate(&self) -> Result<(), ModelError> {
        require_within("sim-spots", "The simulated spots' amplitude, in m/s,", self.amplitude, -1e4, 1e4)?;
        require_within(
            "sim-spots",
            "The simulated spots' slope amplitude, in m/s,",
            self.slope_amplitude,
            -1e4,
            1e4,
        )?;
        require_within("sim-spots", "The simulated rotation, in days,", self.rotation_days, 0.05, 1e5)?;
        require_within("sim-spots", "The simulated spots' decay, in rotations,", self.decay, 0.05, 1e3)?;
        require_within("sim-spots", "The simulated spots' smoothness", self.smoothness, 0.01, 100.0)
    }

    fn oscillators(&self) -> [Oscillator; 3] {
        let (f, damping) = (0.25 / square(self.smoothness), 1.0 / (self.decay * self.rotation_days));
        let (total, turning) = (1.0 + f + 0.25 * f * f, TAU / self.rotation_days);
        [
            Oscillator { share: 1.0 / total, damping: 3.0_f64.sqrt() * damping, frequency: 0.0 },
            Oscillator { share: f / total, damping, frequency: turning },
            Oscillator { share: 0.25 * f * f / total, damping, frequency: 2.0 * turning },
        ]
    }

    /// G and Ġ, each of unit variance, at sorted times.
    pub(super) fn process(&self, times: &[f64], stream: &mut Stream) -> Vec<[f64; 2]> {
        let oscillators = self.oscillators();
        let slope_variance: f64 = oscillators.iter().map(|each| each.share * square(each.rate())).sum();
        let mut process = vec![[0.0; 2]; times.len()];
        for oscillator in oscillators {
            let size = oscillator.share.sqrt();
            let slope_size = size * oscillator.rate() / slope_variance.sqrt();
            let (mut state, mut before) = ([stream.normal(), stream.normal()], times[0]);
            for (&time, [value, slope]) in times.iter().zip(&mut process) {
                state = oscillator.step(state, time - std::mem::replace(&mut before, time), stream);
                (*value, *slope) = (*value + size * state[0], *slope + slope_size * state[1]);
            }
        }
        process
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::lanes::splat;
    use crate::model::{Kernel, Noise, NoiseValues};

    #[test]
    fn the_draws_have_the_covariance_that_the_shared_model_fits() {
        const DRAWS: usize = 20_000;
        let (spots, times) = (Spots::SUNLIKE, [0.0, 0.0, 0.001, 4.0, 13.0, 30.0, 9000.0]);
        let kernel = Kernel { amplitude: 1.0, decay_days: 52.0, smoothness: 0.5, rotation_days: 26.0 };
        let model = NoiseValues {
            process: Noise::Activity.kernel_model().map(|model| (model.process)(&kernel)),
            loadings: vec![[1.0, 0.0], [0.0, 1.0]],
            ..NoiseValues::default()
        };
        let mut stream = Stream::new(1, "spots");
        let draws: Vec<_> = (0..DRAWS).map(|_| spots.process(&times, &mut stream)).collect();
        for (later, earlier) in (0..times.len()).flat_map(|row| [(row, 0), (row, row)]) {
            for (a, b) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let found = draws.iter().map(|draw| draw[later][a] * draw[earlier][b]).sum::<f64>();
                let expected = model.covariances(a, b, &[splat(times[later] - times[earlier])])[0];
                let error = found / DRAWS as f64 - expected.to_array()[0];
                assert!(error.abs() < 4.0 * (2.0 / DRAWS as f64).sqrt(), "{later} {a} {b}: {error}");
            }
        }
    }
}
