//! The noise covariance, in a basis where it is diagonal for every jitter.
//!
//! Σ = A + σ_J² I, where A is the kernel plus the measurement variances. With A = Q Λ Qᵀ, found once, each
//! likelihood needs only Qᵀ times the residuals. White noise is diagonal as it stands.

use std::f64::consts::PI;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::spec::require_within;
use crate::data::Dataset;
use crate::math::eigen::{Eigen, symmetric_eigen};
use crate::math::lanes::{LANES, Lanes, ln_product, pack, splat, unpack, zeros};
use crate::math::matrix::Matrix;
use crate::math::precision::{Singles, widen_into};
use crate::math::real::{LN_TAU, exp, sin, square};
use crate::math::rotation::{PANEL_ROWS, Rotation};

/// The quasi-periodic kernel of Nelson et al. (2020), equation 7.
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

    pub(super) fn validate(&self) -> Result<(), String> {
        require_within("The kernel's amplitude, in m/s,", self.amplitude, 0.0, 1e4)?;
        require_within("The kernel's decay time, in days,", self.decay_days, 0.001, 1e7)?;
        require_within("The kernel's smoothness", self.smoothness, 0.001, 1e3)?;
        require_within("The kernel's rotation period, in days,", self.rotation_days, 0.001, 1e7)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Noise {
    /// Independent errors, with a jitter for each instrument.
    #[default]
    White,
    /// Correlated errors, with one jitter for all instruments.
    Kernel(Kernel),
    /// The MEP kernel of Delisle et al. (2022), fitted, with a jitter for each instrument.
    Activity,
    /// The paper's kernel, fitted, with a jitter for each instrument.
    QuasiPeriodic,
}

impl Noise {
    pub const CHALLENGE: Self = Self::Kernel(Kernel::CHALLENGE);

    /// The models whose kernel is fitted.
    pub const FITTED: &[Self] = &[Self::Activity, Self::QuasiPeriodic];

    /// As in links and in results.
    pub fn id(&self) -> &'static str {
        match self {
            Self::White => "white",
            Self::Kernel(_) => "kernel",
            Self::Activity => "activity",
            Self::QuasiPeriodic => "quasi-periodic",
        }
    }

    pub fn is_fitted(&self) -> bool {
        Self::FITTED.contains(self)
    }
}

/// Columns hold the rows in "slots": grouped by jitter, each group padded to whole SIMD panels.
pub struct NoiseBasis {
    row_in_slot: Vec<Option<usize>>,
    /// The chunks of lanes that each jitter applies to.
    pub groups: Vec<Range<usize>>,
    /// Λ, or the measurement variances; 1 in padding.
    pub variances: Vec<Lanes>,
    /// 1 in a row's slot, 0 in padding.
    pub live: Vec<Lanes>,
    rotation: Option<Rotation>,
    rows: usize,
}

/// The inverse covariance for one set of jitters.
#[derive(Clone, Debug, Default)]
pub struct NoiseWeights {
    /// 1 / (λ + σ_J²); 0 in padding.
    pub values: Vec<Lanes>,
    /// −½ ln det 2πΣ.
    pub ln_norm: f64,
}

impl NoiseBasis {
    pub fn new(data: &Dataset, noise: &Noise) -> Self {
        let shared = matches!(noise, Noise::Kernel(_));
        let (mut row_in_slot, mut groups) = (Vec::new(), Vec::new());
        for group in 0..if shared { 1 } else { data.instruments.len() } {
            let first_chunk = row_in_slot.len() / LANES;
            let rows =
                (0..data.rows()).filter(|&row| shared || usize::from(data.instrument_of[row]) == group);
            row_in_slot.extend(rows.map(Some));
            row_in_slot.resize(row_in_slot.len().next_multiple_of(PANEL_ROWS), None);
            groups.push(first_chunk..row_in_slot.len() / LANES);
        }
        let mut variances: Vec<f64> = data.sigmas.iter().copied().map(square).collect();
        let mut rotation = None;
        if let Noise::Kernel(kernel) = noise {
            let Eigen { values, vectors } = symmetric_eigen(kernel.matrix(&data.times, |row| variances[row]));
            // No eigenvalue is truly below the least variance; rounding can put one there.
            let floor = variances.iter().copied().fold(f64::INFINITY, f64::min);
            variances = values.iter().map(|value| value.max(floor)).collect();
            rotation = Some(Rotation::new(&vectors));
        }
        let padded: Vec<f64> = row_in_slot.iter().map(|row| row.map_or(1.0, |row| variances[row])).collect();
        let live: Vec<f64> = row_in_slot.iter().map(|row| f64::from(row.is_some())).collect();
        Self { row_in_slot, groups, variances: pack(&padded), live: pack(&live), rotation, rows: data.rows() }
    }

    /// The length of a column.
    pub fn chunks(&self) -> usize {
        self.live.len()
    }

    /// `None` for white noise.
    pub fn rotation(&self) -> Option<&Rotation> {
        self.rotation.as_ref()
    }

    /// A column, not yet rotated, from a value for each row of the data.
    pub fn column(&self, value: impl Fn(usize) -> f64) -> Vec<Lanes> {
        pack(&self.row_in_slot.iter().map(|row| row.map_or(0.0, &value)).collect::<Vec<_>>())
    }

    /// Undoes [`Self::column`].
    pub fn by_row(&self, column: &[Lanes]) -> Vec<f64> {
        self.slots_by_row(unpack(column))
    }

    fn slots_by_row(&self, slots: Vec<f64>) -> Vec<f64> {
        let mut values = vec![0.0; self.rows];
        for (row, value) in self.row_in_slot.iter().zip(slots) {
            if let Some(row) = row {
                values[*row] = value;
            }
        }
        values
    }

    /// Writes columns in the basis where the noise is independent.
    #[inline]
    pub fn rotate<const COLUMNS: usize>(
        &self,
        inputs: [&[Lanes]; COLUMNS],
        outputs: [&mut [Lanes]; COLUMNS],
    ) {
        match &self.rotation {
            Some(rotation) => rotation.apply(inputs, outputs),
            None => outputs.into_iter().zip(inputs).for_each(|(output, input)| output.copy_from_slice(input)),
        }
    }

    /// As [`Self::rotate`], in single precision.
    #[inline]
    pub fn rotate_roughly<const COLUMNS: usize>(
        &self,
        inputs: [&[Singles]; COLUMNS],
        outputs: [&mut [Lanes]; COLUMNS],
    ) {
        match &self.rotation {
            Some(rotation) => rotation.apply_roughly(inputs, outputs),
            None => outputs.into_iter().zip(inputs).for_each(|(output, input)| widen_into(input, output)),
        }
    }

    pub fn rotated(&self, column: &[Lanes]) -> Vec<Lanes> {
        let mut rotated = zeros(self.chunks());
        self.rotate([column], [&mut rotated]);
        rotated
    }

    /// Σ⁻¹ x, not rotated, from a rotated x.
    pub fn precision_times(&self, rotated: &[Lanes], weights: &NoiseWeights) -> Vec<Lanes> {
        let weighted: Vec<Lanes> =
            rotated.iter().zip(&weights.values).map(|(&x, &weight)| x * weight).collect();
        self.rotation.as_ref().map(|rotation| rotation.apply_transpose(&weighted)).unwrap_or(weighted)
    }

    /// The diagonal of Σ⁻¹, for each row of the data.
    pub fn precision_diagonal(&self, weights: &NoiseWeights) -> Vec<f64> {
        match &self.rotation {
            Some(rotation) => self.slots_by_row(rotation.weighted_column_norms(&weights.values)),
            None => self.by_row(&weights.values),
        }
    }

    pub fn weights(&self, jitters: &[f64]) -> NoiseWeights {
        let mut weights = NoiseWeights::default();
        self.reweigh(jitters, &mut weights);
        weights
    }

    /// As [`Self::weights`], without allocating.
    pub fn reweigh(&self, jitters: &[f64], weights: &mut NoiseWeights) {
        weights.values.clear();
        for (group, jitter) in self.groups.iter().zip(jitters) {
            let extra = splat(jitter * jitter);
            let slots = self.variances[group.clone()].iter().zip(&self.live[group.clone()]);
            weights.values.extend(slots.map(|(&variance, &live)| variance + live * extra));
        }
        weights.ln_norm = -0.5 * (ln_product(&weights.values) + self.rows as f64 * LN_TAU);
        weights.values.iter_mut().zip(&self.live).for_each(|(value, &live)| *value = live / *value);
    }
}
