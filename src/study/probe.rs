//! Views of a likelihood, and of an estimator at work, that the lessons draw.

use std::rc::Rc;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::spectra::{Spectra, SpectraOf};
use super::{MethodChoice, Query, Runner, Setup};
use crate::data::Dataset;
use crate::estimators::{Context, Effort, Frame, Subject, find};
use crate::math::random::Stream;
use crate::math::real::square;
use crate::model::{Kernel, PeriodRange, Periodogram, Problem, RvTarget, Target};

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
    Spectra(SpectraOf),
    /// `reference` on stars with no planet, simulated at a setup's times and with its uncertainties.
    Planetless {
        setup: Arc<Setup>,
        jitter: f64,
        activity: Option<Kernel>,
        count: usize,
    },
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ProbeResult {
    /// In the natural coordinates of [`RvTarget`]. A grid leaves them out.
    pub points: Vec<Vec<f64>>,
    pub ln_likelihoods: Vec<f64>,
    pub periodogram: Periodogram,
    pub frames: Vec<Frame>,
    pub spectra: Spectra,
    /// ln Z₁ / Z₀ for each simulated star.
    pub ln_bayes_factors: Vec<f64>,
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
                context.recorder.record_frames();
                context.run_to_end(method)?;
                result.frames = context.recorder.take_frames();
            }
            Self::Spectra(query) => result.spectra = query.run(runner),
            Self::Planetless { setup, jitter, activity, count } => {
                result.ln_bayes_factors = planetless(&setup, jitter, activity, count)?;
            }
        }
        Ok(result)
    }
}

/// A threshold on a Bayes factor needs it only to a tenth of a dex, which these settings of `reference` give.
const ROUGH: [(&str, f64); 2] = [("precision", 0.1), ("draws", 3000.0)];

fn planetless(
    setup: &Setup,
    jitter: f64,
    activity: Option<Kernel>,
    count: usize,
) -> Result<Vec<f64>, String> {
    let (data, method) = (&setup.data, find("reference")?);
    let settings =
        method.settings_at(Effort::Quick, &ROUGH.map(|(key, value)| (key.into(), value)).into())?;
    let kernel = activity.unwrap_or(Kernel { amplitude: 0.0, ..Kernel::CHALLENGE });
    let covariance = kernel.matrix(&data.times, |row| square(data.sigmas[row]) + square(jitter));
    let factor = covariance.cholesky().ok_or("This noise cannot be simulated at these times.")?;
    let mut stream = Stream::new(1, "lesson/planetless");
    let ln_bayes_factor = |_| {
        let mut velocities: Vec<f64> = (0..data.rows()).map(|_| stream.normal()).collect();
        factor.colour(&mut velocities);
        let star = Dataset { velocities, ..Dataset::clone(data) };
        let problem = Rc::new(Problem::new(star.into(), setup.model.clone()));
        let ln_z = |planets| {
            let context = Context::new(
                Subject::Velocities(problem.clone()),
                planets,
                Effort::Quick,
                settings.clone(),
                1,
            );
            context.run_to_end(method).map(|estimate| estimate.ln_value)
        };
        Ok(ln_z(1)? - ln_z(0)?)
    };
    (0..count).map(ln_bayes_factor).collect()
}
