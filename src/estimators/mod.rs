//! One file for each method, and one registry through which everything else learns of them.

mod bic;
mod context;
mod estimate;
mod laplace;
mod method;
mod nested_mcmc;
mod perrakis;
mod posterior;
mod quadrature;
mod reference;
mod registry;
mod support;

pub use context::{Clock, Context, Frame, Shared, Subject, TargetFactory};
pub use estimate::{Estimate, Failure};
pub use method::{
    Citation, Class, Effort, Explanation, Method, Parts, Quantity, Run, Setting, Settings, Sizing,
};
pub use posterior::{Inclusion, Interval, Posterior};
pub use registry::{METHODS, PRESETS, Preset, find};
