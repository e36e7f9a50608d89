//! The data, a model over them, and their periodograms.

use crate::data::Dataset;
use crate::estimators::Inclusion;
use crate::model::{Fit, ModelSpec, Noise, Orbit, Parameters, Periodogram, twin};
use crate::plots::{Axis, Chart, Ink, Layer, Panels, Point, Tip};
use crate::study::export::number;
use crate::study::{DataSource, Report, Setup, Study};

const PERIOD: &str = "Period (days)";

/// The planets that were put into the data, where they are known and not hidden.
pub fn injected_orbits(study: &Study) -> Vec<Orbit> {
    let recipe = match study.data {
        // The twins copy the originals' planets.
        DataSource::Challenge(number) => twin(number),
        _ => study.data.recipe(),
    };
    recipe.filter(|recipe| !recipe.hidden).map(|recipe| recipe.orbits).unwrap_or_default()
}

/// Long dates lose their leading digits, which the axis then names.
fn time_axis(data: &Dataset) -> (Axis, f64) {
    let origin = if data.times[0].abs() > 2e4 { (data.times[0] / 1000.0).floor() * 1000.0 } else { 0.0 };
    let label = if origin == 0.0 { "Time (days)".into() } else { format!("Time (days since {origin})") };
    (Axis::linear(label), origin)
}

/// A layer for each instrument.
fn by_instrument(data: &Dataset, point: impl Fn(usize) -> Point) -> Vec<Layer> {
    let layer = |(index, name): (usize, &String)| {
        let rows = (0..data.rows()).filter(|&row| usize::from(data.instrument_of[row]) == index);
        Layer::points(rows.map(&point)).series(index).label(if data.instruments.len() > 1 {
            name
        } else {
            ""
        })
    };
    data.instruments.iter().enumerate().map(layer).collect()
}

fn row_tip(data: &Dataset, row: usize) -> Tip {
    let tip = Tip::new(format!("Observation {}", row + 1))
        .id(row)
        .field("Time (days)", number::fixed(data.times[row], 4))
        .field("Velocity (m/s)", number::fixed(data.velocities[row], 2))
        .field("Uncertainty (m/s)", number::fixed(data.sigmas[row], 2));
    match &data.instruments[usize::from(data.instrument_of[row])] {
        name if name.is_empty() => tip,
        name => tip.field("Instrument", name),
    }
}

/// The data alone. Each tip's id is its row.
pub fn velocities(data: &Dataset) -> Chart {
    let (time, origin) = time_axis(data);
    let centres = match data.instruments.len() {
        1 => vec![0.0],
        _ => ModelSpec::offset_centres(data),
    };
    let label = if centres.len() == 1 { "Velocity (m/s)" } else { "Velocity less its median (m/s)" };
    Chart::new(time, Axis::linear(label)).with_all(by_instrument(data, |row| {
        let velocity = data.velocities[row] - centres[usize::from(data.instrument_of[row])];
        Point::new(data.times[row] - origin, velocity).sigma(data.sigmas[row]).tip(row_tip(data, row))
    }))
}

/// The model over the data, the residuals, and a phase fold for each planet.
pub fn fit(setup: &Setup, at: &Parameters, fit: &Fit) -> Panels {
    let data = &*setup.data;
    let (time, origin) = time_axis(data);
    let against_time = |row: usize, y: f64| Point::new(data.times[row] - origin, y).sigma(fit.sigmas[row]);
    let times = || fit.curve_times.iter().map(|time| time - origin);
    let with_noise = fit.curve_signal.iter().zip(&fit.curve_noise).map(|(signal, noise)| signal + noise);
    let noise = Layer::line(times().zip(with_noise))
        .ink(Ink::Series(1))
        .size(1.2)
        .label("with the star's predicted noise");
    let signal = Layer::line(times().zip(fit.curve_signal.iter().copied())).ink(Ink::Muted).size(1.0);
    let velocities = Chart::new(time.clone(), Axis::linear("Velocity less offset (m/s)"))
        .with(signal.label(format!("model: {}", number::planets(at.orbits.len()))))
        .with_all((setup.model.noise != Noise::White).then_some(noise))
        .with_all(by_instrument(data, |row| {
            let tip = row_tip(data, row).field("Residual (m/s)", number::fixed(fit.residuals[row], 2));
            against_time(row, fit.centred[row]).tip(tip)
        }));
    let unlabelled = |layers: Vec<Layer>| layers.into_iter().map(|layer| layer.label(""));
    let residuals = Chart::new(time, Axis::linear("Residual (m/s)"))
        .height(90.0)
        .with(Layer::horizontal(0.0))
        .with_all(unlabelled(by_instrument(data, |row| against_time(row, fit.residuals[row]))));

    let epoch = data.times[0] + 0.5 * data.span_days();
    let fold = |(index, orbit): (usize, &Orbit)| {
        let curve = (0..=400).map(|step| f64::from(step) / 400.0);
        let [period, amplitude] = [orbit.period, orbit.amplitude].map(number::short);
        Chart::new(Axis::linear("Phase").range(0.0, 1.0), Axis::linear("Velocity (m/s)"))
            .title(format!("Planet {}: {period} days, {amplitude} m/s", index + 1))
            .height(150.0)
            .with_all(unlabelled(by_instrument(data, |row| {
                let since = data.times[row] - epoch;
                let velocity = orbit.velocity(since) + fit.residuals[row];
                Point::new((since / orbit.period).rem_euclid(1.0), velocity).sigma(fit.sigmas[row])
            })))
            .with(
                Layer::line(curve.map(|phase| (phase, orbit.velocity(phase * orbit.period))))
                    .ink(Ink::Text)
                    .size(2.0),
            )
    };
    Panels::new(vec![vec![velocities], vec![residuals], at.orbits.iter().enumerate().map(fold).collect()])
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
    let mut charts =
        vec![chart("Periodogram", Axis::linear("Gain in ln L")).with_all(curve(periodogram, "Gain in ln L"))];
    if let Some((report, inclusion)) =
        report.and_then(|report| Some((report, report.inclusion_curve.as_ref()?)))
    {
        let peaks = report.inclusion.iter().map(|peak| {
            let tip = Tip::new("Possible planet").field(PERIOD, number::short(peak.period));
            Point::new(peak.period, peak.probability)
                .tip(tip.field("Probability", number::percent(peak.probability)))
        });
        let chart =
            chart("Probability of a planet at each period", Axis::linear("Probability").range(0.0, 1.06));
        charts.push(
            chart.with(inclusion_bars(inclusion)).with(Layer::points(peaks).ink(Ink::Series(2)).size(3.2)),
        );
    }
    let mut results = report.iter().flat_map(|report| report.results.iter().rev());
    if let Some(sparse) = results.find_map(|row| row.periodogram.as_ref()) {
        charts.push(
            chart("ℓ1 periodogram", Axis::linear("Amplitude (m/s)"))
                .with_all(curve(sparse, "Amplitude (m/s)")),
        );
    }
    Some(Panels::new(charts.into_iter().map(|chart| vec![chart]).collect()))
}

fn inclusion_bars(inclusion: &Inclusion) -> Layer {
    let bar = |&(window, probability): &(u64, f64)| {
        let edge = |side: f64| 1.0 / (inclusion.frequency(window) + side * 0.5 * inclusion.frequency(1));
        (edge(1.0), edge(-1.0), probability)
    };
    Layer::bars(inclusion.windows.iter().map(bar)).ink(Ink::Series(2))
}

/// The line, and its highest peaks as points that can be asked.
fn curve(Periodogram { periods, powers }: &Periodogram, quantity: &str) -> [Layer; 2] {
    let points = || periods.iter().copied().zip(powers.iter().copied());
    let is_summit = |index: usize| {
        let mut around = powers.iter().skip(index.saturating_sub(1)).take(3);
        powers[index] > 0.0 && around.all(|power| *power <= powers[index])
    };
    let mut candidates: Vec<(f64, f64)> =
        points().enumerate().filter(|(index, _)| is_summit(*index)).map(|(_, point)| point).collect();
    candidates.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut peaks: Vec<Point> = Vec::new();
    for (period, power) in candidates {
        let higher_nearby = || points().any(|other| (other.0 / period - 1.0).abs() < 0.03 && other.1 > power);
        if peaks.len() < 6 && !higher_nearby() {
            let tip = Tip::new("Peak")
                .field(PERIOD, number::fixed(period, 3))
                .field(quantity, number::short(power));
            peaks.push(Point::new(period, power).tip(tip));
        }
    }
    [Layer::line(points()).size(1.0), Layer::points(peaks).size(2.4)]
}
