//! Three estimators, step by step, on a problem small enough to see.

use super::parts::{landscape, landscape_probe, quiet_star, setup};
use super::{Block, Conclusion, Control, Exhibit, Lesson, Material, Picture};
use crate::math::real::to_dex;
use crate::plots::{Ink, Layer, Point};
use crate::study::MethodChoice;
use crate::study::export::number::{fixed, signed};
use crate::study::probe::Probe;

const METHODS: [&str; 3] = ["laplace-epicycle", "ratio", "nested-mcmc"];
const MOST_POINTS: usize = 400;

pub static LESSON: Lesson = Lesson {
    title: "Inside the estimators",
    introduction: &[
        Block::Text(
            "Back to the star of lesson 1, where we can see the whole integral. Real estimators come in three main \
             kinds. Laplace's approximation climbs to the peak and treats it as a Gaussian, in d dimensions and with \
             covariance Σ:",
        ),
        Block::Formula(
            "<mi>Z</mi><mo>≈</mo><msub><mi>L</mi><mtext>peak</mtext></msub><mspace width='0.2em'/><msub><mi>p</mi>\
             <mtext>peak</mtext></msub><mspace width='0.2em'/><msup><mrow><mo>(</mo><mn>2</mn><mi>π</mi><mo>)</mo></mrow>\
             <mrow><mi>d</mi><mo>/</mo><mn>2</mn></mrow></msup><msup><mrow><mo>|</mo><mi mathvariant='normal'>Σ</mi><mo>|</mo></mrow><mrow><mn>1</mn><mo>/</mo><mn>2</mn></mrow></msup>",
        ),
        Block::Text(
            "Importance sampling draws from a guess q at the peak's shape, and corrects for the guess:",
        ),
        Block::Formula(
            "<mi>Z</mi><mo>=</mo><msub><mrow><mo>⟨</mo><mi>L</mi><mspace width='0.2em'/><mi>p</mi><mo>/</mo><mi>q</mi>\
             <mo>⟩</mo></mrow><mi>q</mi></msub>",
        ),
        Block::Text(
            "Nested sampling scatters points over the prior and keeps replacing the worst with a better one. Each step \
             peels off a known share ΔX of the prior:",
        ),
        Block::Formula(
            "<mi>Z</mi><mo>≈</mo><munder><mo>∑</mo><mi>i</mi></munder><msub><mi>L</mi><mi>i</mi></msub>\
             <mspace width='0.2em'/><mi mathvariant='normal'>Δ</mi><msub><mi>X</mi><mi>i</mi></msub>",
        ),
    ],
    question: "On this single, smooth peak, how far apart will the three come out?",
    choices: &["Within a factor of 1.5", "About a factor of 10", "A factor of 1,000 or more"],
    answer: 0,
    star: None,
    studies: |_| vec![quiet_star(&[&["reference", "quadrature"], &METHODS[..]].concat())],
    probes: |_| {
        let film = |id| Probe::Frames { setup: setup(&quiet_star(&[])), method: MethodChoice::new(id) };
        [landscape_probe()].into_iter().chain(METHODS.map(film)).collect()
    },
    exhibits: &[
        Exhibit {
            title: "Laplace's approximation",
            control: Control::Player(1),
            draw: |material, step| frame(material, 1, step),
        },
        Exhibit {
            title: "Importance sampling",
            control: Control::Player(2),
            draw: |material, step| frame(material, 2, step),
        },
        Exhibit {
            title: "Nested sampling",
            control: Control::Player(3),
            draw: |material, step| frame(material, 3, step),
        },
    ],
    conclusion,
    afterword: &[Block::Text(
        "Now picture the forest of lesson 4. Laplace measures only the peaks that it climbs, and only if they are \
         Gaussian. Importance sampling is blind wherever its guess is. Nested sampling loses a narrow peak if no point \
         happens to be in it. In the full page, add planets and watch them part.",
    )],
};

fn frame(material: &Material, probe: usize, step: usize) -> Option<Picture> {
    let frame = material.probe(probe)?.frames.get(step)?;
    let points = frame.points.iter().take(MOST_POINTS).map(|point| Point::new(point[0], point[1]));
    let size = if frame.points.len() > 10 { 1.8 } else { 4.5 };
    let mut chart = landscape(material.probe(0)?).with(Layer::points(points).series(1).size(size));
    if let Some((mean, covariance)) = &frame.gaussian {
        let contour = |sigmas| {
            Layer::ellipse((mean[0], mean[1]), [covariance[0][0], covariance[0][1], covariance[1][1]], sigmas)
        };
        chart = chart.with(contour(1.0).ink(Ink::Text)).with(contour(2.0).ink(Ink::Text).dashed());
    }
    let exact = fixed(material.log10_z(0, "quadrature", 0)?, 2);
    let so_far =
        frame.ln_z.map(|ln_z| format!(" Estimate of log₁₀ Z: {} (exact: {exact}).", fixed(to_dex(ln_z), 2)));
    Some(Picture::new(chart, format!("{}{}", frame.caption, so_far.unwrap_or_default())))
}

fn conclusion(material: &Material) -> Option<Conclusion> {
    let exact = material.log10_z(0, "quadrature", 0)?;
    let errors: Vec<f64> =
        METHODS.iter().map(|id| Some(material.log10_z(0, id, 0)? - exact)).collect::<Option<_>>()?;
    Some(Conclusion {
        holds: errors.iter().all(|error| error.abs() < 0.088),
        text: format!(
            "All three land close to the exact value. In dex, Laplace is off by {}, importance sampling by {}, and \
             nested sampling by {}. One smooth peak is easy for everyone.",
            signed(errors[0], 3),
            signed(errors[1], 3),
            signed(errors[2], 3)
        ),
    })
}
