//! What many simulations say of each method: how often it is fooled, and whether its probabilities come true.

use serde::{Deserialize, Serialize};

use super::{Answer, Trial};
use crate::study::export::Table;
use crate::study::export::number::ABSENT;
use crate::survey::tables::{cell, rounded};

/// Odds at which a planet may be claimed. They include Kass and Raftery's 3, 20 and 150.
pub const THRESHOLDS: [f64; 8] = [1.0, 3.0, 10.0, 20.0, 50.0, 150.0, 1e3, 1e4];
const SUMMARISED: [f64; 3] = [1.0, 20.0, 150.0];
/// Explains [`Rates::summary_table`].
pub const KEY_TO_SUMMARY: &str = "\"False\" claims a planet too many, and \"found\" all the real ones, at these odds. Errors are binomial.";
/// The edges of the bins of stated probability. They narrow towards the ends, where most statements lie.
const EDGES: [f64; 9] = [0.0, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 1.0];

/// A binomial count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Count {
    pub hits: usize,
    pub of: usize,
}

impl Count {
    fn add(&mut self, hit: bool) {
        self.hits += usize::from(hit);
        self.of += 1;
    }

    pub fn share(&self) -> Option<f64> {
        (self.of > 0).then(|| self.hits as f64 / self.of as f64)
    }

    /// Wilson's (1927) interval of one standard deviation. Unlike √(p(1 − p)/n), it has a width at no hits.
    pub fn interval(&self) -> Option<(f64, f64)> {
        let (share, count) = (self.share()?, self.of as f64);
        let centre = (count * share + 0.5) / (count + 1.0);
        let half = (count * share * (1.0 - share) + 0.25).sqrt() / (count + 1.0);
        Some(((centre - half).max(0.0), (centre + half).min(1.0)))
    }

    fn in_percent(&self) -> String {
        let spelt = |(share, (low, high)): (f64, (f64, f64))| {
            let error = 50.0 * (high - low);
            let decimals = if error < 0.1 { 2 } else { 1 };
            format!("{:.decimals$} ± {error:.decimals$}", 100.0 * share)
        };
        self.share().zip(self.interval()).map_or(ABSENT.into(), spelt)
    }

    fn cells(&self) -> [String; 5] {
        let (low, high) = self.interval().unzip();
        let [share, low, high] = [self.share(), low, high].map(|value| cell(value.map(rounded)));
        [self.hits.to_string(), self.of.to_string(), share, low, high]
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AtThreshold {
    pub odds: f64,
    /// Simulations in which the method claims more planets than there are.
    pub false_discoveries: Count,
    /// Simulations with planets, in which it claims at least as many as there are.
    pub detections: Count,
}

/// The statements "there are at least k planets" whose probability lies in one bin.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reliability {
    /// Their mean probability.
    pub stated: f64,
    pub came_true: Count,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MethodRates {
    /// The method's id, with any changed settings.
    pub variant: String,
    pub label: String,
    /// Simulations on which it gave no answer. They count in no rate.
    pub failures: usize,
    pub thresholds: Vec<AtThreshold>,
    /// Empty for a method that gives p-values.
    pub reliability: Vec<Reliability>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Rates {
    pub simulations: usize,
    pub methods: Vec<MethodRates>,
}

impl Rates {
    /// The trials must come from one experiment.
    pub fn of(trials: &[Trial]) -> Self {
        let answers = trials.first().map_or(&[][..], |trial| &trial.answers);
        let of_method = |(index, first): (usize, &Answer)| {
            MethodRates::of(first, trials.iter().map(|trial| (trial.planets, trial.answers.get(index))))
        };
        Self { simulations: trials.len(), methods: answers.iter().enumerate().map(of_method).collect() }
    }

    /// For people: the rates at three thresholds, in percent.
    pub fn summary_table(&self) -> Table {
        let mut table = Table::new(["Method"]);
        for kind in ["False", "Found"] {
            table.header.extend(SUMMARISED.map(|odds| format!("{kind} at {odds}:1, %")));
        }
        table.header.push("Failed".into());
        for method in &self.methods {
            let shown = || method.thresholds.iter().filter(|at| SUMMARISED.contains(&at.odds));
            let counts = shown().map(|at| at.false_discoveries).chain(shown().map(|at| at.detections));
            let mut row = vec![method.variant.clone()];
            row.extend(counts.map(|count| count.in_percent()).chain([method.failures.to_string()]));
            table.rows.push(row);
        }
        table
    }

    pub fn thresholds_table(&self) -> Table {
        let mut table = Table::new([
            "method",
            "odds",
            "false_discoveries",
            "false_trials",
            "false_rate",
            "false_rate_low",
            "false_rate_high",
            "detections",
            "detection_trials",
            "detection_rate",
            "detection_rate_low",
            "detection_rate_high",
            "failures",
        ]);
        for method in &self.methods {
            table.rows.extend(method.thresholds.iter().map(|at| {
                let (start, end) =
                    ([method.variant.clone(), at.odds.to_string()], [method.failures.to_string()]);
                [&start[..], &at.false_discoveries.cells(), &at.detections.cells(), &end].concat()
            }));
        }
        table
    }

    pub fn reliability_table(&self) -> Table {
        let mut table = Table::new([
            "method",
            "stated_probability",
            "came_true",
            "statements",
            "true_probability",
            "true_probability_low",
            "true_probability_high",
        ]);
        for method in &self.methods {
            table.rows.extend(method.reliability.iter().map(|bin| {
                [&[method.variant.clone(), rounded(bin.stated).to_string()][..], &bin.came_true.cells()]
                    .concat()
            }));
        }
        table
    }
}

impl MethodRates {
    /// From each simulation's true number of planets, and the method's answer to it.
    fn of<'a>(named_as: &Answer, answers: impl Iterator<Item = (usize, Option<&'a Answer>)>) -> Self {
        let empty =
            |odds| AtThreshold { odds, false_discoveries: Count::default(), detections: Count::default() };
        let (mut thresholds, mut failures) = (THRESHOLDS.map(empty), 0);
        let mut bins = [(0.0, Count::default()); EDGES.len() - 1];
        for (truth, answer) in answers {
            let Some(answer) = answer.filter(|answer| !answer.claims.is_empty()) else {
                failures += 1;
                continue;
            };
            let claim_of = |planets: usize| answer.claims.iter().find(|claim| claim.planets == planets);
            for at in &mut thresholds {
                let least = at.odds / (1.0 + at.odds);
                if let Some(claim) = claim_of(truth + 1) {
                    at.false_discoveries.add(claim.confidence > least);
                }
                if let Some(claim) = claim_of(truth) {
                    at.detections.add(claim.confidence > least);
                }
            }
            for claim in answer.claims.iter().filter(|_| !answer.from_p_values) {
                let bin = EDGES[1..EDGES.len() - 1].partition_point(|&edge| edge <= claim.confidence);
                bins[bin].0 += claim.confidence;
                bins[bin].1.add(truth >= claim.planets);
            }
        }
        let filled = bins.into_iter().filter(|(_, count)| count.of > 0);
        let mean =
            |(sum, came_true): (f64, Count)| Reliability { stated: sum / came_true.of as f64, came_true };
        Self {
            variant: named_as.variant.clone(),
            label: named_as.label.clone(),
            failures,
            thresholds: thresholds.into(),
            reliability: filled.map(mean).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::Claim;
    use super::*;

    fn trial(planets: usize, confidences: &[f64]) -> Trial {
        let claims = confidences.iter().zip(1..).map(|(&confidence, planets)| Claim { planets, confidence });
        Trial {
            planets,
            answers: vec![Answer { claims: claims.collect(), ..Answer::default() }],
            ..Trial::default()
        }
    }

    #[test]
    fn a_claim_is_false_only_beyond_the_true_number() {
        let trials = [trial(0, &[0.8, 0.0]), trial(1, &[1.0, 0.2]), trial(2, &[1.0, 0.85]), trial(1, &[])];
        let rates = &Rates::of(&trials).methods[0];
        let at =
            |index: usize| (rates.thresholds[index].false_discoveries, rates.thresholds[index].detections);
        assert_eq!(at(1), (Count { hits: 1, of: 2 }, Count { hits: 2, of: 2 }));
        assert_eq!(at(2), (Count { hits: 0, of: 2 }, Count { hits: 1, of: 2 }));
        assert_eq!(rates.failures, 1);
        assert_eq!(rates.reliability[2], Reliability { stated: 0.825, came_true: Count { hits: 1, of: 2 } });
    }

    #[test]
    fn no_hits_still_have_an_error() {
        assert_eq!(Count { hits: 0, of: 99 }.interval(), Some((0.0, 0.01)));
        let (low, high) = Count { hits: 5000, of: 10_000 }.interval().unwrap();
        assert!((high - low - 0.01).abs() < 1e-6);
    }
}
