//! MCMC moves, the nested-sampling loop, tempering, and the search for modes.
//!
//! All but the search work in the unit cube, where the prior is uniform, and all are stepped by their caller.

pub mod chain;
pub mod chart;
pub mod cube;
pub mod diffusion;
pub mod dram;
pub mod ellipsoids;
pub mod ensemble;
pub mod labels;
pub mod mixture;
pub mod modes;
pub mod moves;
pub mod nested;
pub mod scan;
pub mod starts;
pub mod tempering;
