//! What the verdict says of the noise.

use super::{Action, Caution, CautionKind, Choice};
use crate::estimators::Interval;
use crate::model::Noise;
use crate::study::export::number::{self, planets_in_words};
use crate::study::{Plan, ResultRow, suspects};

/// A rotation is told when its central 68% lie within this ratio, which leaves out its harmonics.
const TOLD_ROTATION: f64 = 1.6;
/// Noise models closer than this many dex, a factor of three, do about equally well.
const EVEN: f64 = 0.5;

fn rotation(row: &ResultRow) -> Option<&Interval> {
    row.parameters.iter().find(|interval| interval.column.quantity == "rotation")
}

/// What explains the scatter under a row's noise model, as the subject of a sentence.
fn cause(plan: &Plan, row: &ResultRow) -> String {
    let setup = plan.setup_of(row);
    let (model, fixed) = (&setup.model, setup.model.activity.rotation);
    let told = rotation(row).filter(|days| days.high < TOLD_ROTATION * days.low).map(|days| days.median);
    let days = told.or((model.noise.is_fitted() && fixed.is_fixed()).then_some(fixed.min));
    let near = days.map(|days| format!("near {} days", number::fixed(days, usize::from(days < 9.95))));
    let names: Vec<String> = setup.data.indicators.iter().map(|indicator| indicator.name.clone()).collect();
    let traced = (!names.is_empty()).then(|| format!("traced by {}", number::list(&names)));
    let subject = if near.is_some() { "The star's rotation" } else { "The star's activity" };
    match near.into_iter().chain(traced).collect::<Vec<_>>().join(" and ") {
        aside if aside.is_empty() => subject.into(),
        aside => format!("{subject}, {aside},"),
    }
}

pub(super) fn sentence(plan: &Plan, choice: &Choice) -> String {
    let (row, model) = (choice.row, &plan.setup_of(choice.row).model);
    let is_white = |row: &ResultRow| row.noise_model == Noise::White.id();
    let rivals = choice.weighed.iter().filter(|(other, _)| is_white(other) != is_white(row));
    let rival = rivals.max_by(|a, b| {
        let rank = |row: &ResultRow| row.log10_posterior(&plan.study).unwrap_or(f64::MIN);
        rank(a.0).total_cmp(&rank(b.0))
    });
    let lead = |rival: &ResultRow| Some(row.value()?.0 - rival.value()?.0);
    let Some((rival, lead)) = rival.and_then(|&(rival, _)| Some((rival, lead(rival)?))) else {
        return match model.noise {
            _ if model.noise.is_fitted() || !model.indicators.is_empty() => {
                format!("{} is fitted as noise.", cause(plan, row))
            }
            Noise::White => "The noise is taken to be white.".into(),
            _ => "The star's activity is assumed, not fitted.".into(),
        };
    };
    let factor = number::factor(lead);
    if is_white(row) {
        return match lead < EVEN {
            true => "White noise suffices, though the star's activity would do about as well.".into(),
            false => format!(
                "White noise explains the scatter {factor} times better than the star's activity does."
            ),
        };
    }
    let cause = cause(plan, row);
    let with_planets = if row.planets > 0 {
        format!("With {}, t{}", planets_in_words(row.planets), &cause[1..])
    } else {
        cause.clone()
    };
    let verb = if rival.planets == 1 { "does" } else { "do" };
    match (rival.planets > row.planets, lead < EVEN) {
        (true, true) => {
            format!(
                "{with_planets} explains these data about as well as {} {verb}.",
                planets_in_words(rival.planets)
            )
        }
        (true, false) => format!(
            "{with_planets} explains these data {factor} times better than {} {verb}.",
            planets_in_words(rival.planets)
        ),
        (false, true) => {
            format!("{cause} may add to the scatter, though white noise would do about as well.")
        }
        (false, false) => {
            format!("{cause} explains the scatter {factor} times better than white noise does.")
        }
    }
}

/// A remark where a kernel is fitted, but its rotation could be almost anything.
pub(in crate::study) fn rotation_remark(row: &ResultRow, rows: usize) -> Option<String> {
    let days = rotation(row).filter(|days| days.high >= TOLD_ROTATION * days.low)?;
    Some(format!(
        "These {rows} rows are too few, or the activity too weak or irregular, to tell the star's rotation: it \
         could be anywhere from {} to {} days. If photometry gives it, set it with the key rotation.",
        number::short(days.low),
        number::short(days.high)
    ))
}

/// A fitted kernel describes the rotation only roughly, so what it leaves of a harmonic can pass for a planet.
pub(super) fn harmonics(plan: &Plan, choice: &Choice) -> Option<Caution> {
    let (row, model) = (choice.row, &plan.setup_of(choice.row).model);
    // With a harmonic taken for a planet, the kernel may settle on another. Rival models can still tell the rotation,
    // unless they have fewer planets, whose periods their kernels then take.
    let can_tell =
        |other: &&ResultRow| plan.setup_of(other).model.noise.is_fitted() && other.planets >= row.planets;
    let witnesses =
        std::iter::once(row).chain(choice.weighed.iter().map(|(other, _)| *other)).filter(can_tell);
    let rotations = Vec::from_iter(witnesses.filter_map(|other| suspects::rotation(plan, other)));
    let periods = row.periods();
    let sentence = |period: &Interval| {
        let period = period.rivals.first().map_or(period.median, |likeliest| likeliest.median);
        let (clause, days) =
            rotations.iter().find_map(|&days| Some((suspects::harmonic(days, period)?, days)))?;
        let rotation = number::short(0.5 * (days.0 + days.1));
        Some(format!("The period of {} days {clause} of about {rotation} days.", number::short(period)))
    };
    let found = Some(Vec::from_iter(periods.filter_map(sentence))).filter(|found| !found.is_empty())?;
    let text = format!(
        "{} Such a signal may be the star itself, beyond what the kernel describes.",
        found.join(" ")
    );
    Some(Caution::new(CautionKind::Noise, text, model.shares_process().then(Action::own_kernel)))
}
