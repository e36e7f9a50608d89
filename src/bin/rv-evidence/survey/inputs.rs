//! The stars that a survey's folders, files and tables hold.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use rv_evidence::data::{InputFile, ReadOptions};
use rv_evidence::survey::{StarData, read_stars};

use crate::batch::{contained, is_output_folder};
use crate::source::read_file;

pub struct DataFile {
    path: PathBuf,
    /// The file's name, or its path where another file has the same name.
    pub label: String,
    options: ReadOptions,
}

/// Every file once, in an order that depends on neither the arguments' nor the file system's.
/// `options` gives the way to read what the argument of this index names.
pub fn find_files(
    names: &[PathBuf],
    out: &Path,
    options: impl Fn(usize) -> Result<ReadOptions, String>,
) -> Result<Vec<DataFile>, String> {
    let (out, mut found) = (out.canonicalize().ok(), BTreeMap::new());
    for (index, name) in names.iter().enumerate() {
        let mut paths = Vec::new();
        match name.canonicalize() {
            Ok(folder) if Some(&folder) == out.as_ref() => {
                return Err(format!("{} holds the data. Choose another folder for --out.", name.display()));
            }
            Ok(_) if name.is_dir() => walk(name, &mut paths)?,
            Ok(_) if name.is_file() => paths.push(name.clone()),
            Ok(_) => return Err(format!("{} is neither a file nor a folder.", name.display())),
            Err(error) => return Err(format!("Cannot read {}: {error}.", name.display())),
        }
        let options = options(index)?;
        found.extend(paths.into_iter().map(|path| (path, options.clone())));
    }
    let mut seen = BTreeSet::new();
    found.retain(|path, _| seen.insert(path.canonicalize().unwrap_or(path.clone())));
    if found.is_empty() {
        return Err("There are no files to survey.".into());
    }
    let name_of = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let mut namesakes = BTreeMap::<String, usize>::new();
    found.keys().for_each(|path| *namesakes.entry(name_of(path)).or_default() += 1);
    let labelled = |(path, options): (PathBuf, ReadOptions)| {
        let label = if namesakes[&name_of(&path)] > 1 { path.display().to_string() } else { name_of(&path) };
        DataFile { path, label, options }
    };
    let mut files: Vec<DataFile> = found.into_iter().map(labelled).collect();
    files.sort_by(|a, b| a.label.cmp(&b.label));
    Ok(files)
}

/// Passes over hidden files and earlier results. It follows no link to a folder, which could lead in a circle.
fn walk(folder: &Path, paths: &mut Vec<PathBuf>) -> Result<(), String> {
    let fault = |error| format!("Cannot read {}: {error}.", folder.display());
    for entry in fs::read_dir(folder).map_err(fault)? {
        let entry = entry.map_err(fault)?;
        let path = entry.path();
        if entry.file_name().to_string_lossy().starts_with('.') || is_output_folder(&path) {
            continue;
        }
        if entry.file_type().map_err(fault)?.is_dir() {
            walk(&path, paths)?;
        } else if path.is_file() || !path.exists() {
            // A broken link is kept, to become a row with its error.
            paths.push(path);
        }
    }
    Ok(())
}

impl DataFile {
    /// A file that cannot be read is one star, with the error.
    pub fn stars(&self, drop_repeats: bool) -> impl Iterator<Item = StarData> + Send {
        let load = || {
            let (name, options) = (self.label.clone(), self.options.clone());
            Ok(read_stars(InputFile { name, bytes: read_file(&self.path)?, options }, drop_repeats))
        };
        let (stars, failure) = match contained(load) {
            Ok(stars) => (Some(stars), None),
            Err(error) => (None, Some(StarData::failed(&self.label, error))),
        };
        stars.into_iter().flatten().chain(failure)
    }
}
