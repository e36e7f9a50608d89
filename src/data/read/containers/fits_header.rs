//! The headers of a FITS file, and the data that follow each (FITS standard 4.0, sections 3 and 4).

use std::collections::BTreeMap;

use crate::data::read::number;
use crate::data::read::refusal::Refusal;
use crate::data::read::table::MOST_PROSE_LINES;

const BLOCK: usize = 2880;
const CARD: usize = 80;
const KEYWORD: usize = 8;

pub(super) fn damaged(cause: impl std::fmt::Display) -> Refusal {
    Refusal::damaged("FITS file", cause)
}

#[derive(Default)]
pub(super) struct Header {
    values: BTreeMap<String, String>,
    pub comments: Vec<String>,
}

impl Header {
    /// A keyword's value, or nothing.
    pub fn text(&self, keyword: &str) -> &str {
        self.values.get(keyword).map_or("", String::as_str)
    }

    pub fn number(&self, keyword: &str) -> Option<f64> {
        number::parse(self.text(keyword), false)
    }

    pub fn count(&self, keyword: &str) -> Result<usize, Refusal> {
        self.text(keyword)
            .parse()
            .map_err(|_| damaged(format!("its keyword {keyword} is missing, or not a count")))
    }

    fn add(&mut self, card: &[u8]) {
        let text: String =
            card.iter().map(|&byte| if byte.is_ascii_graphic() { char::from(byte) } else { ' ' }).collect();
        let (keyword, rest) = text.split_at(KEYWORD);
        if let Some(value) = rest.strip_prefix("= ") {
            self.values.entry(keyword.trim().into()).or_insert_with(|| without_comment(value));
        } else if keyword.trim() == "COMMENT" && self.comments.len() < MOST_PROSE_LINES {
            self.comments.push(rest.trim().into());
        }
    }

    fn data_bytes(&self) -> Result<usize, Refusal> {
        let axes = self.count("NAXIS")?;
        if axes == 0 {
            return Ok(0);
        }
        let too_large = || damaged("its header describes more data than a file can hold");
        let mut elements = 1_usize;
        for axis in 1..=axes {
            elements = elements.checked_mul(self.count(&format!("NAXIS{axis}"))?).ok_or_else(too_large)?;
        }
        let bits = self.text("BITPIX").parse::<i8>().map_err(|_| damaged("its keyword BITPIX is missing"))?;
        let with_heap = elements.checked_add(self.count("PCOUNT").unwrap_or(0));
        with_heap.and_then(|all| all.checked_mul(usize::from(bits.unsigned_abs() / 8))).ok_or_else(too_large)
    }
}

fn without_comment(value: &str) -> String {
    let Some(quoted) = value.trim_start().strip_prefix('\'') else {
        return value.split('/').next().unwrap_or_default().trim().into();
    };
    // Two quotes stand for one. A card holds no line break, so one can stand in for them.
    quoted.replace("''", "\n").split('\'').next().unwrap_or_default().trim().replace('\n', "'")
}

/// Takes the next header and its data off the front of `bytes`.
pub(super) fn next_unit<'a>(bytes: &mut &'a [u8]) -> Result<(Header, &'a [u8]), Refusal> {
    let mut cards = bytes.as_chunks::<CARD>().0.iter();
    let count =
        cards.position(|card| card.starts_with(b"END     ")).ok_or_else(|| damaged("a header has no end"))?;
    let mut header = Header::default();
    bytes.as_chunks::<CARD>().0[..count].iter().for_each(|card| header.add(card));
    let after_header = bytes.get(((count + 1) * CARD).next_multiple_of(BLOCK)..).unwrap_or_default();
    let data =
        after_header.get(..header.data_bytes()?).ok_or_else(|| damaged("it ends before its data do"))?;
    *bytes = after_header.get(data.len().next_multiple_of(BLOCK)..).unwrap_or_default();
    Ok((header, data))
}
