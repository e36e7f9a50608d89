//! A switch on the command line, beside a file's name.

use std::process::Command;

#[test]
fn circular_takes_a_value_or_none() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/reading/fixtures/plain.txt");
    let is_circular = |words: &[&str]| {
        let output =
            Command::new(env!("CARGO_BIN_EXE_rv-evidence")).arg("link").args(words).output().unwrap();
        assert!(output.status.success(), "{words:?}");
        String::from_utf8(output.stdout).unwrap().contains("circular=1")
    };
    for words in [
        &["--circular", "1", file][..],
        &[file, "--circular", "1"],
        &["--circular", file],
        &[file, "--circular=1"],
    ] {
        assert!(is_circular(words), "{words:?}");
    }
    assert!(!is_circular(&["--circular", "0", file]));
}
