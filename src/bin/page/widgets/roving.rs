//! A row of buttons that is one tab stop: all but one have a `tabindex` of −1, and arrow keys reach them.

use leptos::ev::KeyboardEvent;
use leptos::prelude::event_target;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};

pub fn move_focus(event: KeyboardEvent) {
    let neighbour = match event.key().as_str() {
        "ArrowRight" => Element::next_element_sibling,
        "ArrowLeft" => Element::previous_element_sibling,
        _ => return,
    };
    event.prevent_default();
    let mut others = std::iter::successors(neighbour(&event_target(&event)), neighbour);
    if let Some(next) = others.find(|other| !other.has_attribute("hidden")) {
        _ = next.unchecked_into::<HtmlElement>().focus();
    }
}
