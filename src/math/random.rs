//! Named random streams. The distributions are ours, because `rand` may change its own between versions.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::hash::stable_hash;
use super::real::{ln, pow};

#[derive(Clone, Debug)]
pub struct Stream {
    generator: Xoshiro256PlusPlus,
    spare_normal: Option<f64>,
}

impl Stream {
    /// The same seed and name always give the same stream.
    pub fn new(seed: u64, name: &str) -> Self {
        let mut state = [0; 32];
        for (word, bytes) in state.chunks_exact_mut(8).enumerate() {
            bytes.copy_from_slice(&stable_hash(format!("{word}/{seed}/{name}").as_bytes()).to_le_bytes());
        }
        Self { generator: Xoshiro256PlusPlus::from_seed(state), spare_normal: None }
    }

    /// An independent stream, fixed by this one's state.
    pub fn fork(&mut self) -> Self {
        Self::new(self.generator.next_u64(), "fork")
    }

    /// Uniform on the open interval (0, 1).
    pub fn uniform(&mut self) -> f64 {
        ((self.generator.next_u64() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.uniform()
    }

    /// Uniform on 0..count.
    pub fn below(&mut self, count: usize) -> usize {
        (((self.generator.next_u64() >> 32) * count as u64) >> 32) as usize
    }

    /// Standard normal, by Marsaglia's polar method.
    pub fn normal(&mut self) -> f64 {
        if let Some(spare) = self.spare_normal.take() {
            return spare;
        }
        loop {
            let (x, y) = (self.between(-1.0, 1.0), self.between(-1.0, 1.0));
            let radius_squared = x * x + y * y;
            if radius_squared < 1.0 {
                let scale = (-2.0 * ln(radius_squared) / radius_squared).sqrt();
                self.spare_normal = Some(y * scale);
                return x * scale;
            }
        }
    }

    /// Gamma with unit scale (Marsaglia & Tsang 2000).
    pub fn gamma(&mut self, shape: f64) -> f64 {
        if shape < 1.0 {
            return self.gamma(shape + 1.0) * pow(self.uniform(), 1.0 / shape);
        }
        let d = shape - 1.0 / 3.0;
        loop {
            let x = self.normal();
            let root = 1.0 + x / (9.0 * d).sqrt();
            let cube = root * root * root;
            if cube > 0.0 && ln(self.uniform()) < 0.5 * x * x + d * (1.0 - cube + ln(cube)) {
                return d * cube;
            }
        }
    }

    /// An index drawn in proportion to `weights`.
    pub fn pick(&mut self, weights: &[f64]) -> usize {
        let mut rest = self.uniform() * weights.iter().sum::<f64>();
        let reaches = |weight: &f64| {
            rest -= weight;
            rest < 0.0
        };
        weights.iter().position(reaches).unwrap_or(weights.len() - 1)
    }

    /// An index drawn from running totals of weights.
    pub fn pick_cumulative(&mut self, totals: &[f64]) -> usize {
        let chosen = self.uniform() * totals[totals.len() - 1];
        totals.partition_point(|&total| total <= chosen).min(totals.len() - 1)
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::statistics::{mean, variance};

    #[test]
    fn draws_have_the_right_moments() {
        let mut stream = Stream::new(1, "moments");
        let mut check = |draw: fn(&mut Stream) -> f64, expected_mean: f64, expected_variance: f64| {
            let draws: Vec<f64> = (0..100_000).map(|_| draw(&mut stream)).collect();
            assert!((mean(&draws) - expected_mean).abs() < 4.0 * (expected_variance / 1e5).sqrt());
            assert!((variance(&draws) / expected_variance - 1.0).abs() < 0.05);
        };
        check(Stream::uniform, 0.5, 1.0 / 12.0);
        check(Stream::normal, 0.0, 1.0);
        check(|stream| stream.gamma(3.0), 3.0, 3.0);
        check(|stream| stream.gamma(0.6), 0.6, 0.6);
        check(|stream| stream.pick(&[1.0, 0.0, 3.0]) as f64, 1.5, 0.75);
    }
}
