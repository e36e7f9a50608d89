//! The evidence as it is defined: the mean likelihood of draws from the prior (Nelson et al. 2020, equation 1).

use super::support::{USED_BUDGET, article, checks, count, cube};
use super::{Class, Context, Estimate, Explanation, Method, Quantity, RunError, Settings};
use crate::math::tally::Tally;

pub static METHOD: Method = Method {
    id: "prior-mc",
    name: "Prior Monte Carlo",
    class: Class::Direct,
    quantity: Quantity::Evidence,
    converges: true,
    in_paper: false,
    max_planets: crate::model::MAX_SAMPLED_PLANETS,
    declines: Method::DECLINES_NOTHING,
    settings: &[count(
        "draws",
        "Draws",
        "Draws from the prior. With no planet each is far cheaper, and ten times as many are made.",
        [1e5, 1e6, 1e7],
        [100.0, 4e8],
    )],
    explanation: Explanation {
        idea: "Draw parameters from the prior and average their likelihoods.",
        assumes: "Enough draws land in the posterior's peak by luck.",
        costs: "One evaluation a draw, and nothing else.",
        fails: "With any clear planet: the peak is a billionth of the prior, no draw finds it, and the value is far \
                too low.",
    },
    citation: article!(
        "Kass & Raftery (1995)",
        "kass1995",
        "Kass, Robert E. and Raftery, Adrian E.",
        "Bayes Factors",
        "Journal of the American Statistical Association",
        1995,
        90,
        "773--795"
    ),
    family: "prior-mc",
    cost: |sizing| draws(sizing.settings, sizing.planets) * if sizing.planets == 0 { 1.0 } else { 1.4 },
    parts: None,
    run: |context| Box::pin(run(context)),
};

fn draws(settings: &Settings, planets: usize) -> f64 {
    settings.value("draws") * if planets == 0 { 10.0 } else { 1.0 }
}

async fn run(context: Context) -> Result<Estimate, RunError> {
    let (mut cube, mut stream) = (cube(&context), context.stream("prior-mc"));
    let (draws, mut tally) = (draws(&context.settings, context.planets), Tally::default());
    for draw in 1..=draws as u64 {
        tally.add(cube.draw_from_prior(&mut stream).ln_likelihood);
        if draw.is_multiple_of(2000) {
            context.trace(tally.summary().ln_mean);
            context.pause(draw as f64 / draws).await;
        }
    }
    let summary = tally.summary();
    let mut estimate = Estimate::new(summary.ln_mean, Some(summary.ln_sigma), USED_BUDGET);
    // The likelihood is bounded, so the weights' tail index would only mislead.
    checks::effective_sample_size(&mut estimate, summary.effective_sample_size, None);
    Ok(estimate)
}
