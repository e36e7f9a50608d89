//! The Laplace approximation on circular or epicyclic orbits (Nelson et al. 2020, appendix A.3).
//!
//! ∫ exp f ≈ (2π)^(d/2) |det H|^(−1/2) exp f(x₀) over the linear parameters and the periods, with Gauss–Legendre
//! quadrature over the jitter. Planets are added one by one, each at least 20% in period from those before.
//!
//! Departures: the power of 2π is the dimension, where the paper prints 2. The grid is searched at one jitter, and
//! only its highest peaks get the full integral. The epicycle's amplitudes have a Gaussian prior of the width that
//! the eccentricity's implies, so the expansion is about the posterior's mode. We multiply by n! where planets share
//! a prior. Several jitters are integrated one at a time. A fitted kernel and known planets start from the best mode of
//! the common search, and are integrated by Laplace's formula too.

use super::support::linearised::Linearised;
use super::support::{article, count, scan_cost};
use super::{Class, Context, Estimate, Explanation, Frame, Method, Quantity, RunError, Warning};
use crate::math::real::{LN_TAU, ln, square};
use crate::model::Problem;
use crate::samplers::scan::Scan;

const PEAKS_REFINED: usize = 6;

const SHARED: Method = Method {
    id: "laplace-circular",
    name: "Laplace, circular orbits",
    class: Class::Cheap,
    quantity: Quantity::Evidence,
    converges: false,
    in_paper: false,
    max_planets: crate::model::MAX_SAMPLED_PLANETS,
    declines: Method::DECLINES_NOTHING,
    settings: &[count(
        "nodes",
        "Jitter nodes",
        "Points of the quadrature over the jitter.",
        [40.0; 3],
        [8.0, 400.0],
    )],
    explanation: Explanation {
        idea: "Find the best period for each planet in turn, and replace the posterior's peak by a Gaussian, whose \
               integral is its height times its width.",
        assumes: "One peak holds nearly all the probability, and every orbit is a circle.",
        costs: "One periodogram a planet: a fraction of a second.",
        fails: "On eccentric orbits, and for a planet that is not clearly detected, whose probability is spread \
                over many peaks. It gives no error bar.",
    },
    citation: article!(
        "Tierney & Kadane (1986)",
        "tierney1986",
        "Tierney, Luke and Kadane, Joseph B.",
        "Accurate Approximations for Posterior Moments and Marginal Densities",
        "Journal of the American Statistical Association",
        1986,
        81,
        "82--86"
    ),
    family: "laplace",
    cost: |sizing| scan_cost(sizing) + 2000.0 * (1 + sizing.planets) as f64,
    parts: None,
    run: |context| Box::pin(run(context, 1)),
};

pub static CIRCULAR: Method = SHARED;

pub static EPICYCLE: Method = Method {
    id: "laplace-epicycle",
    name: "Laplace, epicycles",
    in_paper: true,
    explanation: Explanation {
        idea: "Replace the posterior's peak by a Gaussian, as with circular orbits, but give each planet a second \
               wave at half its period, which stands for a small eccentricity.",
        assumes: "One peak holds nearly all the probability, and a sinusoid with its first harmonic describes each \
                  orbit.",
        fails: "Above an eccentricity of about 0.3, and for a planet that is not clearly detected, whose \
                probability is spread over many peaks. It gives no error bar.",
        ..SHARED.explanation
    },
    run: |context| Box::pin(run(context, 2)),
    ..SHARED
};

async fn run(context: Context, harmonics: usize) -> Result<Estimate, RunError> {
    let problem = context.problem()?;
    let mut model = Linearised::new(&context, harmonics, context.settings.count("nodes")).await?;
    let (mut crowded, mut last_share) = (false, 1.0);
    for planet in 0..context.planets {
        let scan = Scan::new(model.assembled(), problem.spec.priors.period_range(planet));
        context.meter.spend(scan.grid.cells as u64);
        let is_clear = |cell: &usize| {
            model.frequencies.iter().all(|known| (known / scan.grid.frequency(*cell) - 1.0).abs() > 0.2)
        };
        let mut peaks: Vec<usize> = scan.peaks.iter().copied().filter(is_clear).take(PEAKS_REFINED).collect();
        if peaks.is_empty() {
            crowded = true;
            peaks.push(scan.peaks.first().copied().unwrap_or(0));
        }
        let mut candidates = Vec::new();
        for cell in peaks {
            let mut candidate = model.clone();
            candidate.settle(planet, scan.grid.frequency(cell));
            let height = candidate.ln_height() - ln(candidate.frequencies[planet]);
            candidates.push((height, cell, candidate));
            context.pause(planet as f64 / context.planets as f64).await;
        }
        let (_, cell, best) =
            candidates.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).expect("one peak was kept");
        model = best;
        model.settle(planet, model.frequencies[planet]);
        if planet + 1 == context.planets {
            last_share = scan.share_near(cell);
        }
    }
    let mut estimate = model.evidence();
    if crowded {
        estimate.warn(Warning::CrowdedPeriods);
    }
    if last_share < 0.5 {
        estimate.warn(Warning::SpreadPeriod);
    }
    show(&context, problem, &mut model);
    Ok(estimate)
}

/// The Gaussian over the offset and the jitter, where those are all the parameters.
fn show(context: &Context, problem: &Problem, model: &mut Linearised) {
    if !context.recorder.wants_frames()
        || context.planets + problem.linear.len() + problem.layout.nuisances.len() != 2
    {
        return;
    }
    let ((ln_z, nodes), jitter) = (model.integrate_jitters(), model.nuisances[0]);
    let offset_at = |jitter: f64| {
        let fit = model.clone().fit(&[jitter])?;
        Some((problem.linear[0].baseline + fit.best[0], fit.precision.inverse()[(0, 0)]))
    };
    let Some((offset, offset_variance)) = offset_at(jitter) else { return };
    let prior = problem.spec.priors.jitter;
    let height =
        |jitter: f64| model.clone().ln_marginal(&[jitter]) + prior.ln_density(jitter.abs().min(prior.max));
    let step = 0.01 * (jitter + problem.data.median_sigma());
    let bend = 2.0 * height(jitter + step) - height(jitter) - height(jitter + 2.0 * step);
    let jitter_variance = (square(step) / bend.max(0.0)).min(square(prior.max));
    let peak = vec![offset, jitter];
    let gaussian = Some((peak.clone(), vec![vec![offset_variance, 0.0], vec![0.0, jitter_variance]]));
    let on_ridge = nodes.iter().filter_map(|&jitter| Some(vec![offset_at(jitter)?.0, jitter])).collect();
    let frames = [
        ("First find the peak of the posterior.", vec![peak.clone()], None, None),
        (
            "The curvature there defines a Gaussian. Its integral is its height times its width.",
            vec![peak],
            gaussian.clone(),
            Some(height(jitter) + 0.5 * (LN_TAU + ln(jitter_variance))),
        ),
        (
            "The posterior is skewed along the jitter, so the method keeps the Gaussian for the offset only, and \
             adds up these slices.",
            on_ridge,
            gaussian,
            Some(ln_z),
        ),
    ];
    for (caption, points, gaussian, ln_z) in frames {
        context.recorder.show(|| Frame { caption: caption.into(), points, gaussian, ln_z });
    }
}
