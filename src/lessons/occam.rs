//! More planets always fit better, and the evidence is not impressed.

use super::parts::{best_fit, star, study};
use super::{Block, Conclusion, Control, Exhibit, Lesson, Material, Picture};
use crate::math::real::to_dex;
use crate::plots::{Axis, Chart, Layer, Panels, Point, Tip};
use crate::study::export::number::{self, factor, fixed};

const MOST: usize = 3;

pub static LESSON: Lesson = Lesson {
    title: "Occam's razor",
    introduction: &[
        Block::Text(
            "This simulated star has two planets. We fit it with none, one, two and three. Each planet brings \
             five parameters: a period, an amplitude K, an eccentricity and two angles.",
        ),
        Block::Text(
            "Two models are compared by their odds: the ratio of their evidences, times the ratio of how likely we \
             thought them beforehand.",
        ),
        Block::Formula(
            "<mtext>odds</mtext><mo>=</mo><mfrac><msub><mi>Z</mi><mrow><mi>n</mi><mo>+</mo><mn>1</mn></mrow></msub>\
             <msub><mi>Z</mi><mi>n</mi></msub></mfrac><mo>×</mo><mfrac><msub><mi>p</mi><mrow><mi>n</mi><mo>+</mo>\
             <mn>1</mn></mrow></msub><msub><mi>p</mi><mi>n</mi></msub></mfrac>",
        ),
    ],
    question: "What happens when we add a third planet that is not there?",
    choices: &[
        "The fit and the evidence both improve",
        "The fit improves, and the evidence falls",
        "Both get worse",
    ],
    answer: 1,
    star: None,
    studies: |_| vec![study(star(&[(17.0, 6.0), (71.0, 4.0)], 60, 150.0), 0..=MOST, &["reference"])],
    probes: |_| Vec::new(),
    exhibits: &[
        Exhibit {
            title: "The best fit",
            control: Control::Slider { label: "Planets", stops: &["0", "1", "2", "3"] },
            draw: fit,
        },
        Exhibit { title: "Fit against evidence", control: Control::None, draw: both },
    ],
    conclusion,
    afterword: &[Block::Text(
        "Nobody added a penalty. A larger model spreads its prior over more ways to be wrong, and the average pays \
         for each. The penalty for a spare planet is mild, because the prior lets K be too small to see: the data \
         can never rule out a tiny planet.",
    )],
};

/// log₁₀ of the best likelihood found, and of Z.
fn scores(material: &Material, planets: usize) -> Option<(f64, f64)> {
    let row = material.result(0, "reference", planets)?;
    Some((to_dex(row.posterior.as_ref()?.max_ln_likelihood), row.log10_z?))
}

fn all_scores(material: &Material) -> Option<Vec<(f64, f64)>> {
    (0..=MOST).map(|planets| scores(material, planets)).collect()
}

fn fit(material: &Material, planets: usize) -> Option<Picture> {
    let posterior = material.result(0, "reference", planets)?.posterior.as_ref()?;
    let (best, evidence) = scores(material, planets)?;
    let caption = format!(
        "With {}: best log₁₀ L = {}, log₁₀ Z = {}.",
        number::planets(planets),
        fixed(best, 1),
        fixed(evidence, 1)
    );
    Some(Picture::new(best_fit(&material.study(0)?.plan.setup, posterior), caption))
}

fn both(material: &Material, _: usize) -> Option<Picture> {
    let scores = all_scores(material)?;
    let (fits, evidences): (Vec<f64>, Vec<f64>) = scores.into_iter().unzip();
    let chart = |from: usize, title: &str| {
        let series = |index: usize, label: &str, values: &[f64]| {
            let gains = || (from..=MOST).map(|planets| (planets as f64, values[planets] - values[from]));
            let point = |(x, y): (f64, f64)| {
                Point::new(x, y).tip(Tip::new(number::planets(x as usize)).field(label, fixed(y, 2)))
            };
            [
                Layer::line(gains()).series(index),
                Layer::points(gains().map(point)).series(index).size(4.5).label(label),
            ]
        };
        let gain = Axis::linear(format!("Gain over {} (dex)", number::planets(from)));
        Chart::new(Axis::linear("Planets").whole_numbers(), gain)
            .title(title)
            .height(240.0)
            .with(Layer::horizontal(0.0))
            .with_all(series(1, "Best likelihood", &fits))
            .with_all(series(0, "Evidence", &evidences))
    };
    let panels = Panels::new(vec![vec![chart(0, "Every step"), chart(MOST - 1, "The last step, magnified")]]);
    Some(Picture::new(panels, "The gap between the two lines is the price of the added parameters."))
}

fn conclusion(material: &Material) -> Option<Conclusion> {
    let scores = all_scores(material)?;
    let evidence_peaks = scores.iter().all(|score| score.1 <= scores[2].1);
    Some(Conclusion {
        holds: evidence_peaks && scores.is_sorted_by(|fewer, more| fewer.0 < more.0),
        text: format!(
            "Going from two planets to three makes the best fit {} times more likely, by chasing noise. The evidence \
             falls by a factor of {}. It peaks at two planets, the true number.",
            factor(scores[MOST].0 - scores[2].0),
            factor(scores[2].1 - scores[MOST].1)
        ),
    })
}
