//! `Dataset`, and reading it from the files that people bring.

mod dataset;

pub use dataset::Dataset;
