//! SIMD vectors of either precision. Single precision holds twice the numbers in a register.

use std::ops::{Add, AddAssign, Div, Mul, Sub};

use wide::bytemuck::{Pod, cast, cast_slice, cast_slice_mut};
use wide::u64x4;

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

    fn smaller(self, other: Self) -> Self;

    fn is_all_negative(self) -> bool;

    /// Keeps the compiler from going on with either before it has computed both, as `Pair` needs.
    #[inline(always)]
    fn abreast(both: [Self; 2]) -> [Self; 2] {
        both
    }
}

/// Of any number of lanes.
pub trait AnyDoubles: Vector {
    /// 2ⁿ, where the last bits of each lane hold n.
    fn power_of_two(self) -> Self;
}

/// [`Lanes`], in the registers of one instruction set.
pub trait Doubles: Vector + From<f64> {}

impl Doubles for Lanes {}

impl<V: Doubles> AnyDoubles for V {
    #[inline(always)]
    fn power_of_two(self) -> Self {
        cast((cast::<_, u64x4>(self) + u64x4::splat(1023)) << 52_u32)
    }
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
            fn smaller(self, other: Self) -> Self {
                self.fast_min(other)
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

/// A column as far as it fills vectors of the kind `Wide`, and the rest of it.
#[inline(always)]
pub(crate) fn split<Wide: Vector, V: Vector>(column: &mut [V]) -> (&mut [Wide], &mut [V]) {
    let left_over = column.len() % (Wide::CHUNKS / V::CHUNKS);
    let (bulk, rest) = column.split_at_mut(column.len() - left_over);
    (cast_slice_mut(bulk), rest)
}

/// From two vectors of doubles to one of singles.
#[inline(always)]
pub fn narrow<D: Doubles, S: Vector>(pair: [D; 2]) -> S {
    let [a, b, c, d, e, f, g, h]: [f64; 2 * LANES] = cast(pair);
    cast([a as f32, b as f32, c as f32, d as f32, e as f32, f as f32, g as f32, h as f32])
}

/// Fills as much of `output` as both have.
#[inline(always)]
pub fn widen_into<S: Vector>(singles: &[S], output: &mut [Lanes]) {
    for (double, &single) in cast_slice_mut::<_, f64>(output).iter_mut().zip(cast_slice::<_, f32>(singles)) {
        *double = f64::from(single);
    }
}

/// The column must be a whole number of [`Singles`] long.
pub fn narrowed(column: &[Lanes]) -> Vec<Singles> {
    cast_slice::<_, [Lanes; 2]>(column).iter().copied().map(narrow).collect()
}
