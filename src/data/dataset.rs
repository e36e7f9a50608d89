//! A star's velocities, in days and m/s.

use serde::{Deserialize, Serialize};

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
}

impl Dataset {
    /// Data from one unnamed instrument. The times must be sorted.
    pub fn single(name: &str, times: Vec<f64>, velocities: Vec<f64>, sigmas: Vec<f64>) -> Self {
        let instrument_of = vec![0; times.len()];
        Self { name: name.into(), times, velocities, sigmas, instrument_of, instruments: vec![String::new()] }
    }

    pub fn rows(&self) -> usize {
        self.times.len()
    }

    pub fn span_days(&self) -> f64 {
        self.times.last().zip(self.times.first()).map_or(0.0, |(last, first)| last - first)
    }

    /// Checks what the statistics rely on. Links and study files can hold anything.
    pub fn validate(&self) -> Result<(), String> {
        let rows = self.rows();
        if rows == 0 {
            return Err("The data have no rows.".into());
        }
        if [self.velocities.len(), self.sigmas.len(), self.instrument_of.len()] != [rows; 3] {
            return Err("The data's columns differ in length.".into());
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
        }
    }
}
