//! A short digest of a study's results, by which a link's reader knows that they got the author's numbers.

use std::collections::BTreeSet;

use super::values::joined;
use super::{APP, format_version};
use crate::math::hash::stable_hash;
use crate::model::{ModelSpec, Priors};
use crate::study::{Plan, Report, Setup};

/// Hexadecimal digits that stand for what was asked, and for what came out.
const QUESTION_DIGITS: usize = 4;
const ANSWER_DIGITS: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fingerprint {
    /// The version of the program that computed the results.
    pub app: String,
    pub digest: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reproduction {
    Exact,
    OtherVersion,
    OtherStudy,
    Unexplained,
}

/// The order in which methods were ticked changes nothing.
fn digits(lines: impl Iterator<Item = String>, count: usize) -> String {
    let hash = stable_hash(joined(lines.collect::<BTreeSet<_>>(), "\n").as_bytes());
    format!("{hash:016x}")[..count].into()
}

/// The hash of a setup that format 1 fixed. It covers all that such a study can hold, and must never change.
fn key_in_format_1(Setup { data, model, .. }: &Setup) -> String {
    let priors = Priors { models: Priors::default().models, ..model.priors.clone() };
    let model = ModelSpec { priors, ..model.clone() };
    let mut bytes = serde_json::to_vec(&(model, &data.instrument_of, &data.instruments)).unwrap_or_default();
    let numbers = data.times.iter().chain(&data.velocities).chain(&data.sigmas);
    bytes.extend(numbers.flat_map(|number| number.to_le_bytes()));
    format!("{:016x}", stable_hash(&bytes))
}

impl Fingerprint {
    /// `None` until every result is in.
    pub fn of(plan: &Plan, report: &Report) -> Option<Self> {
        let setup_key = (format_version(&plan.study) == 1).then(|| key_in_format_1(&plan.setup));
        let spell = |key: &String| {
            setup_key.as_ref().map_or(key.clone(), |old| key.replacen(&plan.setup.key, old, 1))
        };
        let question = digits(plan.tasks.iter().map(|task| spell(&task.key)), QUESTION_DIGITS);
        let answers = report.results.iter().map(|row| {
            let bits =
                row.value().map_or([0; 2], |(value, sigma)| [value, sigma.unwrap_or(0.0)].map(f64::to_bits));
            let noise = if plan.noise_models.len() > 1 { &row.noise_model[..] } else { "" };
            format!("{}{noise} {} {} {} {}", row.variant, row.planets, row.replicate, bits[0], bits[1])
        });
        (report.complete && !report.results.is_empty())
            .then(|| Self { app: APP.into(), digest: question + &digits(answers, ANSWER_DIGITS) })
    }

    pub(super) fn read(digest: &str, app: &str) -> Option<Self> {
        let is_digest =
            digest.len() == QUESTION_DIGITS + ANSWER_DIGITS && digest.bytes().all(|b| b.is_ascii_hexdigit());
        let is_version =
            app.len() <= 40 && app.bytes().all(|b| b.is_ascii_alphanumeric() || b".-+".contains(&b));
        (is_digest && is_version).then(|| Self { app: app.into(), digest: digest.to_lowercase() })
    }

    /// Compares a link's fingerprint with that of the results computed here.
    pub fn compare(&self, here: &Self) -> Reproduction {
        let [(question, answer), (own_question, own_answer)] =
            [self, here].map(|print| print.digest.split_at(QUESTION_DIGITS));
        if answer == own_answer {
            Reproduction::Exact
        } else if self.app != here.app {
            Reproduction::OtherVersion
        } else if question != own_question {
            Reproduction::OtherStudy
        } else {
            Reproduction::Unexplained
        }
    }

    /// The comparison, for the link's reader.
    pub fn verdict(&self, here: &Self) -> String {
        let cause = match self.compare(here) {
            Reproduction::Exact => {
                return "Reproduced exactly: these are the numbers that the link's author saw.".into();
            }
            Reproduction::OtherVersion => format!(
                "The link was made with version {} and this is {}, whose methods may draw differently. \
                 The two should still agree within their errors.",
                self.app, here.app
            ),
            Reproduction::OtherStudy => {
                "The settings or the data were changed after the link was copied.".into()
            }
            Reproduction::Unexplained => "The settings and the version are the same, so the likely cause is \
                a modified build of the program, or a browser that does not compute to the standard."
                .into(),
        };
        format!("These numbers differ from those that the link's author saw. {cause}")
    }
}
