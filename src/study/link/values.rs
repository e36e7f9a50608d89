//! How numbers and lists are spelled in a link: "," between items, ":" between an item's parts.

use std::fmt::Display;
use std::str::FromStr;

pub(super) fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite())
}

pub(super) fn numbers<const COUNT: usize>(text: &str) -> Option<[f64; COUNT]> {
    text.splitn(COUNT + 1, [':', ',']).map(number).collect::<Option<Vec<_>>>()?.try_into().ok()
}

pub(super) fn joined(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// No list has a use for more items than the data may have rows.
pub(super) fn list<Item>(text: &str, item: impl Fn(&str) -> Option<Item>) -> Option<Vec<Item>> {
    let items = text.split(',').map(str::trim).filter(|item| !item.is_empty());
    (items.clone().count() <= crate::data::MAX_ROWS).then(|| items.map(item).collect())?
}

/// "2-5". The hyphen of an exponent, as in 1e-2-5, is passed over.
pub(super) fn range<End: FromStr>(text: &str) -> Option<(End, End)> {
    let ends = |(at, _)| Some((text[..at].trim().parse().ok()?, text[at + 1..].trim().parse().ok()?));
    text.match_indices('-').take(2).find_map(ends)
}

/// "2-5", or "2" for "2-2".
pub(super) fn counts(text: &str) -> Option<(usize, usize)> {
    text.parse().ok().map(|count| (count, count)).or_else(|| range(text))
}

pub(super) fn spell_counts((first, last): (usize, usize)) -> String {
    if first == last { first.to_string() } else { format!("{first}-{last}") }
}

pub(super) fn switch(text: &str) -> Option<bool> {
    match text {
        "" | "1" | "true" | "yes" => Some(true),
        "0" | "false" | "no" => Some(false),
        _ => None,
    }
}

/// The start of a text from a link, to show in a message.
pub(super) fn excerpt(text: &str) -> String {
    let start: String = text.chars().take(40).collect();
    format!("{start}{}", if start.len() < text.len() { "…" } else { "" })
}
