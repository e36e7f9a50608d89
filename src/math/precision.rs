//! SIMD vectors of either precision. Single precision holds twice the numbers in a register.

use std::ops::{Add, AddAssign, Div, Mul, Sub};

use wide::bytemuck::{Pod, cast, cast_slice, cast_slice_mut};

pub type Lanes = wide::f64x4;
pub const LANES: usize = 4;

pub type Singles = wide::f32x8;

pub trait Vector:
    Pod + Default + AddAssign + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    /// The chunks of [`Lanes`] that one vector stands for.
    const CHUNKS: usize;

    fn of(value: f64) -> Self;

    fn root(self) -> Self;

    fn magnitude(self) -> Self;

    fn larger(self, other: Self) -> Self;

    fn is_all_negative(self) -> bool;
}

macro_rules! vector {
    ($vector:ty, $scalar:ty, $chunks:literal) => {
        impl Vector for $vector {
            const CHUNKS: usize = $chunks;

            #[inline(always)]
            fn of(value: f64) -> Self {
                Self::splat(value as $scalar)
            }

            #[inline(always)]
            fn root(self) -> Self {
                self.sqrt()
            }

            #[inline(always)]
            fn magnitude(self) -> Self {
                self.abs()
            }

            #[inline(always)]
            fn larger(self, other: Self) -> Self {
                self.fast_max(other)
            }

            #[inline(always)]
            fn is_all_negative(self) -> bool {
                self.to_array().iter().all(|&value| value < 0.0)
            }
        }
    };
}
vector!(Lanes, f64, 1);
vector!(Singles, f32, 2);

#[inline(always)]
pub fn narrow(pair: [Lanes; 2]) -> Singles {
    Singles::from_array(cast::<_, [f64; 2 * LANES]>(pair).map(|value| value as f32))
}

/// Fills as much of `output` as both have.
#[inline(always)]
pub fn widen_into(singles: &[Singles], output: &mut [Lanes]) {
    for (pair, singles) in cast_slice_mut::<_, [f64; 2 * LANES]>(output).iter_mut().zip(singles) {
        *pair = singles.to_array().map(f64::from);
    }
}

/// The column must be a whole number of [`Singles`] long.
pub fn narrowed(column: &[Lanes]) -> Vec<Singles> {
    cast_slice(column).iter().copied().map(narrow).collect()
}
