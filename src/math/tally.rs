//! Sums over, and samples from, more weighted draws than memory should hold.

use super::order::Order;
use super::random::Stream;
use super::real::{exp, ln};
use super::weights::{WeightSummary, ln_add, pareto_k};

/// Priority sampling (Duffield, Lund & Thorup 2007): a bounded subset whose raised weights keep sums unbiased.
pub struct Reservoir<T> {
    capacity: usize,
    ln_threshold: f64,
    /// Priority, weight and item; the first two as logarithms.
    held: Vec<(f64, f64, T)>,
    stream: Stream,
}

impl<T> Reservoir<T> {
    pub fn new(capacity: usize, stream: Stream) -> Self {
        Self { capacity, ln_threshold: f64::NEG_INFINITY, held: Vec::new(), stream }
    }

    pub fn offer(&mut self, ln_weight: f64, item: impl FnOnce() -> T) {
        let ln_priority = ln_weight - ln(self.stream.uniform());
        if ln_priority > self.ln_threshold {
            self.held.push((ln_priority, ln_weight, item()));
        }
        if self.held.len() > self.capacity + self.capacity / 2 {
            self.held.order_by(|a, b| b.0.total_cmp(&a.0));
            self.ln_threshold = self.held[self.capacity].0;
            self.held.truncate(self.capacity);
        }
    }

    /// Each item, after the logarithm of its raised weight.
    pub fn weighted(&self) -> impl Iterator<Item = (f64, &T)> + Clone {
        self.held.iter().map(|(_, ln_weight, item)| (ln_weight.max(self.ln_threshold), item))
    }
}

/// The running sums of importance sampling.
#[derive(Clone)]
pub struct Tally {
    count: f64,
    ln_sum: f64,
    ln_sum_of_squares: f64,
    /// The first weights, from which the tail is judged.
    sample: Vec<f64>,
}

impl Default for Tally {
    fn default() -> Self {
        Self {
            count: 0.0,
            ln_sum: f64::NEG_INFINITY,
            ln_sum_of_squares: f64::NEG_INFINITY,
            sample: Vec::new(),
        }
    }
}

impl Tally {
    pub fn add(&mut self, ln_weight: f64) {
        self.count += 1.0;
        if ln_weight > self.ln_sum - 40.0 {
            self.ln_sum = ln_add(self.ln_sum, ln_weight);
            self.ln_sum_of_squares = ln_add(self.ln_sum_of_squares, 2.0 * ln_weight);
        }
        if self.sample.len() < 200_000 {
            self.sample.push(ln_weight);
        }
    }

    pub fn summary(&self) -> WeightSummary {
        let effective_sample_size =
            if self.ln_sum.is_finite() { exp(2.0 * self.ln_sum - self.ln_sum_of_squares) } else { 0.0 };
        let ln_sigma = (1.0 / effective_sample_size - 1.0 / self.count).max(0.0).sqrt();
        WeightSummary { ln_mean: self.ln_sum - ln(self.count), ln_sigma, effective_sample_size }
    }

    pub fn pareto_k(&self) -> Option<f64> {
        pareto_k(&self.sample)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reservoir_keeps_the_total_weight() {
        let (mut reservoir, mut tally) =
            (Reservoir::new(2500, Stream::new(1, "reservoir")), Tally::default());
        for weight in 1..=100_000 {
            reservoir.offer(ln(f64::from(weight)), || ());
            tally.add(ln(f64::from(weight)));
        }
        let total: f64 = reservoir.weighted().map(|(ln_weight, ())| exp(ln_weight)).sum();
        // The relative error is at most 1 / √capacity.
        assert!((total / 5.000_05e9 - 1.0).abs() < 3.0 / 50.0);
        assert!((tally.summary().ln_mean - ln(50_000.5)).abs() < 1e-9);
    }
}
