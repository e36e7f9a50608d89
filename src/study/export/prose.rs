//! What was run, in words and in citations.

use super::number;
use crate::estimators::{Method, find};
use crate::model::{EccentricityPrior, JeffreysPrior, ModelPrior, Noise, PeriodPrior, PeriodRange, Trend};
use crate::study::{MethodChoice, Plan, Report, Study};

const PAPER: &str = "@misc{nelson2020,
  author = {Nelson, Benjamin E. and Ford, Eric B. and Buchner, Johannes and Cloutier, Ryan and
            D{\\'i}az, Rodrigo F. and Faria, Jo{\\~a}o P. and Hara, Nathan C. and Rajpaul, Vinesh M. and
            Rukdee, Surangkhana},
  title = {Quantifying the {B}ayesian Evidence for a Planet in Radial Velocity Data},
  year = {2020},
  eprint = {1806.04683},
  archivePrefix = {arXiv}
}";

pub fn period_prior_name(study: &Study) -> &'static str {
    match study.model.priors.period {
        PeriodPrior::Shared(PeriodRange::BROAD) => "broad",
        PeriodPrior::Narrow => "narrow",
        _ => "custom",
    }
}

/// The small print of a saved figure.
pub fn stamp(plan: &Plan) -> String {
    let (study, data) = (&plan.study, &plan.setup.data);
    let noise = if study.model.noise == Noise::White { "white" } else { "correlated" };
    let (prior, effort, version) = (period_prior_name(study), study.effort.id(), env!("CARGO_PKG_VERSION"));
    format!(
        "{} · {} rows · {prior} period prior · {noise} noise · {effort} effort · seed {} · RV Evidence {version}",
        data.name,
        data.rows(),
        study.seed
    )
}

/// The methods that have a result.
fn methods_run<'a>(study: &'a Study, report: &Report) -> Vec<(&'a MethodChoice, &'static Method)> {
    let ran = |choice: &&MethodChoice| report.results.iter().any(|row| row.variant == choice.variant());
    study.methods.iter().filter(ran).filter_map(|choice| Some((choice, find(&choice.id).ok()?))).collect()
}

pub fn bibtex(study: &Study, report: &Report) -> String {
    let mut entries = vec![PAPER];
    let identity = |entry: &'static str| entry.split(['{', ',']).nth(1);
    for (_, method) in methods_run(study, report) {
        let entry = method.citation.bibtex.trim();
        let is_paper =
            entry.contains("1806.04683") || method.citation.short.starts_with("Nelson et al. (2020)");
        if !is_paper && entries.iter().all(|known| identity(known) != identity(entry)) {
            entries.push(entry);
        }
    }
    entries.join("\n\n") + "\n"
}

pub fn methods_paragraph(plan: &Plan, report: &Report) -> String {
    let (study, data, model) = (&plan.study, &plan.setup.data, &plan.setup.model);
    let models = match (study.min_planets, study.max_planets) {
        (fewest, most) if fewest == most => format!("a model with {}", number::planets(most)),
        (fewest, most) => format!("models with {fewest} to {most} planets"),
    };
    let orbits = if model.circular { "circular" } else { "Keplerian" };
    let trend = match model.trend {
        Trend::None => "",
        Trend::Linear => ", a linear trend",
        Trend::Quadratic => ", a quadratic trend",
    };
    let noise = match model.noise {
        Noise::White => "white noise with a fitted jitter".into(),
        Noise::Activity | Noise::QuasiPeriodic => "a fitted kernel and a fitted jitter".into(),
        Noise::Kernel(kernel) => format!(
            "a fitted jitter added to a fixed quasi-periodic kernel (amplitude {} m/s, rotation period {} days, \
             decay time {} days, smoothness {})",
            number::short(kernel.amplitude),
            kernel.rotation_days,
            kernel.decay_days,
            kernel.smoothness
        ),
    };
    let methods = methods_run(study, report)
        .into_iter()
        .map(|(choice, method)| format!("{} [{}]", choice.label(), method.citation.short));
    let repeats = if study.repeats > 1 { format!(", {} times each", study.repeats) } else { String::new() };
    let sentences = [
        format!(
            "We analysed {} radial velocities spanning {} days ({}) with RV Evidence {}, following Nelson et al. (2020).",
            data.rows(),
            number::short(data.span_days()),
            data.name,
            report.version
        ),
        format!("We fitted {models}, with {orbits} orbits, an offset{trend} and {noise}."),
        priors(plan),
        format!(
            "We ran these methods at {} effort with seed {}{repeats}: {}.",
            study.effort.id(),
            study.seed,
            methods.collect::<Vec<_>>().join("; ")
        ),
    ];
    sentences.into_iter().chain(report.notes.clone()).collect::<Vec<_>>().join(" ")
}

fn priors(plan: &Plan) -> String {
    let (model, priors) = (&plan.setup.model, &plan.setup.model.priors);
    let range = |range: PeriodRange| {
        let [min, max] = [range.min, range.max].map(|days| (days * 1e4).round() / 1e4);
        format!("{min} to {max}")
    };
    let ranges = if priors.planets_are_exchangeable() { 1 } else { plan.study.max_planets };
    let periods = number::list(&Vec::from_iter((0..ranges).map(|planet| range(priors.period_range(planet)))));
    let jeffreys = |prior: JeffreysPrior| format!("(knee {} m/s, maximum {} m/s)", prior.knee, prior.max);
    let eccentricity = match priors.eccentricity {
        _ if model.circular => String::new(),
        EccentricityPrior::Rayleigh { sigma } => format!(" Rayleigh (scale {sigma}) in eccentricity;"),
        EccentricityPrior::Beta { a, b } => format!(" Beta({a}, {b}) in eccentricity;"),
        EccentricityPrior::Uniform => " uniform in eccentricity;".into(),
    };
    let trend = match model.trend {
        Trend::None => String::new(),
        _ => format!(", in each term of the trend within {} m/s", priors.trend_half_width),
    };
    let models = match priors.models {
        ModelPrior::Geometric { beta } => {
            format!(
                "A model with n planets had prior probability {}^n, and the model with none the rest.",
                number::short(beta)
            )
        }
        ModelPrior::Equal => "All models had the same prior probability.".into(),
    };
    format!(
        "Priors were log-uniform in period over {periods} days; modified Jeffreys in semi-amplitude {} and in jitter {};\
         {eccentricity} and uniform in the angles{trend} and in each offset within {} m/s. {models}",
        jeffreys(priors.amplitude),
        jeffreys(priors.jitter),
        priors.offset_half_width
    )
}
