//! Why a study cannot be read or planned.

use thiserror::Error;

use super::link::{MAX_PAIRS, flag, key_names};
use crate::data::{DatasetError, IndicatorError};
use crate::model::ModelError;

/// Where a key was given, which decides how a message names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Link,
    File,
    Flag,
    Form,
}

impl Origin {
    fn noun(self) -> &'static str {
        if self == Self::File { "study file" } else { "link" }
    }

    fn name(self, key: &str) -> String {
        match self {
            Self::Link | Self::File => format!("The {}'s \"{key}\"", self.noun()),
            Self::Flag => format!("--{}", flag(key)),
            Self::Form => format!("The setting \"{key}\""),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Error)]
pub enum StudyError {
    #[error("{} cannot be \"{value}\": expected {expects}.", .origin.name(.key))]
    Unreadable { origin: Origin, key: &'static str, value: String, expects: &'static str },
    /// A value that reads well, but does not suit the data or the other settings.
    #[error("{cause}")]
    Refused { key: &'static str, cause: String },
    #[error("The {} has an unknown key, \"{key}\". Its keys may be: data, {}, run, lesson.", .origin.noun(), key_names())]
    UnknownKey { origin: Origin, key: String },
    #[error("{} needs data=simulated.", .origin.name(.key))]
    NeedsSimulation { origin: Origin, key: &'static str },
    #[error(transparent)]
    Indicator(#[from] IndicatorError),
    #[error(transparent)]
    Model(#[from] ModelError),
    #[error(transparent)]
    Dataset(#[from] DatasetError),
    #[error("There is no twin {0}; they run from 1 to 6.")]
    NoSuchTwin(usize),
    /// With the cause, in the words of the caller who was to supply it.
    #[error("{0}")]
    OriginalUnavailable(String),
    #[error(
        "This {} was made by a newer version of RV Evidence, in format {version}. \
         Reload the page, or update the program.", .origin.noun()
    )]
    NewerFormat { origin: Origin, version: u32 },
    #[error("The {} is larger than the limit of 20 MB.", .0.noun())]
    TooLarge(Origin),
    #[error("The {} has more than {} keys.", .0.noun(), MAX_PAIRS)]
    TooManyKeys(Origin),
    #[error(
        "This link was cut short, perhaps by a mail program: a whole one ends in \"end=1\". \
         Copy all of it, or ask for a study file."
    )]
    LinkCutShort,
    #[error("The link's data are damaged or cut short. Ask for the link again, or for a study file.")]
    LinkDamaged,
    #[error("This is not a study file. Make one with \"Save study file\", or with --save.")]
    NotAStudyFile,
    #[error("The study file is cut short: {0}.")]
    FileCutShort(String),
    #[error("The study file is damaged: {0}.")]
    FileDamaged(String),
}

impl StudyError {
    pub(super) fn refused(key: &'static str, cause: impl Into<String>) -> Self {
        Self::Refused { key, cause: cause.into() }
    }

    /// The link key at fault, where one is.
    pub fn key(&self) -> Option<&str> {
        match self {
            Self::Unreadable { key, .. } | Self::Refused { key, .. } | Self::NeedsSimulation { key, .. } => {
                Some(key)
            }
            Self::UnknownKey { key, .. } => Some(key),
            Self::Indicator(_) => Some("indicators"),
            Self::Model(error) => Some(error.key()),
            Self::Dataset(_) | Self::NoSuchTwin(_) | Self::OriginalUnavailable(_) => Some("data"),
            _ => None,
        }
    }
}

impl From<StudyError> for String {
    fn from(error: StudyError) -> Self {
        error.to_string()
    }
}
