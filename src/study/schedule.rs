//! How many planets each noise model gets, under `planets=auto` and where a noise model may be dropped.
//!
//! Whether a model with n planets runs depends only on the results for fewer, and is left open until those
//! are in. So the order in which jobs end changes nothing.

use std::f64::consts::LN_10;

use super::{Outcomes, Plan, Task};
use crate::estimators::{AMPLITUDE_ON_BOUND, Class, Quantity, find};
use crate::math::real::ln;
use crate::math::weights::{largest, ln_sum};

/// A noise model is dropped when it would still trail by this much in ln, were it to go on catching up as it has.
/// At a factor of 10⁵ it moves no printed probability, while each further planet would double its cost.
const HOPELESS: f64 = 5.0 * LN_10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    /// More planets may follow, when results come in.
    Open,
    /// It has as many as the study or the method allows.
    Limit,
    /// Further planets are of no use. Two in a row failed to gain, or one did while another noise model led; or one
    /// wants a K beyond the prior, and more would only pile up on it.
    Enough,
    Dropped,
}

/// How far one noise model goes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reach {
    pub max_planets: usize,
    pub end: End,
}

/// By noise model.
pub(super) struct Schedule(pub Vec<Reach>);

impl Schedule {
    pub fn new(plan: &Plan, outcomes: &Outcomes) -> Self {
        // White noise against activity is the comparison that `noise=auto` promises, so those two run in full.
        let adapts = plan.study.auto_planets || plan.noise_models.len() > 2;
        let Some(race) = adapts.then(|| Race::new(plan, outcomes)).flatten() else {
            return Self(vec![
                Reach { max_planets: plan.max_planets, end: End::Limit };
                plan.noise_models.len()
            ]);
        };
        let first_two = race.last.min(race.first + 1);
        let mut reaches = vec![Reach { max_planets: first_two, end: End::Open }; plan.noise_models.len()];
        race.advance(&mut reaches);
        while race.catch_up(&mut reaches) {
            race.advance(&mut reaches);
        }
        Self(reaches)
    }

    pub fn includes(&self, task: &Task) -> bool {
        task.planets <= self.0[task.noise_model].max_planets
    }

    /// Whether no further task will be called for.
    pub fn is_settled(&self) -> bool {
        self.0.iter().all(|reach| reach.end != End::Open)
    }

    pub fn max_planets(&self) -> usize {
        self.0.iter().map(|reach| reach.max_planets).max().unwrap_or(0)
    }
}

/// The results of the one method that decides: `reference`, or else the first of those that go furthest.
struct Race {
    adds_planets: bool,
    first: usize,
    last: usize,
    /// By noise model and planets: ln of evidence times prior. `None` until it has ended; −∞ if it failed.
    ln_posteriors: Vec<Vec<Option<f64>>>,
    /// The noise models and planets with a K at its prior's end. `None` where the velocities swing too little for one.
    on_bound: Option<Vec<(usize, usize)>>,
}

impl Race {
    fn new(plan: &Plan, outcomes: &Outcomes) -> Option<Self> {
        let study = &plan.study;
        let ranked = study.methods.iter().rev().filter_map(|choice| {
            let method = find(&choice.id).ok()?;
            let is_evidence = method.quantity == Quantity::Evidence;
            Some(((method.class == Class::Reference, method.max_planets, is_evidence), choice))
        });
        let ((_, max_planets, _), judge) = ranked.max_by_key(|(rank, _)| *rank)?;
        let mut ln_posteriors = vec![vec![None; plan.max_planets + 1]; plan.noise_models.len()];
        let mut on_bound = Vec::new();
        for parts in plan.wholes().filter(|parts| parts[0].replicate == 0 && parts[0].method == *judge) {
            let ln_value = |part: &Task| {
                Some(outcomes.get(&part.key)?.estimate.as_ref().map_or(f64::NEG_INFINITY, |e| e.ln_value))
            };
            let Task { noise_model, planets, .. } = parts[0];
            let ln_prior = ln(study.model.priors.models.probability(planets, study.max_planets));
            let ln_values: Option<Vec<f64>> = parts.iter().map(ln_value).collect();
            let mut estimates =
                parts.iter().filter_map(|part| outcomes.get(&part.key)?.estimate.as_ref().ok());
            if estimates.any(|estimate| estimate.diagnostics.contains_key(AMPLITUDE_ON_BOUND)) {
                on_bound.push((noise_model, planets));
            }
            ln_posteriors[noise_model][planets] = ln_values.map(|ln_values| ln_sum(&ln_values) + ln_prior);
        }
        let (first, last) = (study.min_planets, plan.max_planets.min(max_planets));
        let on_bound = (plan.data.swing() > study.model.priors.amplitude.max).then_some(on_bound);
        Some(Self { adds_planets: study.auto_planets, first, last, ln_posteriors, on_bound })
    }

    /// Gives each open model further planets, until it has cause to stop or must wait for a result.
    fn advance(&self, reaches: &mut [Reach]) {
        for planets in self.first + 2..=self.last {
            for model in 0..reaches.len() {
                if reaches[model].end == End::Open && reaches[model].max_planets + 1 == planets {
                    match self.stop_before(planets, model, reaches) {
                        Some(end) => reaches[model].end = end,
                        None => reaches[model].max_planets = planets,
                    }
                }
            }
        }
        reaches.iter_mut().filter(|reach| reach.max_planets == self.last).for_each(|r| r.end = End::Limit);
    }

    /// Reopens the models that stopped short of the favoured number of planets, and tells whether there were any.
    /// A kernel can stand in for planets that are still missing, so no noise model is judged without them.
    fn catch_up(&self, reaches: &mut [Reach]) -> bool {
        if reaches.iter().any(|reach| reach.end == End::Open) {
            return false;
        }
        let favoured = self.favoured(reaches);
        let is_short = |reach: &&mut Reach| reach.max_planets < favoured.unwrap_or(self.last);
        let mut reopened = false;
        for reach in reaches.iter_mut().filter(is_short) {
            *reach = Reach { max_planets: favoured.unwrap_or(reach.max_planets), end: End::Open };
            reopened = favoured.is_some();
        }
        reopened
    }

    /// The number of planets in the best of all these models. `None` until they have ended.
    fn favoured(&self, reaches: &[Reach]) -> Option<usize> {
        let models = reaches.iter().zip(&self.ln_posteriors).flat_map(|(reach, ln_posteriors)| {
            (self.first..=reach.max_planets).map(|planets| Some((ln_posteriors[planets]?, planets)))
        });
        let models: Vec<(f64, usize)> = models.collect::<Option<_>>()?;
        models.into_iter().rev().max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, planets)| planets)
    }

    /// `None` if the model is to run with this many planets.
    fn stop_before(&self, planets: usize, model: usize, reaches: &[Reach]) -> Option<End> {
        let (earlier, latest) = (planets - 2, planets - 1);
        if self.adds_planets {
            match (&self.on_bound, self.ln_posteriors[model][latest]) {
                (Some(_), None) => return Some(End::Open),
                (Some(on_bound), _) if on_bound.contains(&(model, latest)) => return Some(End::Enough),
                _ => {}
            }
            // Only the leading model looks past a planet that fails to gain. If it then gains, the others catch up.
            let standing = self.gains(model, earlier).zip(self.lag(model, earlier, reaches));
            match [standing.map(|(gains, lag)| gains && lag <= 0.0), self.gains(model, latest)] {
                [Some(true), _] | [_, Some(true)] => {}
                [Some(false), Some(false)] => return Some(End::Enough),
                _ => return Some(End::Open),
            }
        }
        if reaches.len() == 1 {
            return None;
        }
        let Some(lag_before) = self.lag(model, earlier, reaches) else { return Some(End::Open) };
        if lag_before <= HOPELESS {
            return None;
        }
        let Some(lag) = self.lag(model, latest, reaches) else { return Some(End::Open) };
        let catching_up = (lag_before - lag).max(0.0) * (self.last - latest) as f64;
        (lag - catching_up > HOPELESS).then_some(End::Dropped)
    }

    /// Over the models with up to this many planets.
    fn best(&self, model: usize, planets: usize) -> Option<f64> {
        let ended: Option<Vec<f64>> =
            self.ln_posteriors[model][self.first..=planets].iter().copied().collect();
        ended.map(|ended| largest(&ended))
    }

    /// Whether this many planets are more probable than any fewer.
    fn gains(&self, model: usize, planets: usize) -> Option<bool> {
        Some(planets == self.first || self.best(model, planets)? > self.best(model, planets - 1)?)
    }

    /// How far a noise model is behind the best, with up to this many planets.
    fn lag(&self, model: usize, planets: usize, reaches: &[Reach]) -> Option<f64> {
        let best_of = |(rival, reach): (usize, &Reach)| match reach.end {
            End::Open if reach.max_planets < planets => None,
            _ => self.best(rival, planets.min(reach.max_planets)),
        };
        let rivals: Vec<f64> = reaches.iter().enumerate().map(best_of).collect::<Option<_>>()?;
        Some(largest(&rivals) - self.best(model, planets)?)
    }
}
