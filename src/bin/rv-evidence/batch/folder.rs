//! The output folder. A file appears there whole or not at all, so runs can be killed, and can share it.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use rv_evidence::data::csv_text;
use rv_evidence::study::export::Table;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// With the command's name, it names the hidden folder that marks an output folder and holds files being written.
const MARK: &str = ".rv-evidence-";
const COMMANDS: [&str; 2] = ["survey", "calibrate"];
const RESULTS: &str = "results";

pub struct Folder {
    root: PathBuf,
    unfinished: PathBuf,
}

pub fn is_output_folder(path: &Path) -> bool {
    COMMANDS.iter().any(|command| path.join(format!("{MARK}{command}")).is_dir())
}

/// No spreadsheet runs any of its cells.
pub fn csv_line(cells: &[String]) -> String {
    cells.iter().map(|cell| csv_text(cell)).collect::<Vec<_>>().join(",") + "\n"
}

impl Folder {
    /// Refuses a folder in which one of `tables` is somebody else's file.
    pub fn open(root: &Path, command: &str, tables: &[&str]) -> Result<Self, String> {
        let unfinished = root.join(format!("{MARK}{command}"));
        if let Some(table) = tables.iter().find(|table| root.join(table).exists())
            && !unfinished.is_dir()
        {
            return Err(format!(
                "{} was not written by `{command}`, so it was left alone. Choose another folder for --out.",
                root.join(table).display()
            ));
        }
        for folder in [&unfinished, &root.join(RESULTS)] {
            fs::create_dir_all(folder)
                .map_err(|error| format!("Cannot make {}: {error}.", root.display()))?;
        }
        Ok(Self { root: root.into(), unfinished })
    }

    /// Where a result lies, from the folder's root.
    pub fn result_path(stem: &str) -> String {
        format!("{RESULTS}/{stem}.json")
    }

    /// `None` if it is missing or damaged.
    pub fn result<Record: DeserializeOwned>(&self, stem: &str) -> Option<Record> {
        serde_json::from_slice(&fs::read(self.root.join(Self::result_path(stem))).ok()?).ok()
    }

    pub fn write_json(&self, path: &str, value: &impl Serialize) -> Result<(), String> {
        self.write(path, |file| Ok(serde_json::to_writer(file, value)?))
    }

    pub fn write_table(&self, path: &str, table: &Table) -> Result<(), String> {
        let lines = || std::iter::once(&table.header).chain(&table.rows);
        self.write(path, |file| lines().try_for_each(|cells| file.write_all(csv_line(cells).as_bytes())))
    }

    pub fn write(&self, path: &str, fill: impl Fn(&mut dyn Write) -> io::Result<()>) -> Result<(), String> {
        let path = self.root.join(path);
        let attempt = || {
            // Process ids repeat between the machines of a cluster, so the name is random.
            let draft = self.unfinished.join(format!("{:016x}", RandomState::new().hash_one(&path)));
            let mut file = BufWriter::new(File::create_new(&draft)?);
            fill(&mut file)?;
            file.into_inner()?.sync_data()?;
            fs::rename(&draft, &path)
        };
        // Another run's `sweep` may have taken the draft.
        attempt()
            .or_else(|error| if error.kind() == ErrorKind::NotFound { attempt() } else { Err(error) })
            .map_err(|error| format!("Cannot write {}: {error}.", path.display()))
    }

    /// Removes the drafts that killed runs left.
    pub fn sweep(&self) {
        for entry in fs::read_dir(&self.unfinished).into_iter().flatten().flatten() {
            _ = fs::remove_file(entry.path());
        }
    }
}
