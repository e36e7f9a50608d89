//! What the reader gives back: the data, and an account of every choice that it made.

use serde::{Deserialize, Serialize};

use super::refusal::Refusal;
use super::request::{Choice, TimeUnit, VelocityUnit};
use super::table::shortened;
use crate::data::Dataset;
use crate::data::dataset::MAX_NAME_CHARS;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    pub dataset: Dataset,
    pub files: Vec<FileReading>,
    /// Rows of `dataset` that repeat an earlier one.
    pub repeated: Vec<usize>,
    /// Notes on the data as a whole; each file has its own too.
    pub notes: Vec<String>,
}

impl Reading {
    pub fn drop_repeats(&mut self) {
        let repeated = std::mem::take(&mut self.repeated);
        if !repeated.is_empty() {
            self.dataset = self.dataset.without_rows(&repeated);
            self.notes = super::combine::remarks(&self.dataset, 0);
            self.notes.push(format!("Repeated rows were removed: {}.", repeated.len()));
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[error("{message}")]
pub struct ReadError {
    pub message: String,
    /// As far as reading got, so that the user can correct it.
    pub files: Vec<FileReading>,
}

impl ReadError {
    pub(super) fn in_last_of(files: Vec<FileReading>, refusal: &Refusal) -> Self {
        let name = files.last().map_or("", |file| &file.name);
        Self { message: format!("Cannot read {name}: {refusal}"), files }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FileReading {
    pub name: String,
    pub format: String,
    /// Each column's name, or "column 3" where it has none.
    pub columns: Vec<String>,
    /// The first few rows, as written.
    pub preview: Vec<Vec<String>>,
    pub roles: Roles,
    /// The indices into `columns` of those that were kept as indicators.
    pub indicator_columns: Vec<usize>,
    pub units: Option<Units>,
    pub rows: usize,
    pub skipped: Vec<Skipped>,
    pub notes: Vec<String>,
    pub questions: Vec<Question>,
}

impl FileReading {
    pub(super) fn named(name: &str) -> Self {
        Self { name: shortened(name, MAX_NAME_CHARS), ..Self::default() }
    }

    pub(super) fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    /// Records a question whose first answer is taken until the user gives another.
    pub(super) fn assume(
        &mut self,
        text: impl Into<String>,
        answers: impl IntoIterator<Item = (String, Choice)>,
    ) {
        let answers = answers.into_iter().map(|(label, choice)| Answer { label, choice }).collect();
        self.questions.push(Question { text: text.into(), answers, assumed: true });
    }

    /// Records a question that must be answered before reading can go on, and returns it as the error.
    pub(super) fn insist(
        &mut self,
        text: String,
        answers: impl IntoIterator<Item = (String, Choice)>,
    ) -> Refusal {
        let answers = answers.into_iter().map(|(label, choice)| Answer { label, choice }).collect();
        self.questions.push(Question { text: text.clone(), answers, assumed: false });
        Refusal::Unanswered(text)
    }
}

/// Indices into `FileReading::columns`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Roles {
    pub time: Option<usize>,
    pub velocity: Option<usize>,
    pub sigma: Option<usize>,
    pub instrument: Option<usize>,
}

impl Roles {
    pub fn has(&self, column: usize) -> bool {
        [self.time, self.velocity, self.sigma, self.instrument].contains(&Some(column))
    }
}

/// The file's units. The dataset is always in days and m/s.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Units {
    pub time: TimeUnit,
    pub velocity: VelocityUnit,
    pub sigma: VelocityUnit,
    /// False where the velocities' unit was inferred from their size.
    pub stated: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Skipped {
    pub line: usize,
    pub reason: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Question {
    pub text: String,
    pub answers: Vec<Answer>,
    /// Whether reading went on with the first answer.
    pub assumed: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    pub label: String,
    pub choice: Choice,
}
