//! The posterior of one model, from weighted draws.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use serde::{Deserialize, Serialize};

use crate::math::order::Order;
use crate::math::real::{atan2, cos, sin, wrap};
use crate::math::statistics::{quantile, sorted};
use crate::model::{Column, Orbit, Parameters, PeriodRange, Problem};

/// A period found in this share of the draws keeps one planet's number.
const WELL_FOUND: f64 = 0.3;
/// Rival periods less probable than this are not listed.
const LEAST_RIVAL: f64 = 0.05;
/// A lone peak with more than this probability holds both ends of the central 68%.
const UNRIVALLED: f64 = 0.85;
/// Draws of a period belong to different solutions across a gap this wide in frequency, in peak widths.
const RIVAL_GAP: f64 = 0.5;
/// The values of an orbit that stand together in a row, the period first.
const ORBIT_COLUMNS: usize = 5;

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
    /// For a period with several peaks, which one interval would misdescribe: each of them, likeliest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rivals: Vec<Solution>,
}

/// One peak of a planet's period.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solution {
    pub median: f64,
    pub low: f64,
    pub high: f64,
    /// Within its model.
    pub probability: f64,
    /// The median K that goes with it.
    pub amplitude: f64,
}

/// The 16th, 50th and 84th percentiles.
fn central(values: impl IntoIterator<Item = f64>) -> [f64; 3] {
    let values = sorted(values);
    [0.1587, 0.5, 0.8413].map(|share| quantile(&values, share))
}

/// From −π to π.
pub fn mean_direction(angles: impl Iterator<Item = f64> + Clone) -> f64 {
    atan2(angles.clone().map(sin).sum(), angles.map(cos).sum())
}

impl Interval {
    /// There must be some values.
    pub fn of(column: Column, values: Vec<f64>) -> Self {
        let [low, median, high] = central(values);
        Self { column, median, low, high, rivals: Vec::new() }
    }
}

impl Posterior {
    /// One column of the draws. Angles are unwrapped about their mean direction, so they may leave [0, 2π).
    pub fn values(&self, column: usize) -> Vec<f64> {
        let values = self.draws.iter().map(|row| row[column]);
        if self.columns[column].unit != "rad" {
            return values.collect();
        }
        let centre = wrap(mean_direction(values.clone()), TAU);
        values.map(|angle| centre - PI + wrap(angle - centre + PI, TAU)).collect()
    }

    pub fn intervals(&self) -> Vec<Interval> {
        let interval = |(index, column): (usize, &Column)| {
            let rivals = if column.quantity == "period" { self.rivals(index) } else { Vec::new() };
            Interval { rivals, ..Interval::of(column.clone(), self.values(index)) }
        };
        if self.draws.is_empty() {
            Vec::new()
        } else {
            self.columns.iter().enumerate().map(interval).collect()
        }
    }

    /// The places of one quantity's columns.
    pub fn columns_of(&self, quantity: &str) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(move |&index| self.columns[index].quantity == quantity)
    }

    /// For each planet whose quantities have this prefix: its first column, and its orbit in each draw.
    pub fn orbits(&self, prefix: &str) -> Vec<(usize, Vec<Orbit>)> {
        let orbit = |row: &[f64]| {
            let &[period, amplitude, eccentricity, omega, mean_anomaly] = row.first_chunk()?;
            Some(Orbit { period, amplitude, eccentricity, omega, mean_anomaly })
        };
        let draws =
            |first: usize| (first, self.draws.iter().filter_map(|row| orbit(&row[first..])).collect());
        self.columns_of(&format!("{prefix}period")).map(draws).collect()
    }

    /// The draws in each peak of the period in this column, the fullest first.
    fn peaks(&self, column: usize) -> Vec<Vec<&Vec<f64>>> {
        let mut draws: Vec<&Vec<f64>> = self.draws.iter().collect();
        draws.order_by(|a, b| a[column].total_cmp(&b[column]));
        let peaks =
            draws.chunk_by(|a, b| 1.0 / a[column] - 1.0 / b[column] < RIVAL_GAP * self.inclusion.width);
        let mut peaks: Vec<Vec<&Vec<f64>>> = peaks.map(<[_]>::to_vec).collect();
        peaks.order_by_key(|peak| std::cmp::Reverse(peak.len()));
        peaks
    }

    /// With only the draws in the likeliest peak of the period in this column.
    pub fn in_likeliest_peak(&self, column: usize) -> Self {
        Self { draws: self.peaks(column).into_iter().take(1).flatten().cloned().collect(), ..self.clone() }
    }

    /// Empty where one peak holds the central interval of the period in this column, and has no rival.
    fn rivals(&self, column: usize) -> Vec<Solution> {
        let solution = |peak: &Vec<&Vec<f64>>| {
            let probability =
                Some(peak.len() as f64 / self.draws.len() as f64).filter(|&share| share >= LEAST_RIVAL)?;
            let [[low, median, high], [_, amplitude, _]] =
                [column, column + 1].map(|at| central(peak.iter().map(|draw| draw[at])));
            Some(Solution { median, low, high, probability, amplitude })
        };
        let mut rivals: Vec<Solution> = self.peaks(column).iter().filter_map(solution).collect();
        if matches!(&rivals[..], [only] if only.probability > UNRIVALLED) {
            rivals.clear();
        }
        rivals
    }

    /// Where each planet has a range and some overlap: gives each well-found period one number in every draw.
    pub fn relabelled(&self, ranges: &[PeriodRange]) -> Self {
        let (mut posterior, planets) = (self.clone(), self.best.orbits.len());
        let Some(ranges) = ranges.get(..planets).filter(|_| !self.shared_period_prior) else {
            return posterior;
        };
        let homes = self.homes(ranges);
        let swaps = |orbits: Vec<[f64; 2]>| swaps_home(orbits, &homes, ranges, self.inclusion.width);
        for row in &mut posterior.draws {
            let orbits = row.chunks(ORBIT_COLUMNS).take(planets).map(|orbit| [orbit[0], orbit[1]]).collect();
            for (a, b) in swaps(orbits) {
                (0..ORBIT_COLUMNS).for_each(|at| row.swap(a * ORBIT_COLUMNS + at, b * ORBIT_COLUMNS + at));
            }
        }
        for (a, b) in swaps(self.best.orbits.iter().map(|orbit| [orbit.period, orbit.amplitude]).collect()) {
            posterior.best.orbits.swap(a, b);
        }
        posterior
    }

    /// The frequency that each planet stands for. A well-found one goes to the narrowest free range that holds it.
    fn homes(&self, ranges: &[PeriodRange]) -> Vec<Option<f64>> {
        let (mut homes, reach) = (vec![None; ranges.len()], 0.5 * self.inclusion.width);
        let peaks = self.inclusion.peaks(WELL_FOUND).into_iter().take(ranges.len());
        for frequency in sorted(peaks.map(|(window, _)| self.inclusion.frequency(window))).into_iter().rev() {
            let holds =
                |range: &PeriodRange| (1.0 / range.max - reach..1.0 / range.min + reach).contains(&frequency);
            let free = (0..ranges.len()).filter(|&planet| homes[planet].is_none() && holds(&ranges[planet]));
            if let Some(planet) = free.min_by(|&a, &b| ranges[a].ln_width().total_cmp(&ranges[b].ln_width()))
            {
                homes[planet] = Some(frequency);
            }
        }
        homes
    }

    /// Whether a posterior read from a file has the shape that the other methods rely on.
    pub fn is_well_formed(&self) -> bool {
        let firsts = (0..self.best.orbits.len()).map(|planet| planet * ORBIT_COLUMNS);
        self.best.row().len() == self.columns.len()
            && self.columns_of("period").eq(firsts)
            && self.columns_of("known_period").all(|first| first + ORBIT_COLUMNS <= self.columns.len())
            && self.draws.iter().all(|row| row.len() == self.columns.len())
    }

    /// Whether a well-formed posterior can be evaluated under this model.
    pub fn is_of(&self, problem: &Problem, planets: usize) -> bool {
        let (best, expected) = (&self.best, Parameters::columns(problem, planets));
        self.columns.iter().map(|column| &column.quantity).eq(expected.iter().map(|column| &column.quantity))
            && (best.offsets.len(), best.jitters.len()) == (problem.offsets(), problem.jitters())
            && best.orbits.iter().all(|orbit| orbit.period > 0.0 && (0.0..1.0).contains(&orbit.eccentricity))
    }
}

/// The swaps that bring a draw's planets, each given by its period and K, to their homes, and the rest into order
/// of period. No swap takes a planet out of its range.
fn swaps_home(
    mut orbits: Vec<[f64; 2]>,
    homes: &[Option<f64>],
    ranges: &[PeriodRange],
    width: f64,
) -> Vec<(usize, usize)> {
    // A home wants the strongest planet within its peak, and failing that the nearest.
    let misfit = |planet: usize, [period, amplitude]: [f64; 2]| match homes[planet] {
        Some(home) if (1.0 / period - home).abs() < width => -amplitude,
        Some(home) => (1.0 / period - home).abs(),
        None => period,
    };
    let mut turns: Vec<usize> = (0..orbits.len()).collect();
    let is_found =
        |planet: usize| homes[planet].is_some() && orbits.iter().any(|&orbit| misfit(planet, orbit) < 0.0);
    turns.order_by_key(|&planet| (!is_found(planet), homes[planet].is_none()));
    let mut swaps = Vec::new();
    for (turn, &planet) in turns.iter().enumerate() {
        let can_swap = |&other: &usize| {
            ranges[planet].contains(orbits[other][0]) && ranges[other].contains(orbits[planet][0])
        };
        let others = turns[turn..].iter().copied().filter(can_swap);
        if let Some(other) =
            others.min_by(|&a, &b| misfit(planet, orbits[a]).total_cmp(&misfit(planet, orbits[b])))
        {
            orbits.swap(planet, other);
            swaps.push((planet, other));
        }
    }
    swaps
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
        candidates.order_by(|a, b| b.1.total_cmp(&a.1));
        let mut peaks: Vec<(u64, f64)> = Vec::new();
        for &(window, share) in candidates {
            if peaks.iter().all(|peak| peak.0.abs_diff(window) >= Self::OVERLAP) {
                peaks.push((window, share));
            }
        }
        peaks
    }
}
