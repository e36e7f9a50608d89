//! The widely applicable information criterion (Watanabe 2010). The score is Σᵢ ln E[pᵢ] − Var[ln pᵢ].
//!
//! pᵢ is the density of point i given all the others, which allows for correlated noise (Bürkner, Gabry & Vehtari
//! 2021). The error bar is the Monte Carlo error alone.

use super::support::chains::{self, CHAIN_SHARE, ITERATIONS, WALKERS};
use super::support::held_out::ln_density_given_others;
use super::support::{article, count, cube};
use super::{Class, Context, Estimate, Explanation, Method, Quantity, RunError, Warning};
use crate::math::real::{ln, square};
use crate::math::statistics::variance;
use crate::math::weights::ln_add;
use crate::model::Target;

pub static METHOD: Method = Method {
    id: "waic",
    name: "WAIC",
    class: Class::Predictive,
    quantity: Quantity::Score,
    converges: false,
    in_paper: false,
    max_planets: crate::model::MAX_SAMPLED_PLANETS,
    declines: Method::DECLINES_NOTHING,
    settings: &[
        WALKERS,
        ITERATIONS,
        count("draws", "Draws", "Posterior draws that are scored.", [1e3, 4e3, 1e4], [40.0, 2e4]),
    ],
    explanation: Explanation {
        idea: "Ask how well the posterior predicts each point, less a penalty for how much that point swayed it.",
        assumes: "No single point matters much.",
        costs: "One ensemble chain, shared with Perrakis.",
        fails: "With outliers or few data. It measures prediction, so a spurious planet costs it little. It gives \
                odds, not an evidence.",
    },
    citation: article!(
        "Watanabe (2010)",
        "watanabe2010",
        "Watanabe, Sumio",
        "Asymptotic Equivalence of Bayes Cross Validation and Widely Applicable Information Criterion in Singular \
         Learning Theory",
        "Journal of Machine Learning Research",
        2010,
        11,
        "3571--3594"
    ),
    family: "ensemble",
    cost: |sizing| chains::ensemble_cost(sizing) + 10.0 * sizing.settings.value("draws"),
    parts: None,
    run: |context| Box::pin(run(context)),
};

const BATCHES: usize = 4;

/// Running summaries of one point's ln pᵢ.
#[derive(Clone, Copy)]
struct Point {
    count: f64,
    ln_sum: f64,
    mean: f64,
    squares: f64,
}

impl Point {
    const UNSEEN: Self = Self { count: 0.0, ln_sum: f64::NEG_INFINITY, mean: 0.0, squares: 0.0 };

    fn add(&mut self, ln_density: f64) {
        let offset = ln_density - self.mean;
        self.count += 1.0;
        self.ln_sum = ln_add(self.ln_sum, ln_density);
        self.mean += offset / self.count;
        self.squares += square(offset) * (1.0 - 1.0 / self.count);
    }

    fn penalty(&self) -> f64 {
        self.squares / (self.count - 1.0)
    }
}

fn score(points: &[Point]) -> f64 {
    points.iter().map(|point| point.ln_sum - ln(point.count) - point.penalty()).sum()
}

async fn run(context: Context) -> Result<Estimate, RunError> {
    let problem = context.problem()?;
    let (checked, cube) = (chains::ensemble(&context).await, cube(&context));
    let (all, mut target) = (&checked.chain.draws, context.rv_target(problem, context.planets));
    let draws = context.settings.count("draws").min(all.len());
    let mut points = vec![Point::UNSEEN; problem.data.rows()];
    let mut batches = vec![points.clone(); BATCHES];
    for index in 0..draws {
        target.ln_likelihood(&cube.point(&all[index * all.len() / draws].unit));
        let likelihood = target.likelihood();
        let rows = likelihood.weighted_residuals().into_iter().zip(likelihood.precision_diagonal());
        for (row, (weighted_residual, precision)) in rows.enumerate() {
            let ln_density = ln_density_given_others(weighted_residual, precision);
            points[row].add(ln_density);
            batches[index * BATCHES / draws][row].add(ln_density);
        }
        if index.is_multiple_of(200) {
            context.pause(CHAIN_SHARE + (1.0 - CHAIN_SHARE) * index as f64 / draws as f64).await;
        }
    }
    let scores: Vec<f64> = batches.iter().map(|batch| score(batch)).collect();
    let mut estimate = checked.estimate(score(&points), Some((variance(&scores) / BATCHES as f64).sqrt()));
    let swaying = points.iter().filter(|point| point.penalty() > 0.4).count();
    if 20 * swaying > points.len() {
        estimate.warn(Warning::SwayingPoints { swaying, points: points.len() });
    }
    Ok(estimate.with_diagnostic("effective_parameters", points.iter().map(Point::penalty).sum()))
}
