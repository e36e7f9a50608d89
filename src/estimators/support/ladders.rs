//! One ladder of tempered chains, which thermodynamic integration and stepping stones both read.

use std::rc::Rc;

use super::cross_check::CrossCheck;
use super::{USED_BUDGET, chains, checks, count, cube};
use crate::estimators::{Context, Estimate, Setting, Sizing};
use crate::math::real::{hypot, ln, square};
use crate::math::statistics::{mean, variance};
use crate::math::weights::ln_add;
use crate::samplers::ensemble::Ensemble;
use crate::samplers::tempering::{Ladder, spaced_betas};

pub const SETTINGS: [Setting; 3] = [
    count(
        "rungs",
        "Temperatures",
        "Rungs of the ladder, from the prior to the posterior.",
        [24.0, 32.0, 48.0],
        [4.0, 200.0],
    ),
    count("walkers", "Walkers", "Walkers on each rung.", [8.0, 12.0, 16.0], [4.0, 200.0]),
    count(
        "sweeps",
        "Sweeps",
        "The steps of each walker. The first third is dropped.",
        [750.0, 3600.0, 12e3],
        [60.0, 1e7],
    ),
];

/// Stretches of the run, whose scatter gives the error bar.
const BATCHES: usize = 8;

/// What one rung saw. Likelihoods are relative to the best mode's, which keeps the sums small.
#[derive(Clone, Copy)]
pub struct Rung {
    pub beta: f64,
    count: f64,
    sum: f64,
    sum_of_squares: f64,
    ln_sum_of_ratios: f64,
}

impl Rung {
    fn add(&mut self, ln_likelihood: f64, next_beta: f64) {
        self.count += 1.0;
        self.sum += ln_likelihood;
        self.sum_of_squares += square(ln_likelihood);
        self.ln_sum_of_ratios = ln_add(self.ln_sum_of_ratios, (next_beta - self.beta) * ln_likelihood);
    }

    /// Of ln L.
    pub fn mean(&self) -> f64 {
        self.sum / self.count
    }

    pub fn variance(&self) -> f64 {
        self.sum_of_squares / self.count - square(self.mean())
    }

    /// The next rung's evidence over this one's.
    pub fn ln_ratio(&self) -> f64 {
        self.ln_sum_of_ratios - ln(self.count)
    }
}

pub struct Climb {
    ln_reference: f64,
    pub rungs: Vec<Rung>,
    batches: Vec<Vec<Rung>>,
    /// All the rungs so far, after a number of evaluations.
    history: Vec<(u64, Vec<Rung>)>,
    findings: Estimate,
    cross_check: Option<CrossCheck>,
}

impl Climb {
    /// Applies a formula for ln Z to the whole run, and to its batches for the error bar.
    pub fn estimate(&self, context: &Context, formula: fn(&[Rung]) -> f64, ln_systematic: f64) -> Estimate {
        self.history
            .iter()
            .for_each(|(at, rungs)| context.recorder.trace_at(*at, self.ln_reference + formula(rungs)));
        let values: Vec<f64> = self.batches.iter().map(|batch| formula(batch)).collect();
        let sigma = hypot((variance(&values) / BATCHES as f64).sqrt(), ln_systematic);
        let ln_value = self.ln_reference + formula(&self.rungs);
        let mut estimate = Estimate { ln_value, ln_sigma: Some(sigma), ..self.findings.clone() };
        let drift = mean(&values[..BATCHES / 2]) - mean(&values[BATCHES / 2..]);
        checks::agreement(&mut estimate, sigma.max(0.5 * drift.abs()), "earlier and later parts");
        self.cross_check.iter().for_each(|check| check.apply(&mut estimate));
        estimate
    }
}

pub fn cost(sizing: &Sizing) -> f64 {
    SETTINGS.iter().map(|setting| sizing.settings.value(setting.key)).product::<f64>()
        + chains::search_cost(sizing)
}

/// For methods with these [`SETTINGS`].
pub async fn climb(context: &Context) -> Rc<Climb> {
    let [rungs, walkers, sweeps] = SETTINGS.map(|setting| context.settings.count(setting.key));
    context.shared(&format!("ladder/{rungs}/{walkers}/{sweeps}"), run(context, rungs, walkers, sweeps)).await
}

async fn run(context: &Context, rungs: usize, walkers: usize, sweeps: usize) -> Climb {
    let (cube, stream) = (&mut cube(context), &mut context.stream("ladder"));
    let starts = chains::starts(context, cube).await;
    let (betas, settling) = (spaced_betas(cube, &starts, rungs, stream), sweeps / 6);
    let coldest = Ensemble::new(cube, &starts, walkers, stream.fork()).in_one_labelling(cube);
    let mut ladder = Ladder::new(coldest, stream.fork());
    for &beta in betas.iter().rev().skip(1) {
        ladder.heat(cube, beta, settling);
        context.pause(ladder.rungs.len() as f64 / rungs as f64 / 6.0).await;
    }
    let empty = |&beta: &f64| Rung {
        beta,
        count: 0.0,
        sum: 0.0,
        sum_of_squares: 0.0,
        ln_sum_of_ratios: f64::NEG_INFINITY,
    };
    let mut climb = Climb {
        ln_reference: cube.ln_likelihood(&starts.modes[0].unit),
        rungs: betas.iter().map(empty).collect(),
        batches: vec![betas.iter().map(empty).collect(); BATCHES],
        history: Vec::new(),
        cross_check: None,
        findings: Estimate::new(f64::NAN, None, USED_BUDGET),
    };
    let (batch_length, mut posterior) = ((sweeps - 2 * settling) / BATCHES, Vec::new());
    for sweep in 0..settling + BATCHES * batch_length {
        ladder.sweep(cube, sweep);
        if let Some(kept) = sweep.checked_sub(settling) {
            for (index, rung) in ladder.rungs.iter().enumerate() {
                for walker in &rung.walkers {
                    let (value, next) =
                        (walker.ln_likelihood - climb.ln_reference, *betas.get(index + 1).unwrap_or(&1.0));
                    climb.rungs[index].add(value, next);
                    climb.batches[kept / batch_length][index].add(value, next);
                }
            }
            if kept.is_multiple_of(1 + batch_length / (1 + 500 / walkers)) {
                posterior.extend_from_slice(&ladder.rungs[rungs - 1].walkers);
            }
            if kept.is_multiple_of(1 + batch_length / 4) {
                climb.history.push((context.meter.evaluations(), climb.rungs.clone()));
            }
        }
        if sweep.is_multiple_of(1 + 2000 / (rungs * walkers)) {
            context.pause((settling + sweep) as f64 / sweeps as f64).await;
        }
    }
    climb.cross_check = CrossCheck::new(cube, posterior.iter().map(|draw| (0.0, draw)), stream);
    checks::peaks(&mut climb.findings, cube, posterior.iter().map(|draw| (0.0, draw)));
    climb
}
