//! One mode of the posterior, and whether two are the same.

use super::jitter::JitterGuess;
use super::space::{Point, Space};
use crate::math::matrix::{Matrix, dot};
use crate::math::real::{ln, square};

/// Within these squared distances, in standard deviations, a planet or the joint nuisances are in the same place.
const SAME_PLANET: f64 = 1.5;
const SAME_NUISANCES: f64 = 2.0;

/// The nuisances' posterior about a mode.
#[derive(Clone, Debug)]
pub enum NuisanceFit {
    Jitters(Vec<JitterGuess>),
    /// Their covariance.
    Joint(Matrix),
}

impl NuisanceFit {
    /// ln of the root of the covariance's determinant.
    pub(super) fn ln_width(&self) -> Option<f64> {
        match self {
            Self::Jitters(guesses) => Some(guesses.iter().map(|guess| ln(guess.width)).sum()),
            Self::Joint(covariance) => Some(0.5 * covariance.cholesky()?.ln_determinant()),
        }
    }
}

/// Some of a model's planets, in place, with the Gaussian that fits the posterior there.
#[derive(Clone, Debug)]
pub struct Mode {
    pub point: Point,
    /// Whose period prior each planet is under.
    pub labels: Vec<usize>,
    pub nuisances: NuisanceFit,
    /// Over the shapes.
    pub covariance: Matrix,
    /// Laplace's estimate of the evidence here, for one labelling of only these planets.
    pub ln_mass: f64,
}

impl Mode {
    /// Whether each of its planets lies within about a standard deviation of one of the other's, which are as many.
    pub fn has_planets_of(&self, other: &Self, space: &Space) -> bool {
        let dimensions = space.shape_dimensions;
        let mut unmatched: Vec<usize> = (0..other.labels.len()).collect();
        self.point.shapes.iter().enumerate().all(|(planet, shape)| {
            let is_near = |&candidate: &usize| {
                let distance = |axis: usize| {
                    let index = planet * dimensions + axis;
                    square(shape[axis] - other.point.shapes[candidate][axis])
                        / self.covariance[(index, index)]
                };
                (space.exchangeable || self.labels[planet] == other.labels[candidate])
                    && (0..dimensions).map(distance).sum::<f64>() < SAME_PLANET
            };
            unmatched.iter().position(is_near).map(|position| unmatched.remove(position)).is_some()
        })
    }

    /// Squared, in standard deviations. Jitters alone have one mode for given planets, so theirs is zero.
    pub fn distance_to_noise(&self, nuisances: &[f64]) -> f64 {
        let NuisanceFit::Joint(covariance) = &self.nuisances else { return 0.0 };
        let mut gap: Vec<f64> = self.point.nuisances.iter().zip(nuisances).map(|(a, b)| a - b).collect();
        covariance.cholesky().map_or(f64::INFINITY, |factor| {
            factor.whiten(&mut gap);
            dot(&gap, &gap)
        })
    }

    pub fn has_noise_of(&self, other: &Self) -> bool {
        self.distance_to_noise(&other.point.nuisances) < SAME_NUISANCES
    }
}
