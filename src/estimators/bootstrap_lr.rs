//! The parametric bootstrap of the likelihood ratio (Nelson et al. 2020, in the discussion; McLachlan 1987).
//!
//! The statistic is ln L_max(n) − ln L_max(n − 1). Datasets are simulated from the best fit of n − 1 planets, and both
//! models are searched and fitted anew in each, just as in the data. If k of B reach the data's statistic, then
//! p = (k + 1) / (B + 1).
//!
//! Departures: the priors on eccentricity and on known planets restrain each climb. Without the first, the likelihood
//! peaks at spikes that fit single rows. And each simulation's residuals are scaled to the data's χ², which is about
//! sufficient for the jitter (Engen & Lillegård 1997). With few rows a fitted jitter is too uncertain, and too low,
//! for the p-values to be uniform otherwise.

use std::rc::Rc;

use super::support::{USED_BUDGET, article, count, scan_cost};
use super::{Class, Context, Estimate, Explanation, Method, Quantity, RunError, Setting, Sizing, Warning};
use crate::math::ascent::climb;
use crate::math::matrix::dot;
use crate::math::random::Stream;
use crate::math::real::{ln, square};
use crate::model::{FrequencyGrid, Likelihood, NoiseDraws, Parameters, Problem, sinusoid_gains};
use crate::samplers::modes::integrand::{Integrand, parameters};
use crate::samplers::modes::space::Point;
use crate::samplers::modes::{Breadth, Search};
use crate::samplers::scan::CELLS_PER_PEAK;

/// The search ranks peaks by evidence, which favours long periods. So many more are climbed for their height alone.
const TALLEST_PEAKS: usize = 3;
/// Likelihoods that the climbs for one planet take, roughly.
const CLIMBS_COST: f64 = 1500.0;

const SIMULATIONS: Setting = count(
    "simulations",
    "Simulations",
    "Datasets drawn from the fit with a planet fewer. The p-value cannot fall below one over their number.",
    [100.0, 1000.0, 10_000.0],
    [2.0, 1e6],
);

pub static METHOD: Method = Method {
    id: "bootstrap-lr",
    name: "Bootstrap likelihood ratio",
    class: Class::Frequentist,
    quantity: Quantity::PValue,
    converges: false,
    in_paper: false,
    max_planets: crate::model::MAX_SAMPLED_PLANETS,
    declines: |spec| {
        spec.shares_process().then_some("it does not simulate indicators that share the process")
    },
    settings: &[SIMULATIONS],
    explanation: Explanation {
        idea: "Simulate many datasets that lack the last planet, search each for one, and count how often chance \
               improves the fit as much as that planet does.",
        assumes: "That the best fit with a planet fewer, noise included, is the truth if the planet is not real.",
        costs: "A full search of both models for every simulation.",
        fails: "It gives a p-value: neither an evidence, nor the probability that the planet is false. Any fault \
                in the noise model makes that p-value small too.",
    },
    citation: article!(
        "McLachlan (1987)",
        "mclachlan1987",
        "McLachlan, G. J.",
        "On Bootstrapping the Likelihood Ratio Test Statistic for the Number of Components in a Normal Mixture",
        "Applied Statistics",
        1987,
        36,
        "318--324"
    ),
    family: "bootstrap",
    cost,
    parts: None,
    run: |context| Box::pin(run(context)),
};

fn cost(sizing: &Sizing) -> f64 {
    let planets = sizing.planets as f64;
    let one_dataset = (2.0 * planets - 1.0).max(0.0) * (scan_cost(sizing) + planets * CLIMBS_COST);
    (1.0 + sizing.settings.value(SIMULATIONS.key)) * one_dataset + CLIMBS_COST
}

/// A maximum of the likelihood.
struct BestFit {
    ln_likelihood: f64,
    point: Point,
    /// Whose period prior each planet is under.
    labels: Vec<usize>,
    parameters: Parameters,
}

async fn run(context: Context) -> Result<Estimate, RunError> {
    let (observed, mut stream) = (context.problem()?, context.stream(METHOD.id));
    if context.planets == 0 {
        let fit = best_fit(&context, observed, 0, None, &mut stream).await.ok_or(RunError::NoFit)?;
        let estimate = Estimate::new(fit.ln_likelihood, None, "had no planet to test");
        return Ok(estimate.with_diagnostic("max_ln_likelihood", fit.ln_likelihood));
    }
    let (null, ln_ratio) = fit_both(&context, observed, &mut stream).await.ok_or(RunError::NoFit)?;
    let (noise, means) = (NoiseDraws::new(observed, &null.parameters)?, means(observed, &null.parameters));
    let observed_chi_squared = Likelihood::new(observed.clone()).chi_squared(&null.parameters);

    let simulations = context.settings.count(SIMULATIONS.key);
    let mut simulated = Rc::new(Problem::new(observed.data.clone(), observed.spec.clone()));
    let (mut as_large, mut unfitted) = (0, 0);
    for done in 0..simulations {
        set_velocities(&mut simulated, &means, 1.0, noise.draw(&mut stream));
        if let Some(BestFit { parameters: own, .. }) =
            best_fit(&context, &simulated, context.planets - 1, None, &mut stream).await
        {
            let Parameters { jitters, activity, .. } = null.parameters.clone();
            let (fitted, under_null) =
                (self::means(&simulated, &own), Parameters { jitters, activity, ..own });
            let chi_squared = Likelihood::new(simulated.clone()).chi_squared(&under_null);
            let scale = (observed_chi_squared / chi_squared).sqrt();
            let residuals =
                simulated.data.velocities.iter().zip(&fitted).map(|(value, mean)| value - mean).collect();
            set_velocities(&mut simulated, &fitted, if scale.is_finite() { scale } else { 1.0 }, residuals);
        }
        match fit_both(&context, &simulated, &mut stream).await {
            Some((_, by_chance)) => as_large += usize::from(by_chance >= ln_ratio),
            None => unfitted += 1,
        }
        context.pause((done + 1) as f64 / simulations as f64).await;
    }

    let p_value = (as_large + unfitted + 1) as f64 / (simulations + 1) as f64;
    let mut estimate = Estimate::new(null.ln_likelihood + ln_ratio, None, USED_BUDGET);
    if as_large + unfitted == 0 {
        estimate.warn(Warning::BoundedPValue(simulations));
    }
    if unfitted > 0 {
        estimate.warn(Warning::UnfittedSimulations(unfitted));
    }
    Ok(estimate
        .with_diagnostic("p_value", p_value)
        .with_diagnostic("p_value_sigma", binomial_error(as_large + unfitted, simulations))
        .with_diagnostic("simulations", simulations as f64)
        .with_diagnostic("simulations_as_large", (as_large + unfitted) as f64)
        .with_diagnostic("ln_likelihood_ratio", ln_ratio)
        .with_diagnostic("max_ln_likelihood", null.ln_likelihood + ln_ratio))
}

fn means(problem: &Problem, at: &Parameters) -> Vec<f64> {
    (0..problem.data.rows()).map(|row| problem.mean(at, 0, row)).collect()
}

fn set_velocities(problem: &mut Rc<Problem>, means: &[f64], scale: f64, noise: Vec<f64>) {
    let velocities = means.iter().zip(noise).map(|(mean, noise)| mean + scale * noise).collect();
    Rc::get_mut(problem).expect("no fit outlives its dataset").set_velocities(velocities);
}

/// Of the share of hits. One hit and one miss are added (Laplace's rule), so that none or all still have an error.
fn binomial_error(hits: usize, trials: usize) -> f64 {
    let share = (hits + 1) as f64 / (trials + 2) as f64;
    (share * (1.0 - share) / trials as f64).sqrt()
}

/// The best fit with a planet fewer, and what the last planet adds to its ln L.
async fn fit_both(context: &Context, problem: &Rc<Problem>, stream: &mut Stream) -> Option<(BestFit, f64)> {
    let null = best_fit(context, problem, context.planets - 1, None, stream).await?;
    let full = best_fit(context, problem, context.planets, Some(&null), stream).await;
    // With K = 0 the larger model holds the smaller, so it never fits worse.
    let ln_ratio = full.map_or(0.0, |full| (full.ln_likelihood - null.ln_likelihood).max(0.0));
    Some((null, ln_ratio))
}

async fn best_fit(
    context: &Context,
    problem: &Rc<Problem>,
    planets: usize,
    fewer: Option<&BestFit>,
    stream: &mut Stream,
) -> Option<BestFit> {
    let integrand =
        &mut Integrand::new(problem.clone(), planets, context.rv_target(problem, 0).evaluations());
    let mut search =
        Search::run(integrand, Breadth::BRIEF, stream.fork(), async |_| context.pause(0.0).await).await;
    if let Some(fewer) = fewer {
        let labels = [&fewer.labels[..], &[planets - 1]].concat();
        for frequency in tallest_peaks(integrand, &fewer.point) {
            let mut start = fewer.point.clone();
            start.shapes.push([ln(frequency), 0.0, 0.0]);
            search.climb_from(integrand, start, labels.clone(), None);
        }
    }
    let heights = search.modes[planets].iter().map(|mode| (integrand.profile(&mode.point), mode));
    let (_, highest) = heights.max_by(|a, b| a.0.total_cmp(&b.0))?;
    let point = with_best_noise(integrand, highest.point.clone());
    integrand.profile(&point).is_finite().then(|| BestFit {
        ln_likelihood: integrand.ln_likelihood(),
        parameters: parameters(&integrand.space, &point, &integrand.coefficients),
        labels: highest.labels.clone(),
        point,
    })
}

/// The frequencies at which a last, circular planet would gain most beside the others.
fn tallest_peaks(integrand: &mut Integrand, others: &Point) -> Vec<f64> {
    integrand.profile(others);
    let space = &integrand.space;
    let grid = FrequencyGrid::new(&space.problem, space.ranges[others.shapes.len()], CELLS_PER_PEAK as f64);
    let gains = sinusoid_gains(&integrand.model, grid, 1.0 / square(space.plausible_amplitude));
    integrand.spend(gains.len() as u64);
    let stands = |&cell: &usize| {
        gains[cell.saturating_sub(1)..(cell + 2).min(gains.len())].iter().all(|&near| near <= gains[cell])
    };
    let mut peaks: Vec<usize> = (0..gains.len()).filter(stands).collect();
    peaks.sort_by(|&a, &b| gains[b].total_cmp(&gains[a]));
    peaks.into_iter().take(TALLEST_PEAKS).map(|cell| grid.frequency(cell)).collect()
}

/// The search leaves the nuisances where the posterior peaks. This moves them to where the likelihood does.
fn with_best_noise(integrand: &mut Integrand, mut point: Point) -> Point {
    let space = integrand.space.clone();
    let problem = &space.problem;
    let within_prior = |coordinates: &[f64]| -> Vec<f64> {
        let bounded = |(index, &coordinate): (usize, &f64)| match space.is_joint() {
            true => coordinate,
            false => coordinate.abs().min(space.jitter_coordinate(index, problem.spec.priors.jitter.max)),
        };
        coordinates.iter().enumerate().map(bounded).collect()
    };
    let start = point.nuisances.clone();
    let height = &mut |coordinates: &[f64]| {
        point.nuisances = within_prior(coordinates);
        let of_known_planets = &coordinates[problem.layout.activity.end..];
        integrand.profile(&point) - 0.5 * dot(of_known_planets, of_known_planets)
    };
    let summit = climb(height, start, None);
    Point { nuisances: within_prior(&summit.position), ..point }
}
