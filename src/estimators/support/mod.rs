//! What several estimators share: the runs that they read, their checks, and the wording of their entries.

pub mod chains;
pub mod checks;
pub mod cross_check;
pub mod held_out;
pub mod ladders;
pub mod linearised;
pub mod multinest;
pub mod nests;
pub mod pursuit;

use super::{Context, Setting, Sizing};
use crate::samplers::cube::Cube;

/// A citation of a journal article, with its BibTeX.
macro_rules! article {
    ($short:literal, $key:literal, $authors:literal, $title:literal, $journal:literal, $year:literal,
     $volume:literal, $pages:literal) => {
        $crate::estimators::Citation {
            short: $short,
            bibtex: concat!(
                "@article{",
                $key,
                ",\n  author = {",
                $authors,
                "},\n  title = {{",
                $title,
                "}},\n  journal = {",
                $journal,
                "},\n  year = {",
                $year,
                "},\n  volume = {",
                $volume,
                "},\n  pages = {",
                $pages,
                "}\n}"
            ),
        }
    };
}
pub(super) use article;

/// Why most runs end.
pub const USED_BUDGET: &str = "used its budget";

/// A setting that takes whole numbers.
pub const fn count(
    key: &'static str,
    label: &'static str,
    help: &'static str,
    defaults: [f64; 3],
    limits: [f64; 2],
) -> Setting {
    Setting { key, label, help, defaults, min: limits[0], max: limits[1], whole: true }
}

/// A setting that takes any number within its limits.
pub const fn number(
    key: &'static str,
    label: &'static str,
    help: &'static str,
    defaults: [f64; 3],
    limits: [f64; 2],
) -> Setting {
    Setting { whole: false, ..count(key, label, help, defaults, limits) }
}

pub fn cube(context: &Context) -> Cube {
    let model = context.problem().ok().map(|problem| context.rv_target(problem, context.planets));
    Cube::new(context.target(), model)
}

/// The cost of one periodogram for each planet.
pub fn scan_cost(sizing: &Sizing) -> f64 {
    6.0 * sizing.frequencies.min(5e4) * sizing.planets as f64
}
