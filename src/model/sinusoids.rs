//! Sinusoids fitted at every frequency of a grid, under the model's noise. SIMD lanes go across the frequencies.

use wide::bytemuck::{cast, cast_slice};

use super::{FrequencyGrid, LinearModel, Problem, rotated_waves};
use crate::math::dispatch::{Simd, apart, widest};
use crate::math::lanes::{LANES, Lanes, sin_cos_turns, splat, unpack, weighted_dot};
use crate::math::precision::Doubles;

/// Of a sinusoid's squared length: more than single precision's rounding of it.
const ROUNDING_MARGIN: f64 = 1e-6;

/// The cosines and sines of four neighbouring cells, at each place of a plain column.
struct FourCells<V> {
    cosines: Vec<V>,
    sines: Vec<V>,
    /// The sine and cosine that turn each place on to the next four cells.
    steps: Vec<(f64, f64)>,
}

impl<V: Doubles> FourCells<V> {
    /// The first four.
    fn new(problem: &Problem, grid: &FrequencyGrid) -> Self {
        let times = &cast_slice::<_, f64>(&problem.times)[..problem.noise.basis.places_in_use()];
        let frequencies = Lanes::from_array(std::array::from_fn(|cell| grid.frequency(cell)));
        let (sines, cosines) = times
            .iter()
            .map(|&time| {
                cast::<_, [V; 2]>(<[Lanes; 2]>::from(sin_cos_turns(frequencies * splat(time)))).into()
            })
            .unzip();
        let step = |&time: &Lanes| sin_cos_turns(splat(LANES as f64 * grid.step) * time);
        let (step_sines, step_cosines): (Vec<_>, Vec<_>) = problem.times.iter().map(step).unzip();
        Self { cosines, sines, steps: unpack(&step_sines).into_iter().zip(unpack(&step_cosines)).collect() }
    }

    #[inline(always)]
    fn advance(&mut self) {
        for ((cos, sin), &(by_sin, by_cos)) in self.cosines.iter_mut().zip(&mut self.sines).zip(&self.steps) {
            let (by_sin, by_cos) = (V::of(by_sin), V::of(by_cos));
            (*cos, *sin) = (*cos * by_cos - *sin * by_sin, *sin * by_cos + *cos * by_sin);
        }
    }

    /// The products of the cosines and of the sines with a plain column.
    #[inline(always)]
    fn along(&self, column: &[Lanes]) -> [V; 2] {
        let (mut with_cos, mut with_sin) = (V::default(), V::default());
        for ((&cos, &sin), &value) in self.cosines.iter().zip(&self.sines).zip(cast_slice::<_, f64>(column)) {
            with_cos += cos * V::of(value);
            with_sin += sin * V::of(value);
        }
        [with_cos, with_sin]
    }
}

/// cᵀΣ⁻¹c, cᵀΣ⁻¹s and sᵀΣ⁻¹s in each cell. They are the costly part, and depend on the noise alone.
pub struct SinusoidNorms {
    pub grid: FrequencyGrid,
    /// For each four cells.
    norms: Vec<[Lanes; 3]>,
}

impl SinusoidNorms {
    pub fn new(model: &LinearModel, grid: FrequencyGrid) -> Self {
        let norms = match model.problem.noise.basis.rotates() {
            true => rotated_norms(model, &grid),
            false => widest!(S => unrotated_norms::<<S as Simd>::Doubles>(model, &grid)),
        };
        Self { grid, norms }
    }
}

#[inline(always)]
fn unrotated_norms<V: Doubles>(model: &LinearModel, grid: &FrequencyGrid) -> Vec<[Lanes; 3]> {
    let (factor, mut cells) = (model.factor(), FourCells::<V>::new(&model.problem, grid));
    let weights: &[f64] = cast_slice(factor.weights());
    let mut norms = vec![[Lanes::ZERO; 3]; grid.cells.div_ceil(LANES)];
    let mut decorrelated = [Vec::new(), Vec::new()];
    for norms in &mut norms {
        apart!({
            let mut pair = [&cells.cosines, &cells.sines];
            if !factor.is_diagonal() {
                for (room, column) in decorrelated.iter_mut().zip(pair) {
                    room.clone_from(column);
                    room.resize(weights.len(), V::default());
                    factor.decorrelate_interleaved(room);
                }
                pair = decorrelated.each_ref();
            }
            let [mut cc, mut cs, mut ss] = [V::default(); 3];
            for ((&c, &s), &weight) in pair[0].iter().zip(pair[1]).zip(weights) {
                let weighted = c * V::of(weight);
                (cc, cs, ss) = (cc + weighted * c, cs + weighted * s, ss + s * V::of(weight) * s);
            }
            *norms = cast([cc, cs, ss]);
            cells.advance();
        });
    }
    norms
}

/// A fixed kernel's rotation is in single precision, with the lanes along the rows.
fn rotated_norms(model: &LinearModel, grid: &FrequencyGrid) -> Vec<[Lanes; 3]> {
    let weights = model.factor().weights();
    let mut norms = vec![[Lanes::ZERO; 3]; grid.cells.div_ceil(LANES)];
    rotated_waves::sweep(&model.problem, grid, &mut |cell, [c, s]| {
        let [cc, cs, ss] = [(c, c), (c, s), (s, s)].map(|(left, right)| weighted_dot(left, right, weights));
        // Erring high keeps a sinusoid that other columns explain from seeming to fit.
        let margin = ROUNDING_MARGIN * (cc + ss);
        for (lanes, value) in norms[cell / LANES].iter_mut().zip([cc + margin, cs, ss + margin]) {
            lanes.as_mut_array()[cell % LANES] = value;
        }
    });
    norms
}

/// ln L gains bᵀa − ½ aᵀGa from a sinusoid with amplitudes a, once the other columns are refitted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SinusoidFit<T = f64> {
    /// G: cos·cos, cos·sin, sin·sin.
    pub gram: [T; 3],
    /// b.
    pub projections: [T; 2],
}

impl SinusoidFit {
    /// The least share of cc·ss that the determinant keeps: below it there is only rounding.
    pub const LEAST_INDEPENDENCE: f64 = 1e-12;

    /// The fall in χ² at the best amplitudes under a Gaussian prior of this precision, and det(G + precision).
    pub fn gain(&self, precision: f64) -> (f64, f64) {
        let ([cc, cs, ss], [c, s]) = (self.gram, self.projections);
        let (cc, ss) = (cc.max(0.0) + precision, ss.max(0.0) + precision);
        let determinant =
            (cc * ss - cs * cs).max(precision * precision).max(Self::LEAST_INDEPENDENCE * cc * ss);
        ((ss * c * c - 2.0 * cs * c * s + cc * s * s).max(0.0) / determinant, determinant)
    }
}

/// A sinusoid in each cell, fitted beside the columns of an assembled model. `norms` must be for its noise.
pub fn fit_sinusoids(model: &LinearModel, norms: &SinusoidNorms) -> Vec<SinusoidFit> {
    let lane = |four: &SinusoidFit<Lanes>, lane: usize| SinusoidFit {
        gram: four.gram.map(|lanes| lanes.as_array()[lane]),
        projections: four.projections.map(|lanes| lanes.as_array()[lane]),
    };
    let fours = fit_sinusoids_in_fours(model, norms);
    (0..norms.grid.cells).map(|cell| lane(&fours[cell / LANES], cell % LANES)).collect()
}

/// The fall in χ² from a sinusoid in each cell, whose amplitudes have a Gaussian prior of this precision.
pub fn sinusoid_gains(model: &LinearModel, grid: FrequencyGrid, precision: f64) -> Vec<f64> {
    fit_sinusoids(model, &SinusoidNorms::new(model, grid)).iter().map(|fit| fit.gain(precision).0).collect()
}

/// As [`fit_sinusoids`], with a cell in each lane. The last lanes may lie beyond the grid.
pub fn fit_sinusoids_in_fours(model: &LinearModel, norms: &SinusoidNorms) -> Vec<SinusoidFit<Lanes>> {
    let (problem, (basis, residuals)) = (&model.problem, model.orthonormal());
    // Moving Σ⁻¹ onto these few columns spares decorrelating every sinusoid.
    let dual = |column: &Vec<Lanes>| problem.noise.precision_times(column, model.factor());
    let (duals, residual_dual): (Vec<_>, _) = (basis.iter().map(dual).collect(), dual(&residuals));
    widest!(S => project::<<S as Simd>::Doubles>(problem, norms, &duals, &residual_dual))
}

#[inline(always)]
fn project<V: Doubles>(
    problem: &Problem,
    norms: &SinusoidNorms,
    duals: &[Vec<Lanes>],
    residual_dual: &[Lanes],
) -> Vec<SinusoidFit<Lanes>> {
    let (mut cells, mut fits) =
        (FourCells::<V>::new(problem, &norms.grid), Vec::with_capacity(norms.norms.len()));
    for &norms in &norms.norms {
        apart!({
            let mut gram: [V; 3] = cast(norms);
            for dual in duals {
                let [c, s] = cells.along(dual);
                gram = [gram[0] - c * c, gram[1] - c * s, gram[2] - s * s];
            }
            fits.push(SinusoidFit { gram: cast(gram), projections: cast(cells.along(residual_dual)) });
            cells.advance();
        });
    }
    fits
}
