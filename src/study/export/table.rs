//! A table of text, saved as CSV or LaTeX. Names from people's files stay text in both.

use super::latex;
use super::number::ABSENT;

/// What fits a journal's page: rows down it, columns across it beside the first, columns across one column of its
/// text, and letters in a cell of one line.
const ROWS_ON_PAGE: usize = 45;
const COLUMNS_ON_PAGE: usize = 5;
const COLUMNS_IN_NARROW: usize = 3;
const LONGEST_CELL: usize = 50;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new<Name: Into<String>>(header: impl IntoIterator<Item = Name>) -> Self {
        Self { header: header.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    pub fn to_csv(&self) -> String {
        let line = |cells: &Vec<String>| {
            cells.iter().map(|cell| csv_cell(cell)).collect::<Vec<_>>().join(",") + "\r\n"
        };
        std::iter::once(&self.header).chain(&self.rows).map(line).collect()
    }

    /// A table too long or too wide for a page becomes several, each with the first column.
    pub fn to_latex(&self, caption: &str) -> String {
        let others = Vec::from_iter(1..self.header.len());
        let blocks = others.len().div_ceil(COLUMNS_ON_PAGE).max(1);
        let across = others.len().div_ceil(blocks);
        let mut text = String::new();
        for page in 0..self.rows.len().div_ceil(ROWS_ON_PAGE).max(1) {
            text += if page > 0 { "\\clearpage\n" } else { "" };
            let rows = &self.rows[page * ROWS_ON_PAGE..self.rows.len().min((page + 1) * ROWS_ON_PAGE)];
            for block in 0..blocks {
                let own = others.iter().copied().skip(block * across).take(across);
                let continued = if page + block > 0 { " (Continued.)" } else { "" };
                let columns = Vec::from_iter([0].into_iter().chain(own));
                text += &self.latex_part(&format!("{caption}{continued}"), rows, &columns);
            }
        }
        text
    }

    fn latex_part(&self, caption: &str, rows: &[Vec<String>], columns: &[usize]) -> String {
        let line = |cells: &Vec<String>| {
            latex::line(columns.iter().filter_map(|&column| Some(latex::cell(cells.get(column)?))))
        };
        let alignment = |&column: &usize| {
            let is_long =
                |row: &Vec<String>| row.get(column).is_some_and(|cell| cell.chars().count() > LONGEST_CELL);
            match (rows.iter().any(is_long), column) {
                (true, _) => "p{0.3\\linewidth}",
                (false, 0) => "l",
                (false, _) => "r",
            }
        };
        let float = if columns.len() > COLUMNS_IN_NARROW { "table*" } else { "table" };
        format!(
            "\\begin{{{float}}}\n\\centering\n\\caption{{{}}}\n\\footnotesize\n\\renewcommand{{\\arraystretch}}{{1.2}}\n\
             \\begin{{tabular}}{{{}}}\n\\hline\n{}\\hline\n{}\\hline\n\\end{{tabular}}\n\\end{{{float}}}\n",
            latex::escaped(caption),
            String::from_iter(columns.iter().map(alignment)),
            line(&self.header),
            String::from_iter(rows.iter().map(line)),
        )
    }
}

fn csv_cell(cell: &str) -> String {
    let plain = cell.replace('−', "-");
    let grouped = plain.split(',').skip(1).all(|group| group.len() == 3) && !plain.starts_with(',');
    let bare = if grouped { plain.replace(',', "") } else { plain };
    if bare.parse::<f64>().is_ok_and(f64::is_finite) {
        return bare.trim_start_matches('+').into();
    }
    if cell == ABSENT {
        return String::new();
    }
    // A spreadsheet would run text that starts like a formula.
    let guard = if cell.trim_start().starts_with(['=', '+', '-', '@']) || cell.starts_with(['\t', '\r']) {
        "'"
    } else {
        ""
    };
    match cell.contains([',', ';', '\t', '"', '\n', '\r']) {
        true => format!("\"{guard}{}\"", cell.replace('"', "\"\"")),
        false => format!("{guard}{cell}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table(cells: &[&str]) -> Table {
        Table {
            header: vec!["a".into(); cells.len()],
            rows: vec![cells.iter().map(|&cell| cell.into()).collect()],
        }
    }

    #[test]
    fn csv_keeps_numbers_as_numbers_and_names_as_text() {
        let csv = table(&["−1.5", "+2.0", "1,234", "=SUM(A1)", "-x", "a,\"b\"", ABSENT]).to_csv();
        assert_eq!(csv, "a,a,a,a,a,a,a\r\n-1.5,2.0,1234,'=SUM(A1),'-x,\"a,\"\"b\"\"\",\r\n");
    }

    #[test]
    fn a_wide_table_is_split_and_keeps_its_first_column() {
        let text = table(&["name", "1", "2", "3", "4", "5", "6", "7"]).to_latex("");
        assert!(text.contains(r"name & 1 & 2 & 3 & 4 \\") && text.contains(r"name & 5 & 6 & 7 \\"), "{text}");
    }

    #[test]
    fn latex_runs_no_command_from_a_name() {
        let text = table(&["\\input{x}_1 & 5%", "−2 ± 1"]).to_latex("^^5c");
        assert!(text.contains(r"\textbackslash{}input\{x\}\_1 \& 5\% & $-$2 $\pm$ 1 \\"), "{text}");
        assert!(!text.contains("^^"));
    }
}
