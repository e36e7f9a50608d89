//! Starting points for eccentric orbits, which a periodogram of sinusoids finds badly.

use std::f64::consts::TAU;
use std::rc::Rc;
use std::sync::Arc;

use super::frequencies::{FrequencyDensity, grid};
use super::integrand::Integrand;
use super::mode::Mode;
use super::shortlist::Shortlist;
use super::space::{Point, Shape, Space};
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
    let is_costly = space.problem.noise.basis.rotates_in_bulk() && rungs == EXTREME;
    let shortlist = is_costly.then(|| Shortlist::new(integrand, &mode.point));
    let best_on = |&rung: &Rung| {
        let mut shapes = shapes_on(&space, label, ln_frequency, rung);
        if let Some(shortlist) = &shortlist {
            shortlist.sift(integrand, &mut shapes);
        }
        highest(integrand, &mode.point, &shapes).1.unwrap_or([ln_frequency, 0.0, 0.0])
    };
    rungs.iter().map(best_on).collect()
}

fn shapes_on(space: &Space, label: usize, ln_frequency: f64, rung: Rung) -> Vec<Shape> {
    let ((eccentricity, phases, sidesteps), (low, high)) = (rung, space.bounds[label]);
    let (radius, mut shapes) = (space.radius(eccentricity), Vec::new());
    for sidestep in -sidesteps..=sidesteps {
        let shift = SIDESTEP_REACH * f64::from(sidestep)
            / (f64::from(sidesteps.max(1)) * space.problem.resolving_days());
        let ln_frequency = ln((exp(ln_frequency) + shift).max(1e-300)).clamp(low, high);
        for phase in 0..phases {
            // Staggered, so that neighbouring frequencies fill each other's gaps.
            let (sin, cos) = sincos(TAU * (f64::from(phase) + 0.5 * f64::from(sidestep)) / f64::from(phases));
            shapes.push([ln_frequency, radius * cos, radius * sin]);
        }
    }
    shapes
}

/// The greatest height of a further planet with one of these shapes, and that shape.
fn highest(integrand: &mut Integrand, beside: &Point, shapes: &[Shape]) -> (f64, Option<Shape>) {
    let with = |&shape: &Shape| Point {
        nuisances: beside.nuisances.clone(),
        shapes: [&beside.shapes[..], &[shape]].concat(),
    };
    let (points, mut best) = (Vec::from_iter(shapes.iter().map(with)), (f64::NEG_INFINITY, None));
    integrand.at_each(&points, |integrand, index| {
        let height = integrand.profile_here(&points[index].shapes);
        if height > best.0 {
            best = (height, Some(shapes[index]));
        }
    });
    best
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::random::Stream;
    use crate::model::{Noise, Orbit, Recipe, twin};

    #[test]
    fn a_shortlist_holds_the_best_shape_of_an_eccentric_planet() {
        let mut stream = Stream::new(1, "shortlist");
        // Below, at and beyond the kernel's own period, which is where its correlations matter most.
        for (seed, period) in (0..).zip([3.3, 10.0, 20.0, 47.0, 180.0, 900.0]) {
            for eccentricity in [0.6, 0.9] {
                let (omega, mean_anomaly) = (TAU * stream.uniform(), TAU * stream.uniform());
                let orbits = vec![Orbit { period, amplitude: 6.0, eccentricity, omega, mean_anomaly }];
                let data = Recipe { orbits, seed, ..twin(1).unwrap() }.dataset("");
                let spec = ModelSpec { noise: Noise::CHALLENGE, ..ModelSpec::default() };
                let problem = Rc::new(Problem::new(data.into(), spec));
                let mut integrand = Integrand::new(problem, 1, Rc::default());
                let point = integrand.first_start();
                let (shortlist, none) = (Shortlist::new(&mut integrand, &point), integrand.profile(&point));
                for &rung in EXTREME {
                    let mut shapes = shapes_on(&integrand.space, 0, -ln(period), rung);
                    let of_all = highest(&mut integrand, &point, &shapes).0 - none;
                    shortlist.sift(&mut integrand, &mut shapes);
                    let of_few = highest(&mut integrand, &point, &shapes).0 - none;
                    assert!(of_all - of_few < 0.5, "{period} d, {rung:?}: {of_few} of {of_all}");
                }
            }
        }
    }
}
