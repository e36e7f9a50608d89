//! One invented star, written in each format's style.

use rv_evidence::data::Dataset;

use crate::{fixture, invented_star, reading, velocities};

pub const FIXTURES: [(&str, &str); 12] = [
    ("plain.txt", "plain columns"),
    ("commented.dat", "plain columns"),
    ("columns.csv", "CSV"),
    ("columns.tsv", "tab-separated"),
    ("radvel.txt", "plain columns"),
    ("dace.rdb", "rdb"),
    ("ipac.tbl", "IPAC"),
    ("aas.mrt", "AAS machine-readable"),
    ("vizier.tsv", "VizieR"),
    ("deluxetable.tex", "LaTeX"),
    ("tabular.tex", "LaTeX"),
    ("astropy.ecsv", "ECSV"),
];

#[test]
fn every_format_gives_the_same_data_without_a_question() {
    for (name, format) in FIXTURES {
        let reading = reading(fixture(name));
        let file = &reading.files[0];
        assert_eq!(velocities(&reading), invented_star(), "{name}");
        assert_eq!(file.format, format, "{name}");
        assert_eq!((&file.skipped[..], &file.questions[..]), (&[][..], &[][..]), "{name}");
    }
}

#[test]
fn systemic_activity_columns_are_not_instruments() {
    let star = invented_star();
    let expected = Dataset::single("star", star.times, star.velocities, star.sigmas);
    assert_eq!(velocities(&reading(fixture("systemic.vels"))), expected);
}
