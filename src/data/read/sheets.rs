//! Which of a file's tables is read: a workbook's sheets, a FITS file's extensions, a paper's tables.

use super::names;
use super::refusal::{Refusal, listed};
use super::report::FileReading;
use super::request::{Choice, ReadOptions};
use super::table::{Column, LONGEST_QUOTE, MAX_CELLS, Table, shortened};

/// Joins the tables that have the same columns, each as an instrument.
const ALL: &str = "all";

/// The one that the user chose, or else the longest of those that name most of the columns needed.
pub(super) fn choose(
    mut tables: Vec<Table>,
    options: &ReadOptions,
    report: &mut FileReading,
) -> Result<Table, Refusal> {
    tables.retain(|table| !table.rows.is_empty());
    let labels: Vec<String> = tables.iter().map(label).collect();
    let roles: Vec<usize> = tables.iter().map(|table| names::roles_named(&table.names())).collect();
    let mut ranked: Vec<usize> = (0..tables.len()).collect();
    ranked.sort_by_key(|&index| std::cmp::Reverse((roles[index], tables[index].rows.len())));
    let best = *ranked.first().ok_or(Refusal::NoRows)?;
    let is_alike: Vec<bool> = tables.iter().map(|table| have_same_columns(table, &tables[best])).collect();
    let can_be_joined = is_alike.iter().filter(|&&is| is).count() > 1;
    let chosen = match options.table.as_deref().map(str::trim) {
        Some(ALL) if can_be_joined => {
            let named = tables.into_iter().zip(labels).zip(is_alike);
            return joined(named.filter_map(|(named, is_alike)| is_alike.then_some(named)).collect());
        }
        // The option holds for every file of a star, and some have only one table.
        Some(wanted) if wanted != ALL && tables.len() > 1 => {
            let numbered = wanted.parse::<usize>().ok().filter(|number| (1..=tables.len()).contains(number));
            let named = labels.iter().position(|label| label.eq_ignore_ascii_case(wanted));
            let absent = || Refusal::NoSuchTable { wanted: wanted.into(), tables: listed(&labels) };
            numbered.map(|number| number - 1).or(named).ok_or_else(absent)?
        }
        Some(_) => best,
        None => {
            ranked.retain(|&index| roles[index] == roles[best]);
            let answer = |&index: &usize| (labels[index].clone(), Choice::Table((index + 1).to_string()));
            let all = can_be_joined.then(|| ("All, as instruments".into(), Choice::Table(ALL.into())));
            if ranked.len() > 1 {
                report.assume(
                    "Several tables could hold the velocities. Which is wanted?",
                    ranked.iter().map(answer).chain(all),
                );
            }
            best
        }
    };
    if tables.len() > 1 {
        report.note(format!("The file holds {} tables. Only \"{}\" was read.", tables.len(), labels[chosen]));
    }
    Ok(tables.swap_remove(chosen))
}

fn label(table: &Table) -> String {
    match table.title.as_str() {
        "" => format!("the table at line {}", table.rows[0].line),
        title => shortened(title, LONGEST_QUOTE),
    }
}

fn have_same_columns(a: &Table, b: &Table) -> bool {
    let same = |(a, b): (&Column, &Column)| (&a.name, &a.unit) == (&b.name, &b.unit);
    a.columns.len() == b.columns.len() && a.columns.iter().zip(&b.columns).all(same)
}

/// With one more column, which holds each table's label.
fn joined(mut tables: Vec<(Table, String)>) -> Result<Table, Refusal> {
    let (mut rows, mut skipped) = (Vec::new(), Vec::new());
    for (table, label) in &mut tables {
        if (rows.len() + table.rows.len()) * table.columns.len() > MAX_CELLS {
            return Err(Refusal::TooManyCells);
        }
        for row in &mut table.rows {
            row.cells.resize(table.columns.len(), String::new());
            row.cells.push(label.clone());
        }
        rows.append(&mut table.rows);
        skipped.append(&mut table.skipped);
    }
    let (mut first, _) = tables.swap_remove(0);
    first.columns.push(Column::named("instrument"));
    Ok(Table { rows, skipped, ..first })
}
