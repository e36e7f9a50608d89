//! Peaks and integrals of functions of one variable, given by their logarithm.

use std::f64::consts::PI;

use super::real::{asinh, cos, hypot, ln, sinh};
use super::weights::ln_sum;

/// The Gauss–Legendre nodes and weights on (0, 1).
pub fn gauss_legendre(order: usize) -> Vec<(f64, f64)> {
    let n = order as f64;
    let node = |index: usize| {
        let (mut x, mut slope) = (cos(PI * (index as f64 + 0.75) / (n + 0.5)), 1.0);
        for _ in 0..6 {
            let (value, before) = (0..order).map(|k| k as f64).fold((1.0, 0.0), |(value, before), k| {
                (((2.0 * k + 1.0) * x * value - k * before) / (k + 1.0), value)
            });
            slope = n * (x * value - before) / (x * x - 1.0);
            x -= value / slope;
        }
        (0.5 * (1.0 - x), 1.0 / ((1.0 - x * x) * slope * slope))
    };
    (0..order).map(node).collect()
}

/// The place and height of the highest peak that a grid of `cells` sees, refined by golden sections.
pub fn find_peak(f: &mut dyn FnMut(f64) -> f64, low: f64, high: f64, cells: usize) -> (f64, f64) {
    let step = (high - low) / cells as f64;
    let grid = (0..cells).map(|cell| low + step * (cell as f64 + 0.5)).map(|x| (x, f(x)));
    let mut best = grid.fold((low + 0.5 * step, f64::NEG_INFINITY), |a, b| if b.1 > a.1 { b } else { a });
    let (mut left, mut right) = ((best.0 - step).max(low), (best.0 + step).min(high));
    for _ in 0..28 {
        let far = if right - best.0 > best.0 - left { right } else { left };
        let x = best.0 + 0.381_966 * (far - best.0);
        let mut other = (x, f(x));
        if other.1 > best.1 {
            std::mem::swap(&mut best, &mut other);
        }
        *(if other.0 < best.0 { &mut left } else { &mut right }) = other.0;
    }
    best
}

pub struct Integral {
    pub ln_value: f64,
    /// The place of the integrand's peak, and its logarithm there.
    pub peak: (f64, f64),
    /// Where the rule evaluated it.
    pub nodes: Vec<f64>,
}

/// ln ∫ exp f, for one peak of any width. The rule's nodes crowd at the peak and stop where nothing is left.
pub fn ln_integral(f: &mut dyn FnMut(f64) -> f64, low: f64, high: f64, rule: &[(f64, f64)]) -> Integral {
    let (centre, top) = find_peak(f, low, high, 16);
    let [(left, left_width), (right, right_width)] = [low, high].map(|bound| {
        let (mut edge, mut reach) = (bound - centre, bound - centre);
        for _ in 0..40 {
            let fall = top - f(centre + reach);
            if fall < 2.0 {
                break;
            }
            edge = if fall > 30.0 { reach } else { edge };
            reach *= 0.5;
        }
        (edge, reach.abs())
    });
    let width = left_width.max(right_width).max(1e-300);
    let (from, to) = (asinh(left / width), asinh(right / width));
    let offsets: Vec<f64> = rule.iter().map(|(share, _)| width * sinh(from + share * (to - from))).collect();
    let term = |(offset, (_, weight)): (&f64, &(f64, f64))| {
        f(centre + offset) + ln(weight * (to - from) * hypot(width, *offset))
    };
    let terms: Vec<f64> = offsets.iter().zip(rule).map(term).collect();
    let nodes = offsets.iter().map(|offset| centre + offset).collect();
    Integral { ln_value: ln_sum(&terms), peak: (centre, top), nodes }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::real::{LN_TAU, square};

    #[test]
    fn integrates_narrow_peaks_edges_and_plateaus() {
        let rule = gauss_legendre(40);
        let error =
            |f: fn(f64) -> f64, exact: f64| (ln_integral(&mut { f }, 0.0, 1.0, &rule).ln_value - exact).abs();
        assert!(error(|x| -0.5 * square((x - 0.3) / 1e-5), ln(1e-5) + 0.5 * LN_TAU) < 1e-6);
        assert!(error(|x| -1e3 * x, -ln(1e3)) < 1e-6);
        assert!(error(|_| 0.0, 0.0) < 1e-9);
    }
}
