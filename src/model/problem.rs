//! Data and model, prepared once for many likelihoods.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::noise::NoiseValues;
use super::{
    Covariance, Layout, LinearTerm, ModelSpec, Noise, Parameters, Stability, StandardisedIndicator, TermKind,
    Trend,
};
use crate::data::Dataset;
use crate::math::lanes::Lanes;
use crate::math::real::square;

pub struct Problem {
    pub data: Arc<Dataset>,
    pub spec: ModelSpec,
    /// The middle of the data. Phases hold here, where they depend least on the period.
    pub epoch: f64,
    pub noise: Covariance,
    pub layout: Layout,
    /// Days since the epoch, as a plain column.
    pub times: Vec<Lanes>,
    /// Less each instrument's median, and rotated. Shared indicators follow them.
    pub velocities: Vec<Lanes>,
    pub linear: Vec<LinearTerm>,
    /// Those that the model uses.
    pub indicators: Vec<StandardisedIndicator>,
    half_span: f64,
    constants: RefCell<BTreeMap<String, Option<Measured>>>,
}

/// A logarithm found by Monte Carlo, and its standard error.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Measured {
    pub ln_value: f64,
    pub ln_sigma: f64,
}

/// What gives the parameters their meaning. Part of the data can keep that of the whole.
struct Frame {
    epoch: f64,
    half_span: f64,
    linear: Vec<LinearTerm>,
    indicators: Vec<StandardisedIndicator>,
}

fn standardised_indicators(data: &Dataset, spec: &ModelSpec) -> Vec<StandardisedIndicator> {
    let standardised = |&index: &usize| StandardisedIndicator::new(data, index).expect("it was validated");
    spec.indicators.iter().map(standardised).collect()
}

impl Problem {
    /// The data and the model must have been validated. With a fixed kernel this is slow: cubic in the rows.
    pub fn new(data: Arc<Dataset>, spec: ModelSpec) -> Self {
        let indicators = standardised_indicators(&data, &spec);
        let (half_span, linear) = (0.5 * data.span_days(), LinearTerm::list(&data, &spec, &indicators));
        let frame = Frame { epoch: data.times[0] + half_span, half_span, linear, indicators };
        Self::in_frame(data, spec, frame)
    }

    /// The parameters that belong to no planet, without the work of preparing a problem.
    pub fn outline(data: &Dataset, spec: &ModelSpec) -> (Layout, Vec<LinearTerm>) {
        let indicators = standardised_indicators(data, spec);
        let shared = if spec.shares_process() { &indicators[..] } else { &[] };
        (Layout::new(spec, &data.instruments, shared), LinearTerm::list(data, spec, &indicators))
    }

    fn in_frame(data: Arc<Dataset>, spec: ModelSpec, frame: Frame) -> Self {
        let Frame { epoch, half_span, mut linear, indicators } = frame;
        let shared = if spec.shares_process() { &indicators[..] } else { &[] };
        let has_velocities = matches!(linear[0].kind, TermKind::Offset { .. });
        let noise = Covariance::new(&data, &spec.noise, shared, has_velocities);
        let mut problem = Self {
            layout: Layout::new(&spec, if has_velocities { &data.instruments } else { &[] }, shared),
            times: noise.basis.column(|row| data.times[row] - epoch),
            velocities: noise.basis.series_column(|series, row| match series.checked_sub(1) {
                None if !has_velocities => 0.0,
                None => data.velocities[row] - linear[usize::from(data.instrument_of[row])].baseline,
                Some(indicator) => shared[indicator].values[row].unwrap_or(0.0),
            }),
            linear: Vec::new(),
            constants: RefCell::default(),
            data,
            spec,
            epoch,
            noise,
            indicators,
            half_span,
        };
        let basis = &problem.noise.basis;
        for term in &mut linear {
            term.column = basis.series_column(|series, row| problem.shape(term.kind, series, row));
            term.support = match term.kind {
                TermKind::Offset { instrument } if problem.spec.noise == Noise::White => {
                    basis.groups[instrument].clone()
                }
                _ => 0..basis.chunks(),
            };
        }
        problem.linear = linear;
        problem
    }

    fn frame(&self) -> Frame {
        let (linear, indicators) = (self.linear.clone(), self.indicators.clone());
        Frame { epoch: self.epoch, half_span: self.half_span, linear, indicators }
    }

    /// The first rows alone, with the epoch, the priors and the meaning of every parameter unchanged.
    pub fn first_rows(&self, rows: usize) -> Self {
        let data = Dataset {
            instrument_of: self.data.instrument_of[..rows].to_vec(),
            instruments: self.data.instruments.clone(),
            ..Dataset::single(
                &self.data.name,
                self.data.times[..rows].to_vec(),
                self.data.velocities[..rows].to_vec(),
                self.data.sigmas[..rows].to_vec(),
            )
        };
        Self::in_frame(data.into(), self.spec.clone(), self.frame())
    }

    /// The shared indicators without the velocities. Its evidence is Z(indicators).
    pub fn indicators_alone(&self) -> Self {
        let mut frame = self.frame();
        frame.linear.retain(|term| matches!(term.kind, TermKind::IndicatorOffset { .. }));
        let spec = ModelSpec {
            trend: Trend::None,
            known: Vec::new(),
            stability: Stability::None,
            ..self.spec.clone()
        };
        Self::in_frame(self.data.clone(), spec, frame)
    }

    /// The same velocities and planets, without a fitted kernel or the series that share it.
    pub fn with_white_noise(&self) -> Self {
        let indicators = if self.spec.shares_process() { Vec::new() } else { self.spec.indicators.clone() };
        Self::new(self.data.clone(), ModelSpec { noise: Noise::White, indicators, ..self.spec.clone() })
    }

    /// Computes a constant of this problem once. It must depend on nothing but the problem and its `name`.
    pub fn constant(&self, name: &str, compute: impl FnOnce() -> Option<Measured>) -> Option<Measured> {
        let known = self.constants.borrow().get(name).copied();
        let value = known.unwrap_or_else(compute);
        self.constants.borrow_mut().insert(name.into(), value);
        value
    }

    /// What a linear term's coefficient multiplies, in one row of one series. The velocities are series 0.
    pub fn shape(&self, kind: TermKind, series: usize, row: usize) -> f64 {
        let is_from = |instrument: usize| usize::from(self.data.instrument_of[row]) == instrument;
        match kind {
            TermKind::IndicatorOffset { indicator, instrument } => {
                f64::from(series == indicator + 1 && is_from(instrument))
            }
            _ if series > 0 => 0.0,
            TermKind::Offset { instrument } => f64::from(is_from(instrument)),
            TermKind::Trend { term } => self.trend_shape(term, self.data.times[row]),
            // A missing value counts as the mean.
            TermKind::Indicator { indicator } => self.indicators[indicator].values[row].unwrap_or(0.0),
        }
    }

    /// What a trend's coefficient multiplies: x for term 0 and x² for term 1, where x runs from −1 to 1.
    pub fn trend_shape(&self, term: usize, time: f64) -> f64 {
        let x = (time - self.epoch) / self.half_span.max(1e-9);
        if term == 0 { x } else { x * x }
    }

    /// The model without its noise, in one row of one series.
    pub fn mean(&self, at: &Parameters, series: usize, row: usize) -> f64 {
        let days = self.data.times[row] - self.epoch;
        let planets = at.all_orbits().filter(|_| series == 0).map(|orbit| orbit.velocity(days));
        let terms = self.linear.iter().zip(at.linear());
        terms.map(|(term, value)| value * self.shape(term.kind, series, row)).chain(planets).sum()
    }

    pub fn offsets(&self) -> usize {
        self.linear.iter().take_while(|term| matches!(term.kind, TermKind::Offset { .. })).count()
    }

    pub fn jitters(&self) -> usize {
        self.layout.jitters.len()
    }

    /// Whether there is no fitted kernel and no known planet.
    pub fn has_only_jitters(&self) -> bool {
        !self.spec.noise.is_fitted() && self.spec.known.is_empty()
    }

    /// The index of the jitter that applies to a row of the data.
    pub fn jitter_of(&self, row: usize) -> usize {
        usize::from(self.data.instrument_of[row]).min(self.jitters() - 1)
    }

    /// Writes the jitters, the activity and the known planets, from a value for each nuisance of the layout.
    pub fn set_nuisances(&self, values: &[f64], parameters: &mut Parameters) {
        self.layout.fill(&self.spec, self.epoch, values, parameters);
    }

    /// Undoes [`Self::set_nuisances`].
    pub fn nuisances(&self, parameters: &Parameters) -> Vec<f64> {
        self.layout.values(&self.spec, self.epoch, parameters)
    }

    pub fn noise_values(&self, at: &Parameters) -> NoiseValues {
        let mut values = NoiseValues::default();
        self.layout.write_noise(&self.spec, at, &mut values);
        values
    }

    /// Of a constant signal of this size, in m/s, over all rows and without jitter.
    pub fn signal_to_noise(&self, amplitude: f64) -> f64 {
        self.data.sigmas.iter().map(|sigma| square(amplitude / sigma)).sum::<f64>().sqrt()
    }

    /// The span, but at least a day, so that frequency resolution is always finite.
    pub fn resolving_days(&self) -> f64 {
        self.data.span_days().max(1.0)
    }
}
