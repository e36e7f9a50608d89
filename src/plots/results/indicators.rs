//! The activity indicators: over time with their fit, and over period beside the velocities.

use super::Fitted;
use super::periods::{PERIOD, curve, planet_marks};
use super::velocities::{by_instrument, time_axis};
use crate::model::{IndicatorFit, Periodogram, StandardisedIndicator};
use crate::plots::{Axis, Chart, Ink, Layer, Panels, Point, Tip};
use crate::study::export::number;
use crate::study::spectra::{Spectra, indicators_to_show};
use crate::study::suspects::{Suspect, rotation};
use crate::study::{Plan, Report};

const SCALED: &str = "Standard deviations";
const GAIN: &str = "Gain in ln L";
const HEIGHT: f64 = 105.0;

/// A row for each indicator. One that the fit uses has its shared process, or the line that the velocities follow.
pub fn indicator_series(plan: &Plan, fitted: Option<&Fitted>) -> Option<Panels> {
    let row = |index: usize| {
        let StandardisedIndicator { name, values, sigmas } =
            StandardisedIndicator::new(&plan.data, index).ok()?;
        let place = fitted.and_then(|fitted| fitted.fit.indicators.iter().position(|used| used.name == name));
        let Some((fitted, place)) = fitted.zip(place) else {
            let title =
                if fitted.is_some() { format!("{name}: not used by this model") } else { name.clone() };
            return Some(vec![
                series(plan, &IndicatorFit { name, values, sigmas, curve: Vec::new() }).title(title),
            ]);
        };
        let used = &fitted.fit.indicators[place];
        let chart = series(plan, used).title(name);
        if used.curve.is_empty() {
            return Some(vec![chart, proportion(fitted, used, *fitted.at.indicators.get(place)?)]);
        }
        let origin = time_axis(&plan.all_rows).1;
        let process =
            fitted.fit.curve_times.iter().zip(&used.curve).map(|(time, &value)| (time - origin, value));
        Some(vec![
            chart.with(Layer::wave(process).ink(Ink::Series(1)).size(1.1).label("the shared activity")),
        ])
    };
    let rows: Vec<Vec<Chart>> = indicators_to_show(plan).into_iter().filter_map(row).collect();
    (!rows.is_empty()).then(|| Panels::new(rows))
}

fn series(plan: &Plan, indicator: &IndicatorFit) -> Chart {
    let (data, (time, origin)) = (&plan.data, time_axis(&plan.all_rows));
    let point = |row: usize| {
        let value = indicator.values[row].unwrap_or(f64::NAN);
        let tip = Tip::new(&indicator.name).field("Time (days)", number::fixed(data.times[row], 4));
        Point::new(data.times[row] - origin, value)
            .sigma(indicator.sigmas[row])
            .tip(tip.field(SCALED, number::fixed(value, 2)))
    };
    Chart::new(time, Axis::linear(SCALED)).height(HEIGHT).with_all(by_instrument(data, point))
}

/// The velocities against a linear indicator, with everything else that the model holds taken out.
fn proportion(fitted: &Fitted, indicator: &IndicatorFit, slope: f64) -> Chart {
    let point = |row: usize| {
        let value = indicator.values[row].unwrap_or(f64::NAN);
        Point::new(value, fitted.fit.residuals[row] + slope * value)
    };
    let values = indicator.values.iter().flatten().copied();
    let ends = [values.clone().fold(0.0, f64::min), values.fold(0.0, f64::max)];
    Chart::new(
        Axis::linear(format!("{} (standard deviations)", indicator.name)),
        Axis::linear("Velocity (m/s)"),
    )
    .title(format!("Best fit: {} m/s for each standard deviation", number::fixed(slope, 2)))
    .height(HEIGHT)
    .with_all(by_instrument(&fitted.setup.data, point).into_iter().map(|layer| layer.label("")))
    .with(Layer::line(ends.map(|value| (value, slope * value))).ink(Ink::Text))
}

/// On one axis of periods, with the verdict's planets and the star's rotation marked in every panel.
pub fn spectra(
    spectra: &Spectra,
    plan: &Plan,
    report: Option<&Report>,
    suspects: &[Suspect],
) -> Option<Panels> {
    let (first, last) = (*spectra.velocities.periods.first()?, *spectra.velocities.periods.last()?);
    let mut marks = report.map(|report| planet_marks(report, suspects)).unwrap_or_default();
    let turn = report.and_then(Report::favoured).and_then(|row| rotation(plan, row));
    marks.extend(
        turn.map(|(low, high)| Layer::vertical((low * high).sqrt()).ink(Ink::Text).label("rotation")),
    );
    let panel = |title: &str, periodogram: &Periodogram, quantity: &str, is_last: bool| {
        Chart::new(Axis::log(if is_last { PERIOD } else { "" }).range(first, last), Axis::linear(quantity))
            .title(title)
            .height(80.0)
            .with_all(marks.iter().cloned().map(|mark| if is_last { mark } else { mark.label("") }))
            .with_all(curve(periodogram, title, quantity))
    };
    let indicators =
        spectra.indicators.iter().map(|(name, periodogram)| panel(name, periodogram, GAIN, false));
    let window = panel("Window function", &spectra.window, "Power", true);
    Some(Panels::column(
        [panel("Velocities", &spectra.velocities, GAIN, false)].into_iter().chain(indicators).chain([window]),
    ))
}
