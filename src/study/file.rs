//! The study file: data, settings and results in one JSON document. `docs/links.md` states the format.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::link::{self, APP, FORMAT_VERSION};
use super::{ChallengeData, Job, Origin, Outcome, Outcomes, Plan, StudyError, Task};
use crate::data::{Dataset, MAX_FILE_BYTES, decode_text};
use crate::model::PeriodPrior;

const FORMAT: &str = "rv-evidence-study";
/// Enough of a file to see whether it opens as JSON does.
const OPENING_BYTES: usize = 64;
/// Of a version, as a note shows it.
const MOST_VERSION_CHARS: usize = 40;

#[derive(Deserialize)]
struct Heading {
    version: u32,
}

#[derive(Serialize, Deserialize)]
struct Contents {
    format: String,
    version: u32,
    app: String,
    /// In a link's keys.
    settings: String,
    data: Arc<Dataset>,
    /// Each planet's period range, where it has its own. With these an original dataset opens anywhere.
    period_ranges: Vec<(f64, f64)>,
    results: Vec<SavedResult>,
    /// The verdict's check and the evidences without known planets, by key. Those that are missing run again.
    #[serde(default, skip_serializing_if = "Outcomes::is_empty")]
    follow_ups: Outcomes,
}

#[derive(Serialize, Deserialize)]
struct SavedResult {
    method: String,
    /// `None` in a study with one noise model.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    noise_model: Option<String>,
    planets: usize,
    replicate: usize,
    /// `None` for a part that had not ended.
    parts: Vec<Option<Outcome>>,
}

#[derive(Debug)]
pub struct Opened {
    pub plan: Plan,
    pub outcomes: Outcomes,
    /// For a study of an original dataset, the copy that the file holds.
    pub original: ChallengeData,
    pub notes: Vec<String>,
}

impl SavedResult {
    fn of(plan: &Plan, tasks: &[Task], outcomes: &Outcomes) -> Self {
        let Task { method, noise_model, planets, replicate, .. } = &tasks[0];
        Self {
            method: method.variant(),
            noise_model: plan.study.auto_noise.then(|| plan.noise_models[*noise_model].id.clone()),
            planets: *planets,
            replicate: *replicate,
            parts: tasks.iter().map(|task| outcomes.get(&task.key).cloned()).collect(),
        }
    }

    fn identity(&self) -> (String, Option<String>, usize, usize) {
        (self.method.clone(), self.noise_model.clone(), self.planets, self.replicate)
    }
}

pub fn save(plan: &Plan, outcomes: &Outcomes) -> String {
    let period_ranges = match &plan.setup.model.priors.period {
        PeriodPrior::Each(ranges) => ranges.iter().map(|range| (range.min, range.max)).collect(),
        _ => Vec::new(),
    };
    let results = plan.wholes().map(|tasks| SavedResult::of(plan, tasks, outcomes));
    let mut contents = Contents {
        format: FORMAT.into(),
        version: link::format_version(&plan.study),
        app: APP.into(),
        settings: link::settings(&plan.study),
        data: plan.study.data_to_share(&plan.all_rows).into(),
        period_ranges,
        results: results.filter(|saved| saved.parts.iter().any(Option::is_some)).collect(),
        follow_ups: outcomes_of(&plan.follow_ups(outcomes), outcomes),
    };
    let spell = |contents: &Contents| serde_json::to_string(contents).expect("a study has only text keys");
    // A file that is too large would not open. What only figures need goes: first the repeats', then all.
    for first_replicate in [1, 0] {
        let json = spell(&contents);
        if json.len() <= MAX_FILE_BYTES {
            return json;
        }
        let results = contents.results.iter_mut().filter(|saved| saved.replicate >= first_replicate);
        let parts = results.flat_map(|saved| &mut saved.parts).flatten();
        parts.chain(contents.follow_ups.values_mut()).for_each(shed_figures);
    }
    spell(&contents)
}

fn shed_figures(outcome: &mut Outcome) {
    outcome.trace.clear();
    if let Ok(estimate) = &mut outcome.estimate {
        (estimate.posterior, estimate.periodogram) = (None, None);
    }
}

fn outcomes_of(jobs: &[Job], outcomes: &Outcomes) -> Outcomes {
    jobs.iter()
        .flat_map(Job::keys)
        .filter_map(|key| Some((key.clone(), outcomes.get(key)?.clone())))
        .collect()
}

/// Whether a file is meant as a study file, however damaged, and not as a table of data.
pub fn is_study_file(bytes: &[u8]) -> bool {
    let starts_as_json = decode_text(&bytes[..bytes.len().min(OPENING_BYTES)])
        .is_ok_and(|start| start.trim_start().starts_with('{'));
    starts_as_json && decode_text(bytes).is_ok_and(|text| text.contains(FORMAT))
}

pub fn open(bytes: &[u8]) -> Result<Opened, StudyError> {
    let contents = parse(bytes)?;
    let study = link::read_settings(&contents.settings, &contents.data)?;
    let original = ChallengeData { dataset: contents.data.clone(), bounds: contents.period_ranges.clone() };
    let plan = study.plan(|_| Ok(original.clone()))?;
    let (mut outcomes, misfits) = restore(&plan, contents.results);
    outcomes.extend(outcomes_of(&plan.follow_ups(&outcomes), &contents.follow_ups));

    let mut notes = Vec::new();
    if contents.app != APP {
        let app: String = contents.app.chars().take(MOST_VERSION_CHARS).collect();
        notes.push(format!("The file's results were computed by version {app}; this is {APP}."));
    }
    if misfits > 0 {
        notes.push(format!("{misfits} of the file's results do not fit its settings, and were left out."));
    }
    Ok(Opened { plan, outcomes, original, notes })
}

fn parse(bytes: &[u8]) -> Result<Contents, StudyError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(StudyError::TooLarge(Origin::File));
    }
    if !is_study_file(bytes) {
        return Err(StudyError::NotAStudyFile);
    }
    // Decoding would change the dashes and spaces in names, so it is only for files that an editor saved anew.
    let text = match std::str::from_utf8(bytes) {
        Ok(text) => text.trim_start_matches('\u{feff}').into(),
        Err(_) => decode_text(bytes).map_err(|fault| StudyError::FileDamaged(fault.to_string()))?,
    };
    let damaged = |error: serde_json::Error| match error.is_eof() {
        true => StudyError::FileCutShort(error.to_string()),
        false => StudyError::FileDamaged(error.to_string()),
    };
    let Heading { version } = serde_json::from_str(&text).map_err(damaged)?;
    if version > FORMAT_VERSION {
        return Err(StudyError::NewerFormat { origin: Origin::File, version });
    }
    serde_json::from_str(&text).map_err(damaged)
}

/// The outcomes by the plan's keys, and the number of results that have no place in it.
fn restore(plan: &Plan, results: Vec<SavedResult>) -> (Outcomes, usize) {
    let mut saved: BTreeMap<_, _> =
        results.into_iter().map(|result| (result.identity(), result.parts)).collect();
    let (mut outcomes, mut misfits) = (Outcomes::new(), saved.len());
    for tasks in plan.wholes() {
        let parts = saved.remove(&SavedResult::of(plan, tasks, &Outcomes::new()).identity());
        if let Some(parts) = parts.filter(|parts| parts.len() == tasks.len()) {
            outcomes
                .extend(tasks.iter().zip(parts).filter_map(|(task, part)| Some((task.key.clone(), part?))));
            misfits -= 1;
        }
    }
    (outcomes, misfits)
}
