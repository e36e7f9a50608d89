//! How a sampler finds out, from its own run, that it should not be trusted.

use crate::estimators::{Estimate, Warning};
use crate::math::real::to_dex;
use crate::math::tally::Tally;
use crate::math::weights::normalised;
use crate::samplers::chain::Chain;
use crate::samplers::cube::{Cube, Particle};
use crate::samplers::scan::{CELLS_PER_PEAK, Scan};

pub fn note(estimate: &mut Estimate, name: &str, value: f64) {
    estimate.diagnostics.insert(name.into(), value);
}

pub fn mixing(estimate: &mut Estimate, chain: &Chain) {
    let mixing = chain.mixing();
    note(estimate, "r_hat", mixing.r_hat);
    note(estimate, "effective_draws", mixing.effective_draws);
    note(estimate, "acceptance", chain.acceptance);
    let most_r_hat = if chain.walkers == 1 { 1.05 } else { 1.5 };
    if mixing.r_hat > most_r_hat || mixing.effective_draws < 50.0 || chain.acceptance < 0.01 {
        estimate.warn(Warning::Unmixed { r_hat: mixing.r_hat.min(99.0), draws: mixing.effective_draws });
    }
}

pub fn weights(estimate: &mut Estimate, tally: &Tally) {
    effective_sample_size(estimate, tally.summary().effective_sample_size, tally.pareto_k());
}

pub fn effective_sample_size(estimate: &mut Estimate, size: f64, pareto_k: Option<f64>) {
    note(estimate, "effective_sample_size", size);
    // The same under its released name.
    note(estimate, "effective_size", size);
    note(estimate, "pareto_k", pareto_k.unwrap_or(f64::NAN));
    if size < 25.0 {
        estimate.warn(Warning::UnevenWeights(size));
    } else if let Some(k) = pareto_k.filter(|&k| k > 0.7 && size < 200.0) {
        estimate.warn(Warning::HeavyTail(k));
    }
}

/// Warns where independent parts of a run, such as "chains", leave `ln_scatter` of doubt.
pub fn agreement(estimate: &mut Estimate, ln_scatter: f64, parts: &str) {
    let scatter = to_dex(ln_scatter);
    note(estimate, "scatter_dex", scatter);
    if scatter > 0.15 {
        estimate.warn(Warning::PartsDisagree { parts: parts.into(), dex: scatter });
    }
}

/// Compares the periods of weighted posterior draws with a periodogram of each planet, given the others.
pub fn peaks<'a>(estimate: &mut Estimate, cube: &Cube, draws: impl Iterator<Item = (f64, &'a Particle)>) {
    let (ln_weights, draws): (Vec<f64>, Vec<&Particle>) = draws.unzip();
    let best = draws.iter().max_by(|a, b| a.ln_likelihood.total_cmp(&b.ln_likelihood));
    let (Some(best), planets @ 1..) = (best, cube.planets().len()) else { return };
    let mut visits = Vec::new();
    for (weight, draw) in normalised(&ln_weights).into_iter().zip(&draws) {
        let point = cube.point(&draw.unit);
        visits.extend(cube.planets().iter().map(|axes| (point[axes.period], weight)));
    }
    let scans = (0..planets).filter_map(|planet| Scan::of_planet(cube, &best.unit, planet));
    let Some((share, period)) =
        scans.map(|scan| neglected(&scan, &visits)).max_by(|a, b| a.0.total_cmp(&b.0))
    else {
        return;
    };
    note(estimate, "neglected_share", share);
    if share > 0.3 {
        estimate.warn(Warning::NeglectedPeriod(period));
    }
}

/// The share of a scan's probability that visits fall well short of, and the period where they do so most.
fn neglected(scan: &Scan, visits: &[(f64, f64)]) -> (f64, f64) {
    let cells = scan.grid.cells;
    let mut visited = vec![0.0; cells];
    for &(period, weight) in visits {
        scan.cell_of(period).into_iter().for_each(|cell| visited[cell] += weight);
    }
    let (mut total, mut worst) = (0.0, (0.0, 0));
    for cell in 0..cells {
        let near = cell.saturating_sub(CELLS_PER_PEAK / 2)..(cell + CELLS_PER_PEAK / 2 + 1).min(cells);
        let expected: f64 = near.clone().map(|cell| scan.probability(cell)).sum();
        // The scan is approximate, so half of what it expects is enough.
        let lacking =
            scan.probability(cell) * (1.0 - 2.0 * visited[near].iter().sum::<f64>() / expected).max(0.0);
        total += lacking;
        worst = if lacking > worst.0 { (lacking, cell) } else { worst };
    }
    (total, 1.0 / scan.grid.frequency(worst.1))
}
