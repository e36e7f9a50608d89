//! Names the build after the code that computes, so that the page notices a worker or a stored result from another.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{fs, io};

fn hash_sources(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if path.is_dir() {
        let mut entries =
            fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
        entries.sort();
        entries.iter().try_for_each(|entry| hash_sources(entry, hasher))
    } else {
        fs::read(path).map(|bytes| bytes.hash(hasher))
    }
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var_os("CARGO_FEATURE_WORKER").is_none() {
        return Ok(());
    }
    let mut hasher = DefaultHasher::new();
    for folder in ["src/math", "src/data", "src/model", "src/samplers", "src/estimators", "src/study"] {
        println!("cargo::rerun-if-changed={folder}");
        hash_sources(Path::new(folder), &mut hasher)?;
    }
    println!("cargo::rustc-env=RV_EVIDENCE_BUILD={:016x}", hasher.finish());
    Ok(())
}
