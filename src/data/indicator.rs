//! A measure of the star's activity, taken with the velocities.

use serde::{Deserialize, Serialize};

use super::Dataset;
use super::dataset::MAX_NAME_CHARS;
use super::indicator_names::{bare, kind_named};

pub const MAX_INDICATORS: usize = 32;
/// Within this bound no square or sum overflows.
pub(super) const MAX_INDICATOR_VALUE: f64 = 1e15;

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

impl IndicatorKind {
    /// As the literature prints it.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Fwhm => "FWHM",
            Self::Bisector => "BIS",
            Self::SIndex => "S",
            Self::LogRhk => "log R′HK",
            Self::HAlpha => "Hα",
            Self::DifferentialLineWidth => "dLW",
            Self::ChromaticIndex => "CRX",
            Self::Contrast => "contrast",
        }
    }
}

/// Why a column cannot serve as an indicator.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum IndicatorError {
    #[error("The data have no indicator \"{wanted}\". {}", on_offer(.available))]
    Absent { wanted: String, available: Vec<String> },
    #[error("The indicator \"{0}\" is empty: no row has a value.")]
    Empty(String),
    #[error("The indicator \"{0}\" is constant, so it carries no information.")]
    Constant(String),
}

fn on_offer(available: &[String]) -> String {
    match available {
        [] => "They have none that is recognised; give a further column's name or number.".into(),
        _ => format!("They have: {}.", available.join(", ")),
    }
}

/// What is wrong with an indicator's numbers, as a link or a study file gave them.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum IndicatorFault {
    #[error("it differs in length from the velocities")]
    Length,
    #[error("its name is too long")]
    Name,
    #[error("columns count from 1")]
    Column,
    #[error("a value is not a number, or beyond 1e15")]
    Value,
    #[error("an uncertainty is negative, not a number, or beyond 1e15")]
    Sigma,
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
    /// How many rows have a value.
    pub fn present(&self) -> usize {
        self.values.iter().flatten().count()
    }

    pub fn has_uncertainties(&self) -> bool {
        self.sigmas.iter().any(|&sigma| sigma > 0.0)
    }

    /// Its name, with its column where the name does not give that.
    pub fn label(&self) -> String {
        match self.column.filter(|column| self.name != format!("column {column}")) {
            Some(column) => format!("{} (column {column})", self.name),
            None => self.name.clone(),
        }
    }

    /// What `Dataset::validate` has against it.
    pub(super) fn fault(&self, rows: usize) -> Option<IndicatorFault> {
        if self.values.len() != rows || self.sigmas.len() != rows {
            Some(IndicatorFault::Length)
        } else if self.name.chars().count() > MAX_NAME_CHARS {
            Some(IndicatorFault::Name)
        } else if self.column == Some(0) {
            Some(IndicatorFault::Column)
        } else if !self.values.iter().flatten().all(|value| value.abs() <= MAX_INDICATOR_VALUE) {
            Some(IndicatorFault::Value)
        } else if !self.sigmas.iter().all(|sigma| (0.0..=MAX_INDICATOR_VALUE).contains(sigma)) {
            Some(IndicatorFault::Sigma)
        } else {
            None
        }
    }

    pub(super) fn in_rows(&self, rows: &[usize]) -> Self {
        Self {
            name: self.name.clone(),
            values: rows.iter().map(|&row| self.values[row]).collect(),
            sigmas: rows.iter().map(|&row| self.sigmas[row]).collect(),
            ..*self
        }
    }
}

impl Dataset {
    /// The index into `indicators` of the one that the user means: by its column's number, its name in any
    /// case, or any name of its kind. It must vary.
    pub fn find_indicator(&self, wanted: &str) -> Result<usize, IndicatorError> {
        let wanted = wanted.trim();
        let find = |test: &dyn Fn(&Indicator) -> bool| {
            let matching = || (0..self.indicators.len()).filter(|&index| test(&self.indicators[index]));
            matching().find(|&index| self.check_indicator(index).is_ok()).or(matching().next())
        };
        let (number, kind, plain) = (wanted.parse().ok(), kind_named(wanted), bare(wanted));
        let index = find(&|found| number.is_some() && found.column == number)
            .or_else(|| find(&|found| found.name.to_lowercase() == wanted.to_lowercase()))
            .or_else(|| find(&|found| !plain.is_empty() && bare(&found.name) == plain))
            .or_else(|| find(&|found| kind.is_some() && found.kind == kind));
        let index = index.ok_or_else(|| IndicatorError::Absent {
            wanted: wanted.into(),
            available: self.indicators.iter().map(Indicator::label).collect(),
        })?;
        self.check_indicator(index).map(|()| index)
    }

    /// Refuses an indicator that is empty, or constant within each instrument: offsets would absorb it.
    pub fn check_indicator(&self, index: usize) -> Result<(), IndicatorError> {
        let indicator = &self.indicators[index];
        let mut firsts: Vec<Option<f64>> = vec![None; self.instruments.len()];
        let varies = indicator.values.iter().zip(&self.instrument_of).any(|(value, &instrument)| {
            value.is_some_and(|value| *firsts[usize::from(instrument)].get_or_insert(value) != value)
        });
        match (varies, indicator.present()) {
            (true, _) => Ok(()),
            (false, 0) => Err(IndicatorError::Empty(indicator.name.clone())),
            (false, _) => Err(IndicatorError::Constant(indicator.name.clone())),
        }
    }

    /// The indices of the indicators that are recognised and vary.
    pub fn recognised_indicators(&self) -> Vec<usize> {
        let is_usable =
            |&index: &usize| self.indicators[index].kind.is_some() && self.check_indicator(index).is_ok();
        (0..self.indicators.len()).filter(is_usable).collect()
    }
}
