//! What speaks for each numeric column as the time, the velocity or the uncertainty, taken by itself.

use std::collections::BTreeMap;

use super::contents::Contents;
use super::times::{FULL_JD, SHORT_JD};
use crate::data::indicator_names::{bare, kind_named, uncertainty_of};
use crate::data::read::names::{self, LOOSE};
use crate::data::read::table::{Column, Table};
use crate::data::read::unit;

// Points are rough log odds. `names` gives 6 to 12 for a name; a column's place gives at most 5.
/// For a role that its name does not claim, where it claims another.
const MISNAMED: f64 = -6.0;
/// For contents that no such column has. It outweighs the best of names, and a swap of two.
const IMPOSSIBLE: f64 = -40.0;
const UNLIKELY: f64 = -6.0;
pub(super) const DOUBTFUL: f64 = -3.0;
pub(super) const HINT: f64 = 1.0;
pub(super) const LIKELY: f64 = 3.0;
const CONVINCING: f64 = 6.0;
/// With this share of negative values a column is no uncertainty. Velocities about zero have twice as many.
pub(super) const TOO_MANY_NEGATIVE: f64 = 0.2;
/// This many names that differ only in a number are a spectrum's orders, not rival reductions.
const LENGTH_OF_A_SERIES: usize = 5;

/// Points for one role.
#[derive(Clone, Copy)]
pub(super) struct Points {
    pub name: f64,
    pub contents: f64,
}

pub(super) struct Candidate {
    pub column: usize,
    pub contents: Contents,
    /// For the time, the velocity and the uncertainty. `None` where it cannot have that role.
    pub points: [Option<Points>; 3],
    /// Which of the three its name claims.
    pub claims: [bool; 3],
    /// The candidate whose uncertainty its name says that it is.
    pub uncertainty_of: Option<usize>,
    pub has_own_sigma: bool,
    /// The candidate of which it is a better corrected form.
    pub corrects: Option<usize>,
    /// Whether it moves with the Earth, as a velocity without the barycentric correction does.
    pub follows_earth: bool,
}

/// The columns of numbers or dates, and those that the user chose, whatever they hold.
pub(super) fn candidates(table: &Table, chosen: &[Option<usize>]) -> Vec<Candidate> {
    let is_candidate = |&column: &usize| {
        table.holds_numbers(column) || table.holds_dates(column) || chosen.contains(&Some(column))
    };
    let judged =
        (0..table.columns.len()).filter(is_candidate).map(|column| (column, Contents::of(table, column)));
    let mut all: Vec<Candidate> =
        judged.map(|(column, contents)| Candidate::new(&table.columns[column], column, contents)).collect();
    let joined: Vec<String> =
        all.iter().map(|found| names::joined(&table.columns[found.column].name)).collect();
    let by_name: BTreeMap<&str, usize> =
        joined.iter().enumerate().rev().map(|(at, name)| (name.as_str(), at)).collect();
    let mut series: BTreeMap<&str, usize> = BTreeMap::new();
    joined.iter().for_each(|name| *series.entry(names::unnumbered(name)).or_default() += 1);
    for index in 0..all.len() {
        let subject = names::sigma_subject(&table.columns[all[index].column].name).filter(|s| !s.is_empty());
        let is_signed = all[index].contents.negative_share() >= TOO_MANY_NEGATIVE;
        let owner = |subject: String| names::owners_of(&subject).find_map(|name| by_name.get(name.as_str()));
        if let Some(&owner) = subject.and_then(owner) {
            all[index].uncertainty_of = Some(owner);
            all[owner].has_own_sigma |= !is_signed;
        }
        let stem = names::unnumbered(&joined[index]);
        if stem != joined[index] && series[stem] >= LENGTH_OF_A_SERIES && all[index].claims[1] {
            all[index].add_to_velocity(UNLIKELY);
        }
    }
    all
}

impl Candidate {
    fn new(described: &Column, column: usize, contents: Contents) -> Self {
        let name = described.name.as_str();
        let by_name = [names::time_points(name), names::velocity_points(name), names::sigma_points(name)];
        let is_other = names_something_else(name);
        let named =
            if by_name == [None; 3] && !is_other { by_description(&described.description) } else { by_name };
        let claims = named.map(|points| points.is_some());
        let is_julian = contents.mostly(|time| FULL_JD.contains(&time)) && !contents.is_dates;
        let unclaimed = if claims.contains(&true) { MISNAMED } else { 0.0 };
        let is_open = !is_other && !contents.is_dates && !claims[0];
        // A first column that counts 0, 1, 2 is no measurement, unless its name says so.
        let is_open = is_open && !(contents.counts_rows && column == 0 && contents.distinct > 2);
        let may_be = [!is_other && !claims[1] && !claims[2] || is_julian, is_open, is_open];
        let by_contents =
            [as_time(&contents, name, claims[0]), as_velocity(&contents, described), as_sigma(&contents)];
        let points = [0, 1, 2].map(|role| {
            let fits = role == 0 || !contents.is_dates;
            let name = named[role].or(may_be[role].then_some(unclaimed)).filter(|_| fits)?;
            Some(Points { name, contents: by_contents[role] })
        });
        Self {
            column,
            contents,
            points,
            claims,
            uncertainty_of: None,
            has_own_sigma: false,
            corrects: None,
            follows_earth: false,
        }
    }

    pub fn add_to_velocity(&mut self, points: f64) {
        self.points[1].iter_mut().for_each(|velocity| velocity.name += points);
    }
}

/// Such a column is never taken by its place. "S" could be a sigma, so a short name is not enough.
fn names_something_else(name: &str) -> bool {
    names::names_other_quantity(name)
        || names::names_brightness(name)
        || names::instrument_name(name).is_some()
        || names::star_rank(name).is_some()
        || (kind_named(name).is_some() || uncertainty_of(name).is_some()) && bare(name).len() > 2
}

/// A catalogue's explanation stands in for a name that we do not know.
fn by_description(description: &str) -> [Option<f64>; 3] {
    let lower = description.to_lowercase();
    let has = |words: &[&str]| words.iter().any(|word| lower.contains(word));
    let is_error = has(&["uncertaint", "error"]);
    let is_velocity = has(&["velocit"]) && !names::names_other_quantity(&lower);
    let is_time = has(&["julian", "time of", "epoch of", "date of"]);
    [is_time && !is_error && !is_velocity, is_velocity && !is_error, is_velocity && is_error]
        .map(|is| is.then_some(LOOSE))
}

pub(super) fn points_if(condition: bool, points: f64) -> f64 {
    if condition { points } else { 0.0 }
}

fn as_time(contents: &Contents, name: &str, is_named: bool) -> f64 {
    /// Days since any usual zero point have run into the hundreds.
    const FEWEST_DAYS: f64 = 100.0;
    /// Stacked series repeat each time, but not this often.
    const MOST_REPEATS: usize = 10;
    let is_julian = contents.mostly(|time| FULL_JD.contains(&time));
    let is_whole = contents.is_whole() || contents.is_dates && contents.mostly(|day| day.fract() == 0.5);
    let recurs = contents.can_be_judged()
        && (contents.is_codes() || contents.distinct * MOST_REPEATS < contents.sample.len());
    let faults = points_if(recurs, UNLIKELY) + points_if(is_whole, DOUBTFUL);
    if is_named {
        // Among named times the names decide: a shortened BJD is better than a full JD.
        return faults + points_if(is_julian && !contents.is_dates || names::is_julian(name), HINT);
    }
    let size = if is_julian {
        CONVINCING + LIKELY + points_if(contents.is_dates, DOUBTFUL)
    } else if contents.mostly(|time| SHORT_JD.contains(&time)) {
        LIKELY
    } else {
        points_if(contents.mostly(|time| time > FEWEST_DAYS), HINT)
    };
    let is_signed = contents.can_be_judged() && contents.negative_share() >= TOO_MANY_NEGATIVE;
    let order = if contents.is_ordered() { CONVINCING } else { points_if(is_signed, DOUBTFUL) };
    faults + size + if contents.counts_rows { DOUBTFUL } else { order }
}

fn as_velocity(contents: &Contents, described: &Column) -> f64 {
    let is_label = contents.can_be_judged()
        && (contents.distinct == 1 || contents.is_codes() && contents.distinct * 4 <= contents.sample.len());
    points_if(is_label, UNLIKELY)
        + points_if(contents.mostly(|value| FULL_JD.contains(&value)), 2.0 * UNLIKELY)
        + points_if(names::names_brightness(&described.unit), 2.0 * UNLIKELY)
        + points_if(unit::speed(&described.unit).is_some(), HINT)
}

fn as_sigma(contents: &Contents) -> f64 {
    /// Between the quartiles. Only instruments in different units come near it, so it costs little.
    const WIDEST_SPREAD: f64 = 30.0;
    let times = points_if(contents.mostly(|value| FULL_JD.contains(&value)), IMPOSSIBLE);
    if !contents.can_be_judged() {
        return times;
    }
    times
        + IMPOSSIBLE * (contents.negative_share() / TOO_MANY_NEGATIVE).min(1.0)
        + points_if(contents.spread() > WIDEST_SPREAD, -HINT)
}
