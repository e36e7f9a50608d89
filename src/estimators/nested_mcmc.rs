//! Nested sampling whose new points come from short Markov chains (Nelson et al. 2020, appendix A.8).
//!
//! Z ≈ Σ Lᵢ (Xᵢ₋₁ − Xᵢ) with Xᵢ = exp(−i / N), and σ² = H / N (Skilling 2006). The chains mix the paper's moves:
//! Student's t, differential evolution, walk and stretch. Departures: differential evolution mostly moves one
//! planet or one coordinate, and a planet's period is sometimes redrawn from the prior.

use super::support::cross_check::CrossCheck;
use super::support::{article, checks, count, cube, nests, scan_cost};
use super::{Class, Context, Estimate, Explanation, Method, Quantity, RunError, Warning};
use crate::math::gaussian::Gaussian;
use crate::samplers::cube::Cube;
use crate::samplers::moves::{self, Move, above};
use crate::samplers::nested::Nest;

pub static METHOD: Method = Method {
    id: "nested-mcmc",
    name: "Nested sampling, MCMC",
    class: Class::NestedSampling,
    quantity: Quantity::Evidence,
    converges: true,
    in_paper: true,
    max_planets: crate::model::MAX_SAMPLED_PLANETS,
    declines: Method::DECLINES_NOTHING,
    settings: &[
        nests::live_points([200.0, 1200.0, 1000.0]),
        count(
            "steps",
            "Steps",
            "The length of the chain that makes each new point.",
            [24.0, 36.0, 1000.0],
            [1.0, 1e5],
        ),
    ],
    explanation: Explanation {
        idea: "Scatter live points over the prior, and keep replacing the worst by a better one, found by a short \
               random walk. Each replacement shrinks the volume that they fill by a known factor.",
        assumes: "Each walk is long enough to forget where it began, and every mode keeps some live points.",
        costs: "Live points × steps × about 30 evaluations, more for each planet.",
        fails: "When no live point lands in a narrow peak in period, or a mode's few points die out by chance. \
                Its error bar knows of neither.",
    },
    citation: article!(
        "Veitch & Vecchio (2010)",
        "veitch2010",
        "Veitch, John and Vecchio, Alberto",
        "Bayesian Coherent Analysis of In-Spiral Gravitational Wave Signals with a Detector Network",
        "Physical Review D",
        2010,
        81,
        "062003"
    ),
    family: "nested-mcmc",
    cost: |sizing| {
        let per_fold = sizing.settings.value("live") * sizing.settings.value("steps");
        per_fold * nests::expected_depth(sizing.planets) + scan_cost(sizing)
    },
    parts: None,
    run: |context| Box::pin(run(context)),
};

/// No posterior that double precision can describe lies deeper.
const DEEPEST_PER_DIMENSION: f64 = 30.0;

fn shape_of(cube: &Cube, nest: &Nest) -> Gaussian {
    Gaussian::fit(cube.unwrapped(&nest.live).1.iter().map(Vec::as_slice))
}

async fn run(context: Context) -> Result<Estimate, RunError> {
    let [live, steps] = ["live", "steps"].map(|key| context.settings.count(key));
    let (cube, stream) = (&mut cube(&context), &mut context.stream("nested-mcmc"));
    let mut nest = Nest::new(cube, live, stream);
    let mut shape = shape_of(cube, &nest);
    let (mut recent_moves, mut fewest_moves, mut cut_short) = (steps as f64, f64::INFINITY, None);
    while !nest.has_converged() && cut_short.is_none() {
        nests::report(&context, cube, &nest).await;
        if nest.deaths.is_multiple_of(live / 4) {
            shape = shape_of(cube, &nest);
        }
        let mix = [
            (Move::EvolveBlock, 0.5),
            (Move::EvolveOne, 0.2),
            (Move::Redraw, 0.1),
            (Move::Evolve, 0.05),
            (Move::Student(&shape), 0.05),
            (Move::Walk, 0.05),
            (Move::Stretch, 0.05),
        ];
        let (others, floor) = (nest.survivors(), nest.ln_floor());
        let mut particle = others[stream.below(others.len())].clone();
        let moved = (0..steps)
            .filter(|_| moves::step(cube, &mut particle, others, &mix, stream, above(floor)))
            .count();
        nest.replace_worst(particle);
        recent_moves += (moved as f64 - recent_moves) / live as f64;
        fewest_moves = fewest_moves.min(recent_moves);
        if recent_moves < 1e-3 * steps as f64 {
            cut_short = Some("could no longer move its points");
        } else if -nest.ln_volume > DEEPEST_PER_DIMENSION * cube.dimensions() as f64 {
            cut_short = Some("ran out of numerical precision");
        }
    }
    let mut estimate = nests::conclude(cube, &mut nest, cut_short);
    if let Some(check) = CrossCheck::new(cube, nest.posterior.weighted(), stream) {
        check.apply(&mut estimate);
    }
    checks::note(&mut estimate, "accepted_steps", fewest_moves);
    if nest.deaths > 0 && fewest_moves < 0.5 * cube.dimensions() as f64 {
        estimate.warn(Warning::ShortWalks { steps: fewest_moves, dimensions: cube.dimensions() });
    }
    Ok(estimate)
}
