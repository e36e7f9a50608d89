//! The deviance information criterion (Spiegelhalter et al. 2002). The score is −DIC / 2 = E[ln L] − p_D / 2.
//!
//! Departure: p_D = 2 Var[ln L] (Gelman, Hwang & Vehtari 2014). The original needs the likelihood at the posterior's
//! mean, which lies between the peaks when a planet has several possible periods.

use super::support::article;
use super::support::chains::{self, ITERATIONS, WALKERS};
use super::{Class, Context, Estimate, Explanation, Method, Quantity, RunError};
use crate::math::statistics::{mean, variance};

pub static METHOD: Method = Method {
    id: "dic",
    name: "DIC",
    class: Class::Predictive,
    quantity: Quantity::Score,
    converges: false,
    in_paper: false,
    max_planets: crate::model::MAX_SAMPLED_PLANETS,
    declines: Method::DECLINES_NOTHING,
    settings: &[WALKERS, ITERATIONS],
    explanation: Explanation {
        idea: "Like the AIC, but the posterior says how many parameters the data really constrain.",
        assumes: "A roughly Gaussian posterior.",
        costs: "One ensemble chain, shared with Perrakis.",
        fails: "With several modes of unequal height, which inflate its count of parameters. It gives odds, not an \
                evidence.",
    },
    citation: article!(
        "Spiegelhalter et al. (2002)",
        "spiegelhalter2002",
        "Spiegelhalter, David J. and Best, Nicola G. and Carlin, Bradley P. and van der Linde, Angelika",
        "Bayesian Measures of Model Complexity and Fit",
        "Journal of the Royal Statistical Society, Series B",
        2002,
        64,
        "583--639"
    ),
    family: "ensemble",
    cost: chains::ensemble_cost,
    parts: None,
    run: |context| Box::pin(run(context)),
};

const BATCHES: usize = 5;

async fn run(context: Context) -> Result<Estimate, RunError> {
    let checked = chains::ensemble(&context).await;
    let values = checked.chain.ln_likelihoods();
    let score = |values: &[f64]| mean(values) - variance(values);
    let batches: Vec<f64> = values.chunks_exact(values.len() / BATCHES).map(score).collect();
    let estimate = checked.estimate(score(&values), Some((variance(&batches) / BATCHES as f64).sqrt()));
    Ok(estimate.with_diagnostic("effective_parameters", 2.0 * variance(&values)))
}
