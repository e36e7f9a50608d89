//! Periodograms, and the probability of a planet at each period.

use crate::estimators::{Inclusion, Interval, Solution};
use crate::math::order::Order;
use crate::model::{Orbit, PeriodPrior, PeriodRange, Periodogram};
use crate::plots::{Axis, Chart, Ink, Layer, Panels, Point, Tip};
use crate::study::export::{Table, number};
use crate::study::suspects::Suspect;
use crate::study::{InclusionPeak, Report, Setup};

pub(super) const PERIOD: &str = "Period (days)";

/// The prior's periods, or the broad ones where each planet has its own.
pub fn periods_to_show(setup: &Setup) -> PeriodRange {
    match &setup.model.priors.period {
        PeriodPrior::Each(ranges) => ranges.iter().fold(PeriodRange::BROAD, |all, range| PeriodRange {
            min: all.min.min(range.min),
            max: all.max.max(range.max),
        }),
        _ => setup.model.priors.period_range(0),
    }
}

/// The periodogram, the probability of a planet at each period, and any method's own periodogram.
pub fn periodograms(
    periodogram: &Periodogram,
    report: Option<&Report>,
    injected: &[Orbit],
) -> Option<Panels> {
    let (first, last) = (*periodogram.periods.first()?, *periodogram.periods.last()?);
    let chart = |title: &str, y: Axis| {
        let marks = injected.iter().map(|orbit| Layer::vertical(orbit.period).ink(Ink::Series(1)));
        Chart::new(Axis::log(PERIOD).range(first, last), y)
            .title(title)
            .height(130.0)
            .with_all(marks.map(|mark| mark.label("injected planet")))
    };
    let mut charts = vec![chart("Periodogram", Axis::linear("Gain in ln L")).with_all(curve(
        periodogram,
        "Periodogram",
        "Gain in ln L",
    ))];
    if let Some((report, inclusion)) =
        report.and_then(|report| Some((report, report.inclusion_curve.as_ref()?)))
    {
        let peaks =
            report.inclusion.iter().map(|peak| Point::new(peak.period, peak.probability).tip(peak_tip(peak)));
        let chart =
            chart("Probability of a planet at each period", Axis::linear("Probability").range(0.0, 1.06));
        charts.push(
            chart.with(inclusion_bars(inclusion)).with(Layer::points(peaks).ink(Ink::Series(2)).size(3.2)),
        );
    }
    let mut results = report.iter().flat_map(|report| report.results.iter().rev());
    if let Some(sparse) = results.find_map(|row| row.periodogram.as_ref()) {
        charts.push(chart("ℓ1 periodogram", Axis::linear("Amplitude (m/s)")).with_all(curve(
            sparse,
            "ℓ1 periodogram",
            "Amplitude (m/s)",
        )));
    }
    Some(Panels::column(charts))
}

fn peak_tip(peak: &InclusionPeak) -> Tip {
    Tip::new("Possible planet")
        .field(PERIOD, number::short(peak.period))
        .field("Probability", number::percent(peak.probability))
        .field("With its aliases", number::percent(peak.family_probability))
}

/// A line at the period of each of the verdict's planets.
pub(super) fn planet_marks(report: &Report, suspects: &[Suspect]) -> Vec<Layer> {
    let mark = |period: &Interval| {
        let line = Layer::vertical(period.median);
        let is_known = period.column.quantity == "known_period";
        match !is_known && suspects.iter().any(|suspect| Some(suspect.planet) == period.column.planet) {
            true => line.ink(Ink::Series(1)).size(2.4).label("suspect planet"),
            false => line.ink(Ink::Series(2)).label("planet"),
        }
    };
    let parameters = report.favoured().into_iter().flat_map(|row| &row.parameters);
    parameters
        .filter(|interval| ["period", "known_period"].contains(&interval.column.quantity.as_str()))
        .map(mark)
        .collect()
}

/// Each solution of each planet whose period has several. It has no rows where none has.
pub fn rival_periods(parameters: &[Interval]) -> Table {
    let row = |planet: usize, Solution { median, low, high, probability, amplitude }: &Solution| {
        let days = [median, low, high].map(|days| number::to_precision_of(*days, (high - low) / 2.0));
        let rest = [number::short(*amplitude), number::percent(*probability)];
        [format!("Planet {planet}")].into_iter().chain(days).chain(rest).collect()
    };
    let rows = parameters.iter().flat_map(|period| {
        period.rivals.iter().map(move |solution| row(period.column.planet.unwrap_or_default(), solution))
    });
    Table {
        rows: rows.collect(),
        ..Table::new(["Planet", PERIOD, "16%", "84%", "Median K (m/s)", "Probability"])
    }
}

fn inclusion_bars(inclusion: &Inclusion) -> Layer {
    let bar = |&(window, probability): &(u64, f64)| {
        let edge = |side: f64| 1.0 / (inclusion.frequency(window) + side * 0.5 * inclusion.frequency(1));
        (edge(1.0), edge(-1.0), probability)
    };
    Layer::bars(inclusion.windows.iter().map(bar)).ink(Ink::Series(2))
}

/// The line, and its highest peaks as points that can be asked.
pub(super) fn curve(Periodogram { periods, powers }: &Periodogram, name: &str, quantity: &str) -> [Layer; 2] {
    let points = || periods.iter().copied().zip(powers.iter().copied());
    let is_summit = |index: usize| {
        let mut around = powers.iter().skip(index.saturating_sub(1)).take(3);
        powers[index] > 0.0 && around.all(|power| *power <= powers[index])
    };
    let mut candidates: Vec<(f64, f64)> =
        points().enumerate().filter(|(index, _)| is_summit(*index)).map(|(_, point)| point).collect();
    candidates.order_by(|a, b| b.1.total_cmp(&a.1));
    let mut peaks: Vec<Point> = Vec::new();
    for (period, power) in candidates {
        let higher_nearby = || points().any(|other| (other.0 / period - 1.0).abs() < 0.03 && other.1 > power);
        if peaks.len() < 6 && !higher_nearby() {
            let tip = Tip::new(format!("{name}: peak"))
                .field(PERIOD, number::fixed(period, 3))
                .field(quantity, number::short(power));
            peaks.push(Point::new(period, power).tip(tip));
        }
    }
    [Layer::line(points()).size(1.0), Layer::points(peaks).size(2.4)]
}
