//! Why a file cannot be read. Each reads on from "Cannot read star.csv: ".

use super::table::{MAX_CELLS, MAX_COLUMNS};
use crate::data::dataset::ROW_LIMIT;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error("it is larger than the limit of 20 MB.")]
    TooLarge,
    #[error("the {0} unpacks to more than the limit of 20 MB.")]
    UnpacksTooLarge(&'static str),
    #[error("the XML in this {container} is nested more than {limit} deep, which is the limit.")]
    NestedTooDeep { container: &'static str, limit: usize },
    #[error("it is a damaged {container}: {cause}.")]
    Damaged { container: &'static str, cause: String },
    /// Something that holds no table, or none that we read, with advice on what to do.
    #[error("{0}")]
    Unsupported(&'static str),
    #[error("it is empty.")]
    Empty,
    #[error("it has over {0} lines, and {ROW_LIMIT}")]
    TooManyLines(usize),
    #[error("it has {0} rows; {ROW_LIMIT}")]
    TooManyRows(usize),
    #[error(
        "it has over {MAX_COLUMNS} columns or {} million cells. Keep only the columns needed.",
        MAX_CELLS / 1_000_000
    )]
    TooManyCells,
    #[error(
        "no line holds a time, a velocity and an uncertainty. \
         Expected a table with those three columns, one measurement to a line."
    )]
    NoTable,
    #[error("its table has no rows of numbers.")]
    NoRows,
    #[error("no row can be used. On line {line}, {reason}.")]
    NoUsableRow { line: usize, reason: String },
    #[error("it has no column \"{wanted}\". Its columns are: {columns}.")]
    NoSuchColumn { wanted: String, columns: String },
    #[error("it has no table \"{wanted}\". Its tables are: {tables}.")]
    NoSuchTable { wanted: String, tables: String },
    #[error(
        "it has no column of {lacking}. A time, a velocity and its uncertainty are needed; it has: {columns}."
    )]
    LacksRole { lacking: &'static str, columns: String },
    #[error("its column \"{0}\" should hold the velocities, but holds few numbers or none.")]
    NoNumbers(String),
    #[error("the time, the velocity and the uncertainty must be three different columns.")]
    SharedColumn,
    #[error("it is a light curve: \"{0}\" holds brightnesses, not velocities.")]
    LightCurve(String),
    #[error("it has no rows for a star named \"{0}\".")]
    NoSuchStar(String),
    /// The question is in the file's account too, with its answers.
    #[error("{0}")]
    Unanswered(String),
}

impl Refusal {
    pub(super) fn damaged(container: &'static str, cause: impl std::fmt::Display) -> Self {
        /// A library's message may quote the file.
        const LONGEST_CAUSE: usize = 200;
        let cause = super::table::shortened(&cause.to_string(), LONGEST_CAUSE);
        Self::Damaged { container, cause: cause.trim_end_matches('.').into() }
    }
}

/// The columns' names for a message. A pipeline's table has hundreds.
pub(super) fn listed(labels: &[String]) -> String {
    const MOST_LISTED: usize = 40;
    listed_up_to(labels, MOST_LISTED)
}

pub(super) fn listed_up_to(labels: &[String], most: usize) -> String {
    let shown = labels[..labels.len().min(most)].join(", ");
    if labels.len() > most { format!("{shown} and {} more", labels.len() - most) } else { shown }
}
