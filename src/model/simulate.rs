//! Simulated observing campaigns. Links hold only the recipe, so what it gives must never change.

use serde::{Deserialize, Serialize};

use super::error::{ModelError, require_within};
use super::{Kernel, MAX_SAMPLED_PLANETS, Orbit, PeriodRange, SimulatedIndicator, Spots};
use crate::data::{Dataset, Indicator, IndicatorKind};
use crate::math::random::Stream;
use crate::math::real::square;
use crate::math::statistics::sorted;

/// Few enough to redraw while a slider moves.
pub const MAX_SIMULATED_ROWS: usize = 500;

const YEAR: f64 = 365.25;
/// What a recipe's indicators are called, in order.
const INDICATOR_KINDS: [IndicatorKind; 3] =
    [IndicatorKind::Fwhm, IndicatorKind::Bisector, IndicatorKind::SIndex];

fn rounded(value: f64, scale: f64) -> f64 {
    (value * scale).round() / scale
}

/// Days and m/s. Time starts at zero, and mean anomalies hold then.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Recipe {
    pub orbits: Vec<Orbit>,
    pub offset: f64,
    pub jitter: f64,
    /// Each row's uncertainty is within 15% of this.
    pub sigma: f64,
    /// Correlated noise with the paper's kernel, if any.
    pub activity: Option<Kernel>,
    /// Activity with the MEP kernel, which indicators can see.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub spots: Option<Spots>,
    /// Without spots they hold only their noise.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub indicators: Vec<SimulatedIndicator>,
    pub rows: usize,
    pub span_days: f64,
    /// The share of each year in which the star cannot be observed.
    pub seasonal_gap: f64,
    pub seed: u64,
    /// Whether the page keeps the truth from view, for a class challenge.
    pub hidden: bool,
}

impl Recipe {
    pub fn validate(&self) -> Result<(), ModelError> {
        require_within(
            "sim-planets",
            "The number of simulated planets",
            self.orbits.len() as f64,
            0.0,
            MAX_SAMPLED_PLANETS as f64,
        )?;
        for orbit in &self.orbits {
            require_within("sim-planets", "A simulated period, in days,", orbit.period, 0.1, 1e6)?;
            require_within("sim-planets", "A simulated K, in m/s,", orbit.amplitude, 0.0, 1e5)?;
            require_within("sim-planets", "A simulated eccentricity", orbit.eccentricity, 0.0, 0.99)?;
            require_within("sim-planets", "A simulated ω, in radians,", orbit.omega, -100.0, 100.0)?;
            require_within(
                "sim-planets",
                "A simulated mean anomaly, in radians,",
                orbit.mean_anomaly,
                -100.0,
                100.0,
            )?;
        }
        require_within("sim-offset", "The simulated offset, in m/s,", self.offset, -1e6, 1e6)?;
        require_within("sim-jitter", "The simulated jitter, in m/s,", self.jitter, 0.0, 1e4)?;
        require_within("sim-sigma", "The simulated uncertainty, in m/s,", self.sigma, 0.01, 1e4)?;
        require_within(
            "sim-rows",
            "The number of simulated observations",
            self.rows as f64,
            1.0,
            MAX_SIMULATED_ROWS as f64,
        )?;
        require_within("sim-span", "The simulated span, in days,", self.span_days, 1.0, 1e5)?;
        require_within("sim-gap", "The seasonal gap, as a share of the year,", self.seasonal_gap, 0.0, 0.9)?;
        let indicators = self.indicators.len() as f64;
        require_within(
            "sim-indicators",
            "The number of simulated indicators",
            indicators,
            0.0,
            INDICATOR_KINDS.len() as f64,
        )?;
        self.indicators.iter().try_for_each(SimulatedIndicator::validate)?;
        self.spots.as_ref().map_or(Ok(()), Spots::validate)?;
        self.activity.as_ref().map_or(Ok(()), |kernel| kernel.validate("sim-noise"))
    }

    /// `None` for a star without activity.
    pub fn rotation_days(&self) -> Option<f64> {
        self.spots.map(|spots| spots.rotation_days).or(self.activity.map(|kernel| kernel.rotation_days))
    }

    /// The recipe must be valid. The times and the noise do not depend on the planets.
    pub fn dataset(&self, name: &str) -> Dataset {
        let stream = |part: &str| Stream::new(self.seed, &format!("simulation/{part}"));
        let (mut when, mut quality, mut chance) = (stream("times"), stream("sigmas"), stream("noise"));
        let times = sorted((0..self.rows).map(|_| rounded(self.observing_time(&mut when), 1e4)));
        let sigmas: Vec<f64> =
            (0..self.rows).map(|_| rounded(self.sigma * quality.between(0.85, 1.15), 1e3)).collect();
        let variance = |row: usize| square(sigmas[row]) + square(self.jitter);
        let mut noise: Vec<f64> = (0..self.rows).map(|_| chance.normal()).collect();
        match self.activity.and_then(|kernel| kernel.matrix(&times, variance).cholesky()) {
            Some(factor) => factor.colour(&mut noise),
            None => noise.iter_mut().enumerate().for_each(|(row, value)| *value *= variance(row).sqrt()),
        }
        let mut process = vec![[0.0; 2]; self.rows];
        if let Some(spots) = self.spots {
            process = spots.process(&times, &mut stream("spots"));
            for (noise, [value, slope]) in noise.iter_mut().zip(&process) {
                *noise += spots.amplitude * value + spots.slope_amplitude * slope;
            }
        }
        let indicator = |(recipe, kind): (&SimulatedIndicator, IndicatorKind)| {
            let mut chance = stream(kind.symbol());
            let measure = |[value, slope]: &[f64; 2]| {
                let sum = recipe.value * value + recipe.slope * slope + recipe.noise * chance.normal();
                Some(rounded(sum, 1e4) + 0.0)
            };
            let (values, sigmas) = (process.iter().map(measure).collect(), vec![recipe.noise; self.rows]);
            Indicator { name: kind.symbol().into(), kind: Some(kind), column: None, values, sigmas }
        };
        let indicators = self.indicators.iter().zip(INDICATOR_KINDS).map(indicator).collect();
        let velocity = |(&time, noise): (&f64, f64)| {
            let planets: f64 = self.orbits.iter().map(|orbit| orbit.velocity(time)).sum();
            rounded(self.offset + planets + noise, 1e3) + 0.0
        };
        let velocities = times.iter().zip(noise).map(velocity).collect();
        Dataset { indicators, ..Dataset::single(name, times, velocities, sigmas) }
    }

    /// A time at night and in season, which gives the daily and yearly aliases of real data.
    fn observing_time(&self, stream: &mut Stream) -> f64 {
        let season = YEAR * (1.0 - self.seasonal_gap);
        let observable = (self.span_days / YEAR).floor() * season + (self.span_days % YEAR).min(season);
        let day = stream.between(0.0, observable);
        ((day / season).floor() * YEAR + day % season).floor() + stream.between(0.35, 0.65)
    }

    /// Within 10% of each planet's period, and then of the star's rotation and its harmonics, up to five ranges.
    pub fn narrow_ranges(&self) -> Vec<PeriodRange> {
        let kernel = self.activity.unwrap_or(Kernel::CHALLENGE);
        let rotation = self.spots.map_or(kernel.rotation_days, |spots| spots.rotation_days);
        let harmonics = (1..).map(|harmonic| rotation / f64::from(harmonic));
        let periods = self.orbits.iter().map(|orbit| orbit.period).chain(harmonics).take(MAX_SAMPLED_PLANETS);
        periods.map(|period| PeriodRange { min: 0.9 * period, max: 1.1 * period }).collect()
    }
}
