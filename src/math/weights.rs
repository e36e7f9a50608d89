//! Sums in log space, and what importance weights say about themselves.

use super::random::Stream;
use super::real::{exp, ln, ln_1p, square};
use super::statistics::sorted;

pub fn largest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::NEG_INFINITY, f64::max)
}

/// ln(eᵃ + eᵇ).
pub fn ln_add(a: f64, b: f64) -> f64 {
    let (high, low) = if a > b { (a, b) } else { (b, a) };
    if low == f64::NEG_INFINITY { high } else { high + ln_1p(exp(low - high)) }
}

/// ln Σ exp(value); −∞ for no values.
pub fn ln_sum(ln_values: &[f64]) -> f64 {
    let top = largest(ln_values);
    if top.is_finite() { top + ln(ln_values.iter().map(|value| exp(value - top)).sum()) } else { top }
}

/// Weights that sum to one, or zeros if all are zero.
pub fn normalised(ln_weights: &[f64]) -> Vec<f64> {
    let ln_total = ln_sum(ln_weights);
    ln_weights.iter().map(|value| if ln_total.is_finite() { exp(value - ln_total) } else { 0.0 }).collect()
}

/// The importance-sampling estimate from independent draws.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WeightSummary {
    pub ln_mean: f64,
    /// The standard error of `ln_mean`.
    pub ln_sigma: f64,
    /// Kish's (Σw)² / Σw².
    pub effective_sample_size: f64,
}

impl WeightSummary {
    pub fn of(ln_weights: &[f64]) -> Self {
        let count = ln_weights.len() as f64;
        let sum_of_squares: f64 = normalised(ln_weights).into_iter().map(square).sum();
        let relative_variance = (sum_of_squares * count - 1.0).max(0.0) / (count - 1.0).max(1.0);
        Self {
            ln_mean: ln_sum(ln_weights) - ln(count),
            ln_sigma: relative_variance.sqrt(),
            effective_sample_size: if sum_of_squares > 0.0 { 1.0 / sum_of_squares } else { 0.0 },
        }
    }
}

/// The tail index of the weights (Vehtari et al. 2024, with the fit of Zhang & Stephens 2009). Their variance
/// is finite below 0.5, and their mean is unreliable above 0.7. `None` where there is no tail to fit.
pub fn pareto_k(ln_weights: &[f64]) -> Option<f64> {
    let all = sorted(ln_weights.iter().copied());
    let count = (all.len() / 5).min(3 * all.len().isqrt());
    let (&top, &cutoff) = (all.last()?, all.get(all.len().checked_sub(count + 1)?)?);
    let tail: Vec<f64> =
        all[all.len() - count..].iter().map(|value| exp(value - top) - exp(cutoff - top)).collect();
    let quartile = *tail.get(count / 4).filter(|&&quartile| count >= 5 && quartile > 0.0)?;
    let shape = |theta: f64| tail.iter().map(|excess| ln_1p(-theta * excess)).sum::<f64>() / count as f64;
    let nodes = 30 + count.isqrt();
    let node = |index: usize| {
        1.0 / tail[count - 1] + (1.0 - (nodes as f64 / (index as f64 + 0.5)).sqrt()) / (3.0 * quartile)
    };
    let thetas: Vec<f64> = (0..nodes).map(node).collect();
    let profile = |&theta: &f64| {
        let k = shape(theta);
        count as f64 * (ln(-theta / k) - k - 1.0)
    };
    let shares = normalised(&thetas.iter().map(profile).collect::<Vec<_>>());
    let k = shape(super::matrix::dot(&shares, &thetas));
    Some((k * count as f64 + 5.0) / (count as f64 + 10.0)).filter(|k| k.is_finite())
}

/// The rms of error ÷ standard error, for a few thousand weights of this tail index. Most samples lack the rare large
/// weights, and so come out low with a small scatter. It is a fit to Pareto weights, up to where the mean itself fails.
pub fn understatement(tail_index: f64) -> f64 {
    1.0 + 10.0 * square(tail_index.clamp(0.4, 0.7) - 0.4)
}

/// Systematic resampling: `count` indices in ascending order, from weights that sum to one.
pub fn resample(weights: &[f64], count: usize, stream: &mut Stream) -> Vec<usize> {
    let mut indices = Vec::with_capacity(count);
    let mut reached = -stream.uniform();
    for (index, weight) in weights.iter().enumerate() {
        reached += weight * count as f64;
        while indices.len() < count && (indices.len() as f64) < reached {
            indices.push(index);
        }
    }
    indices
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_tail_index_of_pareto_weights() {
        let mut stream = Stream::new(1, "pareto");
        for k in [0.2, 0.9] {
            let ln_weights: Vec<f64> = (0..100_000).map(|_| -k * ln(stream.uniform())).collect();
            // The fit's standard error is (1 + k) / √(tail length).
            assert!((pareto_k(&ln_weights).unwrap() - k).abs() < 3.0 * (1.0 + k) / 30.0);
        }
        assert_eq!(pareto_k(&[0.0; 100]), None);
    }

    #[test]
    fn heavy_tails_understate_the_error_as_foretold() {
        let mut stream = Stream::new(1, "understatement");
        for k in [0.3, 0.5, 0.6, 0.7] {
            let score = |_| {
                let summary =
                    WeightSummary::of(&Vec::from_iter((0..4000).map(|_| -k * ln(stream.uniform()))));
                square((summary.ln_mean + ln(1.0 - k)) / summary.ln_sigma)
            };
            // An rms of 400 is good to about 4%.
            let ratio = ((0..400).map(score).sum::<f64>() / 400.0).sqrt() / understatement(k);
            assert!((ratio - 1.0).abs() < 0.15, "{k}: {ratio}");
        }
    }

    #[test]
    fn summarises_weights() {
        let summary = WeightSummary::of(&[-1000.0, -1000.0, f64::NEG_INFINITY, f64::NEG_INFINITY]);
        assert!((summary.ln_mean + 1000.0 + ln(2.0)).abs() < 1e-9);
        assert!((summary.effective_sample_size - 2.0).abs() < 1e-9);
        assert_eq!(resample(&[0.25, 0.0, 0.75], 4, &mut Stream::new(1, "")), [0, 2, 2, 2]);
    }
}
