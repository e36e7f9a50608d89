//! Keplerian signal, noise, priors, likelihood, periodograms and simulation.

mod activity;
mod fit;
mod kepler;
mod likelihood;
mod noise;
mod parameters;
mod periodogram;
mod physical;
mod priors;
mod problem;
mod signal;
mod simulate;
mod spec;
mod stability;
mod system;
mod target;
mod twins;

pub use activity::{ActivityPriors, IndicatorModel, LogRange, MAX_SHARED_INDICATORS, StandardisedIndicator};
pub use fit::Fit;
pub use kepler::{KeplerSolver, Orbit};
pub use likelihood::{Likelihood, plain_ln_likelihood};
pub use noise::{Kernel, Noise, NoiseBasis, NoiseWeights};
pub use parameters::{Column, Parameters};
pub use periodogram::{FrequencyGrid, Periodogram, SinusoidFit, SinusoidNorms, fit_sinusoids};
pub use priors::{EccentricityPrior, JeffreysPrior, ModelPrior, PeriodPrior, PeriodRange, Priors};
pub use problem::{LinearTerm, Problem};
pub use simulate::{MAX_SIMULATED_ROWS, Recipe};
pub use spec::{MAX_PLANETS, MAX_SAMPLED_PLANETS, ModelSpec, Trend};
pub use stability::{is_amd_stable, unstable_pair};
pub use system::{KnownPlanet, MAX_KNOWN_PLANETS, Stability, StarMass};
pub use target::{RvTarget, Target};
pub use twins::{TWINS, twin};
