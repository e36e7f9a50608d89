//! The `reference` estimator.
