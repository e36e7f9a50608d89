//! Many studies: the stars of a survey, simulations of one star, or one star's limits period by period.
//! Nothing here touches files or threads, so the page and the command line share it.

pub mod calibration;
mod discoveries;
mod draws;
mod input;
pub mod limits;
mod star;
mod tables;

pub use discoveries::{Candidate, DEFAULT_FALSE_DISCOVERY_RATE, candidates, discoveries};
pub use input::{ReadStars, StarData, read_stars};
pub use star::{Signal, Star};
pub use tables::{planets_table, stars_table};
