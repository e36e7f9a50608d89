//! The planets of HD 41248, which were its spots.

use super::parts::spotted_star;
use super::stars::HD_41248;
use super::{Block, Conclusion, Control, Exhibit, Lesson, Material, Picture};
use crate::estimators::Interval;
use crate::plots::results::{noise_models, rotation_posterior};
use crate::study::export::number::{self, factor, percent, short};
use crate::study::{ResultRow, Study};

const MOST: usize = 2;

pub static LESSON: Lesson = Lesson {
    title: "The planets that were starspots",
    introduction: &[
        Block::Text(
            "In 2013 two planets were announced around HD 41248, at 18 and 25 days. A year later, with more spectra \
             from HARPS, another team argued that they were the work of spots on the star.",
        ),
        Block::Text(
            "In lesson 7 we knew the spots' rotation and lifetime. For a real star nobody does, so they become four \
             more parameters, and the evidence averages over them too. That costs the spots a factor, just as a \
             planet's period costs the planet. We look for up to two planets between 5 and 100 days, with white \
             noise and with spots.",
        ),
    ],
    question: "Which model will have the greatest evidence?",
    choices: &["Two planets and white noise", "Planets and spots together", "Spots alone"],
    answer: 2,
    star: Some(&HD_41248),
    studies: |data| vec![Study { auto_noise: true, ..spotted_star(data, 0..=MOST) }],
    probes: |_| Vec::new(),
    exhibits: &[
        Exhibit {
            title: "Every model, side by side",
            control: Control::None,
            draw: |material, _| {
                let caption = "Under white noise planets are a great gain. With spots they only cost.";
                Some(Picture::new(noise_models(material.study(0)?)?, caption))
            },
        },
        Exhibit { title: "The rotation that the spots reveal", control: Control::None, draw: rotation },
    ],
    conclusion,
    afterword: &[Block::Text(
        "A planet keeps perfect time for ever. Spots come and go, so their wave drifts in phase and size, and it takes \
         one false planet after another to follow it. A new planet close to the last one's period is a warning sign.",
    )],
};

fn result<'a>(material: &'a Material, noise: &str, planets: usize) -> Option<&'a ResultRow> {
    material.study(0)?.reference(noise, planets)
}

fn medians(row: &ResultRow, quantity: &str) -> Vec<String> {
    let own = |interval: &&Interval| interval.column.quantity == quantity;
    row.parameters.iter().filter(own).map(|interval| short(interval.median)).collect()
}

fn rotation(material: &Material, _: usize) -> Option<Picture> {
    let chart = rotation_posterior(result(material, "activity", 0)?.posterior.as_ref()?, None)?;
    let periods = number::list(&medians(result(material, "white", MOST)?, "period"));
    Some(Picture::new(chart, format!("White noise puts its two planets at {periods} days.")))
}

fn conclusion(material: &Material) -> Option<Conclusion> {
    let verdict = material.study(0)?.report.verdict.as_ref()?;
    let evidence = |noise, planets| result(material, noise, planets)?.log10_z;
    let (quiet, spots) = (evidence("white", 0)?, evidence("activity", 0)?);
    let planets = evidence("white", 1)?.max(evidence("white", MOST)?);
    Some(Conclusion {
        holds: planets > quiet + 3.0 && spots > planets + 1.0 && verdict.planets == 0,
        text: format!(
            "With white noise, planets beat none by a factor of {}. But spots that turn every {} days, with no planet \
             at all, beat those planets by a factor of {}. Over both noise models, {} has a probability of {}.",
            factor(planets - quiet),
            medians(result(material, "activity", 0)?, "rotation").concat(),
            factor(spots - planets),
            number::planets(verdict.planets),
            percent(verdict.probability)
        ),
    })
}
