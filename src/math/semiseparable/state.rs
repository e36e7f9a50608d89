//! One step of the recursions. The factor's is for a kernel in each lane; `single` has it for one alone.

use wide::bytemuck::{cast, cast_slice};

use crate::math::batch::Row;
use crate::math::lanes::{exp_of_negative, sin_cos_turns};
use crate::math::precision::{AnyDoubles, Doubles};

pub(super) const RANK: usize = 6;
pub(super) type State<T> = [T; RANK];

/// u for a lone series that sees G itself, where products with it are mere sums.
pub(super) const PLAIN: State<f64> = [1.0, 0.0, 1.0, 0.0, 1.0, 0.0];

/// Added to every input, so that the state of a column of zeros never decays into slow subnormal numbers.
pub(super) const SUBNORMAL_GUARD: f64 = 1e-100;

/// A [`State`] from an expression in its index. Unlike a loop or a closure, it is sure to stay in registers.
macro_rules! state {
    ($index:ident => $entry:expr) => {
        state!($index => $entry; 0 1 2 3 4 5)
    };
    ($index:ident => $entry:expr; $($value:literal)*) => {
        [$({
            let $index: usize = $value;
            $entry
        }),*]
    };
}
pub(super) use state;

/// Φ for one lag.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Transition<T> {
    /// Each block's diagonal and upper entry: [[d, s], [0, d]] for the Matérn term, then [[c, s], [−s, c]] twice.
    pub blocks: [[T; 2]; 3],
}

impl<V: AnyDoubles> Transition<V> {
    /// From the lag times the Matérn term's rate, times the damping, and times the frequency.
    #[inline(always)]
    pub fn over(steps: V, decays: V, turns: V) -> Self {
        let (fall, damped, (sin, cos)) =
            (exp_of_negative(steps), exp_of_negative(decays), sin_cos_turns(turns));
        let (sin_twice, cos_twice) = ((sin + sin) * cos, (cos - sin) * (cos + sin));
        Self {
            blocks: [
                [fall, fall * steps],
                [damped * cos, damped * sin],
                [damped * cos_twice, damped * sin_twice],
            ],
        }
    }
}

/// Writes Φ for each of the `lags` of one kernel or, in each lane, of four. The lags come as whole vectors `Wide`.
#[inline(always)]
pub(super) fn write_transitions<Wide: AnyDoubles + From<V>, V: Doubles>(
    rates: [V; 3],
    lags: &[V],
    mut write: impl FnMut(usize, Transition<V>),
) {
    let [matern_rate, damping, frequency] =
        [Wide::from(rates[0]), Wide::from(rates[1]), Wide::from(rates[2])];
    for (index, &lags) in cast_slice::<V, Wide>(lags).iter().enumerate() {
        let wide = Transition::over(matern_rate * lags, damping * lags, frequency * lags);
        let entries = cast_slice::<Wide, V>(wide.blocks.as_flattened());
        for part in 0..Wide::CHUNKS {
            let own: State<V> = state!(i => entries[i * Wide::CHUNKS + part]);
            write(index * Wide::CHUNKS + part, Transition { blocks: cast(own) });
        }
    }
}

impl<T: Copy> Transition<T> {
    /// One block of Φ, times a pair.
    #[inline(always)]
    pub fn turn<R: Row + From<T>>(&self, block: usize, [x, y]: [R; 2]) -> [R; 2] {
        let (diagonal, off): (R, R) = (self.blocks[block][0].into(), self.blocks[block][1].into());
        [diagonal * x + off * y, if block == 0 { diagonal * y } else { diagonal * y - off * x }]
    }

    #[inline(always)]
    pub fn times<R: Row + From<T>>(&self, [a, b, c, d, e, f]: State<R>) -> State<R> {
        let ([a, b], [c, d], [e, f]) = (self.turn(0, [a, b]), self.turn(1, [c, d]), self.turn(2, [e, f]));
        [a, b, c, d, e, f]
    }
}

impl<R: Row> Transition<R> {
    pub fn transposed_times(&self, [a, b, c, d, e, f]: State<R>) -> State<R> {
        // Each block's transpose is the block itself with the pair swapped.
        let [b, a, d, c, f, e] = self.times([b, a, d, c, f, e]);
        [a, b, c, d, e, f]
    }

    /// One block of S ← Φ S Φᵀ.
    #[inline(always)]
    fn carry_block(&self, matrix: &mut State<State<R>>, row: usize, column: usize) {
        let (top, left) = (2 * row, 2 * column);
        let [a, c] = self.turn(row, [matrix[top][left], matrix[top + 1][left]]);
        let upper_right = if row == column { matrix[top + 1][left] } else { matrix[top][left + 1] };
        let [b, d] = self.turn(row, [upper_right, matrix[top + 1][left + 1]]);
        let [first, second] = self.turn(column, [a, b]);
        matrix[top][left] = first;
        if row != column {
            matrix[top][left + 1] = second;
        }
        [matrix[top + 1][left], matrix[top + 1][left + 1]] = self.turn(column, [c, d]);
    }

    /// S ← Φ S Φᵀ, of which only the lower triangle is read and kept.
    #[inline(always)]
    pub fn carry(&self, matrix: &mut State<State<R>>) {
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
pub struct Loading<T = f64> {
    pub(super) u: State<T>,
    pub(super) v: State<T>,
}

/// uᵀ times a state.
#[inline(always)]
pub(super) fn observe<const IS_PLAIN: bool, T: Copy, R: Row + From<T>>(u: &State<T>, state: &State<R>) -> R {
    if IS_PLAIN {
        return state[0] + state[2] + state[4];
    }
    let [a, b, c, d, e, f]: State<R> = state!(i => Into::<R>::into(u[i]) * state[i]);
    (a + b) + (c + d) + (e + f)
}

/// One observation's part of Σ = L D Lᵀ.
pub(super) struct Elimination<R> {
    /// Its entry of D, and the inverse.
    pub variance: R,
    pub weight: R,
    /// What its innovation adds to the state.
    pub gain: State<R>,
}

/// Adds an observation whose own `noise` has this variance to the state's `explained` covariance.
#[inline(always)]
pub(super) fn eliminate<const IS_PLAIN: bool, R: Doubles>(
    explained: &mut State<State<R>>,
    Loading { u, v }: &Loading<R>,
    noise: R,
) -> Elimination<R> {
    let unexplained = state!(i => {
        v[i] - observe::<IS_PLAIN, R, R>(u, &state!(j => if j < i { explained[i][j] } else { explained[j][i] }))
    });
    // The process's part is never truly negative; rounding can make it so.
    let variance = noise + observe::<IS_PLAIN, R, R>(u, &unexplained).larger(R::default());
    let weight = R::from(1.0) / variance;
    let gain = state!(i => unexplained[i] * weight);
    _ = state!(i => state!(j => if j <= i {
        explained[i][j] += gain[i] * unexplained[j];
    }));
    Elimination { variance, weight, gain }
}
