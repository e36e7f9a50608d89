//! Bayesian evidence for planets in radial velocities.

// The page, the worker and the command line share these modules. They are not a stable interface.
#[doc(hidden)]
pub mod data;
#[doc(hidden)]
pub mod estimators;
#[doc(hidden)]
pub mod lessons;
#[doc(hidden)]
pub mod math;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod plots;
#[doc(hidden)]
pub mod samplers;
#[doc(hidden)]
pub mod study;
