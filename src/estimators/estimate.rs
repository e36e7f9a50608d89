//! What an estimator returns.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Posterior, RunError, Warning};
use crate::model::Periodogram;

/// A diagnostic that is there only if most of the posterior has a K at its prior's end. It holds that share.
pub const AMPLITUDE_ON_BOUND: &str = "amplitude_on_bound";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    /// ln Z, or for a predictive method a score whose differences are ln odds.
    pub ln_value: f64,
    /// The method's own standard error of `ln_value`.
    pub ln_sigma: Option<f64>,
    /// Why the run ended, such as "used its budget".
    pub stopped: String,
    /// The sentences of its [`Warning`]s.
    pub warnings: Vec<String>,
    pub diagnostics: BTreeMap<String, f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub posterior: Option<Arc<Posterior>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub periodogram: Option<Arc<Periodogram>>,
}

impl Estimate {
    pub fn new(ln_value: f64, ln_sigma: Option<f64>, stopped: &str) -> Self {
        Self { ln_value, ln_sigma, stopped: stopped.into(), ..Self::default() }
    }

    pub fn with_diagnostic(mut self, name: &str, value: f64) -> Self {
        self.diagnostics.insert(name.into(), value);
        self
    }

    pub fn warn(&mut self, warning: Warning) {
        self.warnings.push(warning.to_string());
    }

    /// Drops what is not a finite number, so that none is ever shown as one.
    pub fn checked(mut self) -> Result<Self, RunError> {
        if !self.ln_value.is_finite() {
            return Err(RunError::NotFinite(self.warnings.into_iter().next()));
        }
        self.ln_sigma = self.ln_sigma.filter(|sigma| sigma.is_finite());
        self.diagnostics.retain(|_, value| value.is_finite());
        Ok(self)
    }
}
