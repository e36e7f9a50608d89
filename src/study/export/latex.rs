//! Text that LaTeX prints as it stands, with no package.

/// Each beside what it stands for in a formula.
const SCRIPTS: [(char, &str); 2] = [('_', "₀₁₂₃₄₅₆₇₈₉₋₊"), ('^', "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺")];
const SCRIPT_VALUES: &str = "0123456789-+";
/// The letters beyond ASCII that LaTeX's default font encoding has.
const LATIN: &str = "àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿßœāăćčďēėěğīıłńňōőřśşšţťūůűźżž\
                     ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝŒĆČĎĚĞİŁŃŇŐŘŚŞŠŤŰŹŻŽ";
/// In the order of Unicode, from α.
const GREEK: &str = "\\alpha \\beta \\gamma \\delta \\epsilon \\zeta \\eta \\theta \\iota \\kappa \\lambda \\mu \\nu \
                     \\xi o \\pi \\rho \\varsigma \\sigma \\tau \\upsilon \\phi \\chi \\psi \\omega";

/// What a sign is in a formula.
fn formula(sign: char) -> Option<&'static str> {
    Some(match sign {
        'α'..='ω' => GREEK.split(' ').nth(sign as usize - 'α' as usize)?,
        '<' => "<",
        '>' => ">",
        '|' => "|",
        '−' => "-",
        '±' => "\\pm",
        '×' => "\\times",
        '·' => "\\cdot",
        '≈' => "\\approx",
        '≤' => "\\le",
        '≥' => "\\ge",
        '→' => "\\rightarrow",
        '∞' => "\\infty",
        '°' => "^\\circ",
        '′' => "'",
        'ℓ' => "\\ell",
        'µ' => "\\mu",
        'Δ' => "\\Delta",
        'Σ' => "\\Sigma",
        'Ω' => "\\Omega",
        _ => return None,
    })
}

fn letter(letter: char) -> String {
    match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{letter}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '–' => "--".into(),
        '—' => "---".into(),
        '…' => "\\ldots{}".into(),
        '‘' => "`".into(),
        '’' => "'".into(),
        '“' => "``".into(),
        '”' | '"' => "''".into(),
        _ if letter.is_control() || letter.is_whitespace() => " ".into(),
        _ => match formula(letter) {
            Some(formula) => format!("${formula}$"),
            None if letter.is_ascii() || LATIN.contains(letter) => letter.into(),
            // It would stop LaTeX, so its code stands in for it.
            None => format!("(U+{:04X})", u32::from(letter)),
        },
    }
}

/// Whether a letter is lowered or raised, and what it then is.
fn script(letter: char) -> Option<(char, char)> {
    SCRIPTS.iter().find_map(|&(mark, letters)| {
        letters.chars().zip(SCRIPT_VALUES.chars()).find(|pair| pair.0 == letter).map(|pair| (mark, pair.1))
    })
}

pub(super) fn escaped(text: &str) -> String {
    let letters: Vec<char> = text.chars().collect();
    let mark = |letter: &char| script(*letter).map(|(mark, _)| mark);
    let run = |run: &[char]| match mark(&run[0]) {
        Some(mark) => {
            format!("${mark}{{{}}}$", String::from_iter(run.iter().filter_map(|&l| Some(script(l)?.1))))
        }
        None => run.iter().copied().map(letter).collect(),
    };
    letters.chunk_by(|a, b| mark(a) == mark(b)).map(run).collect()
}

/// As [`escaped`], but a number such as 3.9e-102 gets its power of ten.
pub(super) fn cell(text: &str) -> String {
    match text.split_once('e').filter(|_| text.parse::<f64>().is_ok()) {
        Some((digits, exponent)) => format!("${digits}\\times10^{{{exponent}}}$"),
        None => escaped(text),
    }
}

/// One line of a table. The braces keep a leading bracket or star from being read as an option of the last one.
pub(super) fn line(cells: impl IntoIterator<Item = String>) -> String {
    let line = Vec::from_iter(cells).join(" & ");
    format!("{}{line} \\\\\n", if line.trim_start().starts_with(['[', '*']) { "{}" } else { "" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_set_as_a_printer_would() {
        assert_eq!(escaped("log₁₀ Z, 2×10⁻¹³"), r"log$_{10}$ Z, 2$\times$10$^{-13}$");
        assert_eq!([cell("3.9e-102"), cell("e1")], [r"$3.9\times10^{-102}$", "e1"]);
        assert_eq!(escaped("υ Ω é 星"), r"$\upsilon$ $\Omega$ é (U+661F)");
    }
}
