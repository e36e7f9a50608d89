//! Scratch folders, the program, and its CSV.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use rv_evidence::data::Dataset;
use rv_evidence::study::{Plan, Report, Runner, Study, link};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_rv-evidence");

pub type Row = BTreeMap<String, String>;

/// An empty folder, in which commands run.
pub struct Scratch(pub PathBuf);

impl Scratch {
    pub fn new(name: &str) -> Self {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("survey").join(name);
        _ = fs::remove_dir_all(&path);
        fs::create_dir_all(&path).unwrap();
        Self(path)
    }

    pub fn write(&self, path: &str, text: &str) {
        let path = self.0.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.0.join(path)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command
    }

    /// Standard output and standard error, of a command that must succeed.
    pub fn run(&self, arguments: &str) -> (String, String) {
        let output = self.command(arguments).output().unwrap();
        let [printed, remarks] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(output.status.success(), "{remarks}");
        (printed, remarks)
    }

    /// Standard error, of a command that must fail.
    pub fn refusal(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        assert!(!output.status.success(), "{arguments}");
        String::from_utf8(output.stderr).unwrap()
    }

    /// Every file under a folder, hidden ones too, with its text.
    pub fn contents(&self, folder: &str) -> BTreeMap<String, String> {
        let mut files = BTreeMap::new();
        for entry in fs::read_dir(self.0.join(folder)).unwrap().map(Result::unwrap) {
            let name = entry.file_name().into_string().unwrap();
            let path = format!("{folder}/{name}");
            if entry.path().is_dir() {
                files.extend(
                    self.contents(&path).into_iter().map(|(inner, text)| (format!("{name}/{inner}"), text)),
                );
            } else {
                files.insert(name, self.read(&path));
            }
        }
        files
    }
}

pub fn csv_rows(text: &str) -> Vec<Row> {
    let cells = |line: &str| {
        let mut quoted = false;
        let ends_cell = |letter: char| {
            quoted ^= letter == '"';
            letter == ',' && !quoted
        };
        let bare = |cell: &str| {
            cell.strip_prefix('"').map_or(cell, |rest| &rest[..rest.len() - 1]).replace("\"\"", "\"")
        };
        line.split(ends_cell).map(bare).collect::<Vec<_>>()
    };
    let header = cells(text.lines().next().unwrap());
    text.lines().skip(1).map(|line| header.iter().cloned().zip(cells(line)).collect()).collect()
}

pub fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap_or_else(|_| panic!("{column} of {row:?}"))
}

/// From a link's keys after `data=simulated`.
pub fn simulated(keys: &str) -> Study {
    link::decode(&format!("#data=simulated&{keys}")).unwrap().study
}

pub fn dataset(keys: &str) -> Dataset {
    simulated(keys).data.recipe().unwrap().dataset("star")
}

pub fn finished(study: &Study) -> (Plan, Report) {
    let plan = study.plan_without_challenge().unwrap();
    let report = Report::new(&plan, &Runner::new(|| 0.0).run(&plan));
    (plan, report)
}
