//! Links and study files.

use leptos::prelude::*;

#[component]
pub fn CopyLink() -> impl IntoView {}

#[component]
pub fn Share() -> impl IntoView {}

#[component]
pub fn Reproduction() -> impl IntoView {}
