//! Widening a prior leaves the orbit as it was, and lowers the evidence.

use super::parts::{star, study};
use super::{Block, Conclusion, Control, Exhibit, Lesson, Material, Picture};
use crate::math::real::log10;
use crate::model::{PeriodPrior, PeriodRange};
use crate::plots::{Axis, Chart, Layer, Point, Tip};
use crate::study::Study;
use crate::study::export::number::{factor, fixed, signed};

const PERIODS: [(f64, f64); 5] = [(22.0, 24.0), (20.0, 26.0), (15.0, 35.0), (5.0, 100.0), (1.25, 1e4)];
const PERIOD_STOPS: &[&str] = &["22 to 24 d", "20 to 26 d", "15 to 35 d", "5 to 100 d", "1.25 to 10,000 d"];
const AMPLITUDES: [f64; 5] = [10.0, 100.0, 1e3, 1e4, 1e5];
const AMPLITUDE_STOPS: &[&str] = &["10 m/s", "100 m/s", "1 km/s", "10 km/s", "100 km/s"];

pub static LESSON: Lesson = Lesson {
    title: "The prior matters",
    introduction: &[
        Block::Text(
            "This star has one planet, at 23 days. Two astronomers analyse the same data. One knows from transits \
             that the period lies between 22 and 24 days. The other allows anything from 1.25 to 10,000 days.",
        ),
        Block::Text(
            "Both spread their belief evenly over the logarithm of the period, and both priors add up to one:",
        ),
        Block::Formula(
            "<mi>p</mi><mrow><mo>(</mo><mi>P</mi><mo>)</mo></mrow><mo>=</mo><mfrac><mn>1</mn><mrow><mi>P</mi>\
             <mspace width='0.2em'/><mi>ln</mi><mo stretchy='false'>(</mo><msub><mi>P</mi><mtext>max</mtext></msub><mo>/</mo><msub>\
             <mi>P</mi><mtext>min</mtext></msub><mo stretchy='false'>)</mo></mrow></mfrac>",
        ),
    ],
    question: "Both find the same orbit. How does the second astronomer's evidence for the planet compare?",
    choices: &["It is the same", "It is about a hundred times lower", "It is higher: more periods could fit"],
    answer: 1,
    star: None,
    studies: |_| studies(),
    probes: |_| Vec::new(),
    exhibits: &[
        Exhibit {
            title: "Widen the range of periods",
            control: Control::Slider { label: "Periods allowed", stops: PERIOD_STOPS },
            draw: |material, position| {
                let axis = Axis::log("Width of the prior, in powers of ten");
                ladder(material, 0, position, axis, PERIODS.map(|(min, max)| log10(max / min)), PERIOD_STOPS)
            },
        },
        Exhibit {
            title: "Widen the range of K",
            control: Control::Slider { label: "Largest K allowed", stops: AMPLITUDE_STOPS },
            draw: |material, position| {
                ladder(
                    material,
                    PERIODS.len(),
                    position,
                    Axis::log("Largest K (m/s)"),
                    AMPLITUDES,
                    AMPLITUDE_STOPS,
                )
            },
        },
    ],
    conclusion,
    afterword: &[Block::Text(
        "This is no fault: a planet found where it was predicted is more convincing than one found after looking \
         everywhere. But an evidence means nothing without its prior, so always publish both. The range of K matters \
         less only because its prior is logarithmic too, and thins out slowly.",
    )],
};

fn studies() -> Vec<Study> {
    let under = |(min, max): (f64, f64), largest_amplitude: f64| {
        let mut study = study(star(&[(23.0, 3.0)], 60, 250.0), 0..=1, &["reference"]);
        study.model.priors.period = PeriodPrior::Shared(PeriodRange { min, max });
        study.model.priors.amplitude.max = largest_amplitude;
        study
    };
    let by_period = PERIODS.map(|range| under(range, 1e3));
    by_period.into_iter().chain(AMPLITUDES.map(|largest| under(PERIODS[4], largest))).collect()
}

/// log₁₀ of Z₁ / Z₀, and the medians of P and K.
fn finding(material: &Material, study: usize) -> Option<(f64, f64, f64)> {
    let one = material.result(study, "reference", 1)?;
    Some((
        one.log10_z? - material.log10_z(study, "reference", 0)?,
        one.parameters[0].median,
        one.parameters[1].median,
    ))
}

fn ladder(
    material: &Material,
    first: usize,
    position: usize,
    axis: Axis,
    places: [f64; 5],
    names: &[&str],
) -> Option<Picture> {
    let findings: Vec<_> =
        (first..first + places.len()).map(|study| finding(material, study)).collect::<Option<_>>()?;
    let point = |index: usize| {
        Point::new(places[index], findings[index].0)
            .tip(Tip::new(names[index]).field("log₁₀ Z₁ / Z₀", fixed(findings[index].0, 2)))
    };
    let top = findings[0].0;
    let chart = Chart::new(axis, Axis::linear("log₁₀ Z₁ / Z₀").range(top - 2.4, top + 0.3))
        .with(Layer::line((0..places.len()).map(|index| (places[index], findings[index].0))))
        .with(Layer::points((0..places.len()).map(point)).size(3.5))
        .with(Layer::points([point(position)]).series(1).size(7.0).label("Your prior"));
    let (log10_ratio, period, amplitude) = findings[position];
    let (period, amplitude, change) = (fixed(period, 1), fixed(amplitude, 1), signed(log10_ratio - top, 2));
    let caption = format!(
        "The orbit found: P = {period} d, K = {amplitude} m/s. Change in log₁₀ Z from the narrowest prior: {change}."
    );
    Some(Picture::new(chart, caption))
}

fn conclusion(material: &Material) -> Option<Conclusion> {
    let (narrow, broad) = (finding(material, 0)?, finding(material, 4)?);
    let amplitude_cost = finding(material, 5)?.0 - finding(material, 9)?.0;
    let width = |(min, max): (f64, f64)| log10(max / min);
    let (period_cost, widening) = (narrow.0 - broad.0, log10(width(PERIODS[4]) / width(PERIODS[0])));
    Some(Conclusion {
        holds: (period_cost - widening).abs() < 0.05
            && (narrow.1 - broad.1).abs() < 0.05
            && amplitude_cost > 0.3,
        text: format!(
            "The broad prior is {} times wider in ln P, and the evidence is {} times lower, for the very same orbit. \
             Raising the largest K from 10 m/s to 100 km/s costs a factor of {}.",
            factor(widening),
            factor(period_cost),
            factor(amplitude_cost)
        ),
    })
}
