//! Akaike's information criterion (Akaike 1974). The score is −AIC / 2 = ln L_max − k, with the highest likelihood
//! that the DRAM chain reached.

use super::support::article;
use super::support::chains::{self, DRAM_STEPS};
use super::{Class, Context, Estimate, Explanation, Method, Quantity, RunError};
use crate::math::weights::largest;

pub static METHOD: Method = Method {
    id: "aic",
    name: "AIC",
    class: Class::Predictive,
    quantity: Quantity::Score,
    converges: false,
    in_paper: false,
    max_planets: crate::model::MAX_SAMPLED_PLANETS,
    declines: Method::DECLINES_NOTHING,
    settings: &[DRAM_STEPS],
    explanation: Explanation {
        idea: "Estimate how well the best fit would predict new data: its log likelihood, less one for each \
               parameter.",
        assumes: "Many data, and a likelihood with one Gaussian peak.",
        costs: "One chain, shared with the BIC.",
        fails: "It charges nothing for having searched thousands of periods, so it readily takes noise for a \
                planet. It gives odds, not an evidence.",
    },
    citation: article!(
        "Akaike (1974)",
        "akaike1974",
        "Akaike, Hirotugu",
        "A New Look at the Statistical Model Identification",
        "IEEE Transactions on Automatic Control",
        1974,
        19,
        "716--723"
    ),
    family: "dram",
    cost: chains::dram_cost,
    parts: None,
    run: |context| Box::pin(run(context)),
};

async fn run(context: Context) -> Result<Estimate, RunError> {
    let checked = chains::dram(&context).await;
    Ok(checked.estimate(largest(&checked.chain.peaks) - checked.chain.mode.len() as f64, None))
}
