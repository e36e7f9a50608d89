//! Σ = L D Lᵀ in time proportional to the rows, for a kernel of rank six (Foreman-Mackey et al. 2017).
//!
//! For a lag t ≥ 0 the kernel is uᵀ Φ(t) v, where Φ has three 2 × 2 blocks. Only Φ between neighbouring times is
//! ever used, so nothing grows with the span. A series that sees a·G + b·Ġ has its own u and v (Delisle et al. 2022).

use std::f64::consts::TAU;
use std::rc::Rc;

use super::batch::{Recursion, Row, Rows};
use super::lanes::{Lanes, exp_of_negative, sin_cos_turns, splat};
use super::matrix::dot;
use super::real::square;

const RANK: usize = 6;
type State<T> = [T; RANK];

/// Added to every input, so that the state of a column of zeros never decays into slow subnormal numbers.
const SUBNORMAL_GUARD: f64 = 1e-100;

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

/// Φ for one lag.
#[derive(Clone, Copy, Debug, Default)]
struct Transition {
    /// The block [[d, s], [0, d]].
    matern: [f64; 2],
    /// The blocks [[c, s], [−s, c]].
    waves: [[f64; 2]; 2],
}

impl Transition {
    /// One block of Φ, times a pair.
    #[inline(always)]
    fn turn<R: Row>(&self, block: usize, [x, y]: [R; 2]) -> [R; 2] {
        let [diagonal, off] = if block == 0 { self.matern } else { self.waves[block - 1] }.map(R::from);
        [diagonal * x + off * y, if block == 0 { diagonal * y } else { diagonal * y - off * x }]
    }

    #[inline(always)]
    fn times<R: Row>(&self, [a, b, c, d, e, f]: State<R>) -> State<R> {
        let ([a, b], [c, d], [e, f]) = (self.turn(0, [a, b]), self.turn(1, [c, d]), self.turn(2, [e, f]));
        [a, b, c, d, e, f]
    }

    fn transposed_times(&self, [a, b, c, d, e, f]: State<f64>) -> State<f64> {
        // Each block's transpose is the block itself with the pair swapped.
        let [b, a, d, c, f, e] = self.times([b, a, d, c, f, e]);
        [a, b, c, d, e, f]
    }

    /// One block of S ← Φ S Φᵀ.
    #[inline(always)]
    fn carry_block(&self, matrix: &mut State<State<f64>>, row: usize, column: usize) {
        let (top, left) = (2 * row, 2 * column);
        let [a, c] = self.turn(row, [matrix[top][left], matrix[top + 1][left]]);
        let upper_right = if row == column { matrix[top + 1][left] } else { matrix[top][left + 1] };
        let [b, d] = self.turn(row, [upper_right, matrix[top + 1][left + 1]]);
        [matrix[top][left], matrix[top][left + 1]] = self.turn(column, [a, b]);
        [matrix[top + 1][left], matrix[top + 1][left + 1]] = self.turn(column, [c, d]);
    }

    /// S ← Φ S Φᵀ, of which only the lower triangle is read and kept.
    #[inline(always)]
    fn carry(&self, matrix: &mut State<State<f64>>) {
        self.carry_block(matrix, 0, 0);
        self.carry_block(matrix, 1, 0);
        self.carry_block(matrix, 1, 1);
        self.carry_block(matrix, 2, 0);
        self.carry_block(matrix, 2, 1);
        self.carry_block(matrix, 2, 2);
    }
}

/// How one series sees the process.
#[derive(Clone, Copy, Debug, Default)]
pub struct Loading {
    u: State<f64>,
    v: State<f64>,
}

impl Terms {
    /// For four lags.
    #[inline(always)]
    fn transitions(&self, lags: Lanes) -> [Transition; 4] {
        let (steps, damped) = (splat(self.matern_rate) * lags, exp_of_negative(splat(self.damping) * lags));
        let (fall, (sin, cos)) = (exp_of_negative(steps), sin_cos_turns(splat(self.frequency) * lags));
        let (sin_twice, cos_twice) = ((sin + sin) * cos, (cos - sin) * (cos + sin));
        let [a, b, c, d, e, f] =
            [fall, fall * steps, damped * cos, damped * sin, damped * cos_twice, damped * sin_twice]
                .map(Lanes::to_array);
        std::array::from_fn(|i| Transition { matern: [a[i], b[i]], waves: [[c[i], d[i]], [e[i], f[i]]] })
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
            matern: [-self.matern_rate, self.matern_rate],
            waves: [[-self.damping, turning], [-self.damping, 2.0 * turning]],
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
        let (transitions, lags) = (self.transitions(lags.abs()), lags.to_array());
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
    /// Whether it is later than the one before.
    pub advances: bool,
}

/// The unit lower triangle L.
#[derive(Clone, Debug, Default)]
pub struct Semiseparable {
    observations: Rc<[Observation]>,
    /// To each time from the one before.
    transitions: Vec<Transition>,
    /// For each observation, what its innovation adds to the state.
    gains: Vec<State<f64>>,
    loadings: Vec<Loading>,
}

/// u for a lone series that sees G itself, where products with it are mere sums.
const PLAIN: State<f64> = [1.0, 0.0, 1.0, 0.0, 1.0, 0.0];

#[inline(always)]
fn observe<const IS_PLAIN: bool, R: Row>(u: &State<f64>, state: &State<R>) -> R {
    if IS_PLAIN {
        return state[0] + state[2] + state[4];
    }
    let pair = |i: usize| R::from(u[i]) * state[i] + R::from(u[i + 1]) * state[i + 1];
    pair(0) + pair(2) + pair(4)
}

impl Semiseparable {
    /// `lags` run from each time to the next. `variances` enter as the diagonal that is added
    /// to the kernel, and leave as D.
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
        self.transitions.resize(4 * lags.len(), Transition::default());
        for (four, &lags) in self.transitions.as_chunks_mut().0.iter_mut().zip(lags) {
            *four = terms.transitions(lags);
        }
        self.gains.resize(observations.len(), [0.0; RANK]);
        if self.is_plain() { self.eliminate::<true>(variances) } else { self.eliminate::<false>(variances) }
    }

    fn is_plain(&self) -> bool {
        matches!(self.loadings[..], [Loading { u: PLAIN, .. }])
    }

    fn eliminate<const IS_PLAIN: bool>(&mut self, variances: &mut [f64]) {
        let (mut explained, mut transitions) = ([[0.0; RANK]; RANK], self.transitions.iter());
        for (observation, gain) in self.observations.iter().zip(&mut self.gains) {
            if observation.advances
                && let Some(transition) = transitions.next()
            {
                transition.carry(&mut explained);
            }
            let Loading { u, v } = &self.loadings[usize::from(observation.series)];
            let unexplained: State<f64> = std::array::from_fn(|i| {
                let row = std::array::from_fn(|j| explained[i.max(j)][i.min(j)]);
                v[i] - observe::<IS_PLAIN, f64>(u, &row)
            });
            let variance = &mut variances[observation.position as usize];
            // The process's part is never truly negative; rounding can make it so.
            *variance += observe::<IS_PLAIN, f64>(u, &unexplained).max(0.0);
            let weight = 1.0 / *variance;
            *gain = unexplained.map(|value| value * weight);
            for i in 0..RANK {
                for j in 0..RANK {
                    if j <= i {
                        explained[i][j] += gain[i] * unexplained[j];
                    }
                }
            }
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
                rows.read(position) + R::from(SUBNORMAL_GUARD) - observe::<IS_PLAIN, R>(u, &state);
            rows.write(position, innovation);
            state = std::array::from_fn(|i| state[i] + R::from(gain[i]) * innovation);
        }
    }

    /// Each observation from the last, with its u, its gain, and the transition that led to it.
    fn backwards(&self) -> impl Iterator<Item = (usize, &State<f64>, &State<f64>, Option<&Transition>)> {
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
    fn run<R: Row>(&self, rows: &mut impl Rows<R>) {
        if self.is_plain() { self.innovations::<true, R>(rows) } else { self.innovations::<false, R>(rows) }
    }
}
