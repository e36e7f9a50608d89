//! A Gaussian mixture fitted to weighted points by variational Bayes (Bishop 2006, section 10.2).

use crate::math::gaussian::{Gaussian, moments};
use crate::math::matrix::Matrix;
use crate::math::random::Stream;
use crate::math::real::{ln, square};
use crate::math::special::digamma;
use crate::math::weights::{ln_sum, normalised};

/// A point, after the number of independent draws that it is worth.
pub type Weighted<'a> = (f64, &'a [f64]);

/// The Dirichlet prior's concentration. So small a value empties the components that are not needed.
const CONCENTRATION: f64 = 1e-3;
/// How much wider each draw's Gaussian is than the fitted one, and how often. Wide draws tame the weights' tail.
const WIDENINGS: [(f64, f64); 2] = [(1.0, 0.75), (1.5, 0.25)];

struct Component {
    /// The draws that it explains.
    count: f64,
    /// With the inverse of the expected precision.
    shape: Gaussian,
    /// The Wishart prior's scale: the variances of the cluster that it began as.
    prior_variances: Vec<f64>,
}

impl Component {
    /// Equations 10.58 to 10.63, with a flat prior on the mean.
    fn fit<'a>(
        points: impl Iterator<Item = Weighted<'a>> + Clone,
        prior_variances: Option<Vec<f64>>,
    ) -> Self {
        let count: f64 = points.clone().map(|(weight, _)| weight).sum();
        let (mean, scatter) = moments(points);
        let size = mean.len();
        let prior_variances = prior_variances.unwrap_or_else(|| (0..size).map(|i| scatter[(i, i)]).collect());
        let prior_count = size as f64;
        let covariance = Matrix::from_fn(size, |i, j| {
            let prior = if i == j { prior_variances[i] } else { 0.0 };
            (count * scatter[(i, j)] + prior_count * prior) / (count + prior_count)
        });
        Self { count, shape: Gaussian::new(mean, &covariance), prior_variances }
    }

    /// What equation 10.67 adds to the Gaussian's log density.
    fn ln_expected_share(&self) -> f64 {
        let size = self.shape.mean.len();
        let freedom = self.count + size as f64;
        let precision: f64 = (0..size).map(|i| digamma(0.5 * (freedom - i as f64)) - ln(0.5 * freedom)).sum();
        digamma(self.count + CONCENTRATION) + 0.5 * (precision - size as f64 / self.count)
    }
}

pub struct Mixture {
    components: Vec<Component>,
    shares: Vec<f64>,
}

impl Mixture {
    /// Starts from up to `most` clusters, made by the cuts along single axes that tighten them most.
    pub fn new(points: &[Weighted], most: usize) -> Self {
        let mut clusters = vec![(best_cut(points), points.to_vec())];
        while clusters.len() < most {
            clusters.sort_by(|a, b| b.0.gain.total_cmp(&a.0.gain));
            let cut = clusters[0].0;
            if cut.gain <= 0.0 {
                break;
            }
            let (low, high): (Vec<_>, Vec<_>) =
                clusters.remove(0).1.into_iter().partition(|(_, x)| x[cut.axis] <= cut.at);
            clusters.extend([low, high].map(|half| (best_cut(&half), half)));
        }
        let components = clusters.iter().map(|(_, cluster)| Component::fit(cluster.iter().copied(), None));
        Self::of(components.collect())
    }

    fn of(components: Vec<Component>) -> Self {
        let shares = normalised(&components.iter().map(|component| ln(component.count)).collect::<Vec<_>>());
        Self { components, shares }
    }

    pub fn components(&self) -> usize {
        self.components.len()
    }

    /// One round of variational Bayes. Components left with less than one draw are dropped.
    pub fn update(&mut self, points: &[Weighted]) {
        let ln_shares: Vec<f64> = self.components.iter().map(Component::ln_expected_share).collect();
        let mut members = vec![Vec::new(); ln_shares.len()];
        for &(weight, point) in points {
            let ln_claims =
                self.components.iter().zip(&ln_shares).map(|(c, share)| share + c.shape.ln_density(point));
            for (claim, members) in normalised(&ln_claims.collect::<Vec<_>>()).into_iter().zip(&mut members) {
                members.extend((claim > 1e-3).then_some((claim * weight, point)));
            }
        }
        let refit = |(old, members): (&Component, &Vec<Weighted>)| {
            let count: f64 = members.iter().map(|(weight, _)| weight).sum();
            (count >= 1.0).then(|| Component::fit(members.iter().copied(), Some(old.prior_variances.clone())))
        };
        let components: Vec<Component> = self.components.iter().zip(&members).filter_map(refit).collect();
        if !components.is_empty() {
            *self = Self::of(components);
        }
    }

    /// A draw, and the logarithm of the density there.
    pub fn draw(&self, stream: &mut Stream) -> (Vec<f64>, f64) {
        let scale = WIDENINGS[stream.pick(&WIDENINGS.map(|(_, share)| share))].0;
        let point = self.components[stream.pick(&self.shares)].shape.draw(scale, stream);
        let ln_factors = WIDENINGS.map(|(scale, share)| (scale, ln(share) - point.len() as f64 * ln(scale)));
        let terms = self.components.iter().zip(&self.shares).flat_map(|(component, &share)| {
            let (ln_peak, distance) =
                (ln(share) + component.shape.ln_peak, component.shape.distance_squared(&point));
            ln_factors.map(|(scale, ln_factor)| ln_peak + ln_factor - 0.5 * distance / square(scale))
        });
        let ln_density = ln_sum(&terms.collect::<Vec<_>>());
        (point, ln_density)
    }
}

#[derive(Clone, Copy, Default)]
struct Cut {
    /// In the log likelihood of Gaussians along the axis.
    gain: f64,
    axis: usize,
    at: f64,
}

fn best_cut(points: &[Weighted]) -> Cut {
    const FEWEST: usize = 15;
    let mut best = Cut::default();
    for axis in 0..points[0].1.len() {
        let mut values: Vec<(f64, f64)> =
            points.iter().map(|(weight, point)| (*weight, point[axis])).collect();
        values.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut backwards = running_scores(values.iter().rev());
        backwards.reverse();
        let forwards = running_scores(values.iter());
        for first_above in FEWEST..values.len().saturating_sub(FEWEST) {
            let (low, high) = (forwards[first_above - 1], backwards[first_above]);
            // A fraction of the weight is added back, so that merely flat or skewed clusters are cut last.
            let gain = low.1 + high.1 - backwards[0].1 + 0.2 * low.0.min(high.0);
            let at = values[first_above - 1].1;
            if gain > best.gain && low.0.min(high.0) >= 3.0 && at < values[first_above].1 {
                best = Cut { gain, axis, at };
            }
        }
    }
    best
}

/// For each leading run of (weight, value): its weight n, and n ln(n / σ).
fn running_scores<'a>(values: impl Iterator<Item = &'a (f64, f64)>) -> Vec<(f64, f64)> {
    let (mut total, mut mean, mut squares) = (0.0, 0.0, 0.0);
    let score = |&(weight, value): &(f64, f64)| {
        total += weight;
        let offset = value - mean;
        mean += offset * weight / total;
        squares += weight * offset * (value - mean);
        (total, if squares > 0.0 { total * ln(total / (squares / total).sqrt()) } else { f64::NEG_INFINITY })
    };
    values.map(score).collect()
}
