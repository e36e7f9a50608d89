//! From a table's cells to measurements: which column is what, in which unit, of which star and instrument.

mod candidate;
mod contents;
mod corrections;
mod indicators;
mod instruments;
mod labelled;
mod light_curves;
mod markers;
mod measurements;
mod mixed_units;
mod roles;
mod score;
mod separation;
pub(super) mod stars;
mod times;
mod units;
pub(super) mod zero_points;

pub(super) use contents::FEWEST_TO_JUDGE;
pub(super) use measurements::{Measurements, extract};
pub(super) use roles::find as find_columns;

/// The columns of the time, the velocity and its uncertainty.
pub(super) type Columns = [usize; 3];
