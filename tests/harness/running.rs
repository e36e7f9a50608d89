//! Runs methods as a study's jobs would, on any subject.

use std::collections::BTreeMap;

use rv_evidence::estimators::{
    Context, Effort, Estimate, Method, RunError, Setting, Settings, Shared, Subject,
};

/// The settings that make a run longer, and change nothing else.
const LENGTHS: [&str; 8] =
    ["simulations", "steps", "iterations", "sweeps", "draws", "budget", "level-samples", "effective-size"];

pub fn settings_from(method: &Method, value: impl Fn(&Setting) -> f64) -> Settings {
    let changes = method.settings.iter().map(|setting| (setting.key.to_string(), value(setting))).collect();
    method.settings_at(Effort::Quick, &changes).unwrap()
}

/// Quick effort, with its long runs cut to a share of their length.
pub fn shortened(method: &Method, share: f64) -> Settings {
    settings_from(method, |setting| match setting.defaults[0] {
        // MultiNest converges as its efficiency falls, and at the default it is known to be biased.
        _ if setting.key == "efficiency" => 0.1,
        _ if setting.key == "precision" => 0.03,
        quick if setting.key == "runs" => quick.min(2.0),
        quick if LENGTHS.contains(&setting.key) && quick >= 100.0 => (quick * share).round().max(setting.min),
        quick => quick,
    })
}

/// One model and seed. Methods run on it share their chains.
pub struct Bench {
    subject: Subject,
    planets: usize,
    seed: u64,
    shared: BTreeMap<usize, Shared>,
}

impl Bench {
    pub fn new(subject: &Subject, planets: usize, seed: u64) -> Self {
        Self { subject: subject.clone(), planets, seed, shared: BTreeMap::new() }
    }

    pub fn run(&mut self, method: &Method, settings: &Settings) -> Result<Estimate, RunError> {
        let part = |part: usize| {
            Context::new(self.subject.clone(), self.planets, Effort::Quick, settings.clone(), self.seed)
                .in_job(0, part, self.shared.entry(part).or_default().clone(), || 0.0)
                .run_to_end(method)
        };
        let count = method.parts.map_or(1, |parts| (parts.count)(settings));
        let mut estimates: Vec<Estimate> = (0..count).map(part).collect::<Result<_, _>>()?;
        match method.parts {
            Some(parts) if count > 1 => (parts.merge)(&estimates.iter().collect::<Vec<_>>()).checked(),
            _ => Ok(estimates.remove(0)),
        }
    }
}
