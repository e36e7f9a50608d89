//! The Bayesian periodogram of what a mode leaves unexplained.

use std::cell::RefCell;
use std::rc::Rc;

use super::amplitudes::Fits;
use super::frequencies::{FrequencyDensity, grid};
use super::integrand::Integrand;
use super::mode::{Mode, NuisanceFit};
use super::space::{Point, Space};
use crate::math::lanes::{Lanes, ln_of_positive, splat};
use crate::math::matrix::dot;
use crate::math::real::{acosh, cosh, exp, ln, square};
use crate::math::weights::{largest, ln_add};
use crate::model::{KernelParameter, PeriodRange, Role, SinusoidFit, SinusoidNorms, fit_sinusoids_in_fours};

/// Jitters are rounded to this many steps for each e-fold that they widen the errors by.
const JITTER_STEPS: f64 = 10.0;
/// Joint nuisances give way to those of an earlier scan within this squared distance, in standard deviations.
const NEAR_NOISE: f64 = 3.0;
const REMEMBERED_SCANS: usize = 4;
/// A peak's Bayes factor is its mean over the posterior of a fitted kernel, and most of that comes from where the
/// noise is low. So a scan is repeated with each of these sizes lowered: the first favours short periods, and the
/// second long ones.
const SIZES_LOWERED: [Role; 2] = [Role::Jitter, Role::Kernel(KernelParameter::Amplitude)];
/// In standard deviations: the outer node of Gauss and Hermite's rule of three points. Its weight is a sixth, and a
/// proposal errs better on the wide side.
const QUIETER_BY: f64 = 1.73;
const QUIETER_SHARE: f64 = 0.25;
/// More rows pin the noise down, and make scans most of a search's cost.
const MOST_ROWS_AVERAGED: usize = 500;

/// A good fit also lets the jitter shrink, which counts for much when the rows are few.
pub struct Rescaling {
    chi_squared: Lanes,
    freedom: f64,
    /// Of the variances, with no jitter left.
    least_scale: Lanes,
    before: Lanes,
}

impl Rescaling {
    /// The integrand must hold the fit at this point.
    pub fn new(integrand: &Integrand, point: &Point) -> Self {
        let (space, model) = (&integrand.space, &integrand.model);
        let rescaling = Self {
            chi_squared: splat(model.factor().inner(&integrand.residuals, &integrand.residuals)),
            freedom: space.problem.noise.measurements().saturating_sub(model.gram.size() + 2).max(1) as f64,
            least_scale: splat(1.0 / square(largest(&space.widenings(&point.nuisances)))),
            before: Lanes::ZERO,
        };
        Self { before: rescaling.gain(Lanes::ZERO), ..rescaling }
    }

    /// What ln L gains by it, once χ² has fallen this far.
    #[inline]
    pub fn gain(&self, fall: Lanes) -> Lanes {
        let chi_squared = (self.chi_squared - fall).fast_max(Lanes::ZERO);
        let scale = (chi_squared * splat(1.0 / self.freedom)).fast_max(self.least_scale).fast_min(Lanes::ONE);
        splat(0.5) * (chi_squared - chi_squared / scale - splat(self.freedom) * ln_of_positive(scale))
            - self.before
    }
}

/// The periods and the nuisances.
type Scanned = (PeriodRange, Vec<f64>);
type KeptNorms = Vec<(Scanned, Rc<SinusoidNorms>)>;

/// Decorrelating every sinusoid is most of a scan's cost, so scans under nearly the same noise share that.
#[derive(Clone, Default)]
pub struct Scanner {
    /// Latest first.
    recent: Vec<Scanned>,
    /// A search is kept after each planet, and norms are large, so its copies share theirs. Any that is gone is
    /// computed again, to the same bits.
    norms: Rc<RefCell<KeptNorms>>,
}

impl Scanner {
    /// Leaves the integrand at the mode, with the nuisances that the norms are for.
    fn norms(
        &mut self,
        integrand: &mut Integrand,
        mode: &Mode,
        range: PeriodRange,
    ) -> (Point, Rc<SinusoidNorms>) {
        let (mut point, is_joint) = (mode.point.clone(), integrand.space.is_joint());
        if !is_joint {
            let rounded = |x: f64| acosh(exp((ln(cosh(x)) * JITTER_STEPS).round() / JITTER_STEPS));
            point.nuisances.iter_mut().for_each(|coordinate| *coordinate = rounded(*coordinate));
        }
        let serves = |nuisances: &[f64]| {
            nuisances == point.nuisances || (is_joint && mode.distance_to_noise(nuisances) < NEAR_NOISE)
        };
        if let Some(index) =
            self.recent.iter().position(|(held, nuisances)| *held == range && serves(nuisances))
        {
            point.nuisances = self.recent.remove(index).1;
        }
        let scanned = (range, point.nuisances.clone());
        self.recent.insert(0, scanned.clone());
        self.recent.truncate(REMEMBERED_SCANS);
        integrand.profile(&point);

        let mut kept = self.norms.borrow_mut();
        let known = kept.iter().find(|(held, _)| *held == scanned).map(|(_, norms)| norms.clone());
        let norms = known.unwrap_or_else(|| {
            Rc::new(SinusoidNorms::new(&integrand.model, grid(&integrand.space.problem, range)))
        });
        kept.retain(|(held, _)| *held != scanned && self.recent.contains(held));
        kept.push((scanned, norms.clone()));
        (point, norms)
    }

    /// `is_leader` asks for the scan that most floating planets will follow, which is worth more care.
    pub fn scan(
        &mut self,
        integrand: &mut Integrand,
        mode: &Mode,
        label: usize,
        peak_count: usize,
        is_leader: bool,
    ) -> FrequencyDensity {
        let (point, norms) = self.norms(integrand, mode, integrand.space.ranges[label]);
        let mut ln_factors = ln_bayes_factors(integrand, &point, &norms);
        let is_averaged = is_leader && integrand.space.problem.data.rows() <= MOST_ROWS_AVERAGED;
        for size in SIZES_LOWERED.into_iter().filter(|_| is_averaged) {
            let Some(quieter) = quieter(&integrand.space, mode, size) else { continue };
            if integrand.profile(&quieter).is_finite() {
                let norms = SinusoidNorms::new(&integrand.model, norms.grid);
                let others = ln_bayes_factors(integrand, &quieter, &norms);
                let [own_share, other_share] = [1.0 - QUIETER_SHARE, QUIETER_SHARE].map(ln);
                for (own, other) in ln_factors.iter_mut().zip(others) {
                    *own = ln_add(*own + own_share, other + other_share);
                }
            }
        }
        FrequencyDensity::new(norms.grid, &ln_factors, peak_count)
    }
}

/// Of a sinusoid in each cell. The integrand must hold the fit at this point, and the norms be for its noise.
fn ln_bayes_factors(integrand: &mut Integrand, point: &Point, norms: &SinusoidNorms) -> Vec<f64> {
    let fits = fit_sinusoids_in_fours(&integrand.model, norms);
    integrand.spend(norms.grid.cells as u64);
    let rescaling = Rescaling::new(integrand, point);
    let of_four = |four: &SinusoidFit<Lanes>| {
        let (ln_factors, gains) = integrand.amplitude_prior.ln_bayes_factors(&Fits::new(four));
        let values = ln_factors + rescaling.gain(gains);
        values.to_array().map(|value| if value.is_finite() { value } else { 0.0 })
    };
    let mut ln_factors = Vec::from_iter(fits.iter().map(of_four)).into_flattened();
    ln_factors.truncate(norms.grid.cells);
    ln_factors
}

/// The likeliest noise beside a mode's planets with one size [`QUIETER_BY`] lower. `None` without a fitted kernel.
fn quieter(space: &Space, mode: &Mode, size: Role) -> Option<Point> {
    const DERIVATIVE_STEP: f64 = 1e-4;
    let NuisanceFit::Joint(covariance) = &mode.nuisances else { return None };
    let size = space.problem.layout.find(size).filter(|_| space.problem.spec.noise.is_fitted())?;
    let (centre, root) = (&mode.point.nuisances, covariance.cholesky()?);
    let rise = |axis: usize| {
        let mut step = vec![0.0; centre.len()];
        step[axis] = DERIVATIVE_STEP;
        root.colour(&mut step);
        step.iter_mut().zip(centre).for_each(|(step, centre)| *step += centre);
        space.nuisance_values(&step)[size] - space.nuisance_values(centre)[size]
    };
    let mut direction = Vec::from_iter((0..centre.len()).map(rise));
    let scale = QUIETER_BY / dot(&direction, &direction).sqrt();
    root.colour(&mut direction);
    let nuisances = centre.iter().zip(direction).map(|(centre, change)| centre - scale * change).collect();
    scale.is_finite().then(|| Point { nuisances, shapes: mode.point.shapes.clone() })
}
