//! Which columns hold the time, the velocity and its uncertainty: the best reading, once it has been checked.

use super::candidate::{Candidate, TOO_MANY_NEGATIVE, candidates};
use super::score::{FAR_LARGER, Scored, Scorer};
use super::{Columns, corrections, light_curves};
use crate::data::read::refusal::{Refusal, listed, listed_up_to};
use crate::data::read::report::FileReading;
use crate::data::read::request::{Choice, ReadOptions};
use crate::data::read::table::Table;
use crate::data::read::{names, unit};

pub(super) const ROLE_NAMES: [&str; 3] = ["time", "velocity", "uncertainty"];
const ROLE_PLURALS: [&str; 3] = ["times", "velocities", "uncertainties"];
/// Readings this few points apart are asked about.
const CLOSE: f64 = 1.0;
/// The margin for another velocity with an uncertainty of its own: only the user knows which star or
/// reduction is wanted.
const CLOSE_FOR_A_RIVAL: f64 = 6.5;

/// The column that the user means by a name or a number.
pub(super) fn column_called(wanted: &str, labels: &[String]) -> Option<usize> {
    let wanted = wanted.trim();
    let numbered = wanted.parse::<usize>().ok().filter(|number| (1..=labels.len()).contains(number));
    let named = || labels.iter().position(|label| label == wanted);
    let loosely = || {
        let wanted = wanted.to_lowercase();
        labels.iter().map(|label| label.to_lowercase()).position(|label| {
            label == wanted || label.split(['(', '[']).next().is_some_and(|bare| bare.trim() == wanted)
        })
    };
    numbered.map(|number| number - 1).or_else(named).or_else(loosely)
}

pub(super) fn chosen(wanted: &Option<String>, labels: &[String]) -> Result<Option<usize>, Refusal> {
    let Some(wanted) = wanted.as_deref().map(str::trim) else { return Ok(None) };
    let absent = || Refusal::NoSuchColumn { wanted: wanted.into(), columns: listed(labels) };
    column_called(wanted, labels).map(Some).ok_or_else(absent)
}

fn record(report: &mut FileReading, columns: [Option<usize>; 3]) {
    [report.roles.time, report.roles.velocity, report.roles.sigma] = columns;
}

/// Fills in `report.roles` too, as far as it can.
pub(in crate::data::read) fn find(
    table: &Table,
    options: &ReadOptions,
    report: &mut FileReading,
) -> Result<Columns, Refusal> {
    let wanted = [&options.time_column, &options.velocity_column, &options.sigma_column];
    let [time, velocity, sigma] = wanted.map(|wanted| chosen(wanted, &report.columns));
    let given = [time?, velocity?, sigma?];
    record(report, given);
    if (0..3).any(|role| given[role].is_some() && given[role] == given[(role + 1) % 3]) {
        return Err(Refusal::SharedColumn);
    }
    let mut all = candidates(table, &given);
    corrections::weigh(table, &mut all);
    let fixed = given.map(|column| all.iter().position(|found| Some(found.column) == column));
    let scorer = Scorer::new(&all, fixed);
    let readings = scorer.readings(true);
    let choice = Chooser { table, all: &all, fixed };
    let Some(&best) = readings.first() else { return Err(choice.lack(&scorer, report)) };
    let columns = choice.columns(best);
    record(report, columns.map(Some));
    if fixed[1].is_none() && options.velocity_unit.is_none() {
        light_curves::refuse(table, &all, &all[best.roles[1]], report)?;
    }
    if fixed[1].is_none()
        && !choice.is_named(best, 1)
        && let Some(refusal) = unreadable_velocities(table, report)
    {
        report.roles.velocity = None;
        return Err(refusal);
    }
    if fixed[2].is_none() && !choice.has_credible_sigma(best) {
        report.roles.sigma = None;
        return Err(Refusal::LacksRole { lacking: ROLE_PLURALS[2], columns: listed(&report.columns) });
    }
    choice.remark(best, report);
    let at_first_sight = scorer.readings(false).first().copied().unwrap_or(best);
    if !choice.ask_which_velocity(&readings, report) {
        choice.list_other_velocities(best, report);
        choice.ask_about_close_reading(&readings, at_first_sight, report);
    }
    Ok(columns)
}

/// Where the column that is named for the velocities holds no numbers, no other may stand in for it.
fn unreadable_velocities(table: &Table, report: &FileReading) -> Option<Refusal> {
    let is_unreadable = |&column: &usize| {
        let points = names::velocity_points(&table.columns[column].name);
        points.is_some_and(|points| points > names::PARTIAL) && !table.holds_numbers(column)
    };
    (0..table.columns.len())
        .find(is_unreadable)
        .map(|column| Refusal::NoNumbers(report.columns[column].clone()))
}

struct Chooser<'a> {
    table: &'a Table,
    all: &'a [Candidate],
    fixed: [Option<usize>; 3],
}

impl Chooser<'_> {
    fn columns(&self, reading: Scored) -> Columns {
        reading.roles.map(|index| self.all[index].column)
    }

    fn is_named(&self, reading: Scored, role: usize) -> bool {
        let found = &self.all[reading.roles[role]];
        found.claims[role] || role == 2 && found.uncertainty_of == Some(reading.roles[1])
    }

    /// Why there is no reading at all. Named columns keep their roles, and the others fill what they can.
    fn lack(&self, scorer: &Scorer, report: &mut FileReading) -> Refusal {
        let mut roles = self.fixed;
        for must_be_named in [true, false] {
            for role in 0..3 {
                let is_fit = |index: &usize| {
                    let found = &self.all[*index];
                    let is_right = found.claims[role] || !must_be_named && !found.claims.contains(&true);
                    is_right && found.points[role].is_some() && !roles.contains(&Some(*index))
                };
                let times =
                    scorer.best(0, &[], true).into_iter().map(|(index, _)| index).filter(|_| role == 0);
                roles[role] = roles[role].or(times.chain(0..self.all.len()).find(is_fit));
            }
        }
        record(report, roles.map(|index| index.map(|index| self.all[index].column)));
        let lacking = ROLE_PLURALS[roles.iter().position(Option::is_none).unwrap_or(2)];
        light_curves::by_name(self.table, self.all, report)
            .or_else(|| unreadable_velocities(self.table, report))
            .filter(|_| self.fixed[1].is_none())
            .unwrap_or(Refusal::LacksRole { lacking, columns: listed(&report.columns) })
    }

    /// A column that is not named as the uncertainty must at least look like one.
    fn has_credible_sigma(&self, best: Scored) -> bool {
        /// Uncertainties in m/s beside velocities in km/s are this much too large, and still credible.
        const OTHER_UNIT: f64 = 1000.0;
        let [_, velocity, sigma] = best.roles.map(|index| &self.all[index]);
        if self.is_named(best, 2) || !sigma.contents.can_be_judged() {
            return true;
        }
        let has_name = !self.table.columns[sigma.column].name.is_empty();
        let states_unit = unit::speed(&self.table.columns[sigma.column].name).is_some();
        let largest =
            FAR_LARGER * velocity.contents.scatter * if has_name && !states_unit { 1.0 } else { OTHER_UNIT };
        sigma.contents.negative_share() < TOO_MANY_NEGATIVE
            && (largest == 0.0 || sigma.contents.median <= largest)
    }

    fn remark(&self, best: Scored, report: &mut FileReading) {
        let label = |index: usize| report.columns[self.all[index].column].clone();
        let guessed = (0..3).filter(|&role| self.fixed[role].is_none() && !self.is_named(best, role));
        let guesses: Vec<String> =
            guessed.map(|role| format!("{} from {}", ROLE_NAMES[role], label(best.roles[role]))).collect();
        let (velocity, name) = (&self.all[best.roles[1]], label(best.roles[1]));
        let plain = velocity.corrects.filter(|_| self.fixed[1].is_none()).map(label);
        if !guesses.is_empty() {
            report.note(format!(
                "Taken by position and content, for want of known names: {}.",
                guesses.join(", ")
            ));
        }
        let time = &self.all[best.roles[0]];
        let is_unlike_times = time.points[0].is_some_and(|points| points.contents <= 0.0);
        if self.fixed[0].is_none()
            && !self.is_named(best, 0)
            && time.contents.can_be_judged()
            && is_unlike_times
        {
            let text =
                "is small and in no order, unlike dates of observation. Check that it holds the times.";
            report.note(format!("The time from {} {text}", report.columns[time.column]));
        }
        if let Some(plain) = plain {
            report.note(format!(
                "\"{name}\" was taken rather than \"{plain}\", as the better corrected velocity."
            ));
        }
        if velocity.follows_earth {
            report.note(format!(
                "\"{name}\" follows the Earth's motion: it seems to lack the barycentric correction."
            ));
        }
    }

    fn list_other_velocities(&self, best: Scored, report: &mut FileReading) {
        const MOST_LISTED: usize = 4;
        let is_other = |&index: &usize| {
            let found = &self.all[index];
            found.claims[1] && !found.claims[2] && !best.roles.contains(&index)
        };
        let others =
            (0..self.all.len()).filter(is_other).map(|index| &report.columns[self.all[index].column]);
        let others: Vec<String> = others.cloned().collect();
        if self.fixed[1].is_none() && !others.is_empty() {
            report.note(format!("Further velocities were not used: {}.", listed_up_to(&others, MOST_LISTED)));
        }
    }

    /// A binary's two stars, or two reductions of one spectrum. Returns whether it asked.
    fn ask_which_velocity(&self, readings: &[Scored], report: &mut FileReading) -> bool {
        let best = readings[0];
        let mut rivals = vec![best.roles[1]];
        for reading in
            readings.iter().filter(|&&reading| self.is_named(reading, 1) && self.is_named(reading, 2))
        {
            let index = reading.roles[1];
            let is_serious = self.all[index].has_own_sigma || self.all[best.roles[1]].corrects == Some(index);
            let margin =
                if is_serious { CLOSE_FOR_A_RIVAL } else { CLOSE + super::score::NAMED_SIGMA_FOLLOWS / 2.0 };
            if best.points - reading.points <= margin && !rivals.contains(&index) && index != best.roles[2] {
                rivals.push(index);
            }
        }
        let columns = rivals.iter().map(|&index| self.all[index].column);
        let answers: Vec<_> =
            columns.map(|i| (report.columns[i].clone(), Choice::VelocityColumn(i))).collect();
        if rivals.len() > 1 {
            report.assume("Several columns hold velocities. Which is the one to analyse?", answers);
        }
        rivals.len() > 1
    }

    /// Asks where the contents overruled a name or an uncertainty's usual place, or the runner-up is close.
    fn ask_about_close_reading(&self, readings: &[Scored], at_first_sight: Scored, report: &mut FileReading) {
        /// Two columns that are this well correlated are one quantity, such as JD and BJD.
        const SAME_QUANTITY: f64 = 0.999;
        let best = readings[0];
        let differs = |other: &Scored, role: usize| {
            let [ours, theirs] = [best, *other].map(|reading| &self.all[reading.roles[role]].contents);
            best.roles[role] != other.roles[role] && ours.correlation(theirs) < SAME_QUANTITY
        };
        let first = &at_first_sight;
        let overrules_name = (0..3)
            .any(|role| differs(first, role) && self.is_named(*first, role) && !self.is_named(best, role));
        let overrules_place =
            first.roles[..2] == best.roles[..2] && differs(first, 2) && !self.is_named(best, 2);
        let mut close = readings.iter().take_while(|other| best.points - other.points < CLOSE);
        let rival = Some(first).filter(|_| overrules_name || overrules_place);
        let Some(&rival) = rival.or(close.find(|other| (0..3).any(|role| differs(other, role)))) else {
            return;
        };
        let answer = |reading: Scored| {
            let columns = self.columns(reading);
            (columns.map(|column| report.columns[column].as_str()).join(", "), Choice::Columns(columns))
        };
        let answers = [answer(best), answer(rival)];
        let doubt = if overrules_name {
            "The columns' names do not suit their contents."
        } else {
            "The columns can be read in two ways."
        };
        report.assume(format!("{doubt} Which are the time, the velocity and its uncertainty?"), answers);
    }
}
