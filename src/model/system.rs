//! What is known of a system before its velocities are fitted: transiting planets, and the star's mass.

use serde::{Deserialize, Serialize};

use super::spec::require_within;

pub const MAX_KNOWN_PLANETS: usize = 8;

/// A planet that is in every model. Its period and its time of transit, in days, have normal priors.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct KnownPlanet {
    pub period: f64,
    /// Zero fixes the period.
    pub period_sigma: f64,
    /// On the same scale as the data's times.
    pub transit_time: f64,
    pub transit_time_sigma: f64,
    pub circular: bool,
}

impl KnownPlanet {
    /// So that the normal prior has next to no mass at a negative period.
    const WIDEST_PERIOD_SHARE: f64 = 0.1;

    pub(super) fn validate(&self) -> Result<(), String> {
        require_within("A known planet's period, in days,", self.period, 0.01, 1e7)?;
        let widest = Self::WIDEST_PERIOD_SHARE * self.period;
        require_within(
            "The uncertainty of a known planet's period, in days,",
            self.period_sigma,
            0.0,
            widest,
        )?;
        require_within("A known planet's time of transit, in days,", self.transit_time, -1e7, 1e7)?;
        let what = "The uncertainty of a known planet's time of transit, in days,";
        require_within(what, self.transit_time_sigma, 0.0, self.period)
    }
}

/// In Suns.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StarMass {
    pub mass: f64,
    pub sigma: f64,
}

impl StarMass {
    pub(super) fn validate(&self) -> Result<(), String> {
        require_within("The star-mass, in Suns,", self.mass, 0.01, 200.0)?;
        require_within("The uncertainty of the star-mass, in Suns,", self.sigma, 0.0, 0.5 * self.mass)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stability {
    #[default]
    None,
    /// The prior holds only systems that their angular-momentum deficit leaves stable.
    Amd,
}

impl Stability {
    pub fn is_default(&self) -> bool {
        *self == Self::None
    }
}
