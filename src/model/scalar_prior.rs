//! The prior of one nuisance parameter.

use super::{JeffreysPrior, PeriodRange};
use crate::math::real::{LN_TAU, ln, square};
use crate::math::special::{normal_cdf, normal_quantile};

/// Shares are kept this far from 0 and 1, where a normal's quantile is infinite.
const LEAST_SHARE: f64 = 1e-15;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ScalarPrior {
    Jeffreys(JeffreysPrior),
    /// The same for the size, with either sign.
    SignedJeffreys(JeffreysPrior),
    LogUniform(PeriodRange),
    Normal {
        mean: f64,
        sigma: f64,
    },
}

impl ScalarPrior {
    pub fn ln_density(&self, x: f64) -> f64 {
        match self {
            Self::Jeffreys(prior) => prior.ln_density(x),
            Self::SignedJeffreys(prior) => prior.ln_density(x.abs()) - std::f64::consts::LN_2,
            Self::LogUniform(range) => range.ln_density(x),
            Self::Normal { mean, sigma } => -0.5 * (square((x - mean) / sigma) + LN_TAU) - ln(*sigma),
        }
    }

    pub fn cdf(&self, x: f64) -> f64 {
        match self {
            Self::Jeffreys(prior) => prior.cdf(x),
            Self::SignedJeffreys(prior) => 0.5 + 0.5 * prior.cdf(x.abs()).copysign(x),
            Self::LogUniform(range) => range.cdf(x),
            Self::Normal { mean, sigma } => normal_cdf((x - mean) / sigma),
        }
    }

    pub fn quantile(&self, share: f64) -> f64 {
        match self {
            Self::Jeffreys(prior) => prior.quantile(share),
            Self::SignedJeffreys(prior) => prior.quantile((2.0 * share - 1.0).abs()).copysign(share - 0.5),
            Self::LogUniform(range) => range.quantile(share),
            Self::Normal { .. } => {
                self.at_probit(normal_quantile(share.clamp(LEAST_SHARE, 1.0 - LEAST_SHARE)))
            }
        }
    }

    /// The value at a coordinate in which this prior is a standard normal.
    pub fn at_probit(&self, probit: f64) -> f64 {
        match self {
            Self::Normal { mean, sigma } => mean + sigma * probit,
            _ => self.quantile(normal_cdf(probit)),
        }
    }

    /// Undoes [`Self::at_probit`]. A value outside the prior goes to its far tail.
    pub fn probit(&self, x: f64) -> f64 {
        match self {
            Self::Normal { mean, sigma } => (x - mean) / sigma,
            _ => normal_quantile(self.cdf(x).clamp(LEAST_SHARE, 1.0 - LEAST_SHARE)),
        }
    }
}
