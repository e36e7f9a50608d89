//! Results as people publish them: tables, a methods paragraph and citations.

pub mod number;
mod prose;
mod table;
pub mod tables;

pub use super::odds::reference_probabilities;
pub use prose::{bibtex, methods_paragraph, period_prior_name, stamp};
pub use table::Table;
