//! The data and one model: all that a worker needs to build a problem.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::data::Dataset;
use crate::math::hash::stable_hash;
use crate::model::{ActivityPriors, IndicatorModel, ModelSpec, Priors, Stability};

/// Valid, with narrow period ranges filled in, and with no indicator that the model does not use.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    pub data: Arc<Dataset>,
    pub model: ModelSpec,
    /// A hash of the two, but for what changes no evidence.
    pub key: String,
}

impl Setup {
    pub(super) fn new(data: &Dataset, mut model: ModelSpec) -> Self {
        let indicators = model.indicators.iter().map(|&index| data.indicators[index].clone()).collect();
        let mut data = Dataset { indicators, ..data.clone() };
        model.indicators = (0..model.indicators.len()).collect();
        if model.indicators.is_empty() {
            model.indicator_model = IndicatorModel::default();
        }
        if !model.noise.is_fitted() {
            model.activity = ActivityPriors::default();
        }

        let mut hashed = model.clone();
        hashed.priors.models = Priors::default().models;
        hashed.star_mass.take_if(|_| model.stability == Stability::None);
        let name = std::mem::take(&mut data.name);
        let key = hash_of(&(&hashed, &data));
        Self { data: Dataset { name, ..data }.into(), model, key }
    }
}

/// Of every field, so that none added later can be forgotten.
pub(super) fn hash_of(value: &impl Serialize) -> String {
    format!("{:016x}", stable_hash(&serde_json::to_vec(value).unwrap_or_default()))
}
