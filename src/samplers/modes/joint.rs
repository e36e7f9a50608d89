//! Coordinates for nuisances that are fitted and drawn together.
//!
//! Data tell a series' whole scatter far better than how it divides between jitter and process, so the posterior of
//! those sizes is a curved shell. Its coordinates are the logarithm of their root sum of squares, and a direction in
//! which an even spread over the shell is about a standard normal. So a jitter near zero lies in no long tail. Every
//! other nuisance has its probit, in which its prior is a standard normal.

use crate::math::real::{LN_TAU, exp, expm1, ln, ln_1p, square};
use crate::math::special::{normal_cdf, normal_quantile};
use crate::model::{JeffreysPrior, KernelParameter, Problem, Role, ScalarPrior};

/// The logarithm counts in this unit, which is about its prior's width, as a probit's one is.
const LN_UNIT: f64 = 1.5;
/// Keeps a size at its prior's end within reach of the coordinates.
const LEAST_SHARE: f64 = 1e-12;

/// A nuisance in a shell. It is stretched towards the end of its prior, so that the coordinates have no walls.
#[derive(Clone, Copy)]
struct Size {
    index: usize,
    prior: JeffreysPrior,
    is_signed: bool,
}

impl Size {
    /// The value, and its slope by the stretched one.
    fn bounded(&self, stretched: f64) -> (f64, f64) {
        let shrinkage = 1.0 / (1.0 + square(stretched / self.prior.max)).sqrt();
        (stretched * shrinkage, shrinkage * square(shrinkage))
    }

    fn stretched(&self, value: f64) -> f64 {
        let stretched = value / (1.0 - square(value / self.prior.max)).max(LEAST_SHARE).sqrt();
        if self.is_signed { stretched } else { stretched.max(LEAST_SHARE * self.prior.knee) }
    }
}

/// One series' jitter, whose coordinate is the whole scatter, and how much it sees of the process.
struct Shell {
    jitter: Size,
    /// An amplitude; or the loadings of the process and of its slope, of which the first may have a fixed sign.
    process: Vec<Size>,
}

fn normal_density(x: f64) -> f64 {
    exp(-0.5 * (x * x + LN_TAU))
}

impl Shell {
    /// The process's sizes over the jitter, and the Jacobian of that.
    fn ratios(&self, coordinates: &[f64]) -> ([f64; 2], f64) {
        let x = coordinates[self.process[0].index];
        let Some(second) = self.process.get(1) else {
            let tail = normal_cdf(-x.abs());
            let (below, above) = if x < 0.0 { (tail, 1.0 - tail) } else { (1.0 - tail, tail) };
            return ([below / above, 0.0], normal_density(x) / square(above));
        };
        let (u, slope) = if self.process[0].is_signed {
            (x, 1.0)
        } else {
            let above = normal_cdf(-x);
            (-ln(above), normal_density(x) / above)
        };
        // The jitter's share of the scatter is exp(−r² / 2).
        let squared_radius = (square(u) + square(coordinates[second.index])).max(LEAST_SHARE);
        let squared_ratio = expm1(squared_radius);
        let scale = (squared_ratio / squared_radius).sqrt();
        ([scale * u, scale * coordinates[second.index]], slope * (1.0 + squared_ratio))
    }

    /// Undoes [`Self::ratios`].
    fn write_direction(&self, [first, second]: [f64; 2], coordinates: &mut [f64]) {
        let probit_below = |above: f64| -normal_quantile(above.clamp(LEAST_SHARE, 1.0 - LEAST_SHARE));
        let Some(of_slope) = self.process.get(1) else {
            coordinates[self.process[0].index] = probit_below(1.0 / (1.0 + first));
            return;
        };
        let squared_ratio = (square(first) + square(second)).max(LEAST_SHARE);
        let scale = (ln_1p(squared_ratio) / squared_ratio).sqrt();
        coordinates[of_slope.index] = scale * second;
        coordinates[self.process[0].index] =
            if self.process[0].is_signed { scale * first } else { probit_below(exp(-scale * first)) };
    }
}

pub struct JointCoordinates {
    shells: Vec<Shell>,
    probits: Vec<(usize, ScalarPrior)>,
    /// Of the priors and the probits' normals.
    ln_norm: f64,
}

impl JointCoordinates {
    pub fn new(problem: &Problem) -> Self {
        let (layout, data) = (&problem.layout, &problem.data);
        let size = |role: Role, offset: usize| {
            let index = layout.find(role)? + offset;
            match layout.nuisances[index].prior {
                ScalarPrior::Jeffreys(prior) => Some(Size { index, prior, is_signed: false }),
                ScalarPrior::SignedJeffreys(prior) => Some(Size { index, prior, is_signed: true }),
                _ => None,
            }
        };
        let rows_of =
            |jitter: &usize| (0..data.rows()).filter(|&row| problem.jitter_of(row) == *jitter).count();
        let shell = |series: usize| {
            let jitter = match series {
                0 => size(Role::Jitter, (0..problem.jitters()).max_by_key(rows_of)?),
                _ => size(Role::IndicatorJitter { series }, 0),
            };
            let loadings = [false, true].map(|of_slope| Role::Loading { series, of_slope });
            let roles =
                loadings.into_iter().chain((series == 0).then_some(Role::Kernel(KernelParameter::Amplitude)));
            let process: Vec<Size> = roles.filter_map(|role| size(role, 0)).collect();
            (!process.is_empty()).then_some(Shell { jitter: jitter?, process })
        };
        let shells: Vec<Shell> = (0..=problem.indicators.len()).filter_map(shell).collect();
        let sizes = || shells.iter().flat_map(|shell| shell.process.iter().chain([&shell.jitter]));
        let priors = layout.nuisances.iter().map(|nuisance| nuisance.prior).enumerate();
        let probits: Vec<_> = priors.filter(|(index, _)| sizes().all(|size| size.index != *index)).collect();
        let norms = sizes().map(|size| size.prior.norm() * if size.is_signed { 2.0 } else { 1.0 });
        let ln_norm = -ln(norms.product()) - 0.5 * LN_TAU * probits.len() as f64;
        Self { shells, probits, ln_norm }
    }

    /// Hands over each size's value, and returns the density of the shells' coordinates, but for its norm.
    fn each_size(&self, coordinates: &[f64], mut found: impl FnMut(usize, f64)) -> f64 {
        let mut density = 1.0;
        for shell @ Shell { jitter, process } in &self.shells {
            let (ratios, jacobian) = shell.ratios(coordinates);
            let whole = exp(LN_UNIT * coordinates[jitter.index]);
            let unit = whole / (1.0 + square(ratios[0]) + square(ratios[1])).sqrt();
            density *= LN_UNIT * jacobian;
            for (size, ratio) in process.iter().zip(ratios).chain([(jitter, 1.0)]) {
                let (value, shrinkage) = size.bounded(unit * ratio);
                density *= unit * shrinkage / (value.abs() + size.prior.knee);
                found(size.index, value);
            }
        }
        density
    }

    /// In the layout's order and units.
    pub fn values(&self, coordinates: &[f64]) -> Vec<f64> {
        let mut values = coordinates.to_vec();
        self.probits.iter().for_each(|(index, prior)| values[*index] = prior.at_probit(coordinates[*index]));
        self.each_size(coordinates, |index, value| values[index] = value);
        values
    }

    /// Undoes [`Self::values`].
    pub fn coordinates(&self, values: &[f64]) -> Vec<f64> {
        let mut coordinates = values.to_vec();
        self.probits.iter().for_each(|(index, prior)| coordinates[*index] = prior.probit(values[*index]));
        for shell @ Shell { jitter, process } in &self.shells {
            let unit = jitter.stretched(values[jitter.index]);
            let ratio = |size: &Size| size.stretched(values[size.index]) / unit;
            let ratios = [0, 1].map(|rank| process.get(rank).map_or(0.0, ratio));
            shell.write_direction(ratios, &mut coordinates);
            coordinates[jitter.index] =
                ln(unit * (1.0 + square(ratios[0]) + square(ratios[1])).sqrt()) / LN_UNIT;
        }
        coordinates
    }

    /// Of the coordinates.
    pub fn ln_prior(&self, coordinates: &[f64]) -> f64 {
        let squares: f64 = self.probits.iter().map(|(index, _)| square(coordinates[*index])).sum();
        let ln_prior = self.ln_norm - 0.5 * squares + ln(self.each_size(coordinates, |_, _| {}));
        if ln_prior.is_finite() { ln_prior } else { f64::NEG_INFINITY }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::matrix::Matrix;
    use crate::math::random::Stream;
    use crate::model::{IndicatorModel, ModelSpec, Noise, Recipe, SimulatedIndicator, twin};

    #[test]
    fn the_prior_of_the_coordinates_is_that_of_the_values_times_the_jacobian() {
        const STEP: f64 = 1e-5;
        let data = Recipe { rows: 20, indicators: SimulatedIndicator::TYPICAL.to_vec(), ..twin(1).unwrap() }
            .dataset("");
        let mut stream = Stream::new(1, "joint");
        for indicators in [vec![], vec![0, 1]] {
            let indicator_model = IndicatorModel::Shared;
            let spec =
                ModelSpec { noise: Noise::Activity, indicators, indicator_model, ..Default::default() };
            let problem = Problem::new(data.clone().into(), spec);
            let (joint, nuisances) = (JointCoordinates::new(&problem), &problem.layout.nuisances);
            for _ in 0..100 {
                let values = Vec::from_iter(
                    nuisances.iter().map(|each| each.prior.quantile(stream.between(0.1, 0.9))),
                );
                let at = joint.coordinates(&values);
                assert!(
                    joint
                        .values(&at)
                        .iter()
                        .zip(&values)
                        .all(|(back, value)| (back / value - 1.0).abs() < 1e-6)
                );
                let slopes = |axis: usize| {
                    let side = |by: f64| {
                        joint
                            .values(&Vec::from_iter((0..at.len()).map(|i| at[i] + by * f64::from(i == axis))))
                    };
                    Vec::from_iter(
                        side(STEP).iter().zip(side(-STEP)).map(|(up, down)| (up - down) / (2.0 * STEP)),
                    )
                };
                let slopes: Vec<Vec<f64>> = (0..at.len()).map(slopes).collect();
                let squared = Matrix::from_fn(at.len(), |i, j| slopes.iter().map(|by| by[i] * by[j]).sum());
                let ln_prior: f64 =
                    nuisances.iter().zip(&values).map(|(each, &x)| each.prior.ln_density(x)).sum();
                let expected = ln_prior + 0.5 * squared.cholesky().unwrap().ln_determinant();
                assert!((joint.ln_prior(&at) - expected).abs() < 1e-4, "{values:?}");
            }
        }
    }
}
