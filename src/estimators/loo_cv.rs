//! Leave-one-out cross-validation (Nelson et al. 2020, appendix A.2.1).
//!
//! Each point in turn is left out, the model is refitted, and the point's log likelihood is its score. The result
//! is N times the median. Departures: the refit climbs from the best mode of all the data, in place of a new
//! ensemble chain, and under correlated noise the point's density is conditioned on the others.

use super::support::held_out::{self, SPLITS};
use super::support::{article, chains};
use super::{Class, Context, Estimate, Explanation, Method, Quantity, RunError};

pub static METHOD: Method = Method {
    id: "loo-cv",
    name: "Leave-one-out cross-validation",
    class: Class::Predictive,
    quantity: Quantity::Score,
    converges: false,
    in_paper: true,
    max_planets: crate::model::MAX_SAMPLED_PLANETS,
    declines: Method::DECLINES_NOTHING,
    settings: &[SPLITS],
    explanation: Explanation {
        idea: "Hide one point, fit the rest, and see how well the fit predicts it. Do so for every point.",
        assumes: "The points are independent enough that hiding one hides its information.",
        costs: "One quick refit for each point.",
        fails: "With correlated noise, where the neighbours give the point away. Its median score is noisy, and it \
                gives odds, not an evidence.",
    },
    citation: article!(
        "Arlot & Celisse (2010)",
        "arlot2010",
        "Arlot, Sylvain and Celisse, Alain",
        "A Survey of Cross-Validation Procedures for Model Selection",
        "Statistics Surveys",
        2010,
        4,
        "40--79"
    ),
    family: "loo-cv",
    cost: |sizing| {
        let splits = sizing.settings.value(SPLITS.key).min(sizing.rows as f64);
        splits * (40.0 + 25.0 * sizing.planets as f64) + chains::search_cost(sizing)
    },
    parts: None,
    run: |context| Box::pin(run(context)),
};

async fn run(context: Context) -> Result<Estimate, RunError> {
    let problem = context.problem()?;
    let ((mode, wraps), mut scores) = (held_out::full_fit(&context).await, Vec::new());
    let rows = held_out::chosen_rows(0, problem.data.rows(), context.settings.count(SPLITS.key));
    for &row in &rows {
        scores.push(held_out::refit(&context, problem, row, &mode, &wraps).1);
        context.pause(scores.len() as f64 / rows.len() as f64).await;
    }
    Ok(held_out::scored(&scores, problem.data.rows()))
}
