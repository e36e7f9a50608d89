//! A link's pairs as text, so that the page can add and remove its own keys around those of the study.

use std::fmt;

use percent_encoding::percent_decode_str;

const END_MARK: &str = "end=1";

#[derive(Clone, PartialEq)]
pub struct Fragment(Vec<String>);

impl Fragment {
    pub fn new(text: &str) -> Self {
        let text = text.trim_start_matches('#').replace("&amp;", "&");
        Self(text.split('&').filter(|pair| !pair.is_empty()).map(String::from).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Of a key given twice, the later counts. Mail programs may have escaped or wrapped the value.
    pub fn get(&self, key: &str) -> Option<String> {
        let value = self.0.iter().rev().find_map(|pair| value_of(pair, key))?;
        Some(percent_decode_str(value).decode_utf8_lossy().replace(char::is_whitespace, ""))
    }

    pub fn take(&mut self, key: &str) -> Option<String> {
        let value = self.get(key);
        self.0.retain(|pair| value_of(pair, key).is_none());
        value
    }

    /// The end mark stays last, since it is there to show that nothing was cut off.
    pub fn put(&mut self, key: &str, value: Option<&str>) {
        if let Some(value) = value {
            let place = self.0.len() - usize::from(self.0.last().is_some_and(|last| last == END_MARK));
            self.0.insert(place, format!("{key}={value}"));
        }
    }
}

fn value_of<'a>(pair: &'a str, key: &str) -> Option<&'a str> {
    let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
    name.eq_ignore_ascii_case(key).then_some(value)
}

impl fmt::Display for Fragment {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "#{}", self.0.join("&"))
    }
}
