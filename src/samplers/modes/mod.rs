//! The search for the posterior's modes, with everything linear integrated out. The reference builds its proposal
//! on them, and every chain starts from them.

mod absorbed;
mod amplitudes;
mod climb;
mod columns;
mod eccentric;
mod fours;
pub mod frequencies;
pub mod integrand;
pub mod jitter;
mod joint;
mod mode;
mod noise_modes;
pub mod permanent;
mod scanner;
mod search;
mod shortlist;
pub mod space;

pub use mode::{Mode, NuisanceFit};
pub use scanner::Rescaling;
pub use search::{Breadth, Search};
