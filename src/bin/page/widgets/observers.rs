//! An element's size and place, as signals.

use js_sys::Array;
use leptos::html;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use wasm_bindgen::closure::Closure;
use web_sys::{IntersectionObserver, IntersectionObserverEntry, IntersectionObserverInit, ResizeObserver};

/// Whether the element is on the screen, or about to be scrolled onto it.
pub fn observe_nearness(frame: NodeRef<html::Figure>) -> Memo<bool> {
    let near = RwSignal::new(false);
    let note = Closure::<dyn Fn(Array)>::new(move |entries: Array| {
        near.try_set(entries.at(-1).unchecked_into::<IntersectionObserverEntry>().is_intersecting());
    });
    let options = IntersectionObserverInit::new();
    options.set_root_margin("200px");
    let observer = StoredValue::new_local(
        IntersectionObserver::new_with_options(&note.into_js_value().into(), &options).ok(),
    );
    Effect::new(move |_| {
        observer.get_value().zip(frame.get()).map(|(observer, frame)| observer.observe(&frame))
    });
    on_cleanup(move || observer.try_get_value().flatten().iter().for_each(IntersectionObserver::disconnect));
    Memo::new(move |_| near.get())
}

pub fn observe_width(frame: NodeRef<html::Figure>) -> Memo<f64> {
    let width = RwSignal::new(0.0);
    let measure = Closure::<dyn Fn()>::new(move || {
        if let Some(Some(frame)) = frame.try_get_untracked() {
            width.set(f64::from(frame.client_width()));
        }
    });
    let observer = StoredValue::new_local(ResizeObserver::new(&measure.into_js_value().into()).ok());
    Effect::new(move |_| {
        observer.get_value().zip(frame.get()).map(|(observer, frame)| observer.observe(&frame))
    });
    on_cleanup(move || observer.try_get_value().flatten().iter().for_each(ResizeObserver::disconnect));
    Memo::new(move |_| width.get())
}
