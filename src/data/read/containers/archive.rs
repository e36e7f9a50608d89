//! Unpacking gzip and zip, never past the limit on a file's size.

use std::io::{Cursor, Read};

use flate2::bufread::GzDecoder;
use zip::ZipArchive;

use super::xml;
use crate::data::MAX_FILE_BYTES;
use crate::data::read::refusal::Refusal;

pub(super) const WORKBOOK: &str = "workbook";
/// A workbook has a few parts for each sheet, and bgzip writes one for each 64 kB.
const MOST_MEMBERS: usize = 2000;

pub(super) enum Zipped {
    /// Within the limits on size and nesting, so that it can be handed to a library that sets none.
    Workbook,
    /// The only file in an archive.
    File(Vec<u8>),
}

/// Sizes that a container declares are not trusted: the stream is read up to the limit.
fn unpack(stream: impl Read, limit: usize, container: &'static str) -> Result<Vec<u8>, Refusal> {
    let mut bytes = Vec::new();
    stream
        .take(limit as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| Refusal::damaged(container, error))?;
    if bytes.len() > limit { Err(Refusal::UnpacksTooLarge(container)) } else { Ok(bytes) }
}

/// A file may hold several members, one after another, and then zeros that fill a block.
pub(super) fn gunzip(mut bytes: &[u8]) -> Result<Vec<u8>, Refusal> {
    const NAME: &str = "gzip file";
    let mut unpacked = unpack(GzDecoder::new(&mut bytes), MAX_FILE_BYTES, NAME)?;
    for _ in 0..MOST_MEMBERS {
        if bytes.iter().all(|&byte| byte == 0) {
            return Ok(unpacked);
        }
        unpacked.extend(unpack(GzDecoder::new(&mut bytes), MAX_FILE_BYTES - unpacked.len(), NAME)?);
    }
    Err(Refusal::damaged(NAME, format!("it has over {MOST_MEMBERS} parts")))
}

pub(super) fn unzip(bytes: &[u8]) -> Result<Zipped, Refusal> {
    const EITHER: &str = "workbook or zip archive";
    const SEVERAL: &str =
        "it is a zip archive of several files. Unpack it, and choose the files of one star.";
    const OTHER_WORKBOOK: &str = "it is a workbook of a kind other than .xlsx. Save it as .xlsx or as CSV.";
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|error| Refusal::damaged(EITHER, error))?;
    if archive.len() > MOST_MEMBERS {
        return Err(Refusal::Unsupported(SEVERAL));
    }
    let mut names = Vec::new();
    let mut packed: u64 = 0;
    for index in 0..archive.len() {
        let member = archive.by_index_raw(index).map_err(|error| Refusal::damaged(EITHER, error))?;
        packed = packed.saturating_add(member.compressed_size());
        names.push(String::from_utf8_lossy(member.name_raw()).to_lowercase());
    }
    if packed > bytes.len() as u64 {
        return Err(Refusal::damaged(EITHER, "its parts overlap, or run past its end"));
    }
    let mut member = |index: usize, limit: usize, container: &'static str| {
        unpack(archive.by_index(index).map_err(|error| Refusal::damaged(container, error))?, limit, container)
    };
    if names.iter().any(|name| name == "mimetype" || name.ends_with("workbook.bin")) {
        return Err(Refusal::Unsupported(OTHER_WORKBOOK));
    }
    if names.iter().any(|name| name == "[content_types].xml" || name.ends_with("workbook.xml")) {
        let mut room = MAX_FILE_BYTES;
        for (index, name) in names.iter().enumerate() {
            let part = member(index, room, WORKBOOK)?;
            room -= part.len();
            if name.ends_with(".xml") || name.ends_with(".rels") {
                xml::check_depth(&part, WORKBOOK)?;
            }
        }
        return Ok(Zipped::Workbook);
    }
    // macOS adds a folder of its own to every archive.
    let is_file = |index: &usize| !names[*index].ends_with('/') && !names[*index].starts_with("__macosx");
    match (0..names.len()).filter(is_file).collect::<Vec<_>>()[..] {
        [] => Err(Refusal::Empty),
        [only] => member(only, MAX_FILE_BYTES, "zip archive").map(Zipped::File),
        _ => Err(Refusal::Unsupported(SEVERAL)),
    }
}
