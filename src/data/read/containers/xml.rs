//! XML as a stream of events, with a limit on its nesting. Entities that a file defines are never expanded.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::data::read::refusal::Refusal;

/// Real workbooks and VOTables reach about fifteen levels.
const MAX_DEPTH: usize = 64;

pub(super) enum Piece<'a> {
    Start(&'a BytesStart<'a>),
    Text(&'a str),
    /// With the element's name, less its namespace.
    End(&'a str),
}

/// An attribute's value, or nothing.
pub(super) fn attribute(element: &BytesStart, name: &str) -> String {
    let mut attributes = element.attributes();
    let found = attributes.with_checks(false).map_while(Result::ok).find(|found| found.key.as_ref() == name);
    found.and_then(|found| found.normalized_value(XmlVersion::Implicit1_0).ok()).unwrap_or_default().into()
}

pub(super) fn walk(
    text: &str,
    container: &'static str,
    mut visit: impl FnMut(Piece) -> Result<(), Refusal>,
) -> Result<(), Refusal> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut depth = 0_usize;
    loop {
        match reader.read_event().map_err(|error| Refusal::damaged(container, error))? {
            Event::Start(_) if depth == MAX_DEPTH => {
                return Err(Refusal::NestedTooDeep { container, limit: MAX_DEPTH });
            }
            Event::Start(element) => {
                depth += 1;
                visit(Piece::Start(&element))?;
            }
            Event::End(element) => {
                depth = depth.saturating_sub(1);
                visit(Piece::End(element.local_name().as_ref()))?;
            }
            Event::Text(text) => visit(Piece::Text(&text))?,
            Event::CData(text) => visit(Piece::Text(&text))?,
            Event::GeneralRef(entity) => {
                let character = entity.resolve_char_ref().ok().flatten().map(String::from);
                let named = quick_xml::escape::resolve_xml_entity(&entity);
                visit(Piece::Text(character.as_deref().or(named).unwrap_or("?")))?;
            }
            Event::Eof if depth > 0 => {
                return Err(Refusal::damaged(container, "it ends before its last element does"));
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

pub(super) fn check_depth(bytes: &[u8], container: &'static str) -> Result<(), Refusal> {
    walk(&String::from_utf8_lossy(bytes), container, |_| Ok(()))
}
