//! The Bayesian periodogram of what a mode leaves unexplained.

use std::cell::RefCell;
use std::rc::Rc;

use super::amplitudes::Fits;
use super::frequencies::{FrequencyDensity, grid};
use super::integrand::Integrand;
use super::mode::Mode;
use super::space::Point;
use crate::math::lanes::{Lanes, ln_of_positive, splat};
use crate::math::real::{acosh, cosh, exp, ln, square};
use crate::math::weights::largest;
use crate::model::{PeriodRange, SinusoidFit, SinusoidNorms, fit_sinusoids_in_fours};

/// Jitters are rounded to this many steps for each e-fold that they widen the errors by.
const JITTER_STEPS: f64 = 10.0;
/// Joint nuisances give way to those of an earlier scan within this squared distance, in standard deviations.
const NEAR_NOISE: f64 = 3.0;
const REMEMBERED_SCANS: usize = 4;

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

    pub fn scan(
        &mut self,
        integrand: &mut Integrand,
        mode: &Mode,
        label: usize,
        peak_count: usize,
    ) -> FrequencyDensity {
        let space = integrand.space.clone();
        let (point, norms) = self.norms(integrand, mode, space.ranges[label]);
        let fits = fit_sinusoids_in_fours(&integrand.model, &norms);
        integrand.spend(norms.grid.cells as u64);

        let rescaling = Rescaling::new(integrand, &point);
        let ln_factors = |four: &SinusoidFit<Lanes>| {
            let (ln_factors, gains) = integrand.amplitude_prior.ln_bayes_factors(&Fits::new(four));
            let values = ln_factors + rescaling.gain(gains);
            values.to_array().map(|value| if value.is_finite() { value } else { 0.0 })
        };
        let ln_factors: Vec<_> = fits.iter().map(ln_factors).collect();
        FrequencyDensity::new(norms.grid, &ln_factors.as_flattened()[..norms.grid.cells], peak_count)
    }
}
