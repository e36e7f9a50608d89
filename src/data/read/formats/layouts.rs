//! Tables without a header whose columns are known by custom.

use crate::data::read::number;
use crate::data::read::table::{Column, Table};

/// Names the further columns of a Keck `.vels` file (Butler et al. 2017), which Systemic uses too.
pub(in crate::data::read) fn name_keck_columns(table: &mut Table) {
    const FIRST: usize = 3;
    const NAMES: [&str; 4] = ["S", "Halpha", "counts", "exposure"];
    /// A few rows of the real files hold failed measurements.
    const LEAST_SHARE: f64 = 0.6;
    if table.columns.len() != FIRST + NAMES.len() || table.columns.iter().any(|c| !c.name.is_empty()) {
        return;
    }
    let holds = |column: usize, test: fn(f64) -> bool| {
        let values: Vec<f64> = table.cells(column).filter_map(number::parse_either).collect();
        let passing = values.iter().filter(|&&value| test(value)).count();
        passing as f64 >= LEAST_SHARE * values.len() as f64 && values.len() == table.cells(column).count()
    };
    let is_count = |value: f64| value >= 0.0 && value.fract() == 0.0;
    let is_keck = holds(0, |time| time > 1000.0)
        && holds(3, |s| s == -1.0 || (s.abs() < 100.0 && s.fract() != 0.0))
        && holds(4, |h_alpha| h_alpha == -1.0 || (0.0 < h_alpha && h_alpha < 1.0))
        && holds(5, |counts| counts.fract() == 0.0 && !(0.0..20.0).contains(&counts))
        && holds(6, is_count)
        && (FIRST..table.columns.len()).filter(|&column| table.cells(column).next().is_some()).count() >= 3;
    if is_keck {
        for (column, name) in table.columns[FIRST..].iter_mut().zip(NAMES) {
            *column = Column::named(name);
        }
        table.is_in_metres_by_custom = true;
        table.notes.push("Columns 4 to 7 were taken for Keck's: S, Hα, counts and exposure time.".into());
    }
}
