//! The EPRV3 Evidence Challenge's own files: period bounds, and the results that the teams published.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::math::real::{hypot, ln, log10};

pub const CREDIT: &str = "EPRV3 Evidence Challenge (Nelson et al. 2020, arXiv:1806.04683), MIT licence";

const BROAD_PERIODS: (f64, f64) = (1.25, 1e4);
/// The challenge's prior over models.
const MODEL_PRIOR: [f64; 4] = [14.0 / 27.0, 1.0 / 3.0, 1.0 / 9.0, 1.0 / 27.0];

/// Folder, our method's id, team, the variant's name, and whether it stands for the method in summaries.
const ENTRIES: [(&str, &str, &str, &str, bool); 18] = [
    ("Feng/bic", "bic", "Feng", "BIC", true),
    ("Feng/chib", "chib", "Feng", "Chib", true),
    ("Ford/laplace_linearized_circ", "laplace-circular", "Ford", "Laplace, circular", true),
    ("Ford/laplace_linearized_ecc", "laplace-epicycle", "Ford", "Laplace, epicycle", true),
    ("Hara/l1_periodogram", "l1", "Hara", "ℓ1 periodogram", true),
    ("Diaz/perrakis", "perrakis", "Díaz", "Perrakis", true),
    ("Nelson/MCMC_IS_1.5", "ratio", "Nelson", "Ratio estimator, 1.5", false),
    ("Nelson/MCMC_IS_30", "ratio", "Nelson", "Ratio estimator, 30", true),
    ("TeamPUC/vb-importance-sampling", "vb-is", "Team PUC", "Variational Bayes", true),
    ("TeamPUC/vb-importance-sampling-long", "vb-is", "Team PUC", "Variational Bayes, long", false),
    ("Rajpaul/MCMC_NestedSampler", "nested-mcmc", "Rajpaul", "MCMC nested sampling", true),
    ("TeamPUC/multinest-nlive2000-eff0.3", "nested-ellipsoid", "Team PUC", "MultiNest", true),
    ("TeamPUC/multinest-ins-nlive2000-eff0.3", "nested-ins", "Team PUC", "MultiNest INS", true),
    ("TeamPUC/multirun-multinest-nlive2000-eff0.3", "multirun-ns", "Team PUC", "Multirun MultiNest", true),
    ("TeamPUC/multirun-multinest-ins-nlive2000-eff0.3", "multirun-ins", "Team PUC", "Multirun INS", true),
    ("Faria/DNest4", "diffusive", "Faria", "DNest4", true),
    ("Cloutier/LeaveOneOutCV", "loo-cv", "Cloutier", "Leave-one-out CV", true),
    ("Cloutier/TimeSeriesCV", "ts-cv", "Cloutier", "Time-series CV", true),
];

/// One team's results with one method.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PublishedEntry {
    /// The id of our method of the same kind.
    pub method: String,
    pub team: String,
    pub label: String,
    /// False for a second variant of a method.
    pub headline: bool,
    pub evidences: Vec<PublishedEvidence>,
    pub odds: Vec<PublishedOdds>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PublishedEvidence {
    /// 1 to 6.
    pub dataset: usize,
    pub narrow: bool,
    pub planets: usize,
    /// The team's median, for a normalised narrow prior. A missing n! is left as published.
    pub log10_z: f64,
    /// Half the distance between the 16th and 84th percentiles.
    pub sigma: Option<f64>,
    pub evaluations: Option<f64>,
}

/// Posterior odds of `planets` against one fewer, the prior over models included.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PublishedOdds {
    pub dataset: usize,
    pub narrow: bool,
    pub planets: usize,
    pub log10_odds: f64,
    pub sigma: Option<f64>,
}

/// What is wrong with a file of period bounds. Lines count from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum BoundsError {
    #[error("Line {line} of the period bounds: expected P,planet,min,max, such as P,1,39.8,44.7.")]
    Layout { line: usize },
    #[error("Line {line} of the period bounds: the planet and its two periods must be numbers.")]
    NotNumbers { line: usize },
    #[error("Line {line} of the period bounds: the periods must be above zero, and the shorter one first.")]
    Range { line: usize },
    #[error("Line {line} of the period bounds: planet {planet} already has a range.")]
    Repeated { line: usize, planet: usize },
    #[error("The period bounds give no range for planet {0}.")]
    Missing(usize),
}

/// Reads `P,i,min,max` lines into each planet's period range, in days.
pub fn parse_bounds(text: &str) -> Result<Vec<(f64, f64)>, BoundsError> {
    let mut ranges = BTreeMap::new();
    for (text, line) in text.trim_start_matches('\u{feff}').lines().zip(1..) {
        let is_separator = |c: char| c == ',' || c == ';' || c.is_whitespace();
        let content = text.split('#').next().unwrap_or_default();
        let cells: Vec<&str> = content.split(is_separator).filter(|cell| !cell.is_empty()).collect();
        let parsed = match cells[..] {
            [] => continue,
            ["P" | "p", planet, min, max] => {
                (planet.parse::<usize>(), min.parse::<f64>(), max.parse::<f64>())
            }
            _ => return Err(BoundsError::Layout { line }),
        };
        let (Ok(planet), Ok(min), Ok(max)) = parsed else {
            return Err(BoundsError::NotNumbers { line });
        };
        if !(0.0 < min && min < max && max.is_finite()) {
            return Err(BoundsError::Range { line });
        }
        if ranges.insert(planet, (min, max)).is_some() {
            return Err(BoundsError::Repeated { line, planet });
        }
    }
    match (1..=ranges.len().max(1)).find(|planet| !ranges.contains_key(planet)) {
        Some(planet) => Err(BoundsError::Missing(planet)),
        None => Ok(ranges.into_values().collect()),
    }
}

/// Reads the site's `challenge/results.txt`: the repository's files, each after a line `==> path <==`.
pub fn parse_published(bundle: &str) -> Vec<PublishedEntry> {
    let files = Bundle::split(bundle);
    let entries = ENTRIES.iter().map(|&(folder, method, team, label, headline)| {
        let (mut evidences, mut odds) = (Vec::new(), Vec::new());
        for case in (1..=6).flat_map(|dataset| [false, true].map(|narrow| Case { folder, dataset, narrow })) {
            if method.ends_with("-cv") {
                odds.extend(files.predictive_odds(case));
            } else {
                let found = files.evidences(case);
                odds.extend(found.windows(2).filter_map(|pair| odds_between(&pair[1], &pair[0])));
                evidences.extend(found);
            }
        }
        PublishedEntry {
            method: method.into(),
            team: team.into(),
            label: label.into(),
            headline,
            evidences,
            odds,
        }
    });
    entries.filter(|entry| !entry.evidences.is_empty() || !entry.odds.is_empty()).collect()
}

fn odds_between(more: &PublishedEvidence, fewer: &PublishedEvidence) -> Option<PublishedOdds> {
    (more.planets == fewer.planets + 1).then(|| PublishedOdds {
        dataset: more.dataset,
        narrow: more.narrow,
        planets: more.planets,
        log10_odds: more.log10_z - fewer.log10_z
            + log10(MODEL_PRIOR[more.planets] / MODEL_PRIOR[fewer.planets]),
        sigma: more.sigma.zip(fewer.sigma).map(|(a, b)| hypot(a, b)),
    })
}

#[derive(Clone, Copy)]
struct Case<'a> {
    folder: &'a str,
    dataset: usize,
    narrow: bool,
}

struct Bundle<'a>(BTreeMap<&'a str, &'a str>);

fn cell(row: &[f64], column: usize) -> Option<f64> {
    row.get(column).copied().filter(|value| value.is_finite())
}

/// Of the rows that hold `planets` in `column`, the one with the greatest effort.
fn row_for(rows: &[Vec<f64>], column: usize, planets: usize) -> Option<&Vec<f64>> {
    let effort = |row: &[f64]| cell(row, 0).unwrap_or(0.0);
    let matching = rows.iter().filter(|row| cell(row, column) == Some(planets as f64));
    matching.max_by(|a, b| effort(a).total_cmp(&effort(b)))
}

impl<'a> Bundle<'a> {
    fn split(bundle: &'a str) -> Self {
        Self(bundle.split("==> ").filter_map(|part| part.split_once(" <==")).collect())
    }

    fn text(&self, path: &str) -> &str {
        self.0.get(path).copied().unwrap_or_default()
    }

    fn rows(&self, case: Case, kind: &str) -> Vec<Vec<f64>> {
        let letter = if case.narrow { 'b' } else { 'a' };
        let text = self.text(&format!("results/{}/{kind}_000{}{letter}.txt", case.folder, case.dataset));
        let numbers =
            |line: &str| line.split(',').map(|cell| cell.trim().parse().unwrap_or(f64::NAN)).collect();
        text.lines().filter(|line| line.contains(',') && !line.starts_with('#')).map(numbers).collect()
    }

    /// What to add to log₁₀ Z where a team cut the broad prior down without normalising it again.
    fn normalisation(&self, case: Case, planets: usize) -> Option<f64> {
        if !case.narrow || self.text(&format!("results/{}/_renormalized.txt", case.folder)).trim() != "0" {
            return Some(0.0);
        }
        let bounds = parse_bounds(self.text(&format!("data/prior_bounds_000{}.txt", case.dataset))).ok()?;
        let broad = ln(BROAD_PERIODS.1 / BROAD_PERIODS.0);
        Some(bounds.get(..planets)?.iter().map(|(min, max)| log10(broad / ln(max / min))).sum())
    }

    fn evidences(&self, case: Case) -> Vec<PublishedEvidence> {
        let (rows, benchmarks) = (self.rows(case, "evidences"), self.rows(case, "benchmarks"));
        let evidence = |planets: usize| {
            let row = row_for(&rows, 1, planets)?;
            // Hara gives one value where the others give a mode, a median and percentiles.
            let log10_z = cell(row, 3).or(cell(row, 2))? + self.normalisation(case, planets)?;
            let sigma = cell(row, 6).zip(cell(row, 5)).map(|(high, low)| (high - low).abs() / 2.0);
            // Ford's rows start with the planets. The others' start with the count, one row for each model.
            let evaluations = match row_for(&benchmarks, 0, planets) {
                Some(row) => cell(row, 2),
                None => benchmarks.get(planets).and_then(|row| cell(row, 1)),
            };
            Some(PublishedEvidence {
                dataset: case.dataset,
                narrow: case.narrow,
                planets,
                log10_z,
                sigma: sigma.filter(|&sigma| sigma > 0.0),
                evaluations: evaluations.filter(|&count| count > 0.0),
            })
        };
        (0..MODEL_PRIOR.len()).filter_map(evidence).collect()
    }

    /// Cloutier's rows hold a width where the format has the 16th percentile.
    fn predictive_odds(&self, case: Case) -> Vec<PublishedOdds> {
        let rows = self.rows(case, "oddsratio");
        let odds = |planets: usize| {
            let row = row_for(&rows, 2, planets)?;
            let (dataset, narrow) = (case.dataset, case.narrow);
            Some(PublishedOdds { dataset, narrow, planets, log10_odds: cell(row, 4)?, sigma: cell(row, 6) })
        };
        (1..MODEL_PRIOR.len()).filter_map(odds).collect()
    }
}
