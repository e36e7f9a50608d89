//! Σ = L D Lᵀ in time proportional to the rows, for a kernel of rank six (Foreman-Mackey et al. 2017).
//!
//! For a lag t ≥ 0 the kernel is uᵀ Φ(t) v, where Φ has three 2 × 2 blocks. Only Φ between neighbouring times is
//! ever used, so nothing grows with the span. A series that sees a·G + b·Ġ has its own u and v (Delisle et al. 2022).

mod lockstep;
mod single;
mod state;

use std::f64::consts::TAU;
use std::rc::Rc;

use wide::bytemuck::{cast, cast_slice};

pub use self::lockstep::{Column, Lockstep, Sampling};
use self::single::Explained;
pub use self::state::Loading;
use self::state::{PLAIN, RANK, SUBNORMAL_GUARD, State, Transition, observe, state, write_transitions};
use super::batch::{Recursion, Row, Rows};
use super::dispatch::{Simd, widest};
use super::lanes::{LANES, Lanes};
use super::matrix::dot;
use super::precision::{AnyDoubles, Doubles};
use super::real::square;

/// A Matérn-3/2 term, and damped oscillators at a frequency and at twice it. All three are differentiable.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Terms {
    /// Of the Matérn term, the fundamental and the harmonic.
    pub variances: [f64; 3],
    /// The Matérn term is (1 + rate·t) exp(−rate·t).
    pub matern_rate: f64,
    /// The oscillators fall as exp(−damping·t).
    pub damping: f64,
    /// In cycles for each unit of time.
    pub frequency: f64,
}

impl Terms {
    /// Writes Φ for each lag. The lags come as whole vectors `Wide`.
    #[inline(always)]
    fn write_transitions<Wide: AnyDoubles + From<V>, V: Doubles>(
        &self,
        lags: &[Lanes],
        out: &mut [Transition<f64>],
    ) {
        let rates = [V::of(self.matern_rate), V::of(self.damping), V::of(self.frequency)];
        let fours = out.as_chunks_mut::<LANES>().0;
        write_transitions::<Wide, V>(
            rates,
            cast_slice(lags),
            #[inline(always)]
            |index, Transition { blocks }| {
                let [a, b, c, d, e, f]: State<[f64; LANES]> = cast(blocks);
                fours[index] = std::array::from_fn(|i| Transition {
                    blocks: [[a[i], b[i]], [c[i], d[i]], [e[i], f[i]]],
                });
            },
        );
    }

    /// Of a series that sees `value` · G + `slope` · Ġ.
    pub fn loading(&self, value: f64, slope: f64) -> Loading {
        let ([matern, first, second], turning) = (self.variances, TAU * self.frequency);
        let lag = self.damping / turning;
        let (u, v) = (
            [1.0, 0.0, 1.0, 0.0, 1.0, 0.0],
            [matern, matern, first, first * lag, second, 0.5 * second * lag],
        );
        // dΦ/dt at no lag has the form of a transition.
        let rate = Transition {
            blocks: [
                [-self.matern_rate, self.matern_rate],
                [-self.damping, turning],
                [-self.damping, 2.0 * turning],
            ],
        };
        let (u_rate, v_rate) = (rate.transposed_times(u), rate.times(v));
        Loading {
            u: std::array::from_fn(|i| value * u[i] + slope * u_rate[i]),
            v: std::array::from_fn(|i| value * v[i] - slope * v_rate[i]),
        }
    }

    /// Of Ġ.
    pub fn slope_variance(&self) -> f64 {
        let wave = |harmonic: f64| square(self.damping) + square(harmonic * TAU * self.frequency);
        dot(&self.variances, &[square(self.matern_rate), wave(1.0), wave(2.0)])
    }

    /// Between one series and another, seen `lags` earlier.
    pub fn covariances(&self, series: &Loading, other: &Loading, lags: Lanes) -> Lanes {
        let mut transitions = [Transition::default(); LANES];
        self.write_transitions::<Lanes, Lanes>(&[lags.abs()], &mut transitions);
        let lags = lags.to_array();
        Lanes::from_array(std::array::from_fn(|i| {
            let (later, earlier) = if lags[i] < 0.0 { (other, series) } else { (series, other) };
            dot(&later.u, &transitions[i].times(earlier.v))
        }))
    }
}

/// One measurement, of those sorted by time.
#[derive(Clone, Copy, Debug)]
pub struct Observation {
    /// In the columns.
    pub position: u32,
    pub series: u8,
    /// Which of the jitters it has.
    pub jitter: u8,
    /// Whether it is later than the one before.
    pub advances: bool,
}

/// The unit lower triangle L.
#[derive(Clone, Debug, Default)]
pub struct Semiseparable {
    observations: Rc<[Observation]>,
    /// To each time from the one before.
    transitions: Vec<Transition<f64>>,
    /// For each observation, what its innovation adds to the state.
    gains: Vec<State<f64>>,
    loadings: Vec<Loading>,
}

fn is_plain(loadings: &[Loading]) -> bool {
    matches!(loadings, [Loading { u: PLAIN, .. }])
}

impl Semiseparable {
    /// `lags` run from each time to the next, in an even number of vectors. `variances` enter as the
    /// diagonal that is added to the kernel, and leave as D.
    pub fn refactor(
        &mut self,
        terms: &Terms,
        loadings: &[Loading],
        observations: &Rc<[Observation]>,
        lags: &[Lanes],
        variances: &mut [f64],
    ) {
        self.observations.clone_from(observations);
        loadings.clone_into(&mut self.loadings);
        self.transitions.resize(LANES * lags.len(), Transition::default());
        self.gains.resize(observations.len(), [0.0; RANK]);
        match is_plain(loadings) {
            true => widest!(S => self.eliminate::<true, S>(terms, lags, variances)),
            false => widest!(S => self.eliminate::<false, S>(terms, lags, variances)),
        }
    }

    #[inline(always)]
    fn eliminate<const IS_PLAIN: bool, S: Simd>(
        &mut self,
        terms: &Terms,
        lags: &[Lanes],
        variances: &mut [f64],
    ) {
        terms.write_transitions::<S::WideDoubles, S::Doubles>(lags, &mut self.transitions);
        let (mut explained, mut transitions) = (Explained::default(), self.transitions.iter());
        for (observation, gain) in self.observations.iter().zip(&mut self.gains) {
            if observation.advances
                && let Some(transition) = transitions.next()
            {
                explained.carry(transition);
            }
            let variance = &mut variances[observation.position as usize];
            let loading = &self.loadings[usize::from(observation.series)];
            let step = explained.eliminate::<IS_PLAIN>(loading, *variance);
            (*variance, *gain) = (step.variance, step.gain);
        }
    }

    #[inline(always)]
    fn innovations<const IS_PLAIN: bool, R: Row>(&self, rows: &mut impl Rows<R>) {
        let (mut state, mut transitions) = ([R::from(0.0); RANK], self.transitions.iter());
        for (observation, gain) in self.observations.iter().zip(&self.gains) {
            if observation.advances
                && let Some(transition) = transitions.next()
            {
                state = transition.times(state);
            }
            let u = if IS_PLAIN { &PLAIN } else { &self.loadings[usize::from(observation.series)].u };
            let position = observation.position as usize;
            let innovation =
                rows.read(position) + R::from(SUBNORMAL_GUARD) - observe::<IS_PLAIN, f64, R>(u, &state);
            rows.write(position, innovation);
            state = state!(i => state[i] + R::from(gain[i]) * innovation);
        }
    }

    /// Each observation from the last, with its u, its gain, and the transition that led to it.
    fn backwards(&self) -> impl Iterator<Item = (usize, &State<f64>, &State<f64>, Option<&Transition<f64>>)> {
        let mut time = self.observations.iter().filter(|observation| observation.advances).count();
        self.observations.iter().zip(&self.gains).rev().map(move |(observation, gain)| {
            time -= usize::from(observation.advances);
            let u = &self.loadings[usize::from(observation.series)].u;
            (observation.position as usize, u, gain, observation.advances.then(|| &self.transitions[time]))
        })
    }

    /// x ← L⁻ᵀ x.
    pub fn back_substitute(&self, column: &mut [f64]) {
        let mut adjoint = [0.0; RANK];
        for (position, u, gain, transition) in self.backwards() {
            column[position] += dot(gain, &adjoint);
            adjoint = std::array::from_fn(|i| adjoint[i] - u[i] * column[position]);
            adjoint = transition.map_or(adjoint, |transition| transition.transposed_times(adjoint));
        }
    }

    /// Turns the diagonal of D⁻¹ into that of Σ⁻¹, as the smoother of de Jong (1989) does.
    pub fn precision_diagonal(&self, weights: &mut [f64]) {
        let mut later = [[0.0; RANK]; RANK];
        for (position, u, gain, transition) in self.backwards() {
            let along = later.map(|row| dot(&row, gain));
            weights[position] += dot(gain, &along);
            let entry = |i: usize, j: usize| {
                later[i][j] - u[i] * along[j] - along[i] * u[j] + u[i] * u[j] * weights[position]
            };
            later = std::array::from_fn(|i| std::array::from_fn(|j| entry(i, j)));
            if let Some(transition) = transition {
                let half = later.map(|row| transition.transposed_times(row));
                later = std::array::from_fn(|j| transition.transposed_times(half.map(|row| row[j])));
            }
        }
    }
}

/// x ← L⁻¹ x.
impl Recursion for Semiseparable {
    #[inline(always)]
    fn run<R: Row>(&self, rows: &mut impl Rows<R>) {
        if is_plain(&self.loadings) {
            self.innovations::<true, R>(rows)
        } else {
            self.innovations::<false, R>(rows)
        }
    }
}
