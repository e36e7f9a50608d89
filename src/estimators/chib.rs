//! The one-block estimator of Chib & Jeliazkov (2001), equations 9 and 10.
//!
//! Z = L(θ*) p(θ*) / p(θ* | d), where p(θ* | d) = E_posterior[α(θ, θ*) q(θ* | θ)] / E_q(· | θ*)[α(θ*, θ)].
//! θ* is the posterior's mode or the chain's mean, whichever the chain would step into more often. The identity
//! holds for any Metropolis kernel, so q is a Gaussian random walk fitted to the DRAM chain.
//! The value uses the whole chain, and the error bar is the spread over its sub-samples.

use super::support::chains::{self, CHAIN_SHARE, DRAM_STEPS, SUBSAMPLES};
use super::support::{article, checks, cube};
use super::{Class, Context, Estimate, Explanation, Method, Quantity, RunError};
use crate::math::gaussian::{Gaussian, moments};
use crate::math::statistics::variance;
use crate::math::weights::{WeightSummary, ln_sum};
use crate::samplers::cube::Particle;

pub static METHOD: Method = Method {
    id: "chib",
    name: "Chib",
    class: Class::Cheap,
    quantity: Quantity::Evidence,
    converges: true,
    in_paper: true,
    max_planets: crate::model::MAX_SAMPLED_PLANETS,
    declines: Method::DECLINES_NOTHING,
    settings: &[DRAM_STEPS, SUBSAMPLES],
    explanation: Explanation {
        idea: "Z is prior times likelihood over the posterior's density, at any point. Find that density at the \
               peak from how often a chain would step into it and out of it.",
        assumes: "The chain has visited every mode in its true proportion.",
        costs: "One chain, shared with the BIC, and a few more draws.",
        fails: "When the chain stays in one of several modes: it then measures that mode alone.",
    },
    citation: article!(
        "Chib & Jeliazkov (2001)",
        "chib2001",
        "Chib, Siddhartha and Jeliazkov, Ivan",
        "Marginal Likelihood from the Metropolis--Hastings Output",
        "Journal of the American Statistical Association",
        2001,
        96,
        "270--281"
    ),
    family: "dram",
    cost: |sizing| chains::dram_cost(sizing) + 2e4,
    parts: None,
    run: |context| Box::pin(run(context)),
};

/// The kernel's covariance over the posterior's. It balances the noise of the two averages.
const KERNEL_VARIANCE: f64 = 0.5;

async fn run(context: Context) -> Result<Estimate, RunError> {
    let checked = chains::dram(&context).await;
    let (chain, mut cube, mut stream) = (&checked.chain, cube(&context), context.stream("chib"));
    let (mean, covariance) = moments(chain.draws.iter().map(|draw| (1.0, &draw.unit[..])));
    let [at_mode, at_mean] = [chain.mode.clone(), mean].map(|centre| {
        let kernel = Gaussian::new(centre, &covariance.scaled(KERNEL_VARIANCE));
        let ln_top = chain.chart.ln_density(&mut cube, &kernel.mean);
        let ln_flow = |draw: &Particle| {
            (ln_top - draw.ln_likelihood - chain.chart.ln_prior()).min(0.0) + kernel.ln_density(&draw.unit)
        };
        (chain.draws.iter().map(ln_flow).collect::<Vec<f64>>(), ln_top, kernel)
    });
    let (inward, ln_top, kernel) = if ln_sum(&at_mean.0) > ln_sum(&at_mode.0) { at_mean } else { at_mode };
    let mut outward = Vec::new();
    for index in 0..inward.len() {
        outward.push((chain.chart.ln_density(&mut cube, &kernel.draw(1.0, &mut stream)) - ln_top).min(0.0));
        if index.is_multiple_of(2000) {
            context.pause(CHAIN_SHARE + (1.0 - CHAIN_SHARE) * index as f64 / chain.draws.len() as f64).await;
        }
    }
    let ln_z = |(inward, outward): (&[f64], &[f64])| ln_top - ln_sum(inward) + ln_sum(outward);
    let pieces = context.settings.count(SUBSAMPLES.key);
    let length = (inward.len() / pieces).max(1);
    let values = inward.chunks_exact(length).zip(outward.chunks_exact(length)).map(ln_z);
    let spread = variance(&values.filter(|value| value.is_finite()).collect::<Vec<_>>()).sqrt();
    let mut estimate = checked.estimate(ln_z((&inward, &outward)), Some(spread));
    let sizes = [&inward, &outward].map(|terms| WeightSummary::of(terms).effective_sample_size);
    checks::effective_sample_size(&mut estimate, sizes[0].min(sizes[1]), None);
    Ok(estimate)
}
