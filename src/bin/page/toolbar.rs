//! Choosing data, starting and stopping, and how far the run has come.

use leptos::prelude::*;
use rv_evidence::study::Task;
use rv_evidence::study::export::number;

use crate::app::{App, Panel, Status};
use crate::browser::focus;
use crate::compute::{Run, worker_count};
use crate::data_choice::DataChoice;
use crate::import::Import;
use crate::settings::Settings;
use crate::share::{CopyLink, Share};
use crate::simulator::Simulator;
use crate::widgets::throttled;

const MOST_JOBS_LISTED: usize = 120;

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

/// Rounded, since it is only a guess.
pub fn rough_time(seconds: f64) -> String {
    match seconds {
        ..5.0 => "a few seconds".into(),
        ..90.0 => format!("about {} s", 5.0 * (seconds / 5.0).round()),
        _ => format!("about {}", number::duration(seconds)),
    }
}

#[component]
pub fn ProgressLine() -> impl IntoView {
    let app: App = expect_context();
    let (text, share, listed) = (RwSignal::new(String::new()), RwSignal::new(0.0), RwSignal::new(false));
    let describe = move || {
        let workers = worker_count();
        let workers = format!("{workers} worker{}", if workers == 1 { "" } else { "s" });
        let left = rough_time(app.run.seconds_left());
        share.set(app.run.share());
        text.set(match app.status() {
            _ if app.with(|study| study.methods.is_empty()) => {
                "No method is ticked. Choose some in Settings.".into()
            }
            Status::Waiting => format!("Press Run to start. It will take {left} with {workers}."),
            Status::Running => format!("Computing with {workers}: {left} left."),
            Status::Stopped => format!("Stopped. Finished results are kept; the rest would take {left}."),
            Status::Finished => "Finished.".into(),
        });
    };
    throttled(|| 0.1, describe);
    let state = move || match app.status() {
        Status::Waiting => "waiting",
        Status::Running => "running",
        Status::Stopped => "stopped",
        Status::Finished => "finished",
    };
    view! {
        <div class="progress-line" data-state=state>
            <progress aria-label="Progress" hidden=move || app.status() != Status::Running value=share></progress>
            <span>{text}</span>
            <button
                class="quiet"
                aria-expanded=move || listed.get().to_string()
                on:keydown=move |event| listed.update(|listed| *listed &= event.key() != "Escape")
                on:click=move |_| listed.update(|listed| *listed = !*listed)
            >"Jobs"</button>
        </div>
        {move || listed.get().then(|| jobs(app.run))}
    }
}

fn jobs(run: Run) -> impl IntoView {
    let job = move |parts: &[Task]| {
        let Task { method, planets, replicate, .. } = &parts[0];
        let repeat = if *replicate > 0 { format!(", run {}", replicate + 1) } else { String::new() };
        let (name, parts) =
            (format!("{}, {}{repeat}", method.label(), number::planets(*planets)), parts.to_vec());
        let share =
            Memo::new(move |_| parts.iter().map(|part| run.share_of(part)).sum::<f64>() / parts.len() as f64);
        view! { <li><span>{name.clone()}</span><progress aria-label=name.clone() value=share></progress></li> }
    };
    let due = run.due.get();
    let wholes = due.chunk_by(|_, next| next.part > 0);
    view! { <ul class="jobs" tabindex="0" aria-label="Jobs">{wholes.take(MOST_JOBS_LISTED).map(job).collect_view()}</ul> }
}
