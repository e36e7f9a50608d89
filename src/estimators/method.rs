//! What the registry knows of a method.

use std::collections::BTreeMap;
use std::future::Future;
use std::pin::Pin;

use serde::{Deserialize, Serialize};

use super::{ChoiceError, Context, Estimate, RunError};
use crate::model::ModelSpec;

/// The budget for one model: about 10⁵ evaluations, about 10⁶, or the paper's own settings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Effort {
    #[default]
    Quick,
    Standard,
    Thorough,
}

impl Effort {
    pub const ALL: [Self; 3] = [Self::Quick, Self::Standard, Self::Thorough];

    pub fn id(self) -> &'static str {
        self.choose(["quick", "standard", "thorough"])
    }

    pub fn from_id(id: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|effort| effort.id() == id)
    }

    pub fn choose<T: Copy>(self, quick_standard_thorough: [T; 3]) -> T {
        quick_standard_thorough[self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Class {
    Reference,
    Direct,
    Cheap,
    ImportanceSampling,
    NestedSampling,
    Tempering,
    Predictive,
    Frequentist,
}

impl Class {
    pub const ALL: [Self; 8] = [
        Self::Reference,
        Self::Direct,
        Self::Cheap,
        Self::ImportanceSampling,
        Self::NestedSampling,
        Self::Tempering,
        Self::Predictive,
        Self::Frequentist,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Reference => "Reference",
            Self::Direct => "Direct averages",
            Self::Cheap => "Cheap approximations",
            Self::ImportanceSampling => "Importance samplers",
            Self::NestedSampling => "Nested samplers",
            Self::Tempering => "Tempering",
            Self::Predictive => "Predictive criteria",
            Self::Frequentist => "Frequentist tests",
        }
    }
}

/// What a method's number is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Quantity {
    Evidence,
    /// Only differences between models mean anything. They are shown as odds, never beside evidences.
    Score,
    /// Of having a planet fewer. It stands in the diagnostics, and gives neither odds nor probabilities.
    PValue,
}

/// A number that users may change, and that travels in links.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Setting {
    /// Lower-case letters and hyphens.
    pub key: &'static str,
    pub label: &'static str,
    pub help: &'static str,
    /// At quick, standard and thorough effort.
    pub defaults: [f64; 3],
    pub min: f64,
    pub max: f64,
    pub whole: bool,
}

/// A value for every setting of one method.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings(BTreeMap<&'static str, f64>);

impl Settings {
    /// The key must be one of the method's.
    pub fn value(&self, key: &str) -> f64 {
        self.0[key]
    }

    pub fn count(&self, key: &str) -> usize {
        self.value(key) as usize
    }
}

/// For a student, in a sentence or two each.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Explanation {
    pub idea: &'static str,
    pub assumes: &'static str,
    pub costs: &'static str,
    pub fails: &'static str,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Citation {
    /// Such as "Skilling (2006)".
    pub short: &'static str,
    pub bibtex: &'static str,
}

/// What a run's cost depends on.
pub struct Sizing<'a> {
    pub planets: usize,
    pub rows: usize,
    /// Independent frequencies in the period prior: its width times the data's span.
    pub frequencies: f64,
    pub effort: Effort,
    pub settings: &'a Settings,
}

/// Splits one result into a fixed number of independent jobs, so that several workers can share it.
#[derive(Clone, Copy, Debug)]
pub struct Parts {
    pub count: fn(&Settings) -> usize,
    pub merge: fn(&[&Estimate]) -> Estimate,
}

/// An estimator at work. Each poll is one step; it ends a step with [`Context::pause`].
pub type Run = Pin<Box<dyn Future<Output = Result<Estimate, RunError>>>>;

#[derive(Debug, Serialize)]
pub struct Method {
    pub id: &'static str,
    pub name: &'static str,
    pub class: Class,
    pub quantity: Quantity,
    /// Whether it tends to the true evidence as its budget grows.
    pub converges: bool,
    /// Whether it is one of the challenge's fifteen.
    pub in_paper: bool,
    pub max_planets: usize,
    /// Why it cannot compute a model, if it cannot: a clause for the user.
    #[serde(skip)]
    pub declines: fn(&ModelSpec) -> Option<&'static str>,
    pub settings: &'static [Setting],
    pub explanation: Explanation,
    pub citation: Citation,
    /// Methods of one family run in one job, where they can share a chain or a nested run.
    #[serde(skip)]
    pub family: &'static str,
    /// Roughly the time of one job, counted in likelihood evaluations.
    #[serde(skip)]
    pub cost: fn(&Sizing) -> f64,
    #[serde(skip)]
    pub parts: Option<Parts>,
    /// The method alone. [`Method::start`] is the way to run it.
    #[serde(skip)]
    pub run: fn(Context) -> Run,
}

impl Method {
    /// For a method that needs only the likelihood and the prior.
    pub const DECLINES_NOTHING: fn(&ModelSpec) -> Option<&'static str> = |_| None;

    /// The effort's defaults, with the user's changes.
    pub fn settings_at(
        &self,
        effort: Effort,
        changes: &BTreeMap<String, f64>,
    ) -> Result<Settings, ChoiceError> {
        // Collecting would bring one more copy of the standard sort into the download.
        let mut values = BTreeMap::new();
        values.extend(self.settings.iter().map(|setting| (setting.key, effort.choose(setting.defaults))));
        for (key, &value) in changes {
            let Some(setting) = self.settings.iter().find(|setting| setting.key == key) else {
                let known = values.into_keys().collect();
                return Err(ChoiceError::UnknownSetting { method: self.id, key: key.clone(), known });
            };
            if !(setting.min..=setting.max).contains(&value) || (setting.whole && value.fract() != 0.0) {
                let Setting { key, whole, min, max, .. } = *setting;
                return Err(ChoiceError::OutOfRange { method: self.id, key, whole, min, max });
            }
            values.insert(setting.key, value);
        }
        Ok(Settings(values))
    }
}
