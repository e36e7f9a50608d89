//! Keeps redrawing from crowding out the reader while results pour in.

use leptos::prelude::*;

use crate::browser::{after, now_seconds};

/// An effect that gathers changes for `delay()` seconds, then runs `work` in a task of its own.
/// Slow work waits longer, so that it takes at most about a quarter of the main thread.
pub fn throttled(delay: impl Fn() -> f64 + 'static, work: impl Fn() + 'static) {
    let (due, cost, wake) = (StoredValue::new(true), StoredValue::new(0.0), Trigger::new());
    Effect::new(move || {
        wake.track();
        if due.get_value() {
            due.set_value(false);
            let start = now_seconds();
            work();
            cost.set_value(now_seconds() - start);
        } else {
            // This pass reads none of the work's signals, so further changes are ignored until it runs.
            after(untrack(&delay).max(3.0 * cost.get_value()), move || {
                if due.try_set_value(true).is_none() {
                    wake.notify();
                }
            });
        }
    });
}
