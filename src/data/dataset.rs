//! A star's velocities, in days and m/s.

use serde::{Deserialize, Serialize};

use super::{Indicator, IndicatorFault, MAX_INDICATORS};
use crate::math::statistics::median;

pub const MAX_FILE_BYTES: usize = 20_000_000;
pub const MAX_ROWS: usize = 20_000;
pub(crate) const ROW_LIMIT: &str = "the limit is 20,000 rows. Bin them, by night for example.";
/// The kernel's eigendecomposition grows as the cube of the rows.
pub const MAX_KERNEL_ROWS: usize = 2_000;
pub const MAX_INSTRUMENTS: usize = 16;
pub(crate) const MAX_NAME_CHARS: usize = 200;

const MAX_DAYS: f64 = 1e8;
const SPEED_OF_LIGHT: f64 = 299_792_458.0;
const MIN_SIGMA: f64 = 1e-6;

/// Why the statistics cannot use a row. Within these bounds no square or sum overflows.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum RowFault {
    #[error("a value is not a number")]
    NotANumber,
    #[error("the uncertainty is not above zero")]
    SigmaNotPositive,
    #[error("the time is beyond 100 million days")]
    TimeTooLarge,
    #[error("the velocity exceeds the speed of light")]
    VelocityTooLarge,
    #[error("the uncertainty exceeds the speed of light")]
    SigmaTooLarge,
    #[error("the uncertainty is below a micrometre per second")]
    SigmaTooSmall,
}

impl RowFault {
    pub(super) fn of(time: f64, velocity: f64, sigma: f64) -> Option<Self> {
        let faults = [
            (time.is_nan() || velocity.is_nan() || sigma.is_nan(), Self::NotANumber),
            (sigma <= 0.0, Self::SigmaNotPositive),
            (time.abs() > MAX_DAYS, Self::TimeTooLarge),
            (velocity.abs() > SPEED_OF_LIGHT, Self::VelocityTooLarge),
            (sigma > SPEED_OF_LIGHT, Self::SigmaTooLarge),
            (sigma < MIN_SIGMA, Self::SigmaTooSmall),
        ];
        faults.into_iter().find_map(|(applies, fault)| applies.then_some(fault))
    }
}

/// Why the statistics cannot use a dataset. Rows and indicators count from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum DatasetError {
    #[error("The data have no rows.")]
    NoRows,
    #[error("The data's columns differ in length.")]
    UnequalColumns,
    #[error("The data have {0} rows; {ROW_LIMIT}")]
    TooManyRows(usize),
    #[error(
        "The data have more than {MAX_INSTRUMENTS} instruments, which is the limit. \
         Choose another instrument column, or none."
    )]
    TooManyInstruments,
    #[error("A row of the data belongs to no instrument.")]
    RowWithoutInstrument,
    #[error("A name in the data is longer than {MAX_NAME_CHARS} characters.")]
    NameTooLong,
    #[error("The instrument \"{0}\" has no rows.")]
    InstrumentWithoutRows(String),
    #[error("Row {row} of the data cannot be used: {fault}.")]
    Row { row: usize, fault: RowFault },
    #[error("The data are not sorted by time.")]
    Unsorted,
    #[error("The data have over {MAX_INDICATORS} indicators, which is the limit.")]
    TooManyIndicators,
    #[error("Indicator {number} of the data cannot be used: {fault}.")]
    Indicator { number: usize, fault: IndicatorFault },
}

/// Columns of equal length, sorted by time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dataset {
    pub name: String,
    pub times: Vec<f64>,
    pub velocities: Vec<f64>,
    pub sigmas: Vec<f64>,
    /// Each row's index into `instruments`.
    pub instrument_of: Vec<u8>,
    /// Never empty: data that name no instrument have one with an empty name.
    pub instruments: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub indicators: Vec<Indicator>,
}

impl Dataset {
    /// Data from one unnamed instrument. The times must be sorted.
    pub fn single(name: &str, times: Vec<f64>, velocities: Vec<f64>, sigmas: Vec<f64>) -> Self {
        let instrument_of = vec![0; times.len()];
        Self {
            name: name.into(),
            times,
            velocities,
            sigmas,
            instrument_of,
            instruments: vec![String::new()],
            indicators: Vec::new(),
        }
    }

    pub fn rows(&self) -> usize {
        self.times.len()
    }

    /// In m/s: the most that one instrument's velocities differ by.
    pub fn swing(&self) -> f64 {
        let mut extremes = vec![(f64::INFINITY, f64::NEG_INFINITY); self.instruments.len()];
        for (&velocity, &instrument) in self.velocities.iter().zip(&self.instrument_of) {
            let (low, high) = &mut extremes[usize::from(instrument)];
            (*low, *high) = (low.min(velocity), high.max(velocity));
        }
        extremes.iter().map(|(low, high)| high - low).fold(0.0, f64::max)
    }

    pub fn span_days(&self) -> f64 {
        self.times.last().zip(self.times.first()).map_or(0.0, |(last, first)| last - first)
    }

    pub fn median_sigma(&self) -> f64 {
        median(self.sigmas.iter().copied())
    }

    /// Each instrument's name and number of rows.
    pub fn rows_by_instrument(&self) -> Vec<(&str, usize)> {
        let count = |index: usize| self.instrument_of.iter().filter(|&&of| usize::from(of) == index).count();
        self.instruments.iter().enumerate().map(|(index, name)| (name.as_str(), count(index))).collect()
    }

    /// The rows that equal an earlier one in time, velocity, uncertainty and instrument.
    pub fn repeated_rows(&self) -> Vec<usize> {
        let mut seen = std::collections::BTreeSet::new();
        let key = |row: usize| {
            let values = [self.times[row], self.velocities[row], self.sigmas[row]];
            (values.map(f64::to_bits), self.instrument_of[row])
        };
        (0..self.rows()).filter(|&row| !seen.insert(key(row))).collect()
    }

    /// Checks what the statistics rely on. Links and study files can hold anything.
    pub fn validate(&self) -> Result<(), DatasetError> {
        let rows = self.rows();
        if rows == 0 {
            return Err(DatasetError::NoRows);
        }
        if [self.velocities.len(), self.sigmas.len(), self.instrument_of.len()] != [rows; 3] {
            return Err(DatasetError::UnequalColumns);
        }
        if rows > MAX_ROWS {
            return Err(DatasetError::TooManyRows(rows));
        }
        let instruments = self.instruments.len();
        if instruments > MAX_INSTRUMENTS {
            return Err(DatasetError::TooManyInstruments);
        }
        if self.instrument_of.iter().any(|&index| usize::from(index) >= instruments) {
            return Err(DatasetError::RowWithoutInstrument);
        }
        if self.instruments.iter().chain([&self.name]).any(|name| name.chars().count() > MAX_NAME_CHARS) {
            return Err(DatasetError::NameTooLong);
        }
        if let Some((name, _)) = self.rows_by_instrument().into_iter().find(|(_, rows)| *rows == 0) {
            return Err(DatasetError::InstrumentWithoutRows(name.into()));
        }
        for row in 0..rows {
            if let Some(fault) = RowFault::of(self.times[row], self.velocities[row], self.sigmas[row]) {
                return Err(DatasetError::Row { row: row + 1, fault });
            }
        }
        if !self.times.is_sorted() {
            return Err(DatasetError::Unsorted);
        }
        if self.indicators.len() > MAX_INDICATORS {
            return Err(DatasetError::TooManyIndicators);
        }
        for (indicator, number) in self.indicators.iter().zip(1..) {
            if let Some(fault) = indicator.fault(rows) {
                return Err(DatasetError::Indicator { number, fault });
            }
        }
        Ok(())
    }

    /// The data without the given rows, and without any instrument that they leave empty.
    pub fn without_rows(&self, omitted: &[usize]) -> Self {
        let omitted: std::collections::BTreeSet<usize> = omitted.iter().copied().collect();
        let kept: Vec<usize> = (0..self.rows()).filter(|row| !omitted.contains(row)).collect();
        let pick = |column: &[f64]| kept.iter().map(|&row| column[row]).collect();
        let used: Vec<u8> = (0..self.instruments.len() as u8)
            .filter(|index| kept.iter().any(|&row| self.instrument_of[row] == *index))
            .collect();
        let renumber = |row: &usize| used.partition_point(|&index| index < self.instrument_of[*row]) as u8;
        Self {
            name: self.name.clone(),
            times: pick(&self.times),
            velocities: pick(&self.velocities),
            sigmas: pick(&self.sigmas),
            instrument_of: kept.iter().map(renumber).collect(),
            instruments: used.iter().map(|&index| self.instruments[index as usize].clone()).collect(),
            indicators: self.indicators.iter().map(|indicator| indicator.in_rows(&kept)).collect(),
        }
    }
}
