//! What is known of a system before its velocities are fitted: transiting planets, and the star's mass.

use std::f64::consts::{FRAC_PI_2, TAU};

use serde::{Deserialize, Serialize};

use super::error::{ModelError, require_within};
use super::{ModelSpec, Orbit, ScalarPrior};
use crate::data::Dataset;
use crate::math::real::{atan2, cos, hypot, sin, sincos, wrap};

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

/// What is sampled of a known planet. The last two are standard normals whose angle is ω, and whose length gives e.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KnownElement {
    Period,
    TransitTime,
    Amplitude,
    CosinePart,
    SinePart,
}

/// Where the true anomaly is 90° − ω.
fn mean_anomaly_at_transit(e: f64, omega: f64) -> f64 {
    let (sin_half, cos_half) = sincos(0.5 * (FRAC_PI_2 - omega));
    let anomaly = 2.0 * atan2((1.0 - e).sqrt() * sin_half, (1.0 + e).sqrt() * cos_half);
    anomaly - e * sin(anomaly)
}

impl KnownPlanet {
    /// So that the normal prior has next to no mass at a negative period.
    const WIDEST_PERIOD_SHARE: f64 = 0.1;
    /// In days outside the data: a century, which the usual offsets of Julian dates exceed, and ten years.
    const FARTHEST_TRANSIT: f64 = 36_525.0;
    const DOUBTFUL_TRANSIT: f64 = 3_652.0;

    /// Of the elements that are free.
    pub(super) fn priors(&self, spec: &ModelSpec) -> Vec<(KnownElement, ScalarPrior)> {
        let normal = |mean: f64, sigma: f64| (sigma > 0.0).then_some(ScalarPrior::Normal { mean, sigma });
        let part = normal(0.0, 1.0).filter(|_| !self.circular && !spec.circular);
        let priors = [
            (KnownElement::Period, normal(self.period, self.period_sigma)),
            (KnownElement::TransitTime, normal(self.transit_time, self.transit_time_sigma)),
            (KnownElement::Amplitude, Some(ScalarPrior::Jeffreys(spec.priors.amplitude))),
            (KnownElement::CosinePart, part),
            (KnownElement::SinePart, part),
        ];
        priors.into_iter().filter_map(|(element, prior)| Some((element, prior?))).collect()
    }

    /// From the values of its free elements.
    pub(super) fn orbit(
        &self,
        spec: &ModelSpec,
        epoch: f64,
        value: impl Fn(KnownElement) -> Option<f64>,
    ) -> Orbit {
        let period = value(KnownElement::Period).unwrap_or(self.period);
        let transit_time = value(KnownElement::TransitTime).unwrap_or(self.transit_time);
        let [amplitude, x, y] = [KnownElement::Amplitude, KnownElement::CosinePart, KnownElement::SinePart]
            .map(|element| value(element).unwrap_or(0.0));
        let (eccentricity, omega) = (spec.priors.eccentricity.at_radius(hypot(x, y)), wrap(atan2(y, x), TAU));
        let mean_anomaly = mean_anomaly_at_transit(eccentricity, omega);
        Orbit { period, amplitude, eccentricity, omega, mean_anomaly }.from_later_epoch(epoch - transit_time)
    }

    /// Undoes [`Self::orbit`].
    pub(super) fn element(&self, spec: &ModelSpec, epoch: f64, orbit: &Orbit, element: KnownElement) -> f64 {
        let radius = || spec.priors.eccentricity.radius(orbit.eccentricity, f64::MANTISSA_DIGITS);
        match element {
            KnownElement::Period => orbit.period,
            KnownElement::TransitTime => {
                let then = orbit.from_later_epoch(self.transit_time - epoch).mean_anomaly;
                let turns = (mean_anomaly_at_transit(orbit.eccentricity, orbit.omega) - then) / TAU;
                self.transit_time + (turns - turns.round()) * orbit.period
            }
            KnownElement::Amplitude => orbit.amplitude,
            KnownElement::CosinePart => radius() * cos(orbit.omega),
            KnownElement::SinePart => radius() * sin(orbit.omega),
        }
    }

    pub(super) fn validate(&self, data: &Dataset) -> Result<(), ModelError> {
        require_within("known", "A known planet's period, in days,", self.period, 0.01, 1e7)?;
        let widest = Self::WIDEST_PERIOD_SHARE * self.period;
        require_within(
            "known",
            "The uncertainty of a known planet's period, in days,",
            self.period_sigma,
            0.0,
            widest,
        )?;
        require_within("known", "A known planet's time of transit, in days,", self.transit_time, -1e7, 1e7)?;
        let what = "The uncertainty of a known planet's time of transit, in days,";
        require_within("known", what, self.transit_time_sigma, 0.0, self.period)?;
        let (transit, first, last) = (self.transit_time, data.times[0], data.times[data.rows() - 1]);
        if self.days_outside(data) > Self::FARTHEST_TRANSIT {
            return Err(ModelError::TransitOnAnotherScale { transit, first, last });
        }
        Ok(())
    }

    fn days_outside(&self, data: &Dataset) -> f64 {
        (data.times[0] - self.transit_time).max(self.transit_time - data.times[data.rows() - 1])
    }

    /// A remark where the time of transit may be counted from another day than the data's times.
    pub(super) fn note(&self, data: &Dataset) -> Option<String> {
        let days = Some(self.days_outside(data)).filter(|&days| days > Self::DOUBTFUL_TRANSIT)?;
        Some(format!(
            "The transit at {} lies {days:.0} days outside the data. Check that both count from the same day.",
            self.transit_time
        ))
    }
}

/// In Suns.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct StarMass {
    pub mass: f64,
    pub sigma: f64,
}

impl StarMass {
    pub(super) fn validate(&self) -> Result<(), ModelError> {
        require_within("star-mass", "The star-mass, in Suns,", self.mass, 0.01, 200.0)?;
        require_within(
            "star-mass",
            "The uncertainty of the star-mass, in Suns,",
            self.sigma,
            0.0,
            0.5 * self.mass,
        )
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
