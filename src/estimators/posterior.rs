//! The posterior of one model, from weighted draws.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use serde::{Deserialize, Serialize};

use crate::math::real::{atan2, cos, sin, wrap};
use crate::math::statistics::{quantile, sorted};
use crate::model::{Column, Parameters};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Posterior {
    /// The time at which mean anomalies hold.
    pub epoch: f64,
    pub columns: Vec<Column>,
    /// Equally weighted rows. A planet keeps its number from row to row.
    pub draws: Vec<Vec<f64>>,
    /// A draw of high posterior density, for drawing the fit.
    pub best: Parameters,
    /// The highest likelihood that any draw reached.
    pub max_ln_likelihood: f64,
    /// If so, planets are numbered by their periods; otherwise by their priors.
    pub shared_period_prior: bool,
    pub inclusion: Inclusion,
}

/// A median and the central 68%.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Interval {
    #[serde(flatten)]
    pub column: Column,
    pub median: f64,
    pub low: f64,
    pub high: f64,
}

impl Posterior {
    /// One column of the draws. Angles are unwrapped about their mean direction, so they may leave [0, 2π).
    pub fn values(&self, column: usize) -> Vec<f64> {
        let values = self.draws.iter().map(|row| row[column]);
        if self.columns[column].unit != "rad" {
            return values.collect();
        }
        let centre = wrap(atan2(values.clone().map(sin).sum(), values.clone().map(cos).sum()), TAU);
        values.map(|angle| centre - PI + wrap(angle - centre + PI, TAU)).collect()
    }

    pub fn intervals(&self) -> Vec<Interval> {
        let interval = |(index, column): (usize, &Column)| {
            let values = sorted(self.values(index));
            let [low, median, high] = [0.1587, 0.5, 0.8413].map(|share| quantile(&values, share));
            Interval { column: column.clone(), median, low, high }
        };
        if self.draws.is_empty() {
            Vec::new()
        } else {
            self.columns.iter().enumerate().map(interval).collect()
        }
    }

    /// Whether a posterior read from a file has the shape that the other methods rely on.
    pub fn is_well_formed(&self) -> bool {
        self.best.row().len() == self.columns.len()
            && self.draws.iter().all(|row| row.len() == self.columns.len())
    }
}

/// The probability of at least one planet in each of many overlapping frequency windows, 1 / span wide:
/// the true inclusion probability of Hara et al. (2022).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Inclusion {
    /// In cycles a day.
    pub width: f64,
    /// Window k is centred on k · width / `OVERLAP`. Those with next to no probability are left out.
    pub windows: Vec<(u64, f64)>,
}

impl Inclusion {
    const OVERLAP: u64 = 5;
    const NEGLIGIBLE: f64 = 5e-4;

    /// From each draw's weight and planet frequencies. The weights sum to one.
    pub fn new<F: IntoIterator<Item = f64>>(width: f64, draws: impl IntoIterator<Item = (f64, F)>) -> Self {
        let (mut sums, mut touched) = (BTreeMap::new(), Vec::new());
        for (weight, frequencies) in draws {
            for frequency in frequencies {
                let nearest = (frequency / width * Self::OVERLAP as f64).round() as u64;
                touched.extend(nearest.saturating_sub(Self::OVERLAP / 2)..=nearest + Self::OVERLAP / 2);
            }
            touched.sort_unstable();
            touched.dedup();
            touched.drain(..).for_each(|window| *sums.entry(window).or_insert(0.0) += weight);
        }
        Self::from_sums(width, sums)
    }

    /// A weighted average, over models or over independent runs.
    pub fn mixed<'a>(parts: impl IntoIterator<Item = (f64, &'a Self)>) -> Self {
        let (mut sums, mut width) = (BTreeMap::new(), 0.0);
        for (weight, part) in parts {
            width = part.width;
            part.windows
                .iter()
                .for_each(|&(window, share)| *sums.entry(window).or_insert(0.0) += weight * share);
        }
        Self::from_sums(width, sums)
    }

    fn from_sums(width: f64, sums: BTreeMap<u64, f64>) -> Self {
        let kept = sums.into_iter().filter(|&(window, share)| window > 0 && share > Self::NEGLIGIBLE);
        Self {
            width,
            windows: kept.map(|(window, share)| (window, (share * 1e6).round().min(1e6) / 1e6)).collect(),
        }
    }

    /// A window's central frequency.
    pub fn frequency(&self, window: u64) -> f64 {
        window as f64 * self.width / Self::OVERLAP as f64
    }

    /// The likeliest windows that do not overlap, likeliest first.
    pub fn peaks(&self, least_probability: f64) -> Vec<(u64, f64)> {
        let mut candidates: Vec<_> =
            self.windows.iter().filter(|(_, share)| *share >= least_probability).collect();
        candidates.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut peaks: Vec<(u64, f64)> = Vec::new();
        for &(window, share) in candidates {
            if peaks.iter().all(|peak| peak.0.abs_diff(window) >= Self::OVERLAP) {
                peaks.push((window, share));
            }
        }
        peaks
    }
}
