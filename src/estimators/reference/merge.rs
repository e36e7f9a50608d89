//! Joins independent runs. Each is unbiased, so their mean is too, and their scatter tests their error bars.

use std::sync::Arc;

use super::labels::sort_out;
use super::warnings::about_weights;
use crate::estimators::{AMPLITUDE_ON_BOUND, Estimate, Inclusion, Posterior, Warning};
use crate::math::order::Order;
use crate::math::real::{ln, square, to_dex};
use crate::math::statistics::variance;
use crate::math::weights::{ln_sum, normalised};

/// In dex: runs that disagree by less change no verdict.
const HARMLESS_SCATTER: f64 = 0.02;

pub fn merge(parts: &[&Estimate]) -> Estimate {
    let ln_values: Vec<f64> = parts.iter().map(|part| part.ln_value).collect();
    let (shares, count) = (normalised(&ln_values), parts.len() as f64);
    let weighted = || shares.iter().copied().zip(parts);
    let diagnostic = |part: &Estimate, name: &str| part.diagnostics.get(name).copied();

    let claimed =
        weighted().map(|(share, part)| square(share * part.ln_sigma.unwrap_or(0.0))).sum::<f64>().sqrt();
    let scatter = (variance(&ln_values) / count).sqrt();
    // The ratio that chance alone exceeds about once in three hundred times.
    let disagree = scatter > claimed * (1.0 + 2.0 / (count - 1.0).sqrt());
    let squared_weights = weighted()
        .map(|(share, part)| square(share) / diagnostic(part, "effective_sample_size").unwrap_or(1.0));
    let effective_sample_size = 1.0 / squared_weights.sum::<f64>();
    let pareto_k = parts.iter().filter_map(|part| diagnostic(part, "pareto_k")).reduce(f64::max);

    let sigma = if disagree { scatter } else { claimed };
    let mut merged = Estimate::new(ln_sum(&ln_values) - ln(count), Some(sigma), &parts[0].stopped)
        .with_diagnostic("effective_sample_size", effective_sample_size)
        .with_diagnostic("pareto_k", pareto_k.unwrap_or(f64::NAN))
        .with_diagnostic("draws", parts.iter().filter_map(|part| diagnostic(part, "draws")).sum());
    if let Some(share) = parts.iter().find_map(|part| diagnostic(part, AMPLITUDE_ON_BOUND)) {
        merged = merged.with_diagnostic(AMPLITUDE_ON_BOUND, share);
    }
    about_weights(effective_sample_size, pareto_k).into_iter().for_each(|warning| merged.warn(warning));
    if disagree && to_dex(scatter) > HARMLESS_SCATTER {
        merged.warn(Warning::RunsDisagree);
    }
    for warning in parts.iter().flat_map(|part| &part.warnings) {
        if !merged.warnings.contains(warning) {
            merged.warnings.push(warning.clone());
        }
    }
    let posteriors = weighted().filter_map(|(share, part)| Some((share, part.posterior.as_deref()?)));
    merged.posterior =
        merge_posteriors(posteriors.filter(|(_, part)| part.is_well_formed()).collect()).map(Arc::new);
    merged
}

fn merge_posteriors(mut parts: Vec<(f64, &Posterior)>) -> Option<Posterior> {
    parts.order_by(|a, b| b.0.total_cmp(&a.0));
    let &(top_share, heaviest) = parts.first()?;
    parts.retain(|(_, part)| part.columns == heaviest.columns);
    // Each part's draws are in random order, so its first few are a fair sample.
    let fair_sample = |&(share, part): &(f64, &Posterior)| {
        part.draws[..(part.draws.len() as f64 * (share / top_share).min(2.0 * share)) as usize].to_vec()
    };
    let mut merged = Posterior {
        draws: parts.iter().flat_map(fair_sample).collect(),
        max_ln_likelihood: parts.iter().map(|(_, part)| part.max_ln_likelihood).fold(f64::MIN, f64::max),
        inclusion: Inclusion::mixed(parts.iter().map(|&(share, part)| (share, &part.inclusion))),
        ..heaviest.clone()
    };
    if merged.shared_period_prior {
        sort_out(&mut merged);
    }
    Some(merged)
}
