//! Of several velocities the most corrected is wanted. But "rv_corr" may be the correction itself, so the
//! contents must bear the name out.

use super::candidate::{Candidate, DOUBTFUL, HINT, LIKELY, points_if};
use super::contents::{Contents, correlation};
use crate::data::read::names::{self, Correction, EXACT, LOOSE, PARTIAL};
use crate::data::read::table::Table;
use crate::math::real::{cos, sin};

/// A velocity that is this well correlated with the Earth's has not been corrected for it.
const FOLLOWS: f64 = 0.98;

pub(super) fn weigh(table: &Table, all: &mut [Candidate]) {
    /// Bounds the pairs that are compared.
    const MOST_RIVALS: usize = 24;
    let described = |found: &Candidate| &table.columns[found.column];
    let earth = all.iter().position(|found| names::names_earth_velocity(&described(found).name));
    let time = all.iter().position(|found| found.claims[0]);
    let is_rival =
        |&index: &usize| all[index].claims[1] && all[index].points[1].is_some_and(|p| p.name >= LOOSE);
    let rivals: Vec<usize> = (0..all.len()).filter(is_rival).take(MOST_RIVALS).collect();
    let follows_earth = |contents: &Contents| match (earth, time) {
        _ if !contents.can_be_judged() => false,
        (Some(earth), _) => all[earth].contents.correlation(contents).abs() > FOLLOWS,
        (None, time) => time.is_some_and(|time| swings_yearly(&all[time].contents, contents)),
    };
    let followers: Vec<bool> = rivals.iter().map(|&index| follows_earth(&all[index].contents)).collect();
    let state = |index: &usize| match names::correction(&described(&all[*index]).name) {
        Correction::Unstated => names::correction(&described(&all[*index]).description),
        stated => stated,
    };
    let states: Vec<Correction> = rivals.iter().map(state).collect();
    for ((&index, &state), follows_earth) in rivals.iter().zip(&states).zip(followers) {
        let is_result = names::is_surely_corrected(&described(&all[index]).name);
        let mut lesser =
            rivals.iter().zip(&states).filter(|(_, other)| **other < state && state > Correction::Unstated);
        let corrects = lesser.find(|&(&other, &other_state)| {
            let is_about_frames = state == Correction::Barycentric || other_state == Correction::Raw;
            is_corrected_form(&all[index], &all[other], is_about_frames || is_result)
        });
        let found = &mut all[index];
        (found.follows_earth, found.corrects) = (follows_earth, corrects.map(|(other, _)| *other));
        if follows_earth || state == Correction::Raw {
            found.add_to_velocity(DOUBTFUL + points_if(follows_earth, DOUBTFUL));
        } else if let (Some(points), Some(_)) = (&mut found.points[1], found.corrects) {
            points.name = EXACT + LIKELY + points_if(state == Correction::ZeroPoints, HINT + HINT);
        } else if state > Correction::Unstated && rivals.len() > 1 {
            found.points[1].iter_mut().for_each(|points| points.name = points.name.min(PARTIAL + HINT));
        }
    }
}

/// Whether a sinusoid of one year, as large as the Earth's motion, is nearly all of a column.
fn swings_yearly(times: &Contents, velocities: &Contents) -> bool {
    const DAYS_IN_YEAR: f64 = 365.256;
    /// Over less than about a year, any slow orbit looks like one. This is the times' median deviation.
    const FEWEST_DAYS: f64 = 80.0;
    /// In km/s, from a star near the ecliptic's pole to one in the ecliptic.
    const EARTHS_SCATTER: std::ops::Range<f64> = 1.0..30.0;
    let is_of_a_size = [1.0, 1000.0].iter().any(|unit| EARTHS_SCATTER.contains(&(velocities.scatter / unit)));
    if times.scatter < FEWEST_DAYS || !is_of_a_size {
        return false;
    }
    let wave = |shape: fn(f64) -> f64| -> Vec<Option<f64>> {
        let angle = |time: f64| std::f64::consts::TAU * (time / DAYS_IN_YEAR).fract();
        times
            .sample
            .iter()
            .zip(&velocities.sample)
            .map(|(&time, v)| v.and(time).map(angle).map(shape))
            .collect()
    };
    let (cosine, sine) = (wave(cos), wave(sin));
    let [c, s] = [&cosine, &sine].map(|wave| correlation(wave, &velocities.sample));
    let between = correlation(&cosine, &sine);
    (c * c + s * s - 2.0 * c * s * between) / (1.0 - between * between) > FOLLOWS
}

fn is_corrected_form(better: &Candidate, plain: &Candidate, may_be_steadier: bool) -> bool {
    /// A small correction leaves the two at least this well correlated.
    const TRACKS: f64 = 0.5;
    /// A correction never adds this factor to the scatter, and the Earth's motion always adds more.
    const MUCH_MORE: f64 = 3.0;
    let (scatter, plain_scatter) = (better.contents.scatter, plain.contents.scatter);
    let is_no_worse = scatter <= MUCH_MORE * plain_scatter;
    let is_steadier = scatter > 0.0 && MUCH_MORE * scatter < plain_scatter;
    let tracks = !is_steadier && better.contents.correlation(&plain.contents) > TRACKS;
    is_no_worse && (tracks || better.has_own_sigma) || is_steadier && may_be_steadier
}
