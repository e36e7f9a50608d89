//! The model that a user chooses, and its limits.

use serde::{Deserialize, Serialize};

use super::error::{ModelError, require_within};
use super::{
    ActivityPriors, EccentricityPrior, IndicatorModel, KnownPlanet, MAX_KNOWN_PLANETS, MAX_SHARED_INDICATORS,
    ModelPrior, Noise, PeriodPrior, Priors, Stability, StandardisedIndicator, StarMass,
};
use crate::data::{Dataset, MAX_KERNEL_ROWS};
use crate::math::statistics::median;

/// In m/s, for any prior on a speed: well beyond the orbit of any binary star.
pub const WIDEST_PRIOR: f64 = 1e6;

/// For the reference.
pub const MAX_PLANETS: usize = 8;
/// For methods that sample every parameter, and for simulations.
pub const MAX_SAMPLED_PLANETS: usize = 5;

/// A single instrument keeps the paper's offset prior about zero while its median velocity is within this.
const NEAR_ZERO: f64 = 500.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Trend {
    #[default]
    None,
    Linear,
    Quadratic,
}

impl Trend {
    pub fn terms(self) -> usize {
        self as usize
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ModelSpec {
    pub noise: Noise,
    pub priors: Priors,
    pub trend: Trend,
    pub circular: bool,
    /// They apply where the noise has a fitted kernel.
    #[serde(default, skip_serializing_if = "ActivityPriors::is_default")]
    pub activity: ActivityPriors,
    /// Places in [`Dataset::indicators`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub indicators: Vec<usize>,
    #[serde(default, skip_serializing_if = "IndicatorModel::is_default")]
    pub indicator_model: IndicatorModel,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub known: Vec<KnownPlanet>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub star_mass: Option<StarMass>,
    #[serde(default, skip_serializing_if = "Stability::is_default")]
    pub stability: Stability,
}

pub(super) fn instrument_medians(data: &Dataset) -> Vec<f64> {
    let velocities = |instrument: usize| {
        let rows = (0..data.rows()).filter(move |&row| usize::from(data.instrument_of[row]) == instrument);
        rows.map(|row| data.velocities[row])
    };
    (0..data.instruments.len()).map(|instrument| median(velocities(instrument))).collect()
}

impl ModelSpec {
    /// The paper's model: its kernel and its broad priors.
    pub fn challenge() -> Self {
        Self { noise: Noise::CHALLENGE, ..Self::default() }
    }

    /// The middle of each instrument's offset prior.
    pub fn offset_centres(data: &Dataset) -> Vec<f64> {
        match instrument_medians(data)[..] {
            [median] if median.abs() <= NEAR_ZERO => vec![0.0],
            ref medians => medians.to_vec(),
        }
    }

    /// What the model assumes about these data without being asked.
    pub fn notes(&self, data: &Dataset) -> Vec<String> {
        let mut notes = Vec::new();
        let width = self.priors.offset_half_width;
        match Self::offset_centres(data)[..] {
            [0.0] => {}
            [centre] => notes.push(format!(
                "The velocities lie far from zero, so the offset's prior is centred on their median, {centre:.1} m/s."
            )),
            _ => {
                notes.push(format!("Each instrument has its own offset, within {width} m/s of its median velocity."));
                let jitters = match self.noise {
                    Noise::Kernel(_) => "With correlated noise, all instruments share one jitter.",
                    _ => "Each instrument has its own jitter.",
                };
                notes.push(jitters.into());
            }
        }
        notes.extend(self.known.iter().filter_map(|planet| planet.note(data)));
        notes
    }

    /// Checks that models of up to `planets` planets can be fitted to `data`.
    pub fn validate(&self, data: &Dataset, planets: usize) -> Result<(), ModelError> {
        if planets > MAX_PLANETS {
            return Err(ModelError::TooManyPlanets(planets));
        }
        let rows = data.rows();
        if let Noise::Kernel(kernel) = &self.noise {
            kernel.validate("noise")?;
            if rows > MAX_KERNEL_ROWS {
                return Err(ModelError::TooManyRowsForFixedKernel(rows));
            }
        }
        if let Some(model) = self.noise.kernel_model().filter(|model| rows > model.max_rows) {
            return Err(ModelError::TooManyRows { rows, noise: model.id, limit: model.max_rows });
        }
        self.activity.validate()?;
        self.validate_indicators(data)?;
        self.validate_system(data)?;
        validate_periods(&self.priors.period, planets)?;
        validate_shapes(&self.priors, planets)
    }

    /// Whether the indicators are series that the likelihood explains beside the velocities.
    pub fn shares_process(&self) -> bool {
        self.indicator_model == IndicatorModel::Shared && !self.indicators.is_empty()
    }

    fn validate_indicators(&self, data: &Dataset) -> Result<(), ModelError> {
        for (place, &index) in self.indicators.iter().enumerate() {
            let name = StandardisedIndicator::new(data, index)?.name;
            if self.indicators[..place].contains(&index) {
                return Err(ModelError::RepeatedIndicator(name));
            }
        }
        if self.shares_process() && self.noise != Noise::Activity {
            return Err(ModelError::SharedWithoutActivity);
        }
        if self.shares_process() && self.indicators.len() > MAX_SHARED_INDICATORS {
            return Err(ModelError::TooManySharedIndicators(self.indicators.len()));
        }
        Ok(())
    }

    fn validate_system(&self, data: &Dataset) -> Result<(), ModelError> {
        if self.known.len() > MAX_KNOWN_PLANETS {
            return Err(ModelError::TooManyKnownPlanets(self.known.len()));
        }
        self.known.iter().try_for_each(|planet| planet.validate(data))?;
        match (&self.star_mass, self.stability) {
            (Some(mass), _) => mass.validate(),
            (None, Stability::Amd) => Err(ModelError::StabilityWithoutMass),
            (None, Stability::None) => Ok(()),
        }
    }
}

fn validate_periods(prior: &PeriodPrior, planets: usize) -> Result<(), ModelError> {
    let ranges = match prior {
        PeriodPrior::Shared(range) => std::slice::from_ref(range),
        PeriodPrior::Each(ranges) if ranges.len() >= planets => ranges,
        PeriodPrior::Each(ranges) => {
            return Err(ModelError::TooFewPeriodRanges { given: ranges.len(), asked: planets });
        }
        PeriodPrior::Narrow => return Err(ModelError::NoNarrowRanges),
    };
    for range in ranges {
        require_within("period", "The shortest period, in days,", range.min, 0.01, 1e7)?;
        require_within("period", "The longest period, in days,", range.max, 0.01, 1e7)?;
        if range.max <= range.min * (1.0 + 1e-9) {
            return Err(ModelError::EmptyPeriodRange { min: range.min, max: range.max });
        }
    }
    Ok(())
}

fn validate_shapes(priors: &Priors, planets: usize) -> Result<(), ModelError> {
    for (key, what, speed) in [
        ("k-prior", "The knee of the prior on K", priors.amplitude.knee),
        ("k-prior", "The largest K", priors.amplitude.max),
        ("jitter-prior", "The knee of the jitter's prior", priors.jitter.knee),
        ("jitter-prior", "The largest jitter", priors.jitter.max),
        ("offset-prior", "The half-width of the offset's prior", priors.offset_half_width),
        ("trend-prior", "The half-width of the trend's prior", priors.trend_half_width),
    ] {
        require_within(key, &format!("{what}, in m/s,"), speed, 0.001, WIDEST_PRIOR)?;
    }
    match priors.eccentricity {
        EccentricityPrior::Rayleigh { sigma } => {
            require_within("e-prior", "The Rayleigh prior's scale", sigma, 0.001, 10.0)?
        }
        EccentricityPrior::Beta { a, b } => {
            require_within("e-prior", "The Beta prior's first shape", a, 0.2, 100.0)?;
            require_within("e-prior", "The Beta prior's second shape", b, 0.2, 100.0)?;
        }
        EccentricityPrior::Uniform => {}
    }
    if let ModelPrior::Geometric { beta } = priors.models {
        require_within("model-prior", "The prior odds of each further planet", beta, 1e-6, 1.0)?;
        if priors.models.probability(0, planets) <= 0.0 {
            return Err(ModelError::NoPriorForNoPlanet(beta));
        }
    }
    Ok(())
}
