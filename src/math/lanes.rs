//! SIMD columns. Always four lanes, summed in one order and never fused, whatever the processor.

use super::precision::Vector;
use super::real::ln;

pub type Lanes = wide::f64x4;
pub const LANES: usize = 4;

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

pub fn unpack(column: &[Lanes]) -> Vec<f64> {
    column.iter().flat_map(|lanes| lanes.to_array()).collect()
}

#[inline(always)]
pub fn total(lanes: Lanes) -> f64 {
    let [a, b, c, d] = lanes.to_array();
    (a + c) + (b + d)
}

#[inline]
pub fn dot(left: &[Lanes], right: &[Lanes]) -> f64 {
    total(left.iter().zip(right).fold(Lanes::ZERO, |sum, (&a, &b)| sum + a * b))
}

#[inline]
pub fn weighted_dot(left: &[Lanes], right: &[Lanes], weights: &[Lanes]) -> f64 {
    total(left.iter().zip(right).zip(weights).fold(Lanes::ZERO, |sum, ((&a, &b), &w)| sum + a * b * w))
}

/// `sum += factor · column`.
#[inline]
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
pub fn sin_cos_turns(turns: Lanes) -> (Lanes, Lanes) {
    sin_cos_within_half_turn::<7, _>(less_whole_turns(turns))
}

#[inline(always)]
pub fn less_whole_turns(turns: Lanes) -> Lanes {
    // Adding and taking away 1.5 · 2⁵² rounds to a whole number on every platform.
    let rounder = splat(6_755_399_441_055_744.0);
    turns - ((turns + rounder) - rounder)
}

/// Double precision needs 7 terms, and single precision 4.
#[inline(always)]
pub fn sin_cos_within_half_turn<const TERMS: usize, V: Vector>(turns: V) -> (V, V) {
    let double = |(sin, cos): (V, V)| ((sin + sin) * cos, (cos - sin) * (cos + sin));
    double(double(sin_cos_series::<TERMS, V>(turns * V::of(std::f64::consts::FRAC_PI_2))))
}

/// Taylor series with `TERMS` terms after the first: 7 are exact to 0.8 radians, and 3 to 0.05.
#[inline(always)]
pub fn sin_cos_series<const TERMS: usize, V: Vector>(angle: V) -> (V, V) {
    const INVERSE_FACTORIALS: [f64; 20] = {
        let mut values = [1.0; 20];
        let mut n = 1;
        while n < 20 {
            values[n] = values[n - 1] / n as f64;
            n += 1;
        }
        values
    };
    let square = angle * angle;
    let mut sin = V::of(INVERSE_FACTORIALS[2 * TERMS + 1]);
    let mut cos = V::of(INVERSE_FACTORIALS[2 * TERMS]);
    for term in (0..TERMS).rev() {
        sin = V::of(INVERSE_FACTORIALS[2 * term + 1]) - square * sin;
        cos = V::of(INVERSE_FACTORIALS[2 * term]) - square * cos;
    }
    (sin * angle, cos)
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
    fn long_products_neither_overflow_nor_vanish() {
        for value in [1e-18, 0.7, 1e18] {
            assert!((ln_product(&[splat(value); 500]) / (2000.0 * ln(value)) - 1.0).abs() < 1e-12);
        }
    }
}
