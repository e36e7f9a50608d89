//! The no-planet evidence by direct integration (Nelson et al. 2020, equation 1).
//!
//! The offsets integrate in closed form, each jitter on a fixed grid, and the trend by nested quadrature.
//! Given the trend, instruments with their own jitter are independent, so the cost is linear in their number.
//! Where correlated noise ties several offsets together, their priors' edges are applied one offset at a time.

use std::ops::Range;

use super::support::{article, count};
use super::{Class, Context, Estimate, Explanation, Method, Quantity, RunError, Warning};
use crate::math::integrate::{gauss_legendre, ln_integral};
use crate::math::lanes::{Lanes, weighted_dot};
use crate::math::matrix::{Matrix, dot};
use crate::math::real::{LN_TAU, expm1, ln, square};
use crate::math::special::ln_normal_cdf;
use crate::math::weights::ln_add;
use crate::model::{LinearTerm, ModelSpec, NoiseValues, Problem};

pub static METHOD: Method = Method {
    id: "quadrature",
    name: "Direct integration",
    class: Class::Direct,
    quantity: Quantity::Evidence,
    converges: true,
    in_paper: false,
    max_planets: 0,
    declines,
    settings: &[count(
        "nodes",
        "Nodes",
        "Points along each jitter, for up to 200 observations; more data get more.",
        [400.0, 800.0, 1600.0],
        [32.0, 1e4],
    )],
    explanation: Explanation {
        idea: "Lay a fine grid over the parameters and add up prior times likelihood.",
        assumes: "Only that the grid is finer than the peak.",
        costs: "Milliseconds with no planet.",
        fails: "Each planet adds five dimensions and multiplies the grid by billions, so it runs only with none.",
    },
    citation: article!(
        "Golub & Welsch (1969)",
        "golub1969",
        "Golub, Gene H. and Welsch, John H.",
        "Calculation of Gauss Quadrature Rules",
        "Mathematics of Computation",
        1969,
        23,
        "221--230"
    ),
    family: "quadrature",
    cost: |sizing| 6.0 * sizing.settings.value("nodes"),
    parts: None,
    run: |context| Box::pin(run(context)),
};

fn declines(spec: &ModelSpec) -> Option<&'static str> {
    match spec {
        _ if spec.noise.is_fitted() => {
            Some("a fitted kernel adds up to four dimensions to its grid, with narrow peaks")
        }
        _ if !spec.known.is_empty() => Some("each known planet adds up to five dimensions to its grid"),
        _ if !spec.indicators.is_empty() => Some("each indicator adds a dimension to its grid"),
        _ => None,
    }
}

/// One jitter of one group of rows, with its offsets integrated out. Vectors run over (1, −trend).
struct Slice<'a> {
    ln_factor: f64,
    /// χ² is this quadratic form.
    form: [[f64; 3]; 3],
    /// Each offset, its best value as a linear form, and its standard deviation.
    offsets: Vec<(&'a LinearTerm, [f64; 3], f64)>,
}

impl<'a> Slice<'a> {
    fn new(problem: &'a Problem, group: &Range<usize>, share: f64, weight: f64) -> Option<Self> {
        let jitters = vec![problem.spec.priors.jitter.quantile(share); problem.jitters()];
        let factor = problem.noise.factor(&NoiseValues { jitters, ..NoiseValues::default() });
        let weights = factor.weights();
        let product = |a: &[Lanes], b: &[Lanes]| {
            weighted_dot(&a[group.clone()], &b[group.clone()], &weights[group.clone()])
        };
        let (offsets, trend) = problem.linear.split_at(problem.offsets());
        let offsets: Vec<&LinearTerm> = offsets.iter().filter(|term| term.support == *group).collect();
        let sources: Vec<&Vec<Lanes>> =
            [&problem.velocities].into_iter().chain(trend.iter().map(|term| &term.column)).collect();
        let gram = Matrix::from_fn(offsets.len(), |i, j| product(&offsets[i].column, &offsets[j].column))
            .cholesky()?;
        let projections: Vec<Vec<f64>> = sources
            .iter()
            .map(|source| offsets.iter().map(|term| product(&term.column, source)).collect())
            .collect();
        let covariance = gram.inverse();
        let fits: Vec<Vec<f64>> = projections.iter().map(|projection| covariance.times(projection)).collect();
        let padded = |entry: &dyn Fn(usize) -> f64| {
            std::array::from_fn(|i| if i < sources.len() { entry(i) } else { 0.0 })
        };
        let row = |i: usize| padded(&|j| product(sources[i], sources[j]) - dot(&projections[i], &fits[j]));
        let live =
            weights[group.clone()].iter().flat_map(|lanes| lanes.to_array()).filter(|&weight| weight > 0.0);
        let ln_norm: f64 = live.map(|weight| 0.5 * (ln(weight) - LN_TAU)).sum();
        let ln_priors: f64 = offsets.iter().map(|term| 0.5 * LN_TAU - ln(2.0 * term.prior_half_width)).sum();
        let offset = |(k, term)| (term, padded(&|i| fits[i][k]), covariance[(k, k)].sqrt());
        Some(Self {
            ln_factor: ln(weight) + ln_norm + ln_priors - 0.5 * gram.ln_determinant(),
            form: std::array::from_fn(|i| if i < sources.len() { row(i) } else { [0.0; 3] }),
            offsets: offsets.iter().copied().enumerate().map(offset).collect(),
        })
    }

    /// The share of the offsets' Gaussian that their priors keep.
    fn ln_inside(&self, at: &[f64; 3]) -> f64 {
        let ln_share = |(term, best, sigma): &(&LinearTerm, [f64; 3], f64)| {
            let miss = (term.baseline + dot(best, at) - term.prior_centre).abs();
            let [near, far] = [1.0, -1.0].map(|side| (side * term.prior_half_width - miss) / sigma);
            if near > 8.0 {
                return 0.0;
            }
            ln_normal_cdf(near) + ln(-expm1(ln_normal_cdf(far) - ln_normal_cdf(near)))
        };
        self.offsets.iter().map(ln_share).sum()
    }
}

fn ln_group_sum(slices: &[Slice], at: &[f64; 3]) -> f64 {
    let ln_bound = |slice: &Slice| slice.ln_factor - 0.5 * dot(&slice.form.map(|row| dot(&row, at)), at);
    let bounds: Vec<f64> = slices.iter().map(ln_bound).collect();
    let highest = (0..slices.len()).max_by(|&a, &b| bounds[a].total_cmp(&bounds[b]));
    let ln_term = |index: usize| bounds[index] + slices[index].ln_inside(at);
    let negligible = highest.map_or(0.0, ln_term) - 25.0;
    (0..slices.len()).filter(|&index| bounds[index] > negligible).map(ln_term).fold(f64::NEG_INFINITY, ln_add)
}

/// Integrates the trend's terms from `term` on, with those before it as in `at`.
fn ln_over_trend(
    problem: &Problem,
    groups: &[Vec<Slice>],
    rule: &[(f64, f64)],
    term: usize,
    mut at: [f64; 3],
) -> f64 {
    if term == problem.spec.trend.terms() {
        return groups.iter().map(|slices| ln_group_sum(slices, &at)).sum();
    }
    let mut inner = |share: f64| {
        at[term + 1] = problem.spec.priors.trend_half_width * (1.0 - 2.0 * share);
        ln_over_trend(problem, groups, rule, term + 1, at)
    };
    ln_integral(&mut inner, 0.0, 1.0, rule).ln_value
}

async fn run(context: Context) -> Result<Estimate, RunError> {
    const ORDER: usize = 8;
    let problem = context.problem()?;
    let (rule, mut values) = (gauss_legendre(ORDER), Vec::new());
    for (fineness, trend_nodes) in [(0.5, 32), (1.0, 48)] {
        let mut groups = Vec::new();
        for group in &problem.noise.basis.groups {
            // A jitter's posterior narrows as the root of its rows.
            let crowding = (group.len() as f64 / 50.0).sqrt().max(1.0);
            let panels = (fineness * crowding * context.settings.value("nodes") / ORDER as f64).ceil();
            let nodes =
                (0..panels as usize).flat_map(|panel| rule.iter().map(move |&(x, w)| (panel as f64 + x, w)));
            groups.push(
                nodes.filter_map(|(x, w)| Slice::new(problem, group, x / panels, w / panels)).collect(),
            );
            context.meter.spend(panels as u64 * ORDER as u64);
            context.pause(square(fineness) * 0.5).await;
        }
        values.push(ln_over_trend(problem, &groups, &gauss_legendre(trend_nodes), 0, [1.0, 0.0, 0.0]));
    }
    let change = (values[1] - values[0]).abs();
    let mut estimate = Estimate::new(values[1], Some(change), "covered its grid");
    if change > 0.01 {
        estimate.warn(Warning::CoarseQuadrature);
    }
    Ok(estimate)
}
