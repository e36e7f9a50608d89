//! The lessons. Each is one file, and one line in [`LESSONS`]; the page and the tests learn of it from there.

mod average;
mod error_bars;
mod forest;
mod indicator;
mod inside;
mod occam;
mod parts;
mod priors;
mod stars;
mod starspots;
mod threshold;
mod wrong_noise;

use std::sync::Arc;

pub use stars::{RealStar, STARS};

use crate::plots::results::Findings;
use crate::plots::{Figure, Scene, View};
use crate::study::probe::{Probe, ProbeResult};
use crate::study::{DataSource, ResultRow, Study};

pub static LESSONS: &[&Lesson] = &[
    &average::LESSON,
    &occam::LESSON,
    &priors::LESSON,
    &forest::LESSON,
    &inside::LESSON,
    &error_bars::LESSON,
    &wrong_noise::LESSON,
    &starspots::LESSON,
    &indicator::LESSON,
    &threshold::LESSON,
];

pub struct Lesson {
    pub title: &'static str,
    /// Read above a plot of the first study's data.
    pub introduction: &'static [Block],
    /// Nothing further shows until the reader has answered this.
    pub question: &'static str,
    pub choices: &'static [&'static str],
    pub answer: usize,
    pub star: Option<&'static RealStar>,
    /// Given that star's data, where the site has them. The first study is the one that opens in the full page.
    pub studies: fn(Option<DataSource>) -> Vec<Study>,
    /// Given those studies.
    pub probes: fn(&[Study]) -> Vec<Probe>,
    pub exhibits: &'static [Exhibit],
    /// `None` until all that it needs is computed.
    pub conclusion: fn(&Material) -> Option<Conclusion>,
    pub afterword: &'static [Block],
}

pub enum Block {
    Text(&'static str),
    /// The inside of a MathML `<math>` element.
    Formula(&'static str),
    /// A label, and a link's fragment.
    Link(&'static str, &'static str),
}

pub struct Exhibit {
    pub title: &'static str,
    pub control: Control,
    /// At a position of the control. `None` until all that it needs is computed.
    pub draw: fn(&Material, usize) -> Option<Picture>,
}

#[derive(Clone, Copy)]
pub enum Control {
    None,
    Slider {
        label: &'static str,
        stops: &'static [&'static str],
    },
    /// Play and Step, over the frames of the probe with this index.
    Player(usize),
}

pub struct Picture {
    figure: Box<dyn Figure>,
    pub caption: String,
}

impl Picture {
    fn new(figure: impl Figure + 'static, caption: impl Into<String>) -> Self {
        Self { figure: Box::new(figure), caption: caption.into() }
    }
}

impl Figure for Picture {
    fn scene(&self, view: &View) -> Scene {
        self.figure.scene(view)
    }
}

/// What the lesson claims, with the numbers filled in.
pub struct Conclusion {
    pub text: String,
    /// Whether the numbers bear out the claim, and the answer to the question.
    pub holds: bool,
}

/// What has been computed so far, in the order of the lesson's studies and probes.
#[derive(Clone, Default)]
pub struct Material {
    pub studies: Vec<Option<Findings>>,
    pub probes: Vec<Option<Arc<ProbeResult>>>,
}

impl Material {
    fn study(&self, index: usize) -> Option<&Findings> {
        self.studies.get(index)?.as_ref()
    }

    fn result(&self, study: usize, method: &str, planets: usize) -> Option<&ResultRow> {
        self.study(study)?.report.result(method, planets)
    }

    fn log10_z(&self, study: usize, method: &str, planets: usize) -> Option<f64> {
        self.result(study, method, planets)?.log10_z
    }

    pub fn probe(&self, index: usize) -> Option<&ProbeResult> {
        self.probes.get(index)?.as_deref()
    }
}
