//! A threshold on the evidence is safe under the right noise, and fooled often under the wrong one.

use super::parts::{setup, spotted_star};
use super::stars::HD_41248;
use super::{Block, Conclusion, Control, Exhibit, Lesson, Material, Picture};
use crate::math::real::{log10, to_dex};
use crate::model::Kernel;
use crate::plots::{Axis, Chart, Ink, Layer, Point, Tip};
use crate::study::export::number::{count, fixed};
use crate::study::probe::Probe;

const STARS: usize = 30;
/// The last two are "very strong" evidence by Kass & Raftery (1995), and far more than any survey asks.
const THRESHOLDS: [u64; 4] = [3, 20, 150, 1_000_000];
const USUAL: usize = 2;
/// Close to what lesson 8 finds for HD 41248.
const SPOTS: Kernel = Kernel { amplitude: 3.0, rotation_days: 26.5, decay_days: 120.0, smoothness: 0.5 };
const JITTER: f64 = 1.3;
/// In the order of the probes.
const KINDS: [&str; 2] = ["Quiet stars", "Spotted stars"];

pub static LESSON: Lesson = Lesson {
    title: "How often is a threshold fooled?",
    introduction: &[
        Block::Text(
            "A survey needs a rule. A common one is to announce a planet when its evidence is 150 times that of no \
             planet. How often will that announce a planet that is not there?",
        ),
        Block::Text(
            "We can find out by trying. We invent sixty stars with no planet, and observe each on the very nights, and \
             with the very error bars, of HD 41248. Thirty are quiet. Thirty have spots like that star's. All are \
             analysed with white noise.",
        ),
    ],
    question: "How many of them will pass the threshold of 150?",
    choices: &[
        "About one star in 150, of either kind",
        "Hardly any quiet stars, and most spotted ones",
        "None: the evidence has Occam's razor built in",
    ],
    answer: 1,
    star: Some(&HD_41248),
    studies: |data| vec![spotted_star(data, 0..=1)],
    probes: |studies| {
        let stars = |activity| Probe::Planetless {
            setup: setup(&studies[0]),
            jitter: JITTER,
            activity,
            count: STARS,
        };
        vec![stars(None), stars(Some(SPOTS))]
    },
    exhibits: &[Exhibit {
        title: "Sixty stars with no planet",
        control: Control::Slider { label: "Threshold", stops: &["3", "20", "150", "1,000,000"] },
        draw: stars,
    }],
    conclusion,
    afterword: &[Block::Text(
        "A threshold's rate of false alarms belongs to the noise model, not to the threshold. Where the model is right, \
         fewer than one planetless star in 150 passes 150. Where it is wrong, no threshold is safe: mend the model. \
         The full page can run such a calibration for any star, under Methods.",
    )],
};

fn fooled(material: &Material, kind: usize, threshold: u64) -> Option<usize> {
    let passes = |value: &&f64| to_dex(**value) > log10(threshold as f64);
    Some(material.probe(kind)?.ln_bayes_factors.iter().filter(passes).count())
}

fn of_the_star(material: &Material) -> Option<f64> {
    Some(material.log10_z(0, "reference", 1)? - material.log10_z(0, "reference", 0)?)
}

fn stars(material: &Material, position: usize) -> Option<Picture> {
    let threshold = THRESHOLDS[position];
    let mut chart =
        Chart::new(Axis::linear("Simulated star").whole_numbers(), Axis::compressed("log₁₀ Z₁ / Z₀"))
            .height(260.0)
            .with(Layer::horizontal(log10(threshold as f64)).ink(Ink::Text).size(1.6).label("The threshold"))
            .with(
                Layer::horizontal(of_the_star(material)?)
                    .ink(Ink::Series(2))
                    .dashed()
                    .label("The star above"),
            );
    for (kind, name) in KINDS.into_iter().enumerate() {
        let point = |(star, &value): (u32, &f64)| {
            Point::new(star.into(), to_dex(value))
                .tip(Tip::new(name).field("log₁₀ Z₁ / Z₀", fixed(to_dex(value), 1)))
        };
        let points = (1..).zip(&material.probe(kind)?.ln_bayes_factors).map(point);
        chart = chart.with(Layer::points(points).series(kind).size(3.6).label(name));
    }
    let (quiet, spotted) = (fooled(material, 0, threshold)?, fooled(material, 1, threshold)?);
    let caption = format!(
        "A threshold of {} is fooled by {quiet} quiet and {spotted} spotted stars.",
        count(threshold)
    );
    Some(Picture::new(chart, caption))
}

fn conclusion(material: &Material) -> Option<Conclusion> {
    let (quiet, spotted) = (fooled(material, 0, THRESHOLDS[USUAL])?, fooled(material, 1, THRESHOLDS[USUAL])?);
    Some(Conclusion {
        holds: quiet <= 1 && 2 * spotted > STARS,
        text: format!(
            "The threshold of 150 is fooled by {quiet} of the {STARS} quiet stars, and by {spotted} of the {STARS} spotted \
             ones. Even a threshold of a million is fooled by {} of those.",
            fooled(material, 1, THRESHOLDS[USUAL + 1])?
        ),
    })
}
