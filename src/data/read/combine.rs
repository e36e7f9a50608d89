//! From each file's measurements to one dataset.

use super::meaning::{FEWEST_TO_JUDGE, Measurements, zero_points};
use super::report::{FileReading, ReadError, Reading};
use super::request::VelocityUnit;
use super::table::shortened;
use crate::data::dataset::MAX_NAME_CHARS;
use crate::data::indicator::MAX_INDICATOR_VALUE;
use crate::data::indicator_names::bare;
use crate::data::{Dataset, DatasetError, Indicator, IndicatorKind, MAX_INDICATORS, MAX_INSTRUMENTS};
use crate::math::statistics::{median, median_deviation};

/// In days. Velocities were first measured in 1888.
const LONGEST_CREDIBLE_SPAN: f64 = 150.0 * 365.25;

/// A row of one file: the file's index, and the row's.
type Place = (usize, usize);

pub(super) fn combine(
    mut parts: Vec<Measurements>,
    mut files: Vec<FileReading>,
) -> Result<Reading, ReadError> {
    match dataset(&mut parts, &mut files) {
        Ok(mut dataset) => {
            let converted = line_shapes_in_one_unit(&mut dataset);
            files.last_mut().into_iter().for_each(|file| file.notes.extend(converted.iter().cloned()));
            let repeated = dataset.repeated_rows();
            Ok(Reading { notes: remarks(&dataset, repeated.len()), dataset, files, repeated })
        }
        Err(fault) => Err(ReadError { message: fault.to_string(), files }),
    }
}

fn dataset(parts: &mut [Measurements], reports: &mut [FileReading]) -> Result<Dataset, DatasetError> {
    if parts.len() > 1 {
        name_instruments_after_files(parts, reports);
        let clocks = parts.iter_mut().zip(reports.iter_mut());
        let clocks = clocks.map(|(part, report)| zero_points::Clock {
            times: &mut part.times,
            origin: part.origin,
            report,
        });
        zero_points::align(&mut clocks.collect::<Vec<_>>());
    }
    let parts = &*parts;
    let places =
        parts.iter().enumerate().flat_map(|(file, part)| (0..part.times.len()).map(move |i| (file, i)));
    let mut places: Vec<Place> = places.collect();
    let key = |&(file, i): &Place| {
        let part = &parts[file];
        (part.times[i], part.instruments[i].as_str(), part.velocities[i], part.sigmas[i])
    };
    let indicator_values =
        |&(file, i): &Place| parts[file].indicators.iter().map(move |found| found.values[i]);
    // Ties are ordered too, so that the order of the file's rows never changes a result.
    places.sort_by(|a, b| {
        let order = key(a).partial_cmp(&key(b)).filter(|order| order.is_ne());
        let order = order.or_else(|| indicator_values(a).partial_cmp(indicator_values(b)));
        order.unwrap_or(std::cmp::Ordering::Equal)
    });
    let mut instruments: Vec<&str> = Vec::new();
    let mut instrument_of = Vec::with_capacity(places.len());
    for (_, name, _, _) in places.iter().map(key) {
        let index = instruments.iter().position(|known| *known == name).unwrap_or(instruments.len());
        if index == MAX_INSTRUMENTS {
            return Err(DatasetError::TooManyInstruments);
        } else if index == instruments.len() {
            instruments.push(name);
        }
        instrument_of.push(index as u8);
    }
    let names: Vec<&str> = reports.iter().map(|report| report.name.as_str()).collect();
    let dataset = Dataset {
        name: shortened(&names.join(" + "), MAX_NAME_CHARS),
        times: places.iter().map(|place| key(place).0).collect(),
        velocities: places.iter().map(|place| key(place).2).collect(),
        sigmas: places.iter().map(|place| key(place).3).collect(),
        instrument_of,
        instruments: instruments.into_iter().map(String::from).collect(),
        indicators: merged_indicators(parts, &places),
    };
    dataset.validate().map(|()| dataset)
}

/// Files share an indicator if they give it the same kind or, where they give it none, the same name.
fn merged_indicators(parts: &[Measurements], places: &[Place]) -> Vec<Indicator> {
    let is_same = |a: &Indicator, b: &Indicator| {
        a.kind == b.kind && (a.kind.is_some() || bare(&a.name) == bare(&b.name))
    };
    let mut groups: Vec<(&Indicator, Vec<Option<&Indicator>>)> = Vec::new();
    for (file, part) in parts.iter().enumerate() {
        for indicator in &part.indicators {
            let known = groups.iter().position(|(first, of)| of[file].is_none() && is_same(first, indicator));
            let index = known.unwrap_or_else(|| {
                groups.push((indicator, vec![None; parts.len()]));
                groups.len() - 1
            });
            groups[index].1[file] = Some(indicator);
        }
    }
    let merged = |(first, of_file): (&Indicator, Vec<Option<&Indicator>>)| Indicator {
        name: first.name.clone(),
        values: places.iter().map(|&(file, i)| of_file[file]?.values[i]).collect(),
        sigmas: places.iter().map(|&(file, i)| of_file[file].map_or(0.0, |own| own.sigmas[i])).collect(),
        ..*first
    };
    groups.into_iter().take(MAX_INDICATORS).map(merged).collect()
}

/// Pipelines give a line's width and bisector in km/s or in m/s. One coefficient serves every instrument, so
/// those in km/s are brought to the others' m/s. Returns a note on each.
fn line_shapes_in_one_unit(data: &mut Dataset) -> Vec<String> {
    /// Real instruments differ by far less than this ratio, and the two units by far more.
    const OTHER_UNIT: f64 = 100.0;
    let mut notes = Vec::new();
    for indicator in &mut data.indicators {
        let rows_of = |of: usize| {
            let rows = data.instrument_of.iter().enumerate();
            rows.filter_map(move |(row, &own)| (usize::from(own) == of).then_some(row))
        };
        let size = |of: usize| {
            let values: Vec<f64> = rows_of(of).filter_map(|row| indicator.values[row]).collect();
            match indicator.kind {
                Some(IndicatorKind::Fwhm) if values.iter().all(|&value| value > 0.0) => {
                    median(values.iter().copied())
                }
                Some(IndicatorKind::Bisector) if values.len() >= FEWEST_TO_JUDGE => median_deviation(&values),
                _ => 0.0,
            }
        };
        let sizes: Vec<f64> = (0..data.instruments.len()).map(size).collect();
        let largest = sizes.iter().copied().fold(0.0, f64::max);
        let kilometres = VelocityUnit::Kilometres.scale();

        let is_in_kilometres =
            |size: f64| size * OTHER_UNIT < largest && size * OTHER_UNIT * OTHER_UNIT > largest;
        for of in (0..sizes.len()).filter(|&of| is_in_kilometres(sizes[of])) {
            let converted =
                |value: f64| kilometres.apply(value).clamp(-MAX_INDICATOR_VALUE, MAX_INDICATOR_VALUE);
            for row in rows_of(of) {
                indicator.values[row] = indicator.values[row].map(converted);
                indicator.sigmas[row] = converted(indicator.sigmas[row]);
            }
            notes.push(format!(
                "{} of \"{}\" was converted from km/s, to match the other instruments' m/s.",
                indicator.name, data.instruments[of]
            ));
        }
    }
    notes
}

/// Two files never share an instrument: each reduction has a zero point of its own.
fn name_instruments_after_files(parts: &mut [Measurements], reports: &[FileReading]) {
    let mut taken = std::collections::BTreeSet::new();
    for (index, (part, report)) in parts.iter_mut().zip(reports).enumerate() {
        let stem = report.name.rsplit_once('.').map_or(report.name.as_str(), |(stem, _)| stem);
        for name in &mut part.instruments {
            let wanted = if name.is_empty() { stem } else { name.as_str() };
            let is_taken = taken.contains(wanted);
            *name = if is_taken {
                format!("{} (file {})", shortened(wanted, MAX_NAME_CHARS - " (file 1000)".len()), index + 1)
            } else {
                wanted.into()
            };
        }
        taken.extend(part.instruments.iter().cloned());
    }
}

pub(super) fn remarks(dataset: &Dataset, repeated: usize) -> Vec<String> {
    let mut notes = Vec::new();
    match repeated {
        0 => {}
        1 => notes.push("1 row repeats another exactly. It was kept, and counts twice.".into()),
        _ => notes.push(format!("{repeated} rows repeat others exactly. They were kept, and count twice.")),
    }
    if dataset.instruments.len() > 1 && dataset.instruments.contains(&String::new()) {
        notes.push("Rows that name no instrument form one of their own.".into());
    }
    let is_simultaneous = |row: &usize| {
        let key = |row: usize| (dataset.times[row], dataset.instrument_of[row]);
        key(*row) == key(row - 1)
    };
    let simultaneous = (1..dataset.rows()).filter(is_simultaneous).count().saturating_sub(repeated);
    if dataset.span_days() > 0.0 && 2 * simultaneous >= dataset.rows() {
        notes.push(
            "Most rows share their time with another. If the file stacks several series, label each row."
                .into(),
        );
    }
    if dataset.span_days() > LONGEST_CREDIBLE_SPAN {
        notes.push(
            "The times span over 150 years. Check their column, their unit and their zero point.".into(),
        );
    }
    if dataset.span_days() == 0.0 {
        notes.push("All the data were taken at one time, so they cannot show an orbit.".into());
    } else if dataset.velocities.iter().all(|&velocity| velocity == dataset.velocities[0]) {
        notes.push("All the velocities are equal.".into());
    }
    notes
}
