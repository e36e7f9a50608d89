//! The covariance at one value of the noise's parameters, as Σ = L D Lᵀ in the problem's basis.

use wide::bytemuck::cast_slice_mut;

use crate::math::banded::Banded;
use crate::math::batch::{self, Recursion};
use crate::math::lanes::{Lanes, weighted_dot};
use crate::math::precision::Doubles;
use crate::math::semiseparable::Semiseparable;

/// L.
#[derive(Clone, Debug, Default)]
pub(super) enum Lower {
    /// White noise, and a fixed kernel in its eigenbasis.
    #[default]
    Identity,
    Semiseparable(Semiseparable),
    Dense(Banded),
}

/// A *decorrelated* column is L⁻¹ times a rotated one.
#[derive(Clone, Debug, Default)]
pub struct Factor {
    /// D⁻¹; 0 where a column holds no measurement.
    pub(super) weights: Vec<Lanes>,
    pub(super) ln_norm: f64,
    pub(super) lower: Lower,
}

impl Factor {
    /// Of each entry of a decorrelated column.
    pub fn weights(&self) -> &[Lanes] {
        &self.weights
    }

    /// −½ ln det 2πΣ.
    pub fn ln_norm(&self) -> f64 {
        self.ln_norm
    }

    /// Whether rotated columns are decorrelated already, and so need no copy.
    pub(in crate::model) fn is_diagonal(&self) -> bool {
        matches!(self.lower, Lower::Identity)
    }

    /// Works on a batch of rotated columns, in place.
    #[inline]
    pub fn decorrelate<'a>(&self, columns: impl IntoIterator<Item = &'a mut [Lanes]>) {
        match &self.lower {
            Lower::Identity => {}
            Lower::Semiseparable(lower) => batch::apply(lower, columns),
            Lower::Dense(lower) => batch::apply(lower, columns),
        }
    }

    /// Works on four rotated columns, one in each lane.
    #[inline(always)]
    pub(in crate::model) fn decorrelate_interleaved<V: Doubles>(&self, mut columns: &mut [V]) {
        match &self.lower {
            Lower::Identity => {}
            Lower::Semiseparable(lower) => lower.run(&mut columns),
            Lower::Dense(lower) => lower.run(&mut columns),
        }
    }

    pub fn decorrelated(&self, mut column: Vec<Lanes>) -> Vec<Lanes> {
        self.decorrelate([&mut column[..]]);
        column
    }

    /// aᵀ Σ⁻¹ b, from decorrelated columns.
    #[inline]
    pub fn inner(&self, a: &[Lanes], b: &[Lanes]) -> f64 {
        weighted_dot(a, b, &self.weights)
    }

    /// Of decorrelated residuals.
    #[inline]
    pub fn ln_likelihood(&self, residuals: &[Lanes]) -> f64 {
        self.ln_norm - 0.5 * self.inner(residuals, residuals)
    }

    /// Σ⁻¹ x, rotated, from a decorrelated x.
    pub(super) fn solve(&self, column: &[Lanes]) -> Vec<Lanes> {
        let mut solved: Vec<Lanes> =
            column.iter().zip(&self.weights).map(|(&x, &weight)| x * weight).collect();
        match &self.lower {
            Lower::Identity => {}
            Lower::Semiseparable(lower) => lower.back_substitute(cast_slice_mut(&mut solved)),
            Lower::Dense(lower) => lower.back_substitute(cast_slice_mut(&mut solved)),
        }
        solved
    }

    /// Of Σ⁻¹, rotated.
    pub(super) fn precision_diagonal(&self) -> Vec<Lanes> {
        let mut diagonal = self.weights.clone();
        match &self.lower {
            Lower::Identity => {}
            Lower::Semiseparable(lower) => lower.precision_diagonal(cast_slice_mut(&mut diagonal)),
            Lower::Dense(lower) => lower.precision_diagonal(cast_slice_mut(&mut diagonal)),
        }
        diagonal
    }
}
