//! The page's state. Any component gets it with `expect_context::<App>()`.

use std::sync::Arc;

use leptos::prelude::*;
use leptos::task::spawn_local;
use rv_evidence::lessons::RealStar;
use rv_evidence::study::classroom::Guess;
use rv_evidence::study::file::Opened;
use rv_evidence::study::link::Link;
use rv_evidence::study::{DataSource, Plan, Study, StudyError};

use crate::browser::{recall, remember};
use crate::compute::{Pool, Run, use_run};
use crate::originals::Originals;
use crate::section::Section;
use crate::stars::Stars;
use crate::studies::{first_study, with_data};
use crate::widgets::Looks;

/// A change that needs less time than this runs without being asked.
const SHORT_RUN_SECONDS: f64 = 30.0;

/// What is unfolded below the toolbar.
#[derive(Clone, Copy, PartialEq)]
pub enum Panel {
    Import,
    Simulator,
    Settings,
    Share,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    /// Results are missing, and the reader has not asked for them.
    Waiting,
    Running,
    Stopped,
    Finished,
}

/// What a new study does about its missing results.
#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    Now,
    IfShort,
    Never,
}

#[derive(Clone, Copy)]
pub struct App {
    /// The study on show, always valid. Change it with `edit`, `set_data` or `open`.
    pub plan: Signal<Arc<Plan>>,
    pub run: Run,
    pub panel: RwSignal<Option<Panel>>,
    /// The lesson on show in place of the study. Link to `#lesson=N` to open one.
    pub lesson: RwSignal<Option<usize>>,
    /// The link that was last opened.
    pub link: RwSignal<Option<Arc<Link>>>,
    /// Shown above the results until the next change succeeds.
    pub error: RwSignal<Option<String>>,
    pub section: RwSignal<Section>,
    /// The last class challenge that was made or opened: its sealed truth, and its data.
    pub class_challenge: RwSignal<Option<(String, DataSource)>>,
    /// That truth, while those data are on show.
    pub sealed: Memo<Option<String>>,
    /// The reader's answer to it. Nothing is computed or shown before there is one.
    pub guess: Memo<Option<Guess>>,
    /// Whether a challenge was made in this tab.
    pub is_teacher: RwSignal<bool>,
    pub looks: Looks,
    pub originals: Originals,
    pub stars: Stars,
    /// The code of the latest answer, which serves where the browser blocks storage.
    answer_code: RwSignal<Option<String>>,
    current: RwSignal<Arc<Plan>>,
    /// `Finished` is never stored: it follows from the results.
    intent: RwSignal<Status>,
    /// Counts changes, so that a slow download does not undo a later one.
    changes: StoredValue<u64>,
    pool: Pool,
}

fn answer_key(sealed: &str) -> String {
    format!("answer-{sealed}")
}

impl App {
    pub fn provide() -> Self {
        let current =
            RwSignal::new(Arc::new(first_study().plan_without_challenge().expect("twins are valid")));
        let (intent, lesson) = (RwSignal::new(Status::Waiting), RwSignal::new(None));
        let class_challenge = RwSignal::new(None::<(String, DataSource)>);
        let sealed = Memo::new(move |_| {
            class_challenge
                .get()
                .filter(|(_, data)| *data == current.read().study.data)
                .map(|(sealed, _)| sealed)
        });
        let answer_code = RwSignal::new(None::<String>);
        let guess = Memo::new(move |_| {
            let sealed = sealed.get()?;
            let codes = [answer_code.get(), recall(&answer_key(&sealed))];
            codes.iter().flatten().find_map(|code| Guess::from_code(code, &sealed))
        });
        let active = Memo::new(move |_| {
            let may_compute = sealed.read().is_none() || guess.get().is_some();
            intent.get() == Status::Running && lesson.get().is_none() && may_compute
        });
        let app = Self {
            plan: current.into(),
            run: use_run(Signal::derive(move || Some(current.get())), active.into()),
            panel: RwSignal::new(None),
            lesson,
            link: RwSignal::new(None),
            error: RwSignal::new(None),
            section: RwSignal::default(),
            class_challenge,
            sealed,
            guess,
            is_teacher: RwSignal::new(false),
            looks: expect_context(),
            originals: Originals::new(),
            stars: Stars::new(),
            answer_code,
            current,
            intent,
            changes: StoredValue::new(0),
            pool: expect_context(),
        };
        provide_context(app);
        app
    }

    /// Reads part of the study, and subscribes to it.
    pub fn with<Part>(self, read: impl FnOnce(&Study) -> Part) -> Part {
        read(&self.plan.get().study)
    }

    pub fn study(self) -> Study {
        self.with(Study::clone)
    }

    pub fn status(self) -> Status {
        if self.run.complete.get() { Status::Finished } else { self.intent.get() }
    }

    /// Whether results are missing that will come only if the reader asks.
    pub fn needs_asking(self) -> bool {
        matches!(self.status(), Status::Waiting | Status::Stopped)
    }

    /// Whether a reload should go on computing.
    pub fn is_started(self) -> bool {
        self.intent.get() == Status::Running
    }

    pub fn start(self) {
        self.pool.retry_crashed();
        self.intent.set(Status::Running);
    }

    pub fn stop(self) {
        self.intent.set(Status::Stopped);
    }

    /// Takes the reader's answer to the class challenge on show, and computes.
    pub fn answer(self, guess: Guess) {
        if let Some(sealed) = self.sealed.get_untracked() {
            remember(&answer_key(&sealed), &guess.code(&sealed));
            self.answer_code.set(Some(guess.code(&sealed)));
            self.is_teacher.set(false);
            self.start();
        }
    }

    /// Leaves out a row of `Plan::all_rows`, or brings it back.
    pub fn row_toggle(self) -> Callback<usize> {
        Callback::new(move |row: usize| {
            self.edit(|study| match study.omitted.iter().position(|&omitted| omitted == row) {
                Some(place) => _ = study.omitted.remove(place),
                None => study.omitted.insert(study.omitted.partition_point(|&other| other < row), row),
            });
        })
    }

    /// Fetches a real star's data and goes on with them, unless the reader has moved on by then.
    pub fn with_star(self, star: &'static RealStar, then: impl FnOnce(DataSource) + 'static) {
        self.changes.update_value(|count| *count += 1);
        let change = self.changes.get_value();
        spawn_local(async move {
            match self.stars.load(star).await {
                Ok(data) if change == self.changes.get_value() => untrack(|| then(data)),
                loaded => self.error.set(loaded.err()),
            }
        });
    }

    /// Changes the study. If that makes it invalid, it stays as it was and the caller shows why.
    pub fn try_edit(self, change: impl FnOnce(&mut Study)) -> Result<(), StudyError> {
        let mut study = untrack(|| self.study());
        change(&mut study);
        self.try_open(study, Start::IfShort)
    }

    /// As `try_edit`, for a change that can fail by itself.
    pub fn try_change(
        self,
        change: impl FnOnce(&mut Study) -> Result<(), StudyError>,
    ) -> Result<(), StudyError> {
        let mut study = untrack(|| self.study());
        change(&mut study)?;
        self.try_open(study, Start::IfShort)
    }

    /// As `try_edit`, with any refusal shown above the results.
    pub fn edit(self, change: impl FnOnce(&mut Study)) {
        self.error.set(self.try_edit(change).err().map(String::from));
    }

    pub fn set_data(self, data: DataSource) {
        self.open(with_data(untrack(|| self.study()), data), Start::IfShort);
    }

    /// Shows a study in place of the present one or of a lesson, with any refusal shown above the results.
    pub fn open(self, study: Study, start: Start) {
        self.error.set(self.try_open(study, start).err().map(String::from));
    }

    /// Opens a study file's study, with the results that it holds.
    pub fn open_file(self, file: Opened) {
        if let DataSource::Challenge(number) = file.plan.study.data {
            self.originals.keep(number, file.original);
        }
        self.open(file.plan.study, Start::Never);
        self.pool.adopt(file.outcomes);
    }

    fn try_open(self, study: Study, start: Start) -> Result<(), StudyError> {
        self.changes.update_value(|count| *count += 1);
        if let DataSource::Challenge(number) = study.data
            && !self.originals.has(number)
        {
            let change = self.changes.get_value();
            spawn_local(async move {
                match self.originals.load(number).await {
                    Ok(()) if change == self.changes.get_value() => self.open(study, start),
                    loaded => self.error.set(loaded.err()),
                }
            });
            return Ok(());
        }
        let plan = self.originals.plan(&study)?;
        let was = untrack(|| self.status());
        self.current.set(Arc::new(plan));
        self.lesson.maybe_update(|lesson| lesson.take().is_some());
        self.error.set(None);
        self.intent.set(match start {
            Start::Now => Status::Running,
            Start::IfShort if was == Status::Stopped => Status::Stopped,
            Start::IfShort if untrack(|| self.run.seconds_left()) < SHORT_RUN_SECONDS => Status::Running,
            _ => Status::Waiting,
        });
        Ok(())
    }
}
