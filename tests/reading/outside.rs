//! Data that are not part of the repository.

use std::path::PathBuf;

/// The folder of outside data, or `None` after saying that the test is skipped.
pub fn outside_data() -> Option<PathBuf> {
    let folder = std::env::var_os("RV_EVIDENCE_DATA").map(PathBuf::from);
    if folder.is_none() {
        // Written past the test harness, which hides `eprintln!`.
        std::io::Write::write_all(&mut std::io::stderr(), b"skipped: RV_EVIDENCE_DATA is not set\n").unwrap();
    }
    folder
}
