//! One star's study, and the file that keeps its result.

use rv_evidence::study::link::{self, APP, Fingerprint, Link};
use rv_evidence::study::{Report, Study};
use rv_evidence::survey::{Star, StarData};
use serde::{Deserialize, Serialize};

use crate::batch::{contained, digest, run};

/// Of the star's name, in the name of its result's file.
const LETTERS_KEPT: usize = 60;

#[derive(Serialize, Deserialize)]
pub struct Record {
    /// A hash of all that the result depends on.
    pub key: String,
    pub file: String,
    pub star: Star,
    /// The fragment that reopens the study on the page.
    pub link: Option<String>,
    /// What `run --json` prints, without timings, posterior draws and periodograms.
    #[serde(skip_deserializing)]
    pub report: Option<Report>,
}

/// A star that is read, and not yet computed.
pub struct Pending {
    name: String,
    file: String,
    notes: Vec<String>,
    study: Result<Study, String>,
}

impl Pending {
    /// `template` holds the settings, for any data.
    pub fn new(mut star: StarData, file: &str, template: &Study) -> Self {
        let study = star.study(template);
        Self { name: star.name, file: file.into(), notes: star.notes, study }
    }

    /// The name of its result's file. Only letters and digits come from the star's name, and a hash keeps it apart.
    pub fn stem(&self) -> String {
        let plain = |letter: char| if letter.is_ascii_alphanumeric() { letter } else { '_' };
        let readable: String = self.name.chars().take(LETTERS_KEPT).map(plain).collect();
        format!("{readable}-{}", digest(&(&self.file, &self.name)))
    }

    pub fn key(&self) -> String {
        digest(&(APP, &self.name, &self.notes, &self.study))
    }

    pub fn compute(self) -> Record {
        let key = self.key();
        let (mut star, link, report) = match contained(|| run(&self.study?)) {
            Ok((plan, mut report)) => {
                let star = Star::of(&self.name, &plan, &report);
                let fingerprint = Fingerprint::of(&plan, &report);
                report.results.iter_mut().for_each(|row| (row.posterior, row.periodogram) = (None, None));
                (
                    star,
                    Some(link::encode(&Link { run: true, fingerprint, ..Link::new(plan.study) })),
                    Some(report),
                )
            }
            Err(error) => (Star::failed(&self.name, error), None, None),
        };
        star.notes.extend(self.notes);
        Record { key, file: self.file, star, link, report }
    }
}
