//! The unit of the velocities and of their uncertainties: as stated, or else inferred from their size.

use VelocityUnit::{Kilometres, Metres};

use super::contents::FEWEST_TO_JUDGE;
use super::measurements::Parsed;
use super::score::FAR_LARGER;
use super::{Columns, mixed_units};
use crate::data::read::names;
use crate::data::read::number::is_missing;
use crate::data::read::report::FileReading;
use crate::data::read::request::{Choice, ReadOptions, VelocityUnit};
use crate::data::read::table::{Column, Table};
use crate::data::read::unit::{self, Scale};
use crate::data::{Indicator, IndicatorKind};
use crate::math::statistics::{median, median_deviation};

/// The best spectrographs reach this many m/s, so a smaller typical uncertainty is nearly always in km/s.
pub(super) const FINEST_METRES: f64 = 0.1;
/// Below this, an uncertainty suits both the best spectrographs in m/s and a binary's in km/s.
const DOUBTFUL_SIGMA: f64 = 0.5;
/// No star of the Galaxy moves this many km/s.
const FASTEST_KILOMETRES: f64 = 1000.0;
/// Midway, as a ratio, between sizes in one unit and sizes in m/s and km/s.
pub(super) const ANOTHER_UNIT: f64 = 30.0;

/// Typical sizes of the numbers as written.
pub(super) struct Sizes {
    pub rows: usize,
    pub centre: f64,
    /// The typical distance of a velocity from zero.
    magnitude: f64,
    pub scatter: f64,
    pub sigma: f64,
}

impl Sizes {
    pub fn of<'a>(rows: impl Iterator<Item = &'a Parsed<'a>>) -> Self {
        let (velocities, sigmas): (Vec<f64>, Vec<f64>) =
            rows.map(|row| (row.values[1], row.values[2])).unzip();
        Self {
            rows: velocities.len(),
            centre: median(velocities.iter().copied()),
            magnitude: median(velocities.iter().map(|velocity| velocity.abs())),
            scatter: median_deviation(&velocities),
            sigma: median(sigmas.iter().copied().filter(|&sigma| sigma > 0.0)),
        }
    }

    pub fn could_be_kilometres(&self) -> bool {
        self.magnitude < FASTEST_KILOMETRES
    }

    /// Velocities cannot agree far better than their uncertainties allow, unless the two units differ.
    pub fn units_differ(&self) -> bool {
        self.scatter > 0.0 && self.scatter * ANOTHER_UNIT < self.sigma && self.could_be_kilometres()
    }
}

pub(super) struct Speeds {
    /// For the account. A unit that has no name here is given as m/s, with a note.
    pub velocity: VelocityUnit,
    pub sigma: VelocityUnit,
    pub stated: bool,
    /// For each row, the m/s in one unit of its velocity and of its uncertainty.
    pub scales: Vec<[Scale; 2]>,
}

pub(super) fn find(
    table: &Table,
    columns: Columns,
    parsed: &[Parsed],
    instruments: &[String],
    indicators: &[Indicator],
    options: &ReadOptions,
    report: &mut FileReading,
) -> Speeds {
    let sizes = Sizes::of(parsed.iter());
    let stated = stated(table, columns, options);
    let is_chosen = options.velocity_unit.or(options.sigma_unit).is_some();
    let by_row = || {
        let in_cells = mixed_units::stated_in_cells(table, parsed, report).map(|scales| (scales, true));
        in_cells.or_else(|| {
            Some((
                mixed_units::by_instrument(parsed, instruments, stated, options.mixed_units, report)?,
                false,
            ))
        })
    };
    if let Some((scales, stated)) = (!is_chosen).then(by_row).flatten() {
        return Speeds { velocity: Metres, sigma: Metres, stated, scales };
    }
    let [metres, kilometres] = [Metres, Kilometres].map(VelocityUnit::scale);
    let (scales, stated) = match stated {
        [Some(velocity), Some(sigma)] => ([velocity, sigma], true),
        [Some(velocity), None] if velocity == kilometres && sizes.units_differ() => {
            let text = "The uncertainties are far larger than the velocities' scatter. Are they in m/s?";
            report.assume(text, either(Metres, Choice::SigmaUnit));
            ([kilometres, metres], true)
        }
        [None, Some(sigma)] if sigma == metres && sizes.units_differ() => {
            let text = "The velocities' scatter is far smaller than their uncertainties. Are they in km/s?";
            report.assume(text, either(Kilometres, Choice::VelocityUnit));
            ([kilometres, metres], false)
        }
        [Some(scale), None] | [None, Some(scale)] => ([scale; 2], true),
        [None, None] => {
            remark_on_unknown_unit(&table.columns[columns[1]], "m/s or km/s, by their size", report);
            (infer(table, &sizes, instruments, indicators, report).map(VelocityUnit::scale), false)
        }
    };
    let named = scales.map(|scale| VelocityUnit::ALL.into_iter().find(|unit| unit.scale() == scale));
    if stated && !is_chosen && scales[1] == metres && sizes.sigma > 0.0 && sizes.sigma < FINEST_METRES / 2.0 {
        let text = format!(
            "The file says m/s, but no spectrograph reaches {:.2e} m/s. Which is right?",
            sizes.sigma
        );
        report.assume(text, either(Metres, Choice::VelocityUnit));
    } else if stated {
        let symbols = [0, 1].map(|at| {
            named[at].map_or(format!("units of {} m/s", scales[at].apply(1.0)), |unit| unit.symbol().into())
        });
        if scales[0] != metres {
            report.note(format!("The velocities were converted from {} to m/s.", symbols[0]));
        }
        if named[1].is_none() && scales[1] != scales[0] {
            report.note(format!("The uncertainties were converted from {} to m/s.", symbols[1]));
        }
    }
    mixed_units::remark_on_two_sizes(parsed, instruments, report);
    let [velocity, sigma] = named.map(|unit| unit.unwrap_or(Metres));
    Speeds { velocity, sigma, stated, scales: vec![scales; parsed.len()] }
}

/// The units of the velocities and the uncertainties, as the user or the file gives them.
fn stated(table: &Table, columns: Columns, options: &ReadOptions) -> [Option<Scale>; 2] {
    let [own_velocity, own_sigma] = [1, 2].map(|role| in_column(&table.columns[columns[role]]));
    let [prose_velocity, prose_sigma] = in_prose(&table.prose);
    let file_velocity = own_velocity.or(prose_velocity);
    let file_sigma =
        own_sigma.or(prose_sigma.filter(|_| own_velocity.is_none() || prose_sigma != prose_velocity));
    // Correcting the velocities' unit corrects the uncertainties' too, unless the file sets them apart.
    let file_sigma = file_sigma.filter(|_| options.velocity_unit.is_none() || file_sigma != file_velocity);
    let [velocity, sigma] =
        [options.velocity_unit, options.sigma_unit].map(|unit| unit.map(VelocityUnit::scale));
    [velocity.or(file_velocity), sigma.or(file_sigma)]
}

/// For a column whose unit was not understood, if it states one.
pub(super) fn remark_on_unknown_unit(column: &Column, taken_for: &str, report: &mut FileReading) {
    // "3.1 ± 0.2" leaves the name in the unit's place.
    if !is_missing(&column.unit) && !column.unit.contains(&column.name) {
        let Column { name, unit, .. } = column;
        report.note(format!(
            "The unit \"{unit}\" of \"{name}\" is unknown here. The values were taken for {taken_for}."
        ));
    }
}

fn in_column(column: &Column) -> Option<Scale> {
    [&column.unit, &column.name, &column.description].into_iter().find_map(|text| unit::speed(text))
}

/// The units that comments give for the velocities and for the uncertainties, unless they contradict themselves.
fn in_prose(prose: &[String]) -> [Option<Scale>; 2] {
    /// Bounds the work on one line.
    const MOST_MENTIONS: usize = 12;
    /// A larger number before a unit is a Julian date's zero point, not a quantity.
    const LARGEST_QUANTITY: f64 = 1e6;
    let mut mentions: [Vec<Scale>; 2] = Default::default();
    for line in prose.iter().map(|line| line.to_lowercase()).filter(|line| !line.contains("://")) {
        let mut from = 0;
        for (range, unit) in unit::speeds_mentioned(&line).take(MOST_MENTIONS) {
            let subject = line.get(from..range.start).unwrap_or_default();
            from = range.end;
            let last_word =
                subject.trim_end_matches([' ', '~']).rsplit([' ', '=', '~', '±', '(', '\t']).next();
            // "K = 56 m/s" is a quantity, and says nothing of the columns.
            let is_quantity = last_word
                .and_then(|word| word.parse::<f64>().ok())
                .is_some_and(|n| n.abs() < LARGEST_QUANTITY);
            let subject = subject.replace(['_', '\\', '\'', '=', ':', '(', '['], " ");
            let (is_error, is_velocity) =
                (names::mentions_error(&subject), names::mentions_velocity(&subject));
            let is_marked = ["e_rv", "e_vel", "e_vrad"].iter().any(|name| line[..range.start].contains(name));
            if !is_quantity && (is_velocity || !names::names_other_quantity(&subject)) {
                mentions[usize::from(is_error || is_marked)].push(unit);
            }
        }
    }
    mentions.map(|units| units.first().copied().filter(|first| units.iter().all(|unit| unit == first)))
}

fn either(first: VelocityUnit, choice: fn(VelocityUnit) -> Choice) -> [(String, Choice); 2] {
    [first, if first == Metres { Kilometres } else { Metres }]
        .map(|unit| (unit.symbol().into(), choice(unit)))
}

/// Whether something besides the velocities shows them to be in m/s. A pipeline gives the lines' widths and
/// bisectors in the velocities' unit, or else in km/s, but hardly ever in m/s beside velocities in km/s.
fn is_vouched_in_metres(table: &Table, sizes: &Sizes, indicators: &[Indicator]) -> bool {
    /// Photon noise on a width or a bisector is two or three times that on the velocity.
    const LIKE_THE_VELOCITY: std::ops::Range<f64> = 0.5..10.0;
    /// No bisector spans this many km/s.
    const WIDEST_BISECTOR: f64 = 5.0;
    let is_in_metres = |indicator: &Indicator| {
        let size = median(indicator.values.iter().flatten().map(|value| value.abs()));
        let is_large = match indicator.kind {
            Some(IndicatorKind::Fwhm) => size > FASTEST_KILOMETRES,
            Some(IndicatorKind::Bisector) => size > WIDEST_BISECTOR,
            _ => false,
        };
        let ratio = median(indicator.sigmas.iter().copied()) / sizes.sigma;
        is_large
            && if ratio > 0.0 { LIKE_THE_VELOCITY.contains(&ratio) } else { sizes.sigma >= FINEST_METRES }
    };
    // Keck's files are in m/s, though one of two or three rows may give any uncertainty.
    let is_customary =
        table.is_in_metres_by_custom && (sizes.sigma >= FINEST_METRES || sizes.rows < FEWEST_TO_JUDGE);
    is_customary || indicators.iter().any(is_in_metres)
}

/// For uncertainties that suit both units, the likelier.
fn likelier(sizes: &Sizes) -> VelocityUnit {
    /// Velocities in m/s scatter about zero, or lie thousands away from it. In km/s, a star's own velocity is
    /// this many times their scatter.
    const FAR_FROM_ZERO: f64 = 10.0;
    /// A star's activity stands this far above the finest uncertainties, and stays below this many m/s.
    const ACTIVITY: (f64, f64) = (5.0, 5.0);
    /// Nobody observes a binary so often at 0.1 km/s: a few dozen rows give its orbit.
    const MANY_ROWS: usize = 100;
    let is_far = sizes.scatter > 0.0 && sizes.magnitude > FAR_FROM_ZERO * sizes.scatter;
    let is_like_activity =
        (ACTIVITY.0 * sizes.sigma..ACTIVITY.1).contains(&sizes.scatter) && sizes.rows >= MANY_ROWS;
    if is_far && !is_like_activity { Kilometres } else { Metres }
}

fn infer(
    table: &Table,
    sizes: &Sizes,
    instruments: &[String],
    indicators: &[Indicator],
    report: &mut FileReading,
) -> [VelocityUnit; 2] {
    let typical = format!("{:.1e}", sizes.sigma).parse().unwrap_or(sizes.sigma);
    if is_vouched_in_metres(table, sizes, indicators)
        && (sizes.sigma < DOUBTFUL_SIGMA || table.is_in_metres_by_custom)
    {
        report.note("No unit is stated: m/s was inferred from the other columns.");
        return [Metres; 2];
    }
    let (velocity, sigma) = if sizes.sigma < FINEST_METRES && sizes.could_be_kilometres() {
        (Kilometres, Kilometres)
    } else if sizes.sigma < FINEST_METRES {
        // In km/s the uncertainties would be far larger than the scatter.
        let is_too_steady = sizes.scatter * FAR_LARGER < Kilometres.scale().apply(sizes.sigma);
        (Metres, if is_too_steady && sizes.rows >= FEWEST_TO_JUDGE { Metres } else { Kilometres })
    } else if sizes.units_differ() {
        (Kilometres, Metres)
    } else if sizes.sigma < DOUBTFUL_SIGMA && sizes.could_be_kilometres() {
        let are_precise = instruments.iter().all(|name| names::is_precise_spectrograph(name));
        let unit = if are_precise { Metres } else { likelier(sizes) };
        let text =
            format!("The file states no unit, and uncertainties near {typical} could be m/s or km/s. Which?");
        report.assume(text, either(unit, Choice::VelocityUnit));
        (unit, unit)
    } else {
        (Metres, Metres)
    };
    if velocity == sigma {
        report.note(format!(
            "No unit is stated: {} was inferred from uncertainties near {typical}.",
            sigma.symbol()
        ));
    } else {
        let text = format!(
            "No unit is stated, and the velocities seem to be in {} but their uncertainties in {}. What are the velocities in?",
            velocity.symbol(),
            sigma.symbol()
        );
        let both = (format!("Both in {}", sigma.symbol()), Choice::VelocityUnit(sigma));
        report
            .assume(text, [(format!("{}, as it seems", velocity.symbol()), Choice::SigmaUnit(sigma)), both]);
    }
    [velocity, sigma]
}
