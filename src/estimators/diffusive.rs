//! Diffusive nested sampling (Brewer, Pártay & Csányi 2011; Nelson et al. 2020, appendix A.10).
//!
//! Levels are built at the 1 − 1/e quantile of the likelihoods above the last. Their mixture is then explored with
//! equal weights, each level's mass is revised from the share of its visits that lie in the next, and
//! Z = Σ (mass between two levels) × (mean likelihood there). As in DNest4, the error bar covers only the second
//! factor, so it is too small.
//!
//! Departures: a particle's level is drawn from its full conditional, not by a random walk; most moves take their
//! scale from past states of the level; and only visits made after the building revise the masses.

use super::support::{USED_BUDGET, article, checks, count, cube, number, scan_cost};
use super::{Class, Context, Estimate, Explanation, Method, Quantity, RunError, Warning};
use crate::math::real::square;
use crate::math::statistics::variance;
use crate::math::tally::{Reservoir, Tally};
use crate::math::weights::{ln_sum, normalised};
use crate::samplers::cube::Cube;
use crate::samplers::diffusion::{Census, Diffusion, ln_shell_volumes};

pub static METHOD: Method = Method {
    id: "diffusive",
    name: "Diffusive nested sampling",
    class: Class::NestedSampling,
    quantity: Quantity::Evidence,
    converges: true,
    in_paper: true,
    max_planets: crate::model::MAX_SAMPLED_PLANETS,
    declines: Method::DECLINES_NOTHING,
    settings: &[
        count("steps", "Steps", "All the steps of the run.", [1.5e5, 1.5e6, 1e7], [2e3, 1e9]),
        count(
            "level-samples",
            "Samples for a level",
            "States above the top level that are needed to make the next.",
            [500.0, 1500.0, 500.0],
            [20.0, 5e4],
        ),
        number(
            "backtrack",
            "Backtracking scale",
            "Λ: how many levels a particle tends to sink while they are built.",
            [4.0, 8.0, 25.0],
            [1.0, 100.0],
        ),
        count("particles", "Particles", "Particles that share the levels.", [16.0; 3], [1.0, 1000.0]),
    ],
    explanation: Explanation {
        idea: "Build nested levels of likelihood, then let particles wander up and down through all of them, \
               counting how much of each level lies within the next.",
        assumes: "The particles make many trips between the prior and the top level.",
        costs: "A fixed number of steps. Trips take longer with each planet.",
        fails: "When trips are few: the levels' masses then depend on which modes the particles happen to be in. \
                Its error bar leaves that out.",
    },
    citation: article!(
        "Brewer, Pártay & Csányi (2011)",
        "brewer2011",
        "Brewer, Brendon J. and P{\\'a}rtay, Livia B. and Cs{\\'a}nyi, G{\\'a}bor",
        "Diffusive Nested Sampling",
        "Statistics and Computing",
        2011,
        21,
        "649--656"
    ),
    family: "diffusive",
    cost: |sizing| sizing.settings.value("steps") + scan_cost(sizing),
    parts: None,
    run: |context| Box::pin(run(context)),
};

/// Stretches of the exploration that are compared with each other.
const BATCHES: usize = 4;
const SAVED_SAMPLES: usize = 100_000;
const MOST_LEVELS: usize = 500;

/// Returns the steps taken, and whether the levels reach the posterior.
async fn build(context: &Context, cube: &mut Cube, diffusion: &mut Diffusion, steps: usize) -> (usize, bool) {
    let (needed, most_steps) = (context.settings.count("level-samples"), steps / 10 * 7);
    for step in 1..=most_steps {
        diffusion.step(cube);
        if diffusion.try_to_add_level(needed) || diffusion.levels() == MOST_LEVELS {
            return (step, diffusion.levels() < MOST_LEVELS);
        }
        if step.is_multiple_of(2000) {
            context.pause(step as f64 / steps as f64).await;
        }
    }
    (most_steps, false)
}

/// Each shell's part of Z, from the likelihoods seen in it.
fn ln_terms(census: &Census, shells: &[Tally]) -> Vec<f64> {
    let term =
        |(ln_volume, shell): (f64, &Tally)| f64::max(ln_volume + shell.summary().ln_mean, f64::NEG_INFINITY);
    ln_shell_volumes(census, shells.len()).into_iter().zip(shells).map(term).collect()
}

async fn run(context: Context) -> Result<Estimate, RunError> {
    let [steps, particles] = ["steps", "particles"].map(|key| context.settings.count(key));
    let (cube, mut stream) = (&mut cube(&context), context.stream("diffusive"));
    let mut diffusion = Diffusion::new(cube, particles, context.settings.value("backtrack"), stream.fork());
    let (built_by, complete) = build(&context, cube, &mut diffusion, steps).await;
    diffusion.explore();
    let (mut shells, mut batches) =
        (vec![Tally::default(); diffusion.levels()], vec![Census::default(); BATCHES]);
    let (mut posterior, stride) = (Reservoir::new(2000, stream), (steps / SAVED_SAMPLES).max(10));
    for step in built_by..steps {
        let (visit, particle) = diffusion.step(cube);
        batches[(step - built_by) / (steps - built_by).div_ceil(BATCHES)].count(visit);
        if step.is_multiple_of(stride) {
            shells[visit.shell].add(particle.ln_likelihood);
            posterior.offer(particle.ln_likelihood - visit.shell as f64, || particle.clone());
        }
        if step.is_multiple_of(2000) {
            context.trace(ln_sum(&ln_terms(&diffusion.census, &shells)));
            context.pause(step as f64 / steps as f64).await;
        }
    }
    let terms = ln_terms(&diffusion.census, &shells);
    let shares = normalised(&terms).into_iter().zip(&shells).filter(|(share, _)| *share > 0.0);
    let sigma = shares.map(|(share, shell)| square(share * shell.summary().ln_sigma)).sum::<f64>().sqrt();
    let mut estimate = Estimate::new(ln_sum(&terms), Some(sigma), USED_BUDGET)
        .with_diagnostic("levels", shells.len() as f64);
    if !complete {
        estimate.warn(Warning::UnfinishedLevels);
    }
    let by_batch: Vec<f64> = batches.iter().map(|census| ln_sum(&ln_terms(census, &shells))).collect();
    checks::agreement(&mut estimate, variance(&by_batch).sqrt(), "quarters");
    checks::peaks(&mut estimate, cube, posterior.weighted());
    Ok(estimate)
}
