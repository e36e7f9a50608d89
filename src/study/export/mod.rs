//! Results as people publish them: tables, a methods paragraph and citations.

mod documents;
mod journal;
mod latex;
pub mod number;
mod paragraph;
mod prose;
mod table;
pub mod tables;

pub use super::odds::reference_probabilities;
pub use documents::{Document, documents, zip};
pub use journal::JournalTable;
pub use paragraph::methods_paragraph;
pub use prose::{bibtex, period_prior_name, stamp};
pub use table::Table;
