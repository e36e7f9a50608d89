//! Results as people publish them: a verdict, tables, a methods paragraph and citations.

pub mod number;
mod prose;
mod table;
pub mod tables;
mod verdict;

pub use prose::{bibtex, methods_paragraph, period_prior_name, stamp};
pub use table::Table;
pub use verdict::{Verdict, reference_probabilities};
