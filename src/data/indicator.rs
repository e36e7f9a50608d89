//! A measure of the star's activity, taken with the velocities.

use serde::{Deserialize, Serialize};

/// What a recognised indicator measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum IndicatorKind {
    Fwhm,
    Bisector,
    SIndex,
    LogRhk,
    HAlpha,
    DifferentialLineWidth,
    ChromaticIndex,
    Contrast,
}

/// One value for each row of its dataset, in the file's own unit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Indicator {
    /// As the file spells it, or the kind's usual name where the file has no header.
    pub name: String,
    /// `None` for a column that the user named, and that we do not recognise.
    pub kind: Option<IndicatorKind>,
    /// Its column in the file, counted from one. `None` where it came from labelled rows.
    pub column: Option<usize>,
    /// Finite, or `None` where missing.
    pub values: Vec<Option<f64>>,
    /// Finite and not negative; zero where the file gives no uncertainty.
    pub sigmas: Vec<f64>,
}

impl Indicator {
    pub(super) fn in_rows(&self, rows: &[usize]) -> Self {
        Self {
            name: self.name.clone(),
            values: rows.iter().map(|&row| self.values[row]).collect(),
            sigmas: rows.iter().map(|&row| self.sigmas[row]).collect(),
            ..*self
        }
    }
}
