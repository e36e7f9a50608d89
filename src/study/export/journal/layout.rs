//! The journal's table, set in LaTeX or as plain text.

use crate::estimators::Interval;
use crate::math::real::log10;
use crate::study::export::number::{self, ABSENT};
use crate::study::export::{Table, latex};

/// More planets than this side by side would not fit a page, so the rest go below.
const PLANETS_ACROSS: usize = 3;
/// Errors get two digits, unless the larger would then have more than this.
const MOST_DIGITS: f64 = 3.0;
/// For a value without an error: as many as any transit gives, and fewer than rounding spoils.
const FIXED_DECIMALS: f64 = 7.0;

/// One thing, as text and as LaTeX.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Cell {
    pub plain: String,
    pub latex: String,
}

impl Cell {
    pub fn text(text: &str) -> Self {
        Self { plain: text.into(), latex: latex::escaped(text) }
    }

    /// The median and its distances to the ends of the interval, each times `scale`.
    pub fn measured(Interval { median, low, high, .. }: &Interval, scale: f64) -> Self {
        let (value, above, below) = (scale * median, scale * (high - median), scale * (median - low));
        if above + below <= 0.0 {
            let digits = number::to_place(value, -FIXED_DECIMALS);
            return Self::text(&format!("{} (fixed)", digits.trim_end_matches('0').trim_end_matches('.')));
        }
        let last_digit = |error: f64, digits: f64| log10(error).floor() + 1.0 - digits;
        let place = last_digit(above.min(below), 2.0).max(last_digit(above.max(below), MOST_DIGITS));
        let [value, above, below] = [value, above, below].map(|each| number::to_place(each, place));
        let (plain, formula) = match above == below {
            true => (format!("{value} ± {above}"), format!("${value} \\pm {above}$")),
            false => (format!("{value} +{above} −{below}"), format!("${value}^{{+{above}}}_{{-{below}}}$")),
        };
        Self { plain, latex: formula.replace('−', "-") }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Row {
    pub label: Cell,
    /// One for each planet, or one for the star.
    pub values: Vec<Cell>,
    pub prior: String,
}

/// The favoured model's parameters, as a journal prints them.
#[derive(Clone, Debug, PartialEq)]
pub struct JournalTable {
    pub caption: String,
    pub notes: Vec<String>,
    pub(super) planets: Vec<String>,
    pub(super) fitted: Vec<Row>,
    pub(super) derived: Vec<Row>,
    pub(super) star: Vec<Row>,
}

impl JournalTable {
    /// The star's values stand in the first planet's column.
    pub fn to_table(&self) -> Table {
        let columns = if self.planets.is_empty() { vec!["Value".into()] } else { self.planets.clone() };
        let cells = |row: &Row| {
            let value = |at: usize| row.values.get(at).map_or(String::new(), |cell| cell.plain.clone());
            let values = (0..columns.len()).map(value);
            [row.label.plain.clone()].into_iter().chain(values).chain([row.prior.clone()]).collect()
        };
        let rows = self.fitted.iter().chain(&self.derived).chain(&self.star).map(cells).collect();
        Table { rows, ..Table::new(["Parameter".into()].into_iter().chain(columns).chain(["Prior".into()])) }
    }

    pub fn to_latex(&self) -> String {
        let across = self.planets.len().clamp(1, PLANETS_ACROSS);
        let line = |label: &str, mut values: Vec<String>, prior: &str| {
            values.resize(across, String::new());
            latex::line([label.into()].into_iter().chain(values).chain([latex::escaped(prior)]))
        };
        let rows = |rows: &[Row], first: usize| -> String {
            let values = |row: &Row| {
                Vec::from_iter(row.values.iter().skip(first).take(across).map(|c| c.latex.clone()))
            };
            let rows =
                rows.iter().filter(|row| values(row).iter().any(|cell| *cell != latex::escaped(ABSENT)));
            rows.map(|row| line(&row.label.latex, values(row), &row.prior)).collect()
        };
        let mut body = String::new();
        for (block, names) in self.planets.chunks(across).enumerate() {
            body += &line("Parameter", names.iter().map(|name| latex::escaped(name)).collect(), "Prior");
            body += &format!("\\hline\n{}", rows(&self.fitted, block * across));
            body += &line("\\emph{Derived}", Vec::new(), "");
            body += &format!("{}\\hline\n", rows(&self.derived, block * across));
        }
        body += &line("Star and instruments", vec!["Value".into()], "Prior");
        format!(
            "\\begin{{table*}}\n\\centering\n\\caption{{{}}}\n\\label{{tab:parameters}}\n\\{}\n\
             \\renewcommand{{\\arraystretch}}{{1.5}}\n\\begin{{tabular}}{{l{}l}}\n\\hline\\hline\n{body}\\hline\n{}\\hline\n\
             \\end{{tabular}}\n\n\\medskip\n\\parbox{{\\linewidth}}{{\\footnotesize \\textbf{{Notes.}} {}}}\n\\end{{table*}}\n",
            latex::escaped(&self.caption),
            if across == PLANETS_ACROSS { "scriptsize" } else { "footnotesize" },
            "c".repeat(across),
            rows(&self.star, 0),
            latex::escaped(&self.notes.join(" ")),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Column;

    #[test]
    fn errors_get_two_digits_and_the_value_is_rounded_to_match() {
        let cell = |low: f64, median: f64, high: f64| {
            let column =
                Column { quantity: String::new(), label: String::new(), unit: String::new(), planet: None };
            Cell::measured(&Interval { column, median, low, high, rivals: Vec::new() }, 1.0)
        };
        assert_eq!(cell(4.230_69, 4.230_731, 4.230_768).latex, "$4.230731^{+0.000037}_{-0.000041}$");
        assert_eq!(cell(-1.54, -1.234, -0.926).latex, "$-1.23 \\pm 0.31$");
        assert_eq!(cell(3139.0, 5372.0, 8089.0).plain, "5400 +2700 −2200");
        assert_eq!(cell(0.0, 0.0, 0.0).plain, "0 (fixed)");
    }
}
