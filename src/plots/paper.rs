//! All that a paper needs, as files: what the page offers as one download, and `run --export` writes.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};

use super::results::{
    Comparison, Findings, Fitted, Showing, corner, dispersion, indicator_series, injected_orbits,
    model_probabilities, noise_models, odds, periodograms, periods_to_show, rotation_posterior, spectra,
};
use super::{Figure, Theme, View};
use crate::model::{Column, Periodogram};
use crate::study::export::{Document, documents, stamp, zip};
use crate::study::spectra::SpectraOf;
use crate::study::suspects::suspects;
use crate::study::work::FitOf;
use crate::study::{Outcomes, Program, Query, Report, Runner, file};

/// In CSS pixels.
const WIDTH: f64 = 1000.0;

pub fn files(findings: &Findings, outcomes: &Outcomes, runner: &mut Runner) -> Vec<Document> {
    let mut files = documents(&findings.plan, outcomes, &findings.report);
    for (name, figure) in figures(findings, runner) {
        let Some(mut scene) = figure.map(|figure| figure.scene(&View::of_width(WIDTH))) else { continue };
        scene.note(&stamp(&findings.plan));
        files.extend(scene.to_svg(Theme::Light).map(|svg| Document::new(&format!("{name}.svg"), svg)));
    }
    files
}

/// A study file's text. The answer is a zip of its [`files`], which [`Archive::bytes`] unwraps.
#[derive(Serialize, Deserialize)]
pub struct Archive(pub String);

impl Archive {
    pub fn bytes(answer: &str) -> Vec<u8> {
        BASE64_STANDARD.decode(answer).unwrap_or_default()
    }
}

impl Query for Archive {
    const NAME: &'static str = "archive";
    type Answer = Result<String, String>;

    fn program(&self) -> Program {
        Program::Tools
    }

    fn run(self, runner: &mut Runner) -> Self::Answer {
        let file::Opened { plan, outcomes, .. } = file::open(self.0.as_bytes())?;
        let findings =
            Findings { report: Report::new(&plan, &outcomes).into(), plan: plan.into(), stale: false };
        Ok(BASE64_STANDARD.encode(zip(&files(&findings, &outcomes, runner))))
    }
}

fn boxed(figure: Option<impl Figure + 'static>) -> Option<Box<dyn Figure>> {
    Some(Box::new(figure?))
}

/// Each by its file's name. `None` where the results have nothing for it.
fn figures(findings: &Findings, runner: &mut Runner) -> Vec<(&'static str, Option<Box<dyn Figure>>)> {
    let (plan, report) = (&findings.plan, &findings.report);
    let (showing, injected) = (Showing::default(), injected_orbits(&plan.study));
    let comparison = Comparison::new(findings, &showing);
    let periods = periods_to_show(&plan.setup);
    let periodogram = Periodogram::of(&runner.problem(&plan.setup).0, periods);
    let of_indicators = (!plan.indicators.is_empty()).then(|| SpectraOf::new(plan, periods).run(runner));
    let suspects = suspects(plan, report, of_indicators.as_ref());
    let posterior = report.favoured().and_then(|row| Some((plan.setup_of(row), row.posterior.as_ref()?)));
    let fitted = posterior.map(|(setup, posterior)| {
        let fit = FitOf(setup.clone(), posterior.best.clone()).run(runner);
        Fitted { plan: plan.clone(), setup: setup.clone(), at: posterior.best.clone(), fit }
    });
    let corner_of = |quantities: &[&str]| {
        let is_shown = |column: &Column| quantities.contains(&column.quantity.as_str());
        let posterior = posterior?.1;
        corner(posterior, &injected, is_shown).filter(|_| posterior.columns.iter().any(is_shown))
    };
    vec![
        ("velocities", boxed(fitted.as_ref().map(Fitted::velocities))),
        ("residuals", boxed(fitted.as_ref().map(Fitted::residuals))),
        ("folded-orbits", boxed(fitted.as_ref().and_then(|fitted| fitted.folds(&suspects)))),
        ("periodogram", boxed(periodograms(&periodogram, Some(report), &injected))),
        ("indicators", boxed(of_indicators.as_ref().and_then(|_| indicator_series(plan, fitted.as_ref())))),
        (
            "indicator-periodograms",
            boxed(of_indicators.and_then(|all| spectra(&all, plan, Some(report), &suspects))),
        ),
        ("noise-models", boxed(noise_models(findings).filter(|_| plan.noise_models.len() > 1))),
        ("rotation", boxed(posterior.and_then(|(_, posterior)| rotation_posterior(posterior, None)))),
        ("probabilities", boxed(model_probabilities(report))),
        ("evidences", boxed(dispersion(&comparison))),
        ("odds", boxed(odds(&comparison))),
        ("corner-planets", boxed(corner_of(&["period", "amplitude", "known_amplitude"]))),
        ("corner-activity", boxed(corner_of(&["activity_amplitude", "rotation", "decay", "smoothness"]))),
    ]
}
