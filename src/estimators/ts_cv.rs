//! Time-series cross-validation (Nelson et al. 2020, appendix A.2.2).
//!
//! The model is fitted to the first t points and scored on the next, for t from N_min to N − 1: that is N − N_min
//! splits, where the paper counts one fewer. The result is N times the median score. Departures: each refit climbs
//! from that of the next longer series, and under correlated noise the point's density is conditioned on the past.

use std::rc::Rc;

use super::support::held_out::{self, SPLITS};
use super::support::{chains, count};
use super::{Context, Estimate, Explanation, Method, RunError, Warning, loo_cv};
use crate::math::real::square;

pub static METHOD: Method = Method {
    id: "ts-cv",
    name: "Time-series cross-validation",
    settings: &[
        SPLITS,
        count("least", "Shortest training set", "N_min: the points in the first fit.", [20.0; 3], [1.0, 2e4]),
    ],
    explanation: Explanation {
        idea: "Fit the data up to some night, and predict the next point. Do so for every night.",
        assumes: "Predicting the next point is what a better model does better.",
        costs: "One refit for each point, and with correlated noise one decomposition too.",
        fails: "Early fits have too few points to know the planets, and the median score is noisy. It gives odds, \
                not an evidence.",
    },
    family: "ts-cv",
    cost: |sizing| {
        let splits = sizing.settings.value(SPLITS.key).min(sizing.rows as f64);
        splits * if sizing.planets == 0 { 2000.0 } else { 400.0 } + chains::search_cost(sizing)
    },
    run: |context| Box::pin(run(context)),
    ..loo_cv::METHOD
};

/// With a fixed kernel, longer series get fewer splits, since each costs the cube of its rows.
const AFFORDABLE_ROWS: f64 = 300.0;

async fn run(context: Context) -> Result<Estimate, RunError> {
    let problem = context.problem()?;
    let (all, asked) = (problem.data.rows(), context.settings.count("least"));
    let least = if asked < all { asked } else { all / 2 };
    let mut most = context.settings.value(SPLITS.key);
    if problem.noise.basis.rotates() {
        let relief = (AFFORDABLE_ROWS / all as f64).min(1.0);
        most = (most * relief * square(relief)).max(most.min(9.0));
    }
    let rows = held_out::chosen_rows(least, all, most as usize);
    let ((mut mode, wraps), mut scores) = (held_out::full_fit(&context).await, Vec::new());
    for &row in rows.iter().rev() {
        let score;
        (mode, score) = held_out::refit(&context, &Rc::new(problem.first_rows(row + 1)), row, &mode, &wraps);
        scores.push(score);
        context.pause(scores.len() as f64 / rows.len() as f64).await;
    }
    let mut estimate = held_out::scored(&scores, all);
    if least != asked {
        estimate.warn(Warning::ShortTraining { asked, used: least });
    }
    Ok(estimate)
}
