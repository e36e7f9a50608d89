//! A finished survey's tables and its static page.

use std::io;

use rv_evidence::plots::survey::period_amplitude;
use rv_evidence::study::Study;
use rv_evidence::study::export::number::{percent, short};
use rv_evidence::study::link::{APP, COMFORTABLE_LENGTH};
use rv_evidence::survey::{Candidate, Star, discoveries, planets_table, stars_table};

use super::SurveyArguments;
use super::record::Record;
use crate::batch::{Folder, csv_line, html, settings_in_words};
use crate::output::print;

const STARS: &str = "stars.csv";
const PLANETS: &str = "planets.csv";
const INDEX: &str = "index.html";
pub const FILES: [&str; 3] = [STARS, PLANETS, INDEX];

/// Links hold whole datasets, so they are read again for each file, one at a time.
pub fn write(
    folder: &Folder,
    stems: &[String],
    template: &Study,
    arguments: &SurveyArguments,
) -> Result<(), String> {
    let record = |stem: &str| {
        let missing = || format!("{} has gone. Run the survey again.", Folder::result_path(stem));
        folder.result::<Record>(stem).ok_or_else(missing)
    };
    let address = |stem: &str| {
        record(stem)
            .map(|record| record.link.map(|link| format!("{}{link}", arguments.page)))
            .map_err(io::Error::other)
    };
    let stars = named_apart(stems.iter().map(|stem| record(stem).map(|record| (record.star, record.file))))?;
    let rate = arguments.false_discovery_rate;
    let found = discoveries(&stars, rate);
    let summary = summary(&stars, &found, rate);

    folder.write_table(PLANETS, &planets_table(&stars, rate))?;
    let table = stars_table(&stars);
    folder.write(STARS, |file| {
        file.write_all(
            csv_line(&[&table.header[..], &["result".into(), "link".into()]].concat()).as_bytes(),
        )?;
        table.rows.iter().zip(stems).try_for_each(|(row, stem)| {
            // Spreadsheets and CSV readers refuse very long cells. The result's file has the link in any case.
            let link = address(stem)?.filter(|link| link.len() <= COMFORTABLE_LENGTH).unwrap_or_default();
            file.write_all(csv_line(&[&row[..], &[Folder::result_path(stem), link]].concat()).as_bytes())
        })
    })?;
    let opening = opening(&stars, &found, &summary, template, arguments)?;
    folder.write(INDEX, |file| {
        file.write_all(opening.as_bytes())?;
        for (star, stem) in stars.iter().zip(stems) {
            file.write_all(star_row(star, address(stem)?).as_bytes())?;
        }
        write!(file, "{}{}", html::TABLE_END, html::END)
    })?;
    folder.sweep();

    print(&format!("{summary}\nSee {}.", arguments.batch.out.join(INDEX).display()))?;
    match stars.iter().all(|star| star.error.is_some()) {
        true => Err(format!("No star gave a result. {}", stars[0].error.as_deref().unwrap_or_default())),
        false => Ok(()),
    }
}

/// Adds the file's name to stars that several tables name alike.
fn named_apart(stars: impl Iterator<Item = Result<(Star, String), String>>) -> Result<Vec<Star>, String> {
    let stars = stars.collect::<Result<Vec<_>, _>>()?;
    let mut namesakes = std::collections::BTreeMap::<String, usize>::new();
    stars.iter().for_each(|(star, _)| *namesakes.entry(star.name.clone()).or_default() += 1);
    let renamed = |(star, file): (Star, String)| match namesakes[&star.name] {
        1 => star,
        _ => Star { name: format!("{} ({file})", star.name), ..star },
    };
    Ok(stars.into_iter().map(renamed).collect())
}

fn summary(stars: &[Star], found: &[Candidate], rate: f64) -> String {
    let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let stars_that = |holds: fn(&Star) -> bool| stars.iter().filter(|star| holds(star)).count();
    let expected_false =
        found.last().and_then(|last| last.expected_false_share).unwrap_or(0.0) * found.len() as f64;
    format!(
        "{}: {} with an error, {} with cautions, {} with notes. \
         {} at a false-discovery rate of {}%; if the model is right, {expected_false:.1} false ones are expected. \
         {} set aside as stray rows, a drift, the star's cycle or a companion star.",
        counted(stars.len(), "star"),
        stars_that(|star| star.error.is_some()),
        stars_that(|star| !star.cautions.is_empty()),
        stars_that(|star| !star.notes.is_empty()),
        counted(found.len(), "detection"),
        short(100.0 * rate),
        counted(stars.iter().filter_map(|star| star.set_aside).sum(), "signal"),
    )
}

/// All of the page before the first star's row.
fn opening(
    stars: &[Star],
    found: &[Candidate],
    summary: &str,
    template: &Study,
    arguments: &SurveyArguments,
) -> Result<String, String> {
    let mut page = html::start("Survey") + &html::element("p", summary);
    page += &html::element("p", &format!("RV Evidence {APP}, with {}.", settings_in_words(template)));
    page += &html::downloads(&[STARS, PLANETS]);
    if let Some(chart) = period_amplitude(stars, arguments.false_discovery_rate) {
        page += &html::figure(&chart, "The amplitude of each signal against its period")?;
    }
    if !found.is_empty() {
        page += &html::element("h2", "Detections");
        page += &html::table_start(&["Star", "Period, days", "K, m/s", "Probability", "Cautions"]);
        page.extend(found.iter().map(|Candidate { star, signal, .. }| {
            let amplitude = signal.amplitude.map(short).unwrap_or_default();
            let period = format!("{:.3}", signal.period_days);
            let cells =
                [&star.name, &period, &amplitude, &percent(signal.probability), &star.cautions.join(", ")];
            html::row(cells.map(|cell| html::escaped(cell)))
        }));
        page += html::TABLE_END;
    }
    page += &html::element("h2", "Stars");
    page += &html::element("p", &format!("A name reopens its study on the page at {}.", arguments.page));
    page +=
        &html::element("p", "A signal that is set aside has another likely cause, and counts as no planet.");
    Ok(page
        + &html::table_start(&[
            "Star",
            "Rows",
            "Planets",
            "Any planet",
            "Set aside",
            "Noise",
            "Cautions",
            "Error",
            "Notes",
        ]))
}

fn star_row(star: &Star, address: Option<String>) -> String {
    let name = address.map_or(html::escaped(&star.name), |address| html::link(&address, &star.name));
    let count = |count: Option<usize>| count.map(|count| count.to_string()).unwrap_or_default();
    let cells = [
        count(star.rows),
        count(star.planets),
        star.probability_any.map(percent).unwrap_or_default(),
        star.set_aside_in_words(),
        star.noise_model.clone(),
        star.cautions.join(", "),
        star.error.clone().unwrap_or_default(),
    ];
    let notes =
        (!star.notes.is_empty()).then(|| html::folded(&star.notes.len().to_string(), &star.notes.join(" ")));
    html::row(
        [name].into_iter().chain(cells.map(|cell| html::escaped(&cell))).chain([notes.unwrap_or_default()]),
    )
}
