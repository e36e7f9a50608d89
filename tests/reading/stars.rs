//! Tables of several stars.

use rv_evidence::data::{InputFile, split_stars};

use crate::spellings::{plain, table};
use crate::{answered, reading};

fn three_stars() -> String {
    let name = |row: usize| ["HD 1", "HD 2", "hd2", "HD 3"][row / 6];
    table("star,bjd,rv,err", |row| format!("{},{}", name(row), plain(row)))
}

#[test]
fn the_star_with_most_rows_is_assumed_and_the_others_are_offered() {
    let first = reading(three_stars());
    assert_eq!(first.dataset.rows(), 12);
    let answers = &first.files[0].questions[0].answers;
    let rows = answers.iter().map(|answer| answered(three_stars(), &answer.choice).dataset.rows());
    assert_eq!(Vec::from_iter(rows), [12, 6, 6, 24]);
}

#[test]
fn a_table_splits_into_its_stars() {
    let stars = split_stars(&InputFile::new("all", three_stars().into())).unwrap();
    let found = stars.map(|(name, reading)| format!("{name}: {}", reading.unwrap().dataset.rows()));
    assert_eq!(Vec::from_iter(found), ["HD 1: 6", "HD 2: 12", "HD 3: 6"]);
    assert!(split_stars(&InputFile::new("one", table("bjd,rv,err", plain).into())).is_none());
}
