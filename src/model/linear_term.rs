//! Parameters that the signal is linear in, each with a uniform prior.

use std::ops::Range;

use super::spec::instrument_medians;
use super::{Column, ModelSpec, StandardisedIndicator};
use crate::data::Dataset;
use crate::math::lanes::Lanes;

/// A linear indicator's coefficient is within this, in m/s for each of its standard deviations.
const INDICATOR_HALF_WIDTH: f64 = 100.0;
/// A shared indicator's offset is within this many of its standard deviations of its instrument's mean.
const INDICATOR_OFFSET_HALF_WIDTH: f64 = 10.0;

/// Instruments and indicators are counted from zero, the latter among those that the model uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TermKind {
    Offset {
        instrument: usize,
    },
    /// The slope is term 0, and the curvature term 1.
    Trend {
        term: usize,
    },
    Indicator {
        indicator: usize,
    },
    IndicatorOffset {
        indicator: usize,
        instrument: usize,
    },
}

#[derive(Clone)]
pub struct LinearTerm {
    pub kind: TermKind,
    pub heading: Column,
    /// Rotated.
    pub column: Vec<Lanes>,
    /// Decorrelated, the column is zero outside these chunks.
    pub support: Range<usize>,
    /// The value already taken out of the problem's velocities.
    pub baseline: f64,
    pub prior_centre: f64,
    pub prior_half_width: f64,
}

impl LinearTerm {
    /// The offsets, the trend, and then those of the indicators; all still without their columns.
    pub(super) fn list(data: &Dataset, spec: &ModelSpec, indicators: &[StandardisedIndicator]) -> Vec<Self> {
        let term = |kind, heading, prior_half_width| Self {
            kind,
            heading,
            column: Vec::new(),
            support: 0..0,
            baseline: 0.0,
            prior_centre: 0.0,
            prior_half_width,
        };
        let name =
            |instrument: usize| Some(&data.instruments[instrument]).filter(|_| data.instruments.len() > 1);
        let mut terms = Vec::new();
        let centres = instrument_medians(data).into_iter().zip(ModelSpec::offset_centres(data));
        for (instrument, (baseline, prior_centre)) in centres.enumerate() {
            let heading = Column::of_instrument("offset", name(instrument));
            let offset = term(TermKind::Offset { instrument }, heading, spec.priors.offset_half_width);
            terms.push(Self { baseline, prior_centre, ..offset });
        }
        for (index, quantity) in ["slope", "curvature"][..spec.trend.terms()].iter().enumerate() {
            let heading = Column::of_instrument(quantity, None);
            terms.push(term(TermKind::Trend { term: index }, heading, spec.priors.trend_half_width));
        }
        for (indicator, series) in indicators.iter().enumerate() {
            if !spec.shares_process() {
                let heading = Column::of_star("indicator", &format!("per sd of {}", series.name), "m/s");
                terms.push(term(TermKind::Indicator { indicator }, heading, INDICATOR_HALF_WIDTH));
                continue;
            }
            let has_seen = |&instrument: &usize| {
                let mut rows = series.values.iter().zip(&data.instrument_of);
                rows.any(|(value, &of)| value.is_some() && usize::from(of) == instrument)
            };
            for instrument in (0..data.instruments.len()).filter(has_seen) {
                let label = format!("offset {} {}", series.name, name(instrument).map_or("", String::as_str));
                let heading = Column::of_star("indicator_offset", label.trim_end(), "sd");
                let kind = TermKind::IndicatorOffset { indicator, instrument };
                terms.push(term(kind, heading, INDICATOR_OFFSET_HALF_WIDTH));
            }
        }
        terms
    }
}
