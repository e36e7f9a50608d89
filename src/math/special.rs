//! Distribution functions and their inverses.

use std::f64::consts::SQRT_2;

use super::real::{LN_TAU, erfc, exp, ln, ln_1p, ln_gamma};

/// Below this z, Φ nears the end of double precision, and three terms of its asymptotic series are exact.
const FAR_TAIL: f64 = -30.0;
/// Below this, even ln Φ + z²/2 cancels away, and Mills's ratio is −1/z.
const FARTHEST_TAIL: f64 = -1e4;
/// Newton's method doubles its digits at each step, so one this small leaves nothing.
const LAST_STEP: f64 = 1e-9;
/// From here three terms of digamma's asymptotic series give nine digits.
const ASYMPTOTIC_DIGAMMA: f64 = 8.0;
/// None of the iterations below needs nearly this many.
const MOST_ITERATIONS: u32 = 400;
/// Relative: rounding in the continued fraction, and in the distribution that it gives.
const FRACTION_TOLERANCE: f64 = 1e-15;
const QUANTILE_TOLERANCE: f64 = 1e-13;

pub fn normal_cdf(z: f64) -> f64 {
    0.5 * erfc(-z / SQRT_2)
}

/// ln Φ(z), good far into the lower tail.
pub fn ln_normal_cdf(z: f64) -> f64 {
    if z > FAR_TAIL {
        return ln(normal_cdf(z));
    }
    let inverse_square = 1.0 / (z * z);
    let series = -inverse_square * (1.0 - 3.0 * inverse_square * (1.0 - 5.0 * inverse_square));
    -0.5 * (z * z + LN_TAU) - ln(-z) + ln_1p(series)
}

/// The z at which ln Φ(z) = `ln_p`, by Newton's method on a concave function.
pub fn normal_quantile_of_ln(ln_p: f64) -> f64 {
    let mut z = -(-2.0 * ln_p).sqrt();
    for _ in 0..MOST_ITERATIONS {
        let ln_cdf = ln_normal_cdf(z);
        let mills_ratio = if z < FARTHEST_TAIL { -1.0 / z } else { exp(ln_cdf + 0.5 * (z * z + LN_TAU)) };
        let step = (ln_p - ln_cdf) * mills_ratio;
        z += step;
        if step.abs() < LAST_STEP * (1.0 + z.abs()) {
            break;
        }
    }
    z
}

pub fn normal_quantile(p: f64) -> f64 {
    if p > 0.5 { -normal_quantile_of_ln(ln(1.0 - p)) } else { normal_quantile_of_ln(ln(p)) }
}

/// The point a share `u` of the way through a standard normal cut to (low, high), and ln of the mass kept.
pub fn truncated_normal(u: f64, low: f64, high: f64) -> (f64, f64) {
    if low + high > 0.0 {
        let (z, ln_mass) = truncated_normal(1.0 - u, -high, -low);
        return (-z, ln_mass);
    }
    let ln_below_high = ln_normal_cdf(high);
    let kept = 1.0 - exp(ln_normal_cdf(low) - ln_below_high);
    let z = normal_quantile_of_ln(ln_below_high + ln_1p(-(1.0 - u) * kept));
    (z.clamp(low, high), ln_below_high + ln(kept))
}

/// The slope of ln Γ, for positive x: its recurrence, then its asymptotic series (DLMF 5.11.2).
pub fn digamma(x: f64) -> f64 {
    if x < ASYMPTOTIC_DIGAMMA {
        return digamma(x + 1.0) - 1.0 / x;
    }
    let inverse_square = 1.0 / (x * x);
    ln(x) - 0.5 / x - inverse_square * (1.0 / 12.0 - inverse_square * (1.0 / 120.0 - inverse_square / 252.0))
}

pub fn ln_beta(a: f64, b: f64) -> f64 {
    ln_gamma(a) + ln_gamma(b) - ln_gamma(a + b)
}

/// The regularised incomplete beta function, by its continued fraction (DLMF 8.17.22).
pub fn beta_cdf(x: f64, a: f64, b: f64) -> f64 {
    if x <= 0.0 || x >= 1.0 {
        return x.clamp(0.0, 1.0);
    }
    // The fraction converges fast only below this. The margin keeps rounding from reflecting x for ever.
    let turning_point = (a + 1.0) / (a + b + 2.0) + 1e-12;
    if x > turning_point {
        return 1.0 - beta_cdf(1.0 - x, b, a);
    }
    let (mut fraction, mut upper, mut lower) = (1.0, 1.0, 0.0);
    for index in 1..MOST_ITERATIONS {
        let m = f64::from(index / 2);
        let term = match index % 2 {
            0 => m * (b - m) * x / ((a + 2.0 * m - 1.0) * (a + 2.0 * m)),
            _ => -(a + m) * (a + b + m) * x / ((a + 2.0 * m) * (a + 2.0 * m + 1.0)),
        };
        (upper, lower) = (1.0 + term / upper, 1.0 / (1.0 + term * lower));
        fraction *= upper * lower;
        if (upper * lower - 1.0).abs() < FRACTION_TOLERANCE {
            break;
        }
    }
    exp(a * ln(x) + b * ln_1p(-x) - ln_beta(a, b)) / (a * fraction)
}

/// Newton's method, with bisection wherever it would leave the bracket.
pub fn beta_quantile(p: f64, a: f64, b: f64) -> f64 {
    let (mut low, mut high, mut x) = (0.0, 1.0, a / (a + b));
    let ln_norm = ln_beta(a, b);
    for _ in 0..MOST_ITERATIONS {
        let excess = beta_cdf(x, a, b) - p;
        *(if excess > 0.0 { &mut high } else { &mut low }) = x;
        let newton = x - excess / exp((a - 1.0) * ln(x) + (b - 1.0) * ln_1p(-x) - ln_norm);
        if (newton - x).abs() <= QUANTILE_TOLERANCE * x {
            break;
        }
        x = if low < newton && newton < high { newton } else { 0.5 * (low + high) };
    }
    x
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_invert_their_distributions() {
        assert!((normal_quantile(0.975) - 1.959_963_984_540_054).abs() < 1e-10);
        assert!((digamma(1.0) + 0.577_215_664_9).abs() < 1e-8);
        assert!((beta_cdf(0.3, 2.0, 3.0) - 0.3483).abs() < 1e-12);
        for p in [1e-9, 0.02, 0.5, 0.93, 0.999_999] {
            assert!((normal_cdf(normal_quantile(p)) / p - 1.0).abs() < 1e-9);
            assert!((beta_cdf(beta_quantile(p, 0.867, 3.03), 0.867, 3.03) / p - 1.0).abs() < 1e-9);
        }
    }

    #[test]
    fn truncation_works_far_in_the_tail() {
        let (z, ln_mass) = truncated_normal(0.5, 1000.0, 2000.0);
        assert!((z - 1000.0 - ln(2.0) / 1000.0).abs() < 1e-6);
        assert!((ln_mass + 500_007.826_694_8).abs() < 1e-4);
    }
}
