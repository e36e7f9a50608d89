//! Whether groups of rows have zero points of their own.

use crate::math::real::ln;
use crate::math::statistics::{median, median_deviation};

/// One group's rows.
#[derive(Clone, Default)]
pub(super) struct Group {
    pub times: Vec<f64>,
    pub velocities: Vec<f64>,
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
fn distance(groups: &[Group]) -> f64 {
    let centres: Vec<f64> = groups.iter().map(|group| median(group.velocities.iter().copied())).collect();
    let residuals = groups
        .iter()
        .zip(&centres)
        .flat_map(|(group, centre)| group.velocities.iter().map(move |v| v - centre));
    let (lowest, highest) = extent(centres.iter().copied());
    (highest - lowest) / median_deviation(&residuals.collect::<Vec<_>>())
}

pub(super) fn of(groups: &[Group]) -> Separation {
    /// In the Bayesian information criterion: odds of 150 to 1, "very strong" to Kass & Raftery (1995).
    const VERY_STRONG: f64 = 10.0;
    /// In median deviations. An orbit that is cut into stretches of time rarely gives so many.
    const FAR_APART: f64 = 20.0;
    /// A group that lasts less than this many days is a night or a run.
    const SHORTEST_INSTRUMENT: f64 = 10.0;
    /// With fewer rows to a group, its mean is chance.
    const FEWEST_EACH: usize = 3;
    /// Groups whose lengths add up to this many times the whole were observed side by side.
    const OVERLAPPING: f64 = 1.3;
    let all: Vec<f64> = groups.iter().flat_map(|group| &group.velocities).copied().collect();
    if groups.len() < 2 || all.len() < FEWEST_EACH * groups.len() {
        return Separation::None;
    }
    let rows = all.len() as f64;
    let within: f64 = groups.iter().map(|group| sum_of_squares(&group.velocities)).sum();
    let gain = rows * ln(sum_of_squares(&all) / within) - (groups.len() - 1) as f64 * ln(rows);
    if gain.is_nan() || gain < VERY_STRONG {
        return Separation::None;
    }
    let extents: Vec<(f64, f64)> = groups.iter().map(|group| extent(group.times.iter().copied())).collect();
    let covered: f64 = extents.iter().map(|(first, last)| last - first).sum();
    let (first, last) = extents.iter().fold(extents[0], |(low, high), &(a, b)| (low.min(a), high.max(b)));
    let overlap = covered > OVERLAPPING * (last - first);
    let last_long = covered > SHORTEST_INSTRUMENT * groups.len() as f64;
    if overlap || last_long && (distance(groups) > FAR_APART || has_step(groups)) {
        Separation::Clear
    } else {
        Separation::Possible
    }
}

/// Whether the velocity changes more from the end of one group to the start of the next than it does during
/// either, though one of them lasts longer than the gap. An orbit does not wait for a change of label.
fn has_step(groups: &[Group]) -> bool {
    /// The median of so many rows at a group's end is safe from one outlier.
    const END_ROWS: usize = 3;
    /// In fewer rows a group's range of velocities is chance.
    const FEWEST_ROWS: usize = 5;
    let in_order = |group: &Group| {
        let mut rows: Vec<(f64, f64)> = group.times.iter().copied().zip(group.velocities.clone()).collect();
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        rows
    };
    let mut stretches: Vec<_> =
        groups.iter().map(in_order).filter(|rows| rows.len() >= FEWEST_ROWS).collect();
    stretches.sort_by(|a, b| a[0].0.total_cmp(&b[0].0));
    let level = |rows: &[(f64, f64)]| median(rows.iter().map(|row| row.1));
    let width = |(low, high): (f64, f64)| high - low;
    stretches.windows(2).any(|pair| {
        let widest = |of: fn(&(f64, f64)) -> f64| {
            pair.iter().map(|rows| width(extent(rows.iter().map(of)))).fold(0.0, f64::max)
        };
        let (end, start) = (&pair[0][pair[0].len() - END_ROWS..], &pair[1][..END_ROWS]);
        let gap = start[END_ROWS / 2].0 - end[END_ROWS / 2].0;
        gap < widest(|row| row.0) && (level(start) - level(end)).abs() > widest(|row| row.1)
    })
}

/// The least and the greatest.
pub(super) fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)))
}

fn sum_of_squares(values: &[f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| (value - mean) * (value - mean)).sum()
}
