//! The real stars that the page offers. `scripts/add-stars` puts their files into the site when it is built.

use crate::data::{InputFile, VelocityUnit};
use crate::study::{DataSource, Study};

#[derive(Debug, PartialEq)]
pub struct RealStar {
    /// The value of a link's `star`.
    pub id: &'static str,
    pub name: &'static str,
    /// Why it is worth a look, in a few words.
    pub hook: &'static str,
    pub story: &'static str,
    /// Within `$RV_EVIDENCE_DATA`.
    pub source: &'static str,
    /// Link keys that it opens with, beyond those of any upload.
    pub settings: &'static [(&'static str, &'static str)],
}

pub static HD_41248: RealStar = RealStar {
    id: "hd-41248",
    name: "HD 41248",
    hook: "planets that were spots",
    story: "Two planets, at 18 and 25 days, were announced for this star in 2013. More HARPS spectra then showed \
            that the signals come and go, and that the star's spots turn once in about 25 days.",
    source: "active-stars/hd41248.dat",
    settings: &[],
};

pub static STARS: [&RealStar; 5] = [
    &RealStar {
        id: "51-peg",
        name: "51 Peg",
        hook: "the first planet",
        story: "In 1995 Mayor and Queloz found a giant planet that circles this Sun-like star every 4.2 days, and \
                it won them a Nobel Prize. These velocities are from Lick Observatory, which confirmed it.",
        source: "rv-files/51peg_lick.rv",
        settings: &[],
    },
    &RealStar {
        id: "hd-164922",
        name: "HD 164922",
        hook: "a family of planets",
        story: "A planet like Saturn, at 1,200 days, was found here in 2006, and three smaller ones since. These \
                nineteen years of velocities come from three instruments, each with its own zero point.",
        source: "rv-files/hd164922.txt",
        settings: &[],
    },
    &RealStar {
        id: "corot-7",
        name: "CoRoT-7",
        hook: "planets under spots",
        story: "The CoRoT satellite saw a rocky planet cross this young star every 20 hours. Its spots move the \
                velocities more than its planets do, so astronomers argued for years over how many there are.",
        source: "active-stars/corot7.txt",
        settings: &[("period", "0.5-10000")],
    },
    &HD_41248,
    &RealStar {
        id: "sun",
        name: "The Sun",
        hook: "where we know the answer",
        story: "HARPS-N watched the Sun as a star for three years, and the pull of the known planets was taken \
                out. So any planet that turns up here is false: all that is left is the Sun's own activity.",
        source: "active-stars/sun.txt",
        settings: &[("trend", "linear")],
    },
];

impl RealStar {
    pub fn find(id: &str) -> Option<&'static Self> {
        STARS.into_iter().find(|star| star.id.eq_ignore_ascii_case(id))
    }

    /// The star whose name these data bear.
    pub fn of(data: &DataSource) -> Option<&'static Self> {
        let DataSource::Upload(dataset) = data else { return None };
        STARS.into_iter().find(|star| star.name == dataset.name)
    }

    pub fn path_in_site(&self) -> String {
        format!("stars/{}.txt", self.id)
    }

    /// Its file, to be read under its name. None of them states its unit.
    pub fn input(&self, bytes: Vec<u8>) -> InputFile {
        let mut file = InputFile::new(self.name, bytes);
        file.options.velocity_unit = VelocityUnit::ALL.into_iter().find(|unit| unit.symbol() == "m/s");
        file
    }

    pub fn study(&self, data: DataSource) -> Study {
        let mut study = Study::new(data).automatic();
        for (name, value) in self.settings {
            study.set(name, value).expect("a star's settings are valid");
        }
        study
    }
}
