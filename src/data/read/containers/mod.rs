//! Tables inside other files: gzip, zip, workbooks, FITS, VOTable and ECSV. To add one, list it in `Container`.

mod archive;
mod binary;
mod fits;
mod fits_header;
mod votable;
mod workbook;
mod xml;

use super::formats;
use super::refusal::Refusal;
use super::table::Table;

/// Enough for a workbook in a zip archive that was gzipped. An archive can be made to contain itself.
const MOST_LAYERS: usize = 3;

#[derive(Clone, Copy)]
enum Container {
    Gzip,
    Zip,
    Fits,
    VoTable,
    Ecsv,
}

impl Container {
    fn of(bytes: &[u8]) -> Option<Self> {
        /// The root element follows the declaration and the comments within this many bytes.
        const PROLOGUE: usize = 65_536;
        let in_text = || {
            let (head, _) = formats::characters(&bytes[..bytes.len().min(PROLOGUE)]);
            let head = head.trim_start_matches('\u{feff}').trim_start();
            let is_votable = head.starts_with('<') && head.contains("VOTABLE");
            let is_ecsv = || head.split(['\n', '\r']).next().is_some_and(|line| line.contains("%ECSV"));
            is_votable.then_some(Self::VoTable).or_else(|| is_ecsv().then_some(Self::Ecsv))
        };
        match bytes {
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            [b'P', b'K', 3, 4, ..] => Some(Self::Zip),
            _ if bytes.starts_with(b"SIMPLE  =") => Some(Self::Fits),
            _ => in_text(),
        }
    }
}

/// Whether a file needs `read`, and not just `read_text`.
pub fn is_container(bytes: &[u8]) -> bool {
    Container::of(bytes).is_some()
}

/// The tables in any file, container or not.
pub(super) fn tables(bytes: &[u8], max_lines: usize) -> Result<Vec<Table>, Refusal> {
    let mut bytes = std::borrow::Cow::Borrowed(bytes);
    for _ in 0..MOST_LAYERS {
        bytes = match Container::of(&bytes) {
            None => return formats::tables(&bytes, max_lines),
            Some(Container::Fits) => return fits::tables(&bytes, max_lines),
            Some(Container::VoTable) => return votable::tables(&bytes, max_lines),
            Some(Container::Ecsv) => return formats::ecsv_tables(&bytes, max_lines),
            Some(Container::Gzip) => archive::gunzip(&bytes)?.into(),
            Some(Container::Zip) => match archive::unzip(&bytes)? {
                archive::Zipped::Workbook => return workbook::tables(&bytes, max_lines),
                archive::Zipped::File(file) => file.into(),
            },
        };
    }
    Err(Refusal::Unsupported("it is an archive within archives. Unpack it first."))
}
