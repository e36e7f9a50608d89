//! How often each method is fooled: the stored experiments, and a small one on the study on show.

use leptos::prelude::*;
use leptos::task::spawn_local;
use rv_evidence::plots;
use rv_evidence::survey::calibration::{
    Experiment, KEY_TO_SUMMARY, Rates, STORED, Simulate, Simulation, Trial,
};

use super::queue::{Queue, error_notice};
use crate::app::App;
use crate::browser::fetch_text;
use crate::compute::ask;
use crate::widgets::{FigureView, Fold, Select, TableView};

/// Each press of the button adds so many: enough to see a method fail, and few enough to wait for.
const SIMULATIONS_AT_A_TIME: usize = 20;

#[derive(Clone, Copy)]
pub struct Calibration {
    queue: Queue,
    simulations: RwSignal<Vec<Simulation>>,
    trials: RwSignal<Vec<Trial>>,
    description: RwSignal<String>,
    error: RwSignal<Option<String>>,
    is_simulating: RwSignal<bool>,
    /// The stored experiment on show, or else the reader's own.
    stored: RwSignal<Option<usize>>,
}

impl Calibration {
    pub fn new(app: App) -> Self {
        let (simulations, trials) = (RwSignal::new(Vec::new()), RwSignal::new(Vec::new()));
        let error = RwSignal::new(None);
        let queue = Queue::new(Box::new(move |place, ended| match ended {
            Ok((_, report)) => trials.write().push(Trial::of(&simulations.read()[place], report)),
            Err(cause) => error.set(Some(cause)),
        }));
        let (description, is_simulating, stored) = Default::default();
        // It holds for one study only.
        let calibration = Self { queue, simulations, trials, description, error, is_simulating, stored };
        Effect::new(move || {
            app.plan.track();
            queue.start([]);
            simulations.set(Vec::new());
            trials.set(Vec::new());
            error.set(None);
            stored.update(|stored| _ = stored.get_or_insert(0));
        });
        calibration
    }

    async fn add_simulations(self, app: App) -> Result<(), String> {
        let (plan, first) = (app.plan.get_untracked(), self.simulations.read_untracked().len());
        let experiment = Experiment::new(&plan, None, None)?;
        self.description.set(experiment.description());
        let made = ask(&Simulate(experiment, first..first + SIMULATIONS_AT_A_TIME)).await??;
        if app.plan.get_untracked() == plan {
            self.queue.studies.write().extend(made.iter().map(|simulation| Ok(simulation.study.clone())));
            self.simulations.write().extend(made);
            self.stored.set(None);
        }
        Ok(())
    }
}

async fn fetch_rates(file: &str) -> Result<Rates, String> {
    serde_json::from_str(&fetch_text(&format!("calibrations/{file}")).await?)
        .map_err(|_| format!("The site's file {file} is damaged."))
}

/// Those of the stored experiment on show. They count no simulation until they have come.
fn use_stored_rates(state: Calibration) -> RwSignal<Rates> {
    let rates = RwSignal::new(Rates::of(&[]));
    Effect::new(move || {
        let Some(place) = state.stored.get() else { return };
        rates.set(Rates::of(&[]));
        spawn_local(async move {
            match fetch_rates(STORED[place].file).await {
                Ok(fetched) if state.stored.get_untracked() == Some(place) => _ = rates.try_set(fetched),
                fetched => state.error.set(fetched.err()),
            }
        });
    });
    rates
}

pub fn calibration() -> AnyView {
    let (app, state): (App, Calibration) = (expect_context(), expect_context());
    let fetched = use_stored_rates(state);
    let rates = Memo::new(move |_| match state.stored.get() {
        Some(_) => fetched.get(),
        None => Rates::of(&state.trials.read()),
    });
    let caption = move || {
        let description =
            state.stored.get().map_or(state.description.get(), |at| STORED[at].description.into());
        match rates.read().simulations {
            0 => description,
            count => format!("{count} simulations. {description}"),
        }
    };
    let is_begun = move || !state.simulations.read().is_empty();
    let options = Signal::derive(move || {
        let stored =
            STORED.iter().enumerate().map(|(place, stored)| (place.to_string(), stored.name.to_owned()));
        stored.chain(is_begun().then(|| (String::new(), "The study on show".into()))).collect::<Vec<_>>()
    });
    let chosen =
        Signal::derive(move || state.stored.get().map(|place| place.to_string()).unwrap_or_default());
    let run = move |_| {
        state.is_simulating.set(true);
        spawn_local(async move {
            state.error.set(state.add_simulations(app).await.err());
            state.is_simulating.set(false);
        });
    };
    let summary = Signal::derive(move || rates.read().summary_table());
    view! {
        <p>
            "In simulated data the truth is known, so each method's mistakes can be counted. An honest probability \
             lies on the diagonal. Bands are binomial errors. You can also try the study on show, with its methods."
        </p>
        <div class="row">
            <label class="row">
                <span class="muted">"Experiment"</span>
                <Select options value=chosen on_change=move |place: String| state.stored.set(place.parse().ok()) />
            </label>
            <button disabled=move || state.is_simulating.get() || state.queue.is_unfinished() on:click=run>
                {move || if is_begun() { "Run more simulations" } else { "Run a calibration" }}
            </button>
            {state.queue.progress("simulations")}
        </div>
        {error_notice(state.error)}
        <p class="muted small">{caption}</p>
        <FigureView
            title="Calibration of the methods"
            figure=move || (rates.read().simulations > 0).then(|| plots::survey::calibration(&rates.read()))
            stamp=move || format!("{} simulations", rates.read().simulations)
        />
        <Fold title="The rates in numbers">
            <p class="muted small">{KEY_TO_SUMMARY}</p>
            <TableView title="Calibration of the methods" table=summary />
        </Fold>
    }
    .into_any()
}
