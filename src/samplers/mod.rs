//! MCMC moves, the nested-sampling loop, tempering, and the search for modes.
//!
//! All work in the unit cube, where the prior is uniform, and all are stepped by their caller.

pub mod chain;
pub mod chart;
pub mod cube;
pub mod dram;
pub mod ensemble;
pub mod moves;
pub mod nested;
pub mod scan;
pub mod search;
