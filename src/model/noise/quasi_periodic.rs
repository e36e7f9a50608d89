//! The quasi-periodic kernel of Nelson et al. (2020), equation 7.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};
use wide::bytemuck::cast_slice;

use super::{KernelModel, KernelParameter, Process};
use crate::math::banded::Banded;
use crate::math::lanes::{Lanes, exp_of_negative, sin_cos_turns, splat};
use crate::math::matrix::Matrix;
use crate::math::real::{exp, sin, square};
use crate::model::error::{ModelError, require_within};

pub static MODEL: KernelModel = KernelModel {
    id: "quasi-periodic",
    parameters: &KernelParameter::ALL,
    // Each new value of the noise costs up to the cube of the rows.
    max_rows: 500,
    factor_cost: 8,
    process: |kernel| Process::Dense(*kernel),
};

/// Beyond this lag the kernel is under 10⁻¹⁷ of its peak, which double precision cannot tell from zero.
const REACH_IN_DECAY_TIMES: f64 = 9.0;

/// The kernel's four values. The MEP kernel takes the same four.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Kernel {
    /// α, in m/s.
    pub amplitude: f64,
    /// λ_e.
    pub decay_days: f64,
    /// λ_p.
    pub smoothness: f64,
    /// τ.
    pub rotation_days: f64,
}

impl Kernel {
    pub const CHALLENGE: Self =
        Self { amplitude: 1.732_050_807_568_877_2, decay_days: 50.0, smoothness: 0.5, rotation_days: 20.0 };

    pub fn covariance(&self, lag_days: f64) -> f64 {
        let periodic = sin(PI * lag_days / self.rotation_days) / self.smoothness;
        let exponent = 0.5 * (square(periodic) + square(lag_days / self.decay_days));
        // Far tails would be subnormal numbers, which are slow and change nothing.
        if exponent > 80.0 { 0.0 } else { square(self.amplitude) * exp(-exponent) }
    }

    /// The covariance at `times`, with `variance(row)` added on the diagonal.
    pub fn matrix(&self, times: &[f64], variance: impl Fn(usize) -> f64) -> Matrix {
        let mut matrix = Matrix::zeros(times.len());
        for row in 0..times.len() {
            for column in 0..=row {
                let covariance = self.covariance(times[row] - times[column]);
                (matrix[(row, column)], matrix[(column, row)]) = (covariance, covariance);
            }
            matrix[(row, row)] += variance(row);
        }
        matrix
    }

    /// Factors the kernel at `times`, which are sorted and padded. See [`Banded::refactor`] for `variances`.
    pub(super) fn refactor(&self, lower: &mut Banded, times: &[Lanes], variances: &mut [f64]) {
        let half_turns = |&time: &Lanes| sin_cos_turns(time * splat(0.5 / self.rotation_days));
        let (sines, cosines): (Vec<Lanes>, Vec<Lanes>) = times.iter().map(half_turns).unzip();
        let [time, sine, cosine] = [times, &sines, &cosines].map(cast_slice::<Lanes, f64>);
        let [variance, over_smoothness, over_decay] =
            [square(self.amplitude), 1.0 / self.smoothness, 1.0 / self.decay_days].map(splat);
        let entries = |chunk: usize, column: usize| {
            let periodic = (sines[chunk] * splat(cosine[column]) - cosines[chunk] * splat(sine[column]))
                * over_smoothness;
            let lag = (times[chunk] - splat(time[column])) * over_decay;
            variance * exp_of_negative(splat(0.5) * (periodic * periodic + lag * lag))
        };
        let reach = REACH_IN_DECAY_TIMES * self.decay_days;
        let first_column = |row: usize| time[..row].partition_point(|&earlier| earlier < time[row] - reach);
        lower.refactor(entries, first_column, variances);
    }

    /// `key` is the link key that gave the kernel.
    pub(crate) fn validate(&self, key: &'static str) -> Result<(), ModelError> {
        require_within(key, "The kernel's amplitude, in m/s,", self.amplitude, 0.0, 1e4)?;
        require_within(key, "The kernel's decay time, in days,", self.decay_days, 0.001, 1e7)?;
        require_within(key, "The kernel's smoothness", self.smoothness, 0.001, 1e3)?;
        require_within(key, "The kernel's rotation period, in days,", self.rotation_days, 0.001, 1e7)
    }
}
