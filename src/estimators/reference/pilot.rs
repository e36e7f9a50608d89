//! Everything before the estimate: the search, the rounds of learning, and the choice of how many draws to take.

use std::f64::consts::LN_10;

use super::adapt::Learner;
use super::proposal::Proposal;
use super::{DRAWS_PER_STEP, LEARNT, SEARCHED};
use crate::estimators::{Context, Effort};
use crate::math::real::square;
use crate::math::statistics::{mean, variance};
use crate::math::weights::{WeightSummary, largest, pareto_k};
use crate::model::Problem;
use crate::samplers::modes::integrand::Integrand;
use crate::samplers::modes::{Breadth, Search};

/// Fewer effective draws than this say nothing of how many are needed.
const FEWEST_EFFECTIVE_DRAWS: f64 = 20.0;
/// Above this Pareto k the variance keeps growing with the sample, and each tenth more asks for as many draws again.
const SAFE_TAIL_INDEX: f64 = 0.4;
const TAIL_CAUTION: f64 = 10.0;
/// Under a fitted kernel only up to this factor: its rounds hold fewer independent draws, and measure k roughly.
const MOST_CAUTION: f64 = 3.0;
/// The estimate takes this many times the draws that the last rounds say it needs.
const MARGIN: f64 = 1.5;
/// The rounds whose needs count, and those whose scatter does.
const ROUNDS_OF_NEED: usize = 3;
const ROUNDS_OF_SCATTER: usize = 8;
/// Data of fewer rows than this are cheap to search, and have more modes, so the search widens.
const ROWS_WORTH_WIDENING: usize = 100;
const MOST_WIDENING: usize = 4;
/// A draw under a fitted kernel takes this much of the budget, since it costs as much more.
const FITTED_DRAW_COST: usize = 3;

/// At quick, standard and thorough effort. Every draw's density visits every member, so they are limited.
const MOST_MEMBERS: [usize; 3] = [80, 160, 240];
/// Enough draws in a round to move the heavier members, and the pool's entries in all their dimensions.
const ROUND_FOR_EACH_PLANET: [usize; 3] = [300, 1500, 4000];
const ROUND_FOR_EACH_NUISANCE: [usize; 3] = [120, 400, 900];
/// The first round sees only the search's guess, and the need is judged on those after it.
const FEWEST_ROUNDS: [usize; 3] = [3, 4, 6];
/// However small the budget, it holds this many rounds; learning may take this share of it.
const SMALLEST_ROUND_COUNT: usize = 10;
const LEARNING_SHARE: f64 = 0.4;

pub struct Pilot {
    /// Frozen.
    pub proposal: Proposal,
    pub search: Search,
    pub batches: usize,
    /// Why that many.
    pub stopped: &'static str,
    /// Of ln Z between the last few rounds.
    pub ln_scatter: f64,
}

/// The batches that one round's weights say are needed for a relative variance of `target`.
fn draws_needed(ln_weights: &[f64], summary: &WeightSummary, target: f64, most_caution: f64) -> f64 {
    if summary.effective_sample_size < FEWEST_EFFECTIVE_DRAWS {
        return f64::MAX;
    }
    let caution = 1.0 + TAIL_CAUTION * (pareto_k(ln_weights).unwrap_or(0.0) - SAFE_TAIL_INDEX).max(0.0);
    caution.min(most_caution) * ln_weights.len() as f64 * square(summary.ln_sigma) / target
}

/// Each effort searches about half as widely again as the one before.
fn breadth(effort: Effort, problem: &Problem) -> Breadth {
    // A fitted kernel blurs the narrow modes that few rows give.
    let most = if problem.spec.noise.is_fitted() { 1 } else { MOST_WIDENING };
    let widening = (ROWS_WORTH_WIDENING / problem.data.rows()).clamp(1, most);
    Breadth {
        peaks: widening * effort.choose([6, 10, 16]),
        rivals: widening.min(2) * effort.choose([3, 5, 8]),
        eccentric_peaks: effort.choose([3, 5, 8]),
        always_eccentric: effort > Effort::Quick,
        noise_searches: effort.choose([2, 4, 6]),
        ln_faintness: effort.choose([5.0, 10.0, 15.0]),
        ln_rotation_step: effort.choose([0.04, 0.025, 0.015]),
    }
}

/// Planet by planet, so that the jobs of a study can share what is found for fewer.
async fn search(context: &Context, integrand: &mut Integrand) -> Search {
    let space = integrand.space.clone();
    let labels = if space.exchangeable { 0 } else { space.planets };
    let name = |planets: usize| format!("reference/search/{}/{labels}/{planets}", context.effort.id());
    let (breadth, stream) =
        (breadth(context.effort, &space.problem), context.stream_for_any_planets("reference/search"));
    let first = Search::without_planets(integrand, breadth, stream, async || context.pause(0.0).await);
    let mut found = context.shared_across_jobs(&name(0), first).await;
    for planets in 1..=space.planets {
        let next = async {
            let (mut search, done) = (found.resumed(integrand), planets as f64 / space.planets as f64);
            search.add_planet(integrand, async || context.pause(SEARCHED * done).await).await;
            search
        };
        found = context.shared_across_jobs(&name(planets), next).await;
    }
    found.resumed(integrand)
}

/// The batches in a round.
fn round_size(context: &Context, proposal: &Proposal) -> usize {
    let for_planets = context.effort.choose(ROUND_FOR_EACH_PLANET) * (1 + context.planets) / proposal.batch;
    let for_pool = proposal
        .pool
        .as_ref()
        .map_or(0, |pool| context.effort.choose(ROUND_FOR_EACH_NUISANCE) * pool.dimensions);
    for_planets.max(for_pool)
}

impl Pilot {
    /// `None` if the search finds nothing at all.
    pub async fn run(context: &Context, integrand: &mut Integrand) -> Option<Self> {
        let (effort, settings) = (context.effort, &context.settings);
        let mut search = search(context, integrand).await;
        let most_members = effort.choose(MOST_MEMBERS);
        let mut proposal = Proposal::new(integrand, &search, most_members)?;

        let is_fitted = integrand.space.problem.spec.noise.is_fitted();
        let (cost, most_caution) = if is_fitted { (FITTED_DRAW_COST, MOST_CAUTION) } else { (1, f64::MAX) };
        let budget = settings.count("draws") / (cost * proposal.batch);
        let target = square(LN_10 * settings.value("precision")) * settings.value("runs");
        let round_size = round_size(context, &proposal).min(budget / SMALLEST_ROUND_COUNT);
        let mut stream = context.stream("reference/learning");
        let (mut ln_values, mut needs) = (Vec::new(), Vec::new());
        loop {
            let (mut draws, mut ln_weights) = (Vec::new(), Vec::new());
            let learnt = needs.len() as f64 / (FEWEST_ROUNDS[0] + needs.len()) as f64;
            while ln_weights.len() < round_size {
                let batches = (DRAWS_PER_STEP / proposal.batch).min(round_size - ln_weights.len());
                ln_weights.extend(proposal.draw(batches, integrand, &mut stream, |draw| draws.push(draw)));
                context.pause(SEARCHED + (LEARNT - SEARCHED) * learnt).await;
            }
            let summary = WeightSummary::of(&ln_weights);
            context.trace(summary.ln_mean);
            ln_values.push(summary.ln_mean);
            needs.push(draws_needed(&ln_weights, &summary, target, most_caution));
            let mut learner = Learner { integrand, search: &mut search, stream: &mut stream, most_members };
            let attempts = round_size * proposal.batch;
            learner.learn(&mut proposal, &draws, attempts);

            // More learning pays only while the estimate would cost over twice what the learning has.
            let spent = needs.len() * round_size;
            let latest = &needs[needs.len() - ROUNDS_OF_NEED.min(needs.len() - 1)..];
            // One large weight moves a round's need far more where batches share their noise, so those are averaged.
            let needed = if proposal.pool.is_some() { mean(latest) } else { largest(latest) };
            let has_learnt = needs.len() >= effort.choose(FEWEST_ROUNDS) && needed < 2.0 * spent as f64;
            if has_learnt || (spent + round_size) as f64 > LEARNING_SHARE * budget as f64 {
                let (wanted, left) = (MARGIN * needed.max(spent as f64), budget - spent);
                let (batches, stopped) = match wanted < left as f64 {
                    true => (wanted as usize, "took the draws that its precision needs"),
                    false => (left, "used its budget"),
                };
                let ln_scatter =
                    variance(&ln_values[ln_values.len().saturating_sub(ROUNDS_OF_SCATTER)..]).sqrt();
                return Some(Self { proposal, search, batches, stopped, ln_scatter });
            }
        }
    }
}
