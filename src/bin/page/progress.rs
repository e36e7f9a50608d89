//! How far the run has come, and how long the rest will take.

use leptos::prelude::*;
use rv_evidence::study::Task;
use rv_evidence::study::export::number;

use crate::app::{App, Status};
use crate::compute::{Run, worker_count};
use crate::widgets::throttled;

const MOST_JOBS_LISTED: usize = 120;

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
            Status::Running if app.with(|study| study.auto_planets) => {
                format!("Computing with {workers}: {left} left, or more if planets keep gaining.")
            }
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
    let models = run.plan.get().map(|plan| plan.noise_models.clone()).filter(|models| models.len() > 1);
    let job = move |parts: &[Task]| {
        let Task { method, planets, replicate, noise_model, .. } = &parts[0];
        let noise = models.as_ref().and_then(|models| models.get(*noise_model));
        let noise = noise.map(|model| format!(", {}", model.label)).unwrap_or_default();
        let repeat = if *replicate > 0 { format!(", run {}", replicate + 1) } else { String::new() };
        let (name, parts) =
            (format!("{}, {}{noise}{repeat}", method.label(), number::planets(*planets)), parts.to_vec());
        let share =
            Memo::new(move |_| parts.iter().map(|part| run.share_of(part)).sum::<f64>() / parts.len() as f64);
        view! { <li><span>{name.clone()}</span><progress aria-label=name.clone() value=share></progress></li> }
    };
    let due = run.due.get();
    let wholes = due.chunk_by(|_, next| next.part > 0);
    view! { <ul class="jobs" tabindex="0" aria-label="Jobs">{wholes.take(MOST_JOBS_LISTED).map(job).collect_view()}</ul> }
}
