//! One dataset's covariance under one noise model: turns the noise's values into a [`Factor`].

use std::rc::Rc;

use wide::bytemuck::{cast_slice, cast_slice_mut};

use super::factor::Lower;
use super::{Basis, Factor, Noise, Process};
use crate::data::Dataset;
use crate::math::lanes::{LANES, Lanes, ln_product, pack, splat, total, zeros};
use crate::math::real::{LN_TAU, square};
use crate::math::semiseparable::{Column, Loading, Lockstep, Observation, Sampling, Terms};
use crate::model::StandardisedIndicator;

/// Everything that a factor depends on.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct NoiseValues {
    /// Those of the velocities, and then one for each indicator that shares their process.
    pub jitters: Vec<f64>,
    /// `None` unless the kernel is fitted.
    pub process: Option<Process>,
    /// For each series, how much it sees of the process and of its derivative, the latter scaled to the former's
    /// variance. Empty where only the velocities see it, as it is.
    pub loadings: Vec<[f64; 2]>,
}

impl NoiseValues {
    fn loadings_of(&self, terms: &Terms) -> Vec<Loading> {
        if self.loadings.is_empty() {
            return vec![terms.loading(1.0, 0.0)];
        }
        let slope_scale = (terms.variances.iter().sum::<f64>() / terms.slope_variance()).sqrt();
        self.loadings.iter().map(|&[value, slope]| terms.loading(value, slope * slope_scale)).collect()
    }

    /// Puts these values in one lane. Only a semiseparable process can go there.
    pub fn set_lane(&self, lockstep: &mut Lockstep, lane: usize) {
        if let Some(Process::Semiseparable(terms)) = &self.process {
            lockstep.set(lane, terms, &self.loadings_of(terms), &self.jitters);
        }
    }

    /// The process's covariance between one series and another, seen `lags` days earlier.
    pub fn covariances(&self, series: usize, other: usize, lags: &[Lanes]) -> Vec<Lanes> {
        match &self.process {
            None => zeros(lags.len()),
            Some(Process::Dense(kernel)) => lags
                .iter()
                .map(|lags| Lanes::from_array(lags.to_array().map(|lag| kernel.covariance(lag))))
                .collect(),
            Some(Process::Semiseparable(terms)) => {
                let loadings = self.loadings_of(terms);
                lags.iter()
                    .map(|&lags| terms.covariances(&loadings[series], &loadings[other], lags))
                    .collect()
            }
        }
    }
}

pub struct Covariance {
    pub basis: Basis,
    /// Rotated, before any jitter; 1 where there is no measurement.
    variances: Vec<Lanes>,
    /// Rotated: 1 where there is a measurement, and 0 elsewhere.
    live: Vec<Lanes>,
    measurements: usize,
    /// The rest serves fitted kernels alone. In order of time.
    observations: Rc<[Observation]>,
    /// Days since the first row, and since the row before.
    times: Vec<Lanes>,
    lags: Vec<Lanes>,
}

impl Covariance {
    /// `shared` are the indicators that share the process. Without velocities they stand alone.
    pub fn new(
        data: &Dataset,
        noise: &Noise,
        shared: &[StandardisedIndicator],
        with_velocities: bool,
    ) -> Self {
        let (basis, own_variances) = Basis::new(data, noise, 1 + shared.len());
        let variance = |series: usize, row: usize| match series.checked_sub(1) {
            None => with_velocities.then_some(own_variances[row]),
            // Kept from zero, since an indicator may have no uncertainties and its jitter may vanish.
            Some(index) => shared[index].values[row].map(|_| square(shared[index].sigmas[row]).max(1e-12)),
        };
        let all_series = |value: &dyn Fn(Option<f64>) -> f64| -> Vec<Lanes> {
            (0..=shared.len()).flat_map(|series| basis.column(|row| value(variance(series, row)))).collect()
        };
        let live = all_series(&|variance| f64::from(variance.is_some()));
        let padded = |(variance, &live): (Lanes, &Lanes)| variance + (Lanes::ONE - live);
        let variances =
            all_series(&|variance| variance.unwrap_or(0.0)).into_iter().zip(&live).map(padded).collect();

        let (mut observations, mut lags) = (Vec::new(), Vec::new());
        let own_jitters = if with_velocities { data.instruments.len() } else { 0 };
        let mut last_time = data.times[0];
        for row in 0..if noise.is_fitted() { data.rows() } else { 0 } {
            let present = (0..=shared.len()).filter(|&series| variance(series, row).is_some());
            for (rank, series) in present.enumerate() {
                let advances = rank == 0 && data.times[row] > last_time;
                if advances {
                    lags.push(data.times[row] - std::mem::replace(&mut last_time, data.times[row]));
                }
                let position = (series * basis.plain_chunks() * LANES + row) as u32;
                let jitter =
                    if series == 0 { data.instrument_of[row] } else { (own_jitters + series - 1) as u8 };
                observations.push(Observation { position, series: series as u8, jitter, advances });
            }
        }
        lags.resize(lags.len().next_multiple_of(2 * LANES), 0.0);
        Self {
            measurements: cast_slice::<Lanes, f64>(&live).iter().filter(|&&live| live > 0.0).count(),
            times: basis.column(|row| data.times[row] - data.times[0]),
            lags: pack(&lags),
            observations: observations.into(),
            basis,
            variances,
            live,
        }
    }

    /// The rows of all series.
    pub fn measurements(&self) -> usize {
        self.measurements
    }

    pub fn factor(&self, values: &NoiseValues) -> Factor {
        let mut factor = Factor::default();
        self.refactor(values, &mut factor);
        factor
    }

    /// As [`Self::factor`], in the memory of an earlier one.
    pub fn refactor(&self, values: &NoiseValues, factor: &mut Factor) {
        let variances = &mut factor.weights;
        variances.clear();
        match &values.process {
            None => {
                for (group, jitter) in self.basis.groups.iter().zip(&values.jitters) {
                    let extra = splat(jitter * jitter);
                    let entries = self.variances[group.clone()].iter().zip(&self.live[group.clone()]);
                    variances.extend(entries.map(|(&variance, &live)| variance + live * extra));
                }
            }
            Some(process) => {
                variances.extend_from_slice(&self.variances);
                self.eliminate(process, values, &mut factor.lower, cast_slice_mut(variances));
            }
        }
        factor.ln_norm = -0.5 * (ln_product(variances) + self.measurements as f64 * LN_TAU);
        variances.iter_mut().zip(&self.live).for_each(|(value, &live)| *value = live / *value);
    }

    fn eliminate(&self, process: &Process, values: &NoiseValues, lower: &mut Lower, variances: &mut [f64]) {
        for observation in self.observations.iter() {
            variances[observation.position as usize] +=
                square(values.jitters[usize::from(observation.jitter)]);
        }
        *lower = match (process, std::mem::take(lower)) {
            (Process::Semiseparable(terms), old) => {
                let mut new = if let Lower::Semiseparable(old) = old { old } else { Default::default() };
                new.refactor(terms, &values.loadings_of(terms), &self.observations, &self.lags, variances);
                Lower::Semiseparable(new)
            }
            (Process::Dense(kernel), old) => {
                let mut new = if let Lower::Dense(old) = old { old } else { Default::default() };
                kernel.refactor(&mut new, &self.times, &mut variances[..self.measurements]);
                Lower::Dense(new)
            }
        };
    }

    /// The products of rotated columns under the four covariances that [`NoiseValues::set_lane`] has set. Returns
    /// −½ ln det 2πΣ for each.
    pub fn run_in_lockstep(&self, lockstep: &mut Lockstep, columns: &[Column]) -> Lanes {
        let (lags, variances) = (cast_slice(&self.lags), cast_slice(&self.variances));
        lockstep.run(&Sampling { observations: &self.observations, lags, variances }, columns);
        splat(-0.5) * (lockstep.ln_determinant + splat(self.measurements as f64 * LN_TAU))
    }

    /// Σ⁻¹ x from a decorrelated x: a plain column for each series, the velocities' first.
    pub fn precision_times(&self, decorrelated: &[Lanes], factor: &Factor) -> Vec<Lanes> {
        self.basis.unrotated(factor.solve(decorrelated))
    }

    /// The diagonal of Σ⁻¹, for each velocity.
    pub fn precision_diagonal(&self, factor: &Factor) -> Vec<f64> {
        self.basis.diagonal_by_row(&factor.precision_diagonal())
    }

    /// Where the kernel is not fitted: ln L of one jitter's rows as that jitter alone varies, less a constant.
    /// `inflation` multiplies χ².
    pub fn jitter_profile<'a>(
        &'a self,
        jitter: usize,
        residuals: &'a [Lanes],
        inflation: f64,
    ) -> impl FnMut(f64) -> f64 + 'a {
        let group = self.basis.groups[jitter].clone();
        let (base, live) = (&self.variances[group.clone()], &self.live[group.clone()]);
        let (residuals, mut variances) = (&residuals[group], base.to_vec());
        move |jitter: f64| {
            let extra = splat(square(jitter));
            let entries = variances.iter_mut().zip(base.iter().zip(live));
            entries.for_each(|(sum, (&base, &live))| *sum = base + live * extra);
            let terms = residuals.iter().zip(live).zip(&variances);
            let chi_squared =
                terms.fold(Lanes::ZERO, |sum, ((&r, &live), &variance)| sum + r * r * live / variance);
            -0.5 * (ln_product(&variances) + inflation * total(chi_squared))
        }
    }
}
