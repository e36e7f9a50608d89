//! Other spellings of each kind of file that is easily misread.

use rv_evidence::data::{Dataset, InputFile, read};
use rv_evidence::math::real::sin;

use crate::{reading, refusal};

pub const ROWS: usize = 24;

pub fn time(row: usize) -> f64 {
    2_457_000.625 + (47 * row + row * row % 5) as f64
}

pub fn velocity(row: usize) -> f64 {
    (row * 37 % 23) as f64 - 11.25
}

pub fn sigma(row: usize) -> f64 {
    1.25 + (row * 3 % 5) as f64 / 8.0
}

/// In m/s.
fn earth(row: usize) -> f64 {
    (25_000.0 * sin(time(row) / 58.132)).round()
}

pub fn table(header: &str, line: impl Fn(usize) -> String) -> String {
    format!("{header}\n{}", (0..ROWS).map(|row| line(row) + "\n").collect::<String>())
}

pub fn plain(row: usize) -> String {
    format!("{},{},{}", time(row), velocity(row), sigma(row))
}

fn star() -> Dataset {
    let column = |value: fn(usize) -> f64| (0..ROWS).map(value).collect();
    Dataset::single("star", column(time), column(velocity), column(sigma))
}

#[track_caller]
fn assert_reads_as_the_star(text: &str) {
    assert_eq!(Dataset { indicators: Vec::new(), ..reading(text).dataset }, star(), "{text}");
}

#[test]
fn contents_tell_a_velocity_from_its_uncertainty() {
    for header in ["BJD,DRV,sDRV", "BJD,RV,dRV", "JD,dV,e_dV", "t,delta_RV,σ", "BJD,err,RV", "a,b,c"] {
        assert_reads_as_the_star(&table(header, plain));
    }
    for other in ["EXPTIME", "ELAPSED", "Texp", "SIGNAL", "first_drs"] {
        let line = |row| format!("{},{},{}.5,{}", time(row), velocity(row), 300 + row, sigma(row));
        assert_reads_as_the_star(&table(&format!("CCFJDMOD,CCFRVMOD,{other},DVRMSMOD"), line));
    }
}

#[test]
fn the_best_corrected_velocity_is_taken() {
    let raw = |row| format!("{},{},{},{}", time(row), velocity(row) - earth(row), sigma(row), velocity(row));
    for names in ["VREL,VRELERR,VBARY", "RV,e_RV,HRV", "RV_measured,err,RV_corrected", "RV,err,RV_2"] {
        assert_reads_as_the_star(&table(&format!("JD,{names}"), raw));
    }
    let drifting = |row| {
        format!("{},{},0.75,{},{}", time(row), velocity(row) + (row % 4) as f64, velocity(row), sigma(row))
    };
    for names in [
        "RV,e_RV,RVC,e_RVC",
        "RV_mlc,e_RV_mlc,RV_mlc_nzp,e_RV_mlc_nzp",
        "rv,err,rv_corrected,err_corrected",
        "vrad,svrad,vrad_driftcorr,svrad_driftcorr",
    ] {
        assert_reads_as_the_star(&table(&format!("BJD,{names}"), drifting));
    }
    // These hold the correction itself.
    for name in ["RV_corr", "Vbary"] {
        assert_reads_as_the_star(&table(&format!("BJD,RV,e_RV,{name}"), |row| {
            format!("{},{}", plain(row), earth(row))
        }));
    }
}

#[test]
fn no_other_column_stands_in_for_empty_velocities() {
    let text = table("time,width,width_err,rv,rv_err", |row| plain(row) + ",,");
    assert!(refusal(text).contains("\"rv\" should hold the velocities"));
}

#[test]
fn instruments_are_found_by_name_or_by_their_zero_points() {
    let instruments = |name: &str, step: f64, slope: f64| {
        let line = |row: usize| {
            let shift = step * (row / 8) as f64 + slope * row as f64;
            format!("{},{},{},{}", time(row), velocity(row) + shift, sigma(row), row / 8)
        };
        reading(table(&format!("JD,RV,err,{name}"), line)).dataset.instruments.len()
    };
    for name in ["instID", "Tel.", "iinst", "offset_flag", "Spectrograph"] {
        assert_eq!(instruments(name, 0.0, 0.0), 3, "{name}");
    }
    for name in ["ID", "Program"] {
        assert_eq!(instruments(name, 60.0, 0.0), 3, "{name}");
    }
    // A slow orbit gives the programmes different means too, but no step.
    assert_eq!([instruments("Program", 0.0, 0.0), instruments("Program", 0.0, 9.0)], [1, 1]);
    let spelled =
        |row: usize| format!("{},{}", plain(row), ["HARPS-N", "harpsn", "HARPS_N.", "HARPS"][row % 4]);
    assert_eq!(
        reading(table("t,rv,err,tel", spelled)).dataset.rows_by_instrument(),
        [("HARPS-N", 18), ("HARPS", 6)]
    );
}

#[test]
fn comments_between_the_rows_may_name_the_instruments() {
    let line = |row: usize| {
        format!("{}{}", if row == 10 { "# Keck/HIRES\n# 1.5,2,3,APF\n" } else { "" }, plain(row))
    };
    let data = reading(table("# HARPS", line)).dataset;
    assert_eq!(data.rows_by_instrument(), [("HARPS", 10), ("Keck/HIRES", 14)]);
}

#[test]
fn markers_are_skipped_and_outliers_are_kept() {
    let rows = |value: &str| {
        let line = |row| if row == 5 { format!("{},{value},1.5", time(row)) } else { plain(row) };
        reading(table("bjd,rv,err", line)).dataset.rows()
    };
    for marker in ["-99.99", "-999", "9999.999", "-8888", "-1000", "-9998", "1e6", "-32768"] {
        assert_eq!(rows(marker), ROWS - 1, "{marker}");
    }
    assert_eq!(["1098.45", "0", "9.99", "1000", "11100"].map(rows), [ROWS; 5]);
}

#[test]
fn light_curves_are_refused() {
    for (header, level) in
        [("TIME,SAP_FLUX,SAP_FLUX_ERR", 5e4), ("HJD,Vmag,err", 9.1), ("mjd,m,dm", 14.0), ("", 1.0)]
    {
        let line = |row| format!("{},{},0.0003", time(row), level + velocity(row) / 2e4);
        assert!(refusal(table(header, line)).contains("light curve"), "{header}");
    }
}

#[test]
fn times_are_read_in_their_own_unit() {
    let span = |header: &str, time: fn(f64) -> String| {
        let line = |row| format!("{},{},{}", time(row as f64), velocity(row), sigma(row));
        reading(table(&format!("{header},rv,err"), line)).dataset.span_days()
    };
    let years = |row: f64| format!("{:.2}", 1999.0 + 0.37 * row);
    for header in ["BJD", "JD (days)", "JD-2450000"] {
        assert!((span(header, years) - 23.0 * 0.37 * 365.25).abs() < 1e-3, "{header}");
    }
    assert_eq!(span("BJD", |row| format!("{}", 1980.625 + 2.0 * row)), 46.0);
    assert_eq!(span("t (s)", |row| format!("{}", 5400.0 * row)), 23.0 / 16.0);
    assert_eq!(span("year,month,day,hour", |row| format!("2020,2,{},{}", 1.0 + row, row.min(6.0))), 23.25);
    assert_eq!(span("yr,mon,day,UT", |row| format!("2020,Feb,{},{}:00", 1.0 + row, row.min(6.0))), 23.25);
}

#[test]
fn days_from_different_zero_points_are_aligned() {
    let line = |row: usize, zero: f64| format!("{},{},{}\n", time(row) - zero, velocity(row), sigma(row));
    for (name, zero) in [("time", 2_440_000.0), ("JD - 2 440 000", 2_440_000.0), ("date", 2_415_018.5)] {
        let file = |name: &str, first: usize, zero: f64| {
            let rows: String = (first..ROWS).step_by(2).map(|row| line(row, zero)).collect();
            InputFile::new("star", format!("{name},rv,err\n{rows}").into())
        };
        let data = read(&[file(name, 0, zero), file("bjd", 1, 0.0)]).unwrap().dataset;
        assert_eq!(data.times, star().times, "{name}");
    }
    let mixed = table("jd,rv,err", |row| line(row, [2_400_000.0, 2_450_000.0][row % 2]));
    assert_eq!(reading(mixed).dataset.span_days(), star().span_days());
}

#[test]
fn a_tenth_of_a_metre_a_second_is_believed_where_the_file_bears_it_out() {
    for (offset, error, header, last) in [
        (-16_640.0, 0.08, "bjd,rv,err", ""),
        (900.0, 0.15, "bjd,rv,err,inst", ",ESPRESSO19"),
        (900.0, 0.15, "bjd,rv,err,fwhm", ",7001.5"),
    ] {
        let line = |row| format!("{},{},{error}{last}", time(row), offset + velocity(row) / 4.0);
        assert_eq!(reading(table(header, line)).dataset.median_sigma(), error, "{header}");
    }
}

/// The star as a machine-readable table, with its velocities and uncertainties times `factor`.
fn machine_readable(unit: &str, factor: f64, explanation: &str) -> String {
    let rule = "-".repeat(60);
    let header = format!(
        "Byte-by-byte Description of file: t.txt\n{rule}\n Bytes Format Units Label Explanations\n{rule}\n \
         1-  8 A8 --- Name Star\n10- 21 F12.3 d BJD Date\n23- 34 F12.6 {unit} RV {explanation}\n\
         36- 47 F12.6 {unit} e_RV Uncertainty\n{rule}"
    );
    let line = |row| {
        format!(" HD 4747 {:12.3} {:12.6} {:12.6}", time(row), factor * velocity(row), factor * sigma(row))
    };
    table(&header, line)
}

#[test]
fn a_catalogues_own_rules_are_followed() {
    for (unit, factor) in
        [("10-3km.s-1", 1.0), ("10^-3^km/s", 1.0), ("0.1m/s", 10.0), ("10+3m/s", 1e-3), ("mm/s", 1e3)]
    {
        assert_reads_as_the_star(&machine_readable(unit, factor, "Velocity"));
    }
    for explanation in ["?=2.75 Velocity", "[-50/50]?=2.750+ Velocity", "Velocity (?=2.75)"] {
        let reading = reading(machine_readable("m/s", 1.0, explanation));
        assert_eq!(reading.dataset.rows(), ROWS - 1, "{explanation}");
    }
    assert_reads_as_the_star(&machine_readable("m/s", 1.0, "Velocity").replacen("\n HD", "\nHD", 1));
    let unknown = reading(machine_readable("pc/Myr", 1e-3, "Velocity"));
    assert!(unknown.files[0].notes.iter().any(|note| note.contains("\"pc/Myr\"")));
}

#[test]
fn a_spreadsheets_signs_and_line_breaks_are_understood() {
    for negative in [|size: f64| format!("({size})"), |size: f64| format!("{size}-")] {
        let written = |value: f64| if value < 0.0 { negative(-value) } else { value.to_string() };
        let line = |row| format!("{},{},({})", time(row), written(velocity(row)), sigma(row));
        assert_reads_as_the_star(&table("bjd,rv,err", line));
    }
    assert_reads_as_the_star(&table("BJD,\"RV\n(m/s)\",\"Error\n(m/s)\",Remark", |row| {
        plain(row) + ",\"thin\ncloud\""
    }));
}
