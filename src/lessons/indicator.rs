//! The width of the spectral lines gives away a signal that is no planet.

use std::sync::Arc;

use super::parts::{CLAIMED_PERIODS, spotted_star};
use super::stars::HD_41248;
use super::{Block, Conclusion, Control, Exhibit, Lesson, Material, Picture};
use crate::model::Trend;
use crate::plots::results::{Findings, indicator_series, noise_models, spectra};
use crate::study::export::number::{factor, short};
use crate::study::probe::Probe;
use crate::study::spectra::SpectraOf;
use crate::study::suspects::{Suspect, suspects};
use crate::study::{DataSource, IndicatorChoice, Study};

const WIDTH: &str = "FWHM";

pub static LESSON: Lesson = Lesson {
    title: "What an indicator tells",
    introduction: &[
        Block::Text(
            "A planet moves the whole star, so every spectral line shifts and keeps its shape. A spot hides part of \
             the turning surface, which dents each line: it seems to shift, and its width changes too. So with each \
             velocity astronomers record that width, the FWHM. It is an activity indicator.",
        ),
        Block::Text(
            "Under white noise, the velocities of HD 41248 have a convincing planet. We look for its period in the \
             FWHM. Then we let one set of spots, G, drive both series:",
        ),
        Block::Formula(
            "<mi>v</mi><mo>=</mo><mi>a</mi><mi>G</mi><mo>+</mo><mi>b</mi><mover><mi>G</mi><mo>˙</mo></mover>\
             <mspace width='1.5em'/><mtext>FWHM</mtext><mo>=</mo><mi>c</mi><mi>G</mi><mo>+</mo><mi>d</mi>\
             <mover><mi>G</mi><mo>˙</mo></mover>",
        ),
    ],
    question: "Will knowing the widths of the lines help to predict the velocities?",
    choices: &[
        "No: a width says nothing of a speed",
        "Yes, and the planet's period shows in the widths",
        "Yes, but only at periods other than the planet's",
    ],
    answer: 1,
    star: Some(&HD_41248),
    studies,
    probes: |studies| {
        let mut study = studies[0].clone();
        study.model.trend = Trend::Quadratic;
        let plan = study.plan_without_challenge().expect("a lesson's study is valid");
        vec![Probe::Spectra(SpectraOf::new(&plan, CLAIMED_PERIODS))]
    },
    exhibits: &[
        Exhibit {
            title: "The width of the lines",
            control: Control::None,
            draw: |material, _| {
                let caption = "A star with planets and no spots would show only noise here.";
                Some(Picture::new(indicator_series(&material.study(0)?.plan, None)?, caption))
            },
        },
        Exhibit { title: "Where the planet's period shows", control: Control::None, draw: periodograms },
        Exhibit {
            title: "The evidence, with the width and without",
            control: Control::None,
            draw: |material, _| {
                let caption =
                    "Each point is the evidence of the velocities, given the widths where a model uses them.";
                Some(Picture::new(noise_models(material.study(1)?)?, caption))
            },
        },
    ],
    conclusion,
    afterword: &[Block::Text(
        "The test works one way only. A period in an indicator counts against a planet, but a quiet indicator does not \
         prove one: it may just be too noisy. And a true planet may orbit at the star's rotation period.",
    )],
};

fn studies(data: Option<DataSource>) -> Vec<Study> {
    let data = data.map(|data| match data {
        DataSource::Upload(mut rows) => {
            Arc::make_mut(&mut rows).indicators.retain(|indicator| indicator.name == WIDTH);
            DataSource::Upload(rows)
        }
        other => other,
    });
    let indicators = IndicatorChoice::Named(vec![WIDTH.into()]);
    vec![
        spotted_star(data.clone(), 0..=1),
        Study { auto_noise: true, indicators, ..spotted_star(data, 0..=0) },
    ]
}

fn suspected(material: &Material) -> Option<Vec<Suspect>> {
    let Findings { plan, report, .. } = material.study(0).filter(|findings| findings.report.complete)?;
    Some(suspects(plan, report, Some(&material.probe(0)?.spectra)))
}

fn periodograms(material: &Material, _: usize) -> Option<Picture> {
    let Findings { plan, report, .. } = material.study(0)?;
    let figure = spectra(&material.probe(0)?.spectra, plan, Some(report), &suspected(material)?)?;
    Some(Picture::new(
        figure,
        "A slow drift is taken out of both series. The dashed line is the planet that white noise finds.",
    ))
}

fn conclusion(material: &Material) -> Option<Conclusion> {
    let evidence = |noise| material.study(1)?.reference(noise, 0)?.log10_z;
    let (suspects, gain) = (suspected(material)?, evidence("activity+shared")? - evidence("activity")?);
    let period = material.result(0, "reference", 1)?.parameters.first()?.median;
    Some(Conclusion {
        holds: !suspects.is_empty() && gain > 1.0,
        text: format!(
            "The planet's period, {} days, {} in the width of the lines. Spots that must also explain the widths predict \
             the velocities {} times better than spots fitted to the velocities alone.",
            short(period),
            if suspects.is_empty() { "does not show" } else { "also shows" },
            factor(gain)
        ),
    })
}
