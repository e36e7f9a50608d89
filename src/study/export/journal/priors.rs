//! Priors in the short notation of a journal's table.

use crate::model::{Column, EccentricityPrior, ModelSpec, Problem, ScalarPrior};
use crate::study::Setup;
use crate::study::export::number;

pub(super) const KEY: &str = "Priors: U(a, b) is uniform; LU(a, b) log-uniform; MJ(k, b) modified Jeffreys, proportional \
                              to 1/(x + k) up to b, and ±MJ the same with either sign; N(mean, standard deviation) normal.";

fn uniform(centre: f64, half_width: f64) -> String {
    format!("U({}, {})", number::plain(centre - half_width), number::plain(centre + half_width))
}

fn scalar(prior: ScalarPrior) -> String {
    let (name, first, second) = match prior {
        ScalarPrior::Jeffreys(prior) => ("MJ", prior.knee, prior.max),
        ScalarPrior::SignedJeffreys(prior) => ("±MJ", prior.knee, prior.max),
        ScalarPrior::LogUniform(range) => ("LU", range.min, range.max),
        ScalarPrior::Normal { mean, sigma: 0.0 } => return format!("fixed at {}", number::plain(mean)),
        ScalarPrior::Normal { mean, sigma } => ("N", mean, sigma),
    };
    format!("{name}({}, {})", number::plain(first), number::plain(second))
}

/// Of one quantity of a planet that is searched for, or with `is_known` of a known one. Empty for a derived one.
pub(super) fn of_planet(model: &ModelSpec, is_known: bool, planet: usize, quantity: &str) -> String {
    let known = is_known.then(|| model.known[planet]);
    let is_circular = model.circular || known.is_some_and(|known| known.circular);
    let normal = |mean, sigma| scalar(ScalarPrior::Normal { mean, sigma });
    match (quantity, known) {
        ("period", Some(known)) => normal(known.period, known.period_sigma),
        ("period", None) => scalar(ScalarPrior::LogUniform(model.priors.period_range(planet))),
        ("conjunction_time", Some(known)) => normal(known.transit_time, known.transit_time_sigma),
        ("amplitude", _) => scalar(ScalarPrior::Jeffreys(model.priors.amplitude)),
        ("eccentricity" | "omega", _) if is_circular => String::new(),
        ("eccentricity", _) => match model.priors.eccentricity {
            EccentricityPrior::Rayleigh { sigma } => format!("Rayleigh({sigma})"),
            EccentricityPrior::Beta { a, b } => format!("Beta({a}, {b})"),
            EccentricityPrior::Uniform => uniform(0.5, 0.5),
        },
        ("omega", _) | ("mean_anomaly", None) => uniform(180.0, 180.0),
        _ => String::new(),
    }
}

/// Of the parameters that belong to no planet, as the model itself lists them.
pub(super) fn of_star(Setup { data, model, .. }: &Setup) -> Vec<(Column, String)> {
    let (layout, linear) = Problem::outline(data, model);
    let nuisances = layout.nuisances.iter().map(|each| (each.column.clone(), scalar(each.prior)));
    let linear = linear.iter().map(|term| {
        let centre = (term.prior_centre * 100.0).round() / 100.0;
        (term.heading.clone(), uniform(centre, term.prior_half_width))
    });
    nuisances.chain(linear).collect()
}
