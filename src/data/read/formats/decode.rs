//! Bytes to text, with the typography of spreadsheets and word processors undone.

use crate::data::read::refusal::Refusal;

/// How much of a file is looked at to tell its encoding, or that it is not text.
const HEAD: usize = 4096;
/// Text has fewer control characters than one in this many.
const TEXT_PER_CONTROL: usize = 50;
/// Windows-1252 differs from Latin-1 in bytes 0x80 to 0x9F only.
const WINDOWS_1252: &str = "€ ‚ƒ„…†‡ˆ‰Š‹Œ Ž  ‘’“”•–—˜™š›œ žŸ";

/// From an ASCII character to its full-width form.
const FULL_WIDTH_SHIFT: u32 = 0xfee0;
const TAR_MARK_AT: usize = 257;
const OLD_WORKBOOK: &str = "it is an old .xls workbook, or one with a password. Save it as .xlsx or as CSV.";
const MARKUP: &str = "it is XML or HTML, but not a VOTable. From a web page, copy the table and paste it.";
const PACKED: &str = "it is packed in a way other than gzip or zip. Unpack it first.";

const SIGNATURES: [(&[u8], &str); 10] = [
    (b"\xD0\xCF\x11\xE0", OLD_WORKBOOK),
    (b"\xFD7zXZ", PACKED),
    (b"BZh91AY", PACKED),
    (b"\x28\xB5\x2F\xFD", PACKED),
    (b"7z\xBC\xAF", PACKED),
    (b"\x1F\x9D", PACKED),
    (b"%PDF-", "it is a PDF. Copy its table and paste it, or fetch the table from VizieR."),
    (b"<?xml", MARKUP),
    (b"<!DOCTYPE", MARKUP),
    (b"<html", MARKUP),
];

/// The text, with "\n" as its only line ending, and a note if its encoding was a guess.
pub(in crate::data::read) fn decode(bytes: &[u8]) -> Result<(String, Option<&'static str>), Refusal> {
    let starts_with = |start: &[u8]| bytes.get(..start.len()).is_some_and(|b| b.eq_ignore_ascii_case(start));
    if let Some((_, advice)) = SIGNATURES.iter().find(|(start, _)| starts_with(start)) {
        return Err(Refusal::Unsupported(advice));
    }
    if bytes.get(TAR_MARK_AT..).is_some_and(|rest| rest.starts_with(b"ustar")) {
        return Err(Refusal::Unsupported(
            "it is a tar archive. Unpack it, and choose the files of one star.",
        ));
    }
    let (raw, note) = characters(bytes);
    let is_binary = |c: char| c < ' ' && !c.is_whitespace() && c != '\u{1a}';
    let sample = raw.trim_end_matches('\0').chars().take(HEAD);
    if sample.clone().filter(|&c| is_binary(c)).count() * TEXT_PER_CONTROL > sample.count() {
        return Err(Refusal::Unsupported("it is a binary file, not a table in text. Save the table as CSV."));
    }
    Ok((plain(&raw), note))
}

/// The text as it is, and a note if its encoding was a guess.
pub(in crate::data::read) fn characters(bytes: &[u8]) -> (String, Option<&'static str>) {
    let head = &bytes[..bytes.len().min(HEAD)];
    let mostly_zero =
        |from: usize| head.iter().skip(from).step_by(2).filter(|&&b| b == 0).count() * 3 > head.len();
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] => utf16(bytes, u16::from_be_bytes),
        _ if mostly_zero(1) && !mostly_zero(0) => utf16(bytes, u16::from_le_bytes),
        _ if mostly_zero(0) && !mostly_zero(1) => utf16(bytes, u16::from_be_bytes),
        _ => match std::str::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(_) => {
                let note = "The file is not UTF-8, so its names were read as Windows-1252.";
                return (utf8_or_windows_1252(bytes), Some(note));
            }
        },
    };
    (text, None)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let units = bytes.as_chunks().0.iter().map(|&four| unit(four));
    units.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Files joined from several sources mix the two.
fn utf8_or_windows_1252(bytes: &[u8]) -> String {
    let table: Vec<char> = WINDOWS_1252.chars().collect();
    let legacy = |&byte: &u8| table.get(usize::from(byte).wrapping_sub(0x80)).copied().unwrap_or(byte.into());
    bytes
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(legacy)))
        .collect()
}

fn plain(raw: &str) -> String {
    let mut text = String::with_capacity(raw.len());
    // "\r\r\n" is one line ending: Python's csv module writes it on Windows.
    let has_line_feeds = raw.contains('\n');
    let mut characters = raw.chars().peekable();
    while let Some(c) = characters.next() {
        match c {
            ' '..='~' | '\n' | '\t' => text.push(c),
            '\r' if has_line_feeds && matches!(characters.peek(), Some('\n' | '\r')) => {}
            '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => text.push('\n'),
            '\u{2212}' | '\u{2010}'..='\u{2014}' | '\u{fe63}' | '\u{ff0d}' => text.push('-'),
            '\u{ff01}'..='\u{ff5e}' => text.extend(char::from_u32(u32::from(c) - FULL_WIDTH_SHIFT)),
            '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{ad}' => {}
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => {}
            _ if c.is_whitespace() => text.push(' '),
            _ if c.is_control() => {}
            _ => text.push(c),
        }
    }
    text
}
