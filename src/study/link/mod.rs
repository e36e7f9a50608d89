//! A study as a URL's fragment. `docs/links.md` states the format, which old links rely on.

mod fingerprint;
mod keys;
mod model_keys;
mod packed;
mod recipe;
mod values;

use std::collections::BTreeMap;

pub use fingerprint::{Fingerprint, Reproduction};
use keys::unreadable;
pub use keys::{KEYS, Key, flag};
pub(super) use keys::{key_names, spell_rows};
pub use packed::pack as pack_rows;
use percent_encoding::percent_decode_str;
use values::{excerpt, joined, switch};

use super::{DataSource, Origin, Study, StudyError};
use crate::data::{Dataset, MAX_FILE_BYTES};
use crate::model::Recipe;

/// The latest format. A study is written in the earliest that can hold it.
pub const FORMAT_VERSION: u32 = 2;
/// The version of the program.
pub const APP: &str = env!("CARGO_PKG_VERSION");
/// Mail and chat programs cut links that are much longer, so a study file serves better.
pub const COMFORTABLE_LENGTH: usize = 8_000;

const DEFAULT_DATA: &str = "twin-1";
pub(super) const MAX_PAIRS: usize = 200;
/// They say what the page shows, and are no part of the study.
const PAGE_KEYS: [&str; 4] = ["section", "projector", "sealed", "star"];
/// Format 1 has this many keys of a recipe, and this many planets.
const RECIPE_KEYS_IN_FORMAT_1: usize = 9;
const PLANETS_IN_FORMAT_1: usize = 5;

#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    /// Its values are checked only by [`Study::plan`].
    pub study: Study,
    /// Whether the study starts when the link is opened.
    pub run: bool,
    pub lesson: Option<usize>,
    /// Of the results that the link's author saw.
    pub fingerprint: Option<Fingerprint>,
}

impl Link {
    pub fn new(study: Study) -> Self {
        Self { study, run: false, lesson: None, fingerprint: None }
    }
}

/// The fragment, from its "#".
pub fn encode(link: &Link) -> String {
    let app = link.fingerprint.as_ref().map_or(APP, |fingerprint| &fingerprint.app);
    let mut pairs = vec![format!("#v={}&app={app}", format_version(&link.study)), settings(&link.study)];
    pairs.extend(link.lesson.map(|lesson| format!("lesson={lesson}")));
    pairs.extend(link.fingerprint.as_ref().map(|fingerprint| format!("check={}", fingerprint.digest)));
    pairs.extend(link.run.then(|| "run=1".into()));
    if let DataSource::Upload(data) = &link.study.data {
        pairs.push(format!("rows={}", packed::pack(&link.study.data_to_share(data))));
    }
    pairs.join("&") + "&end=1"
}

/// The first `always` of these keys, and the others where they differ from the default, each with its place.
fn spelled<Of>(keys: &[Key<Of>], always: usize, of: &Of, default: &Of) -> Vec<(usize, String)> {
    let pair = |(index, key): (usize, &Key<Of>)| {
        let value = (key.write)(of);
        (index < always || value != (key.write)(default))
            .then(|| (index, format!("{}={}", key.name, model_keys::escaped(&value))))
    };
    keys.iter().enumerate().filter_map(pair).collect()
}

fn study_pairs(study: &Study) -> Vec<(usize, String)> {
    spelled(KEYS, keys::ALWAYS_WRITTEN, study, &Study::new(study.data.clone()))
}

fn recipe_pairs(recipe: &Recipe) -> Vec<(usize, String)> {
    spelled(recipe::KEYS, RECIPE_KEYS_IN_FORMAT_1, recipe, &recipe::PLAIN)
}

/// The earliest format that can hold a study.
pub(super) fn format_version(study: &Study) -> u32 {
    let is_within = |pairs: &[(usize, String)], count: usize| pairs.iter().all(|(index, _)| *index < count);
    let recipe_is_old = study.data.recipe().is_none_or(|recipe| {
        let pairs = recipe_pairs(&recipe);
        let noise = pairs.iter().find_map(|(_, pair)| pair.strip_prefix("sim-noise="));
        is_within(&pairs, RECIPE_KEYS_IN_FORMAT_1)
            && noise.and_then(keys::read_noise).is_some()
            && recipe.orbits.len() <= PLANETS_IN_FORMAT_1
    });
    let is_old = recipe_is_old
        && is_within(&study_pairs(study), keys::IN_FORMAT_1)
        && !(study.auto_noise || study.auto_planets || study.model.noise.is_fitted())
        && study.max_planets <= PLANETS_IN_FORMAT_1;
    if is_old { 1 } else { FORMAT_VERSION }
}

/// All of a study but an upload's rows.
pub(super) fn settings(study: &Study) -> String {
    let text = |pairs: Vec<(usize, String)>| joined(pairs.into_iter().map(|(_, pair)| pair), "&");
    let data = match &study.data {
        DataSource::Upload(_) => "upload".into(),
        // Not a secret, but the class cannot read the answer off the address bar.
        DataSource::Simulated(recipe) if recipe.hidden => {
            format!("hidden&recipe={}", packed::compress(text(recipe_pairs(recipe)).as_bytes()))
        }
        DataSource::Simulated(recipe) => format!("simulated&{}", text(recipe_pairs(recipe))),
        built_in => built_in.built_in_name().unwrap_or_default(),
    };
    format!("data={data}&{}", text(study_pairs(study)))
}

/// Reads a whole URL, or its fragment with or without the "#".
pub fn decode(text: &str) -> Result<Link, StudyError> {
    let origin = Origin::Link;
    let mut pairs = Pairs::split(text.split_once('#').map_or(text, |(_, fragment)| fragment), origin)?;
    let version = pairs.take("v");
    match version.as_deref().map(|text| (text, text.parse::<u32>())) {
        None | Some((_, Ok(1..=FORMAT_VERSION))) => {}
        Some((_, Ok(version @ 1..))) => return Err(StudyError::NewerFormat { origin, version }),
        Some(_) if pairs.unused.is_empty() => return Err(StudyError::LinkCutShort),
        Some((text, _)) => return Err(unreadable(origin, "v", text, "a format version, such as 1")),
    }
    // Only copied links name the program's version, and all of those have an end mark.
    let (app, end) = (pairs.take("app"), pairs.take("end"));
    let stops_at_start = version.is_some() && pairs.unused.keys().all(|key| "app".starts_with(key));
    if end.is_none() && (app.is_some() || stops_at_start) {
        return Err(StudyError::LinkCutShort);
    }
    pairs.unused.retain(|key, _| !PAGE_KEYS.contains(&key.as_str()));
    let run = pairs.take_as("run", switch, "1 or 0")?.unwrap_or(false);
    let lesson = pairs.take_as("lesson", keys::whole, "a lesson's number")?;
    let read_fingerprint = |digest: &str| Fingerprint::read(digest, app.as_deref().unwrap_or(APP));
    let fingerprint =
        pairs.take_as("check", read_fingerprint, "12 hexadecimal digits, and a version in \"app\"")?;
    let rows = pairs.take("rows");
    let no_rows = || StudyError::refused("rows", "The link names uploaded data, but has no \"rows\".");
    let upload = || packed::unpack(&rows.ok_or_else(no_rows)?);
    Ok(Link { study: pairs.study(upload)?, run, lesson, fingerprint })
}

/// Whether a text, such as a file's or a paste, is one link that the program wrote.
pub fn is_copied_link(text: &str) -> bool {
    text.split_whitespace().next().is_some_and(|first| first.contains("#v=") && first.contains("&app="))
}

/// The inverse of [`settings`], for a study file.
pub(super) fn read_settings(text: &str, upload: &Dataset) -> Result<Study, StudyError> {
    Pairs::split(text, Origin::File)?.study(|| Ok(upload.clone()))
}

/// A fragment's keys and values. Of a key given twice, the later counts.
struct Pairs {
    unused: BTreeMap<String, String>,
    origin: Origin,
}

impl Pairs {
    fn split(fragment: &str, origin: Origin) -> Result<Self, StudyError> {
        if fragment.len() > MAX_FILE_BYTES {
            return Err(StudyError::TooLarge(origin));
        }
        // Mail programs wrap lines, take in the end of the sentence, and escape punctuation.
        let text = percent_decode_str(fragment).decode_utf8_lossy().replace(char::is_whitespace, "");
        let text = text.replace("&amp;", "&");
        let pairs = text.trim_end_matches(['.', ')', '>']).split('&').filter(|pair| !pair.is_empty());
        let pairs = pairs.map(|pair| pair.split_once('=').unwrap_or((pair, "")));
        if pairs.clone().nth(MAX_PAIRS).is_some() {
            return Err(StudyError::TooManyKeys(origin));
        }
        Ok(Self { unused: pairs.map(|(key, value)| (key.to_lowercase(), value.into())).collect(), origin })
    }

    fn take(&mut self, key: &str) -> Option<String> {
        self.unused.remove(key)
    }

    fn take_as<Value>(
        &mut self,
        key: &'static str,
        read: impl Fn(&str) -> Option<Value>,
        expects: &'static str,
    ) -> Result<Option<Value>, StudyError> {
        self.take(key)
            .map(|text| read(&text).ok_or_else(|| unreadable(self.origin, key, &text, expects)))
            .transpose()
    }

    fn apply<Of>(&mut self, keys: &[Key<Of>], mut target: Of) -> Result<Of, StudyError> {
        for key in keys {
            if let Some(value) = self.take(key.name) {
                key.set(&mut target, &value, self.origin)?;
            }
        }
        Ok(target)
    }

    fn study(mut self, upload: impl FnOnce() -> Result<Dataset, StudyError>) -> Result<Study, StudyError> {
        let origin = self.origin;
        let data = match self.take("data").unwrap_or(DEFAULT_DATA.into()).to_lowercase().as_str() {
            "upload" => DataSource::Upload(upload()?.into()),
            "simulated" => DataSource::Simulated(self.apply(recipe::KEYS, recipe::PLAIN)?),
            "hidden" => {
                let bytes = packed::expand(&self.take("recipe").unwrap_or_default())?;
                let mut pairs = Self::split(&String::from_utf8_lossy(&bytes), origin)?;
                DataSource::Simulated(Recipe { hidden: true, ..pairs.apply(recipe::KEYS, recipe::PLAIN)? })
            }
            name => DataSource::built_in(name).ok_or_else(|| {
                unreadable(origin, "data", name, "twin-1 to twin-6, eprv3-1 to eprv3-6, or simulated")
            })?,
        };
        let study = self.apply(KEYS, Study::new(data))?;
        let Some(key) = self.unused.keys().next() else { return Ok(study) };
        Err(match recipe::KEYS.iter().find(|known| known.name == key) {
            Some(known) => StudyError::NeedsSimulation { origin, key: known.name },
            None => StudyError::UnknownKey { origin, key: excerpt(key) },
        })
    }
}
