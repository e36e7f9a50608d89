//! A planet's two linear amplitudes, K cos ω and −K sin ω.
//!
//! Their prior is isotropic, with density p(K) / 2πK. A mixture of centred Gaussians follows it closely, and
//! times a Gaussian likelihood is again such a mixture. It only proposes: weights use the true prior.

use std::f64::consts::{PI, TAU};

use crate::math::random::Stream;
use crate::math::real::{LN_TAU, atan2, exp, hypot, ln, sincos, square};
use crate::math::special::truncated_normal;
use crate::model::{JeffreysPrior, Problem, SinusoidFit};

/// Between neighbouring widths. The mixture then ripples about the prior by a few per cent.
const WIDTH_RATIO: f64 = 2.3;
const MAX_WIDTHS: usize = 48;
/// A Gaussian of width w puts its amplitudes near w / this, so the widths' range and knee are scaled by it.
const WIDTH_PER_AMPLITUDE: f64 = 0.8;
/// The narrowest width, as a share of the least amplitude that the data or the prior can tell from none.
const NARROWEST_SHARE: f64 = 0.02;
/// A Gaussian this far out, in ln density, adds nothing to the mixture.
const NEGLIGIBLE_EXPONENT: f64 = 60.0;
/// Newton's steps towards the best amplitudes on the bound.
const STEPS_TO_BOUND: usize = 8;
/// The arc is drawn this much wider than its curvature says, and only while it is this narrow, in radians.
const ARC_WIDENING: f64 = 1.3;
const WIDEST_ARC: f64 = 0.3;

pub struct AmplitudePrior {
    prior: JeffreysPrior,
    /// 1 / width², from the widest down.
    precisions: Vec<f64>,
    /// Each Gaussian's share, times its precision.
    heights: Vec<f64>,
}

impl AmplitudePrior {
    pub fn new(problem: &Problem) -> Self {
        let prior = problem.spec.priors.amplitude;
        let noise_floor = problem.data.median_sigma() / (problem.data.rows() as f64).sqrt();
        let narrowest = NARROWEST_SHARE * noise_floor.min(prior.knee).min(prior.max);
        let widths =
            std::iter::successors(Some(WIDTH_PER_AMPLITUDE * prior.max), |width| Some(width / WIDTH_RATIO));
        let widths: Vec<f64> = widths.take_while(|&width| width > narrowest).take(MAX_WIDTHS).collect();
        let share =
            |width: f64| width / (WIDTH_PER_AMPLITUDE * prior.knee + width) * ln(WIDTH_RATIO) / prior.norm();
        Self {
            prior,
            precisions: widths.iter().map(|&width| 1.0 / square(width)).collect(),
            heights: widths.iter().map(|&width| share(width) / square(width)).collect(),
        }
    }

    /// The true prior's density in the plane.
    pub fn ln_density(&self, amplitude: f64) -> f64 {
        self.prior.ln_density(amplitude) - ln(TAU * amplitude)
    }

    /// Each Gaussian's integral against the likelihood, as multiples of exp(the value returned).
    fn integrals(&self, fit: &SinusoidFit, integrals: &mut [f64]) -> f64 {
        let mut top = None;
        for ((integral, &precision), height) in integrals.iter_mut().zip(&self.precisions).zip(&self.heights)
        {
            let (gain, determinant) = fit.gain(precision);
            let widest_gain = *top.get_or_insert(gain);
            *integral = height / determinant.sqrt() * exp(0.5 * (gain - widest_gain).min(0.0));
        }
        0.5 * top.unwrap_or(0.0)
    }

    /// Close to the Bayes factor of adding a sinusoid.
    pub fn ln_bayes_factor(&self, fit: &SinusoidFit) -> f64 {
        let mut integrals = [0.0; MAX_WIDTHS];
        self.integrals(fit, &mut integrals) + ln(integrals[..self.heights.len()].iter().sum())
    }

    /// Amplitudes from nearly their conditional posterior, and ln of the density that they were drawn from.
    pub fn draw(&self, fit: &SinusoidFit, stream: &mut Stream) -> ([f64; 2], f64) {
        if let Some(drawn) = self.draw_at_bound(fit, stream) {
            return drawn;
        }
        let integrals = &mut [0.0; MAX_WIDTHS][..self.heights.len()];
        let ln_scale = self.integrals(fit, integrals);
        let precision = self.precisions[stream.pick(integrals)];
        let ([cc, cs, ss], [c, s]) = (fit.gram, fit.projections);
        let (cc_prior, determinant) = (cc + precision, fit.gain(precision).1);
        let y = (cc_prior * s - cs * c) / determinant + stream.normal() * (cc_prior / determinant).sqrt();
        let x = (c - cs * y) / cc_prior + stream.normal() / cc_prior.sqrt();

        let exponents = self.precisions.iter().map(|precision| 0.5 * precision * (x * x + y * y));
        let terms = exponents.zip(&self.heights).take_while(|(exponent, _)| *exponent < NEGLIGIBLE_EXPONENT);
        let mixture: f64 = terms.map(|(exponent, height)| height * exp(-exponent)).sum();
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
