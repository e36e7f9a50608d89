//! Files as separate stars, each with a study of its own.

use leptos::prelude::*;
use leptos::task::spawn_local;
use rv_evidence::data::{InputFile, MAX_INSTRUMENTS};
use rv_evidence::plots::survey::period_amplitude;
use rv_evidence::study::{DataSource, Study};
use rv_evidence::survey::{
    DEFAULT_FALSE_DISCOVERY_RATE, ReadStars, Star, StarData, planets_table, stars_table,
};

use super::queue::{Queue, error_notice};
use super::star_table::star_table;
use crate::app::{App, Start};
use crate::browser::{download, scroll_back_to};
use crate::compute::ask;
use crate::section::Section;
use crate::widgets::{Check, FigureView, FilePicker, Loaded};

#[derive(Clone, Copy)]
pub struct Survey {
    app: App,
    queue: Queue,
    /// In the queue's order. One that is waiting has only its name and its notes.
    stars: RwSignal<Vec<Star>>,
    copies_settings: RwSignal<bool>,
    error: RwSignal<Option<String>>,
}

impl Survey {
    pub(super) fn new(app: App) -> Self {
        let stars = RwSignal::new(Vec::<Star>::new());
        let queue = Queue::new(Box::new(move |place, ended| {
            let waiting = &mut stars.write()[place];
            let mut star = match ended {
                Ok((plan, report)) => Star::of(&waiting.name, plan, report),
                Err(error) => Star::failed(&waiting.name, error),
            };
            star.notes.append(&mut waiting.notes);
            *waiting = star;
        }));
        Self { app, queue, stars, copies_settings: RwSignal::new(false), error: RwSignal::new(None) }
    }

    /// Whether dropped files are meant as stars: they fell on its section, or are too many for one star.
    pub fn expects(self, loaded: &Loaded) -> bool {
        self.app.section.get_untracked() == Section::Survey && self.app.panel.get_untracked().is_none()
            || loaded.as_ref().is_ok_and(|files| files.len() > MAX_INSTRUMENTS)
    }

    /// Shows the table, and adds the stars of these files to it.
    pub fn add(self, loaded: Loaded) {
        self.app.panel.set(None);
        self.app.section.set(Section::Survey);
        self.error.set(loaded.as_ref().err().cloned());
        let template = match self.copies_settings.get_untracked() {
            true => Study { omitted: Vec::new(), ..untrack(|| self.app.study()) },
            // Any data but the built-in ones give a real star's defaults.
            false => Study { model: Default::default(), ..Study::new(DataSource::Twin(1)) }.automatic(),
        };
        spawn_local(async move {
            for file in loaded.unwrap_or_default() {
                self.add_file(file, &template).await;
            }
        });
    }

    async fn add_file(self, file: InputFile, template: &Study) {
        let name = file.name.clone();
        let read = ask(&ReadStars(file)).await.unwrap_or_else(|cause| vec![StarData::failed(&name, cause)]);
        for mut star in read {
            let study = star.study(template);
            let error = study.as_ref().err().cloned();
            self.stars.write().push(Star { name: star.name, notes: star.notes, error, ..Star::default() });
            self.queue.studies.write().push(study);
        }
    }

    fn open(self, place: usize) {
        let study = self.queue.studies.read_untracked()[place].clone();
        if let Ok(study) = study {
            self.app.open(study, Start::Now);
            self.app.section.set(Section::Overview);
            scroll_back_to("study");
        }
    }

    fn clear(self) {
        self.queue.start([]);
        self.stars.set(Vec::new());
    }
}

pub fn stars() -> AnyView {
    let survey: Survey = expect_context();
    let (stars, rate) = (survey.stars, DEFAULT_FALSE_DISCOVERY_RATE);
    let has_stars = Memo::new(move |_| !stars.read().is_empty());
    let save_stars =
        move |_| download("stars.csv", "text/csv", &stars_table(&stars.read_untracked()).to_csv());
    let save_planets =
        move |_| download("planets.csv", "text/csv", &planets_table(&stars.read_untracked(), rate).to_csv());
    view! {
        <p>
            "Drop files here, one for each star, or one table with a column of stars' names. Each star gets its \
             own study, with the noise, the indicators and the number of planets found automatically. A name opens \
             that study. A signal is set aside, and not counted as a planet, where stray rows, a drift, the \
             star's cycle or a companion star can explain it. The table lasts until you leave the page."
        </p>
        <div class="row">
            <FilePicker label="Choose the stars' files" multiple=true primary=true on_files=move |loaded| survey.add(loaded) />
            <Check checked=survey.copies_settings on_change=move |on| survey.copies_settings.set(on)>
                "Give new stars the settings of the study on show"
            </Check>
            {survey.queue.progress("stars")}
        </div>
        {error_notice(survey.error)}
        <Show when=move || has_stars.get()>
            {star_table(stars.into(), Callback::new(move |place| survey.open(place)))}
            <div class="row plot-tools">
                <button class="quiet" disabled=move || survey.queue.is_unfinished() on:click=save_stars>"Save stars.csv"</button>
                <button class="quiet" disabled=move || survey.queue.is_unfinished() on:click=save_planets>"Save planets.csv"</button>
                <button class="quiet" on:click=move |_| survey.clear()>"Clear the table"</button>
            </div>
            <FigureView
                title="The survey's planets"
                figure=move || period_amplitude(&stars.read(), rate)
                empty="No planet has been found so far."
            />
        </Show>
    }
    .into_any()
}
