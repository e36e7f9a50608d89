//! What the data rule out.

use leptos::prelude::*;
use rv_evidence::plots;
use rv_evidence::study::export::{number, stamp};
use rv_evidence::survey::limits::{CREDIBILITY, Limit, studies, table};

use super::queue::{Queue, error_notice};
use crate::app::App;
use crate::widgets::{FigureView, Fold, TableView};

const TITLE: &str = "Limits on a further planet";

#[derive(Clone, Copy)]
pub struct Limits {
    queue: Queue,
    found: RwSignal<Vec<Limit>>,
    error: RwSignal<Option<String>>,
}

impl Limits {
    pub fn new(app: App) -> Self {
        let (found, error) = (RwSignal::new(Vec::new()), RwSignal::new(None));
        let queue = Queue::new(Box::new(move |_, ended| {
            match ended.and_then(|(plan, report)| Ok(Limit::of(plan, report)?)) {
                Ok(limit) => found.write().push(limit),
                Err(cause) => error.set(Some(cause)),
            }
        }));
        let limits = Self { queue, found, error };
        // They hold for one study only.
        Effect::new(move || {
            app.plan.track();
            limits.clear();
        });
        limits
    }

    fn clear(self) {
        self.queue.start([]);
        self.found.set(Vec::new());
        self.error.set(None);
    }

    fn start(self, app: App) {
        let Some(report) = app.run.report.get_untracked() else { return };
        self.clear();
        match studies(&app.plan.get_untracked(), &report, None) {
            Ok(studies) => self.queue.start(studies),
            Err(error) => self.error.set(Some(error.to_string())),
        }
    }
}

pub fn limits() -> AnyView {
    let (app, limits): (App, Limits) = (expect_context(), expect_context());
    let is_started = Memo::new(move |_| !limits.queue.studies.read().is_empty());
    let listed = Signal::derive(move || table(&limits.found.read()));
    view! {
        <p>
            {format!("At each period, a further planet stays below this with {} probability. ", number::percent(CREDIBILITY))}
            "Each step is a study of its own, with the planets found and one more. Give the star's mass, in Settings, \
             for limits in Earth masses."
        </p>
        <button hidden=is_started disabled=move || !app.run.complete.get() on:click=move |_| limits.start(app)>
            "Compute the limits"
        </button>
        {limits.queue.progress("bins of period")}
        {error_notice(limits.error)}
        <Show when=move || is_started.get()>
            <FigureView
                title=TITLE
                figure=move || plots::survey::limits(&limits.found.read())
                stamp=move || stamp(&app.plan.get())
            />
            <Fold title="The limits in numbers"><TableView title=TITLE table=listed /></Fold>
        </Show>
    }
    .into_any()
}
