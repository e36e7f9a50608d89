//! Splitting one table of many stars into a dataset for each.

use super::meaning::stars::Star;
use super::meaning::{self, Columns};
use super::report::{FileReading, ReadError, Reading};
use super::request::{InputFile, ReadOptions};
use super::table::{Row, Table, shortened};
use super::{MAX_LINES_OF_SURVEY, combine, containers, load_table, preview};
use crate::data::dataset::MAX_NAME_CHARS;

/// Each star's name and its reading, in the order of the table. Each is read when it is asked for.
pub struct Stars {
    /// Holds the rows of one star at a time.
    table: Table,
    columns: Columns,
    options: ReadOptions,
    /// What is true of the whole table.
    report: FileReading,
    remaining: std::vec::IntoIter<(String, Vec<Row>)>,
}

/// `None` for a file of one star, for one whose star the options choose, and for one that cannot be read:
/// `read` gives its data, or the cause. The limit on rows holds for each star, not for the table.
pub fn split_stars(file: &InputFile) -> Option<Stars> {
    let options = file.options.star.is_none().then(|| file.options.clone())?;
    let mut report = FileReading::named(&file.name);
    let mut table = load_table(file, containers::tables, MAX_LINES_OF_SURVEY, &mut report).ok()?;
    let columns = meaning::find_columns(&table, &options, &mut report).ok()?;
    let (_, stars) =
        meaning::stars::find(&table, columns, &options, &report.columns).filter(|(_, all)| all.len() > 1)?;
    let unsplit = std::mem::take(&mut report.skipped).len();
    if unsplit > 0 {
        report.note(format!(
            "{unsplit} lines of the table could not be split into its columns, and belong to no star."
        ));
    }
    let with_rows = |star: Star| (shortened(&star.name, MAX_NAME_CHARS), table.take_rows(&star.rows));
    let remaining = stars.into_iter().map(with_rows).collect::<Vec<_>>().into_iter();
    Some(Stars { table, columns, options, report, remaining })
}

impl Iterator for Stars {
    type Item = (String, Result<Reading, ReadError>);

    fn next(&mut self) -> Option<Self::Item> {
        let (name, rows) = self.remaining.next()?;
        self.table.rows = rows;
        let mut report =
            FileReading { name: name.clone(), preview: preview(&self.table), ..self.report.clone() };
        let reading = match meaning::extract(&self.table, self.columns, &self.options, &mut report) {
            Ok(part) => combine::combine(vec![part], vec![report]),
            Err(refusal) => Err(ReadError::in_last_of(vec![report], &refusal)),
        };
        Some((name, reading))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.remaining.size_hint()
    }
}

impl ExactSizeIterator for Stars {}
