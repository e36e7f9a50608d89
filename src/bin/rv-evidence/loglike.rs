//! `loglike`: the likelihood at one point, to compare with other codes.

use std::rc::Rc;

use rv_evidence::model::{Likelihood, MAX_PLANETS, Orbit, Parameters, Problem, Trend};
use rv_evidence::study::{IndicatorChoice, Study};

use crate::arguments::{LoglikeArguments, Settings};
use crate::output::print;
use crate::source::Source;

pub fn loglike(arguments: &LoglikeArguments) -> Result<(), String> {
    let source = Source::load(&arguments.data)?;
    source.state_assumptions();
    let mut study = Study { methods: Vec::new(), ..source.study.clone() };
    (study.model.trend, study.model.known) = (Trend::None, Vec::new());
    study.indicators = IndicatorChoice::None;
    Settings::only("noise", arguments.noise.as_ref()).apply(&mut study)?;
    if study.auto_noise || study.model.noise.is_fitted() {
        return Err(
            "loglike needs a noise whose values are given: --noise white, challenge or kernel:….".into()
        );
    }
    let orbits: Vec<Orbit> = arguments.planet.iter().map(|text| orbit(text)).collect::<Result<_, _>>()?;
    if orbits.len() > MAX_PLANETS {
        return Err(format!("{} planets were given; the limit is {MAX_PLANETS}.", orbits.len()));
    }
    if arguments.jitter.iter().any(|&jitter| jitter < 0.0) {
        return Err("--jitter cannot be negative.".into());
    }
    let setup = source.plan_for(&study)?.setup;
    let problem = Problem::new(setup.data.clone(), setup.model.clone());
    let point = Parameters {
        offsets: spread("offset", &arguments.offset, problem.offsets())?,
        trend: Vec::new(),
        jitters: spread("jitter", &arguments.jitter, problem.jitters())?,
        orbits: orbits.iter().map(|orbit| orbit.from_later_epoch(problem.epoch)).collect(),
        ..Parameters::default()
    };
    let ln_likelihood = Likelihood::new(Rc::new(problem)).ln_likelihood(&point);
    if !ln_likelihood.is_finite() {
        return Err("These parameters are too extreme to give a finite likelihood.".into());
    }
    print(&ln_likelihood.to_string())
}

fn spread(flag: &str, values: &[f64], count: usize) -> Result<Vec<f64>, String> {
    match values {
        _ if !values.iter().all(|value| value.is_finite()) => {
            Err(format!("--{flag} must be a finite number."))
        }
        [value] => Ok(vec![*value; count]),
        _ if values.len() == count => Ok(values.to_vec()),
        _ => Err(format!("--{flag} has {} values, but the model has {count}.", values.len())),
    }
}

fn orbit(text: &str) -> Result<Orbit, String> {
    let fault = |cause: &str| format!("--planet cannot be \"{text}\": {cause}.");
    let number = |cell: &str| cell.trim().parse::<f64>().ok().filter(|value| value.is_finite());
    let values: Option<Vec<f64>> = text.split(',').map(number).collect();
    let Some(&[period, amplitude, eccentricity, omega, mean_anomaly]) = values.as_deref() else {
        return Err(fault("expected five numbers, P,K,e,ω,M"));
    };
    if period <= 0.0 {
        return Err(fault("the period must be above zero"));
    }
    if !(0.0..1.0).contains(&eccentricity) {
        return Err(fault("the eccentricity must be at least 0 and below 1"));
    }
    Ok(Orbit { period, amplitude, eccentricity, omega, mean_anomaly })
}
