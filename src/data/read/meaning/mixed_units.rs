//! Files that were joined from several sources without bringing them to one unit.

use std::collections::BTreeMap;

use VelocityUnit::{Kilometres, Metres};

use super::measurements::Parsed;
use super::units::{ANOTHER_UNIT, FINEST_METRES, Sizes};
use crate::data::read::report::FileReading;
use crate::data::read::request::{Choice, VelocityUnit};
use crate::data::read::table::Table;
use crate::data::read::unit::{self, Scale};

/// Real instruments' uncertainties differ by less than this ratio, short of photographic plates.
const WIDEST_RATIO: f64 = 100.0;

/// Each row's scales, where a column gives the unit row by row.
pub(super) fn stated_in_cells(
    table: &Table,
    parsed: &[Parsed],
    report: &mut FileReading,
) -> Option<Vec<[Scale; 2]>> {
    let scales_in = |column: usize| -> Option<Vec<[Scale; 2]>> {
        let cells = parsed.iter().map(|parsed| parsed.row.cell(column));
        cells.map(|cell| Some([unit::speed(cell).filter(|_| unit::is_unit(cell))?; 2])).collect()
    };
    let (column, scales) = (0..table.columns.len()).find_map(|column| Some((column, scales_in(column)?)))?;
    report.note(format!("Each row was converted to m/s from its unit in {}.", report.columns[column]));
    Some(scales)
}

/// Each row's scales, where some instruments are in km/s and the others in m/s.
pub(super) fn by_instrument(
    parsed: &[Parsed],
    instruments: &[String],
    stated: [Option<Scale>; 2],
    is_confirmed: bool,
    report: &mut FileReading,
) -> Option<Vec<[Scale; 2]>> {
    let mut rows: BTreeMap<&str, Vec<&Parsed>> = BTreeMap::new();
    parsed.iter().zip(instruments).for_each(|(row, name)| rows.entry(name).or_default().push(row));
    let sizes: BTreeMap<&str, Sizes> =
        rows.into_iter().map(|(name, rows)| (name, Sizes::of(rows.into_iter()))).collect();
    let is_usual = |scale: &Scale| [Metres, Kilometres].iter().any(|unit| unit.scale() == *scale);
    let are_apart = matches!(stated, [Some(velocity), Some(sigma)] if velocity != sigma);
    if !stated.iter().flatten().all(is_usual) || are_apart {
        return None;
    }
    // The yardstick is the best observed of the instruments that look like m/s.
    let in_metres = sizes.values().filter(|sizes| sizes.sigma >= FINEST_METRES && !sizes.units_differ());
    let yardstick = in_metres.max_by_key(|sizes| sizes.rows)?;
    let is_stated = stated != [None; 2];
    let units: BTreeMap<&str, [VelocityUnit; 2]> =
        sizes.iter().map(|(name, sizes)| (*name, units_beside(sizes, yardstick, is_stated))).collect();
    let odd: Vec<String> = units
        .iter()
        .filter(|(_, units)| units[0] == Kilometres)
        .map(|(name, _)| format!("\"{name}\""))
        .collect();
    if odd.is_empty() {
        return None;
    }
    let text = format!(
        "The velocities of {} seem to be in km/s, and the others in m/s. Is that so?",
        odd.join(" and ")
    );
    let all_in =
        |unit: VelocityUnit| (format!("No, all are in {}", unit.symbol()), Choice::VelocityUnit(unit));
    report.note(format!("The velocities of {} were converted from km/s to m/s.", odd.join(" and ")));
    if !is_confirmed {
        report.assume(text, [("Yes".into(), Choice::MixedUnits), all_in(Metres), all_in(Kilometres)]);
    }
    Some(instruments.iter().map(|name| units[name.as_str()].map(VelocityUnit::scale)).collect())
}

/// An instrument's units, beside one in m/s. To overrule a stated unit takes more.
fn units_beside(sizes: &Sizes, yardstick: &Sizes, is_stated: bool) -> [VelocityUnit; 2] {
    /// Velocities on one scale agree within this many times their scatter.
    const AGREEMENT: f64 = 5.0;
    /// With fewer rows, a small scatter may be chance.
    const FEWEST_ROWS: usize = 5;
    let spread = |sizes: &Sizes| sizes.scatter.max(sizes.sigma);
    let tolerance = AGREEMENT * spread(yardstick);
    // A precise and a rough instrument, both in km/s, see the same velocity of the star.
    let share_a_velocity =
        sizes.centre.abs() > tolerance && (sizes.centre - yardstick.centre).abs() < tolerance;
    let least_ratio = if is_stated { WIDEST_RATIO } else { ANOTHER_UNIT / 2.0 };
    let is_finer =
        sizes.sigma > 0.0 && sizes.sigma < FINEST_METRES && sizes.sigma * least_ratio < yardstick.sigma;
    if share_a_velocity || !sizes.could_be_kilometres() {
        [Metres; 2]
    } else if is_finer && spread(sizes) * ANOTHER_UNIT < spread(yardstick) {
        [Kilometres; 2]
    } else if sizes.units_differ() && sizes.rows >= FEWEST_ROWS {
        [Kilometres, Metres]
    } else {
        [Metres; 2]
    }
}

/// Without an instrument column nothing says which rows are which, so the user is told.
pub(super) fn remark_on_two_sizes(parsed: &[Parsed], instruments: &[String], report: &mut FileReading) {
    const FEWEST_OF_A_SIZE: usize = 3;
    if instruments.iter().any(|name| *name != instruments[0]) {
        return;
    }
    let mut sigmas: Vec<f64> = parsed.iter().map(|row| row.values[2]).filter(|&sigma| sigma > 0.0).collect();
    sigmas.sort_by(f64::total_cmp);
    let mut splits = FEWEST_OF_A_SIZE..=sigmas.len().saturating_sub(FEWEST_OF_A_SIZE);
    if let Some(small) = splits.find(|&at| sigmas[at] > WIDEST_RATIO * sigmas[at - 1]) {
        report.note(format!(
            "{small} uncertainties are over {WIDEST_RATIO} times smaller than all the others. \
             If the file mixes km/s with m/s, split it into two files."
        ));
    }
}
