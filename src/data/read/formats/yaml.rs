//! The YAML of an ECSV header as a tree. Tags are passed over, and an alias shares its anchor's node, so that
//! a small header cannot unfold into a large one.

use std::collections::BTreeMap;
use std::rc::Rc;

use yaml_rust2::parser::{Event, Parser};

/// astropy's headers reach about eight levels.
const MAX_DEPTH: usize = 64;

pub(super) enum Node {
    Text(String),
    List(Vec<Rc<Node>>),
    /// Keys and values, in turn.
    Map(Vec<Rc<Node>>),
}

#[derive(Debug, thiserror::Error)]
pub(super) enum YamlError {
    #[error("{0}")]
    Syntax(#[from] yaml_rust2::ScanError),
    #[error("it is nested more than {MAX_DEPTH} deep")]
    TooDeep,
    #[error("it is empty")]
    Empty,
}

impl Node {
    pub fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    fn is_flat(&self) -> bool {
        match self {
            Self::Text(_) => true,
            Self::List(nodes) | Self::Map(nodes) => nodes.iter().all(|node| node.text().is_some()),
        }
    }

    pub fn items(&self) -> &[Rc<Node>] {
        if let Self::List(items) = self { items } else { &[] }
    }

    /// A mapping's keys and values. An ordered mapping is written as a list of mappings.
    pub fn entries(&self) -> impl Iterator<Item = (&str, &Node)> {
        let maps = [self].into_iter().chain(self.items().iter().map(Rc::as_ref));
        let pairs = maps.flat_map(|node| if let Self::Map(pairs) = node { pairs.as_chunks().0 } else { &[] });
        pairs.filter_map(|[key, value]| Some((key.text()?, value.as_ref())))
    }

    pub fn get(&self, key: &str) -> Option<&Node> {
        /// Aliases can make a short text a very long mapping.
        const MOST_SEARCHED: usize = 200;
        self.entries().take(MOST_SEARCHED).find(|(name, _)| *name == key).map(|(_, value)| value)
    }

    pub fn text_of(&self, key: &str) -> Option<&str> {
        self.get(key)?.text()
    }
}

pub(super) fn parse(text: &str) -> Result<Rc<Node>, YamlError> {
    let mut parser = Parser::new_from_str(text);
    let mut anchors: BTreeMap<usize, Rc<Node>> = BTreeMap::new();
    // Each open collection's anchor, and its nodes so far.
    let mut open: Vec<(usize, Vec<Rc<Node>>)> = Vec::new();
    loop {
        let (anchor, node) = match parser.next_token()?.0 {
            Event::SequenceStart(..) | Event::MappingStart(..) if open.len() == MAX_DEPTH => {
                return Err(YamlError::TooDeep);
            }
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                open.push((anchor, Vec::new()));
                continue;
            }
            Event::SequenceEnd => open.pop().map(|(anchor, nodes)| (anchor, Rc::new(Node::List(nodes)))),
            Event::MappingEnd => open.pop().map(|(anchor, nodes)| (anchor, Rc::new(Node::Map(nodes)))),
            Event::Scalar(text, _, anchor, _) => Some((anchor, Rc::new(Node::Text(text)))),
            Event::Alias(anchor) => {
                Some((0, anchors.get(&anchor).cloned().unwrap_or_else(|| Rc::new(Node::List(Vec::new())))))
            }
            Event::StreamEnd => None,
            _ => continue,
        }
        .ok_or(YamlError::Empty)?;
        // Only a scalar or a flat collection is kept for aliases, which therefore add one level at most.
        if node.is_flat() {
            anchors.insert(anchor, node.clone());
        }
        match open.last_mut() {
            Some((_, nodes)) => nodes.push(node),
            None => return Ok(node),
        }
    }
}
