//! Telling brightnesses from velocities: both come as a time, a value and an uncertainty.

use super::candidate::Candidate;
use crate::data::read::refusal::Refusal;
use crate::data::read::report::FileReading;
use crate::data::read::request::{Choice, VelocityUnit};
use crate::data::read::table::Table;
use crate::data::read::{names, unit};

/// A normalised flux lies this close to 1. One star in ten thousand has such a velocity in km/s.
const NORMALISED: f64 = 0.01;
/// Of the stars whose velocities can be measured.
const MAGNITUDES: std::ops::Range<f64> = 2.0..22.0;

/// The refusal for a column of fluxes or magnitudes, if no column is named as a velocity.
pub(super) fn by_name(table: &Table, all: &[Candidate], report: &FileReading) -> Option<Refusal> {
    let is_brightness = |found: &&Candidate| {
        let described = &table.columns[found.column];
        let is_named = [&described.name, &described.unit].iter().any(|text| names::names_brightness(text));
        is_named && found.contents.distinct > 1
    };
    let has_velocity = all.iter().any(|found| found.claims[1] && !is_brightness(&found));
    let found = all.iter().find(is_brightness).filter(|_| !has_velocity)?;
    Some(Refusal::LightCurve(report.columns[found.column].clone()))
}

/// Refuses a table whose supposed `velocity` is a brightness by its name, or by its values.
pub(super) fn refuse(
    table: &Table,
    all: &[Candidate],
    velocity: &Candidate,
    report: &mut FileReading,
) -> Result<(), Refusal> {
    let (described, contents) = (&table.columns[velocity.column], &velocity.contents);
    if [&described.unit, &described.name].iter().any(|text| unit::speed(text).is_some()) {
        return Ok(());
    }
    if let Some(refusal) = by_name(table, all, report) {
        report.roles.velocity = None;
        return Err(refusal);
    }
    let is_surely_velocity = velocity.claims[1] && names::joined(&described.name).len() > 1;
    if is_surely_velocity || !contents.can_be_judged() {
        return Ok(());
    }
    let label = report.columns[velocity.column].clone();
    let sign = if (contents.median - 1.0).abs().max(contents.scatter) < NORMALISED {
        "stays near 1, as a normalised flux does"
    } else if names::is_band(&described.name)
        && MAGNITUDES.contains(&contents.median)
        && contents.scatter < 1.0
    {
        // V is a velocity's symbol too.
        if velocity.claims[1] {
            report.note(format!(
                "\"{label}\" was taken for a velocity. If it is a magnitude, this is a light curve."
            ));
            return Ok(());
        }
        "has the name and the size of a magnitude"
    } else {
        return Ok(());
    };
    let text = format!("it seems to be a light curve: {label} {sign}. Does it hold velocities after all?");
    let answer = |unit: VelocityUnit| (format!("Yes, in {}", unit.symbol()), Choice::VelocityUnit(unit));
    Err(report.insist(text, [VelocityUnit::Kilometres, VelocityUnit::Metres].map(answer)))
}
