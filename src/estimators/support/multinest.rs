//! One run of MultiNest's algorithm, which four methods read.

use std::rc::Rc;

use super::{checks, count, cube, nests, number, scan_cost};
use crate::estimators::{Context, Estimate, Setting, Sizing, Warning};
use crate::math::real::{exp, ln, square};
use crate::math::tally::Reservoir;
use crate::math::weights::{ln_sum, normalised};
use crate::samplers::cube::{Cube, Particle};
use crate::samplers::ellipsoids::Region;
use crate::samplers::nested::Nest;

pub const LIVE: Setting = nests::live_points([150.0, 1200.0, 2000.0]);
pub const EFFICIENCY: Setting = number(
    "efficiency",
    "Efficiency",
    "The ellipsoids hold at least the expected volume divided by this. Lower is safer and slower.",
    [0.3, 0.07, 0.3],
    [0.001, 1.0],
);
pub const BUDGET: Setting =
    count("budget", "Budget", "The most evaluations in one run.", [4e5, 2.5e6, 2e7], [1e3, 1e9]);

/// A draw that misses the cube, or is lost to an overlap, takes about this share of an evaluation's time.
const COST_OF_A_TRY: f64 = 0.04;

pub struct Sums {
    pub nested: Estimate,
    pub importance: Estimate,
    /// The nested sum as it grew.
    trace: Vec<(u64, f64)>,
}

pub fn cost(sizing: &Sizing) -> f64 {
    let [live, efficiency, budget] =
        [LIVE, EFFICIENCY, BUDGET].map(|setting| sizing.settings.value(setting.key));
    // A range of many peaks takes far more draws for each new point.
    let crowding = if sizing.frequencies > 50.0 { 3.0 } else { 1.0 };
    let per_death = crowding * [0.0, 0.7, 2.5, 7.0][sizing.planets.min(3)] + 1.0 / efficiency;
    // More live points make more ellipsoids to test each draw against.
    let overhead = 1.3 + live / 2000.0;
    overhead * (live * nests::expected_depth(sizing.planets) * per_death).min(budget)
        + 2.0 * scan_cost(sizing)
}

/// For methods with [`LIVE`], [`EFFICIENCY`] and [`BUDGET`].
pub async fn sums(context: &Context) -> Rc<Sums> {
    let [live, efficiency, budget] =
        [LIVE, EFFICIENCY, BUDGET].map(|setting| context.settings.value(setting.key));
    let name = format!("multinest/{live}/{efficiency}/{budget}");
    let sums = context.shared(&name, run(context, live as usize, efficiency, budget)).await;
    sums.trace.iter().for_each(|&(evaluations, ln_z)| context.recorder.trace_at(evaluations, ln_z));
    sums
}

async fn run(context: &Context, live: usize, efficiency: f64, budget: f64) -> Sums {
    let (cube, stream) = (&mut cube(context), &mut context.stream("multinest"));
    let mut nest = Nest::new(cube, live, stream);
    // Each draw with its first guess at a weight, which only decides what is kept.
    let mut draws = Reservoir::new((8 * live).clamp(4000, 20_000), stream.fork());
    nest.live
        .iter()
        .for_each(|first| draws.offer(first.ln_likelihood, || (first.ln_likelihood, first.clone())));
    let (mut regions, mut region) = (Vec::new(), Region::whole(cube));
    // Draws that the prior's constraint refused were tries too.
    region.tries = live as f64 * exp(cube.ln_prior);
    let (mut spent, mut tries) = (live as f64, 0u64);
    while !nest.has_converged() && spent < budget {
        spent += COST_OF_A_TRY;
        tries += 1;
        if tries.is_multiple_of(5000) {
            context.pause(spent / budget).await;
        }
        let Some(unit) = region.try_draw(cube, stream) else { continue };
        spent += 1.0;
        let draw = cube.particle(unit);
        let guess = draw.ln_likelihood + nest.ln_volume;
        draws.offer(guess, || (guess, draw.clone()));
        if draw.ln_likelihood > nest.ln_floor() {
            nest.replace_worst(draw);
            nests::report(context, cube, &nest).await;
            if nest.deaths.is_multiple_of(live / 3) {
                let next = region.next(cube, &nest.live, nest.ln_volume - ln(efficiency));
                regions.push(std::mem::replace(&mut region, next));
            }
        }
    }
    let most_ellipsoids = regions.iter().map(Region::ellipsoids).max().unwrap_or(0);
    regions.push(region);
    let cut_short = (!nest.has_converged()).then_some("used its budget");
    let nested =
        nests::conclude(cube, &mut nest, cut_short).with_diagnostic("ellipsoids", most_ellipsoids as f64);
    let mut sums = Sums {
        importance: importance_sum(context, cube, &regions, &draws, &nested).await,
        nested,
        trace: context.recorder.traced(),
    };
    let gap = (sums.nested.ln_value - sums.importance.ln_value).abs();
    let allowed = (2.0 * sums.nested.ln_sigma.unwrap_or(0.0)).max(0.5);
    if context.planets > 0 && gap > allowed {
        sums.nested.warn(Warning::TightEllipsoids);
        sums.importance.warn(Warning::TightEllipsoids);
    }
    sums
}

/// Z ≈ Σ L / g over all draws, where g adds up the densities of all the regions that hold the draw.
async fn importance_sum(
    context: &Context,
    cube: &Cube,
    regions: &[Region],
    draws: &Reservoir<(f64, Particle)>,
    nested: &Estimate,
) -> Estimate {
    let (mut ln_weights, mut scratch) = (Vec::new(), vec![0.0; cube.dimensions()]);
    let ln_densities: Vec<f64> = regions.iter().map(|region| ln(region.tries) - region.ln_volume).collect();
    for (ln_raised, (guess, draw)) in draws.weighted() {
        let (mut unit, mut terms) = (draw.unit.clone(), Vec::new());
        for (region, &ln_density) in regions.iter().zip(&ln_densities).rev() {
            let matters = terms.first().is_none_or(|first| ln_density > first - 9.0);
            terms.extend((matters && region.contains(cube, &mut unit, &mut scratch)).then_some(ln_density));
        }
        ln_weights.push(draw.ln_likelihood - ln_sum(&terms) + ln_raised - guess);
        if ln_weights.len().is_multiple_of(500) {
            context.pause(0.0).await;
        }
    }
    let relative_variance: f64 = normalised(&ln_weights).into_iter().map(square).sum();
    let mut estimate = Estimate {
        ln_value: ln_sum(&ln_weights) + cube.ln_prior,
        ln_sigma: Some(relative_variance.sqrt()),
        ..nested.clone()
    };
    checks::effective_sample_size(&mut estimate, 1.0 / relative_variance, None);
    estimate
}
