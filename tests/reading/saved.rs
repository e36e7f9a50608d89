//! Files as editors and spreadsheets save them.

use crate::formats::FIXTURES;
use crate::{fixture, invented_star, reading, velocities};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn encodings_and_line_endings_change_nothing() {
    for (name, _) in FIXTURES {
        let text = fixture(name);
        let marked = format!("\u{feff}{text}");
        let variants = [
            ("UTF-8 with a mark", marked.clone().into_bytes()),
            ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
            ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
            ("UTF-16 without a mark", utf16(&text, u16::to_le_bytes)),
            ("CRLF", text.replace('\n', "\r\n").into_bytes()),
            ("CR", text.replace('\n', "\r").into_bytes()),
            ("empty rows", text.replace('\n', "\n\n").into_bytes()),
            ("no last line ending", text.trim_end().into()),
            ("non-breaking spaces", text.replace(' ', "\u{a0}").into_bytes()),
            ("Unicode minus", text.replace('-', "\u{2212}").into_bytes()),
        ];
        for (variant, bytes) in variants {
            assert_eq!(velocities(&reading(bytes)), invented_star(), "{name}, {variant}");
        }
    }
}

#[test]
fn spreadsheet_habits_change_nothing() {
    let (csv, tsv) = (fixture("columns.csv"), fixture("columns.tsv"));
    let (header, rows) = csv.split_once('\n').unwrap();
    let reversed: Vec<&str> = rows.lines().rev().collect();
    let quoted: Vec<String> = csv.lines().map(|line| format!("\"{}\"", line.replace(',', "\",\""))).collect();
    for text in [
        csv.replace(',', ";").replace('.', ","),
        format!("sep=;\n{}", csv.replace(',', ";")),
        format!("Velocities of 8 nights in 2020,,,,\n,,,,\n{csv},,,,\n,,,,\n"),
        format!("My star\n\n{csv}"),
        format!("{header}\n{}", reversed.join("\n")),
        csv.to_uppercase(),
        quoted.join("\n"),
        csv.replace('5', "５"),
        fixture("vizier.tsv").replace('\n', "\t\n"),
        tsv.replace('.', ",").replace('\n', "\t\r\n"),
        tsv.replace("2459", "2,459,"),
    ] {
        let reading = reading(&text);
        assert_eq!(velocities(&reading), invented_star(), "{text}");
        assert_eq!(reading.files[0].skipped, [], "{text}");
    }
}

#[test]
fn windows_1252_names_survive_and_the_guess_is_stated() {
    let text = fixture("columns.csv").replace("HIRES", "ÉLODIE");
    let reading = reading(text.chars().map(|c| c as u8).collect::<Vec<u8>>());
    assert_eq!(reading.dataset.instruments, ["HARPS", "ÉLODIE"]);
    assert!(reading.files[0].notes[0].contains("Windows-1252"));
}
