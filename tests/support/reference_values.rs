//! log₁₀ Z from an independent prototype of the reference, and the outside data that the values are for.

use std::path::Path;

use rv_evidence::data::{InputFile, read};
use rv_evidence::model::{Noise, PeriodPrior, PeriodRange, Trend};
use rv_evidence::study::{ChallengeData, DataSource, IndicatorChoice, Plan, Study};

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

/// A name, the study, and from no planet up each value with its error.
pub type ActiveStar = (&'static str, Study, &'static [(f64, f64)]);

/// Under the activity kernel.
pub fn active_stars(folder: &Path) -> Vec<ActiveStar> {
    let star = |file: &str| upload(&folder.join("active-stars"), file);
    let with = |name: &str, study: &Study| Study {
        indicators: IndicatorChoice::Named(vec![name.into()]),
        ..study.clone()
    };
    let (hd41248, mut corot7, mut sun) = (star("hd41248.dat"), star("corot7.txt"), star("sun.txt"));
    corot7.model.priors.period = PeriodPrior::Shared(PeriodRange { min: 0.5, max: 1e4 });
    sun.model.trend = Trend::Linear;
    let mut rows: Vec<ActiveStar> = vec![
        // The last is from benches/peers/all_pairs.py, which shows the prototype's −162.02 to be low.
        ("Challenge 3", challenge_study(3, false), &[(-161.365, 0.003), (-161.739, 0.004), (-161.94, 0.012)]),
        ("HD 41248, FWHM", with("FWHM", &hd41248), &[(-230.734, 0.003), (-231.432, 0.004)]),
        ("HD 41248", hd41248, &[(-231.924, 0.003), (-232.540, 0.004), (-233.201, 0.005)]),
        // The prototype's −238.13 lacks the planet at 3.70 days. docs/reference.md tells how that part was measured.
        ("CoRoT-7", corot7, &[(-240.692, 0.002), (-237.85, 0.03)]),
        ("The Sun, RHK", with("RHK", &sun), &[(-335.836, 0.005), (-335.162, 0.006)]),
        ("The Sun", sun, &[(-348.361, 0.005), (-349.352, 0.005)]),
    ];
    for (_, study, values) in &mut rows {
        (study.model.noise, study.max_planets) = (Noise::Activity, values.len() - 1);
    }
    rows
}

pub fn star_study(folder: &Path, file: &str) -> Study {
    upload(&folder.join("rv-files"), file)
}

fn upload(folder: &Path, file: &str) -> Study {
    let bytes = std::fs::read(folder.join(file)).unwrap();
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
