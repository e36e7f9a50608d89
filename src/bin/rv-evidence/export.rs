//! Writes the files of `run --export`, and overwrites none that an earlier export did not write.

use std::fs;
use std::path::{Path, PathBuf};

use rv_evidence::study::export::Document;

/// It lists the files of the latest export, one to a line.
const CONTENTS: &str = "exported-files.txt";

#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    #[error("Cannot write {}: {cause}.", .path.display())]
    Unwritable { path: PathBuf, cause: std::io::Error },
    #[error("{} exists and is not from an earlier export, so nothing was exported. Choose another folder.", .0.display())]
    InTheWay(PathBuf),
}

impl From<ExportError> for String {
    fn from(error: ExportError) -> Self {
        error.to_string()
    }
}

fn unwritable(path: &Path) -> impl FnOnce(std::io::Error) -> ExportError {
    |cause| ExportError::Unwritable { path: path.into(), cause }
}

pub struct Folder<'a>(&'a Path);

impl<'a> Folder<'a> {
    /// Before the run, so that a long one is not wasted.
    pub fn reserve(path: &'a Path) -> Result<Self, ExportError> {
        fs::create_dir_all(path).map(|()| Self(path)).map_err(unwritable(path))
    }

    pub fn write(&self, documents: &[Document]) -> Result<(), ExportError> {
        let listing = fs::read_to_string(self.0.join(CONTENTS)).unwrap_or_default();
        let is_plain = |name: &&str| Path::new(name).file_name().is_some_and(|last| last == *name);
        let earlier: Vec<&str> = listing.lines().filter(is_plain).collect();
        let names: Vec<&str> = documents.iter().map(|document| document.name.as_str()).collect();
        if let Some(name) = names.iter().find(|name| !earlier.contains(name) && self.0.join(name).exists()) {
            return Err(ExportError::InTheWay(self.0.join(name)));
        }
        // A figure of the earlier results would pass for one of these.
        let stale = earlier.iter().filter(|name| !names.contains(name)).map(|name| self.0.join(name));
        stale
            .filter(|path| path.is_file())
            .try_for_each(|path| fs::remove_file(&path).map_err(unwritable(&path)))?;
        let contents = Document::new(CONTENTS, names.join("\n") + "\n");
        [&contents].into_iter().chain(documents).try_for_each(|Document { name, text }| {
            let path = self.0.join(name);
            fs::write(&path, text).map_err(unwritable(&path))
        })
    }
}
