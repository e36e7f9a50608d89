//! A spotted star, analysed as if its noise were white, grows planets.

use super::parts::{best_fit, star, study};
use super::{Block, Conclusion, Control, Exhibit, Lesson, Material, Picture};
use crate::model::{Kernel, Noise, Recipe};
use crate::plots::results::model_probabilities;
use crate::study::Study;
use crate::study::export::number::{factor, fixed, percent};

const SPOTS: Kernel = Kernel { amplitude: 4.0, ..Kernel::CHALLENGE };

pub static LESSON: Lesson = Lesson {
    title: "Wrong noise, false planet",
    introduction: &[
        Block::Text(
            "This star has no planet. It has spots, which turn with it every τ = 20 days and fade in about 50. They \
             shift its spectral lines, so two velocities Δt apart have errors that go together:",
        ),
        Block::Formula(
            "<msup><mi>α</mi><mn>2</mn></msup><mspace width='0.2em'/><mi>exp</mi><mo stretchy='false'>(</mo><mo>−</mo><mfrac><mrow><msup>\
             <mi>sin</mi><mn>2</mn></msup><mo stretchy='false'>(</mo><mi>π</mi><mi mathvariant='normal'>Δ</mi><mi>t</mi><mo>/</mo><mi>τ</mi>\
             <mo stretchy='false'>)</mo></mrow><mrow><mn>2</mn><msubsup><mi>λ</mi><mi>p</mi><mn>2</mn></msubsup></mrow></mfrac><mo>−</mo><mfrac>\
             <mrow><mi mathvariant='normal'>Δ</mi><msup><mi>t</mi><mn>2</mn></msup></mrow><mrow><mn>2</mn><msubsup><mi>λ</mi>\
             <mi>e</mi><mn>2</mn></msubsup></mrow></mfrac><mo stretchy='false'>)</mo>",
        ),
        Block::Text(
            "Suppose that we do not know this. We assume white noise, in which every error is independent, and allow \
             a generous jitter. We then compute the evidence exactly.",
        ),
    ],
    question: "What will the exact evidence say, with white noise?",
    choices: &[
        "No planet: the jitter absorbs the spots",
        "It cannot decide",
        "At least one planet, beyond doubt",
    ],
    answer: 2,
    star: None,
    studies: |_| vec![analysed_with(Noise::White), analysed_with(Noise::Kernel(SPOTS))],
    probes: |_| Vec::new(),
    exhibits: &[
        Exhibit { title: "The planet that white noise finds", control: Control::None, draw: false_planet },
        Exhibit {
            title: "The verdict under each noise model",
            control: Control::Slider { label: "Noise model", stops: &["White", "Correlated"] },
            draw: |material, study| {
                let caption =
                    format!("The probability of no planet is {}.", percent(chance_of_none(material, study)?));
                Some(Picture::new(model_probabilities(&material.study(study)?.report)?, caption))
            },
        },
    ],
    conclusion,
    afterword: &[Block::Text(
        "The evidence only ranks the models that you offer it. If all are wrong, it picks the least wrong, with full \
         confidence. Be wary of any planet at the star's rotation period, or at a half or a third of it.",
    )],
};

fn analysed_with(noise: Noise) -> Study {
    let mut study = study(
        Recipe { activity: Some(SPOTS), jitter: 0.5, sigma: 1.0, ..star(&[], 100, 200.0) },
        0..=2,
        &["reference"],
    );
    study.model.noise = noise;
    study
}

fn chance_of_none(material: &Material, study: usize) -> Option<f64> {
    Some(material.study(study)?.report.probabilities.first()?.probability)
}

fn false_planet(material: &Material, _: usize) -> Option<Picture> {
    let posterior = material.result(0, "reference", 1)?.posterior.as_ref()?;
    let orbit = posterior.best.orbits[0];
    let caption = format!(
        "P = {} d and K = {} m/s, though no planet is there.",
        fixed(orbit.period, 1),
        fixed(orbit.amplitude, 1)
    );
    Some(Picture::new(best_fit(&material.study(0)?.plan.setup, posterior), caption))
}

fn conclusion(material: &Material) -> Option<Conclusion> {
    let (white, correlated) = (chance_of_none(material, 0)?, chance_of_none(material, 1)?);
    let evidence = |study, planets| material.log10_z(study, "reference", planets);
    let margin = evidence(1, 0)? - evidence(0, 1)?.max(evidence(0, 2)?);
    Some(Conclusion {
        holds: white < 0.001 && correlated > 0.5 && margin > 1.0,
        text: format!(
            "With white noise, the evidence for one planet is {} times that for none. With correlated noise, no planet \
             is the likeliest model, at {}. The evidence can judge the noise too: spots and no planet beat the best \
             white-noise model by a factor of {}.",
            factor(evidence(0, 1)? - evidence(0, 0)?),
            percent(correlated),
            factor(margin)
        ),
    })
}
