//! Everything before the estimate: the search, the rounds of learning, and the choice of how many draws to take.

use std::f64::consts::LN_10;

use super::adapt::Learner;
use super::integrand::Integrand;
use super::proposal::Proposal;
use super::search::Search;
use super::{DRAWS_PER_STEP, LEARNT, SEARCHED};
use crate::estimators::Context;
use crate::math::real::square;
use crate::math::statistics::variance;
use crate::math::weights::{WeightSummary, pareto_k};

pub struct Pilot {
    /// Frozen.
    pub proposal: Proposal,
    pub count: usize,
    /// Why that many draws.
    pub stopped: &'static str,
    /// Of ln Z between the last few rounds.
    pub ln_scatter: f64,
}

/// The draws that one round's weights say are needed for a relative variance of `target`.
fn draws_needed(ln_weights: &[f64], summary: &WeightSummary, target: f64) -> f64 {
    if summary.effective_size < 20.0 {
        return f64::MAX;
    }
    // Under a heavy tail the variance keeps growing with the sample.
    let caution = 1.0 + 10.0 * (pareto_k(ln_weights).unwrap_or(0.0) - 0.4).max(0.0);
    caution * ln_weights.len() as f64 * square(summary.ln_sigma) / target
}

impl Pilot {
    /// `None` if the search finds nothing at all.
    pub async fn run(context: &Context, integrand: &mut Integrand) -> Option<Self> {
        let (effort, settings) = (context.effort, &context.settings);
        let mut search = Search::run(context, integrand, SEARCHED).await;
        let most_members = effort.choose([80, 160, 240]);
        let mut proposal = Proposal::new(integrand.space.clone(), &search, most_members)?;

        let budget = settings.count("draws");
        let target = square(LN_10 * settings.value("precision")) * settings.value("runs");
        let round_size = (effort.choose([300, 1500, 4000]) * (1 + context.planets)).min(budget / 10);
        let mut stream = context.stream("reference/learning");
        let (mut ln_values, mut needs) = (Vec::new(), Vec::new());
        loop {
            let mut draws = Vec::new();
            for attempt in 1..=round_size {
                draws.extend(proposal.draw(integrand, &mut stream));
                if attempt % DRAWS_PER_STEP == 0 {
                    context.pause(LEARNT - (LEARNT - SEARCHED) * 3.0 / (3 + needs.len()) as f64).await;
                }
            }
            let mut ln_weights: Vec<f64> = draws.iter().map(|draw| draw.ln_weight).collect();
            ln_weights.resize(round_size, f64::NEG_INFINITY);
            let summary = WeightSummary::of(&ln_weights);
            context.trace(summary.ln_mean);
            ln_values.push(summary.ln_mean);
            needs.push(draws_needed(&ln_weights, &summary, target));
            let mut learner = Learner { integrand, search: &mut search, stream: &mut stream, most_members };
            learner.learn(&mut proposal, &draws, round_size);

            // More learning pays only while the estimate would cost much more than the learning has.
            let spent = needs.len() * round_size;
            let needed = needs.iter().rev().take(3.min(needs.len() - 1)).copied().fold(0.0, f64::max);
            let has_learnt = needs.len() >= effort.choose([3, 4, 6]) && needed < 2.0 * spent as f64;
            if has_learnt || 5 * (spent + round_size) > 2 * budget {
                let (wanted, left) = (1.5 * needed.max(spent as f64), budget - spent);
                let (count, stopped) = match wanted < left as f64 {
                    true => (wanted as usize, "took the draws that its precision needs"),
                    false => (left, "used its budget"),
                };
                let ln_scatter = variance(&ln_values[ln_values.len().saturating_sub(8)..]).sqrt();
                return Some(Self { proposal, count, stopped, ln_scatter });
            }
        }
    }
}
