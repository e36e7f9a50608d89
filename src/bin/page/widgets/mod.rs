//! Components that know nothing of studies.

mod deferred;
mod figure;
mod files;
mod glossary;
mod inputs;
mod looks;
mod observers;
mod pager;
mod roving;
mod slider;
mod table;
mod throttle;

pub use deferred::deferred;
pub use figure::FigureView;
pub use files::{FilePicker, Loaded, load_files};
pub use glossary::{Explanation, Glossary, Term, Word};
pub use inputs::{Check, Fold, Select};
pub use looks::Looks;
pub use pager::Pager;
pub use roving::move_focus;
pub use slider::Slider;
pub use table::TableView;
pub use throttle::throttled;
