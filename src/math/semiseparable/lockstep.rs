//! XᵀΣ⁻¹X for four values of Σ at once, one in each lane.
//!
//! The factor's recursion is serial in the rows, so this is the only way for it to fill SIMD registers. Nothing is
//! kept of it beyond a few rows.

use wide::bytemuck::{cast, cast_slice, cast_slice_mut};

use super::state::{
    Loading, SUBNORMAL_GUARD, State, Transition, eliminate, observe, state, write_transitions,
};
use super::{Observation, Terms, is_plain};
use crate::math::dispatch::{Simd, widest};
use crate::math::lanes::{LANES, Lanes, ln_of_positive};
use crate::math::precision::{AnyDoubles, Doubles};

/// Rows that are taken together. Their variances' product cannot overflow, and their factor stays in the cache.
const BLOCK: usize = 8;

/// What the four covariances have in common.
pub struct Sampling<'a> {
    pub observations: &'a [Observation],
    /// From each time to the next.
    pub lags: &'a [f64],
    /// By position: the diagonal that is added to the kernel, before any jitter.
    pub variances: &'a [f64],
}

pub enum Column<'a> {
    Common(&'a [f64]),
    Each([&'a [f64]; LANES]),
}

#[derive(Clone, Debug, Default)]
pub struct Lockstep {
    matern_rate: Lanes,
    damping: Lanes,
    frequency: Lanes,
    /// For each series, u and v.
    loadings: Vec<[State<Lanes>; 2]>,
    is_plain: [bool; LANES],
    squared_jitters: Vec<Lanes>,
    /// For each column: its state, and its innovations in the present block.
    states: Vec<State<Lanes>>,
    innovations: Vec<[Lanes; BLOCK]>,
    /// The lower triangle of XᵀΣ⁻¹X, row by row.
    pub products: Vec<Lanes>,
    pub ln_determinant: Lanes,
}

/// The factor in one block. Rows beyond the last have no weight.
struct Block<V> {
    /// For each row that is later than the one before.
    transitions: [Transition<V>; BLOCK],
    gains: [State<V>; BLOCK],
    weights: [V; BLOCK],
}

fn set(lanes: &mut Lanes, lane: usize, value: f64) {
    lanes.as_mut_array()[lane] = value;
}

impl Lockstep {
    /// Sets one lane's covariance.
    pub fn set(&mut self, lane: usize, terms: &Terms, loadings: &[Loading], jitters: &[f64]) {
        set(&mut self.matern_rate, lane, terms.matern_rate);
        set(&mut self.damping, lane, terms.damping);
        set(&mut self.frequency, lane, terms.frequency);
        self.is_plain[lane] = is_plain(loadings);
        self.loadings.resize(loadings.len(), Default::default());
        for (held, Loading { u, v }) in self.loadings.iter_mut().zip(loadings) {
            let entries = held.as_flattened_mut().iter_mut().zip(u.iter().chain(v));
            entries.for_each(|(lanes, &value)| set(lanes, lane, value));
        }
        self.squared_jitters.resize(jitters.len(), Lanes::ZERO);
        self.squared_jitters
            .iter_mut()
            .zip(jitters)
            .for_each(|(lanes, jitter)| set(lanes, lane, jitter * jitter));
    }

    /// Computes the products and the determinant. Every lane must have been set.
    pub fn run(&mut self, sampling: &Sampling, columns: &[Column]) {
        self.states.clear();
        self.states.resize(columns.len(), Default::default());
        self.innovations.resize(columns.len(), Default::default());
        self.innovations.fill(Default::default());
        self.products.clear();
        self.products.resize(columns.len() * (columns.len() + 1) / 2, Lanes::ZERO);
        match self.is_plain == [true; LANES] {
            true => {
                widest!(S => self.sweep::<true, <S as Simd>::WideDoubles, <S as Simd>::Doubles>(sampling, columns))
            }
            false => {
                widest!(S => self.sweep::<false, <S as Simd>::WideDoubles, <S as Simd>::Doubles>(sampling, columns))
            }
        }
    }

    #[inline(always)]
    fn sweep<const IS_PLAIN: bool, Wide: AnyDoubles + From<V>, V: Doubles>(
        &mut self,
        sampling: &Sampling,
        columns: &[Column],
    ) {
        let zero = V::default();
        let (mut explained, mut lags, mut ln_determinant) = (State::default(), sampling.lags, zero);
        let rates: [V; 3] = cast([self.matern_rate, self.damping, self.frequency]);
        let mut block =
            Block { transitions: Default::default(), gains: Default::default(), weights: [zero; BLOCK] };
        for observations in sampling.observations.chunks(BLOCK) {
            let advances = observations.iter().filter(|observation| observation.advances).count();
            let mut own_lags = [zero; BLOCK];
            for (own, &lag) in own_lags.iter_mut().zip(lags) {
                *own = V::of(lag);
            }
            lags = &lags[advances..];
            write_transitions::<Wide, V>(
                rates,
                &own_lags[..advances.next_multiple_of(Wide::CHUNKS)],
                #[inline(always)]
                |index, transition| block.transitions[index] = transition,
            );
            let (mut determinant, mut transitions) = (V::of(1.0), block.transitions.iter());
            for (row, observation) in observations.iter().enumerate() {
                if observation.advances
                    && let Some(transition) = transitions.next()
                {
                    transition.carry(&mut explained);
                }
                let [u, v] = cast_slice::<_, [State<V>; 2]>(&self.loadings)[usize::from(observation.series)];
                let noise = V::of(sampling.variances[observation.position as usize])
                    + cast(self.squared_jitters[usize::from(observation.jitter)]);
                let step = eliminate::<IS_PLAIN, V>(&mut explained, &Loading { u, v }, noise);
                (block.gains[row], block.weights[row]) = (step.gain, step.weight);
                determinant = determinant * step.variance;
            }
            block.weights[observations.len()..].fill(zero);
            ln_determinant += ln_of_positive(determinant);
            self.decorrelate::<IS_PLAIN, V>(observations, &block, columns);
            self.add_products(&block.weights);
        }
        self.ln_determinant = cast(ln_determinant);
    }

    #[inline(always)]
    fn decorrelate<const IS_PLAIN: bool, V: Doubles>(
        &mut self,
        observations: &[Observation],
        block: &Block<V>,
        columns: &[Column],
    ) {
        let loadings = cast_slice::<_, [State<V>; 2]>(&self.loadings);
        let states = cast_slice_mut::<_, State<V>>(&mut self.states);
        let innovations = cast_slice_mut::<_, [V; BLOCK]>(&mut self.innovations);
        for ((column, held), innovations) in columns.iter().zip(states).zip(innovations) {
            let (mut state, mut transitions) = (*held, block.transitions.iter());
            for (row, observation) in observations.iter().enumerate() {
                if observation.advances
                    && let Some(transition) = transitions.next()
                {
                    state = transition.times(state);
                }
                let at = observation.position as usize;
                let value: V = match column {
                    Column::Common(values) => V::of(values[at]),
                    Column::Each([a, b, c, d]) => cast([a[at], b[at], c[at], d[at]]),
                };
                let u = &loadings[if IS_PLAIN { 0 } else { usize::from(observation.series) }][0];
                let innovation = value + V::of(SUBNORMAL_GUARD) - observe::<IS_PLAIN, V, V>(u, &state);
                innovations[row] = innovation;
                state = state!(i => state[i] + block.gains[row][i] * innovation);
            }
            *held = state;
        }
    }

    #[inline(always)]
    fn add_products<V: Doubles>(&mut self, weights: &[V; BLOCK]) {
        let innovations = cast_slice::<_, [V; BLOCK]>(&self.innovations);
        let mut products = cast_slice_mut::<_, V>(&mut self.products).iter_mut();
        for (index, own) in innovations.iter().enumerate() {
            let mut weighted = *own;
            for row in 0..BLOCK {
                weighted[row] = weighted[row] * weights[row];
            }
            for (other, product) in innovations[..=index].iter().zip(&mut products) {
                let mut sum = weighted[0] * other[0];
                for row in 1..BLOCK {
                    sum += weighted[row] * other[row];
                }
                *product += sum;
            }
        }
    }
}
