//! Times the inner loops. A query, so that the benchmark measures the very worker that the site ships.

use std::hint::black_box;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::{Query, Runner};
use crate::estimators::Clock;
use crate::math::dispatch::{Simd, widest};
use crate::math::lanes::{LANES, zeros};
use crate::math::precision::Vector;
use crate::math::random::Stream;
use crate::model::{FourModels, KeplerSolver, ModelSpec, Noise, Problem, Recipe, RvTarget, Target, twin};

/// A simulated dataset of this size.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Benchmark {
    pub rows: usize,
    pub noise: Noise,
}

/// Microseconds, but for the share.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Timings {
    /// One call at a fresh point from the prior, for 0 to 3 planets.
    pub likelihood: [f64; 4],
    /// The same in single precision, as the samplers call it.
    pub rough_likelihood: [f64; 4],
    pub kepler: f64,
    /// Of two columns.
    pub rotation: f64,
    /// One multiply and one add on one number, in a loop that does nothing else: the machine's SIMD peak.
    pub multiply_add: f64,
    /// The rotation's multiply-adds a second, over those of a loop that does nothing else.
    pub rotation_share_of_peak: f64,
    /// Under a semiseparable kernel: one likelihood with new noise values, as `reference` takes them four at a time.
    pub likelihood_of_four: Option<f64>,
    /// The shares of the peak of that, and of one likelihood alone with no planet.
    pub semiseparable_shares_of_peak: Option<[f64; 2]>,
}

/// Counted for one row of velocities: 131 for the transition, 121 to carry the state's covariance and 71 to update it.
const FACTOR_OPERATIONS: f64 = 323.0;
/// For each column 32 to decorrelate it, and about 4 for its products. Four at a time, the offset is a second column.
const COLUMN_OPERATIONS: f64 = 36.0;

fn likelihood_of_four(clock: Clock, problem: &Rc<Problem>) -> Option<f64> {
    let (mut models, mut stream) = (FourModels::new(problem)?, Stream::new(1, "benchmark"));
    let priors = || problem.layout.nuisances.iter().map(|nuisance| nuisance.prior);
    let draws = Vec::from_iter(
        (0..500).map(|_| Vec::from_iter(priors().map(|prior| prior.quantile(stream.uniform())))),
    );
    let time = microseconds(clock, |call| {
        (0..LANES).for_each(|lane| models.set_nuisances(lane, &draws[(LANES * call + lane) % draws.len()]));
        black_box(&mut models).assemble(0, 1);
    });
    Some(time / LANES as f64)
}

/// The best of five rounds, each long enough for a browser's coarse clock.
fn microseconds(clock: Clock, mut work: impl FnMut(usize)) -> f64 {
    let mut round = || {
        let (start, mut calls) = (clock(), 0);
        while clock() - start < 0.05 {
            (calls..calls + 100).for_each(&mut work);
            calls += 100;
        }
        1e6 * (clock() - start) / calls as f64
    };
    (0..5).map(|_| round()).fold(f64::INFINITY, f64::min)
}

/// Microseconds for one multiply and one add, in the widest registers.
fn multiply_add(clock: Clock) -> f64 {
    let mut count = 0;
    let time = microseconds(clock, |_| count = widest!(S => multiply_and_add::<<S as Simd>::WideDoubles>()));
    time / count as f64
}

/// Returns how many it did. The chains fill twelve registers.
#[inline(always)]
fn multiply_and_add<V: Vector>() -> usize {
    const PASSES: usize = 1000;
    let (factor, term) = (V::of(black_box(0.999)), V::of(black_box(0.001)));
    let [mut a, mut b, mut c, mut d, mut e, mut f] = black_box([V::of(1.0); 6]);
    // Unrolled, each chain's steps are put in a row, and a browser runs at two thirds of the peak.
    for _ in 0..black_box(PASSES) {
        (a, b, c) = (a * factor + term, b * factor + term, c * factor + term);
        (d, e, f) = (d * factor + term, e * factor + term, f * factor + term);
    }
    PASSES * black_box([a, b, c, d, e, f]).len() * V::CHUNKS * LANES
}

impl Query for Benchmark {
    const NAME: &'static str = "benchmark";
    type Answer = Option<Timings>;

    fn run(self, runner: &mut Runner) -> Option<Timings> {
        let data = Recipe { rows: self.rows, activity: None, ..twin(2)? }.dataset("benchmark");
        let model = ModelSpec { noise: self.noise, ..ModelSpec::default() };
        let (problem, clock) = (Rc::new(Problem::new(data.into(), model)), runner.clock);
        let time_calls = |planets: usize, form: fn(&mut RvTarget, &[f64]) -> f64| {
            let mut target = RvTarget::new(problem.clone(), planets, Rc::default());
            let mut stream = Stream::new(1, "benchmark");
            let draw = |_| {
                let unit: Vec<f64> = (0..target.dimensions()).map(|_| stream.uniform()).collect();
                let mut point = unit.clone();
                target.point_from_unit(&unit, &mut point);
                point
            };
            let points: Vec<Vec<f64>> = (0..500).map(draw).collect();
            microseconds(clock, |call| _ = black_box(form(&mut target, &points[call % points.len()])))
        };
        let likelihood = [0, 1, 2, 3].map(|planets| time_calls(planets, RvTarget::ln_likelihood));
        let rough_likelihood = [0, 1, 2, 3].map(|planets| time_calls(planets, RvTarget::rough_ln_likelihood));
        let chunks = problem.noise.basis.chunks();
        let (mut solver, mut first, mut second) = (KeplerSolver::new(chunks), zeros(chunks), zeros(chunks));
        let kepler = microseconds(clock, |_| {
            solver.columns(&problem.times, black_box(0.1), 0.25, 0.3, [&mut first, &mut second])
        });
        let inputs = [&problem.times[..], &problem.velocities];
        let rotation =
            microseconds(clock, |_| problem.noise.basis.rotate(black_box(inputs), [&mut first, &mut second]));
        let multiply_add = multiply_add(clock);
        let rotation_share_of_peak = (2 * self.rows * self.rows) as f64 * multiply_add / rotation;
        let likelihood_of_four = likelihood_of_four(clock, &problem);
        let share = |columns: f64, time: f64| {
            self.rows as f64 * (FACTOR_OPERATIONS + columns * COLUMN_OPERATIONS) * 0.5 * multiply_add / time
        };
        Some(Timings {
            semiseparable_shares_of_peak: likelihood_of_four
                .map(|time| [share(2.0, time), share(1.0, likelihood[0])]),
            likelihood,
            rough_likelihood,
            kepler,
            rotation,
            multiply_add,
            rotation_share_of_peak,
            likelihood_of_four,
        })
    }
}
