//! log₁₀ Z from an independent prototype of the reference, and the outside data that the values are for.

use std::path::Path;

use rv_evidence::data::{InputFile, read};
use rv_evidence::model::PeriodPrior;
use rv_evidence::study::{ChallengeData, DataSource, Plan, Study};

/// Dataset, whether the prior is narrow, and 0 to 3 planets.
pub const CHALLENGE: [(usize, bool, [f64; 4]); 6] = [
    (1, false, [-211.977, -193.673, -173.191, -173.511]),
    (1, true, [-211.977, -191.781, -169.709, -169.679]),
    (2, false, [-197.110, -167.672, -165.793, -166.120]),
    (2, true, [-197.110, -165.380, -165.884, -164.722]),
    (3, false, [-169.644, -163.357, -159.258, -159.590]),
    (3, true, [-169.644, -161.845, -156.156, -157.664]),
];

/// A file in `rv-files`, and 0 and 1 planets with white noise.
pub const STARS: [(&str, [f64; 2]); 2] =
    [("51peg_lick.rv", [-571.708, -394.741]), ("hd164922.txt", [-553.670, -474.539])];

pub fn challenge_study(dataset: usize, narrow: bool) -> Study {
    let mut study = Study::new(DataSource::Challenge(dataset));
    if narrow {
        study.model.priors.period = PeriodPrior::Narrow;
    }
    study
}

pub fn star_study(folder: &Path, file: &str) -> Study {
    let bytes = std::fs::read(folder.join("rv-files").join(file)).unwrap();
    let dataset = read(&[InputFile::new(file, bytes)]).unwrap().dataset;
    Study { max_planets: 1, ..Study::new(DataSource::Upload(dataset.into())) }
}

/// `folder` is `$RV_EVIDENCE_DATA`.
pub fn plan(folder: &Path, study: &Study) -> Plan {
    let load = |number| {
        let [velocities, bounds] =
            ChallengeData::paths(number).map(|path| std::fs::read_to_string(folder.join(path)).unwrap());
        ChallengeData::parse(number, &velocities, &bounds)
    };
    study.plan(load).unwrap()
}
