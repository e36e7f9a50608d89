//! Whether groups of rows have zero points of their own.

use crate::math::real::ln;
use crate::math::statistics::{median, median_deviation};

/// One group's rows.
#[derive(Clone, Default)]
pub(super) struct Group {
    pub times: Vec<f64>,
    pub velocities: Vec<f64>,
}

impl Group {
    fn extent(&self) -> (f64, f64) {
        self.times
            .iter()
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &t| (low.min(t), high.max(t)))
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Separation {
    None,
    /// Their means differ, but a slow orbit could do that.
    Possible,
    /// They differ where they overlap in time, or by far more than the star's velocity changes within them.
    Clear,
}

/// How far the groups' medians lie apart, in units of the scatter within them.
pub(super) fn distance(groups: &[Group]) -> f64 {
    let centres: Vec<f64> = groups.iter().map(|group| median(group.velocities.iter().copied())).collect();
    let residuals = groups
        .iter()
        .zip(&centres)
        .flat_map(|(group, centre)| group.velocities.iter().map(move |v| v - centre));
    let range = centres.iter().copied().fold(f64::NEG_INFINITY, f64::max)
        - centres.iter().copied().fold(f64::INFINITY, f64::min);
    range / median_deviation(&residuals.collect::<Vec<_>>())
}

pub(super) fn of(groups: &[Group]) -> Separation {
    /// In the Bayesian information criterion: odds of 150 to 1, "very strong" to Kass & Raftery (1995).
    const VERY_STRONG: f64 = 10.0;
    /// In median deviations. An orbit that is cut into stretches of time rarely gives so many.
    const FAR_APART: f64 = 20.0;
    /// A group that lasts less than this many days is a night or a run.
    const SHORTEST_INSTRUMENT: f64 = 10.0;
    let all: Vec<f64> = groups.iter().flat_map(|group| &group.velocities).copied().collect();
    if groups.len() < 2 || all.len() < 3 * groups.len() {
        return Separation::None;
    }
    let rows = all.len() as f64;
    let within: f64 = groups.iter().map(|group| sum_of_squares(&group.velocities)).sum();
    let gain = rows * ln(sum_of_squares(&all) / within) - (groups.len() - 1) as f64 * ln(rows);
    if gain.is_nan() || gain < VERY_STRONG {
        return Separation::None;
    }
    let extents: Vec<(f64, f64)> = groups.iter().map(Group::extent).collect();
    let covered: f64 = extents.iter().map(|(first, last)| last - first).sum();
    let (first, last) = extents.iter().fold(extents[0], |(low, high), &(a, b)| (low.min(a), high.max(b)));
    let overlap = covered > 1.3 * (last - first);
    let last_long = covered > SHORTEST_INSTRUMENT * groups.len() as f64;
    if overlap || last_long && distance(groups) > FAR_APART {
        Separation::Clear
    } else {
        Separation::Possible
    }
}

fn sum_of_squares(values: &[f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| (value - mean) * (value - mean)).sum()
}
