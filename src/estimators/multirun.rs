//! The median of several MultiNest runs (Nelson et al. 2020, appendix A.9.2).
//!
//! ln Z = median(ln Zᵢ), and σ² = median(σᵢ)² + median(|ln Zᵢ − ln Z|)². Each run is a job of its own; the first is
//! the one that the single-run methods report.

use super::support::multinest::{BUDGET, EFFICIENCY, LIVE};
use super::support::{article, checks, count};
use super::{Estimate, Explanation, Method, Parts, nested_ellipsoid, nested_ins};
use crate::math::real::hypot;
use crate::math::statistics::{median, median_deviation, variance};

pub static NESTED: Method = Method {
    id: "multirun-ns",
    name: "Multirun MultiNest",
    settings: &[
        LIVE,
        EFFICIENCY,
        BUDGET,
        count(
            "runs",
            "Runs",
            "Independent runs, of which the median is taken.",
            [3.0, 3.0, 6.0],
            [2.0, 50.0],
        ),
    ],
    explanation: Explanation {
        idea: "Run MultiNest several times, take the median, and add the scatter to the error bar.",
        assumes: "Most runs are right, and their errors fall on both sides.",
        costs: "One MultiNest run for each repeat.",
        fails: "When most runs miss the same mode, or share the same bias.",
    },
    citation: article!(
        "Nelson et al. (2020)",
        "nelson2020",
        "Nelson, Benjamin E. and Ford, Eric B. and Buchner, Johannes and others",
        "Quantifying the Bayesian Evidence for a Planet in Radial Velocity Data",
        "The Astronomical Journal",
        2020,
        159,
        "73"
    ),
    parts: Some(Parts { count: |settings| settings.count("runs"), merge }),
    ..nested_ellipsoid::METHOD
};

pub static IMPORTANCE: Method = Method {
    id: "multirun-ins",
    name: "Multirun MultiNest, importance sum",
    explanation: Explanation {
        idea: "Take the median of several runs' importance sums, and add their scatter to the error bar.",
        costs: "Nothing beyond the runs of multirun MultiNest, which the two share.",
        ..NESTED.explanation
    },
    run: nested_ins::METHOD.run,
    ..NESTED
};

fn merge(runs: &[&Estimate]) -> Estimate {
    let values: Vec<f64> = runs.iter().map(|run| run.ln_value).collect();
    let ln_z = median(values.iter().copied());
    let sigma = hypot(median(runs.iter().map(|run| run.ln_sigma.unwrap_or(0.0))), median_deviation(&values));
    let middle = runs.iter().min_by(|a, b| (a.ln_value - ln_z).abs().total_cmp(&(b.ln_value - ln_z).abs()));
    // The run nearest the median speaks for all.
    let mut estimate = Estimate {
        ln_value: ln_z,
        ln_sigma: Some(sigma),
        ..middle.map(|&run| run.clone()).unwrap_or_default()
    };
    checks::agreement(&mut estimate, (variance(&values) / values.len() as f64).sqrt(), "runs");
    estimate
}
