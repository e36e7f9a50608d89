//! Importance sampling from the product of the posterior's marginals (Nelson et al. 2020, appendix A.6).
//!
//! Z ≈ mean of L(θ) p(θ) / Π p(θᵢ | d), with each marginal a histogram of an ensemble chain. The error is the
//! scatter between repeats of a fixed number of draws.
//!
//! Departures: bins hold equal shares of the chain, so that they resolve narrow peaks in period. Draws come from
//! the histograms themselves, not from shuffling the chain, so that each weight divides by the density that it was
//! drawn from. The value is the mean over all repeats.

use super::support::chains::{self, CHAIN_SHARE, ITERATIONS, WALKERS};
use super::support::{article, checks, count, cube};
use super::{Class, Context, Estimate, Explanation, Method, Quantity, RunError};
use crate::math::random::Stream;
use crate::math::real::ln;
use crate::math::statistics::{quantile, sorted, variance};
use crate::math::tally::Tally;

pub static METHOD: Method = Method {
    id: "perrakis",
    name: "Perrakis",
    class: Class::ImportanceSampling,
    quantity: Quantity::Evidence,
    converges: true,
    in_paper: true,
    max_planets: crate::model::MAX_SAMPLED_PLANETS,
    declines: Method::DECLINES_NOTHING,
    settings: &[
        WALKERS,
        ITERATIONS,
        count("draws", "Draws", "Importance draws in each repeat.", [5e3; 3], [100.0, 1e6]),
        count("repeats", "Repeats", "Their scatter is the error bar.", [6.0, 40.0, 600.0], [2.0, 1e4]),
        count("bins", "Bins", "Bins in each parameter's histogram.", [40.0, 80.0, 120.0], [2.0, 1000.0]),
    ],
    explanation: Explanation {
        idea: "Run a chain, then draw each parameter on its own from its histogram, and weigh every draw by how \
               well it fits.",
        assumes: "The chain has seen the whole posterior, and the parameters are not strongly correlated.",
        costs: "One ensemble chain, and a third as much again for the draws.",
        fails: "When a planet has several possible periods: most draws then pair one peak's period with another's \
                phase, a few carry all the weight, and the value comes out low.",
    },
    citation: article!(
        "Perrakis, Ntzoufras & Tsionas (2014)",
        "perrakis2014",
        "Perrakis, Konstantinos and Ntzoufras, Ioannis and Tsionas, Efthymios G.",
        "On the Use of Marginal Posteriors in Marginal Likelihood Estimation via Importance Sampling",
        "Computational Statistics \\& Data Analysis",
        2014,
        77,
        "54--69"
    ),
    family: "ensemble",
    cost: |sizing| {
        chains::ensemble_cost(sizing) + sizing.settings.value("draws") * sizing.settings.value("repeats")
    },
    parts: None,
    run: |context| Box::pin(run(context)),
};

struct Histogram {
    edges: Vec<f64>,
}

impl Histogram {
    fn new(values: impl Iterator<Item = f64>, bins: usize) -> Self {
        let values = sorted(values);
        let mut edges: Vec<f64> =
            (0..=bins).map(|edge| quantile(&values, edge as f64 / bins as f64)).collect();
        // A short chain repeats values, and a bin of no width would give its draws no weight.
        edges.dedup();
        edges.resize(edges.len().max(2), edges[0]);
        Self { edges }
    }

    /// A value, and the inverse of the density there.
    fn draw(&self, stream: &mut Stream) -> (f64, f64) {
        let bins = self.edges.len() - 1;
        let bin = stream.below(bins);
        let (low, high) = (self.edges[bin], self.edges[bin + 1]);
        (stream.between(low, high), (high - low) * bins as f64)
    }
}

async fn run(context: Context) -> Result<Estimate, RunError> {
    let checked = chains::ensemble(&context).await;
    let (chain, mut cube, mut stream) = (&checked.chain, cube(&context), context.stream("perrakis"));
    let [draws, repeats, bins] = ["draws", "repeats", "bins"].map(|key| context.settings.count(key));
    let marginal = |axis: usize| Histogram::new(chain.draws.iter().map(|draw| draw.unit[axis]), bins);
    let marginals: Vec<Histogram> = (0..cube.dimensions()).map(marginal).collect();
    let (mut all, mut values) = (Tally::default(), Vec::new());
    for repeat in 1..=repeats {
        let mut this = Tally::default();
        for _ in 0..draws {
            let (unit, widths): (Vec<f64>, Vec<f64>) =
                marginals.iter().map(|marginal| marginal.draw(&mut stream)).unzip();
            let ln_weight = chain.chart.ln_density(&mut cube, &unit) + ln(widths.iter().product());
            this.add(ln_weight);
            all.add(ln_weight);
        }
        values.push(this.summary().ln_mean);
        context.trace(all.summary().ln_mean);
        context.pause(CHAIN_SHARE + (1.0 - CHAIN_SHARE) * repeat as f64 / repeats as f64).await;
    }
    let mut estimate = checked.estimate(all.summary().ln_mean, Some(variance(&values).sqrt()));
    checks::weights(&mut estimate, &all);
    Ok(estimate)
}
