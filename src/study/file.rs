//! The study file: data, settings and results in one JSON document. `docs/links.md` states the format.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::link::{self, APP};
use super::{ChallengeData, Outcome, Outcomes, Plan, Task};
use crate::data::{Dataset, MAX_FILE_BYTES, decode_text};
use crate::model::PeriodPrior;

const FORMAT: &str = "rv-evidence-study";
const FORMAT_VERSION: u32 = 1;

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
}

#[derive(Serialize, Deserialize)]
struct SavedResult {
    method: String,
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

/// The tasks of each result.
fn wholes(plan: &Plan) -> impl Iterator<Item = &[Task]> {
    plan.tasks.chunk_by(|_, next| next.part > 0)
}

pub fn save(plan: &Plan, outcomes: &Outcomes) -> String {
    let result = |tasks: &[Task]| SavedResult {
        method: tasks[0].method.variant(),
        planets: tasks[0].planets,
        replicate: tasks[0].replicate,
        parts: tasks.iter().map(|task| outcomes.get(&task.key).cloned()).collect(),
    };
    let period_ranges = match &plan.setup.model.priors.period {
        PeriodPrior::Each(ranges) => ranges.iter().map(|range| (range.min, range.max)).collect(),
        _ => Vec::new(),
    };
    let mut contents = Contents {
        format: FORMAT.into(),
        version: FORMAT_VERSION,
        app: APP.into(),
        settings: link::settings(&plan.study),
        data: plan.all_rows.clone(),
        period_ranges,
        results: wholes(plan).map(result).filter(|saved| saved.parts.iter().any(Option::is_some)).collect(),
    };
    let spell = |contents: &Contents| serde_json::to_string(contents).expect("a study has only text keys");
    // A file that is too large would not open. What only figures need goes: first the repeats', then all.
    for first_replicate in [1, 0] {
        let json = spell(&contents);
        if json.len() <= MAX_FILE_BYTES {
            return json;
        }
        let results = contents.results.iter_mut().filter(|saved| saved.replicate >= first_replicate);
        for outcome in results.flat_map(|saved| &mut saved.parts).flatten() {
            outcome.trace.clear();
            if let Ok(estimate) = &mut outcome.estimate {
                (estimate.posterior, estimate.periodogram) = (None, None);
            }
        }
    }
    spell(&contents)
}

/// Whether a file is meant as a study file, however damaged, and not as a table of data.
pub fn is_study_file(bytes: &[u8]) -> bool {
    let starts_as_json =
        decode_text(&bytes[..bytes.len().min(64)]).is_ok_and(|start| start.trim_start().starts_with('{'));
    starts_as_json && decode_text(bytes).is_ok_and(|text| text.contains(FORMAT))
}

pub fn open(bytes: &[u8]) -> Result<Opened, String> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err("The study file is larger than the limit of 20 MB.".into());
    }
    if !is_study_file(bytes) {
        return Err("This is not a study file. Make one with \"Save study file\", or with --save.".into());
    }
    // Decoding would change the dashes and spaces in names, so it is only for files that an editor saved anew.
    let text = match std::str::from_utf8(bytes) {
        Ok(text) => text.trim_start_matches('\u{feff}').into(),
        Err(_) => decode_text(bytes)?,
    };
    let damaged = |error: serde_json::Error| {
        let state = if error.is_eof() { "cut short" } else { "damaged" };
        format!("The study file is {state}: {error}.")
    };
    let Heading { version } = serde_json::from_str(&text).map_err(damaged)?;
    if version > FORMAT_VERSION {
        return Err(link::newer_version("study file", version));
    }
    let contents: Contents = serde_json::from_str(&text).map_err(damaged)?;
    let study = link::read_settings(&contents.settings, &contents.data)
        .map_err(|cause| cause.replace("The link", "The study file"))?;
    let original = ChallengeData { dataset: contents.data.clone(), bounds: contents.period_ranges.clone() };
    let plan = study.plan(|_| Ok(original.clone()))?;
    let (outcomes, notes) = restore(&plan, contents);
    Ok(Opened { plan, outcomes, original, notes })
}

fn restore(plan: &Plan, contents: Contents) -> (Outcomes, Vec<String>) {
    let (mut outcomes, mut notes) = (Outcomes::new(), Vec::new());
    let mut saved: std::collections::BTreeMap<_, _> =
        contents.results.into_iter().map(|r| ((r.method, r.planets, r.replicate), r.parts)).collect();
    let total = saved.len();
    let mut restored = 0;
    for tasks in wholes(plan) {
        let parts = saved.remove(&(tasks[0].method.variant(), tasks[0].planets, tasks[0].replicate));
        if let Some(parts) = parts.filter(|parts| parts.len() == tasks.len()) {
            outcomes
                .extend(tasks.iter().zip(parts).filter_map(|(task, part)| Some((task.key.clone(), part?))));
            restored += 1;
        }
    }
    if contents.app != APP {
        let app: String = contents.app.chars().take(40).collect();
        notes.push(format!("The file's results were computed by version {app}; this is {APP}."));
    }
    if restored < total {
        notes.push(format!(
            "{} of the file's results do not fit its settings, and were left out.",
            total - restored
        ));
    }
    (outcomes, notes)
}
