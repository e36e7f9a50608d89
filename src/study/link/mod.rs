//! A study as a URL's fragment. `docs/links.md` states the format, which old links rely on.

mod fingerprint;
mod keys;
mod packed;
mod recipe;
mod values;

use std::collections::BTreeMap;

pub use fingerprint::{Fingerprint, Reproduction};
pub use keys::{KEYS, Key};
use percent_encoding::percent_decode_str;
use values::{excerpt, joined, switch};

use super::{DataSource, Study};
use crate::data::MAX_FILE_BYTES;

pub const FORMAT_VERSION: u32 = 1;
/// The version of the program.
pub const APP: &str = env!("CARGO_PKG_VERSION");
/// Mail and chat programs cut links that are much longer, so a study file serves better.
pub const COMFORTABLE_LENGTH: usize = 8_000;

const DEFAULT_DATA: &str = "twin-1";
const MAX_PAIRS: usize = 200;
const CUT_SHORT: &str = "This link was cut short, perhaps by a mail program: a whole one ends in \"end=1\". \
    Copy all of it, or ask for a study file.";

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
    let mut pairs = vec![format!("#v={FORMAT_VERSION}&app={app}"), settings(&link.study)];
    pairs.extend(link.lesson.map(|lesson| format!("lesson={lesson}")));
    pairs.extend(link.fingerprint.as_ref().map(|fingerprint| format!("check={}", fingerprint.digest)));
    pairs.extend(link.run.then(|| "run=1".into()));
    if let DataSource::Upload(data) = &link.study.data {
        pairs.push(format!("rows={}", packed::pack(data)));
    }
    pairs.join("&") + "&end=1"
}

/// All of a study but an upload's rows.
pub(super) fn settings(study: &Study) -> String {
    let data = match &study.data {
        DataSource::Upload(_) => "upload".into(),
        DataSource::Simulated(recipe) => {
            let pairs = recipe::KEYS.iter().map(|key| format!("{}={}", key.name, (key.write)(recipe)));
            let pairs = joined(pairs, "&");
            // Not a secret, but the class cannot read the answer off the address bar.
            if recipe.hidden {
                format!("hidden&recipe={}", packed::compress(pairs.as_bytes()))
            } else {
                format!("simulated&{pairs}")
            }
        }
        built_in => built_in.built_in_name().unwrap_or_default(),
    };
    let default = Study::new(study.data.clone());
    let pairs = KEYS.iter().enumerate().filter_map(|(index, key)| {
        let value = (key.write)(study);
        (index < keys::ALWAYS_WRITTEN || value != (key.write)(&default))
            .then(|| format!("{}={value}", key.name))
    });
    format!("data={data}&{}", joined(pairs, "&"))
}

/// Reads a whole URL, or its fragment with or without the "#".
pub fn decode(text: &str) -> Result<Link, String> {
    let mut pairs = Pairs::split(text.split_once('#').map_or(text, |(_, fragment)| fragment))?;
    let version = pairs.take("v");
    match version.as_deref().map(str::parse::<u32>) {
        None | Some(Ok(FORMAT_VERSION)) => {}
        Some(Ok(newer)) if newer > FORMAT_VERSION => return Err(newer_version("link", newer)),
        Some(_) if pairs.0.is_empty() => return Err(CUT_SHORT.into()),
        Some(_) => {
            return Err(format!("The link's \"v\" must be a format version, such as {FORMAT_VERSION}."));
        }
    }
    // Only copied links name the program's version, and all of those have an end mark.
    let (app, end) = (pairs.take("app"), pairs.take("end"));
    let stops_at_start = version.is_some() && pairs.0.keys().all(|key| "app".starts_with(key));
    if end.is_none() && (app.is_some() || stops_at_start) {
        return Err(CUT_SHORT.into());
    }
    let run = pairs.take_as("run", switch, "1 or 0")?.unwrap_or(false);
    let lesson = pairs.take_as("lesson", keys::whole, "a lesson's number")?;
    let read_fingerprint = |digest: &str| Fingerprint::read(digest, app.as_deref().unwrap_or(APP));
    let fingerprint =
        pairs.take_as("check", read_fingerprint, "12 hexadecimal digits, and a version in \"app\"")?;
    let rows = pairs.take("rows");
    let upload = || packed::unpack(&rows.ok_or("The link names uploaded data, but has no \"rows\".")?);
    Ok(Link { study: pairs.study(upload)?, run, lesson, fingerprint })
}

/// Whether a text, such as a file's or a paste, is one link that the program wrote.
pub fn is_copied_link(text: &str) -> bool {
    text.split_whitespace().next().is_some_and(|first| first.contains("#v=") && first.contains("&app="))
}

/// The inverse of [`settings`].
pub(super) fn read_settings(text: &str, upload: &crate::data::Dataset) -> Result<Study, String> {
    Pairs::split(text)?.study(|| Ok(upload.clone()))
}

pub(super) fn newer_version(what: &str, version: u32) -> String {
    format!(
        "This {what} was made by a newer version of RV Evidence, in format {version}. \
         Reload the page, or update the program."
    )
}

/// A fragment's keys that have not been used yet. Of a key given twice, the later counts.
struct Pairs(BTreeMap<String, String>);

impl Pairs {
    fn split(fragment: &str) -> Result<Self, String> {
        if fragment.len() > MAX_FILE_BYTES {
            return Err("The link is longer than the limit of 20 MB.".into());
        }
        // Mail programs wrap lines, escape punctuation, and take in the end of the sentence.
        let text = percent_decode_str(fragment).decode_utf8_lossy().replace(char::is_whitespace, "");
        let text = text.replace("&amp;", "&");
        let pairs = text.trim_end_matches(['.', ')', '>']).split('&').filter(|pair| !pair.is_empty());
        let pairs = pairs.map(|pair| pair.split_once('=').unwrap_or((pair, "")));
        if pairs.clone().nth(MAX_PAIRS).is_some() {
            return Err(format!("The link has more than {MAX_PAIRS} keys."));
        }
        Ok(Self(pairs.map(|(key, value)| (key.to_lowercase(), value.into())).collect()))
    }

    fn take(&mut self, key: &str) -> Option<String> {
        self.0.remove(key)
    }

    fn take_as<Value>(
        &mut self,
        key: &str,
        read: impl Fn(&str) -> Option<Value>,
        expects: &str,
    ) -> Result<Option<Value>, String> {
        let fault =
            |text: &str| format!("The link's \"{key}\" cannot be \"{}\": expected {expects}.", excerpt(text));
        self.take(key).map(|text| read(&text).ok_or_else(|| fault(&text))).transpose()
    }

    fn apply<Of>(&mut self, keys: &[Key<Of>], mut target: Of) -> Result<Of, String> {
        for key in keys {
            if let Some(value) = self.take(key.name) {
                let fault = |cause| format!("The link's \"{}\" {cause}.", key.name);
                key.set(&mut target, &value.to_lowercase()).map_err(fault)?;
            }
        }
        Ok(target)
    }

    fn study(
        mut self,
        upload: impl FnOnce() -> Result<crate::data::Dataset, String>,
    ) -> Result<Study, String> {
        let data = match self.take("data").unwrap_or(DEFAULT_DATA.into()).to_lowercase().as_str() {
            "upload" => DataSource::Upload(upload()?.into()),
            "simulated" => DataSource::Simulated(self.apply(recipe::KEYS, recipe::PLAIN)?),
            "hidden" => {
                let bytes = packed::expand(&self.take("recipe").unwrap_or_default())?;
                let recipe =
                    Self::split(&String::from_utf8_lossy(&bytes))?.apply(recipe::KEYS, recipe::PLAIN)?;
                DataSource::Simulated(crate::model::Recipe { hidden: true, ..recipe })
            }
            name => DataSource::built_in(name).ok_or_else(|| {
                let expects = "twin-1 to twin-6, eprv3-1 to eprv3-6, or simulated";
                format!("The link's \"data\" cannot be \"{}\": expected {expects}.", excerpt(name))
            })?,
        };
        let study = self.apply(KEYS, Study::new(data))?;
        match self.0.keys().next() {
            None => Ok(study),
            Some(key) if recipe::KEYS.iter().any(|known| known.name == key) => {
                Err(format!("The link's \"{key}\" needs data=simulated."))
            }
            Some(key) => Err(format!(
                "The link has an unknown key, \"{}\". Its keys may be: data, {}, run, lesson.",
                excerpt(key),
                joined(KEYS.iter().map(|key| key.name), ", ")
            )),
        }
    }
}
