//! Bringing one's own data: by drop, picker or paste.

mod account;
mod corrections;
mod indicators;

use std::sync::Arc;

use leptos::{ev, prelude::*};
use rv_evidence::data::{
    FileReading, InputFile, ReadOptions, Reading, oversize_message, to_csv_with_indicators,
};
use rv_evidence::study::work::ReadFiles;
use rv_evidence::study::{DataSource, file, link};

use self::account::{FileAccount, Summary};
use crate::app::{App, Panel};
use crate::browser::{download, scroll_to, slug};
use crate::compute::use_answer;
use crate::share::open_study_file;
use crate::survey::Survey;
use crate::widgets::{FilePicker, Loaded, load_files};

/// The reader's files, and what came of reading them.
#[derive(Clone, Copy)]
struct Files {
    app: App,
    inputs: RwSignal<Vec<InputFile>>,
    drops_repeats: RwSignal<bool>,
    /// As far as reading got, even where it failed.
    accounts: RwSignal<Vec<FileReading>>,
    reading: RwSignal<Option<Arc<Reading>>>,
    error: RwSignal<Option<String>>,
    /// The data last handed to the study. A correction to them keeps the model; new files do not.
    handed_over: RwSignal<Option<DataSource>>,
    /// A column that was ticked, and that the next reading will hold.
    awaited_indicator: StoredValue<Option<String>>,
    indicator_error: RwSignal<Option<String>>,
}

impl Files {
    fn new(app: App) -> Self {
        let files = Self {
            app,
            inputs: RwSignal::default(),
            drops_repeats: RwSignal::new(false),
            accounts: RwSignal::default(),
            reading: RwSignal::default(),
            error: RwSignal::default(),
            handed_over: RwSignal::default(),
            awaited_indicator: StoredValue::default(),
            indicator_error: RwSignal::default(),
        };
        let answered =
            use_answer(move || Some(files.inputs.get()).filter(|all| !all.is_empty()).map(ReadFiles));
        Effect::new(move || {
            let drops_repeats = files.drops_repeats.get();
            let Some(answered) = answered.get() else { return };
            if answered.asked.0 != *files.inputs.read_untracked() {
                return;
            }
            match answered.answer.clone() {
                Ok(Ok(reading)) => untrack(|| files.accept(reading, drops_repeats)),
                Ok(Err(error)) => files.refuse(error.message, error.files),
                Err(cause) => files.refuse(cause, Vec::new()),
            }
        });
        files
    }

    fn accept(self, mut reading: Reading, drops_repeats: bool) {
        if drops_repeats {
            reading.drop_repeats();
        }
        self.accounts.set(reading.files.clone());
        self.reading.set(Some(reading.into()));
        self.error.set(None);
        self.indicator_error.set(None);
        self.hand_over();
        if let Some(column) = self.awaited_indicator.try_update_value(Option::take).flatten() {
            self.use_indicator(&column, true);
        }
    }

    fn refuse(self, message: String, accounts: Vec<FileReading>) {
        self.accounts.set(accounts);
        self.reading.set(None);
        self.error.set(Some(message));
    }

    fn is_on_show(self) -> bool {
        self.app.with(|study| self.handed_over.read().as_ref() == Some(&study.data))
    }

    fn hand_over(self) {
        let Some(reading) = self.reading.get_untracked() else { return };
        let data = DataSource::Upload(reading.dataset.clone().into());
        let is_correction = untrack(|| self.is_on_show());
        self.handed_over.set(Some(data.clone()));
        if is_correction {
            self.app.edit(|study| {
                // Rows are left out by their places, which hold while the times do.
                if !matches!(&study.data, DataSource::Upload(before) if before.times == reading.dataset.times)
                {
                    study.omitted.clear();
                }
                study.data = data;
                indicators::forget_absent(study, &reading.dataset);
            });
        } else {
            self.app.set_data(data);
        }
    }

    /// New files in place of the present ones. A study file or a link is opened as such.
    fn replace(self, loaded: Loaded) {
        let inputs = match loaded {
            Ok(inputs) => inputs,
            Err(message) => return self.error.set(Some(message)),
        };
        if let [only] = &inputs[..] {
            let copied_link = std::str::from_utf8(&only.bytes).ok().filter(|text| link::is_copied_link(text));
            if let Some((_, fragment)) = copied_link.and_then(|text| text.trim().split_once('#')) {
                _ = window().location().set_hash(fragment);
                return;
            }
            if file::is_study_file(&only.bytes) {
                return self.error.set(open_study_file(self.app, only).err());
            }
        }
        let is_unchanged = inputs == *self.inputs.read_untracked();
        self.handed_over.set(None);
        self.inputs.set(inputs);
        // The same files are not read again, but their last reading must come back into use.
        self.drops_repeats.maybe_update(|drops| std::mem::take(drops) || is_unchanged);
    }

    fn add(self, loaded: Loaded) {
        match loaded {
            Ok(more) => self.inputs.update(|inputs| inputs.extend(more)),
            Err(message) => self.error.set(Some(message)),
        }
    }

    fn remove(self, index: usize) {
        self.inputs.update(|inputs| _ = inputs.remove(index));
        if self.inputs.read_untracked().is_empty() {
            self.reading.set(None);
            self.error.set(None);
        }
    }

    fn correct(self, index: usize, change: impl FnOnce(&mut ReadOptions)) {
        self.inputs.update(|inputs| _ = inputs.get_mut(index).map(|input| change(&mut input.options)));
    }
}

/// Lets files be dropped anywhere on the page. Returns whether some are being dragged over it.
fn accept_drops(files: Files) -> RwSignal<bool> {
    let dragging = RwSignal::new(false);
    let holds_files = |event: &ev::DragEvent| {
        event.data_transfer().is_some_and(|held| held.types().includes(&"Files".into(), 0))
    };
    let survey: Survey = expect_context();
    let receive = Callback::from(move |loaded| {
        if survey.expects(&loaded) {
            return survey.add(loaded);
        }
        files.app.panel.set(Some(Panel::Import));
        scroll_to("study");
        files.replace(loaded);
    });
    let listeners = [
        window_event_listener(ev::dragover, move |event| {
            if holds_files(&event) {
                event.prevent_default();
                dragging.set(true);
            }
        }),
        window_event_listener(ev::dragleave, move |_| dragging.set(false)),
        window_event_listener(ev::drop, move |event| {
            dragging.set(false);
            if holds_files(&event) {
                event.prevent_default();
                load_files(event.data_transfer().and_then(|held| held.files()), receive);
            }
        }),
    ];
    on_cleanup(move || listeners.into_iter().for_each(|listener| listener.remove()));
    dragging
}

#[component]
pub fn Import() -> impl IntoView {
    let app: App = expect_context();
    let (files, survey): (_, Survey) = (Files::new(app), expect_context());
    let dragging = accept_drops(files);
    let pasted = RwSignal::new(String::new());
    let read_pasted = move |_| {
        let (name, text) = ("Pasted data", pasted.get_untracked());
        let refusal = oversize_message(name, text.len() as u64);
        files.replace(refusal.map_or_else(|| Ok(vec![InputFile::new(name, text.into_bytes())]), Err));
    };
    let export = move |_| {
        let data = app.plan.get_untracked().all_rows.clone();
        download(&format!("{}-data.csv", slug(&data.name)), "text/csv", &to_csv_with_indicators(&data));
    };
    let count = Memo::new(move |_| files.inputs.read().len());
    view! {
        <div class="stack import">
            <div class="columns">
                <div class="drop" class:dragging=dragging>
                    <p><strong>"Drop a file anywhere on this page"</strong></p>
                    <FilePicker label="Choose files" multiple=true primary=true on_files=move |loaded| files.replace(loaded) />
                    <p class="muted small">
                        "It needs a time, a velocity and an uncertainty on each row: plain columns, CSV, .rdb, .xlsx, "
                        "FITS, VOTable, or a journal's table. Several files become several instruments. "
                        "Your data stay in your browser."
                    </p>
                </div>
                <div class="stack">
                    <label class="field">
                        <span>"Or paste rows, from a spreadsheet or a paper"</span>
                        <textarea
                            rows="4"
                            spellcheck="false"
                            placeholder="time  rv (m/s)  error\n2459001.51  -12.3  1.2\n2459004.62  3.5  1.0"
                            on:input=move |event| pasted.set(event_target_value(&event))
                        ></textarea>
                    </label>
                    <div class="row">
                        <button disabled=move || pasted.read().trim().is_empty() on:click=read_pasted>"Read pasted rows"</button>
                        <button class="quiet push" on:click=export>"Save the data on show as CSV"</button>
                    </div>
                </div>
            </div>
            {move || files.error.get().map(|error| view! { <p class="notice error" role="alert">{error}</p> })}
            <p class="row" hidden=move || count.get() < 2>
                "These files were taken for one star's instruments."
                <button on:click=move |_| survey.add(Ok(files.inputs.get_untracked()))>"They are separate stars"</button>
            </p>
            <Summary files />
            <For each=move || 0..count.get() key=|index| *index let:index><FileAccount files index /></For>
            <div class="row" hidden=move || count.get() == 0>
                <FilePicker label="Add another instrument's file" multiple=true on_files=move |loaded| files.add(loaded) />
                <button on:click=move |_| app.panel.set(None)>"Close and see the results"</button>
            </div>
        </div>
    }
}
