//! SIMD columns. Always four lanes, summed in one order and never fused, whatever the processor.

use wide::bytemuck::{cast, cast_slice_mut};
use wide::u64x4;

use super::precision::{AnyDoubles, Doubles, Vector};
pub use super::precision::{LANES, Lanes};
use super::real::ln;

/// Adding and taking away 1.5 · 2⁵² rounds to a whole number on every platform.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// signⁿ / (2n + first)!
const fn taylor(first: usize, sign: f64) -> [f64; 8] {
    let (mut values, mut n) = ([1.0; 8], 1);
    while n < 8 {
        values[n] = sign * values[n - 1] / (2 * n + first - 1) as f64 / (2 * n + first) as f64;
        n += 1;
    }
    values
}
const EVEN: [f64; 8] = taylor(0, 1.0);
const ODD: [f64; 8] = taylor(1, 1.0);
const COSINE: [f64; 8] = taylor(0, -1.0);
const SINE: [f64; 8] = taylor(1, -1.0);

/// Of two to nine terms, by Estrin's scheme, whose steps wait for each other less than Horner's. The first term is
/// added last, which rounds best.
#[inline(always)]
fn series<V: Vector>(coefficients: &[f64], x: V) -> V {
    #[inline(always)]
    fn two<V: Vector>(terms: &[f64], x: V) -> V {
        if terms.len() > 1 { V::of(terms[0]) + x * V::of(terms[1]) } else { V::of(terms[0]) }
    }
    #[inline(always)]
    fn four<V: Vector>(terms: &[f64], x: V) -> V {
        if terms.len() > 2 { two(terms, x) + (x * x) * two(&terms[2..], x) } else { two(terms, x) }
    }
    let (terms, square) = (&coefficients[1..], x * x);
    let rest = if terms.len() > 4 {
        four(terms, x) + (square * square) * four(&terms[4..], x)
    } else {
        four(terms, x)
    };
    V::of(coefficients[0]) + x * rest
}

#[inline(always)]
pub fn splat(value: f64) -> Lanes {
    Lanes::splat(value)
}

pub fn zeros(chunks: usize) -> Vec<Lanes> {
    vec![Lanes::ZERO; chunks]
}

/// `values` must be a whole number of lanes long.
pub fn pack(values: &[f64]) -> Vec<Lanes> {
    values.chunks_exact(LANES).map(|four| Lanes::from_array([four[0], four[1], four[2], four[3]])).collect()
}

/// Zeros fill the last lanes.
pub fn padded(values: &[f64]) -> Vec<Lanes> {
    let mut column = zeros(values.len().div_ceil(LANES));
    cast_slice_mut(&mut column)[..values.len()].copy_from_slice(values);
    column
}

pub fn unpack(column: &[Lanes]) -> Vec<f64> {
    column.iter().flat_map(|lanes| lanes.to_array()).collect()
}

#[inline(always)]
pub fn total<V: Doubles>(lanes: V) -> f64 {
    let [a, b, c, d]: [f64; LANES] = cast(lanes);
    (a + c) + (b + d)
}

#[inline(always)]
pub fn dot<V: Doubles>(left: &[V], right: &[V]) -> f64 {
    let mut sum = V::default();
    for (&a, &b) in left.iter().zip(right) {
        sum += a * b;
    }
    total(sum)
}

#[inline]
pub fn weighted_dot(left: &[Lanes], right: &[Lanes], weights: &[Lanes]) -> f64 {
    total(left.iter().zip(right).zip(weights).fold(Lanes::ZERO, |sum, ((&a, &b), &w)| sum + a * b * w))
}

/// `sum += factor · column`.
#[inline(always)]
pub fn add_scaled<V: Vector>(sum: &mut [V], factor: f64, column: &[V]) {
    let factor = V::of(factor);
    for (sum, &value) in sum.iter_mut().zip(column) {
        *sum += factor * value;
    }
}

/// Σ ln(value) with one logarithm. The values must lie between 1e-18 and 1e18.
#[inline]
pub fn ln_product(values: &[Lanes]) -> f64 {
    let (mut mantissa, mut exponent) = (1.0, 0);
    for group in values.chunks(16) {
        for product in group.iter().fold(Lanes::ONE, |product, &value| product * value).to_array() {
            let (fraction, power) = libm::frexp(mantissa * product);
            (mantissa, exponent) = (fraction, exponent + power);
        }
    }
    ln(mantissa) + f64::from(exponent) * std::f64::consts::LN_2
}

/// Sine and cosine of an angle given in turns, to about 1e-15, without a branch.
#[inline(always)]
pub fn sin_cos_turns<V: Vector>(turns: V) -> (V, V) {
    sin_cos_within_half_turn::<7, _>(less_whole_turns(turns))
}

/// In double precision only.
#[inline(always)]
pub fn less_whole_turns<V: Vector>(turns: V) -> V {
    turns - ((turns + V::of(ROUNDER)) - V::of(ROUNDER))
}

/// exp(−x) for x ≥ 0, to about 1e-16 of one, without a branch. It stops falling at 10⁻⁴³, short of subnormal products.
#[inline(always)]
pub fn exp_of_negative<V: AnyDoubles>(x: V) -> V {
    const FARTHEST: f64 = 100.0;
    // The remainder is within ½ ln 2, where this many even and odd terms reach double precision.
    const TERMS: usize = 7;
    let x = x.smaller(V::of(FARTHEST));
    let rounded = V::of(ROUNDER) - x * V::of(std::f64::consts::LOG2_E);
    let remainder = (V::of(ROUNDER) - rounded) * V::of(std::f64::consts::LN_2) - x;
    let square = remainder * remainder;
    let (even, odd) = (series(&EVEN[..TERMS], square), series(&ODD[..TERMS], square));
    (even + remainder * odd) * rounded.power_of_two()
}

/// ln x for positive normal numbers, to about 1e-12, without a branch.
#[inline(always)]
pub fn ln_of_positive<V: Doubles>(x: V) -> V {
    const TERMS: [f64; 7] = [2.0, 2.0 / 3.0, 2.0 / 5.0, 2.0 / 7.0, 2.0 / 9.0, 2.0 / 11.0, 2.0 / 13.0];
    // Split as 2ⁿ m, with m from 1/√2 to √2, where the series in (m − 1) / (m + 1) is short.
    let least = u64x4::splat(std::f64::consts::FRAC_1_SQRT_2.to_bits());
    let shifted = cast::<_, u64x4>(x) + (u64x4::splat(1.0_f64.to_bits()) - least);
    let mantissa: V = cast((shifted & u64x4::splat((1 << 52) - 1)) + least);
    let power = cast::<_, V>((shifted >> 52_u32) | u64x4::splat(ROUNDER.to_bits())) - V::of(ROUNDER + 1023.0);
    let ratio = (mantissa - V::of(1.0)) / (mantissa + V::of(1.0));
    power * V::of(std::f64::consts::LN_2) + ratio * series(&TERMS, ratio * ratio)
}

/// Double precision needs 7 terms, and single precision 4.
#[inline(always)]
pub fn sin_cos_within_half_turn<const TERMS: usize, V: Vector>(turns: V) -> (V, V) {
    doubled(doubled(sin_cos_series::<TERMS, V>(turns * V::of(std::f64::consts::FRAC_PI_2))))
}

/// The sine and cosine of twice the angle.
#[inline(always)]
fn doubled<V: Vector>((sin, cos): (V, V)) -> (V, V) {
    ((sin + sin) * cos, (cos - sin) * (cos + sin))
}

/// Taylor series with `TERMS` terms after the first: 7 are exact to 0.8 radians, and 3 to 0.05.
#[inline(always)]
pub fn sin_cos_series<const TERMS: usize, V: Vector>(angle: V) -> (V, V) {
    let square = angle * angle;
    (series(&SINE[..=TERMS], square) * angle, series(&COSINE[..=TERMS], square))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::real::sincos;

    #[test]
    fn sines_match_the_maths_library() {
        for step in -4000..4000 {
            let turns = f64::from(step) / 1024.0;
            let (sin, cos) = sin_cos_turns(splat(turns));
            let (exact_sin, exact_cos) = sincos(turns.fract() * std::f64::consts::TAU);
            assert!(
                (sin.to_array()[0] - exact_sin).abs() < 1e-14
                    && (cos.to_array()[0] - exact_cos).abs() < 1e-14
            );
        }
    }

    #[test]
    fn exponentials_match_the_maths_library() {
        for x in (0..10_000).map(|step| f64::from(step) * 0.009_97) {
            let ratio = exp_of_negative(splat(x)).to_array()[0] / crate::math::real::exp(-x);
            assert!((ratio - 1.0).abs() < 3e-16 * (2.0 + x), "{x}");
        }
    }

    #[test]
    fn logarithms_match_the_maths_library() {
        for x in (-5_000..5_000).map(|step| crate::math::real::exp(f64::from(step) * 0.137)) {
            assert!((ln_of_positive(splat(x)).to_array()[0] - ln(x)).abs() < 1e-12, "{x}");
        }
    }

    #[test]
    fn long_products_neither_overflow_nor_vanish() {
        for value in [1e-18, 0.7, 1e18] {
            assert!((ln_product(&[splat(value); 500]) / (2000.0 * ln(value)) - 1.0).abs() < 1e-12);
        }
    }
}
