//! The model, and the reference estimator on it.

mod activity;
mod likelihood;
mod noise;
#[path = "../reading/outside.rs"]
mod outside;
mod reference;
#[path = "../support/reference_values.rs"]
mod reference_values;
mod target;

use std::rc::Rc;

use rv_evidence::model::{ModelSpec, Problem, Recipe, twin};

/// A twin's first rows, shared out among instruments whose zero points lie 10 km/s apart.
fn problem(rows: usize, instruments: usize, spec: ModelSpec) -> Rc<Problem> {
    let mut data = Recipe { rows, ..twin(1).unwrap() }.dataset("test");
    data.instruments = (0..instruments).map(|index| index.to_string()).collect();
    for row in 0..rows {
        data.instrument_of[row] = (row % instruments) as u8;
        data.velocities[row] += 1e4 * (row % instruments) as f64;
        data.times[row] += 2_455_000.0;
    }
    Rc::new(Problem::new(data.into(), spec))
}
