//! The Bayesian information criterion as an evidence (Nelson et al. 2020, appendix A.1).
//!
//! ln Z ≈ −BIC / 2 = ln L_max − (k / 2) ln N. Each sub-sample of a DRAM chain gives one L_max; we report their
//! median and standard deviation. Departure: the chain starts from the best mode of a periodogram search.

use super::support::article;
use super::support::chains::{self, DRAM_STEPS, SUBSAMPLES};
use super::{Class, Context, Estimate, Explanation, Method, Quantity, RunError};
use crate::math::real::ln;
use crate::math::statistics::{median, variance};
use crate::math::weights::largest;

pub static METHOD: Method = Method {
    id: "bic",
    name: "BIC",
    class: Class::Cheap,
    quantity: Quantity::Evidence,
    converges: false,
    in_paper: true,
    max_planets: crate::model::MAX_SAMPLED_PLANETS,
    declines: Method::DECLINES_NOTHING,
    settings: &[DRAM_STEPS, SUBSAMPLES],
    explanation: Explanation {
        idea: "Take the best likelihood, and charge a fixed penalty for each parameter.",
        assumes: "So much data that the posterior is one narrow Gaussian and the priors no longer matter.",
        costs: "One chain, to find the best likelihood.",
        fails: "It ignores the priors, so it is off by orders of magnitude and cannot tell a broad period search \
                from a narrow one. Its error bar covers only the search for the best fit.",
    },
    citation: article!(
        "Schwarz (1978)",
        "schwarz1978",
        "Schwarz, Gideon",
        "Estimating the Dimension of a Model",
        "The Annals of Statistics",
        1978,
        6,
        "461--464"
    ),
    family: "dram",
    cost: chains::dram_cost,
    parts: None,
    run: |context| Box::pin(run(context)),
};

async fn run(context: Context) -> Result<Estimate, RunError> {
    let rows = context.problem()?.data.rows() as f64;
    let checked = chains::dram(&context).await;
    let chain = &checked.chain;
    let length = (chain.peaks.len() / context.settings.count(SUBSAMPLES.key)).max(1);
    let maxima: Vec<f64> = chain.peaks.chunks_exact(length).map(largest).collect();
    let penalty = 0.5 * chain.draws[0].unit.len() as f64 * ln(rows);
    let estimate = checked.estimate(median(maxima.iter().copied()) - penalty, Some(variance(&maxima).sqrt()));
    Ok(estimate.with_diagnostic("max_ln_likelihood", largest(&maxima)))
}
