//! Spreads the building of a large view over several tasks, so that the page never stalls.

use leptos::prelude::*;

use crate::browser::after;

/// Builds a view once, in a task of its own after `seconds`.
pub fn deferred(seconds: f64, build: Box<dyn Fn() -> AnyView + Send>) -> impl IntoView {
    let due = RwSignal::new(false);
    after(seconds, move || _ = due.try_set(true));
    move || due.get().then(|| untrack(&build))
}
