//! Which of a dataset's activity indicators a study uses.

use serde::{Deserialize, Serialize};

use super::export::number;
use crate::data::{Dataset, IndicatorError};
use crate::math::order::Order;
use crate::math::statistics::{median, median_deviation};
use crate::model::MAX_SHARED_INDICATORS;

/// In standard deviations. A column of pure noise passes one of the two tests about once in 250 times.
const INFORMATIVE: f64 = 3.0;
/// Columns more alike than this, such as S and log R′HK, are one measurement.
const DUPLICATE_CORRELATION: f64 = 0.97;
/// In median deviations, about four standard ones: a wild value must neither make nor hide a correlation.
const CLIP: f64 = 6.0;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum IndicatorChoice {
    #[default]
    None,
    /// The recognised columns that carry information.
    Auto,
    /// By name, kind or column number.
    Named(Vec<String>),
}

impl IndicatorChoice {
    /// Places in `data.indicators`.
    pub(super) fn resolve(&self, data: &Dataset) -> Result<Vec<usize>, IndicatorError> {
        match self {
            Self::None => Ok(Vec::new()),
            Self::Auto => Ok(informative(data)),
            Self::Named(names) => names.iter().map(|name| data.find_indicator(name)).collect(),
        }
    }

    /// What `Auto` chose.
    pub(super) fn note(&self, names: &[String]) -> Option<String> {
        let test = "follow the velocities, or vary smoothly in time";
        (*self == Self::Auto).then(|| match names {
            [] => format!("indicators=auto chose none: no recognised column was found to {test}."),
            _ => format!("indicators=auto chose {}, among the columns that {test}.", number::list(names)),
        })
    }
}

/// The most informative few, in the file's order. Each is judged alone, so that dropping the rest changes nothing.
fn informative(data: &Dataset) -> Vec<usize> {
    let velocities = centred(data, &data.velocities.iter().copied().map(Some).collect::<Vec<_>>());
    let judge = |index: usize| {
        let series = centred(data, &data.indicators[index].values);
        let present: Vec<f64> = series.iter().flatten().copied().collect();
        let with_velocities = correlation(pairs(&series, &velocities)).abs();
        let with_next_row = correlation(present.windows(2).map(|pair| (pair[0], pair[1])));
        (with_velocities.max(with_next_row) * (present.len() as f64).sqrt(), index, series)
    };
    let mut candidates: Vec<_> = data.recognised_indicators().into_iter().map(judge).collect();
    candidates.retain(|(significance, ..)| *significance > INFORMATIVE);
    candidates.order_by(|a, b| b.0.total_cmp(&a.0));
    let mut chosen: Vec<(usize, Vec<Option<f64>>)> = Vec::new();
    for (_, index, series) in candidates {
        let is_new =
            chosen.iter().all(|(_, other)| correlation(pairs(&series, other)).abs() < DUPLICATE_CORRELATION);
        if is_new && chosen.len() < MAX_SHARED_INDICATORS {
            chosen.push((index, series));
        }
    }
    chosen.order_by_key(|(index, _)| *index);
    chosen.into_iter().map(|(index, _)| index).collect()
}

/// Clipped, and less each instrument's mean.
fn centred(data: &Dataset, values: &[Option<f64>]) -> Vec<Option<f64>> {
    let mut series = vec![None; values.len()];
    for instrument in 0..data.instruments.len() {
        let own = |row: usize| values[row].filter(|_| usize::from(data.instrument_of[row]) == instrument);
        let (rows, own): (Vec<usize>, Vec<f64>) =
            (0..values.len()).filter_map(|row| Some((row, own(row)?))).unzip();
        let (middle, reach) = (median(own.iter().copied()), CLIP * median_deviation(&own));
        let clipped = || own.iter().map(|value| (value - middle).clamp(-reach, reach));
        let mean = clipped().sum::<f64>() / own.len() as f64;
        rows.into_iter().zip(clipped()).for_each(|(row, value)| series[row] = Some(value - mean));
    }
    series
}

fn pairs<'a>(left: &'a [Option<f64>], right: &'a [Option<f64>]) -> impl Iterator<Item = (f64, f64)> + 'a {
    left.iter().zip(right).filter_map(|(left, right)| left.zip(*right))
}

/// Of values about zero. Zero where either side is.
fn correlation(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    let [xy, xx, yy] = pairs.fold([0.0; 3], |[xy, xx, yy], (x, y)| [xy + x * y, xx + x * x, yy + y * y]);
    if xx * yy > 0.0 { xy / (xx * yy).sqrt() } else { 0.0 }
}
