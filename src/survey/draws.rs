//! The planets of a report's posterior, averaged over its numbers of planets and its noise models.

use crate::estimators::{Class, Posterior};
use crate::math::order::Order;
use crate::model::Orbit;
use crate::study::Report;

/// Each draw's weight and orbits. The weights sum to one; there are no draws without `reference`.
pub fn weighted_orbits(report: &Report) -> Vec<(f64, Vec<Orbit>)> {
    let first = report.results.iter().find(|row| row.class == Class::Reference).map(|row| &row.variant);
    let mut draws = Vec::new();
    for row in report.results.iter().filter(|row| Some(&row.variant) == first && row.replicate == 0) {
        if let (Some(probability), Some(posterior)) = (row.probability, &row.posterior) {
            let weight = probability / posterior.draws.len() as f64;
            draws.extend(orbits(posterior, row.planets).map(|orbits| (weight, orbits)));
        }
    }
    draws
}

/// By one method's first run. `None` if that gave no probabilities.
pub fn probability_of_at_least(report: &Report, variant: &str, planets: usize) -> Option<f64> {
    let run = || report.probabilities.iter().filter(|model| model.variant == variant && model.replicate == 0);
    run().next()?;
    Some(
        run()
            .filter(|model| model.planets >= planets)
            .fold(0.0, |sum, model| sum + model.probability)
            .min(1.0),
    )
}

/// The planets of each draw.
pub fn orbits(posterior: &Posterior, planets: usize) -> impl Iterator<Item = Vec<Orbit>> {
    let columns_of = |planet: usize| {
        ["period", "amplitude", "eccentricity", "omega", "mean_anomaly"].map(|quantity| {
            posterior
                .columns
                .iter()
                .position(|column| column.planet == Some(planet) && column.quantity == quantity)
        })
    };
    let columns: Vec<_> = (1..=planets).map(columns_of).collect();
    posterior.draws.iter().map(move |draw| {
        let orbit = |columns: &[Option<usize>; 5]| {
            let [period, amplitude, eccentricity, omega, mean_anomaly] =
                columns.map(|column| column.map_or(0.0, |column| draw[column]));
            Orbit { period, amplitude, eccentricity, omega, mean_anomaly }
        };
        columns.iter().map(orbit).collect()
    })
}

/// The least value that has at least `share` of the weight at or below it. Pairs are (weight, value).
pub fn weighted_quantile(pairs: impl IntoIterator<Item = (f64, f64)>, share: f64) -> Option<f64> {
    let mut pairs: Vec<(f64, f64)> = pairs.into_iter().filter(|pair| pair.0 > 0.0).collect();
    pairs.order_by(|a, b| a.1.total_cmp(&b.1));
    let mut rest = share * pairs.iter().map(|pair| pair.0).sum::<f64>();
    let reaches = |pair: &&(f64, f64)| {
        rest -= pair.0;
        rest <= 0.0
    };
    pairs.iter().find(reaches).or(pairs.last()).map(|pair| pair.1)
}
