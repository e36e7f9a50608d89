//! What a user may choose about the star's activity: the priors of a fitted kernel, and the use of indicators.

use serde::{Deserialize, Serialize};

use super::JeffreysPrior;
use super::error::{ModelError, require_within};
use crate::data::{Dataset, IndicatorError};

/// One process and its derivative cannot drive more series than this and still be pinned down.
pub const MAX_SHARED_INDICATORS: usize = 3;

/// Log-uniform between its ends. Equal ends fix the parameter.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct LogRange {
    pub min: f64,
    pub max: f64,
}

impl LogRange {
    pub fn is_fixed(&self) -> bool {
        self.min == self.max
    }

    fn validate(&self, key: &'static str, unit: &str, least: f64, most: f64) -> Result<(), ModelError> {
        for end in [self.min, self.max] {
            require_within(key, &format!("The {key}{unit}"), end, least, most)?;
        }
        if self.max < self.min {
            return Err(ModelError::ReversedRange { key, min: self.min, max: self.max });
        }
        Ok(())
    }
}

/// The priors of a fitted kernel's four parameters.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ActivityPriors {
    /// α, in m/s.
    pub amplitude: JeffreysPrior,
    /// τ, in days.
    pub rotation: LogRange,
    /// λ_e / τ: the spots' lifetime in rotations.
    pub decay: LogRange,
    /// λ_p.
    pub smoothness: LogRange,
}

impl Default for ActivityPriors {
    fn default() -> Self {
        Self {
            amplitude: JeffreysPrior { knee: 1.0, max: 99.0 },
            rotation: LogRange { min: 2.0, max: 200.0 },
            decay: LogRange { min: 0.5, max: 10.0 },
            smoothness: LogRange { min: 0.1, max: 1.0 },
        }
    }
}

impl ActivityPriors {
    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }

    pub(super) fn validate(&self) -> Result<(), ModelError> {
        require_within(
            "activity-prior",
            "The activity-prior's largest amplitude, in m/s,",
            self.amplitude.max,
            0.001,
            1e4,
        )?;
        require_within(
            "activity-prior",
            "The activity-prior's knee, in m/s,",
            self.amplitude.knee,
            0.001,
            1e4,
        )?;
        self.rotation.validate("rotation", ", in days,", 0.05, 1e5)?;
        self.decay.validate("decay", ", in rotations,", 0.05, 1e3)?;
        self.smoothness.validate("smoothness", "", 0.01, 100.0)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum IndicatorModel {
    /// The velocities follow each indicator in proportion.
    #[default]
    Linear,
    /// One process and its derivative drive the velocities and the indicators (Rajpaul et al. 2015).
    Shared,
}

impl IndicatorModel {
    pub fn is_default(&self) -> bool {
        *self == Self::Linear
    }
}

/// An indicator less its instrument's mean, in units of its standard deviation.
#[derive(Clone, Debug, PartialEq)]
pub struct StandardisedIndicator {
    pub name: String,
    /// For each row; `None` where missing.
    pub values: Vec<Option<f64>>,
    pub sigmas: Vec<f64>,
}

impl StandardisedIndicator {
    /// Fails, naming the indicator, where it is absent, empty or constant in the rows of `data`.
    pub fn new(data: &Dataset, index: usize) -> Result<Self, IndicatorError> {
        let Some(indicator) = data.indicators.get(index) else {
            return Err(IndicatorError::Absent { wanted: (index + 1).to_string(), available: Vec::new() });
        };
        let name = &indicator.name;
        let present =
            || indicator.values.iter().zip(&data.instrument_of).filter_map(|(x, &of)| Some(((*x)?, of)));
        let mut sums = vec![(0.0, 0.0); data.instruments.len()];
        for (value, instrument) in present() {
            let (sum, count) = &mut sums[usize::from(instrument)];
            (*sum, *count) = (*sum + value, *count + 1.0);
        }
        let centred = |value: f64, instrument: u8| {
            let (sum, count) = sums[usize::from(instrument)];
            value - sum / count
        };
        let Some(largest) = present().map(|(value, _)| value.abs()).reduce(f64::max) else {
            return Err(IndicatorError::Empty(name.clone()));
        };
        let squares: f64 = present().map(|(value, of)| centred(value, of)).map(|x| x * x).sum();
        let deviation = (squares / data.rows() as f64).sqrt();
        // Rounding in the mean leaves a constant column a few parts in 10¹⁶.
        if deviation <= 1e-13 * largest || !deviation.is_finite() {
            return Err(IndicatorError::Constant(name.clone()));
        }
        let values = indicator.values.iter().zip(&data.instrument_of);
        Ok(Self {
            name: name.clone(),
            values: values.map(|(value, &of)| value.map(|value| centred(value, of) / deviation)).collect(),
            sigmas: indicator.sigmas.iter().map(|sigma| sigma / deviation).collect(),
        })
    }
}
