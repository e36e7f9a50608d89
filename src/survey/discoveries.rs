//! The list of detections whose expected share of false ones stays under a chosen rate (Müller et al. 2004).
//!
//! A signal of probability p is false with probability 1 − p, so a list is expected to hold Σ (1 − p) false ones.

use super::{Signal, Star};
use crate::math::order::Order;

pub const DEFAULT_FALSE_DISCOVERY_RATE: f64 = 0.05;

/// Many certain planets leave room in the rate for any signal at all. One that is likelier false than true stays out.
const LEAST_PROBABILITY: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Candidate<'a> {
    pub star: &'a Star,
    pub signal: &'a Signal,
    /// Of the list that ends with this signal and its equals. `None` for one that is set aside.
    pub expected_false_share: Option<f64>,
    pub detected: bool,
}

/// Every signal of every star, likeliest first. Those that are set aside come last, and are never detected.
pub fn candidates(stars: &[Star], rate: f64) -> Vec<Candidate<'_>> {
    let mut signals: Vec<(&Star, &Signal)> =
        stars.iter().flat_map(|star| star.signals.iter().map(move |signal| (star, signal))).collect();
    signals.order_by(|a, b| b.1.probability.total_cmp(&a.1.probability));
    let set_aside = Vec::from_iter(signals.extract_if(.., |(_, signal)| signal.set_aside.is_some()));
    let (mut listed, mut expected_false) = (Vec::new(), 0.0);
    // Equals enter together, so that no star's name decides.
    for equals in signals.chunk_by(|a, b| a.1.probability == b.1.probability) {
        let probability = equals[0].1.probability;
        expected_false += (1.0 - probability) * equals.len() as f64;
        let expected_false_share = expected_false / (listed.len() + equals.len()) as f64;
        let detected = expected_false_share <= rate && probability > LEAST_PROBABILITY;
        listed.extend(equals.iter().map(|&(star, signal)| Candidate {
            star,
            signal,
            expected_false_share: Some(expected_false_share),
            detected,
        }));
    }
    let undetected = |(star, signal)| Candidate { star, signal, expected_false_share: None, detected: false };
    listed.extend(set_aside.into_iter().map(undetected));
    listed
}

/// The [`candidates`] that count as detected.
pub fn discoveries(stars: &[Star], rate: f64) -> Vec<Candidate<'_>> {
    candidates(stars, rate).into_iter().filter(|candidate| candidate.detected).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn detected(probabilities: &[f64], rate: f64) -> Vec<f64> {
        let signals = probabilities.iter().map(|&probability| Signal { probability, ..Signal::default() });
        let stars = [Star { signals: signals.collect(), ..Star::default() }];
        discoveries(&stars, rate).iter().map(|found| found.signal.probability).collect()
    }

    #[test]
    fn the_list_is_the_longest_within_the_rate() {
        // The expected shares are 0, 0.02, 0.047 and 0.135.
        assert_eq!(detected(&[0.9, 1.0, 0.6, 0.96], 0.05), [1.0, 0.96, 0.9]);
        assert_eq!(detected(&[0.9, 1.0, 0.6, 0.96], 0.01), [1.0]);
    }

    #[test]
    fn equals_enter_together_and_unlikely_signals_never() {
        assert_eq!(detected(&[1.0, 0.9, 0.9], 0.06), [1.0]);
        assert_eq!(detected(&[1.0, 1.0, 1.0, 0.4], 0.2), [1.0; 3]);
    }
}
