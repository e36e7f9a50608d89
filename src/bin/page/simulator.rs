//! The simulator.

use leptos::prelude::*;

#[component]
pub fn Simulator() -> impl IntoView {}
