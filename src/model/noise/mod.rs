//! The noise: which models there are, and the one interface through which every method uses them.
//!
//! A column passes through two maps. The [`Basis`] is fixed for a problem. A [`Factor`] depends on the noise's
//! parameters, and leaves the rows independent, each with its own weight.

mod basis;
mod covariance;
mod factor;
mod mep;
mod quasi_periodic;

use serde::{Deserialize, Serialize};

pub use basis::Basis;
pub use covariance::{Covariance, NoiseValues};
pub use factor::Factor;
pub use quasi_periodic::Kernel;

use crate::math::semiseparable::Terms;

/// Gives each kernel's module a variant of [`Noise`], and a place in the registry.
macro_rules! fitted_kernels {
    ($($variant:ident => $module:ident,)*) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        pub enum Noise {
            /// Independent errors, with a jitter for each instrument.
            #[default]
            White,
            /// Correlated errors, with one jitter for all instruments.
            Kernel(Kernel),
            $(
                /// A fitted kernel, with a jitter for each instrument.
                $variant,
            )*
        }

        static KERNELS: &[(Noise, &KernelModel)] = &[$((Noise::$variant, &$module::MODEL)),*];
    };
}

fitted_kernels! {
    Activity => mep,
    QuasiPeriodic => quasi_periodic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KernelParameter {
    Amplitude,
    Rotation,
    Decay,
    Smoothness,
}

impl KernelParameter {
    pub const ALL: [Self; 4] = [Self::Amplitude, Self::Rotation, Self::Decay, Self::Smoothness];
}

/// A Gaussian process, in a form that a factor can be made from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Process {
    Semiseparable(Terms),
    Dense(Kernel),
}

/// A kernel whose parameters are integrated over.
pub struct KernelModel {
    /// As in links and in results.
    pub id: &'static str,
    pub parameters: &'static [KernelParameter],
    pub max_rows: usize,
    /// About how many fits of some planets cost as much as one new factor. A sampler may share a factor that far.
    pub factor_cost: usize,
    pub process: fn(&Kernel) -> Process,
}

impl Noise {
    pub const CHALLENGE: Self = Self::Kernel(Kernel::CHALLENGE);

    /// The models whose kernel is fitted.
    pub fn fitted() -> impl Iterator<Item = Self> {
        KERNELS.iter().map(|(noise, _)| *noise)
    }

    pub fn kernel_model(&self) -> Option<&'static KernelModel> {
        KERNELS.iter().find(|(noise, _)| noise == self).map(|(_, model)| *model)
    }

    pub fn is_fitted(&self) -> bool {
        self.kernel_model().is_some()
    }

    /// As in links and in results.
    pub fn id(&self) -> &'static str {
        let fixed = if *self == Self::White { "white" } else { "kernel" };
        self.kernel_model().map_or(fixed, |model| model.id)
    }
}
