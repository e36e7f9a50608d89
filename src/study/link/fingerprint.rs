//! A short digest of a study's results, by which a link's reader knows that they got the author's numbers.

use std::collections::BTreeSet;

use super::APP;
use super::values::joined;
use crate::math::hash::stable_hash;
use crate::study::{Plan, Report};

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

impl Fingerprint {
    /// `None` until every result is in.
    pub fn of(plan: &Plan, report: &Report) -> Option<Self> {
        let question = digits(plan.tasks.iter().map(|task| task.key.clone()), QUESTION_DIGITS);
        let answers = report.results.iter().map(|row| {
            let bits =
                row.value().map_or([0; 2], |(value, sigma)| [value, sigma.unwrap_or(0.0)].map(f64::to_bits));
            format!("{} {} {} {} {}", row.variant, row.planets, row.replicate, bits[0], bits[1])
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
