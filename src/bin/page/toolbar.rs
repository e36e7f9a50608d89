//! Choosing data, opening the panels, and starting and stopping.

use leptos::prelude::*;

use crate::app::{App, Panel, Status};
use crate::browser::focus;
use crate::data_choice::DataChoice;
use crate::import::Import;
use crate::settings::Settings;
use crate::share::{CopyLink, Share};
use crate::simulator::Simulator;

#[component]
pub fn Toolbar() -> impl IntoView {
    let app: App = expect_context();
    let is_open = move |panel: Panel| app.panel.get() == Some(panel);
    let toggle = move |panel: Panel, label: &'static str, class: &'static str| {
        let switch = move |_| app.panel.update(|open| *open = (*open != Some(panel)).then_some(panel));
        view! { <button class=class aria-expanded=move || is_open(panel).to_string() on:click=switch>{label}</button> }
    };
    let escape = window_event_listener(leptos::ev::keydown, move |event| {
        if event.key() == "Escape" && !event.default_prevented() && app.panel.get_untracked().is_some() {
            focus(".toolbar > [aria-expanded=true]");
            app.panel.set(None);
        }
    });
    on_cleanup(move || escape.remove());
    let running = Memo::new(move |_| app.status() == Status::Running);
    view! {
        <div class="row toolbar">
            <DataChoice />
            {toggle(Panel::Import, "Use your own data", "inviting")}
            {toggle(Panel::Simulator, "Simulate", "")}
            {toggle(Panel::Settings, "Settings", "push")}
            <CopyLink />
            {toggle(Panel::Share, "Share", "")}
            <button
                class="run"
                class:primary=move || app.status() != Status::Finished
                on:click=move |_| if running.get() { app.stop() } else { app.start() }
            >{move || if running.get() { "Stop" } else { "Run" }}</button>
        </div>
        <ErrorNotice />
        <div class="drawer" hidden=move || !is_open(Panel::Import)><Import /></div>
        <Show when=move || is_open(Panel::Simulator)><div class="drawer"><Simulator /></div></Show>
        <Show when=move || is_open(Panel::Settings)><div class="drawer"><Settings /></div></Show>
        <Show when=move || is_open(Panel::Share)><div class="drawer"><Share /></div></Show>
    }
}

#[component]
pub fn ErrorNotice() -> impl IntoView {
    let app: App = expect_context();
    move || app.error.get().map(|error| view! { <p class="notice error pinned" role="alert">{error}</p> })
}
