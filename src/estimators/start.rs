//! What every run has around it: the refusal of a model that the method cannot do, and the constants of a model that
//! are the same for every method.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::task::{Poll, Waker};

use super::{Class, Context, Estimate, Method, Quantity, Run, RunError, Subject, Warning, reference};
use crate::math::real::{exp, hypot, to_dex};
use crate::model::{Measured, Problem};

/// Where the constraint leaves less of the prior than this, one draw from it takes too many tries.
const LEAST_SHARE_TO_SAMPLE: f64 = 2e-4;
/// In dex. Z(indicators) is found far better than this, unless its search has gone wrong.
const DOUBTFUL_CONSTANT: f64 = 0.1;

/// Takes one step; `Some` once the run has ended.
pub fn step(run: &mut Run) -> Option<Result<Estimate, RunError>> {
    match run.as_mut().poll(&mut std::task::Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => Some(result.and_then(Estimate::checked)),
        Poll::Pending => None,
    }
}

fn finish(mut run: Run) -> Result<Estimate, RunError> {
    loop {
        if let Some(result) = step(&mut run) {
            return result;
        }
    }
}

impl Context {
    pub fn run_to_end(&self, method: &Method) -> Result<Estimate, RunError> {
        finish(method.start(self.clone()))
    }
}

/// Z(indicators), by the reference. Every number of planets and every replicate divides by the same value, so its
/// error cancels from the odds between them.
fn evidence_of_indicators(context: &Context, problem: &Problem) -> Option<Measured> {
    let (method, effort, seed) = (&reference::METHOD, context.effort, context.seed);
    problem.constant(&format!("indicators alone/{}/{seed}", effort.id()), || {
        let settings = method.settings_at(effort, &BTreeMap::from([("runs".into(), 1.0)])).ok()?;
        let alone =
            Context::new(Subject::Velocities(Rc::new(problem.indicators_alone())), 0, effort, settings, seed);
        let estimate = finish(Box::pin(reference::run(alone))).ok()?;
        Some(Measured { ln_value: estimate.ln_value, ln_sigma: estimate.ln_sigma? })
    })
}

fn widen(estimate: &mut Estimate, constant: Measured) {
    if constant.ln_sigma > 0.0 {
        estimate.ln_sigma = estimate.ln_sigma.map(|sigma| hypot(sigma, constant.ln_sigma));
    }
}

impl Method {
    pub fn start(&self, context: Context) -> Run {
        let Self { run, declines, quantity, class, name, .. } = *self;
        Box::pin(async move {
            let Ok(problem) = context.problem() else { return run(context).await };
            if let Some(cause) = declines(&problem.spec) {
                return Err(RunError::Declined { method: name, cause });
            }
            let allowed = allowed_share(problem, context.planets, class)?;
            let mut estimate = run(context.clone()).await?;
            if quantity == Quantity::Evidence {
                widen(&mut estimate, allowed);
                if problem.spec.shares_process() {
                    condition_on_indicators(&mut estimate, &context, problem)?;
                }
            }
            Ok(estimate)
        })
    }
}

fn allowed_share(problem: &Problem, planets: usize, class: Class) -> Result<Measured, RunError> {
    let allowed = problem.allowed_share(planets).ok_or(RunError::NothingStable)?;
    if class != Class::Reference && exp(allowed.ln_value) < LEAST_SHARE_TO_SAMPLE {
        return Err(RunError::SeldomStable(exp(-allowed.ln_value)));
    }
    Ok(allowed)
}

/// Z(velocities | indicators) = Z(velocities, indicators) / Z(indicators).
fn condition_on_indicators(
    estimate: &mut Estimate,
    context: &Context,
    problem: &Problem,
) -> Result<(), RunError> {
    let alone = evidence_of_indicators(context, problem).ok_or(RunError::NoFitToIndicators)?;
    estimate.ln_value -= alone.ln_value;
    estimate.diagnostics.insert("log10_z_indicators".into(), to_dex(alone.ln_value));
    context.recorder.shift_trace(-alone.ln_value);
    widen(estimate, alone);
    if to_dex(alone.ln_sigma) > DOUBTFUL_CONSTANT {
        estimate.warn(Warning::DoubtfulIndicators);
    }
    Ok(())
}
