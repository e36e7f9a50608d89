//! Axes: what the caller asks for, and the scale that it becomes once the data and the zoom are known.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

use crate::math::order::Order;
use crate::study::export::number;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Warp {
    #[default]
    Linear,
    Log,
    Asinh,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Axis {
    pub(super) label: String,
    warp: Warp,
    range: Option<(f64, f64)>,
    whole_numbers: bool,
}

impl Axis {
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), ..Self::default() }
    }

    pub fn log(label: impl Into<String>) -> Self {
        Self { warp: Warp::Log, ..Self::linear(label) }
    }

    /// Linear near zero and logarithmic far from it, for signed values of any size.
    pub fn compressed(label: impl Into<String>) -> Self {
        Self { warp: Warp::Asinh, ..Self::linear(label) }
    }

    /// Fixes the range, which otherwise follows the data.
    pub fn range(self, low: f64, high: f64) -> Self {
        Self { range: Some((low, high)), ..self }
    }

    pub fn whole_numbers(self) -> Self {
        Self { whole_numbers: true, ..self }
    }

    /// The scale that holds `values`, with a margin given as a share of their extent.
    pub(super) fn scale(&self, values: impl Iterator<Item = f64>, margin: f64) -> Scale {
        let extent = |values: &mut dyn Iterator<Item = f64>| {
            let warped = values.map(|value| self.warp.apply(value)).filter(|value| value.abs() < 1e150);
            warped.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)))
        };
        let ((low, high), margin) = match self.range {
            Some((low, high)) => (extent(&mut [low, high].into_iter()), 0.0),
            None => (extent(&mut { values }), margin),
        };
        let (low, high) = if low > high { (0.0, 1.0) } else { (low, high) };
        let flat = high - low <= 1e-12 * high.abs().max(1e-100);
        let pad = if flat { 0.5_f64.max(1e-6 * high.abs()) } else { margin * (high - low) };
        Scale { warp: self.warp, low: low - pad, high: high + pad, whole_numbers: self.whole_numbers }
    }
}

impl Warp {
    fn apply(self, value: f64) -> f64 {
        match self {
            Warp::Linear => value,
            Warp::Log => value.log10(),
            Warp::Asinh => value.asinh(),
        }
    }

    fn undo(self, warped: f64) -> f64 {
        match self {
            Warp::Linear => warped,
            Warp::Log => 10_f64.powf(warped),
            Warp::Asinh => warped.sinh(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    warp: Warp,
    low: f64,
    high: f64,
    whole_numbers: bool,
}

impl Scale {
    /// 0 at the low end and 1 at the high one. Infinities land far outside; NaN stays NaN.
    pub fn fraction(&self, value: f64) -> f64 {
        ((self.warp.apply(value) - self.low) / (self.high - self.low)).clamp(-1e6, 1e6)
    }

    /// Magnified about `centre`, a fraction of this scale. Zooming in never shows more than was there.
    pub fn zoomed(&self, factor: f64, centre: f64) -> Self {
        let half = 0.5 / factor;
        let centre = if half < 0.5 { centre.clamp(half, 1.0 - half) } else { 0.5 };
        let at = |fraction: f64| self.low + fraction * (self.high - self.low);
        Self { low: at(centre - half), high: at(centre + half), ..*self }
    }

    /// About `count` round values, with their labels. Those that matter most come first.
    pub fn ticks(&self, count: usize) -> Vec<(f64, String)> {
        let (low, high, count) = (self.warp.undo(self.low), self.warp.undo(self.high), count.max(4));
        let inside = |value: &f64| (-1e-9..=1.0 + 1e-9).contains(&self.fraction(*value));
        let labelled =
            |values: Vec<f64>| values.into_iter().filter(inside).map(|x| (x, round_label(x))).collect();
        let decades = self.high - self.low;
        match self.warp {
            Warp::Log if decades > 0.9 => {
                let stride = (decades / (2 * count) as f64).ceil() as usize;
                let leads: &[f64] =
                    if decades * 3.0 <= count as f64 || decades < 1.6 { &[1.0, 2.0, 5.0] } else { &[1.0] };
                let powers = (self.low.floor() as i32..=self.high.ceil() as i32).step_by(stride);
                labelled(
                    leads
                        .iter()
                        .flat_map(|lead| powers.clone().map(move |n| lead * 10_f64.powi(n)))
                        .collect(),
                )
            }
            Warp::Asinh if high - low > 5.0 => {
                let sizes = [1.0, 10.0, 100.0, 1e3, 1e4, 1e5, 3.0, 30.0].into_iter();
                labelled(std::iter::once(0.0).chain(sizes.flat_map(|size| [size, -size])).collect())
            }
            // Plotters' search for round numbers does not end on a range that doubles cannot resolve.
            _ if !(high - low > 1e-13 * high.abs().max(low.abs()).max(1e-6) && (high - low).is_finite()) => {
                Vec::new()
            }
            _ => {
                let mut values = RangedCoordf64::from(low..high).key_points(count + 1);
                let step =
                    if let [first, second, ..] = values[..] { second - first } else { (high - low) / 4.0 };
                values.retain(|value| {
                    inside(value) && (!self.whole_numbers || (value - value.round()).abs() < 1e-9)
                });
                values.order_by(|a, b| a.abs().total_cmp(&b.abs()));
                let decimals =
                    if self.whole_numbers { 0 } else { (-step.log10() - 1e-6).ceil().max(0.0) as usize };
                let label = |x: f64| match x {
                    _ if x.abs() < step * 1e-6 => "0".to_owned(),
                    _ if step >= 1e5 || (decimals > 4 && x.abs() < 1e-3) => number::short(x),
                    _ => number::fixed(x, decimals),
                };
                values.into_iter().map(|value| (value, label(value))).collect()
            }
        }
    }
}

fn round_label(value: f64) -> String {
    if (999.0..9e5).contains(&value) { number::count(value.round() as u64) } else { number::short(value) }
}
