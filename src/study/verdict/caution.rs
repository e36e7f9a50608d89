//! A reason not to take a verdict at its word, and the setting that would settle it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::study::link::flag;
use crate::study::{Study, StudyError};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CautionKind {
    Outliers,
    OutsidePrior,
    Drift,
    Unstable,
    Noise,
    Edge,
}

impl CautionKind {
    pub fn id(self) -> &'static str {
        match self {
            Self::Outliers => "outliers",
            Self::OutsidePrior => "outside-prior",
            Self::Drift => "drift",
            Self::Unstable => "unstable",
            Self::Noise => "noise",
            Self::Edge => "edge",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Caution {
    pub kind: CautionKind,
    pub text: String,
    /// As `omit` counts them: from one, in order of time, before any is left out.
    pub rows: Vec<usize>,
    /// In days: the verdict's planets for which it finds another cause. A survey sets those aside.
    #[serde(default)]
    pub periods: Vec<f64>,
    /// `None` where no setting would help.
    pub action: Option<Action>,
}

impl Caution {
    pub(in crate::study) fn new(kind: CautionKind, text: String, action: Option<Action>) -> Self {
        Self { kind, text, rows: Vec::new(), periods: Vec::new(), action }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Action {
    /// For a button.
    pub label: String,
    /// Link keys, and the values to give them.
    pub settings: BTreeMap<String, String>,
}

impl Action {
    pub(in crate::study) fn new(label: &str, key: &str, value: &str) -> Self {
        Self { label: label.into(), settings: BTreeMap::new() }.and(key, value)
    }

    /// For a signal that a shared process may have left unexplained.
    pub(in crate::study) fn own_kernel() -> Self {
        Self::new("Give the velocities a kernel of their own", "indicator-model", "linear")
    }

    pub(in crate::study) fn and(mut self, key: &str, value: &str) -> Self {
        self.settings.insert(key.into(), value.into());
        self
    }

    pub fn apply(&self, study: &mut Study) -> Result<(), StudyError> {
        self.settings.iter().try_for_each(|(key, value)| study.set(key, value))
    }

    /// For the command line.
    pub fn flags(&self) -> String {
        let flags = self.settings.iter().map(|(key, value)| format!("--{} {value}", flag(key)));
        flags.collect::<Vec<_>>().join(" ")
    }
}
