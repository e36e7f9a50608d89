//! Activity indicators, from columns and from labelled rows.

use rv_evidence::data::IndicatorKind::{self, *};
use rv_evidence::data::{Dataset, InputFile, read, to_csv_with_indicators};

use crate::reading;
use crate::spellings::{ROWS, plain, table, time};

pub fn kinds(data: &Dataset) -> Vec<IndicatorKind> {
    data.indicators.iter().filter_map(|indicator| indicator.kind).collect()
}

#[test]
fn columns_are_kept_with_their_uncertainties_and_exported() {
    let header = "rjd,vrad,svrad,fwhm,sig_fwhm,CONTRAST_DRS,e_dLW,dLW,berv";
    let line = |row: usize| {
        let width = if row == 3 { -9999.0 } else { 7000.0 + row as f64 };
        format!("{},{width},2.5,40.{row},0.5,{row}.5,{row}.25", plain(row))
    };
    let data = reading(table(header, line)).dataset;
    assert_eq!(kinds(&data), [Fwhm, Contrast, DifferentialLineWidth]);
    assert_eq!(data.indicators[0].values[2..4], [Some(7002.0), None]);
    assert_eq!(Vec::from_iter(data.indicators.iter().map(|found| found.sigmas[0])), [2.5, 0.0, 0.5]);
    let again = reading(to_csv_with_indicators(&data)).dataset;
    assert_eq!(kinds(&again), kinds(&data));
    for (again, first) in again.indicators.iter().zip(&data.indicators) {
        assert_eq!((&again.values, &again.sigmas), (&first.values, &first.sigmas));
    }
}

#[test]
fn labelled_rows_of_two_instruments_are_one_indicator() {
    let line = |row: usize| {
        let name = ["HARPS", "HIRES"][row % 2];
        format!("{},{name}\n{},{},3,fwhm_{name}", plain(row), time(row), 7000 + row)
    };
    let data = reading(table("bjd,rv,err,tel", line)).dataset;
    assert_eq!((data.rows(), data.instruments.len(), kinds(&data)), (ROWS, 2, vec![Fwhm]));
    assert_eq!(data.indicators[0].values, Vec::from_iter((0..ROWS).map(|row| Some(7000.0 + row as f64))));
}

#[test]
fn widths_in_two_units_are_brought_to_one() {
    let file = |name: &str, width: &str| {
        InputFile::new(name, table("bjd,rv,err,fwhm", |row| format!("{},{width}", plain(row))).into())
    };
    let data = read(&[file("a", "7012.5"), file("b", "6.9875")]).unwrap().dataset;
    assert_eq!(data.indicators[0].values[..2], [Some(7012.5), Some(6987.5)]);
}

#[test]
fn in_kecks_files_minus_one_is_no_value_and_exposures_are_no_instruments() {
    let line = |row: usize| {
        let h_alpha = if row < 4 { "-1.00000" } else { "0.03125" };
        format!("{} 0.1{row} {h_alpha} {} {}", plain(row).replace(',', " "), 50_000 + row, 3 + row % 3)
    };
    let data = reading(table("", line)).dataset;
    assert_eq!((data.instruments.len(), kinds(&data)), (1, vec![SIndex, HAlpha]));
    assert_eq!(data.indicators[1].present(), ROWS - 4);
}
