//! The data, with the rows that are left out.

use crate::data::Dataset;
use crate::model::{ModelSpec, Orbit, twin};
use crate::plots::{Axis, Chart, Ink, Layer, Marker, Point, Tip};
use crate::study::export::number;
use crate::study::{DataSource, Plan, Study};

/// The planets that were put into the data, where they are known and not hidden.
pub fn injected_orbits(study: &Study) -> Vec<Orbit> {
    let recipe = match study.data {
        // The twins copy the originals' planets.
        DataSource::Challenge(number) => twin(number),
        _ => study.data.recipe(),
    };
    recipe.filter(|recipe| !recipe.hidden).map(|recipe| recipe.orbits).unwrap_or_default()
}

/// Long dates lose their leading digits, which the axis then names.
pub(super) fn time_axis(data: &Dataset) -> (Axis, f64) {
    let origin = if data.times[0].abs() > 2e4 { (data.times[0] / 1000.0).floor() * 1000.0 } else { 0.0 };
    let label = if origin == 0.0 { "Time (days)".into() } else { format!("Time (days since {origin})") };
    (Axis::linear(label), origin)
}

/// A layer for each instrument.
pub(super) fn by_instrument(data: &Dataset, point: impl Fn(usize) -> Point) -> Vec<Layer> {
    let layer = |(index, name): (usize, &String)| {
        let rows = (0..data.rows()).filter(|&row| usize::from(data.instrument_of[row]) == index);
        Layer::points(rows.map(&point)).series(index).label(if data.instruments.len() > 1 {
            name
        } else {
            ""
        })
    };
    data.instruments.iter().enumerate().map(layer).collect()
}

pub(super) fn row_tip(data: &Dataset, row: usize) -> Tip {
    let tip = Tip::new(format!("Observation {}", row + 1))
        .id(row)
        .field("Time (days)", number::fixed(data.times[row], 4))
        .field("Velocity (m/s)", number::fixed(data.velocities[row], 2))
        .field("Uncertainty (m/s)", number::fixed(data.sigmas[row], 2));
    match &data.instruments[usize::from(data.instrument_of[row])] {
        name if name.is_empty() => tip,
        name => tip.field("Instrument", name),
    }
}

/// For each row in use, its place among all rows.
pub(super) fn rows_in_use(plan: &Plan) -> Vec<usize> {
    let omitted: std::collections::BTreeSet<&usize> = plan.study.omitted.iter().collect();
    (0..plan.all_rows.rows()).filter(|row| !omitted.contains(row)).collect()
}

/// What is taken from each instrument's velocities so that they share an axis.
pub(super) fn centres(data: &Dataset) -> Vec<f64> {
    if data.instruments.len() == 1 { vec![0.0] } else { ModelSpec::offset_centres(data) }
}

/// Hollow squares. One that lies far from the rows in use, `kept`, stays near them so as not to flatten them.
pub(super) fn left_out(plan: &Plan, centres: &[f64], kept: &[f64]) -> Option<Layer> {
    let (data, origin) = (&plan.all_rows, time_axis(&plan.all_rows).1);
    let (low, high) = kept.iter().fold((f64::MAX, f64::MIN), |(low, high), &y| (low.min(y), high.max(y)));
    let margin = 0.25 * (high - low) + data.median_sigma();
    let point = |&row: &usize| {
        let velocity = data.velocities[row] - centres[usize::from(data.instrument_of[row])];
        let drawn = velocity.min(high + margin).max(low - margin);
        let state = if drawn == velocity { "yes" } else { "yes, and drawn nearer than it lies" };
        Point::new(data.times[row] - origin, drawn).tip(row_tip(data, row).field("Left out", state))
    };
    let layer = Layer::points(plan.study.omitted.iter().map(point)).ink(Ink::Warning).marker(Marker::Square);
    (!plan.study.omitted.is_empty()).then(|| layer.hollow(true).size(4.5).label("left out"))
}

fn chart_of(data: &Dataset, rows: &[usize]) -> (Chart, Vec<f64>) {
    let ((time, origin), centres) = (time_axis(data), centres(data));
    let velocity = |row: usize| data.velocities[row] - centres[usize::from(data.instrument_of[row])];
    let point = |row: usize| match rows.binary_search(&row) {
        Ok(_) => Point::new(data.times[row] - origin, velocity(row))
            .sigma(data.sigmas[row])
            .tip(row_tip(data, row)),
        Err(_) => Point::new(f64::NAN, f64::NAN),
    };
    let label = if centres.len() == 1 { "Velocity (m/s)" } else { "Velocity less its median (m/s)" };
    let chart = Chart::new(time, Axis::linear(label)).with_all(by_instrument(data, point));
    (chart, rows.iter().map(|&row| velocity(row)).collect())
}

/// The data alone. Each tip's id is its row.
pub fn velocities(data: &Dataset) -> Chart {
    chart_of(data, &Vec::from_iter(0..data.rows())).0
}

/// A study's data, with the rows that it leaves out. Each tip's id is its row among all of them.
pub fn all_velocities(plan: &Plan) -> Chart {
    let (chart, kept) = chart_of(&plan.all_rows, &rows_in_use(plan));
    chart.with_all(left_out(plan, &centres(&plan.all_rows), &kept))
}
