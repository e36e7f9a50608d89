//! The velocity that one planet gives its star.

use std::f64::consts::{PI, TAU};

use serde::{Deserialize, Serialize};
use wide::bytemuck::{cast_slice, cast_slice_mut};

use crate::math::dispatch::{Simd, widest};
use crate::math::lanes::{
    Lanes, less_whole_turns, sin_cos_series, sin_cos_turns, sin_cos_within_half_turn, zeros,
};
use crate::math::precision::{Singles, Vector, narrow, split};
use crate::math::real::{atan2, cos, sin, sincos, wrap};

/// Days, m/s and radians. The mean anomaly holds at an epoch that the orbit's owner states.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Orbit {
    pub period: f64,
    pub amplitude: f64,
    pub eccentricity: f64,
    pub omega: f64,
    pub mean_anomaly: f64,
}

impl Orbit {
    /// The same orbit, described from an epoch `days` later.
    pub fn from_later_epoch(self, days: f64) -> Self {
        Self { mean_anomaly: wrap(self.mean_anomaly + TAU * (days / self.period).fract(), TAU), ..self }
    }

    /// The velocity `days` after the epoch. Plain bisection: slow, but a check on [`KeplerSolver`].
    pub fn velocity(&self, days: f64) -> f64 {
        let e = self.eccentricity;
        let mean_anomaly = self.from_later_epoch(days).mean_anomaly;
        let (mut anomaly, mut step) = (PI, PI);
        for _ in 0..54 {
            step *= 0.5;
            anomaly += if anomaly - e * sin(anomaly) < mean_anomaly { step } else { -step };
        }
        let (sin_half, cos_half) = sincos(0.5 * anomaly);
        let true_anomaly = 2.0 * atan2((1.0 + e).sqrt() * sin_half, (1.0 - e).sqrt() * cos_half);
        self.amplitude * (cos(true_anomaly + self.omega) + e * cos(self.omega))
    }
}

/// Solves Kepler's equation at many times at once.
#[derive(Clone, Debug)]
pub struct KeplerSolver {
    /// E − M.
    lead: Vec<Lanes>,
    /// Room for columns that are wanted in single precision but need double.
    exact: [Vec<Lanes>; 2],
}

/// Below this eccentricity the starter is within 0.05 radians, and a short series can apply each step.
const MILD_ECCENTRICITY: f64 = 0.55;
/// As shares of the slope: a step below these leaves about 10⁻¹³, and 10⁻⁶.
const LAST_STEP: f64 = 1e-3;
const LAST_ROUGH_STEP: f64 = 0.03;
/// A few passes converge; this only guards against NaN.
const MOST_PASSES: usize = 50;

/// Makes a pass in wide vectors, and then over any that is left. Gives both results.
macro_rules! in_parts {
    ($anomalies:expr, $wide:ty, $($pass:tt)*) => {{
        let (bulk, rest) = $anomalies.split::<$wide>();
        [bulk.$($pass)*, rest.$($pass)*]
    }};
}

impl KeplerSolver {
    pub fn new(chunks: usize) -> Self {
        Self { lead: zeros(chunks), exact: Default::default() }
    }

    /// Writes cos ν + e and sin ν, for the mean anomaly `phase + frequency · time` in turns.
    /// The velocity is K cos ω times the first, less K sin ω times the second.
    pub fn columns(&mut self, times: &[Lanes], frequency: f64, e: f64, phase: f64, out: [&mut [Lanes]; 2]) {
        widest!(S => self.exact::<S>(times, [frequency, e, phase], out.map(cast_slice_mut)))
    }

    /// As [`Self::columns`], in under half the time and to about 10⁻⁶.
    pub fn rough_columns(
        &mut self,
        times: &[Lanes],
        frequency: f64,
        e: f64,
        phase: f64,
        out: [&mut [Singles]; 2],
    ) {
        if e < MILD_ECCENTRICITY {
            return widest!(S => self.rough::<S>(times, [frequency, e, phase], out.map(cast_slice_mut)));
        }
        // Near periastron 1 − e cos E cancels, and needs every digit.
        let mut exact = std::mem::take(&mut self.exact);
        exact.iter_mut().for_each(|column| column.resize(times.len(), Lanes::ZERO));
        self.columns(times, frequency, e, phase, exact.each_mut().map(Vec::as_mut_slice));
        for (rough, exact) in out.into_iter().zip(&exact) {
            rough
                .iter_mut()
                .zip(cast_slice::<_, [Lanes; 2]>(exact))
                .for_each(|(to, &pair)| *to = narrow(pair));
        }
        self.exact = exact;
    }

    #[inline(always)]
    fn exact<S: Simd>(
        &mut self,
        times: &[Lanes],
        [frequency, e, phase]: [f64; 3],
        out: [&mut [S::Doubles]; 2],
    ) {
        let ([cosines, sines], frequency, phase) = (out, S::Doubles::of(frequency), S::Doubles::of(phase));
        for (&time, turns) in cast_slice::<_, S::Doubles>(times).iter().zip(&mut *sines) {
            *turns = less_whole_turns(phase + frequency * time);
        }
        let mut anomalies = Anomalies::<S::Doubles>::new(&mut self.lead[..times.len()], cosines, sines);
        in_parts!(anomalies, S::WideDoubles, take_sines::<7>());
        if e >= MILD_ECCENTRICITY {
            anomalies.solve::<S::WideDoubles, AnyAngle, AnyAngle>(e, LAST_STEP);
        } else if e > 0.0 {
            anomalies.solve::<S::WideDoubles, Series<6>, Series<3>>(e, LAST_STEP);
        }
    }

    #[inline(always)]
    fn rough<S: Simd>(
        &mut self,
        times: &[Lanes],
        [frequency, e, phase]: [f64; 3],
        out: [&mut [S::Singles]; 2],
    ) {
        let ([cosines, sines], frequency, phase) = (out, S::Doubles::of(frequency), S::Doubles::of(phase));
        for (&[early, late], turns) in cast_slice::<_, [S::Doubles; 2]>(times).iter().zip(&mut *sines) {
            *turns = narrow([
                less_whole_turns(phase + frequency * early),
                less_whole_turns(phase + frequency * late),
            ]);
        }
        let mut anomalies = Anomalies::<S::Singles>::new(&mut self.lead[..times.len()], cosines, sines);
        in_parts!(anomalies, S::WideSingles, take_sines::<4>());
        if e > 0.0 {
            anomalies.solve::<S::WideSingles, Series<3>, Series<2>>(e, LAST_ROUGH_STEP);
        }
    }
}

/// At each time E − M, cos E and sin E. Whole passes over them, rather than a loop for each time, keep the
/// processor's pipelines full.
struct Anomalies<'a, V> {
    leads: &'a mut [V],
    cosines: &'a mut [V],
    sines: &'a mut [V],
}

impl<'a, V: Vector> Anomalies<'a, V> {
    #[inline(always)]
    fn new(room: &'a mut [Lanes], cosines: &'a mut [V], sines: &'a mut [V]) -> Self {
        let length = room.len() / V::CHUNKS;
        Self {
            leads: &mut cast_slice_mut(room)[..length],
            cosines: &mut cosines[..length],
            sines: &mut sines[..length],
        }
    }

    #[inline(always)]
    fn split<Wide: Vector>(&mut self) -> (Anomalies<'_, Wide>, Anomalies<'_, V>) {
        let (leads, cosines, sines) = (split(self.leads), split(self.cosines), split(self.sines));
        (
            Anomalies { leads: leads.0, cosines: cosines.0, sines: sines.0 },
            Anomalies { leads: leads.1, cosines: cosines.1, sines: sines.1 },
        )
    }

    /// Turns cos M and sin M into the two columns.
    #[inline(always)]
    fn solve<Wide: Vector, Starter: Turn, Step: Turn>(&mut self, e: f64, last_step_over_slope: f64) {
        in_parts!(self, Wide, start::<Starter>(e));
        for _ in 0..MOST_PASSES {
            if in_parts!(self, Wide, refine::<Step>(e, last_step_over_slope)) == [true; 2] {
                break;
            }
        }
        in_parts!(self, Wide, finish(e));
    }

    /// The sines enter as M, within half a turn of zero.
    #[inline(always)]
    fn take_sines<const TERMS: usize>(self) {
        for (cos, sin) in self.cosines.iter_mut().zip(self.sines) {
            (*sin, *cos) = sin_cos_within_half_turn::<TERMS, V>(*sin);
        }
    }

    #[inline(always)]
    fn start<Starter: Turn>(self, e: f64) {
        for ((lead, cos), sin) in self.leads.iter_mut().zip(self.cosines).zip(self.sines) {
            let (across, along) = (V::of(e) * *sin, V::of(1.0) - V::of(e) * *cos);
            *lead = across / (across * across + along * along).root();
            Starter::turn(cos, sin, *lead);
        }
    }

    /// One step of Householder's method of fourth order. True if it was the last that is needed.
    #[inline(always)]
    fn refine<Step: Turn>(self, e: f64, last_step_over_slope: f64) -> bool {
        let mut worst_excess = V::of(-1.0);
        for ((lead, cos), sin) in self.leads.iter_mut().zip(self.cosines).zip(self.sines) {
            let (curvature, third) = (V::of(e) * *sin, V::of(e) * *cos);
            let (miss, slope) = (curvature - *lead, V::of(1.0) - third);
            let (slope_squared, bend) = (slope * slope, miss * curvature);
            let step = miss * (slope_squared + V::of(0.5) * bend)
                / (slope * (slope_squared + bend) + miss * miss * third * V::of(1.0 / 6.0));
            *lead += step;
            Step::turn(cos, sin, step);
            worst_excess = worst_excess.larger(step.magnitude() - V::of(last_step_over_slope) * slope);
        }
        worst_excess.is_all_negative()
    }

    #[inline(always)]
    fn finish(self, e: f64) {
        let flattening = (1.0 - e) * (1.0 + e);
        let (cos_scale, sin_scale) = (V::of(flattening), V::of(flattening.sqrt()));
        for (cos, sin) in self.cosines.iter_mut().zip(self.sines) {
            let inverse_distance = V::of(1.0) / (V::of(1.0) - V::of(e) * *cos);
            (*cos, *sin) = (cos_scale * *cos * inverse_distance, sin_scale * *sin * inverse_distance);
        }
    }
}

/// A way to add an angle to one whose cosine and sine are known.
trait Turn {
    fn sin_cos<V: Vector>(angle: V) -> (V, V);

    #[inline(always)]
    fn turn<V: Vector>(cos: &mut V, sin: &mut V, angle: V) {
        let (by_sin, by_cos) = Self::sin_cos(angle);
        (*cos, *sin) = (*cos * by_cos - *sin * by_sin, *sin * by_cos + *cos * by_sin);
    }
}

/// For small angles: see [`sin_cos_series`].
struct Series<const TERMS: usize>;

impl<const TERMS: usize> Turn for Series<TERMS> {
    #[inline(always)]
    fn sin_cos<V: Vector>(angle: V) -> (V, V) {
        sin_cos_series::<TERMS, V>(angle)
    }
}

/// In double precision only.
struct AnyAngle;

impl Turn for AnyAngle {
    #[inline(always)]
    fn sin_cos<V: Vector>(angle: V) -> (V, V) {
        sin_cos_turns(angle * V::of(1.0 / TAU))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::dispatch::Portable;
    use crate::math::lanes::{pack, unpack};

    #[test]
    fn every_instruction_set_gives_the_same_columns() {
        // Wide vectors leave one over at some of these lengths.
        for (chunks, e) in [2, 4, 6, 50].into_iter().flat_map(|chunks| [0.0, 0.2, 0.54].map(|e| (chunks, e)))
        {
            let times = pack(&Vec::from_iter((0..4 * chunks).map(|row| (row * row) as f64 * 0.37)));
            let mut solver = KeplerSolver::new(chunks);
            let [mut a, mut b, mut c, mut d] = [(); 4].map(|()| zeros(chunks));
            solver.columns(&times, 0.013, e, 0.3, [&mut a, &mut b]);
            solver.exact::<Portable>(&times, [0.013, e, 0.3], [&mut c, &mut d]);
            assert_eq!((a, b), (c, d));
            let [mut a, mut b, mut c, mut d] = [(); 4].map(|()| vec![Singles::ZERO; chunks / 2]);
            solver.rough_columns(&times, 0.013, e, 0.3, [&mut a, &mut b]);
            solver.rough::<Portable>(&times, [0.013, e, 0.3], [&mut c, &mut d]);
            assert_eq!((a, b), (c, d));
        }
    }

    #[test]
    fn the_fast_solver_matches_bisection_at_any_eccentricity() {
        // Crowded towards periastron, where the equation is hardest.
        let times: Vec<f64> = (-1000..1000).map(|step| f64::from(step * step * step) * 0.5e-9).collect();
        let (mut cosines, mut sines) = (zeros(500), zeros(500));
        for e in [0.0, 1e-9, 0.1, 0.3, 0.45, 0.549, 0.55, 0.8, 0.93, 0.99, 0.9999, 0.999_999] {
            KeplerSolver::new(500).columns(&pack(&times), 1.0, e, 0.0, [&mut cosines, &mut sines]);
            let orbit = Orbit { period: 1.0, amplitude: 1.0, eccentricity: e, omega: 0.7, mean_anomaly: 0.0 };
            for ((time, x), y) in times.iter().zip(unpack(&cosines)).zip(unpack(&sines)) {
                let error = cos(0.7) * x - sin(0.7) * y - orbit.velocity(*time);
                assert!(error.abs() < 1e-12 / (1.0 - e), "e {e}, time {time}: {error}");
            }
            let mut rough = [(); 2].map(|()| vec![Singles::ZERO; 250]);
            KeplerSolver::new(500).rough_columns(
                &pack(&times),
                1.0,
                e,
                0.0,
                rough.each_mut().map(|column| &mut column[..]),
            );
            for (rough, exact) in rough.iter().zip([&cosines, &sines]) {
                for (&rough, exact) in cast_slice::<_, f32>(rough).iter().zip(unpack(exact)) {
                    assert!((f64::from(rough) - exact).abs() < 2e-6, "e {e}: {rough} against {exact}");
                }
            }
        }
    }
}
