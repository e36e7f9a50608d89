//! Writing data as CSV that reads back to the same numbers.

use super::Dataset;

/// A spreadsheet runs a cell that starts with one of these as a formula.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

fn looks_like_formula(text: &str) -> bool {
    text.trim_start_matches('\'').trim_start().starts_with(FORMULA_STARTS)
}

/// Text as one CSV cell, which no spreadsheet will run.
pub fn csv_text(text: &str) -> String {
    let guard = if looks_like_formula(text) { "'" } else { "" };
    let cell = format!("{guard}{}", text.replace(char::is_control, " "));
    if cell.contains([',', ';', '"', '#']) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell }
}

/// Undoes the guard of `csv_text`.
pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| looks_like_formula(rest)).unwrap_or(cell)
}

/// Every number is written with the fewest digits that give the same double.
pub fn to_csv(dataset: &Dataset) -> String {
    let named = dataset.instruments.iter().any(|name| !name.is_empty());
    let mut csv = format!("time (d),rv (m/s),rv_err (m/s){}\n", if named { ",instrument" } else { "" });
    for row in 0..dataset.rows() {
        csv += &format!("{:?},{:?},{:?}", dataset.times[row], dataset.velocities[row], dataset.sigmas[row]);
        if named {
            csv.push(',');
            csv += &csv_text(&dataset.instruments[usize::from(dataset.instrument_of[row])]);
        }
        csv.push('\n');
    }
    csv
}

/// As `to_csv`, and then each indicator, with its uncertainty where it has one.
pub fn to_csv_with_indicators(dataset: &Dataset) -> String {
    let mut lines: Vec<String> = to_csv(dataset).lines().map(String::from).collect();
    let mut append = |name: &str, cell: &dyn Fn(usize) -> Option<f64>| {
        lines[0] += &format!(",{}", csv_text(name));
        for (row, line) in lines[1..].iter_mut().enumerate() {
            *line += &cell(row).map_or(",".into(), |value| format!(",{value:?}"));
        }
    };
    for indicator in &dataset.indicators {
        append(&indicator.name, &|row| indicator.values[row]);
        if indicator.has_uncertainties() {
            append(&format!("e_{}", indicator.name), &|row| {
                Some(indicator.sigmas[row]).filter(|&sigma| sigma > 0.0)
            });
        }
    }
    lines.join("\n") + "\n"
}
