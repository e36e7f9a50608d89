//! The evidence is an average of the likelihood over the prior.

use super::parts::{landscape, landscape_probe, quiet_star, setup};
use super::{Block, Conclusion, Control, Exhibit, Lesson, Material, Picture};
use crate::math::real::{ln, to_dex};
use crate::math::weights::{WeightSummary, largest, ln_sum};
use crate::plots::{Axis, Chart, Ink, Layer, Point};
use crate::study::export::number::{factor, fixed};
use crate::study::probe::Probe;

const COUNTS: [usize; 5] = [10, 30, 100, 300, 1000];

pub static LESSON: Lesson = Lesson {
    title: "Evidence is an average",
    introduction: &[
        Block::Text(
            "Here are twenty velocities of a star. The simplest model says that it has no planet: the velocity is a \
             constant, the offset, and it scatters by the error bars plus some extra noise, the jitter.",
        ),
        Block::Text(
            "The likelihood L says how probable these data are for one offset and one jitter, together called θ. The \
             prior p says which values we thought possible beforehand: here any offset within 10 m/s of zero, and any \
             jitter up to 10 m/s. The evidence Z is how probable the data are under the model as a whole:",
        ),
        Block::Formula(
            "<mi>Z</mi><mo>=</mo><mo>∫</mo><mi>L</mi><mrow><mo>(</mo><mi>θ</mi><mo>)</mo></mrow><mspace width='0.2em'/>\
             <mi>p</mi><mrow><mo>(</mo><mi>θ</mi><mo>)</mo></mrow><mspace width='0.2em'/><mi mathvariant='normal'>d</mi><mi>θ</mi>",
        ),
    ],
    question: "How will Z compare with the likelihood of the best-fitting offset and jitter?",
    choices: &["About equal to it", "About half of it", "Less than a tenth of it"],
    answer: 2,
    star: None,
    studies: |_| vec![quiet_star(&["reference", "quadrature", "prior-mc"])],
    probes: |_| {
        vec![landscape_probe(), Probe::PriorDraws { setup: setup(&quiet_star(&[])), planets: 0, count: 1000 }]
    },
    exhibits: &[
        Exhibit {
            title: "The likelihood over the whole prior",
            control: Control::Slider {
                label: "Draws from the prior",
                stops: &["10", "30", "100", "300", "1,000"],
            },
            draw: darts,
        },
        Exhibit { title: "The average settles down", control: Control::None, draw: running_average },
    ],
    conclusion,
    afterword: &[Block::Text(
        "We quote log₁₀ Z, in dex: a difference of 1 dex is a factor of ten. One Z means little alone. It comes \
         alive when two models of the same data are compared, which is the next lesson.",
    )],
};

fn darts(material: &Material, position: usize) -> Option<Picture> {
    let (draws, count) = (material.probe(1)?, COUNTS[position]);
    let points = draws.points[..count].iter().map(|point| Point::new(point[0], point[1]));
    let chart = landscape(material.probe(0)?).with(Layer::points(points).series(1).size(1.8).label("Draws"));
    let average = fixed(to_dex(WeightSummary::of(&draws.ln_likelihoods[..count]).ln_mean), 2);
    let caption = format!(
        "The rectangle is the prior, and the stronger the colour, the higher the likelihood. Z is its mean height. \
         Averaging L at {count} random points gives log₁₀ Z = {average}. Most of them land where L is next to nothing."
    );
    Some(Picture::new(chart, caption))
}

fn running_average(material: &Material, _: usize) -> Option<Picture> {
    let values = &material.probe(1)?.ln_likelihoods;
    let average = |count: usize| (count as f64, to_dex(ln_sum(&values[..count]) - ln(count as f64)));
    let (exact, best) =
        (material.log10_z(0, "quadrature", 0)?, to_dex(largest(&material.probe(0)?.ln_likelihoods)));
    let chart =
        Chart::new(Axis::log("Draws from the prior"), Axis::linear("log₁₀").range(exact - 2.0, best + 0.5))
            .with(Layer::horizontal(best).ink(Ink::Series(2)).dashed().label("Best fit's likelihood"))
            .with(Layer::horizontal(exact).label("Exact Z"))
            .with(Layer::line((1..=values.len()).map(average)).series(1).label("Average so far"));
    Some(Picture::new(
        chart,
        "Each jump is a lucky draw near the peak. The average never approaches the best fit.",
    ))
}

fn conclusion(material: &Material) -> Option<Conclusion> {
    let grid = &material.probe(0)?.ln_likelihoods;
    let (average, best) = (to_dex(WeightSummary::of(grid).ln_mean), to_dex(largest(grid)));
    let exact = material.log10_z(0, "quadrature", 0)?;
    Some(Conclusion {
        holds: (average - exact).abs() < 0.01 && best - exact > 1.0,
        text: format!(
            "The plain average over the picture is log₁₀ Z = {}, and careful integration gives {}. That is {} times \
             less than the best fit's likelihood, because good fits fill only that small a part of the prior. A model \
             is judged by everything that it allowed, not by its best case.",
            fixed(average, 2),
            fixed(exact, 2),
            factor(best - exact)
        ),
    })
}
