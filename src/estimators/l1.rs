//! The ℓ1 periodogram, with Laplace's approximation at its peaks (Hara et al. 2017; Nelson et al. 2020, appendix A.4).
//!
//! Basis pursuit de-noising finds the spectrum of least ℓ1 norm whose χ² is the median that the noise allows. The
//! n tallest peaks start a fit of n sinusoids, and the last gets the false-alarm probability of Baluev (2008).
//!
//! Departures: the problem is solved by coordinate descent on its penalised form, not by SPGL1. The evidence is that
//! of `laplace-circular` at these peaks, with the challenge's priors, n!, and quadrature over the jitter. A fitted kernel,
//! with its jitters, is held at the best mode of the common search while the spectrum is found.

use std::f64::consts::PI;
use std::rc::Rc;
use std::sync::Arc;

use super::support::linearised::Linearised;
use super::support::pursuit::Pursuit;
use super::support::{article, count, number};
use super::{Class, Context, Estimate, Explanation, Method, Quantity, RunError, Warning};
use crate::math::real::{exp, expm1, ln, ln_1p, ln_gamma, to_dex};
use crate::math::statistics::variance;
use crate::math::weights::{largest, ln_add};
use crate::model::{FrequencyGrid, LinearModel, PeriodPrior, PeriodRange, Periodogram, Problem};
use crate::samplers::scan::Scan;

pub static METHOD: Method = Method {
    id: "l1",
    name: "ℓ1 periodogram",
    class: Class::Cheap,
    quantity: Quantity::Evidence,
    converges: false,
    in_paper: true,
    max_planets: crate::model::MAX_SAMPLED_PLANETS,
    declines: Method::DECLINES_NOTHING,
    settings: &[
        count(
            "oversampling",
            "Oversampling",
            "Frequencies in each 1 / span.",
            [5.0, 10.0, 10.0],
            [2.0, 40.0],
        ),
        number(
            "jitter",
            "Assumed jitter",
            "Added to the noise, in m/s, while the spectrum is found.",
            [0.0; 3],
            [0.0, 1e4],
        ),
    ],
    explanation: Explanation {
        idea: "Explain the data with as few sinusoids as possible, trying all periods at once, which suppresses \
               aliases. Then fit a Gaussian to the posterior at the tallest peaks.",
        assumes: "A few signals on nearly circular orbits, and noise of known size.",
        costs: "Some tens of periodograms: about a second.",
        fails: "On eccentric orbits, whose harmonics look like more planets, and when a planet's probability is \
                spread over many peaks. It gives no error bar.",
    },
    citation: article!(
        "Hara et al. (2017)",
        "hara2017",
        "Hara, Nathan C. and Bou{\\'e}, G. and Laskar, J. and Correia, A. C. M.",
        "Radial Velocity Data Analysis with Compressed Sensing Techniques",
        "Monthly Notices of the Royal Astronomical Society",
        2017,
        464,
        "1220--1246"
    ),
    family: "l1",
    cost: |sizing| {
        let cells = sizing.settings.value("oversampling") * sizing.frequencies.clamp(500.0, 4e4);
        cells * if sizing.planets == 0 { 40.0 } else { 6.0 }
    },
    parts: None,
    run: |context| Box::pin(run(context)),
};

/// The pursuit goes on past its tolerance until it has this many peaks, so that every model has its candidates.
const FEWEST_PEAKS: usize = 6;
/// As the Laplace methods have by default.
const JITTER_NODES: usize = 40;

/// Ranges for single planets would hide the other signals, so the broad range is searched as well.
fn searched_range(problem: &Problem) -> PeriodRange {
    let hull = |a: PeriodRange, b: &PeriodRange| PeriodRange { min: a.min.min(b.min), max: a.max.max(b.max) };
    match &problem.spec.priors.period {
        PeriodPrior::Shared(range) => *range,
        PeriodPrior::Each(ranges) => ranges.iter().fold(PeriodRange::BROAD, hull),
        PeriodPrior::Narrow => PeriodRange::BROAD,
    }
}

/// Each peak's frequency and amplitude, tallest first.
async fn pursue(
    context: &Context,
    problem: &Rc<Problem>,
    nuisances: &[f64],
    grid: FrequencyGrid,
) -> Vec<(f64, f64)> {
    let mut assumed = nuisances.to_vec();
    if !problem.spec.noise.is_fitted() {
        assumed[problem.layout.jitters.clone()].fill(context.settings.value("jitter"));
    }
    let model = LinearModel::beside(problem, &assumed, [].iter());
    let mut pursuit = Pursuit::new(&model, grid);
    let tolerance = problem.noise.measurements() as f64 - problem.linear.len() as f64 - 2.0 / 3.0;
    let mut penalty = largest(&pursuit.correlations());
    context.meter.spend(grid.cells as u64);
    for stage in 0..50 {
        let fits = pursuit.chi_squared() <= tolerance && pursuit.peaks().len() >= FEWEST_PEAKS;
        if fits || pursuit.is_full() || penalty < 1e-6 {
            break;
        }
        penalty *= if pursuit.chi_squared() > 1.5 * tolerance { 0.75 } else { 0.92 };
        // A sweep rotates nothing, so it costs a tenth of an evaluation a cell.
        context.meter.spend((pursuit.solve(penalty) * grid.cells / 10) as u64);
        context.pause(f64::from(stage) / 30.0).await;
    }
    pursuit.peaks()
}

/// Each peak as a spike, in m/s.
fn drawn(peaks: &[(f64, f64)], grid: FrequencyGrid) -> Periodogram {
    let mut points = vec![(grid.start, 0.0), (grid.frequency(grid.cells - 1) + 0.5 * grid.step, 0.0)];
    for &(frequency, amplitude) in peaks {
        points.extend([
            (frequency - 0.4 * grid.step, 0.0),
            (frequency, amplitude),
            (frequency + 0.4 * grid.step, 0.0),
        ]);
    }
    points.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (periods, powers) =
        points.into_iter().map(|(frequency, amplitude)| (1.0 / frequency, amplitude)).unzip();
    Periodogram { periods, powers }
}

/// Baluev's bound, for a sinusoid that leaves the share `left` of χ² with `freedom` degrees of freedom before it.
fn ln_false_alarm(problem: &Problem, left: f64, freedom: f64) -> f64 {
    let bandwidth = (4.0 * PI * variance(&problem.data.times)).sqrt() / searched_range(problem).min;
    let ln_single = 0.5 * (freedom - 2.0) * ln(left);
    let ln_gammas = ln_gamma(0.5 * freedom) - ln_gamma(0.5 * (freedom - 1.0));
    let ln_crossings = ln_gammas + ln(bandwidth) + 0.5 * ((freedom - 3.0) * ln(left) + ln(1.0 - left));
    if ln_crossings < -20.0 {
        return ln_add(ln_single, ln_crossings);
    }
    ln(-expm1(ln_1p(-exp(ln_single)) - exp(ln_crossings)))
}

async fn run(context: Context) -> Result<Estimate, RunError> {
    let problem = context.problem()?;
    let grid = FrequencyGrid::new(problem, searched_range(problem), context.settings.value("oversampling"));
    let mut model = Linearised::new(&context, 1, JITTER_NODES).await?;
    let mut peaks = pursue(&context, problem, &model.nuisances, grid).await;
    let periodogram = drawn(&peaks, grid);
    let mut before_last = model.clone();
    for planet in 0..context.planets {
        let range = problem.spec.priors.period_range(planet);
        let frequency = match peaks.iter().position(|peak| range.contains(1.0 / peak.0)) {
            Some(index) => peaks.remove(index).0,
            None => {
                let scan = Scan::new(model.assembled(), range);
                scan.grid.frequency(scan.peaks.first().copied().unwrap_or(0))
            }
        };
        before_last = model.clone();
        model.settle(planet, frequency);
        model.ln_height();
        for earlier in 0..=planet {
            model.settle(earlier, model.frequencies[earlier]);
        }
        context.pause(0.0).await;
    }
    let mut estimate = Estimate { periodogram: Some(Arc::new(periodogram)), ..model.evidence() };
    let freedom = problem.noise.measurements() as f64 - before_last.assembled().gram.size() as f64;
    let nuisances = model.nuisances.clone();
    if let (Some(with), Some(without)) = (model.fit(&nuisances), before_last.fit(&nuisances))
        && context.planets > 0
    {
        let left = (with.chi_squared / without.chi_squared).clamp(1e-300, 1.0);
        let ln_probability = if freedom > 3.0 { ln_false_alarm(problem, left, freedom) } else { 0.0 };
        estimate.diagnostics.insert("log10_false_alarm".into(), to_dex(ln_probability));
        if ln_probability > ln(0.01) {
            estimate.warn(Warning::FalseAlarm(exp(ln_probability)));
        }
    }
    if !grid.resolved {
        estimate.warn(Warning::UnresolvedGrid);
    }
    Ok(estimate)
}
