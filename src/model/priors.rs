//! Normalised priors. The defaults are those of Nelson et al. (2020), section 2.2.

use serde::{Deserialize, Serialize};

use crate::math::real::{exp, expm1, ln, ln_1p, pow, square};
use crate::math::special::{beta_cdf, beta_quantile, ln_beta};
use crate::math::weights::ln_add;

/// Log-uniform, in days.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct PeriodRange {
    pub min: f64,
    pub max: f64,
}

impl PeriodRange {
    pub const BROAD: Self = Self { min: 1.25, max: 1e4 };

    pub fn ln_width(&self) -> f64 {
        ln(self.max / self.min)
    }

    pub fn contains(&self, period: f64) -> bool {
        (self.min..=self.max).contains(&period)
    }

    pub fn ln_density(&self, period: f64) -> f64 {
        if self.contains(period) { -ln(period * self.ln_width()) } else { f64::NEG_INFINITY }
    }

    pub fn cdf(&self, period: f64) -> f64 {
        ln(period / self.min) / self.ln_width()
    }

    pub fn quantile(&self, share: f64) -> f64 {
        (self.min * exp(share * self.ln_width())).min(self.max)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PeriodPrior {
    /// One range for every planet.
    Shared(PeriodRange),
    /// The ranges that come with a built-in dataset. A study turns this into `Each`.
    Narrow,
    /// Planet i has range i, with no ordering.
    Each(Vec<PeriodRange>),
}

/// The modified Jeffreys prior, 1 / (x + knee) on (0, max]: flat below the knee and log-uniform above.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct JeffreysPrior {
    pub knee: f64,
    pub max: f64,
}

impl JeffreysPrior {
    /// ∫ dx / (x + knee).
    pub fn norm(&self) -> f64 {
        ln_1p(self.max / self.knee)
    }

    pub fn ln_density(&self, x: f64) -> f64 {
        if (0.0..=self.max).contains(&x) { -ln((x + self.knee) * self.norm()) } else { f64::NEG_INFINITY }
    }

    pub fn cdf(&self, x: f64) -> f64 {
        ln_1p(x / self.knee) / self.norm()
    }

    pub fn quantile(&self, share: f64) -> f64 {
        (self.knee * expm1(share * self.norm())).min(self.max)
    }
}

/// On [0, 1).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum EccentricityPrior {
    Rayleigh { sigma: f64 },
    Beta { a: f64, b: f64 },
    Uniform,
}

impl EccentricityPrior {
    /// Quantiles stop here, so that rounding never gives an open orbit.
    pub const MAX: f64 = 1.0 - 1e-9;

    pub fn ln_density(&self, e: f64) -> f64 {
        match *self {
            _ if !(0.0..1.0).contains(&e) => f64::NEG_INFINITY,
            Self::Rayleigh { sigma } => {
                ln(e / (square(sigma) * rayleigh(1.0, sigma))) - 0.5 * square(e / sigma)
            }
            Self::Beta { a, b } => (a - 1.0) * ln(e.max(1e-300)) + (b - 1.0) * ln_1p(-e) - ln_beta(a, b),
            Self::Uniform => 0.0,
        }
    }

    pub fn cdf(&self, e: f64) -> f64 {
        match *self {
            Self::Rayleigh { sigma } => rayleigh(e, sigma) / rayleigh(1.0, sigma),
            Self::Beta { a, b } => beta_cdf(e, a, b),
            Self::Uniform => e,
        }
    }

    pub fn quantile(&self, share: f64) -> f64 {
        let e = match *self {
            Self::Rayleigh { sigma } => sigma * (-2.0 * ln_1p(-share * rayleigh(1.0, sigma))).sqrt(),
            Self::Beta { a, b } => beta_quantile(share, a, b),
            Self::Uniform => share,
        };
        e.min(Self::MAX)
    }

    /// The eccentricity at the distance from the origin of a pair of standard normals.
    pub fn at_radius(&self, radius: f64) -> f64 {
        /// Beyond this the share below rounds towards one.
        const TAIL_RADIUS: f64 = 3.0;
        /// Keeps the share above within double precision.
        const LEAST_LN_SHARE: f64 = -600.0;
        if radius == 0.0 {
            return 0.0;
        }
        // Strong signals can reach far into the prior's tail, so work with the share above.
        let ln_above = -0.5 * radius * radius;
        let e = match *self {
            _ if radius < TAIL_RADIUS => self.quantile(-expm1(ln_above)),
            Self::Rayleigh { sigma } => {
                let ln_cut = -0.5 / square(sigma);
                sigma * (-2.0 * ln_add(ln_above + ln(-expm1(ln_cut)), ln_cut)).sqrt()
            }
            Self::Beta { a, b } => 1.0 - beta_quantile(exp(ln_above.max(LEAST_LN_SHARE)), b, a),
            Self::Uniform => -expm1(ln_above),
        };
        e.min(Self::MAX)
    }

    /// Undoes [`Self::at_radius`] by this many bisections.
    pub fn radius(&self, eccentricity: f64, bisections: u32) -> f64 {
        /// The prior's share beyond twice this is under 10⁻²⁰⁰.
        const MIDDLE: f64 = 16.0;
        let bisect = |(radius, stride): (f64, f64), _| {
            (
                if self.at_radius(radius) < eccentricity { radius + stride } else { radius - stride },
                0.5 * stride,
            )
        };
        (0..bisections).fold((MIDDLE, 0.5 * MIDDLE), bisect).0
    }
}

/// The distribution function before truncation.
fn rayleigh(e: f64, sigma: f64) -> f64 {
    -expm1(-0.5 * square(e / sigma))
}

/// The prior over the number of planets.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ModelPrior {
    /// βⁿ for n planets, and the rest for none.
    Geometric {
        beta: f64,
    },
    Equal,
}

impl ModelPrior {
    /// The probability of `planets`, among models with up to three planets, or up to `most` if that is more.
    pub fn probability(&self, planets: usize, most: usize) -> f64 {
        let most = most.max(3);
        match *self {
            Self::Geometric { beta } if planets > 0 => pow(beta, planets as f64),
            Self::Geometric { beta } => 1.0 - (1..=most).map(|n| pow(beta, n as f64)).sum::<f64>(),
            Self::Equal => 1.0 / (most + 1) as f64,
        }
    }
}

/// Speeds are in m/s. ω and the mean anomaly are always uniform.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Priors {
    pub period: PeriodPrior,
    pub amplitude: JeffreysPrior,
    pub eccentricity: EccentricityPrior,
    pub jitter: JeffreysPrior,
    /// Each offset is uniform within this of its centre.
    pub offset_half_width: f64,
    /// Each term of the trend is uniform within this, at the ends of the data.
    pub trend_half_width: f64,
    pub models: ModelPrior,
}

impl Default for Priors {
    fn default() -> Self {
        Self {
            period: PeriodPrior::Shared(PeriodRange::BROAD),
            amplitude: JeffreysPrior { knee: 1.0, max: 999.0 },
            eccentricity: EccentricityPrior::Rayleigh { sigma: 0.2 },
            jitter: JeffreysPrior { knee: 1.0, max: 99.0 },
            offset_half_width: 1000.0,
            trend_half_width: 1000.0,
            models: ModelPrior::Geometric { beta: 1.0 / 3.0 },
        }
    }
}

impl Priors {
    /// The range of a planet, counted from zero. `Narrow` must have been resolved.
    pub fn period_range(&self, planet: usize) -> PeriodRange {
        match &self.period {
            PeriodPrior::Shared(range) => *range,
            PeriodPrior::Each(ranges) => ranges[planet],
            PeriodPrior::Narrow => unreachable!("a study resolves narrow ranges before it builds a problem"),
        }
    }

    /// Whether swapping two planets leaves the prior unchanged, so that every mode has n! copies.
    pub fn planets_are_exchangeable(&self) -> bool {
        matches!(self.period, PeriodPrior::Shared(_))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The density is the slope of a distribution function that the quantile inverts, so it integrates to one.
    fn check(ln_density: impl Fn(f64) -> f64, cdf: impl Fn(f64) -> f64, quantile: impl Fn(f64) -> f64) {
        for share in [0.001, 0.2, 0.5, 0.9, 0.999] {
            let x = quantile(share);
            assert!((cdf(x) - share).abs() < 1e-10);
            let slope = (cdf(x * (1.0 + 1e-6)) - cdf(x * (1.0 - 1e-6))) / (2e-6 * x);
            assert!((ln(slope) - ln_density(x)).abs() < 1e-5);
        }
    }

    #[test]
    fn priors_are_normalised() {
        let Priors { amplitude, eccentricity, models, .. } = Priors::default();
        let range = PeriodRange::BROAD;
        check(|x| range.ln_density(x), |x| range.cdf(x), |x| range.quantile(x));
        check(|x| amplitude.ln_density(x), |x| amplitude.cdf(x), |x| amplitude.quantile(x));
        assert_eq!((range.cdf(1e4), amplitude.cdf(999.0)), (1.0, 1.0));
        for prior in [eccentricity, EccentricityPrior::Beta { a: 0.867, b: 3.03 }, EccentricityPrior::Uniform]
        {
            check(|x| prior.ln_density(x), |x| prior.cdf(x), |x| prior.quantile(x));
            assert_eq!(prior.cdf(1.0), 1.0);
        }
        assert!((models.probability(0, 2) - 14.0 / 27.0).abs() < 1e-15);
        assert!(((0..=5).map(|n| models.probability(n, 5)).sum::<f64>() - 1.0).abs() < 1e-15);
    }
}
