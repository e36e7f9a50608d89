//! Starting points for eccentric orbits, which a periodogram of sinusoids finds badly.

use std::f64::consts::TAU;
use std::rc::Rc;
use std::sync::Arc;

use super::frequencies::{FrequencyDensity, grid};
use super::integrand::Integrand;
use super::mode::Mode;
use super::space::{Point, Shape};
use crate::data::Dataset;
use crate::math::order::Order;
use crate::math::real::{exp, ln, sincos};
use crate::model::{LinearModel, ModelSpec, Problem, sinusoid_gains};

/// An eccentricity, the phases to try, and the frequencies to try on each side of a peak.
pub type Rung = (f64, u32, i32);

pub const MILD: &[Rung] = &[(0.55, 8, 0)];
/// The sharper the periastron, the finer the grid must be.
pub const EXTREME: &[Rung] = &[(0.5, 8, 2), (0.75, 16, 4), (0.9, 32, 6)];

/// The frequencies reach this far to each side, in widths of a periodogram's peak.
const SIDESTEP_REACH: f64 = 0.35;
/// Rows within this share of the mean spacing of each other are a crowd.
const CROWD_REACH: f64 = 0.3;
/// A rank's uncertainty, as a share of their range. Only the order of the peaks is used, which it hardly changes.
const RANK_SIGMA: f64 = 0.1;

/// For each rung, the best shape for a further planet near `ln_frequency`.
pub fn best_shapes(
    integrand: &mut Integrand,
    mode: &Mode,
    label: usize,
    ln_frequency: f64,
    rungs: &[Rung],
) -> Vec<Shape> {
    let space = integrand.space.clone();
    let (low, high) = space.bounds[label];
    let best_on = |&(eccentricity, phases, sidesteps): &Rung| {
        let radius = space.radius(eccentricity);
        let mut points: Vec<Point> = Vec::new();
        for sidestep in -sidesteps..=sidesteps {
            let shift = SIDESTEP_REACH * f64::from(sidestep)
                / (f64::from(sidesteps.max(1)) * space.problem.resolving_days());
            let ln_frequency = ln((exp(ln_frequency) + shift).max(1e-300)).clamp(low, high);
            for phase in 0..phases {
                // Staggered, so that neighbouring frequencies fill each other's gaps.
                let (sin, cos) =
                    sincos(TAU * (f64::from(phase) + 0.5 * f64::from(sidestep)) / f64::from(phases));
                let shapes = [&mode.point.shapes[..], &[[ln_frequency, radius * cos, radius * sin]]].concat();
                points.push(Point { nuisances: mode.point.nuisances.clone(), shapes });
            }
        }
        let mut best = (f64::NEG_INFINITY, [ln_frequency, 0.0, 0.0]);
        integrand.at_each(&points, |integrand, index| {
            let height = integrand.profile_here(&points[index].shapes);
            if height > best.0 {
                best = (height, points[index].shapes[mode.labels.len()]);
            }
        });
        best.1
    };
    rungs.iter().map(best_on).collect()
}

/// Peaks in a periodogram of the residuals' ranks, with each crowd of observations counted once. Neither a
/// spike at periastron nor a night spent watching it then hides the period.
pub fn rank_peaks(integrand: &mut Integrand, mode: &Mode, label: usize, count: usize) -> Vec<f64> {
    integrand.profile(&mode.point);
    let problem = &integrand.space.problem;
    let (data, residuals) = (&problem.data, integrand.model.residuals_by_row(&integrand.coefficients));
    let reach = CROWD_REACH * data.span_days() / data.rows() as f64;
    let crowd = |time: &f64| {
        let rows_until = |end: f64| data.times.partition_point(|&other| other < end);
        (rows_until(time + reach) - rows_until(time - reach)).max(1) as f64
    };
    let crowds: Vec<f64> = data.times.iter().map(crowd).collect();
    let mut order: Vec<usize> = (0..data.rows()).collect();
    order.order_by(|&a, &b| residuals[a].total_cmp(&residuals[b]));
    let (mut ranks, mut reached) = (vec![0.0; data.rows()], 0.0);
    for row in order {
        ranks[row] = reached + 0.5 / crowds[row];
        reached += 1.0 / crowds[row];
    }
    let sigmas = crowds.iter().map(|crowd| RANK_SIGMA * reached * crowd.sqrt()).collect();
    let ranked =
        Problem::new(Arc::new(Dataset::single("", data.times.clone(), ranks, sigmas)), ModelSpec::default());
    let ranked = LinearModel::beside(&Rc::new(ranked), &[0.0], [].iter());
    let grid = grid(problem, integrand.space.ranges[label]);
    FrequencyDensity::new(grid, &sinusoid_gains(&ranked, grid, 1.0 / (reached * reached)), count).peaks
}
