//! Elementary functions from one maths library, so that every platform rounds alike.

pub use libm::{acos, asinh, atan, atan2, cos, erfc, exp, expm1, hypot, log10, pow, sin, sincos, sinh, tan};
pub use libm::{acosh, cosh};
pub use libm::{lgamma as ln_gamma, log as ln, log1p as ln_1p};

pub const LN_TAU: f64 = 1.837_877_066_409_345_6;

pub fn square(x: f64) -> f64 {
    x * x
}

pub fn ln_factorial(n: usize) -> f64 {
    (2..=n).map(|k| ln(k as f64)).sum()
}

/// Converts a natural logarithm to dex.
pub fn to_dex(ln_value: f64) -> f64 {
    ln_value / std::f64::consts::LN_10
}

/// Brings `x` into [0, period).
pub fn wrap(x: f64, period: f64) -> f64 {
    let wrapped = x - period * (x / period).floor();
    if (0.0..period).contains(&wrapped) { wrapped } else { 0.0 }
}
