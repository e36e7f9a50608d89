//! The reference: importance sampling of each planet's period, eccentricity and phase and of the nuisances, with
//! everything linear integrated out. docs/reference.md derives it.
//!
//! A search and some rounds of learning shape the proposal. It is then frozen, the number of draws is fixed, and
//! only those draws enter the estimate, which is therefore unbiased for Z.

mod adapt;
mod component;
mod draws;
mod labels;
mod merge;
mod moments;
mod pilot;
mod pool;
mod posterior;
mod proposal;
mod spikes;
mod warnings;

use std::f64::consts::LN_10;
use std::sync::Arc;

use self::pilot::Pilot;
use super::{
    AMPLITUDE_ON_BOUND, Citation, Class, Context, Estimate, Explanation, Method, Parts, Quantity, RunError,
    Setting, Sizing, Warning,
};
use crate::math::real::{ln, square};
use crate::math::tally::Reservoir;
use crate::math::weights::{WeightSummary, ln_add, ln_sum, pareto_k, understatement};

pub static METHOD: Method = Method {
    id: "reference",
    name: "Reference",
    class: Class::Reference,
    quantity: Quantity::Evidence,
    converges: true,
    in_paper: false,
    max_planets: crate::model::MAX_PLANETS,
    declines: Method::DECLINES_NOTHING,
    settings: &[
        Setting {
            key: "precision",
            label: "Error to aim for, in dex",
            help: "The number of draws is chosen to reach this, within the budget.",
            defaults: [0.015, 0.004, 0.001],
            min: 0.0001,
            max: 1.0,
            whole: false,
        },
        Setting {
            key: "draws",
            label: "Most draws in each run",
            help: "The budget for learning the proposal and for the estimate together. Under a fitted kernel each draw counts as three.",
            defaults: [1e5, 5e5, 1e6],
            min: 1e3,
            max: 1e7,
            whole: true,
        },
        Setting {
            key: "runs",
            label: "Independent runs",
            help: "They are shared among the workers and averaged. Their scatter checks the error bar.",
            defaults: [1.0, 2.0, 8.0],
            min: 1.0,
            max: 64.0,
            whole: true,
        },
    ],
    explanation: Explanation {
        idea: "Integrates the offsets and each planet's amplitudes almost exactly, searches for every likely \
               period, and importance-samples the few parameters that are left.",
        assumes: "Keplerian signals and Gaussian noise, white or with a kernel. It is unbiased for the stated prior.",
        costs: "About a second for each model.",
        fails: "If its search misses a very narrow mode, Z comes out too low. That is likeliest with \
                outliers, or with strong signals and very few observations.",
    },
    citation: Citation {
        short: "RV Evidence",
        bibtex: "@misc{rvevidence,\n  title = {{RV Evidence}: Bayesian evidence for planets in radial velocities},\n  \
                 howpublished = {Software},\n  year = {2026}\n}",
    },
    family: "reference",
    cost,
    parts: Some(Parts { count: |settings| settings.count("runs"), merge: merge::merge }),
    run: |context| Box::pin(run(context)),
};

/// The shares of the progress bar at which the search and the learning end.
const SEARCHED: f64 = 0.2;
const LEARNT: f64 = 0.45;
const DRAWS_PER_STEP: usize = 500;
/// So few effective draws cannot measure their own variance, which then never exceeds one.
const HANDFUL: f64 = 10.0;

/// In likelihood evaluations: the least draws at each effort, what a draw costs, and each further planet in it.
const LEAST_DRAWS: [f64; 3] = [6e3, 40e3, 150e3];
const DRAW_COST: f64 = 1.5;
const PLANET_COST: f64 = 0.2;
/// One term in the sum over labellings, and one independent frequency in a scan.
const LABELLING_COST: f64 = 0.02;
const FREQUENCY_COST: f64 = 3.0;

fn cost(sizing: &Sizing) -> f64 {
    let (planets, settings) = (sizing.planets as f64, sizing.settings);
    let wanted =
        (1.0 + square(planets)) / (square(LN_10 * settings.value("precision")) * settings.value("runs"));
    // Learning takes about as many again.
    let draws = (2.0 * wanted).max(sizing.effort.choose(LEAST_DRAWS)).min(settings.value("draws"));
    // The proposal is summed over labellings, which costs n·2ⁿ; the search tries each planet again beside the rest.
    let (labellings, scans) = (planets * f64::from(1 << sizing.planets), planets * (1.0 + planets));
    draws * (DRAW_COST + PLANET_COST * planets + LABELLING_COST * labellings)
        + FREQUENCY_COST * scans * sizing.frequencies
}

pub(super) async fn run(context: Context) -> Result<Estimate, RunError> {
    let mut integrand = context.integrand(context.problem()?);
    let space = integrand.space.clone();
    let Pilot { proposal, search, batches: count, stopped, ln_scatter } =
        Pilot::run(&context, &mut integrand).await.ok_or(RunError::NoFit)?;

    let mut stream = context.stream("reference/estimate");
    let mut choosing = context.stream("reference/posterior");
    let mut kept = Reservoir::new(posterior::KEPT_DRAWS, choosing.fork());
    let (mut ln_weights, mut ln_total) = (Vec::with_capacity(count), f64::NEG_INFINITY);
    while ln_weights.len() < count {
        let done = ln_weights.len();
        let batches = (DRAWS_PER_STEP / proposal.batch).min(count - done);
        ln_weights.extend(
            proposal.draw(batches, &mut integrand, &mut stream, |draw| kept.offer(draw.ln_weight, || draw)),
        );
        ln_total = ln_add(ln_total, ln_sum(&ln_weights[done..]));
        context.trace(ln_total - ln(ln_weights.len() as f64));
        context.pause(LEARNT + (1.0 - LEARNT) * ln_weights.len() as f64 / count as f64).await;
    }

    let (summary, tail_index) = (WeightSummary::of(&ln_weights), pareto_k(&ln_weights));
    let posterior = posterior::from_draws(&kept, &space, integrand.max_ln_likelihood, &mut choosing)
        .ok_or(RunError::NoFit)?;
    let ln_sigma = if summary.effective_sample_size < HANDFUL {
        summary.ln_sigma.max(ln_scatter)
    } else if space.problem.spec.noise.is_fitted() {
        summary.ln_sigma * tail_index.map_or(1.0, understatement)
    } else {
        summary.ln_sigma
    };
    let mut estimate = Estimate::new(summary.ln_mean, Some(ln_sigma), stopped)
        .with_diagnostic("effective_sample_size", summary.effective_sample_size)
        .with_diagnostic("pareto_k", tail_index.unwrap_or(f64::NAN))
        .with_diagnostic("draws", (count * proposal.batch) as f64);
    // Several runs are judged together, when they are merged.
    let is_alone = context.settings.count("runs") == 1;
    let about_weights =
        warnings::about_weights(summary.effective_sample_size, tail_index).filter(|_| is_alone);
    let spikes = spikes::suspect_times(&mut integrand, &search, summary.ln_mean).map(Warning::Spikes);
    let others = [about_weights, warnings::about_the_search(&space), spikes].into_iter().flatten();
    warnings::about_bounds(&space, &posterior)
        .into_iter()
        .chain(others)
        .for_each(|warning| estimate.warn(warning));
    if let Some(share) = warnings::amplitude_on_bound(&space, &posterior) {
        estimate = estimate.with_diagnostic(AMPLITUDE_ON_BOUND, share);
    }
    estimate.posterior = Some(Arc::new(posterior));
    Ok(estimate)
}
