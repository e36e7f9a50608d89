//! Starting points for a fitted kernel, which has modes of its own: at the rotation, its harmonics and its aliases.
//! They are narrow where the rows are many, and they change with the planets.

use super::integrand::Integrand;
use super::mode::Mode;
use super::space::Point;
use crate::math::order::Order;
use crate::math::real::{ln, square};
use crate::math::statistics::root_mean_square;
use crate::model::{KernelParameter, Role, ScalarPrior};

/// Starts leave this share of the prior beyond them on each side, so that a climb still feels a slope.
const SHARE_BEYOND: f64 = 0.006;
/// A scan for the rotation assumes spots that last this many rotations: long enough to show a peak, and short enough
/// that a grid of a few per cent cannot step over it.
const SCANNED_DECAY: f64 = 3.0;
/// Here the fundamental leads, and at the second the harmonic does.
const GENTLE_SMOOTHNESS: f64 = 0.5;
const SHARP_SMOOTHNESS: f64 = 0.15;
const PEAKS_CLIMBED: usize = 3;
/// Two scans' peaks within this many steps lead to one mode.
const SAME_ROTATION: f64 = 1.5;
/// Bounds a scan of a very wide prior.
const MOST_SCANNED: f64 = 400.0;

/// How a start divides the unexplained scatter between the process and the jitter.
#[derive(Clone, Copy)]
pub struct Split {
    process: f64,
    jitter: f64,
}

pub const ACTIVE: Split = Split { process: 0.8, jitter: 0.5 };
pub const QUIET: Split = Split { process: 0.1, jitter: 1.0 };

/// Of two series that each have a mean near zero.
fn correlation_sign(a: impl Iterator<Item = Option<f64>>, b: &[Option<f64>]) -> f64 {
    1.0_f64.copysign(a.zip(b).filter_map(|(a, b)| Some(a? * (*b)?)).sum())
}

fn well_inside(prior: ScalarPrior, value: f64) -> f64 {
    value.clamp(prior.quantile(SHARE_BEYOND), prior.quantile(1.0 - SHARE_BEYOND))
}

impl Integrand {
    /// For the kernel's shape, where each coordinate is a probit.
    fn set(&self, point: &mut Point, parameter: KernelParameter, value: f64) {
        let layout = &self.space.problem.layout;
        if let Some(index) = layout.find(Role::Kernel(parameter)) {
            let prior = layout.nuisances[index].prior;
            point.nuisances[index] = prior.probit(well_inside(prior, value));
        }
    }

    pub(super) fn value(&self, point: &Point, parameter: KernelParameter) -> Option<f64> {
        let index = self.space.problem.layout.find(Role::Kernel(parameter))?;
        Some(self.space.nuisance_values(&point.nuisances)[index])
    }

    /// The same planets and rotation, with noise of the size that they leave and of an ordinary shape.
    pub fn with_typical_noise(&mut self, point: &Point, split: Split) -> Point {
        let (problem, mut typical) = (self.space.problem.clone(), point.clone());
        if !self.profile(point).is_finite() {
            return typical;
        }
        let residuals = self.model.residuals_by_row(&self.coefficients);
        let whole = square(root_mean_square(&residuals));
        let scatter = (whole - square(problem.data.median_sigma())).max(0.25 * whole).sqrt();
        let sign = |series: usize| match series.checked_sub(1) {
            None => {
                scatter * correlation_sign(residuals.iter().copied().map(Some), &problem.indicators[0].values)
            }
            Some(index) => correlation_sign(
                problem.indicators[index].values.iter().copied(),
                &problem.indicators[0].values,
            ),
        };
        let mut values = self.space.nuisance_values(&point.nuisances);
        for (held, nuisance) in values.iter_mut().zip(&problem.layout.nuisances) {
            let value = match nuisance.role {
                Role::Jitter => split.jitter * scatter,
                Role::IndicatorJitter { .. } => split.jitter,
                Role::Kernel(KernelParameter::Amplitude) => split.process * scatter,
                Role::Kernel(KernelParameter::Decay) => SCANNED_DECAY,
                Role::Kernel(KernelParameter::Smoothness) => GENTLE_SMOOTHNESS,
                Role::Loading { series, of_slope: false } => split.process * sign(series),
                Role::Loading { of_slope: true, .. } => 0.0,
                Role::Kernel(KernelParameter::Rotation) | Role::Known { .. } => continue,
            };
            *held = well_inside(nuisance.prior, value);
        }
        typical.nuisances = self.space.nuisance_coordinates(&values);
        typical
    }

    /// The highest peaks along the rotation, with all else as at `point`.
    pub(super) fn rotation_peaks(&mut self, point: &Point, ln_step: f64) -> Vec<Point> {
        let layout = &self.space.problem.layout;
        let rotation = layout.find(Role::Kernel(KernelParameter::Rotation));
        let Some((index, prior @ ScalarPrior::LogUniform(range))) =
            rotation.map(|index| (index, layout.nuisances[index].prior))
        else {
            return vec![point.clone()];
        };
        let count = (range.ln_width() / ln_step).ceil().clamp(PEAKS_CLIMBED as f64, MOST_SCANNED);
        let at_step = |step: usize| {
            let mut moved = point.clone();
            moved.nuisances[index] = prior.probit(prior.quantile((step as f64 + 0.5) / count));
            moved
        };
        let points: Vec<Point> = (0..count as usize).map(at_step).collect();
        let heights = self.ln_marginals(&points);
        let is_peak = |&step: &usize| {
            let neighbours = &heights[step.saturating_sub(1)..(step + 2).min(heights.len())];
            neighbours.iter().all(|&height| height <= heights[step])
        };
        let mut peaks: Vec<usize> = (0..heights.len()).filter(is_peak).collect();
        peaks.order_by(|&a, &b| heights[b].total_cmp(&heights[a]));
        peaks.into_iter().take(PEAKS_CLIMBED).map(|step| points[step].clone()).collect()
    }

    /// The same wave, read as the harmonic of a slower rotation, or the other way round.
    pub(super) fn harmonics(&self, point: &Point) -> Vec<Point> {
        let Some(rotation) = self.value(point, KernelParameter::Rotation) else { return Vec::new() };
        let decay = self.value(point, KernelParameter::Decay).unwrap_or(1.0);
        let reread = |(factor, smoothness): (f64, f64)| {
            let mut moved = point.clone();
            self.set(&mut moved, KernelParameter::Rotation, rotation * factor);
            self.set(&mut moved, KernelParameter::Decay, decay / factor);
            self.set(&mut moved, KernelParameter::Smoothness, smoothness);
            moved
        };
        [(2.0, SHARP_SMOOTHNESS), (0.5, GENTLE_SMOOTHNESS)].map(reread).into()
    }

    /// A shared process turned over, but for the one loading whose sign the prior fixes. Where that one is small,
    /// this is the same mode seen across the prior's edge.
    fn mirrored(&self, point: &Point) -> Option<Point> {
        let mut moved = point.clone();
        for (coordinate, nuisance) in moved.nuisances.iter_mut().zip(&self.space.problem.layout.nuisances) {
            if let ScalarPrior::SignedJeffreys(_) = nuisance.prior {
                *coordinate = -*coordinate;
            }
        }
        Some(moved).filter(|moved| moved.nuisances != point.nuisances)
    }

    /// Where other modes of the noise may lie, beside a mode's planets. The rotation is scanned in steps of `ln_step`.
    pub fn noise_starts(&mut self, mode: &Mode, ln_step: f64) -> Vec<Point> {
        let mut own = mode.point.clone();
        self.set(&mut own, KernelParameter::Decay, SCANNED_DECAY);
        let peaks_under_own = self.rotation_peaks(&own, ln_step);
        let typical = self.with_typical_noise(&mode.point, ACTIVE);
        let mut starts = self.rotation_peaks(&typical, ln_step);
        let is_new = |start: &Point| {
            let rotation = |point: &Point| self.value(point, KernelParameter::Rotation).unwrap_or(1.0);
            starts.iter().all(|known| ln(rotation(known) / rotation(start)).abs() > SAME_ROTATION * ln_step)
        };
        let others: Vec<Point> = peaks_under_own.into_iter().filter(is_new).collect();
        starts.extend(others);
        starts.extend(self.harmonics(&mode.point));
        starts.extend(self.mirrored(&mode.point));
        starts.push(self.with_typical_noise(&mode.point, QUIET));
        starts
    }
}
