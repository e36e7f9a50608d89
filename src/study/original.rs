//! The challenge's original datasets, read alike by the page and the command line.

use super::ChallengeData;
use crate::data::challenge::parse_bounds;
use crate::data::{InputFile, read_text};

impl ChallengeData {
    /// Of the velocities and of the period bounds, within the site or `$RV_EVIDENCE_DATA`.
    pub fn paths(number: usize) -> [String; 2] {
        ["rvs", "prior_bounds"].map(|kind| format!("challenge/data/{kind}_{number:04}.txt"))
    }

    pub fn parse(number: usize, velocities: &str, bounds: &str) -> Result<Self, String> {
        let file = InputFile::new(&format!("EPRV3 dataset {number}"), velocities.into());
        let dataset = read_text(&[file]).map_err(|error| error.message)?.dataset.into();
        Ok(Self { dataset, bounds: parse_bounds(bounds).map_err(|fault| fault.to_string())? })
    }
}
