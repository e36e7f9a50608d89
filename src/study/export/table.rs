//! A table of text, saved as CSV or LaTeX. Names from people's files stay text in both.

use super::number::ABSENT;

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

    pub fn to_latex(&self, caption: &str) -> String {
        let line = |cells: &Vec<String>| {
            // The braces keep a leading bracket or star from being read as an option of the last line break.
            format!("{{}}{} \\\\\n", cells.iter().map(|cell| latex(cell)).collect::<Vec<_>>().join(" & "))
        };
        format!(
            "\\begin{{table}}\n\\centering\n\\caption{{{}}}\n\\begin{{tabular}}{{l{}}}\n\\hline\n{}\\hline\n{}\\hline\n\
             \\end{{tabular}}\n\\end{{table}}\n",
            latex(caption),
            "r".repeat(self.header.len().saturating_sub(1)),
            line(&self.header),
            self.rows.iter().map(line).collect::<String>(),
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

/// Text that LaTeX prints as it stands.
pub(super) fn latex(text: &str) -> String {
    let mut escaped = String::new();
    for letter in text.chars() {
        let digit = |digits: &str| digits.chars().position(|digit| digit == letter);
        escaped += &match letter {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{letter}"),
            '\\' => "\\textbackslash{}".into(),
            '~' => "\\textasciitilde{}".into(),
            '^' => "\\textasciicircum{}".into(),
            '<' | '>' | '|' => format!("${letter}$"),
            '−' => "$-$".into(),
            '–' => "--".into(),
            '⁻' => "$^-$".into(),
            '±' => "$\\pm$".into(),
            '×' => "$\\times$".into(),
            '·' => "$\\cdot$".into(),
            'σ' => "$\\sigma$".into(),
            'ω' => "$\\omega$".into(),
            'ℓ' => "$\\ell$".into(),
            _ if letter.is_control() => " ".into(),
            _ => match (digit("₀₁₂₃₄₅₆₇₈₉"), digit("⁰¹²³⁴⁵⁶⁷⁸⁹")) {
                (Some(lowered), _) => format!("$_{lowered}$"),
                (_, Some(raised)) => format!("$^{raised}$"),
                _ => letter.into(),
            },
        };
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table(cells: &[&str]) -> Table {
        Table { header: vec!["a".into()], rows: vec![cells.iter().map(|&cell| cell.into()).collect()] }
    }

    #[test]
    fn csv_keeps_numbers_as_numbers_and_names_as_text() {
        let csv = table(&["−1.5", "+2.0", "1,234", "=SUM(A1)", "-x", "a,\"b\"", ABSENT]).to_csv();
        assert_eq!(csv, "a\r\n-1.5,2.0,1234,'=SUM(A1),'-x,\"a,\"\"b\"\"\",\r\n");
    }

    #[test]
    fn latex_runs_no_command_from_a_name() {
        let text = table(&["\\input{x}_1 & 5%", "−2 ± 1"]).to_latex("^^5c");
        assert!(text.contains(r"\textbackslash{}input\{x\}\_1 \& 5\% & $-$2 $\pm$ 1 \\"), "{text}");
        assert!(!text.contains("^^"));
    }
}
