//! What `run --export` and the page's download hold.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output};

use rv_evidence::study::export::{Document, JournalTable, Table, documents, tables, zip};

use crate::*;

fn empty_folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

fn export(folder: &Path, flags: &str) -> Output {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/verdict/hard-signals/two-outliers.csv");
    let mut command = Command::new(env!("CARGO_BIN_EXE_rv-evidence"));
    command.arg("run").arg(data).args(["--method", ROUGH, "--export"]).arg(folder).args(flags.split(' '));
    command.output().unwrap()
}

#[test]
fn the_command_line_exports_everything_and_says_which_rows_were_left_out() {
    let folder = empty_folder("export");
    let output = export(&folder, "--planets 0-1 --omit 11 --star-mass 1");
    let printed = String::from_utf8(output.stdout).unwrap();
    assert!(
        printed.contains("\ncaution (outliers): Row 64 ") && printed.contains("--omit 11,64\n"),
        "{printed}"
    );
    let text = |name: &str| fs::read_to_string(folder.join(name)).expect(name);
    for name in ["methods.txt", "parameters.tex", "evidences.tex"] {
        assert!(text(name).contains("We left out one of the 90 measurements (row 11,"), "{name}");
    }
    assert!(
        text("folded-orbits.svg").contains("left out: 11") && text("rows-left-out.csv").contains("\n11,")
    );
    assert_eq!((text("data.csv").lines().count(), text("draws.csv").lines().count()), (90, 1001));
    assert!(rv_evidence::study::file::open(text("study.json").as_bytes()).is_ok());
    let paragraph = text("methods.txt");
    for words in ["white noise", "importance sampling", "favour at least 1 planet", "Row 64", "lower limit"] {
        assert!(paragraph.contains(words), "{words}: {paragraph}");
    }
    assert!(!paragraph.contains("quick") && !paragraph.contains('^'));
    assert!(
        text("parameters.tex").contains("Minimum mass") && text("parameters.tex").contains("LU(1.25, 10000)")
    );

    // A second export leaves nothing of the first, and none overwrites the user's own files.
    assert!(export(&folder, "--planets 0").status.success() && !folder.join("folded-orbits.svg").exists());
    let folder = empty_folder("occupied");
    fs::write(folder.join("paper.tex"), "Mine").unwrap();
    assert!(!export(&folder, "--planets 0").status.success());
    assert_eq!(fs::read_to_string(folder.join("paper.tex")).unwrap(), "Mine");
}

#[test]
fn the_archive_holds_each_document() {
    let documents = [Document::new("a.txt", "ω ".repeat(500)), Document::new("empty.csv", String::new())];
    let archive = rawzip::ZipArchive::from_slice(zip(&documents)).unwrap();
    let mut entries = archive.entries();
    for Document { name, text } in &documents {
        let entry = entries.next_entry().unwrap().unwrap();
        let packed = archive.get_entry(entry.wayfinder()).unwrap();
        assert_eq!(
            (entry.file_path().as_ref(), entry.crc32()),
            (name.as_bytes(), rawzip::crc32(text.as_bytes()))
        );
        assert_eq!(miniz_oxide::inflate::decompress_to_vec(packed.data()).unwrap(), text.as_bytes());
    }
}

#[test]
fn the_journals_table_has_a_column_a_planet_and_all_latex_compiles() {
    const NAME: &str = "[υ_And] 星 100% \\input{x} ^^5c #$&~ þ";
    let mut data = simulated("planets=8:6,21:5,50:5&rows=50&span=150&indicators=0:0:1");
    (data.name, data.indicators[0].name, data.instruments) =
        (NAME.into(), NAME.into(), vec![NAME.into(), "*B".into()]);
    data.instrument_of[25..].fill(1);
    let settings = "planets=1&period=30-90&noise=auto&rotation=26&decay=2&smoothness=0.5&indicators=fwhm&\
                    indicator-model=linear&trend=linear&star-mass=0.9:0.05&omit=3-5&\
                    known=8:0.001:2:0.01:circular,21:0:5.25:0:circular,3:0:1:0:circular";
    let plan = study(&data, settings).plan_without_challenge().unwrap();
    let outcomes = Runner::new(|| 0.0).run(&plan);
    let report = Report::new(&plan, &outcomes);
    let table = JournalTable::of(&plan, &report).unwrap().to_table();
    assert_eq!(table.header[3..], ["Known planet 3", "Planet 1", "Prior"]);
    assert_eq!(table.rows[0][2], "21 (fixed)");
    assert_eq!(table.rows[1][1..5], ["N(8, 0.001)", "fixed at 21", "fixed at 3", "LU(30, 90)"]);

    let mut documents = documents(&plan, &outcomes, &report);
    let long =
        Table { rows: vec![vec![NAME.into(), "3.9e-102".into()]; 1500], ..Table::new(["log₁₀ Z", ""]) };
    let others =
        [long, table, tables::runs(&report, "ln", 1.0), tables::parameters(&report.results[0].parameters)];
    let methods = documents.iter_mut().find(|document| document.name == "methods.tex").unwrap();
    methods.text.extend(others.map(|table| table.to_latex(NAME)));
    let folder = empty_folder("latex");
    documents.iter().for_each(|Document { name, text }| fs::write(folder.join(name), text).unwrap());
    let flags = ["-interaction=nonstopmode", "-halt-on-error", "paper.tex"];
    match Command::new("pdflatex").args(flags).current_dir(&folder).output() {
        Ok(output) => assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout)),
        Err(_) => std::io::stderr().write_all(b"skipped: pdflatex is not installed\n").unwrap(),
    }
}
