//! What each method made of one simulation.

use serde::{Deserialize, Serialize};

use super::Simulation;
use crate::estimators::{Quantity, find};
use crate::model::Orbit;
use crate::study::{MethodChoice, Report};
use crate::survey::draws::probability_of_at_least;

/// The statement that there are at least this many planets.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Claim {
    pub planets: usize,
    /// Its posterior probability, or one less the p-value of having a planet fewer.
    pub confidence: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    pub variant: String,
    pub label: String,
    pub from_p_values: bool,
    /// One for each number of planets above the study's least. None if the method failed.
    pub claims: Vec<Claim>,
    pub error: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Trial {
    /// The true number.
    pub planets: usize,
    pub orbits: Vec<Orbit>,
    /// One for each of the study's methods.
    pub answers: Vec<Answer>,
}

impl Trial {
    /// From the finished study of a simulation.
    pub fn of(simulation: &Simulation, report: &Report) -> Self {
        let study = &simulation.study;
        let answer = |choice: &MethodChoice| {
            let from_p_values = find(&choice.id).is_ok_and(|method| method.quantity == Quantity::PValue);
            let variant = choice.variant();
            let confidence = if from_p_values { one_less_p_value } else { probability_of_at_least };
            let claim = |planets| Some(Claim { planets, confidence: confidence(report, &variant, planets)? });
            let claims = (study.min_planets + 1..=study.max_planets).map_while(claim).collect();
            let error =
                report.results.iter().filter(|row| row.variant == variant).find_map(|row| row.error.clone());
            Answer { label: choice.label(), variant, from_p_values, claims, error }
        };
        let choices = study.methods.iter().enumerate();
        let distinct = choices.filter(|(index, choice)| !study.methods[..*index].contains(choice));
        let orbits = simulation.orbits.clone();
        Self { planets: orbits.len(), orbits, answers: distinct.map(|(_, choice)| answer(choice)).collect() }
    }
}

/// A planet counts only if it passes the test under every noise model that was tried.
fn one_less_p_value(report: &Report, variant: &str, planets: usize) -> Option<f64> {
    let rows = report.results.iter().filter(|row| row.variant == variant && row.planets == planets);
    rows.filter_map(|row| row.p_value()).map(|(p_value, _)| 1.0 - p_value).reduce(f64::min)
}
