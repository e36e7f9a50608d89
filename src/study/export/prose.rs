//! What was run, in words and in citations.

use super::number;
use crate::estimators::{Method, find};
use crate::model::{IndicatorModel, Noise, PeriodPrior, PeriodRange};
use crate::study::link::spell_rows;
use crate::study::{MethodChoice, Plan, Report, Setup, Study};

const PAPER: &str = "@misc{nelson2020,
  author = {Nelson, Benjamin E. and Ford, Eric B. and Buchner, Johannes and Cloutier, Ryan and
            D{\\'i}az, Rodrigo F. and Faria, Jo{\\~a}o P. and Hara, Nathan C. and Rajpaul, Vinesh M. and
            Rukdee, Surangkhana},
  title = {Quantifying the {B}ayesian Evidence for a Planet in Radial Velocity Data},
  year = {2020},
  eprint = {1806.04683},
  archivePrefix = {arXiv}
}";

const MEP_KERNEL: &str = "@article{delisle2022,
  author = {Delisle, J.-B. and Unger, N. and Hara, N. C. and S{\\'e}gransan, D.},
  title = {Efficient modeling of correlated noise. {III}. {S}calable methods for jointly modeling several
           observables' time series with {G}aussian processes},
  journal = {Astronomy \\& Astrophysics},
  volume = {659},
  pages = {A182},
  year = {2022}
}";

const SHARED_PROCESS: &str = "@article{rajpaul2015,
  author = {Rajpaul, V. and Aigrain, S. and Osborne, M. A. and Reece, S. and Roberts, S.},
  title = {A {G}aussian process framework for modelling stellar activity signals in radial velocity data},
  journal = {Monthly Notices of the Royal Astronomical Society},
  volume = {452},
  pages = {2269--2291},
  year = {2015}
}";

const AMD_STABILITY: &str = "@article{laskar2017,
  author = {Laskar, J. and Petit, A. C.},
  title = {{AMD}-stability and the classification of planetary systems},
  journal = {Astronomy \\& Astrophysics},
  volume = {605},
  pages = {A72},
  year = {2017}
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
    let (study, data) = (&plan.study, &plan.data);
    let noise = match study.model.noise {
        _ if study.auto_noise => "noise models weighed",
        Noise::White => "white noise",
        Noise::Kernel(_) => "correlated noise",
        _ => "activity fitted",
    };
    let left_out = match &plan.rows_left_out()[..] {
        [] => String::new(),
        rows => format!(" (left out: {})", spell_rows(rows).replace(',', ", ")),
    };
    let (prior, effort, version) = (period_prior_name(study), study.effort.id(), env!("CARGO_PKG_VERSION"));
    format!(
        "{} · {} rows{left_out} · {prior} period prior · {noise} · {effort} effort · seed {} · RV Evidence {version}",
        data.name,
        data.rows(),
        study.seed
    )
}

/// The methods that have a result.
pub(super) fn methods_run<'a>(study: &'a Study, report: &Report) -> Vec<(&'a MethodChoice, &'static Method)> {
    let ran = |choice: &&MethodChoice| report.results.iter().any(|row| row.variant == choice.variant());
    study.methods.iter().filter(ran).filter_map(|choice| Some((choice, find(&choice.id).ok()?))).collect()
}

pub fn bibtex(study: &Study, report: &Report) -> String {
    let (mut entries, mut noise_models) = (vec![PAPER], report.noise_models.iter());
    entries
        .extend(noise_models.clone().any(|model| model.noise == Noise::Activity.id()).then_some(MEP_KERNEL));
    let is_shared = noise_models.any(|model| model.indicator_model == Some(IndicatorModel::Shared));
    entries.extend(is_shared.then_some(SHARED_PROCESS));
    entries.extend(study.model.is_constrained().then_some(AMD_STABILITY));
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

/// A noise model as an author would name it.
pub(super) fn noise_in_words(Setup { data, model, .. }: &Setup) -> String {
    let noise = match model.noise {
        Noise::White => "white noise".into(),
        Noise::Kernel(kernel) => format!(
            "correlated noise with a fixed quasi-periodic kernel (amplitude {} m/s, rotation period {} days, \
             decay time {} days, smoothness {})",
            number::short(kernel.amplitude),
            kernel.rotation_days,
            kernel.decay_days,
            kernel.smoothness
        ),
        _ => "a Gaussian process for the star's activity".into(),
    };
    let names = Vec::from_iter(data.indicators.iter().map(|indicator| indicator.name.clone()));
    match number::list(&names) {
        _ if names.is_empty() => noise,
        names if model.shares_process() => format!("{noise}, shared with {names}"),
        names => format!("{noise}, plus a term linear in {names}"),
    }
}

/// A sentence that names them. `None` where every row is in use.
pub(super) fn rows_left_out(plan: &Plan) -> Option<String> {
    let (rows, all) = (plan.rows_left_out(), plan.all_rows.rows());
    let (noun, numbers) =
        (if rows.len() == 1 { "row" } else { "rows" }, spell_rows(&rows).replace(',', ", "));
    let count = number::in_words(rows.len());
    (!rows.is_empty()).then(|| {
        format!("We left out {count} of the {all} measurements ({noun} {numbers}, in order of time).")
    })
}
