//! The Web Worker that reads workbooks, FITS, VOTable, ECSV and archives. Their libraries are large, so the page
//! fetches it only when such a file arrives.

mod listen;

use rv_evidence::data::read;
use rv_evidence::study::Query;
use rv_evidence::study::work::{Handler, ReadFiles, handler};
use rv_evidence::survey::ReadStars;

/// `ReadFiles::run` knows only text, so that the other programs link none of these readers.
const READ_ANY_FILES: Handler =
    (ReadFiles::NAME, |body, _, _| serde_json::to_string(&read(&serde_json::from_str::<ReadFiles>(body)?.0)));

static HANDLERS: &[Handler] = &[READ_ANY_FILES, handler::<ReadStars>()];

fn main() {
    listen::listen(HANDLERS);
}
