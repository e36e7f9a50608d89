//! Rearranging layouts made for the eye, so that one row is one measurement and one cell is one value.

use super::table::{Column, Row, Table, is_value, plus_minus};
use super::unit::SECONDS_IN_DAY;
use super::{date, names, number};

impl Table {
    pub fn tidy(&mut self) {
        self.unstack();
        self.apply_masks();
        self.join_two_part_time();
        self.join_calendar_columns();
        for column in (0..self.columns.len()).rev() {
            self.read_brackets(column);
            let is_pair = |cell: &str| plus_minus(cell).is_some_and(|(a, b)| is_value(a) && is_value(b));
            if self.mostly(column, is_pair) {
                self.split_plus_minus(column);
            } else if self.holds_dates(column) && self.mostly(column + 1, |cell| date::clock(cell).is_some())
            {
                self.join_date_and_clock(column);
            }
        }
    }

    /// Accountants write -1.5 as (1.5) or 1.5-, and spreadsheets offer both. Papers bracket uncertainties, and
    /// the values that they reject.
    fn read_brackets(&mut self, column: usize) {
        let is_marked = |cell: &str| number::without_accounting_sign(cell).is_some();
        let marked = self.cells(column).filter(|cell| is_marked(cell)).count();
        if marked == 0 || self.cells(column).any(|cell| cell.starts_with('-')) {
            return;
        }
        let name = self.columns[column].name.clone();
        let are_all = marked == self.cells(column).count();
        let is_sigma = names::sigma_subject(&name).is_some() || are_all && name.is_empty() && column > 1;
        let plain = |cell: &str| number::parse_either(number::without_accounting_sign(cell).unwrap_or(cell));
        let sizes: Vec<f64> = self.cells(column).filter_map(plain).collect();
        // Values that keep far from zero have one sign, so brackets on some of them mean something else.
        let nears_zero = sizes.iter().any(|&size| size <= 0.0) || {
            let least = sizes.iter().copied().fold(f64::INFINITY, f64::min);
            sizes.iter().any(|&size| size > 2.0 * least)
        };
        if !are_all && (is_sigma || !nears_zero) {
            return;
        }
        for cell in self.rows.iter_mut().filter_map(|row| row.cells.get_mut(column)) {
            if let Some(digits) = number::without_accounting_sign(cell) {
                *cell = format!("{}{digits}", if is_sigma { "" } else { "-" });
            }
        }
        if !is_sigma {
            let place = column + 1;
            self.notes
                .push(format!("In column {place}, numbers written as (1.5) or 1.5- were read as negative."));
        }
    }

    /// astropy can write a column "rv.mask", which is true where "rv" has no value.
    fn apply_masks(&mut self) {
        for mask in (1..self.columns.len()).rev() {
            if self.columns[mask].name.strip_suffix(".mask") == Some(&self.columns[mask - 1].name) {
                for row in self.rows.iter_mut().filter(|row| row.cell(mask).starts_with(['T', 't', '1'])) {
                    row.cells[mask - 1].clear();
                }
                self.remove_column(mask);
            }
        }
    }

    /// astropy can write a time as the sum of "time.jd1" and "time.jd2".
    fn join_two_part_time(&mut self) {
        let is_pair = |pair: &[Column]| {
            let [first, second] = [0, 1].map(|at| pair[at].name.to_lowercase());
            first.strip_suffix("jd1").is_some_and(|stem| second.strip_suffix("jd2") == Some(stem))
        };
        let Some(column) = self.columns.windows(2).position(is_pair) else { return };
        // The start and the end of an exposure may have such names too.
        if !self.mostly(column + 1, |cell| number::parse_either(cell).is_some_and(|part| part.abs() <= 1.0)) {
            return;
        }
        for row in self.rows.iter_mut().filter(|row| column < row.cells.len()) {
            let [whole, part] = [column, column + 1].map(|at| number::parse_either(row.cell(at)));
            row.cells[column] =
                whole.zip(part).map_or(String::new(), |(whole, part)| (whole + part).to_string());
        }
        let name = format!("{} + jd2", self.columns[column].name);
        self.columns[column] = Column::described(&name, "d", "");
        self.remove_column(column + 1);
    }

    /// A year, a month and a day, and perhaps the hour, the minute and the second, each in its own column.
    fn join_calendar_columns(&mut self) {
        const PARTS: [&[&str]; 6] = [
            &["year", "yr", "yyyy"],
            &["month", "mon", "mo", "mm"],
            &["day", "dd"],
            &["hour", "hr", "hh"],
            &["minute", "min", "mm"],
            &["second", "sec", "ss"],
        ];
        const DAY: usize = 2;
        /// In an hour, a minute and a second.
        const SECONDS: [f64; 3] = [3600.0, 60.0, 1.0];
        let joined: Vec<String> = self.columns.iter().map(|column| names::joined(&column.name)).collect();
        let parts_from = |first: usize| {
            let is_part = |(name, ends): &(&String, &[&str])| ends.iter().any(|end| name.ends_with(end));
            joined[first..].iter().zip(PARTS).take_while(is_part).count()
        };
        let Some(first) = (0..joined.len()).find(|&first| parts_from(first) > DAY) else { return };
        let count = parts_from(first);
        let is_other_time = |column: usize| {
            let is_time =
                names::time_points(&self.columns[column].name).is_some() && self.holds_numbers(column);
            is_time && !(first..first + count).contains(&column)
        };
        if (0..joined.len()).any(is_other_time) {
            return;
        }
        let has_clock = self.mostly(first + count, |cell| date::clock(cell).is_some());
        for row in self.rows.iter_mut().filter(|row| first < row.cells.len()) {
            let part = |index: usize| row.cell(first + index);
            let day = date::julian_date(&format!("{} {:0>2} {}", part(0), part(1), part(DAY)), true);
            let clock =
                (DAY + 1..count).zip(SECONDS).map(|(at, unit)| Some(number::parse_either(part(at))? * unit));
            let day = if has_clock { day.zip(date::clock(part(count))).map(|(a, b)| a + b) } else { day };
            let time =
                day.zip(clock.sum::<Option<f64>>()).map(|(day, seconds)| day + seconds / SECONDS_IN_DAY);
            row.cells[first] = time.map_or(String::new(), |time| format!("{time:.8}"));
        }
        let sources = self.names()[first..first + count].join(", ");
        self.notes.push(format!("{sources} were joined into Julian dates, with no barycentric correction."));
        self.columns[first] = Column::described("Julian date", "d", "");
        (1..count).for_each(|_| self.remove_column(first + 1));
    }

    fn remove_column(&mut self, column: usize) {
        self.columns.remove(column);
        self.rows
            .iter_mut()
            .filter(|row| column < row.cells.len())
            .for_each(|row| _ = row.cells.remove(column));
    }

    /// Journals set a long table as two or three blocks side by side.
    fn unstack(&mut self) {
        let names = self.names();
        let repeats = |width: &usize| names.chunks(*width).all(|block| block == &names[..*width]);
        let named = names.first().is_some_and(|name| !name.is_empty());
        let Some(width) = (2..=names.len() / 2).find(repeats).filter(|_| named) else { return };
        self.notes.push(format!("The table's {} blocks side by side were read as one.", names.len() / width));
        self.columns.truncate(width);
        let blocks = |row: &Row| -> Vec<Row> {
            let filled =
                row.cells.chunks(width).filter(|block| !block.iter().all(|cell| number::is_missing(cell)));
            filled.map(|block| Row { line: row.line, cells: block.to_vec() }).collect()
        };
        self.rows = self.rows.iter().flat_map(blocks).collect();
    }

    fn split_plus_minus(&mut self, column: usize) {
        let source = &mut self.columns[column];
        let name = plus_minus(&source.name).map_or(source.name.as_str(), |(name, _)| name).to_string();
        let unit = format!("{} {}", source.unit, source.name);
        *source = Column::described(&name, &unit, &source.description);
        let sigma_name = if name.is_empty() { name } else { format!("error of {name}") };
        self.columns.insert(column + 1, Column::described(&sigma_name, &unit, ""));
        for row in self.rows.iter_mut().filter(|row| column < row.cells.len()) {
            let cell = row.cells[column].clone();
            let (value, sigma) = plus_minus(&cell).unwrap_or((&cell, ""));
            row.cells.splice(column..=column, [value.into(), sigma.into()]);
        }
    }

    fn join_date_and_clock(&mut self, column: usize) {
        if column + 1 < self.columns.len() {
            self.columns.remove(column + 1);
        }
        for row in self.rows.iter_mut().filter(|row| column + 1 < row.cells.len()) {
            let clock = row.cells.remove(column + 1);
            row.cells[column] = format!("{} {clock}", row.cells[column]).trim().into();
        }
    }
}
