//! Data and model, prepared once for many likelihoods.

use std::ops::Range;
use std::sync::Arc;

use super::spec::instrument_medians;
use super::{ModelSpec, NoiseBasis};
use crate::data::Dataset;
use crate::math::lanes::Lanes;
use crate::math::real::square;

/// An offset or a term of the trend: a parameter that the signal is linear in, with a uniform prior.
pub struct LinearTerm {
    /// Rotated.
    pub column: Vec<Lanes>,
    /// The column is zero outside these chunks.
    pub support: Range<usize>,
    /// The value already taken out of [`Problem::velocities`].
    pub baseline: f64,
    pub prior_centre: f64,
    pub prior_half_width: f64,
}

pub struct Problem {
    pub data: Arc<Dataset>,
    pub spec: ModelSpec,
    /// The middle of the data. Phases hold here, where they depend least on the period.
    pub epoch: f64,
    pub noise: NoiseBasis,
    /// Days since the epoch, in the noise's slots.
    pub times: Vec<Lanes>,
    /// Less each instrument's median, and rotated.
    pub velocities: Vec<Lanes>,
    /// The offsets, then the trend.
    pub linear: Vec<LinearTerm>,
}

impl Problem {
    /// The data and the model must have been validated. With a kernel this is the slow step, cubic in the rows.
    pub fn new(data: Arc<Dataset>, spec: ModelSpec) -> Self {
        let noise = NoiseBasis::new(&data, &spec.noise);
        let epoch = data.times[0] + 0.5 * data.span_days();
        let medians = instrument_medians(&data);
        let instrument = |row: usize| usize::from(data.instrument_of[row]);
        let velocities = noise.rotated(&noise.column(|row| data.velocities[row] - medians[instrument(row)]));
        let times = noise.column(|row| data.times[row] - epoch);

        let offset = |(index, prior_centre): (usize, f64)| LinearTerm {
            column: noise.rotated(&noise.column(|row| f64::from(instrument(row) == index))),
            support: noise.groups.get(index).unwrap_or(&noise.groups[0]).clone(),
            baseline: medians[index],
            prior_centre,
            prior_half_width: spec.priors.offset_half_width,
        };
        let linear = ModelSpec::offset_centres(&data).into_iter().enumerate().map(offset).collect();
        let mut problem = Self { data, spec, epoch, noise, times, velocities, linear };
        for term in 0..problem.spec.trend.terms() {
            let column = problem.noise.column(|row| problem.trend_shape(term, problem.data.times[row]));
            problem.linear.push(LinearTerm {
                column: problem.noise.rotated(&column),
                support: 0..problem.noise.chunks(),
                baseline: 0.0,
                prior_centre: 0.0,
                prior_half_width: problem.spec.priors.trend_half_width,
            });
        }
        problem
    }

    /// What a trend's coefficient multiplies: x for term 0 and x² for term 1, where x runs from −1 to 1.
    pub fn trend_shape(&self, term: usize, time: f64) -> f64 {
        let x = (time - self.epoch) / (0.5 * self.data.span_days()).max(1e-9);
        if term == 0 { x } else { x * x }
    }

    pub fn offsets(&self) -> usize {
        self.data.instruments.len()
    }

    pub fn jitters(&self) -> usize {
        self.noise.groups.len()
    }

    /// The index of the jitter that applies to a row of the data.
    pub fn jitter_of(&self, row: usize) -> usize {
        usize::from(self.data.instrument_of[row]).min(self.jitters() - 1)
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
