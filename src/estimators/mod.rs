//! One file for each method, and one registry through which everything else learns of them.

mod aic;
mod bic;
mod bootstrap_lr;
mod chib;
mod context;
mod dic;
mod diffusive;
mod error;
mod estimate;
mod harmonic_mean;
mod l1;
mod laplace;
mod loo_cv;
mod meter;
mod method;
mod multirun;
mod nested_ellipsoid;
mod nested_ins;
mod nested_mcmc;
mod perrakis;
mod posterior;
mod prior_mc;
mod quadrature;
mod ratio;
mod recorder;
mod reference;
mod registry;
mod shared;
mod start;
mod stepping_stone;
mod support;
mod thermodynamic;
mod ts_cv;
mod vb_is;
mod waic;
mod warning;

pub use context::{Context, Subject, TargetFactory};
pub use error::{ChoiceError, Failure, RunError};
pub use estimate::{AMPLITUDE_ON_BOUND, Estimate};
pub use meter::{Clock, Meter};
pub use method::{
    Citation, Class, Effort, Explanation, Method, Parts, Quantity, Run, Setting, Settings, Sizing,
};
pub use posterior::{Inclusion, Interval, Posterior, Solution, mean_direction};
pub use recorder::{Frame, Recorder};
pub use registry::{METHODS, PRESETS, Preset, STARTER_METHODS, find, find_among};
pub use shared::Shared;
pub use start::step;
pub use warning::Warning;
