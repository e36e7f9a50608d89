//! Bringing one's own data.

use leptos::prelude::*;

#[component]
pub fn Import() -> impl IntoView {}
