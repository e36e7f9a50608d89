//! Importance sampling from a Gaussian mixture that variational Bayes adapts (Nelson et al. 2020, appendix A.7).
//!
//! Each round draws 1.4 times as much as the last and then updates the mixture. Every third round rebuilds it, with
//! a short chain from the heaviest draw. The run ends once the effective sample size is reached.
//!
//! Departures: the first points come from a periodogram search and an ensemble chain, as in Beaujean & Caldwell
//! (2013), not from MultiNest. A quarter of the draws are 1.5 times wider. All rounds enter the estimate.

use super::support::chains::{self, search_cost};
use super::support::{USED_BUDGET, checks, count, cube};
use super::{Citation, Class, Context, Estimate, Explanation, Method, Quantity, RunError};
use crate::math::random::Stream;
use crate::math::tally::{Reservoir, Tally};
use crate::math::weights::normalised;
use crate::samplers::chain::Walkers;
use crate::samplers::chart::Chart;
use crate::samplers::cube::{Cube, Particle};
use crate::samplers::dram::Dram;
use crate::samplers::ensemble::Ensemble;
use crate::samplers::mixture::{Mixture, Weighted};
use crate::samplers::starts::Mode;

pub static METHOD: Method = Method {
    id: "vb-is",
    name: "Variational Bayes importance sampling",
    class: Class::ImportanceSampling,
    quantity: Quantity::Evidence,
    converges: true,
    in_paper: true,
    max_planets: crate::model::MAX_SAMPLED_PLANETS,
    declines: Method::DECLINES_NOTHING,
    settings: &[
        count(
            "effective-size",
            "Effective sample size",
            "The run ends on reaching this. The paper used 100, and 20,000 in its long runs.",
            [1e3, 5e3, 2e4],
            [12.0, 1e7],
        ),
        count("components", "Components", "The most Gaussians in the mixture.", [10.0; 3], [1.0, 40.0]),
        count(
            "budget",
            "Budget",
            "The most evaluations. A quarter, up to 400,000, go to the first chain.",
            [1.2e5, 1e6, 1e7],
            [4e3, 1e9],
        ),
    ],
    explanation: Explanation {
        idea: "Cover the posterior's peaks with a few Gaussians, draw from them, and let the weights reshape the \
               Gaussians until the draws match the posterior.",
        assumes: "The search has found every mode that matters, and a few Gaussians can cover them.",
        costs: "A search and a short chain, then draws until enough of them count.",
        fails: "When probability is spread over more peaks than there are Gaussians, as for a planet that is not \
                there. The value then comes out low.",
    },
    citation: Citation {
        short: "Beaujean & Caldwell (2013)",
        bibtex: "@misc{beaujean2013,\n  author = {Beaujean, Frederik and Caldwell, Allen},\n  title = {{Initializing \
                 Adaptive Importance Sampling with Markov Chains}},\n  year = {2013},\n  eprint = {1304.7808},\n  \
                 archivePrefix = {arXiv}\n}",
    },
    family: "vb-is",
    cost: |sizing| {
        let [budget, wanted] = ["budget", "effective-size"].map(|key| sizing.settings.value(key));
        let draws = wanted * [2.0, 10.0, 60.0, 400.0][sizing.planets.min(3)];
        (chain_steps(budget) + 1.3 * draws).min(1.3 * budget) + search_cost(sizing) + 2e4
    },
    parts: None,
    run: |context| Box::pin(run(context)),
};

const WALKERS: usize = 24;
/// The points kept from the chain, and from the draws, to fit the mixture to.
const POINTS: usize = 1500;

fn chain_steps(budget: f64) -> f64 {
    (0.25 * budget).min(4e5)
}

async fn run(context: Context) -> Result<Estimate, RunError> {
    let [budget, wanted] = ["budget", "effective-size"].map(|key| context.settings.value(key));
    let (cube, stream) = (&mut cube(&context), &mut context.stream("vb-is"));
    let starts = chains::starts(&context, cube).await;
    let (mut sampler, sweeps) =
        (Ensemble::new(cube, &starts, WALKERS, stream.fork()), chain_steps(budget) as usize / WALKERS);
    let chain = chains::record(&context, cube, &starts, &mut sampler, sweeps, (0.0, 0.25)).await;
    let thinned = chain.draws.iter().step_by((chain.draws.len() / POINTS) | 1);
    let mut groups: Vec<Vec<f64>> = thinned.map(|draw| draw.unit.clone()).collect();
    let (mut tally, mut kept) = (Tally::default(), Reservoir::<Particle>::new(POINTS, stream.fork()));
    let (mut batch, mut left) = (1000.0 * cube.dimensions() as f64, budget - chain_steps(budget));
    let (mut mixture, mut round) = (None, 0);
    while left > 0.0 && tally.summary().effective_sample_size < wanted {
        if round % 3 == 0 {
            mixture = None;
            if let Some((_, heaviest)) = kept.weighted().max_by(|a, b| a.0.total_cmp(&b.0)) {
                groups.extend(explore_near(cube, &chain.chart, &heaviest.unit, stream.fork()));
            }
        }
        let points = training_points(&groups, &kept, tally.summary().effective_sample_size);
        let mixture =
            mixture.get_or_insert_with(|| Mixture::new(&points, context.settings.count("components")));
        for _ in 0..4 {
            mixture.update(&points);
            context.pause(0.0).await;
        }
        for done in 1..=batch.min(left).ceil() as u64 {
            let (unit, ln_proposal) = mixture.draw(stream);
            let ln_likelihood = chain.chart.ln_density(cube, &unit);
            tally.add(ln_likelihood - ln_proposal);
            kept.offer(ln_likelihood - ln_proposal, || Particle { unit, ln_likelihood });
            if done.is_multiple_of(2000) {
                let summary = tally.summary();
                context.trace(summary.ln_mean);
                context
                    .pause((1.0 - (left - done as f64) / budget).max(summary.effective_sample_size / wanted))
                    .await;
            }
        }
        (left, batch, round) = (left - batch, 1.4 * batch, round + 1);
    }
    let summary = tally.summary();
    let stopped = if summary.effective_sample_size >= wanted {
        "reached its effective sample size"
    } else {
        USED_BUDGET
    };
    let mut estimate = Estimate::new(summary.ln_mean, Some(summary.ln_sigma), stopped)
        .with_diagnostic("components", mixture.map_or(0, |mixture| mixture.components()) as f64);
    checks::weights(&mut estimate, &tally);
    checks::peaks(&mut estimate, cube, kept.weighted());
    Ok(estimate)
}

/// The chains' points, each worth half a draw, and the weighted draws, together worth their effective size.
fn training_points<'a>(
    groups: &'a [Vec<f64>],
    kept: &'a Reservoir<Particle>,
    effective_sample_size: f64,
) -> Vec<Weighted<'a>> {
    let shares = normalised(&kept.weighted().map(|(ln_weight, _)| ln_weight).collect::<Vec<_>>());
    let worth = effective_sample_size.min(POINTS as f64);
    let draws = kept.weighted().zip(shares).map(|((_, draw), share)| (worth * share, &draw.unit[..]));
    groups.iter().map(|point| (0.5, &point[..])).chain(draws.filter(|(weight, _)| *weight > 1e-3)).collect()
}

/// Climbs from a draw, and returns points from a short chain there.
fn explore_near(cube: &mut Cube, chart: &Chart, start: &[f64], stream: Stream) -> Vec<Vec<f64>> {
    let wraps = cube.wraps.clone();
    let mode = Mode::climb(&mut |unit| cube.exact_ln_likelihood(unit), &wraps, start, None);
    let mut sampler = Dram::new(cube, &mode, stream);
    let point = |_| {
        for _ in 0..20 {
            sampler.sweep(cube, true);
        }
        let mut unit = sampler.walkers()[0].unit.clone();
        chart.fold(cube, &mut unit);
        unit
    };
    (0..100).map(point).collect()
}
