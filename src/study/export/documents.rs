//! The files that a paper needs, but for its figures, and the archive that holds them.

use std::io::Write;

use miniz_oxide::deflate::compress_to_vec;
use rawzip::{CompressionMethod, ZipArchiveWriter};

use super::{JournalTable, Table, bibtex, latex, methods_paragraph, prose, tables};
use crate::data::to_csv_with_indicators;
use crate::study::{Outcomes, Plan, Report, file};

/// Of deflate's ten. Higher ones take several times as long, and gain a few percent on digits.
const COMPRESSION_LEVEL: u8 = 3;

#[derive(Clone, Debug, PartialEq)]
pub struct Document {
    /// Never taken from the user's text.
    pub name: String,
    pub text: String,
}

impl Document {
    pub fn new(name: &str, text: String) -> Self {
        Self { name: name.into(), text }
    }
}

/// Each table's name, its caption and its contents.
fn result_tables(plan: &Plan, report: &Report) -> [(&'static str, &'static str, Table); 6] {
    let evidences = "Evidence Z for each number of planets n, and the posterior odds of each further planet.";
    [
        ("evidences", evidences, tables::summary(&plan.study, report, "log₁₀", 1.0)),
        ("probabilities", "Posterior probability of each number of planets.", tables::probabilities(report)),
        ("noise-models", "Posterior probability of each noise model.", tables::noise_models(report)),
        ("periods", "Probability of a planet in each range of periods.", tables::inclusion(report)),
        (
            "known-planets",
            "Semi-amplitude and odds of detection of each known planet.",
            tables::known_planets(report),
        ),
        ("rows-left-out", "Measurements left out, numbered in order of time.", tables::rows_left_out(plan)),
    ]
}

/// Only those that the results have something for.
pub fn documents(plan: &Plan, outcomes: &Outcomes, report: &Report) -> Vec<Document> {
    let paragraph = methods_paragraph(plan, report);
    let mut documents = vec![
        Document::new("study.json", file::save(plan, outcomes)),
        Document::new("results.json", report.to_json()),
        Document::new("data.csv", to_csv_with_indicators(&plan.data)),
        Document::new("runs.csv", tables::runs(report, "log₁₀", 1.0).to_csv()),
        Document::new("references.bib", bibtex(&plan.study, report)),
        Document::new("methods.tex", latex::escaped(&paragraph) + "\n"),
        Document::new("methods.txt", paragraph + "\n"),
    ];
    if let Some((row, journal)) = report.favoured().zip(JournalTable::of(plan, report)) {
        documents.push(Document::new("parameters.tex", journal.to_latex()));
        documents.push(Document::new("parameters.csv", tables::parameters(&row.parameters).to_csv()));
        documents.extend(
            row.posterior.iter().map(|each| Document::new("draws.csv", tables::draws(each).to_csv())),
        );
    }
    let left_out = prose::rows_left_out(plan).map_or(String::new(), |sentence| format!(" {sentence}"));
    for (name, caption, table) in result_tables(plan, report) {
        if !table.rows.is_empty() {
            documents.push(Document::new(&format!("{name}.csv"), table.to_csv()));
            documents
                .push(Document::new(&format!("{name}.tex"), table.to_latex(&format!("{caption}{left_out}"))));
        }
    }
    documents.push(Document::new("paper.tex", article(&documents)));
    documents
}

/// A document that compiles as it is, and shows every piece of LaTeX.
fn article(documents: &[Document]) -> String {
    let pieces = documents.iter().filter_map(|document| document.name.strip_suffix(".tex"));
    let inputs: String = pieces.map(|piece| format!("\\input{{{piece}}}\n")).collect();
    format!(
        "\\documentclass[a4paper]{{article}}\n\\usepackage[margin=15mm]{{geometry}}\n\\begin{{document}}\n{inputs}\\end{{document}}\n"
    )
}

pub fn zip(documents: &[Document]) -> Vec<u8> {
    let write = || -> Result<Vec<u8>, rawzip::Error> {
        let mut archive = ZipArchiveWriter::new(Vec::new());
        for Document { name, text } in documents {
            let (mut entry, config) =
                archive.new_file(name.as_str()).compression_method(CompressionMethod::DEFLATE).start()?;
            entry.write_all(&compress_to_vec(text.as_bytes(), COMPRESSION_LEVEL))?;
            let mut checksum = config.wrap(std::io::sink());
            checksum.write_all(text.as_bytes())?;
            entry.finish(checksum.finish()?.1)?;
        }
        archive.finish()
    };
    write().expect("short names are written to memory without fault")
}
