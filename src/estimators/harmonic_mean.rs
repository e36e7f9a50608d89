//! The harmonic mean of the likelihood over posterior draws (Newton & Raftery 1994): 1 / Z = E[1 / L].
//!
//! The identity is exact, but the average is ruled by draws that the posterior almost never makes.
//! The error bar is the usual standard error, which assumes a finite variance that the terms do not have.

use super::support::article;
use super::support::chains::{self, ITERATIONS, WALKERS};
use super::{Class, Context, Estimate, Explanation, Method, Quantity, RunError, Warning};
use crate::math::weights::{WeightSummary, pareto_k};

pub static METHOD: Method = Method {
    id: "harmonic-mean",
    name: "Harmonic mean (known to fail)",
    class: Class::Direct,
    quantity: Quantity::Evidence,
    converges: false,
    in_paper: false,
    max_planets: crate::model::MAX_SAMPLED_PLANETS,
    declines: Method::DECLINES_NOTHING,
    settings: &[WALKERS, ITERATIONS],
    explanation: Explanation {
        idea: "Average one over the likelihood along a posterior chain, and invert the result.",
        assumes: "The chain also visits the vast part of the prior where the likelihood is tiny. It never does.",
        costs: "Nothing beyond the chain, which is why it was once popular.",
        fails: "Always, in practice: it hardly feels the prior's width, so it is far too high and favours extra \
                planets. It is here as a warning.",
    },
    citation: article!(
        "Newton & Raftery (1994)",
        "newton1994",
        "Newton, Michael A. and Raftery, Adrian E.",
        "Approximate Bayesian Inference with the Weighted Likelihood Bootstrap",
        "Journal of the Royal Statistical Society, Series B",
        1994,
        56,
        "3--48"
    ),
    family: "ensemble",
    cost: chains::ensemble_cost,
    parts: None,
    run: |context| Box::pin(run(context)),
};

async fn run(context: Context) -> Result<Estimate, RunError> {
    let checked = chains::ensemble(&context).await;
    let inverses: Vec<f64> = checked.chain.draws.iter().map(|draw| -draw.ln_likelihood).collect();
    let summary = WeightSummary::of(&inverses);
    let mut estimate = checked.estimate(-summary.ln_mean, Some(summary.ln_sigma));
    estimate.warnings.insert(0, Warning::HarmonicMean.to_string());
    Ok(estimate.with_diagnostic("pareto_k", pareto_k(&inverses).unwrap_or(f64::NAN)))
}
