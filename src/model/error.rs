//! Why a model or a recipe is refused.

use thiserror::Error;

use super::{MAX_KNOWN_PLANETS, MAX_PLANETS, MAX_SHARED_INDICATORS};
use crate::data::IndicatorError;

#[derive(Clone, Debug, PartialEq, Error)]
pub enum ModelError {
    #[error("{what} must lie between {min} and {max}; it is {}.", spelled(*.value))]
    OutOfRange { key: &'static str, what: String, value: f64, min: f64, max: f64 },
    #[error("The {key} range {min} to {max} is reversed: give its lower end first.")]
    ReversedRange { key: &'static str, min: f64, max: f64 },
    #[error("{0} planets were asked for; the limit is {MAX_PLANETS}.")]
    TooManyPlanets(usize),
    #[error(
        "The data have {0} rows; with correlated noise the limit is 2,000. Bin them, or choose noise=activity or white noise."
    )]
    TooManyRowsForFixedKernel(usize),
    #[error(
        "The data have {rows} rows; with noise={noise} the limit is {limit}. Choose noise=activity, whose kernel is \
         much alike."
    )]
    TooManyRows { rows: usize, noise: &'static str, limit: usize },
    #[error(transparent)]
    Indicator(#[from] IndicatorError),
    #[error("The indicator \"{0}\" is named twice.")]
    RepeatedIndicator(String),
    #[error("indicator-model=shared needs noise=activity, whose process the indicators share.")]
    SharedWithoutActivity,
    #[error("indicator-model=shared takes up to {MAX_SHARED_INDICATORS} indicators; {0} were named.")]
    TooManySharedIndicators(usize),
    #[error("{0} known planets were given; the limit is {MAX_KNOWN_PLANETS}.")]
    TooManyKnownPlanets(usize),
    #[error(
        "A known planet's time of transit, {transit}, is over a century from the data, which run from {first:.1} to \
         {last:.1}. Give it on the data's own scale of time."
    )]
    TransitOnAnotherScale { transit: f64, first: f64, last: f64 },
    #[error("stability=amd needs the star's mass: give star-mass, in Suns.")]
    StabilityWithoutMass,
    #[error("The period prior has ranges for {given} planets, but {asked} were asked for.")]
    TooFewPeriodRanges { given: usize, asked: usize },
    #[error(
        "Only built-in and simulated data come with narrow period ranges. Give a range for each planet, or choose \
         the broad prior."
    )]
    NoNarrowRanges,
    #[error("The period range {min} to {max} days must have its shorter end first.")]
    EmptyPeriodRange { min: f64, max: f64 },
    #[error("Prior odds of {0} for each planet leave no probability for having none. Use 0.5 or less.")]
    NoPriorForNoPlanet(f64),
}

fn spelled(value: f64) -> String {
    if value.is_finite() { format!("{value:?}") } else { "not a number".into() }
}

impl ModelError {
    /// The link key at fault.
    pub fn key(&self) -> &'static str {
        match self {
            Self::OutOfRange { key, .. } | Self::ReversedRange { key, .. } => key,
            Self::TooManyPlanets(_) => "planets",
            Self::TooManyRowsForFixedKernel(_) | Self::TooManyRows { .. } => "noise",
            Self::Indicator(_) | Self::RepeatedIndicator(_) | Self::TooManySharedIndicators(_) => {
                "indicators"
            }
            Self::SharedWithoutActivity => "indicator-model",
            Self::TooManyKnownPlanets(_) | Self::TransitOnAnotherScale { .. } => "known",
            Self::StabilityWithoutMass => "stability",
            Self::TooFewPeriodRanges { .. } | Self::NoNarrowRanges | Self::EmptyPeriodRange { .. } => {
                "period"
            }
            Self::NoPriorForNoPlanet(_) => "model-prior",
        }
    }
}

pub(super) fn require_within(
    key: &'static str,
    what: &str,
    value: f64,
    min: f64,
    max: f64,
) -> Result<(), ModelError> {
    if (min..=max).contains(&value) {
        return Ok(());
    }
    Err(ModelError::OutOfRange { key, what: what.into(), value, min, max })
}
