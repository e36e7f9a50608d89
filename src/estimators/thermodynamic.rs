//! Thermodynamic integration (Friel & Pettitt 2008): ln Z = ∫ E_β[ln L] dβ from 0 to 1.
//!
//! We integrate in ln β, by the trapezoid rule with the correction from each rung's variance (Friel, Hurn & Wyse
//! 2014). The error bar adds, in quadrature, the change on dropping every other rung.

use super::support::article;
use super::support::ladders::{self, Rung};
use super::{Class, Context, Estimate, Explanation, Method, Quantity, RunError};
use crate::math::real::{ln, square, to_dex};

pub static METHOD: Method = Method {
    id: "thermodynamic",
    name: "Thermodynamic integration",
    class: Class::Tempering,
    quantity: Quantity::Evidence,
    converges: true,
    in_paper: false,
    max_planets: crate::model::MAX_SAMPLED_PLANETS,
    declines: Method::DECLINES_NOTHING,
    settings: &ladders::SETTINGS,
    explanation: Explanation {
        idea: "Turn the likelihood on gradually, from the prior to the posterior, with a chain at each stage. The \
               area under their mean log likelihoods is ln Z.",
        assumes: "Every chain has settled, and the mean changes smoothly from one stage to the next.",
        costs: "Some tens of chains.",
        fails: "When a planet appears abruptly between two stages, like water freezing, so that the curve has a \
                step that the stages do not resolve.",
    },
    citation: article!(
        "Friel & Pettitt (2008)",
        "friel2008",
        "Friel, N. and Pettitt, A. N.",
        "Marginal Likelihood Estimation via Power Posteriors",
        "Journal of the Royal Statistical Society, Series B",
        2008,
        70,
        "589--607"
    ),
    family: "ladder",
    cost: ladders::cost,
    parts: None,
    run: |context| Box::pin(run(context)),
};

fn integral(rungs: &[Rung]) -> f64 {
    let height = |rung: &Rung| rung.beta * rung.mean();
    let slope = |rung: &Rung| height(rung) + square(rung.beta) * rung.variance();
    let panel = |pair: &[Rung]| {
        let (hot, cold) = (&pair[0], &pair[1]);
        if hot.beta == 0.0 {
            return 0.5 * cold.beta * (hot.mean() + cold.mean());
        }
        let width = ln(cold.beta / hot.beta);
        0.5 * width * (height(hot) + height(cold)) + square(width) / 12.0 * (slope(hot) - slope(cold))
    };
    rungs.windows(2).map(panel).sum()
}

async fn run(context: Context) -> Result<Estimate, RunError> {
    let climb = ladders::climb(&context).await;
    let last = climb.rungs.len() - 1;
    let coarse: Vec<Rung> =
        (0..=last).filter(|&k| k < 2 || (last - k).is_multiple_of(2)).map(|k| climb.rungs[k]).collect();
    let discretisation = (integral(&climb.rungs) - integral(&coarse)).abs();
    Ok(climb
        .estimate(&context, integral, discretisation)
        .with_diagnostic("discretisation_dex", to_dex(discretisation)))
}
