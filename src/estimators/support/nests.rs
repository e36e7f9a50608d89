//! What the nested samplers report.

use super::{checks, count};
use crate::estimators::{Context, Estimate, Frame, Setting, Warning};
use crate::math::real::exp;
use crate::samplers::cube::Cube;
use crate::samplers::nested::Nest;

pub const fn live_points(defaults: [f64; 3]) -> Setting {
    let help = "More points find more modes, and the error falls as their square root.";
    count("live", "Live points", help, defaults, [20.0, 2e4])
}

/// Roughly how far ln X falls in a run on 200 precise velocities.
pub fn expected_depth(planets: usize) -> f64 {
    [15.0, 29.0, 40.0, 46.0, 50.0, 54.0][planets.min(5)]
}

/// Reports the running estimate, and shows the live points each time their volume has shrunk by a third.
pub async fn report(context: &Context, cube: &Cube, nest: &Nest) {
    if nest.deaths.is_multiple_of(nest.live.len() * 2 / 5) {
        context.trace(nest.ln_z());
        context.recorder.show(|| Frame {
            caption: match nest.deaths {
                0 => format!("{} live points are drawn from the prior.", nest.live.len()),
                deaths => format!(
                    "The worst point has been replaced by a better one {deaths} times. The live points now fill \
                     about 1 part in {:.1} of the prior.",
                    exp(-nest.ln_volume)
                ),
            },
            points: nest.live.iter().map(|particle| cube.point(&particle.unit)).collect(),
            gaussian: None,
            ln_z: Some(nest.ln_z()),
        });
    }
    if nest.deaths.is_multiple_of(nest.live.len() / 5) {
        let share = -nest.ln_volume / expected_depth(context.planets);
        context.pause(if share < 0.8 { share } else { 1.0 - 0.16 / share }).await;
    }
}

/// Closes a run, with Skilling's error √(H / N). `cut_short` says why it ended before it converged.
pub fn conclude(cube: &Cube, nest: &mut Nest, cut_short: Option<&str>) -> Estimate {
    let (live, ln_z) = (nest.live.len() as f64, nest.ln_z());
    let information = nest.close();
    let stopped = cut_short.unwrap_or("the live points had next to nothing left to add");
    let mut estimate = Estimate::new(ln_z, Some((information / live).sqrt()), stopped)
        .with_diagnostic("information", information)
        .with_diagnostic("insertion_statistic", nest.insertion_statistic());
    if let Some(cause) = cut_short {
        estimate.warn(Warning::CutShort(cause.into()));
    }
    if nest.insertion_statistic() > 1.95 {
        estimate.warn(Warning::UnevenInsertions);
    }
    checks::peaks(&mut estimate, cube, nest.posterior.weighted());
    estimate
}
