//! A study: everything that a link holds.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::IndicatorChoice;
use crate::data::Dataset;
use crate::estimators::{Effort, find};
use crate::model::{IndicatorModel, MAX_PLANETS, ModelSpec, Noise, Recipe, twin};

pub const MAX_REPEATS: usize = 100;
pub const MAX_METHOD_CHOICES: usize = 64;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DataSource {
    /// Our re-simulation of a challenge system, 1 to 6.
    Twin(usize),
    /// An original dataset, 1 to 6. It is not part of the program, so the caller supplies it.
    Challenge(usize),
    Simulated(Recipe),
    Upload(Arc<Dataset>),
}

impl DataSource {
    /// `twin-1` to `twin-6`, or `eprv3-1` to `eprv3-6`.
    pub fn built_in(name: &str) -> Option<Self> {
        let (kind, number) = name.split_once('-')?;
        let number = number.parse().ok().filter(|number| (1..=6).contains(number))?;
        match kind {
            "twin" => Some(Self::Twin(number)),
            "eprv3" => Some(Self::Challenge(number)),
            _ => None,
        }
    }

    pub fn built_in_name(&self) -> Option<String> {
        match self {
            Self::Twin(number) => Some(format!("twin-{number}")),
            Self::Challenge(number) => Some(format!("eprv3-{number}")),
            _ => None,
        }
    }

    /// How the data were made, where we made them.
    pub fn recipe(&self) -> Option<Recipe> {
        match self {
            Self::Twin(number) => twin(*number),
            Self::Simulated(recipe) => Some(recipe.clone()),
            _ => None,
        }
    }

    /// The challenge's noise for the built-in data, and white noise for all other.
    pub fn default_model(&self) -> ModelSpec {
        if self.built_in_name().is_some() { ModelSpec::challenge() } else { ModelSpec::default() }
    }
}

/// A method, and those of its settings that differ from the effort's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MethodChoice {
    pub id: String,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub settings: BTreeMap<String, f64>,
}

impl MethodChoice {
    pub fn new(id: &str) -> Self {
        Self { id: id.into(), settings: BTreeMap::new() }
    }

    /// Tells two choices of one method apart: `nested-mcmc` or `nested-mcmc:live=500`.
    pub fn variant(&self) -> String {
        self.settings.iter().fold(self.id.clone(), |text, (key, value)| format!("{text}:{key}={value}"))
    }

    /// For people: the method's name, and any changed settings.
    pub fn label(&self) -> String {
        let name = find(&self.id).map_or(self.id.as_str(), |method| method.name);
        let changes: Vec<String> =
            self.settings.iter().map(|(key, value)| format!("{key} {value}")).collect();
        if changes.is_empty() { name.into() } else { format!("{name} ({})", changes.join(", ")) }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Study {
    pub data: DataSource,
    /// Rows left out, counted from zero in order of time.
    pub omitted: Vec<usize>,
    /// A plan fills in its indicators, and under `auto_noise` its noise.
    pub model: ModelSpec,
    /// Whether white noise is weighed against the star's activity.
    pub auto_noise: bool,
    pub indicators: IndicatorChoice,
    /// `None` is linear, or under `auto_noise` every way that applies.
    pub indicator_model: Option<IndicatorModel>,
    pub min_planets: usize,
    pub max_planets: usize,
    /// Whether to stop short of `max_planets` when two planets in a row fail to gain.
    pub auto_planets: bool,
    pub methods: Vec<MethodChoice>,
    pub effort: Effort,
    pub seed: u64,
    /// How many times each method runs, each time on new random streams.
    pub repeats: usize,
}

impl Study {
    /// What a link or a command means where it says nothing more. Changing this would change old links.
    pub fn new(data: DataSource) -> Self {
        Self {
            model: data.default_model(),
            data,
            omitted: Vec::new(),
            auto_noise: false,
            indicators: IndicatorChoice::None,
            indicator_model: None,
            min_planets: 0,
            max_planets: 3,
            auto_planets: false,
            methods: vec![MethodChoice::new("reference")],
            effort: Effort::Quick,
            seed: 1,
            repeats: 1,
        }
    }

    /// With `noise`, `planets` and `indicators` all `auto`: the best choice for a real star.
    pub fn automatic(mut self) -> Self {
        self.weigh_noise_models();
        self.add_planets_while_they_gain();
        Self { indicators: IndicatorChoice::Auto, ..self }
    }

    pub(super) fn weigh_noise_models(&mut self) {
        (self.auto_noise, self.model.noise) = (true, Noise::White);
    }

    pub(super) fn add_planets_while_they_gain(&mut self) {
        (self.auto_planets, self.min_planets, self.max_planets) = (true, 0, MAX_PLANETS);
    }

    pub fn with_methods(self, ids: &[&str]) -> Self {
        Self { methods: ids.iter().map(|id| MethodChoice::new(id)).collect(), ..self }
    }
}
