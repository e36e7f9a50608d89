//! The ratio estimator: importance sampling from a truncated Gaussian (Nelson et al. 2020, appendix A.5).
//!
//! Z ≈ mean of L p / g_T over draws from g_T, divided by the chain's share inside T. We report the median and the
//! standard deviation over independent chains.
//!
//! The paper does not define its sizes 1.5 and 30. We read them as half-widths of a box, in standard deviations
//! along the axes of the covariance's Cholesky factor. Departures: the Gaussian is in the prior's unit cube, not in
//! P, K and √e; it is fitted to one half of the chain, and the share is counted in the other.

use super::support::chains::{self, search_cost};
use super::support::{USED_BUDGET, article, checks, count, cube, number};
use super::{Class, Context, Estimate, Explanation, Frame, Method, Quantity, RunError};
use crate::math::gaussian::{Gaussian, moments};
use crate::math::random::Stream;
use crate::math::real::ln;
use crate::math::special::normal_cdf;
use crate::math::statistics::{median, variance};
use crate::math::tally::Tally;
use crate::samplers::chain::Chain;
use crate::samplers::cube::{Cube, Particle};
use crate::samplers::ensemble::Ensemble;

pub static METHOD: Method = Method {
    id: "ratio",
    name: "Ratio estimator",
    class: Class::ImportanceSampling,
    quantity: Quantity::Evidence,
    converges: true,
    in_paper: true,
    max_planets: crate::model::MAX_SAMPLED_PLANETS,
    declines: Method::DECLINES_NOTHING,
    settings: &[
        number(
            "half-width",
            "Half-width",
            "Where the Gaussian is cut off, in standard deviations. The paper used 1.5 and 30.",
            [1.5; 3],
            [0.3, 100.0],
        ),
        count(
            "chains",
            "Chains",
            "Independent chains, each giving one estimate.",
            [3.0, 5.0, 20.0],
            [2.0, 100.0],
        ),
        count("steps", "Steps", "The length of each chain.", [3e4, 1.5e5, 4e5], [1e3, 1e8]),
        count("draws", "Draws", "Importance draws for each chain.", [8e3, 3e4, 1e5], [100.0, 1e8]),
    ],
    explanation: Explanation {
        idea: "Fit a Gaussian to a chain, and integrate only its core by importance sampling. The chain says what \
               share of the posterior that core holds.",
        assumes: "One dominant mode, roughly Gaussian, and a chain that has seen the rest in proportion.",
        costs: "Several chains, with some draws for each.",
        fails: "When a planet has several possible periods: one Gaussian then spans the gaps between them, and few \
                draws hit a peak.",
    },
    citation: article!(
        "Nelson et al. (2016)",
        "nelson2016",
        "Nelson, Benjamin E. and Robertson, Paul M. and Payne, Matthew J. and others",
        "An Empirically Derived Three-Dimensional Laplace Resonance in the Gliese 876 Planetary System",
        "Monthly Notices of the Royal Astronomical Society",
        2016,
        455,
        "2484--2499"
    ),
    family: "ratio",
    cost: |sizing| {
        let [chains, steps, draws] = ["chains", "steps", "draws"].map(|key| sizing.settings.value(key));
        chains * (steps + draws) + search_cost(sizing)
    },
    parts: None,
    run: |context| Box::pin(run(context)),
};

const WALKERS: usize = 20;

/// The truncated Gaussian of one chain.
struct Core {
    shape: Gaussian,
    half_width: f64,
    /// The chain's share inside, over the Gaussian's.
    ln_correction: f64,
}

impl Core {
    fn new(chain: &Chain, half_width: f64) -> Self {
        let (fitted, counted) = chain.draws.split_at(chain.draws.len() / 2);
        let shape = Gaussian::fit(fitted.iter().map(|draw| &draw.unit[..]));
        let is_inside = |draw: &&Particle| shape.whitened(&draw.unit).iter().all(|z| z.abs() <= half_width);
        let share = counted.iter().filter(is_inside).count().max(1) as f64 / counted.len() as f64;
        let ln_correction = ln(share) - shape.mean.len() as f64 * ln(1.0 - 2.0 * normal_cdf(-half_width));
        Self { shape, half_width, ln_correction }
    }

    fn draw(&self, stream: &mut Stream) -> Vec<f64> {
        let truncated = |_| loop {
            let z = stream.normal();
            if z.abs() <= self.half_width {
                break z;
            }
        };
        self.shape.coloured(self.shape.mean.iter().map(truncated).collect())
    }
}

async fn run(context: Context) -> Result<Estimate, RunError> {
    let [chains, steps] = ["chains", "steps"].map(|key| context.settings.count(key));
    let (cube, stream) = (&mut cube(&context), &mut context.stream("ratio"));
    let starts = chains::starts(&context, cube).await;
    let (mut values, mut sizes, mut seen) = (Vec::new(), Vec::new(), Vec::new());
    let mut estimate = Estimate::new(f64::NAN, None, USED_BUDGET);
    for index in 0..chains {
        let mut sampler = Ensemble::new(cube, &starts, WALKERS, stream.fork());
        let shares = (index as f64 / chains as f64, (index as f64 + 0.8) / chains as f64);
        let chain = chains::record(&context, cube, &starts, &mut sampler, steps / WALKERS, shares).await;
        let summary = integrate(&context, cube, &chain, stream, index == 0).await.summary();
        values.push(summary.ln_mean);
        sizes.push(summary.effective_sample_size);
        context.trace(median(values.iter().copied()));
        seen.extend(chain.draws.iter().step_by((chain.draws.len() * chains / 5000) | 1).cloned());
        if index + 1 == chains {
            checks::mixing(&mut estimate, &chain);
        }
    }
    let spread = variance(&values).sqrt();
    (estimate.ln_value, estimate.ln_sigma) = (median(values), Some(spread));
    checks::effective_sample_size(&mut estimate, median(sizes), None);
    checks::agreement(&mut estimate, spread, "chains");
    checks::peaks(&mut estimate, cube, seen.iter().map(|draw| (0.0, draw)));
    Ok(estimate)
}

async fn integrate(
    context: &Context,
    cube: &mut Cube,
    chain: &Chain,
    stream: &mut Stream,
    shown: bool,
) -> Tally {
    let core = Core::new(chain, context.settings.value("half-width"));
    let (draws, mut tally, mut batch) = (context.settings.count("draws"), Tally::default(), Vec::new());
    let gaussian = (shown && context.recorder.wants_frames()).then(|| introduce(context, cube, chain));
    for done in 1..=draws {
        let unit = core.draw(stream);
        tally.add(chain.chart.ln_density(cube, &unit) - core.shape.ln_density(&unit) - core.ln_correction);
        if gaussian.is_some() && batch.len() < 300 {
            batch.push(cube.point(&unit));
        }
        if gaussian.is_some() && (done.is_power_of_two() || done == draws) {
            context.recorder.show(|| Frame {
                caption: format!(
                    "Draws from the Gaussian's core: {done}. Each weighs prior × likelihood over the Gaussian's \
                     density. Their mean, over the chain's share in the core, estimates Z."
                ),
                points: batch.clone(),
                gaussian: gaussian.clone(),
                ln_z: Some(tally.summary().ln_mean).filter(|value| value.is_finite()),
            });
        }
        if done.is_multiple_of(2000) {
            context.pause(0.0).await;
        }
    }
    tally
}

/// Shows the chain and its Gaussian, and returns that Gaussian in natural coordinates.
fn introduce(context: &Context, cube: &Cube, chain: &Chain) -> (Vec<f64>, Vec<Vec<f64>>) {
    let points: Vec<Vec<f64>> = chain.draws.iter().map(|draw| cube.point(&draw.unit)).collect();
    let (mean, covariance) = moments(points.iter().map(|point| (1.0, &point[..])));
    let gaussian = (mean, (0..covariance.size()).map(|row| covariance.row(row).to_vec()).collect());
    for (caption, gaussian) in [
        ("A Markov chain draws from the posterior. It shows the peak's shape, but not its integral.", None),
        ("A Gaussian, whose integral is known, is fitted to the chain.", Some(gaussian.clone())),
    ] {
        let points = points.iter().step_by((points.len() / 300) | 1).cloned().collect();
        context.recorder.show(|| Frame { caption: caption.into(), points, gaussian, ln_z: None });
    }
    gaussian
}
