//! The Markov chains that several methods read.

use std::rc::Rc;

use super::{checks, count, cube, scan_cost};
use crate::estimators::{Context, Estimate, Setting, Sizing};
use crate::samplers::chain::{Chain, Recorder, Walkers};
use crate::samplers::cube::Cube;
use crate::samplers::dram::Dram;
use crate::samplers::ensemble::Ensemble;
use crate::samplers::starts::Starts;

pub const DRAM_STEPS: Setting = count(
    "steps",
    "Steps",
    "The length of the chain. Its first half is dropped.",
    [6e4, 6e5, 1e6],
    [1e3, 1e9],
);
pub const SUBSAMPLES: Setting = count(
    "subsamples",
    "Sub-samples",
    "The chain is cut into this many pieces, whose spread is the error bar.",
    [20.0, 100.0, 100.0],
    [2.0, 500.0],
);
pub const WALKERS: Setting =
    count("walkers", "Walkers", "The size of the ensemble.", [40.0, 100.0, 300.0], [8.0, 2000.0]);
pub const ITERATIONS: Setting = count(
    "iterations",
    "Iterations",
    "The steps of each walker. The first half is dropped.",
    [2e3, 8e3, 3e4],
    [20.0, 1e7],
);

/// The share of a run's progress that its chain takes.
pub const CHAIN_SHARE: f64 = 0.8;

pub async fn starts(context: &Context, cube: &mut Cube) -> Rc<Starts> {
    context
        .shared("starts", Starts::find(cube, context.stream("search"), async || context.pause(0.0).await))
        .await
}

/// Runs a sampler, reporting progress from `shares.0` to `shares.1`.
pub async fn record(
    context: &Context,
    cube: &mut Cube,
    starts: &Starts,
    sampler: &mut dyn Walkers,
    sweeps: usize,
    shares: (f64, f64),
) -> Chain {
    let mut recorder = Recorder::new(sweeps);
    while recorder.advance(sampler, cube) {
        context.pause(shares.0 + (shares.1 - shares.0) * recorder.progress()).await;
    }
    recorder.finish(cube, &starts.modes[0].unit)
}

/// A chain, and its warnings and diagnostics in an estimate that has no value yet.
pub struct CheckedChain {
    pub chain: Chain,
    findings: Estimate,
}

impl CheckedChain {
    fn new(cube: &Cube, chain: Chain) -> Self {
        let mut findings = Estimate::new(f64::NAN, None, super::USED_BUDGET);
        checks::mixing(&mut findings, &chain);
        checks::peaks(&mut findings, cube, chain.draws.iter().map(|draw| (0.0, draw)));
        Self { chain, findings }
    }

    pub fn estimate(&self, ln_value: f64, ln_sigma: Option<f64>) -> Estimate {
        Estimate { ln_value, ln_sigma, ..self.findings.clone() }
    }
}

/// For methods with [`DRAM_STEPS`].
pub async fn dram(context: &Context) -> Rc<CheckedChain> {
    let steps = context.settings.count(DRAM_STEPS.key);
    let work = async {
        let cube = &mut cube(context);
        let starts = starts(context, cube).await;
        let mut sampler = Dram::new(cube, &starts.modes[0], context.stream("dram"));
        let chain = record(context, cube, &starts, &mut sampler, steps, (0.0, CHAIN_SHARE)).await;
        CheckedChain::new(cube, chain)
    };
    context.shared(&format!("dram/{steps}"), work).await
}

/// For methods with [`WALKERS`] and [`ITERATIONS`].
pub async fn ensemble(context: &Context) -> Rc<CheckedChain> {
    let [walkers, sweeps] = [WALKERS, ITERATIONS].map(|setting| context.settings.count(setting.key));
    let work = async {
        let cube = &mut cube(context);
        let starts = starts(context, cube).await;
        let mut sampler = Ensemble::new(cube, &starts, walkers, context.stream("ensemble"));
        let chain = record(context, cube, &starts, &mut sampler, sweeps, (0.0, CHAIN_SHARE)).await;
        CheckedChain::new(cube, chain)
    };
    context.shared(&format!("ensemble/{walkers}/{sweeps}"), work).await
}

pub fn search_cost(sizing: &Sizing) -> f64 {
    (2.0 + sizing.planets as f64) * scan_cost(sizing) + 2000.0 * (sizing.planets * sizing.planets) as f64
}

pub fn dram_cost(sizing: &Sizing) -> f64 {
    1.6 * sizing.settings.value(DRAM_STEPS.key) + search_cost(sizing)
}

pub fn ensemble_cost(sizing: &Sizing) -> f64 {
    sizing.settings.value(WALKERS.key) * sizing.settings.value(ITERATIONS.key) + search_cost(sizing)
}
