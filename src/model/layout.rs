//! The nuisance parameters, by name and role: all that are neither linear nor of a planet being searched for.

use std::ops::Range;

use super::noise::{KernelParameter, NoiseValues};
use super::system::KnownElement;
use super::{
    Column, JeffreysPrior, Kernel, LogRange, ModelSpec, Noise, Parameters, PeriodRange, ScalarPrior,
    StandardisedIndicator,
};

/// For an indicator's loadings and jitter, in its standard deviations. None can be much over one; the knee lets a
/// part that is under a tenth of that count as nothing.
const INDICATOR_PRIOR: JeffreysPrior = JeffreysPrior { knee: 0.1, max: 10.0 };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Jitter,
    Kernel(KernelParameter),
    /// How much a series sees of the shared process, or of its derivative. The velocities are series 0.
    Loading {
        series: usize,
        of_slope: bool,
    },
    IndicatorJitter {
        series: usize,
    },
    Known {
        planet: usize,
        element: KnownElement,
    },
}

#[derive(Clone, Debug)]
pub struct Nuisance {
    pub role: Role,
    pub column: Column,
    pub prior: ScalarPrior,
}

/// A parameter that its prior fixes is not listed.
#[derive(Clone, Debug)]
pub struct Layout {
    pub nuisances: Vec<Nuisance>,
    /// Where [`Parameters::jitters`] and [`Parameters::activity`] stand among them. Known planets come last.
    pub jitters: Range<usize>,
    pub activity: Range<usize>,
    /// Those that see the process through loadings.
    series: usize,
}

fn kernel_nuisance(spec: &ModelSpec, parameter: KernelParameter) -> Option<Nuisance> {
    let free = |range: LogRange| {
        (!range.is_fixed()).then_some(ScalarPrior::LogUniform(PeriodRange { min: range.min, max: range.max }))
    };
    let priors = &spec.activity;
    let (quantity, label, unit, prior) = match parameter {
        // The loadings take the amplitude's place.
        KernelParameter::Amplitude if spec.shares_process() => return None,
        KernelParameter::Amplitude => {
            ("activity_amplitude", "activity amplitude", "m/s", ScalarPrior::Jeffreys(priors.amplitude))
        }
        KernelParameter::Rotation => ("rotation", "rotation", "d", free(priors.rotation)?),
        KernelParameter::Decay => ("decay", "decay", "rotations", free(priors.decay)?),
        KernelParameter::Smoothness => ("smoothness", "smoothness", "", free(priors.smoothness)?),
    };
    Some(Nuisance { role: Role::Kernel(parameter), column: Column::of_star(quantity, label, unit), prior })
}

fn loadings(series: usize, name: &str, unit: &str, size: JeffreysPrior) -> [Nuisance; 2] {
    [false, true].map(|of_slope| Nuisance {
        role: Role::Loading { series, of_slope },
        column: Column::of_star("loading", &format!("{} {name}", if of_slope { "b" } else { "a" }), unit),
        // Turning the process over changes nothing, so one sign is ours to choose.
        prior: if series == 1 && !of_slope {
            ScalarPrior::Jeffreys(size)
        } else {
            ScalarPrior::SignedJeffreys(size)
        },
    })
}

impl Layout {
    /// `instruments` are those of the velocities, and empty where the `shared` indicators stand alone.
    pub(super) fn new(spec: &ModelSpec, instruments: &[String], shared: &[StandardisedIndicator]) -> Self {
        let has_own_jitters = instruments.len() > 1 && !matches!(spec.noise, Noise::Kernel(_));
        let jitter = |name: &String| Nuisance {
            role: Role::Jitter,
            column: Column::of_instrument("jitter", has_own_jitters.then_some(name)),
            prior: ScalarPrior::Jeffreys(spec.priors.jitter),
        };
        let mut nuisances: Vec<Nuisance> =
            instruments.iter().take(if has_own_jitters { usize::MAX } else { 1 }).map(jitter).collect();
        let jitters = 0..nuisances.len();

        let parameters = spec.noise.kernel_model().map_or(&[][..], |model| model.parameters);
        nuisances.extend(parameters.iter().filter_map(|&parameter| kernel_nuisance(spec, parameter)));
        if !shared.is_empty() && !instruments.is_empty() {
            nuisances.extend(loadings(0, "RV", "m/s", spec.activity.amplitude));
        }
        for (series, indicator) in (1..).zip(shared) {
            nuisances.extend(loadings(series, &indicator.name, "sd", INDICATOR_PRIOR));
            nuisances.push(Nuisance {
                role: Role::IndicatorJitter { series },
                column: Column::of_star("indicator_jitter", &format!("jitter {}", indicator.name), "sd"),
                prior: ScalarPrior::Jeffreys(INDICATOR_PRIOR),
            });
        }
        let activity = jitters.end..nuisances.len();

        for (planet, known) in spec.known.iter().enumerate() {
            nuisances.extend(known.priors(spec).into_iter().map(|(element, prior)| Nuisance {
                role: Role::Known { planet, element },
                column: Column::of_star("known", &format!("{element:?} of known {}", planet + 1), ""),
                prior,
            }));
        }
        Self { nuisances, jitters, activity, series: if shared.is_empty() { 0 } else { 1 + shared.len() } }
    }

    pub fn find(&self, role: Role) -> Option<usize> {
        self.nuisances.iter().position(|nuisance| nuisance.role == role)
    }

    /// Each nuisance's prior median.
    pub fn medians(&self) -> Vec<f64> {
        self.nuisances.iter().map(|nuisance| nuisance.prior.quantile(0.5)).collect()
    }

    /// Writes the jitters, the activity and the known planets, from a value for each nuisance.
    pub fn fill(&self, spec: &ModelSpec, epoch: f64, values: &[f64], parameters: &mut Parameters) {
        values[self.jitters.clone()].clone_into(&mut parameters.jitters);
        values[self.activity.clone()].clone_into(&mut parameters.activity);
        parameters.known.clear();
        for (planet, known) in spec.known.iter().enumerate() {
            let value = |element| self.find(Role::Known { planet, element }).map(|index| values[index]);
            parameters.known.push(known.orbit(spec, epoch, value));
        }
    }

    /// Undoes [`Self::fill`].
    pub fn values(&self, spec: &ModelSpec, epoch: f64, parameters: &Parameters) -> Vec<f64> {
        let known = self.nuisances.iter().filter_map(|nuisance| match nuisance.role {
            Role::Known { planet, element } => {
                Some(spec.known[planet].element(spec, epoch, &parameters.known[planet], element))
            }
            _ => None,
        });
        parameters.jitters.iter().chain(&parameters.activity).copied().chain(known).collect()
    }

    /// The fitted kernel, given [`Parameters::activity`]. A shared process has an amplitude of one.
    pub fn kernel(&self, spec: &ModelSpec, activity: &[f64]) -> Kernel {
        let value = |parameter: KernelParameter, fixed: f64| {
            self.find(Role::Kernel(parameter)).map_or(fixed, |index| activity[index - self.activity.start])
        };
        let rotation_days = value(KernelParameter::Rotation, spec.activity.rotation.min);
        Kernel {
            amplitude: value(KernelParameter::Amplitude, 1.0),
            decay_days: rotation_days * value(KernelParameter::Decay, spec.activity.decay.min),
            smoothness: value(KernelParameter::Smoothness, spec.activity.smoothness.min),
            rotation_days,
        }
    }

    pub fn write_noise(&self, spec: &ModelSpec, at: &Parameters, noise: &mut NoiseValues) {
        noise.jitters.clone_from(&at.jitters);
        noise.process =
            spec.noise.kernel_model().map(|model| (model.process)(&self.kernel(spec, &at.activity)));
        noise.loadings.resize(self.series, [0.0; 2]);
        for (nuisance, &value) in self.nuisances[self.activity.clone()].iter().zip(&at.activity) {
            match nuisance.role {
                Role::Loading { series, of_slope } => noise.loadings[series][usize::from(of_slope)] = value,
                Role::IndicatorJitter { .. } => noise.jitters.push(value),
                _ => {}
            }
        }
    }
}
