//! A planet's two linear amplitudes, K cos ω and −K sin ω.
//!
//! Their prior is isotropic, with density p(K) / 2πK. A mixture of centred Gaussians follows it closely, and
//! times a Gaussian likelihood is again such a mixture. It only proposes: weights use the true prior.

use std::f64::consts::{PI, TAU};

use wide::bytemuck::cast_slice;

use crate::math::lanes::{LANES, Lanes, exp_of_negative, ln_of_positive, padded, splat, total};
use crate::math::random::Stream;
use crate::math::real::{LN_TAU, atan2, hypot, ln, sincos, square};
use crate::math::special::truncated_normal;
use crate::model::{JeffreysPrior, Problem, SinusoidFit};

/// Between neighbouring widths. The mixture then ripples about the prior by a few per cent.
const WIDTH_RATIO: f64 = 2.3;
const MAX_WIDTHS: usize = 48;
/// A Gaussian of width w puts its amplitudes near w / this, so the widths' range and knee are scaled by it.
const WIDTH_PER_AMPLITUDE: f64 = 0.8;
/// The narrowest width, as a share of the least amplitude that the data or the prior can tell from none.
const NARROWEST_SHARE: f64 = 0.02;
/// A periodogram only guides, so it makes do with fewer widths, and counts the narrowest as no planet.
const COARSE_WIDTH_RATIO: f64 = 3.5;
const COARSE_NARROWEST_SHARE: f64 = 0.5;
/// Newton's steps towards the best amplitudes on the bound.
const STEPS_TO_BOUND: usize = 8;
/// The arc is drawn this much wider than its curvature says, and only while it is this narrow, in radians.
const ARC_WIDENING: f64 = 1.3;
const WIDEST_ARC: f64 = 0.3;

pub struct AmplitudePrior {
    prior: JeffreysPrior,
    /// 1 / width², from the widest down.
    precisions: Vec<Lanes>,
    /// Each Gaussian's share, times its precision.
    heights: Vec<Lanes>,
    /// The same two for a periodogram, and the share that is narrower than all of them.
    coarse: Vec<(f64, f64)>,
    coarse_rest: f64,
}

/// Precisions and heights, for the widths from that of `largest` down to `narrowest`. There is always one.
fn mixture(prior: JeffreysPrior, largest: f64, narrowest: f64, ratio: f64) -> Vec<(f64, f64)> {
    let next = |width: &f64| Some(width / ratio).filter(|&width| width > narrowest);
    let widths = std::iter::successors(Some(WIDTH_PER_AMPLITUDE * largest), next).take(MAX_WIDTHS);
    let share = |width: f64| width / (WIDTH_PER_AMPLITUDE * prior.knee + width) * ln(ratio) / prior.norm();
    widths.map(|width| (1.0 / square(width), share(width) / square(width))).collect()
}

/// Four sinusoids' fits, or one four times.
pub struct Fits {
    gram: [Lanes; 3],
    projections: [Lanes; 2],
}

impl Fits {
    #[inline(always)]
    pub fn new(&SinusoidFit { gram: [cc, cs, ss], projections }: &SinusoidFit<Lanes>) -> Self {
        Self { gram: [cc.fast_max(Lanes::ZERO), cs, ss.fast_max(Lanes::ZERO)], projections }
    }

    /// As [`SinusoidFit::gain`], but with the determinant's inverse.
    #[inline(always)]
    fn gains(&self, precision: Lanes) -> (Lanes, Lanes) {
        let ([cc, cs, ss], [c, s]) = (self.gram, self.projections);
        let (cc, ss) = (cc + precision, ss + precision);
        let least = (precision * precision).fast_max(splat(SinusoidFit::LEAST_INDEPENDENCE) * cc * ss);
        let inverse = Lanes::ONE / (cc * ss - cs * cs).fast_max(least);
        ((ss * c * c - (cs + cs) * c * s + cc * s * s).fast_max(Lanes::ZERO) * inverse, inverse)
    }
}

#[inline(always)]
fn shortfall(gain: Lanes, top: Lanes) -> Lanes {
    exp_of_negative(splat(0.5) * (top - gain).fast_max(Lanes::ZERO))
}

impl AmplitudePrior {
    /// No K above `plausible` is likely.
    pub fn new(problem: &Problem, plausible: f64) -> Self {
        let prior = problem.spec.priors.amplitude;
        let noise_floor = problem.data.median_sigma() / (problem.data.rows() as f64).sqrt();
        let narrowest = NARROWEST_SHARE * noise_floor.min(prior.knee).min(prior.max);
        let (mut precisions, heights): (Vec<f64>, Vec<f64>) =
            mixture(prior, prior.max, narrowest, WIDTH_RATIO).into_iter().unzip();
        precisions.resize(precisions.len().next_multiple_of(LANES), 1.0);
        let narrowest = COARSE_NARROWEST_SHARE * noise_floor;
        let coarse = mixture(prior, plausible.min(prior.max), narrowest, COARSE_WIDTH_RATIO);
        let least_width = 1.0 / (coarse[coarse.len() - 1].0 * COARSE_WIDTH_RATIO).sqrt();
        let coarse_rest = prior.cdf(least_width / WIDTH_PER_AMPLITUDE);
        Self { prior, precisions: padded(&precisions), heights: padded(&heights), coarse, coarse_rest }
    }

    /// The true prior's density in the plane.
    pub fn ln_density(&self, amplitude: f64) -> f64 {
        self.prior.ln_density(amplitude) - ln(TAU * amplitude)
    }

    /// Each Gaussian's integral against the likelihood, as multiples of exp(the value returned).
    fn integrals(&self, fit: &SinusoidFit, integrals: &mut [Lanes]) -> f64 {
        let fits =
            Fits::new(&SinusoidFit { gram: fit.gram.map(splat), projections: fit.projections.map(splat) });
        let mut top = None;
        for ((integral, &precisions), &heights) in
            integrals.iter_mut().zip(&self.precisions).zip(&self.heights)
        {
            let (gains, inverses) = fits.gains(precisions);
            let widest_gain = *top.get_or_insert(gains.to_array()[0]);
            *integral = heights * inverses.sqrt() * shortfall(gains, splat(widest_gain));
        }
        0.5 * top.unwrap_or(0.0)
    }

    /// Roughly ln of the Bayes factor of adding each sinusoid, and the fall in χ² that it gives.
    #[inline]
    pub fn ln_bayes_factors(&self, fits: &Fits) -> (Lanes, Lanes) {
        let (precision, height) = self.coarse[0];
        let (top, inverse) = fits.gains(splat(precision));
        let mut sum = splat(height) * inverse.sqrt() + splat(self.coarse_rest) * shortfall(Lanes::ZERO, top);
        for &(precision, height) in &self.coarse[1..] {
            let (gain, inverse) = fits.gains(splat(precision));
            sum += splat(height) * inverse.sqrt() * shortfall(gain, top);
        }
        (splat(0.5) * top + ln_of_positive(sum), top)
    }

    /// Amplitudes from nearly their conditional posterior, and ln of the density that they were drawn from.
    pub fn draw(&self, fit: &SinusoidFit, stream: &mut Stream) -> ([f64; 2], f64) {
        if let Some(drawn) = self.draw_at_bound(fit, stream) {
            return drawn;
        }
        let integrals = &mut [Lanes::ZERO; MAX_WIDTHS / LANES][..self.heights.len()];
        let ln_scale = self.integrals(fit, integrals);
        let integrals: &[f64] = cast_slice(integrals);
        let precision = cast_slice::<_, f64>(&self.precisions)[stream.pick(integrals)];
        let ([cc, cs, ss], [c, s]) = (fit.gram, fit.projections);
        let (cc_prior, determinant) = (cc + precision, fit.gain(precision).1);
        let y = (cc_prior * s - cs * c) / determinant + stream.normal() * (cc_prior / determinant).sqrt();
        let x = (c - cs * y) / cc_prior + stream.normal() / cc_prior.sqrt();

        let half_square = splat(0.5 * (x * x + y * y));
        let add = |sum: Lanes, (&precisions, &heights): (&Lanes, &Lanes)| {
            sum + heights * exp_of_negative(precisions * half_square)
        };
        let mixture = total(self.precisions.iter().zip(&self.heights).fold(Lanes::ZERO, add));
        let ln_likelihood = c * x + s * y - 0.5 * (cc * x * x + 2.0 * cs * x * y + ss * y * y);
        ([x, y], ln_likelihood - ln_scale + ln(mixture / (TAU * integrals.iter().sum::<f64>())))
    }

    /// Where the data want a K well beyond the prior's, the posterior is a thin arc at the bound.
    fn draw_at_bound(&self, fit: &SinusoidFit, stream: &mut Stream) -> Option<([f64; 2], f64)> {
        let ([cc, cs, ss], [c, s], max) = (fit.gram, fit.projections, self.prior.max);
        let solve = |ridge: f64, [c, s]: [f64; 2]| {
            let determinant = fit.gain(ridge).1;
            [((ss + ridge) * c - cs * s) / determinant, ((cc + ridge) * s - cs * c) / determinant]
        };
        let (mut ridge, mut best) = (0.0, solve(0.0, fit.projections));
        if square(best[0]) + square(best[1]) <= square(max) {
            return None;
        }
        for _ in 0..STEPS_TO_BOUND {
            let (length, turned) = (hypot(best[0], best[1]), solve(ridge, best));
            ridge += (length / max - 1.0) * square(length) / (best[0] * turned[0] + best[1] * turned[1]);
            best = solve(ridge, fit.projections);
        }
        let along = |x: f64, y: f64| cc * x * x + 2.0 * cs * x * y + ss * y * y;
        let angle_width = ARC_WIDENING / (along(-best[1], best[0]) + ridge * square(max)).sqrt();
        if angle_width.is_nan() || angle_width > WIDEST_ARC {
            return None;
        }
        let (turn, ln_turn_mass) = truncated_normal(stream.uniform(), -PI / angle_width, PI / angle_width);
        let (sin, cos) = sincos(atan2(best[1], best[0]) + turn * angle_width);
        let width = 1.0 / along(cos, sin).sqrt();
        let centre = (c * cos + s * sin) * square(width);
        let (z, ln_mass) = truncated_normal(stream.uniform(), -centre / width, (max - centre) / width);
        let radius = (centre + z * width).min(max * (1.0 - 1e-15));
        let ln_norm = LN_TAU + ln(angle_width * width * radius) + ln_turn_mass + ln_mass;
        Some(([radius * cos, radius * sin], -0.5 * (turn * turn + z * z) - ln_norm))
    }
}
