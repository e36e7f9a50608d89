//! The stars that a file holds, and each one's study.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::data::{Dataset, InputFile, ReadError, Reading, read, split_stars};
use crate::study::{DataSource, IndicatorChoice, Program, Query, Runner, Study};

/// A star that is read, and not yet computed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StarData {
    /// The file's name, or the name in a table of several. No two of one file share it.
    pub name: String,
    /// Or the reader's words on why there are none.
    pub data: Result<Arc<Dataset>, String>,
    /// What was assumed or left out.
    pub notes: Vec<String>,
}

/// One star, or those of a table of many, each read when it is asked for. A bad file is one star, with the error.
pub fn read_stars(file: InputFile, drop_repeats: bool) -> impl Iterator<Item = StarData> + Send {
    let several = split_stars(&file);
    let single = several.is_none().then(|| (file.name.clone(), read(&[file])));
    let mut namesakes = BTreeMap::<String, usize>::new();
    single.into_iter().chain(several.into_iter().flatten()).map(move |(name, reading)| {
        // The reader shortens long names, which can make two alike.
        let count = *namesakes.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
        StarData::of(if count > 1 { format!("{name} ({count})") } else { name }, reading, drop_repeats)
    })
}

/// [`read_stars`], in a worker.
#[derive(Serialize, Deserialize)]
pub struct ReadStars(pub InputFile);

impl Query for ReadStars {
    const NAME: &'static str = "stars";
    type Answer = Vec<StarData>;

    fn program(&self) -> Program {
        Program::Containers
    }

    fn run(self, _: &mut Runner) -> Self::Answer {
        read_stars(self.0, false).collect()
    }
}

impl StarData {
    pub fn failed(name: &str, error: String) -> Self {
        Self { name: name.into(), data: Err(error), notes: Vec::new() }
    }

    fn of(name: String, reading: Result<Reading, ReadError>, drop_repeats: bool) -> Self {
        let mut reading = match reading {
            Ok(reading) => reading,
            Err(error) => return Self::failed(&name, error.message),
        };
        if drop_repeats {
            reading.drop_repeats();
        }
        let mut notes = Vec::new();
        for file in &reading.files {
            notes.extend(file.notes.iter().cloned());
            notes.extend(file.questions.iter().filter_map(|question| {
                Some(format!("{} Assumed: {}.", question.text, question.answers.first()?.label))
            }));
            notes.extend(file.skipped.first().map(|first| {
                format!("Rows skipped: {}, from line {}: {}.", file.skipped.len(), first.line, first.reason)
            }));
        }
        notes.extend(reading.notes);
        Self { name, data: Ok(reading.dataset.into()), notes }
    }

    /// With the settings of `template`, whose own data do not matter. It notes the indicators that it goes without.
    pub fn study(&mut self, template: &Study) -> Result<Study, String> {
        let data = self.data.clone()?;
        let mut study = Study { data: DataSource::Upload(data.clone()), ..template.clone() };
        self.notes.extend(drop_missing_indicators(&mut study, &data));
        Ok(study)
    }
}

/// One study serves many stars, so each runs without the named indicators that it lacks. Returns a note on each.
fn drop_missing_indicators(study: &mut Study, data: &Dataset) -> Vec<String> {
    let IndicatorChoice::Named(names) = &mut study.indicators else { return Vec::new() };
    let (data, mut notes) = (data.without_rows(&study.omitted), Vec::new());
    names.retain(|name| {
        let fault = data.find_indicator(name).err();
        notes.extend(fault.iter().map(|fault| format!("Ran without the indicator {name}. {fault}")));
        fault.is_none()
    });
    if names.is_empty() {
        (study.indicators, study.indicator_model) = (IndicatorChoice::None, None);
    }
    notes
}
