//! Keeps the study in the address bar, so that Back, Forward and a reload all work.

use std::sync::Arc;

use leptos::prelude::*;
use rv_evidence::study::link::{Link, decode, encode};
use wasm_bindgen::JsValue;

use crate::app::{App, Start, first_study};
use crate::browser::{self, now_seconds};
use crate::widgets::throttled;

/// Changes that follow each other more closely, as from a slider, share one entry in the history.
const SECONDS_BETWEEN_ENTRIES: f64 = 0.7;

pub fn follow(app: App) {
    // What the address bar stands for, which may be spelled more briefly there.
    let addressed = StoredValue::new(on_show(app));
    let read = move || {
        untrack(|| open_address(app));
        addressed.set_value(on_show(app));
    };
    read();
    window_event_listener(leptos::ev::popstate, move |_| read());

    let last_change = StoredValue::new(f64::NEG_INFINITY);
    let write = move || {
        app.plan.track();
        app.lesson.track();
        app.is_started();
        let (now, before) = (on_show(app), addressed.get_value());
        let opened = app.link.get_untracked().filter(|link| link.study == now.study && now.lesson.is_none());
        // An original dataset arrives after its link was read.
        let arrived = opened.as_ref().is_some_and(|link| decode(&browser::fragment()).as_ref() == Ok(link));
        if now == before || (arrived && opened.as_ref().is_some_and(|link| link.run == now.run)) {
            return addressed.set_value(now);
        }
        let changed = !arrived && (now.study != before.study || now.lesson != before.lesson);
        let is_new_entry = changed && now_seconds() - last_change.get_value() > SECONDS_BETWEEN_ENTRIES;
        if changed {
            last_change.set_value(now_seconds());
        }
        let fingerprint = opened.and_then(|link| link.fingerprint.clone());
        let fragment = encode(&Link { fingerprint, ..now.clone() });
        _ = window().history().and_then(|history| match is_new_entry {
            true => history.push_state_with_url(&JsValue::NULL, "", Some(&fragment)),
            false => history.replace_state_with_url(&JsValue::NULL, "", Some(&fragment)),
        });
        addressed.set_value(now);
    };
    // Safari refuses more than a hundred changes of address in half a minute.
    throttled(|| 0.3, write);
}

fn on_show(app: App) -> Link {
    untrack(|| Link { run: app.is_started(), lesson: app.lesson.get(), ..Link::new(app.study()) })
}

fn open_address(app: App) {
    let fragment = browser::fragment();
    if fragment.is_empty() {
        app.link.set(None);
        return app.open(first_study(), Start::Now);
    }
    match decode(&fragment) {
        Ok(Link { lesson: Some(lesson), .. }) => {
            app.lesson.set(Some(lesson));
            app.error.set(None);
            window().scroll_to_with_x_and_y(0.0, 0.0);
        }
        Ok(link) => {
            app.open(link.study.clone(), if link.run { Start::Now } else { Start::Never });
            app.link.set(Some(Arc::new(link)));
        }
        Err(cause) => app.error.set(Some(cause)),
    }
}
