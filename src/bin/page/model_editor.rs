//! The model and its priors.

use leptos::prelude::*;

#[component]
pub fn ModelEditor() -> impl IntoView {}
