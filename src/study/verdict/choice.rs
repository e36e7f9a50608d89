//! Which model the results favour.

use std::f64::consts::LN_10;

use crate::estimators::Class;
use crate::math::weights::normalised;
use crate::study::results::runs;
use crate::study::{Plan, ResultRow};

/// One method's favourite.
#[derive(Clone)]
pub(in crate::study) struct Choice<'a> {
    /// The likeliest number of planets, under the noise model that is likeliest with that many.
    pub row: &'a ResultRow,
    /// Of that many planets, summed over noise models.
    pub probability: f64,
    /// The results that were weighed, and their probabilities.
    pub weighed: Vec<(&'a ResultRow, f64)>,
    /// Whether those hold more than one number of planets.
    pub compares: bool,
}

impl<'a> Choice<'a> {
    /// That of `reference`, or else of most methods. Where no method has a result for every model, that of the
    /// one with the most results, but only once the study `has_ended`.
    pub fn of(plan: &Plan, results: &'a [ResultRow], has_ended: bool) -> Option<Self> {
        let choices = Self::of_each_method(results);
        if let Some(reference) = choices.iter().find(|choice| choice.row.class == Class::Reference) {
            return Some(reference.clone());
        }
        if !has_ended && plan.study.methods.iter().any(|choice| choice.id == "reference") {
            return None;
        }
        let votes = |planets: usize| choices.iter().filter(|choice| choice.row.planets == planets).count();
        let rank = |choice: &&Self| (votes(choice.row.planets), std::cmp::Reverse(choice.row.planets));
        let by_vote = choices.iter().rev().max_by_key(rank).cloned();
        by_vote.or_else(|| has_ended.then(|| Self::among_what_ran(plan, results))?)
    }

    /// Of each first run that has ended on every model.
    pub fn of_each_method(results: &'a [ResultRow]) -> Vec<Self> {
        let choice = |run: &'a [ResultRow]| {
            Self::among(run.iter().filter_map(|row| Some((row, row.probability?))).collect())
        };
        runs(results).filter(|run| run[0].replicate == 0).filter_map(choice).collect()
    }

    fn among_what_ran(plan: &Plan, results: &'a [ResultRow]) -> Option<Self> {
        let valued = |run: &'a [ResultRow]| -> (Vec<&ResultRow>, Vec<f64>) {
            run.iter().filter_map(|row| Some((row, LN_10 * row.log10_posterior(&plan.study)?))).unzip()
        };
        let first_runs = runs(results).filter(|run| run[0].replicate == 0);
        let (rows, ln_posteriors) = first_runs.map(valued).max_by_key(|(rows, _)| rows.len())?;
        Self::among(rows.into_iter().zip(normalised(&ln_posteriors)).collect())
    }

    fn among(weighed: Vec<(&'a ResultRow, f64)>) -> Option<Self> {
        let total = |planets: usize| -> f64 {
            weighed.iter().filter(|(row, _)| row.planets == planets).map(|(_, share)| share).sum()
        };
        let &(row, _) = weighed.iter().max_by(|(a, a_share), (b, b_share)| {
            total(a.planets).total_cmp(&total(b.planets)).then(a_share.total_cmp(b_share))
        })?;
        let compares = weighed.iter().any(|(other, _)| other.planets != row.planets);
        Some(Self { row, probability: total(row.planets).min(1.0), compares, weighed })
    }

    /// Whether the favoured model has the most planets that were weighed.
    pub fn is_at_the_edge(&self) -> bool {
        self.compares && self.weighed.iter().all(|(row, _)| row.planets <= self.row.planets)
    }
}
