//! One harness for every estimator in the registry.

mod accuracy;
mod cases;
mod contract;
mod pins;
mod robustness;
mod running;
