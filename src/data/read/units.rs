//! The unit of the velocities and of their uncertainties: as stated, or else inferred from their size.

use super::names;
use super::report::FileReading;
use super::request::{Choice, ReadOptions, VelocityUnit};
use super::table::{Column, Table};
use crate::data::{Indicator, IndicatorKind};
use crate::math::statistics::{median, median_deviation};
use VelocityUnit::{Kilometres, Metres};

/// No spectrograph reaches 0.1 m/s, so a smaller typical uncertainty is in km/s.
const FINEST_METRES: f64 = 0.1;
/// Below this, an uncertainty suits both the best spectrographs in m/s and a binary's in km/s.
const DOUBTFUL_SIGMA: f64 = 0.5;
/// No star of the Galaxy moves this many km/s.
const FASTEST_KILOMETRES: f64 = 1000.0;

/// Typical sizes of the numbers as written.
pub(super) struct Sizes {
    level: f64,
    scatter: f64,
    sigma: f64,
    /// Whether the lines' widths or bisectors are too large for km/s.
    has_indicators_in_metres: bool,
}

impl Sizes {
    pub fn of(velocities: &[f64], sigmas: &[f64], indicators: &[Indicator]) -> Self {
        let is_in_metres = |indicator: &Indicator| {
            let size = median(indicator.values.iter().flatten().map(|value| value.abs()));
            indicator.kind == Some(IndicatorKind::Fwhm) && size > FASTEST_KILOMETRES
        };
        Self {
            level: median(velocities.iter().map(|velocity| velocity.abs())),
            scatter: median_deviation(velocities),
            sigma: median(sigmas.iter().copied().filter(|&sigma| sigma > 0.0)),
            has_indicators_in_metres: indicators.iter().any(is_in_metres),
        }
    }

    /// Velocities cannot agree far better than their uncertainties allow, unless the two units differ.
    fn units_differ(&self) -> bool {
        self.scatter > 0.0 && self.scatter * 30.0 < self.sigma && self.level < FASTEST_KILOMETRES
    }
}

fn in_column(column: &Column) -> Option<VelocityUnit> {
    [&column.unit, &column.name, &column.description].into_iter().find_map(|text| names::velocity_unit(text))
}

/// The units that comments give for the velocities and for the uncertainties, unless they contradict themselves.
fn in_prose(prose: &[String]) -> [Option<VelocityUnit>; 2] {
    let mut mentions: [Vec<VelocityUnit>; 2] = Default::default();
    for line in prose.iter().map(|line| line.to_lowercase()).filter(|line| !line.contains("://")) {
        let mut from = 0;
        for (range, unit) in names::velocity_units(&line).take(12) {
            let subject = line.get(from..range.start).unwrap_or_default();
            from = range.end;
            let last_word =
                subject.trim_end_matches([' ', '~']).rsplit([' ', '=', '~', '±', '(', '\t']).next();
            // "K = 56 m/s" is a quantity, and says nothing of the columns.
            let is_quantity =
                last_word.and_then(|word| word.parse::<f64>().ok()).is_some_and(|n| n.abs() < 1e6);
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

/// The units of the velocities and the uncertainties, and whether they were stated.
pub(super) fn find(
    table: &Table,
    columns: [usize; 2],
    sizes: &Sizes,
    options: &ReadOptions,
    report: &mut FileReading,
) -> (VelocityUnit, VelocityUnit, bool) {
    let [own_velocity, own_sigma] = columns.map(|column| in_column(&table.columns[column]));
    let [prose_velocity, prose_sigma] = in_prose(&table.prose);
    let file_velocity = own_velocity.or(prose_velocity);
    let file_sigma =
        own_sigma.or(prose_sigma.filter(|_| own_velocity.is_none() || prose_sigma != prose_velocity));
    // Correcting the velocities' unit corrects the uncertainties' too, unless the file sets them apart.
    let is_apart = file_sigma != file_velocity;
    let sigma = options.sigma_unit.or(file_sigma.filter(|_| options.velocity_unit.is_none() || is_apart));
    let velocity = options.velocity_unit.or(file_velocity);

    let (velocity, sigma, stated) = match (velocity, sigma) {
        (Some(velocity), Some(sigma)) => (velocity, sigma, true),
        (Some(Kilometres), None) if sizes.units_differ() => {
            let text = "The uncertainties are far larger than the velocities' scatter. Are they in m/s?";
            report.assume(text, either(Metres, Choice::SigmaUnit));
            (Kilometres, Metres, true)
        }
        (None, Some(Metres)) if sizes.units_differ() => {
            let text = "The velocities' scatter is far smaller than their uncertainties. Are they in km/s?";
            report.assume(text, either(Kilometres, Choice::VelocityUnit));
            (Kilometres, Metres, false)
        }
        (Some(unit), None) | (None, Some(unit)) => (unit, unit, true),
        (None, None) => {
            let (velocity, sigma) = infer(sizes, report);
            (velocity, sigma, false)
        }
    };
    let is_chosen = options.velocity_unit.or(options.sigma_unit).is_some();
    if stated && !is_chosen && sigma == Metres && sizes.sigma > 0.0 && sizes.sigma < FINEST_METRES / 2.0 {
        let text = format!(
            "The file says m/s, but no spectrograph reaches {:.2e} m/s. Which is right?",
            sizes.sigma
        );
        report.assume(text, either(Metres, Choice::VelocityUnit));
    } else if stated && velocity != Metres {
        report.note(format!("The velocities were converted from {} to m/s.", velocity.symbol()));
    }
    (velocity, sigma, stated)
}

fn infer(sizes: &Sizes, report: &mut FileReading) -> (VelocityUnit, VelocityUnit) {
    let could_be_kilometres = sizes.level < FASTEST_KILOMETRES;
    let typical = format!("{:.1e}", sizes.sigma).parse().unwrap_or(sizes.sigma);
    let (velocity, sigma) = if sizes.sigma < FINEST_METRES {
        (if could_be_kilometres { Kilometres } else { Metres }, Kilometres)
    } else if sizes.units_differ() {
        (Kilometres, Metres)
    } else if sizes.sigma < DOUBTFUL_SIGMA && could_be_kilometres && !sizes.has_indicators_in_metres {
        // Velocities in m/s scatter about zero, or lie thousands away from it.
        let unit =
            if sizes.scatter > 0.0 && sizes.level > 10.0 * sizes.scatter { Kilometres } else { Metres };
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
    (velocity, sigma)
}
