//! Why the integral is hard, and how two tempting shortcuts fail in opposite directions.

use super::parts::{setup, star, study};
use super::{Block, Conclusion, Control, Exhibit, Lesson, Material, Picture};
use crate::math::real::to_dex;
use crate::math::weights::largest;
use crate::model::PeriodRange;
use crate::plots::results::{Comparison, Showing, dispersion};
use crate::plots::{Axis, Chart, Ink, Layer, Point};
use crate::study::Study;
use crate::study::export::number::{count, factor, fixed};
use crate::study::probe::Probe;

const COUNTS: [usize; 4] = [100, 1000, 5000, 20_000];
/// How far below the summit the plot reaches, in dex.
const DEPTH: f64 = 45.0;

pub static LESSON: Lesson = Lesson {
    title: "Why it is hard",
    introduction: &[
        Block::Text(
            "With two parameters, averaging the likelihood at random draws from the prior worked well. One planet \
             makes seven parameters, and two make twelve. This star has two planets. To be kind, we say that its offset is within 10 m/s of zero.",
        ),
        Block::Text(
            "We try two shortcuts. The first averages L over draws from the prior. The second, the harmonic mean, \
             reuses draws from the posterior, which any fit by MCMC gives for free. Both are right in the limit of \
             endless draws:",
        ),
        Block::Formula(
            "<mi>Z</mi><mo>=</mo><msub><mrow><mo>⟨</mo><mi>L</mi><mo>⟩</mo></mrow><mtext>prior</mtext></msub>\
             <mspace width='2em'/><mfrac><mn>1</mn><mi>Z</mi></mfrac><mo>=</mo><msub><mrow><mo>⟨</mo><mn>1</mn><mo>/</mo>\
             <mi>L</mi><mo>⟩</mo></mrow><mtext>posterior</mtext></msub>",
        ),
    ],
    question: "With a hundred thousand draws each, what do they give for two planets?",
    choices: &[
        "Both are about right",
        "Both are far too low",
        "Prior draws are far too low, and the harmonic mean far too high",
    ],
    answer: 2,
    star: None,
    studies: |_| vec![two_planets()],
    probes: |_| {
        let setup = setup(&two_planets());
        vec![
            Probe::PriorDraws { setup: setup.clone(), planets: 1, count: COUNTS[3] },
            Probe::Periodogram { setup, range: PeriodRange::BROAD },
        ]
    },
    exhibits: &[
        Exhibit {
            title: "The forest of periods, for just one planet",
            control: Control::Slider {
                label: "Draws from the prior",
                stops: &["100", "1,000", "5,000", "20,000"],
            },
            draw: forest,
        },
        Exhibit { title: "What the shortcuts make of it", control: Control::None, draw: errors },
    ],
    conclusion,
    afterword: &[Block::Text(
        "Prior draws miss the peak, where all of Z is. Posterior draws never leave the peak, so they cannot know how \
         much empty prior surrounds it. A good method has to measure both the peak's height and its share of the prior.",
    )],
};

fn two_planets() -> Study {
    let mut study = study(
        star(&[(11.3, 5.0), (47.0, 3.0)], 80, 400.0),
        0..=2,
        &["reference", "prior-mc", "harmonic-mean"],
    );
    study.model.priors.offset_half_width = 10.0;
    study
}

fn forest(material: &Material, position: usize) -> Option<Picture> {
    let (draws, periodogram, shown) = (material.probe(0)?, &material.probe(1)?.periodogram, COUNTS[position]);
    let best =
        |planets| Some(material.result(0, "reference", planets)?.posterior.as_ref()?.max_ln_likelihood);
    let (ground, summit) = (best(0)?, best(1)?);
    let height = |ln_likelihood: f64| to_dex(ln_likelihood - ground);
    let period_axis = 2;
    let darts = draws.points.iter().zip(&draws.ln_likelihoods).take(shown);
    let darts = darts.map(|(point, &value)| Point::new(point[period_axis], height(value)));
    let trees =
        periodogram.periods.iter().zip(&periodogram.powers).map(|(&period, &gain)| (period, to_dex(gain)));
    let y = Axis::linear("log₁₀ L over no planet's").range(height(summit) - DEPTH, height(summit) + 1.5);
    let chart = Chart::new(Axis::log("Period (days)").range(1.25, 1e4), y)
        .height(300.0)
        .with(Layer::line(trees).size(1.0).label("Best circular orbit, jitter held fixed"))
        .with(Layer::horizontal(height(summit)).ink(Ink::Series(2)).dashed().label("Best fit of all"))
        .with(Layer::points(darts).series(1).size(2.2).label("Draws"));
    let shortfall = to_dex(summit - largest(&draws.ln_likelihoods[..shown]));
    let caption = format!(
        "A draw must hit the right tree, and have the right K, phase, offset and jitter too. Most fall below \
         this plot. The best of {} is {} dex short of the summit.",
        count(shown as u64),
        fixed(shortfall, 1)
    );
    Some(Picture::new(chart, caption))
}

fn errors(material: &Material, _: usize) -> Option<Picture> {
    let figure = dispersion(&Comparison::new(material.study(0)?, &Showing::default()))?;
    Some(Picture::new(figure, "Zero is the true value. An arrow stands for a point beyond the edge."))
}

fn conclusion(material: &Material) -> Option<Conclusion> {
    let error = |method: &str| Some(material.log10_z(0, method, 2)? - material.log10_z(0, "reference", 2)?);
    let (low, high) = (error("prior-mc")?, error("harmonic-mean")?);
    Some(Conclusion {
        holds: low < -2.0 && high > 2.0,
        text: format!(
            "For two planets, prior draws give a Z that is {} times too low, and the harmonic mean one that is {} times \
             too high.",
            factor(-low),
            factor(high)
        ),
    })
}
