//! Pieces of a static report. Whatever they are given stays text, and the page may run no script.

use rv_evidence::plots::{Figure, Theme, View};
use rv_evidence::study::export::Table;

const FIGURE_WIDTH: f64 = 860.0;
const STYLE: &str = "body { font: 16px/1.5 system-ui, sans-serif; color: #1b2230; background: #fff; \
    max-width: 60rem; margin: 0 auto; padding: 1rem; } \
    .wide { overflow-x: auto; } \
    table { border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums; } \
    th, td { text-align: left; vertical-align: top; padding: 0.25rem 0.6rem; border-bottom: 1px solid #e2e6ee; } \
    code { overflow-wrap: anywhere; } a { color: #0060a0; } svg { display: block; }";

pub const END: &str = "</main></body></html>\n";
pub const TABLE_END: &str = "</tbody></table></div>\n";

pub fn escaped(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    let plain = text.replace(char::is_control, " ");
    entities.iter().fold(plain, |text, (letter, entity)| text.replace(*letter, entity))
}

pub fn start(title: &str) -> String {
    let title = escaped(title);
    format!(
        "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>{title}</title><style>{STYLE}</style></head>\n<body><main><h1>{title}</h1>\n"
    )
}

pub fn element(tag: &'static str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>\n", escaped(text))
}

pub fn folded(summary: &str, text: &str) -> String {
    format!("<details><summary>{}</summary>{}</details>", escaped(summary), escaped(text))
}

pub fn link(address: &str, text: &str) -> String {
    format!("<a href=\"{}\">{}</a>", escaped(address), escaped(text))
}

pub fn downloads(files: &[&str]) -> String {
    let links: Vec<String> = files.iter().map(|file| link(file, file)).collect();
    format!("<p>Download: {}.</p>\n", links.join(", "))
}

pub fn figure(figure: &dyn Figure, description: &str) -> Result<String, String> {
    let svg = figure.scene(&View::of_width(FIGURE_WIDTH)).to_svg(Theme::Light)?;
    Ok(format!("<div class=\"wide\" role=\"img\" aria-label=\"{}\">{svg}</div>\n", escaped(description)))
}

pub fn table_start(header: &[impl AsRef<str>]) -> String {
    let cells: String = header.iter().map(|name| format!("<th>{}</th>", escaped(name.as_ref()))).collect();
    format!("<div class=\"wide\"><table><thead><tr>{cells}</tr></thead><tbody>\n")
}

/// The cells are HTML.
pub fn row(cells: impl IntoIterator<Item = String>) -> String {
    format!("<tr>{}</tr>\n", cells.into_iter().map(|cell| format!("<td>{cell}</td>")).collect::<String>())
}

pub fn table(table: &Table) -> String {
    let rows: String = table.rows.iter().map(|cells| row(cells.iter().map(|cell| escaped(cell)))).collect();
    table_start(&table.header) + &rows + TABLE_END
}
