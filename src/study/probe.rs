//! Views of a likelihood, and of an estimator at work, that the lessons draw.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{MethodChoice, Query, Runner, Setup};
use crate::estimators::{Context, Effort, Frame, Subject, find};
use crate::math::random::Stream;
use crate::model::{PeriodRange, Periodogram, RvTarget, Target};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Probe {
    /// The no-planet likelihood at the middle of each cell of a square grid, in rows of rising jitter.
    Grid {
        setup: Arc<Setup>,
        offsets: (f64, f64),
        jitters: (f64, f64),
        side: usize,
    },
    /// The likelihood at draws from the prior.
    PriorDraws {
        setup: Arc<Setup>,
        planets: usize,
        count: usize,
    },
    Periodogram {
        setup: Arc<Setup>,
        range: PeriodRange,
    },
    /// A method's frames on the no-planet model.
    Frames {
        setup: Arc<Setup>,
        method: MethodChoice,
    },
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ProbeResult {
    /// In the natural coordinates of [`RvTarget`]. A grid leaves them out.
    pub points: Vec<Vec<f64>>,
    pub ln_likelihoods: Vec<f64>,
    pub periodogram: Periodogram,
    pub frames: Vec<Frame>,
}

impl Query for Probe {
    const NAME: &'static str = "probe";
    type Answer = Result<ProbeResult, String>;

    fn run(self, runner: &mut Runner) -> Self::Answer {
        let mut target =
            |setup: &Setup, planets| RvTarget::new(runner.problem(setup).0, planets, Default::default());
        let mut result = ProbeResult::default();
        match self {
            Self::Grid { setup, offsets, jitters, side } => {
                let mut target = target(&setup, 0);
                let middle = |(low, high): (f64, f64), cell: usize| {
                    low + (high - low) * (cell as f64 + 0.5) / side as f64
                };
                let at = |index: usize| {
                    target.ln_likelihood(&[middle(offsets, index % side), middle(jitters, index / side)])
                };
                result.ln_likelihoods = (0..side * side).map(at).collect();
            }
            Self::PriorDraws { setup, planets, count } => {
                let (mut target, mut stream) = (target(&setup, planets), Stream::new(1, "lesson"));
                for _ in 0..count {
                    let unit: Vec<f64> = (0..target.dimensions()).map(|_| stream.uniform()).collect();
                    let mut point = unit.clone();
                    target.point_from_unit(&unit, &mut point);
                    result.ln_likelihoods.push(target.ln_likelihood(&point));
                    result.points.push(point);
                }
            }
            Self::Periodogram { setup, range } => {
                result.periodogram = Periodogram::of(&runner.problem(&setup).0, range)
            }
            Self::Frames { setup, method: choice } => {
                let method = find(&choice.id)?;
                let settings = method.settings_at(Effort::Quick, &choice.settings)?;
                let context = Context::new(
                    Subject::Velocities(runner.problem(&setup).0),
                    0,
                    Effort::Quick,
                    settings,
                    1,
                );
                context.record_frames();
                context.run_to_end(method)?;
                result.frames = context.take_frames();
            }
        }
        Ok(result)
    }
}
