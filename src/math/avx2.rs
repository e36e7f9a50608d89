//! The vectors of [`super::precision`] in one 256-bit register each, where `wide` would take two.
//!
//! `wide` picks its instructions when it is compiled. These give the same bits, and are picked at run time.
//! Only [`super::dispatch::widest`] may name them: their operations are sound once it has seen AVX2.

use std::arch::asm;
use std::arch::x86_64::*;
use std::ops::{Add, AddAssign, Div, Mul, Sub};

use wide::bytemuck::{Pod, Zeroable};

use super::dispatch::Simd;
use super::pair::Pair;
use super::precision::Vector;

pub struct Avx2;

impl Simd for Avx2 {
    type Doubles = Doubles;
    type Singles = Singles;
    type WideDoubles = Pair<Doubles>;
    type WideSingles = Pair<Singles>;
    const REGISTERS: usize = 16;
}

/// # Safety
///
/// The processor must have AVX2.
#[target_feature(enable = "avx2")]
pub unsafe fn run<Output>(work: impl FnOnce() -> Output) -> Output {
    work()
}

macro_rules! operator {
    ($vector:ident, $operator:ident, $method:ident, $instruction:ident) => {
        impl $operator for $vector {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(unsafe { $instruction(self.0, other.0) })
            }
        }
    };
}

macro_rules! vector {
    ($vector:ident($register:ty), $scalar:ty, $chunks:literal, [$add:ident, $sub:ident, $mul:ident, $div:ident],
     $splat:ident, $root:ident, $and_not:ident, $max:ident, $min:ident, $compare:ident, $signs:ident) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        pub struct $vector($register);

        // A register is plain data.
        unsafe impl Zeroable for $vector {}
        unsafe impl Pod for $vector {}

        operator!($vector, Add, add, $add);
        operator!($vector, Sub, sub, $sub);
        operator!($vector, Mul, mul, $mul);
        operator!($vector, Div, div, $div);

        impl AddAssign for $vector {
            #[inline(always)]
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }

        impl Default for $vector {
            #[inline(always)]
            fn default() -> Self {
                Self::zeroed()
            }
        }

        impl From<$scalar> for $vector {
            #[inline(always)]
            fn from(value: $scalar) -> Self {
                Self(unsafe { $splat(value) })
            }
        }

        impl Vector for $vector {
            const CHUNKS: usize = $chunks;

            #[inline(always)]
            fn of(value: f64) -> Self {
                Self::from(value as $scalar)
            }

            #[inline(always)]
            fn root(self) -> Self {
                Self(unsafe { $root(self.0) })
            }

            #[inline(always)]
            fn magnitude(self) -> Self {
                Self(unsafe { $and_not($splat(-0.0), self.0) })
            }

            #[inline(always)]
            fn larger(self, other: Self) -> Self {
                Self(unsafe { $max(self.0, other.0) })
            }

            #[inline(always)]
            fn smaller(self, other: Self) -> Self {
                Self(unsafe { $min(self.0, other.0) })
            }

            #[inline(always)]
            fn is_all_negative(self) -> bool {
                unsafe { $signs($compare::<_CMP_NLT_UQ>(self.0, $splat(0.0))) == 0 }
            }

            #[inline(always)]
            fn abreast([first, second]: [Self; 2]) -> [Self; 2] {
                #[inline]
                #[target_feature(enable = "avx2")]
                fn tie(mut first: $register, mut second: $register) -> [$vector; 2] {
                    // SAFETY: it holds no instruction.
                    unsafe {
                        asm!(
                            "/* {} {} */",
                            inout(ymm_reg) first,
                            inout(ymm_reg) second,
                            options(pure, nomem, nostack, preserves_flags)
                        );
                    }
                    [$vector(first), $vector(second)]
                }
                unsafe { tie(first.0, second.0) }
            }
        }
    };
}

vector!(
    Doubles(__m256d),
    f64,
    1,
    [_mm256_add_pd, _mm256_sub_pd, _mm256_mul_pd, _mm256_div_pd],
    _mm256_set1_pd,
    _mm256_sqrt_pd,
    _mm256_andnot_pd,
    _mm256_max_pd,
    _mm256_min_pd,
    _mm256_cmp_pd,
    _mm256_movemask_pd
);
vector!(
    Singles(__m256),
    f32,
    2,
    [_mm256_add_ps, _mm256_sub_ps, _mm256_mul_ps, _mm256_div_ps],
    _mm256_set1_ps,
    _mm256_sqrt_ps,
    _mm256_andnot_ps,
    _mm256_max_ps,
    _mm256_min_ps,
    _mm256_cmp_ps,
    _mm256_movemask_ps
);

impl super::precision::Doubles for Doubles {}
