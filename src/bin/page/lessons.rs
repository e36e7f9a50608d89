//! The lessons.

use leptos::prelude::*;

#[component]
pub fn Lessons() -> impl IntoView {}
