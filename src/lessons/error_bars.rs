//! A run's own error bar, against its scatter over seeds and its distance from the truth.

use super::parts::{star, study};
use super::{Block, Conclusion, Control, Exhibit, Lesson, Material, Picture};
use crate::math::statistics::{mean, root_mean_square, variance};
use crate::plots::results::{Comparison, Showing, dispersion, repeats};
use crate::study::Study;
use crate::study::export::number::fixed;

pub static LESSON: Lesson = Lesson {
    title: "Can you trust an error bar?",
    introduction: &[
        Block::Text(
            "A sampler uses random numbers, so its answer changes with their seed. Each run also reports an error bar \
             σ, worked out from what that run saw. We fit two planets to this star ten times with each method, changing \
             nothing but the seed, and compare the real scatter s with the claim:",
        ),
        Block::Formula(
            "<msup><mi>s</mi><mn>2</mn></msup><mo>=</mo><mfrac><mn>1</mn><mrow><mi>N</mi><mo>−</mo><mn>1</mn></mrow></mfrac>\
             <munder><mo>∑</mo><mi>i</mi></munder><msup><mrow><mo>(</mo><msub><mi>x</mi><mi>i</mi></msub><mo>−</mo>\
             <mrow><mo>⟨</mo><mi>x</mi><mo>⟩</mo></mrow><mo>)</mo></mrow><mn>2</mn></msup><mo>,</mo><mspace width='1.2em'/><mi>x</mi><mo>=</mo>\
             <msub><mi>log</mi><mn>10</mn></msub><mspace width='0.2em'/><mi>Z</mi>",
        ),
    ],
    question: "For nested sampling, how will the scatter between runs compare with the error that each run claims?",
    choices: &["It will be smaller", "It will be about the same", "It will be at least twice as large"],
    answer: 2,
    star: None,
    studies: |_| {
        let recipe = star(&[(8.2, 3.0), (37.0, 2.0)], 70, 500.0);
        vec![Study { repeats: 10, ..study(recipe, 2..=2, &["reference", "perrakis", "nested-mcmc"]) }]
    },
    probes: |_| Vec::new(),
    exhibits: &[
        Exhibit {
            title: "One run of each",
            control: Control::None,
            draw: |material, _| {
                let figure = dispersion(&Comparison::new(material.study(0)?, &Showing::default()))?;
                Some(Picture::new(
                    figure,
                    "This is all that a paper usually reports, and without the true value at zero.",
                ))
            },
        },
        Exhibit {
            title: "Ten seeds of each",
            control: Control::None,
            draw: |material, _| {
                let figure = repeats(&Comparison::new(material.study(0)?, &Showing::default()))?;
                Some(Picture::new(figure, "Points appear as the runs end."))
            },
        },
    ],
    conclusion,
    afterword: &[
        Block::Text(
            "A run cannot count the peaks that it never found. Repeating with new seeds is the cheapest check, though \
             it cannot reveal an error that every run shares. In the EPRV3 Evidence Challenge, experts analysed the \
             same data with the same priors, and their values lay up to 10,000 times apart. Open it, and switch on the \
             teams' published results.",
        ),
        Block::Link(
            "Open the challenge itself",
            "#data=eprv3-2&methods=reference,bic,laplace-epicycle,perrakis,nested-mcmc&run=1",
        ),
    ],
};

/// The mean of a method's runs, their scatter, and the error that they claimed.
fn record(material: &Material, method: &str) -> Option<(f64, f64, f64)> {
    let report = &material.study(0).filter(|findings| findings.report.complete)?.report;
    let runs = report.results.iter().filter(|row| row.method == method);
    let (values, claims): (Vec<f64>, Vec<f64>) = runs.filter_map(|row| row.log10_z.zip(row.sigma)).unzip();
    Some((mean(&values), variance(&values).sqrt(), root_mean_square(&claims)))
}

fn conclusion(material: &Material) -> Option<Conclusion> {
    let ((truth, own_scatter, own_claim), (centre, scatter, claim)) =
        (record(material, "reference")?, record(material, "nested-mcmc")?);
    Some(Conclusion {
        holds: scatter > 2.0 * claim && own_scatter < 2.0 * own_claim,
        text: format!(
            "Nested sampling claims {} dex and scatters by {}; its mean lies {} dex from the true value. The reference \
             claims {} dex and scatters by {}.",
            fixed(claim, 2),
            fixed(scatter, 2),
            fixed((centre - truth).abs(), 2),
            fixed(own_claim, 3),
            fixed(own_scatter, 3)
        ),
    })
}
