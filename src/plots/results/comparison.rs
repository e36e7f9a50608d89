//! Live and published results in one form: a row for each method, and a zero line for each model.

use std::collections::BTreeSet;
use std::f64::consts::LN_10;
use std::sync::Arc;

use super::Findings;
use crate::data::challenge::{CREDIT, PublishedEntry};
use crate::estimators::{Class, METHODS, Quantity, find};
use crate::math::order::Order;
use crate::math::statistics::median;
use crate::model::{ModelSpec, PeriodPrior};
use crate::plots::{Ink, Marker, Row, Strip, StripPoint, Swatch, Tip};
use crate::study::export::number;
use crate::study::{DataSource, MethodChoice, NoiseModel, ResultRow, Study};

/// What the reader has chosen to see.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Showing {
    /// Methods, by variant.
    pub hidden: BTreeSet<String>,
    pub natural_log: bool,
    pub against_median: bool,
    pub published: Option<Arc<Vec<PublishedEntry>>>,
    /// The id of the noise model under which methods are compared, if not the verdict's.
    pub noise_model: Option<String>,
}

impl Showing {
    pub fn log(&self) -> &'static str {
        if self.natural_log { "ln" } else { "log₁₀" }
    }

    /// What turns dex into the unit on show.
    pub fn unit(&self) -> f64 {
        if self.natural_log { LN_10 } else { 1.0 }
    }
}

/// An evidence, or odds against one planet fewer, in the unit on show.
pub(super) struct Value {
    pub planets: usize,
    pub value: f64,
    pub sigma: Option<f64>,
    pub warned: bool,
    pub tip: Tip,
}

pub(super) struct Series {
    pub row: Row,
    pub class: Class,
    pub has_evidence: bool,
    pub source: Source,
    pub evidences: Vec<Value>,
    pub odds: Vec<Value>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Source {
    Live,
    /// `headline` is false for a second variant of a method.
    Published {
        headline: bool,
    },
}

/// What a model's evidences are measured from.
pub(super) struct Zero {
    pub name: &'static str,
    pub value: f64,
    pub sigma: Option<f64>,
}

pub struct Comparison<'a> {
    pub(super) findings: &'a Findings,
    pub(super) showing: &'a Showing,
    pub(super) noise_model: &'a NoiseModel,
    /// Without the hidden methods.
    pub(super) series: Vec<Series>,
}

impl<'a> Comparison<'a> {
    pub fn new(findings: &'a Findings, showing: &'a Showing) -> Self {
        let (study, noise_model) =
            (&findings.plan.study, findings.noise_model(showing.noise_model.as_deref()));
        let mut comparison = Self { findings, showing, noise_model, series: Vec::new() };
        let mut choices: Vec<&MethodChoice> = study.methods.iter().collect();
        choices.retain(|choice| !showing.hidden.contains(&choice.variant()));
        // p-values have a figure of their own.
        choices.retain(|choice| class_of(&choice.id) != Class::Frequentist);
        let place = |id: &str| METHODS.iter().position(|method| method.id == id);
        choices.order_by_key(|choice| (class_of(&choice.id), place(&choice.id), choice.variant()));
        choices.dedup();
        let mut series: Vec<Series> = choices.into_iter().map(|choice| comparison.live(choice)).collect();
        if let (Some(entries), Some(case)) = (&showing.published, Self::published_case(study)) {
            let live = series.len();
            series.extend(entries.iter().map(|entry| comparison.published(entry, case)));
            for (index, each) in series.iter_mut().enumerate() {
                each.row.heading = match index {
                    _ if index == live => Some("Published by the challenge's teams".into()),
                    0 => Some("Computed here".into()),
                    _ => None,
                };
            }
        }
        comparison.series = series;
        comparison
    }

    /// The dataset, and whether its prior is the narrow one, if the challenge's teams solved this very problem.
    pub fn published_case(study: &Study) -> Option<(usize, bool)> {
        let DataSource::Challenge(number) = study.data else { return None };
        let (mut theirs, narrow) = (ModelSpec::challenge(), study.model.priors.period == PeriodPrior::Narrow);
        if narrow {
            theirs.priors.period = PeriodPrior::Narrow;
        }
        (study.model == theirs && study.omitted.is_empty()).then_some((number, narrow))
    }

    pub(super) fn models(&self) -> std::ops::RangeInclusive<usize> {
        self.findings.report.planets_tried.0..=self.findings.report.planets_tried.1
    }

    /// Those under the noise model in view.
    fn results(&self) -> impl Iterator<Item = &'a ResultRow> + use<'a> {
        let id = &self.noise_model.id;
        self.findings.report.results.iter().filter(move |row| row.noise_model == *id)
    }

    pub(super) fn runs_of<'b>(&'b self, series: &'b Series) -> impl Iterator<Item = &'a ResultRow> + 'b {
        self.results().filter(|row| series.source == Source::Live && row.variant == series.row.key)
    }

    pub(super) fn with_evidence(&self) -> impl Iterator<Item = &Series> {
        self.series.iter().filter(|series| series.has_evidence)
    }

    /// `reference` where it has ended, unless the median was asked for. Published results bring the paper's median.
    pub(super) fn zero(&self, planets: usize) -> Option<Zero> {
        let (report, unit) = (&self.findings.report, self.showing.unit());
        let reference = self
            .results()
            .find(|row| row.method == "reference" && row.planets == planets)
            .and_then(ResultRow::value);
        if let Some((value, sigma)) = reference.filter(|_| !self.showing.against_median) {
            return Some(Zero {
                name: "reference",
                value: unit * value,
                sigma: sigma.map(|sigma| unit * sigma),
            });
        }
        let headlines =
            self.series.iter().filter(|series| series.source == Source::Published { headline: true });
        let published = headlines.flat_map(|series| &series.evidences).filter(|each| each.planets == planets);
        let published: Vec<f64> = published.map(|each| each.value).collect();
        if !published.is_empty() {
            return Some(Zero { name: "teams' median", value: median(published), sigma: None });
        }
        let spread = report
            .dispersion
            .iter()
            .find(|spread| spread.planets == planets && spread.noise_model == self.noise_model.id)?;
        Some(Zero { name: "median", value: unit * spread.median_log10_z, sigma: None })
    }

    /// Names the zero lines together, for an axis.
    pub(super) fn zero_names(&self) -> BTreeSet<&'static str> {
        self.models().filter_map(|planets| Some(self.zero(planets)?.name)).collect()
    }

    pub(super) fn point(&self, row: usize, value: &Value) -> StripPoint {
        let (sigma, hollow, tip) = (value.sigma, value.warned, value.tip.clone());
        StripPoint { row, value: value.value, sigma, lift: 0.0, hollow, stale: self.findings.stale, tip }
    }

    pub(super) fn note(&self) -> String {
        let published = self.series.iter().any(|series| series.source != Source::Live);
        let notes = [
            (self.findings.plan.noise_models.len() > 1).then(|| format!("Under {}.", self.noise_model.label)),
            self.findings.stale.then(|| "Stale: the settings have changed since.".to_owned()),
            published.then(|| format!("Grey stars are published results, not computed here: {CREDIT}.")),
        ];
        notes.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    pub(super) fn result_tip(&self, row: &ResultRow) -> Tip {
        let (unit, mut tip) =
            (self.showing.unit(), Tip::new(&row.label).field("Planets", row.planets.to_string()));
        if let Some(value) = row.log10_z {
            tip = self.with_value(tip, "Z", unit * value, row.sigma.map(|sigma| unit * sigma));
        }
        if row.method == "bic" {
            tip = tip.field("Note", "That error is only its optimiser's.");
        }
        tip = tip
            .field("Evaluations", number::count(row.evaluations))
            .field("Time", number::duration(row.seconds));
        with_warnings(tip, &row.warnings)
    }

    fn with_value(&self, tip: Tip, quantity: &str, value: f64, sigma: Option<f64>) -> Tip {
        tip.field(format!("{} {quantity}", self.showing.log()), number::fixed(value, 3))
            .field("Claimed error", sigma.map_or(number::ABSENT.into(), |sigma| number::fixed(sigma, 3)))
    }

    fn value(&self, planets: usize, dex: f64, sigma: Option<f64>) -> Value {
        let unit = self.showing.unit();
        Value {
            planets,
            value: unit * dex,
            sigma: sigma.map(|s| unit * s),
            warned: false,
            tip: Tip::default(),
        }
    }

    fn odds_value(&self, label: &str, planets: usize, dex: f64, sigma: Option<f64>) -> Value {
        let value = self.value(planets, dex, sigma);
        let tip = Tip::new(label).field("Planets", format!("{planets} against {}", planets - 1));
        let factor = number::factor(dex.abs());
        let odds = format!("{factor} to 1 {}", if dex < 0.0 { "against" } else { "in favour" });
        Value { tip: self.with_value(tip.field("Odds", odds), "odds", value.value, value.sigma), ..value }
    }

    fn live(&self, choice: &MethodChoice) -> Series {
        let (variant, label, report) = (choice.variant(), choice.label(), &self.findings.report);
        let rows = || self.results().filter(|row| row.variant == variant && row.replicate == 0);
        let evidence = |row: &ResultRow| {
            let value = self.value(row.planets, row.log10_z?, row.sigma);
            Some(Value { warned: !row.warnings.is_empty(), tip: self.result_tip(row), ..value })
        };
        let odds = report.odds.iter().filter(|odds| odds.noise_model == self.noise_model.id);
        let odds = odds.filter(|odds| odds.variant == variant && odds.replicate == 0).map(|odds| {
            let pair = rows().filter(|row| [odds.planets, odds.versus].contains(&row.planets));
            let mut warnings: Vec<String> = pair.flat_map(|row| row.warnings.clone()).collect();
            warnings.dedup();
            let value = self.odds_value(&label, odds.planets, odds.log10_odds, odds.sigma);
            Value { warned: !warnings.is_empty(), tip: with_warnings(value.tip.clone(), &warnings), ..value }
        });
        let class = class_of(&choice.id);
        let siblings = METHODS.iter().filter(|method| method.class == class);
        let place = siblings.take_while(|method| method.id != choice.id).count();
        let (ink, marker) = (class_ink(class), Marker::of_series((class as usize + place) % 7));
        Series {
            class,
            has_evidence: find(&choice.id).is_ok_and(|method| method.quantity == Quantity::Evidence),
            source: Source::Live,
            evidences: rows().filter_map(evidence).collect(),
            odds: odds.collect(),
            row: Row { key: variant, label, ink, marker, heading: None },
        }
    }

    fn published(&self, entry: &PublishedEntry, case: (usize, bool)) -> Series {
        let label = format!("{}: {}", entry.team, entry.label);
        let title = format!("{label} (published)");
        let evidences =
            entry.evidences.iter().filter(|each| (each.dataset, each.narrow) == case).map(|each| {
                let value = self.value(each.planets, each.log10_z, each.sigma);
                let tip = Tip::new(&title).field("Planets", each.planets.to_string());
                let tip = self.with_value(tip, "Z", value.value, value.sigma);
                let cost =
                    each.evaluations.map_or(number::ABSENT.into(), |count| number::count(count as u64));
                Value { tip: tip.field("Evaluations", cost), ..value }
            });
        let odds = entry.odds.iter().filter(|each| (each.dataset, each.narrow) == case);
        Series {
            row: Row {
                key: entry.method.clone(),
                label,
                ink: Ink::Muted,
                marker: Marker::Star,
                heading: None,
            },
            class: class_of(&entry.method),
            has_evidence: !entry.evidences.is_empty(),
            source: Source::Published { headline: entry.headline },
            evidences: evidences.collect(),
            odds: odds
                .map(|each| self.odds_value(&title, each.planets, each.log10_odds, each.sigma))
                .collect(),
        }
    }
}

fn with_warnings(tip: Tip, warnings: &[String]) -> Tip {
    if warnings.is_empty() { tip } else { tip.field("Warning", warnings.join(" ")) }
}

fn class_of(id: &str) -> Class {
    find(id).map_or(Class::Predictive, |method| method.class)
}

fn class_ink(class: Class) -> Ink {
    match class {
        Class::Reference => Ink::Text,
        Class::Direct => Ink::Series(6),
        Class::Cheap => Ink::Series(1),
        Class::ImportanceSampling => Ink::Series(2),
        Class::NestedSampling => Ink::Series(0),
        Class::Tempering => Ink::Series(3),
        Class::Predictive | Class::Frequentist => Ink::Series(4),
    }
}

/// Explains hollow markers, if there are any.
pub(super) fn warning_legend(panels: &[Strip]) -> Vec<Swatch> {
    let warned = panels.iter().flat_map(|panel| &panel.points).any(|point| point.hollow && !point.stale);
    let label = "hollow: the method warned about its own result".into();
    let swatch = Swatch { label, ink: Ink::Muted, marker: Some(Marker::Circle), hollow: true, dashed: false };
    warned.then_some(swatch).into_iter().collect()
}

/// A round half-width that holds most of the points. The rest become arrows, and do not flatten the others.
pub(super) fn half_width(panels: &[Strip], unit: f64) -> f64 {
    let sizes: Vec<f64> =
        panels.iter().flat_map(|panel| &panel.points).map(|point| point.value.abs()).collect();
    let holds_most = |width: &f64| {
        let within = |limit: f64| sizes.iter().filter(|size| **size <= limit * unit).count();
        10 * within(*width) >= 9 * within(5.6)
    };
    unit * [0.26, 0.6, 1.2, 2.4].into_iter().find(holds_most).unwrap_or(5.6)
}
