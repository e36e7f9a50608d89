//! Surveys, calibrations, limits and the bootstrap, mostly through the command line as a user runs them.

mod bootstrap;
mod calibration;
mod keck;
mod limits;
#[path = "../reading/outside.rs"]
mod outside;
mod stars;
mod support;
