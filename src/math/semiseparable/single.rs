//! The factor's step for one value of the kernel. Its lanes go down each 2 × 2 block.

use wide::bytemuck::cast;
use wide::f64x2;

use super::state::{Elimination, Loading, State, Transition, state};

/// A block's two columns.
type Block = [f64x2; 2];

/// The row and column of each block on or below the diagonal.
const PLACES: [(usize, usize); 6] = [(0, 0), (1, 0), (1, 1), (2, 0), (2, 1), (2, 2)];

/// The part of the state's covariance that earlier observations explain.
#[derive(Default)]
pub(super) struct Explained([Block; 6]);

#[inline(always)]
fn transposed(block: Block) -> Block {
    let [a, b, c, d]: [f64; 4] = cast(block);
    cast([a, c, b, d])
}

#[inline(always)]
fn swapped(pair: f64x2) -> f64x2 {
    let [x, y] = pair.to_array();
    f64x2::from_array([y, x])
}

/// For a plain series the pair is (1, 0).
#[inline(always)]
fn times<const IS_PLAIN: bool>([left, right]: Block, pair: f64x2) -> f64x2 {
    let [x, y] = pair.to_array();
    if IS_PLAIN { left } else { left * x + right * y }
}

/// A pair of v, less a row of blocks times u.
#[inline(always)]
fn less<const IS_PLAIN: bool>(v: f64x2, [a, b, c]: [Block; 3], u: [f64x2; 3]) -> f64x2 {
    (v - times::<IS_PLAIN>(a, u[0])) - (times::<IS_PLAIN>(b, u[1]) + times::<IS_PLAIN>(c, u[2]))
}

impl Explained {
    /// S ← Φ S Φᵀ.
    #[inline(always)]
    pub fn carry(&mut self, transition: &Transition<f64>) {
        _ = state!(index => {
            let ((row, column), block) = (PLACES[index], &mut self.0[index]);
            let [diagonal, off] = transition.blocks[row];
            let across = f64x2::from_array([off, if row == 0 { 0.0 } else { -off }]);
            let [left, right] = transition.turn(column, *block);
            *block = [left * diagonal + swapped(left) * across, right * diagonal + swapped(right) * across];
        });
    }

    /// As [`super::state::eliminate`].
    #[inline(always)]
    pub fn eliminate<const IS_PLAIN: bool>(&mut self, loading: &Loading, noise: f64) -> Elimination<f64> {
        let (u, v): ([f64x2; 3], [f64x2; 3]) = (cast(loading.u), cast(loading.v));
        let [s00, s10, s11, s20, s21, s22] = self.0;
        let a = less::<IS_PLAIN>(v[0], [s00, transposed(s10), transposed(s20)], u);
        let b = less::<IS_PLAIN>(v[1], [s10, s11, transposed(s21)], u);
        let c = less::<IS_PLAIN>(v[2], [s20, s21, s22], u);
        let [x, y] = if IS_PLAIN { a + b + c } else { a * u[0] + b * u[1] + c * u[2] }.to_array();
        let process = if IS_PLAIN { x } else { x + y };
        let variance = noise + if process > 0.0 { process } else { 0.0 };
        let weight = 1.0 / variance;
        let gain = [a * weight, b * weight, c * weight];
        _ = state!(index => {
            let ((row, column), [left, right]) = (PLACES[index], &mut self.0[index]);
            let [x, y] = [a, b, c][column].to_array();
            (*left, *right) = (*left + gain[row] * x, *right + gain[row] * y);
        });
        Elimination { variance, weight, gain: cast::<_, State<f64>>(gain) }
    }
}
