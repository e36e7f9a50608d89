//! The noise models that a study weighs against each other.

use std::sync::Arc;

use serde::Serialize;

use super::export::number;
use super::{Setup, Study, StudyError};
use crate::data::Dataset;
use crate::model::{IndicatorModel, ModelError, ModelSpec, Noise};

/// What `noise=auto` weighs.
const AUTOMATIC: [Noise; 2] = [Noise::White, Noise::Activity];

/// How results name a noise model.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct NoiseName {
    /// Such as `white` or `activity+shared`.
    pub id: String,
    /// The part of the id that the key `noise` sets.
    pub noise: &'static str,
    /// For people. It may hold text from the user's file.
    pub label: String,
    pub indicator_model: Option<IndicatorModel>,
    pub indicators: Vec<String>,
}

impl NoiseName {
    fn of(model: &ModelSpec, data: &Dataset) -> Self {
        let noise = model.noise.id();
        let indicators: Vec<String> =
            model.indicators.iter().map(|&index| data.indicators[index].name.clone()).collect();
        let indicator_model = (!indicators.is_empty()).then_some(model.indicator_model);
        let plain = match model.noise {
            Noise::White => "white noise".into(),
            Noise::Kernel(_) => "the fixed kernel".into(),
            Noise::Activity => "activity".into(),
            _ => format!("{noise} activity"),
        };
        let (id, label) = match (indicator_model, number::list(&indicators)) {
            (None, _) => (noise.into(), plain),
            (Some(IndicatorModel::Linear), names) => {
                (format!("{noise}+linear"), format!("{plain}, linear in {names}"))
            }
            (Some(IndicatorModel::Shared), names) => {
                (format!("{noise}+shared"), format!("{plain} shared with {names}"))
            }
        };
        Self { id, noise, label, indicator_model, indicators }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct NoiseModel {
    pub id: String,
    pub label: String,
    pub setup: Arc<Setup>,
}

impl NoiseModel {
    pub(super) fn name(&self) -> NoiseName {
        NoiseName::of(&self.setup.model, &self.setup.data)
    }
}

/// The models that can run on these data, never none, and the others with the cause.
pub(super) struct Candidates {
    pub usable: Vec<NoiseModel>,
    pub left_out: Vec<(NoiseName, ModelError)>,
}

impl Candidates {
    /// `model` has its period ranges and its indicators filled in.
    pub fn new(
        study: &Study,
        model: &ModelSpec,
        data: &Dataset,
        max_planets: usize,
    ) -> Result<Self, StudyError> {
        let mut candidates = Self { usable: Vec::new(), left_out: Vec::new() };
        for model in variants(study, model) {
            let name = NoiseName::of(&model, data);
            match model.validate(data, max_planets) {
                Ok(()) => {
                    let setup = Setup::new(data, model).into();
                    candidates.usable.push(NoiseModel { id: name.id, label: name.label, setup });
                }
                // The first is the plainest, so its faults are those of the study.
                Err(fault) if candidates.usable.is_empty() => return Err(StudyError::Model(fault)),
                Err(fault) => candidates.left_out.push((name, fault)),
            }
        }
        Ok(candidates)
    }
}

fn variants(study: &Study, model: &ModelSpec) -> Vec<ModelSpec> {
    if !study.auto_noise {
        let indicator_model = study.indicator_model.unwrap_or(model.indicator_model);
        return vec![ModelSpec { indicator_model, ..model.clone() }];
    }
    let mut variants = Vec::new();
    for noise in AUTOMATIC {
        variants.push(ModelSpec { noise, indicators: Vec::new(), ..model.clone() });
        for indicator_model in [IndicatorModel::Linear, IndicatorModel::Shared] {
            let applies = indicator_model == IndicatorModel::Linear || noise == Noise::Activity;
            let is_wanted = study.indicator_model.is_none_or(|named| named == indicator_model);
            if applies && is_wanted && !model.indicators.is_empty() {
                variants.push(ModelSpec { noise, indicator_model, ..model.clone() });
            }
        }
    }
    variants
}
