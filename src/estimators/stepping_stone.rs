//! Stepping-stone sampling (Xie et al. 2011): Z = Π E_βₖ[L^(βₖ₊₁ − βₖ)], over the ladder that thermodynamic
//! integration uses. Departure: the rungs are spaced in ln β, not by quantiles of a Beta distribution, because wide
//! priors need powers down to 10⁻⁷.

use super::support::article;
use super::support::ladders::{self, Rung};
use super::{Explanation, Method, thermodynamic};

pub static METHOD: Method = Method {
    id: "stepping-stone",
    name: "Stepping stones",
    explanation: Explanation {
        idea: "Cross from the prior to the posterior in small steps, each an easy importance sample of the next, \
               and multiply the ratios.",
        assumes: "Every chain has settled, and neighbouring stages overlap.",
        costs: "Nothing beyond the chains of thermodynamic integration, which the two share.",
        fails: "When the hotter chains do not find a narrow peak as often as they should.",
    },
    citation: article!(
        "Xie et al. (2011)",
        "xie2011",
        "Xie, Wangang and Lewis, Paul O. and Fan, Yu and Kuo, Lynn and Chen, Ming-Hui",
        "Improving Marginal Likelihood Estimation for Bayesian Phylogenetic Model Selection",
        "Systematic Biology",
        2011,
        60,
        "150--160"
    ),
    run: |context| {
        let product = |rungs: &[Rung]| rungs.iter().map(Rung::ln_ratio).sum();
        Box::pin(async move { Ok(ladders::climb(&context).await.estimate(&context, product, 0.0)) })
    },
    ..thermodynamic::METHOD
};
