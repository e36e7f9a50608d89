//! `survey`: one study of each of many stars.

mod inputs;
mod record;
mod tables;

use clap::Args;
use record::{Pending, Record};
use rv_evidence::data::{Dataset, ReadOptions};
use rv_evidence::study::{DataSource, Study};
use rv_evidence::survey::{DEFAULT_FALSE_DISCOVERY_RATE, StarData};

use crate::arguments::StudyArguments;
use crate::batch::{BatchArguments, Folder, Progress, on_threads};
use crate::output::print;

#[derive(Args)]
#[command(mut_arg("names", |names| names.value_name("FOLDER|FILE").help("Each file is a star, or a table of many")))]
pub struct SurveyArguments {
    #[command(flatten)]
    batch: BatchArguments,
    /// The expected share of false ones among the detections listed
    #[arg(long, alias = "fdr", value_name = "SHARE", default_value_t = DEFAULT_FALSE_DISCOVERY_RATE, value_parser = share)]
    false_discovery_rate: f64,
    /// The address of the page that the stars' links open
    #[arg(long, value_name = "URL", default_value = "http://127.0.0.1:8080/", value_parser = page_address)]
    page: String,
    #[command(flatten)]
    study: StudyArguments,
}

fn share(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|share| 0.0 < *share && *share < 1.0)
        .ok_or("expected a share between 0 and 1, such as 0.05")
}

fn page_address(text: &str) -> Result<String, &'static str> {
    let is_web = ["http://", "https://"].iter().any(|scheme| text.starts_with(scheme));
    (is_web && !text.contains('#'))
        .then(|| text.into())
        .ok_or("expected an address from http:// or https://, without a #")
}

pub fn survey(arguments: &SurveyArguments) -> Result<(), String> {
    let SurveyArguments { batch, study, .. } = arguments;
    let template = template(study)?;
    let options = |index: usize| {
        Ok(ReadOptions {
            indicators: study.settings.indicator_columns(),
            ..study.data.options_of_file(index)?
        })
    };
    let files = inputs::find_files(&study.data.names, &batch.out, options)?;
    let folder = Folder::open(&batch.out, "survey", &tables::FILES)?;
    // Files are read twice, to count the work and to do it, rather than kept in memory.
    let stars = || {
        let all =
            files.iter().flat_map(|file| file.stars(study.data.drop_repeats).map(move |star| (file, star)));
        let all = all.enumerate();
        let ours = all.filter(|(index, _)| batch.includes(*index));
        ours.map(|(_, (file, star))| Pending::new(star, &file.label, &template))
    };
    let is_kept =
        |star: &Pending| folder.result::<Record>(&star.stem()).is_some_and(|kept| kept.key == star.key());
    let mut kept = 0;
    let stems: Vec<String> =
        stars().inspect(|star| kept += usize::from(is_kept(star))).map(|star| star.stem()).collect();

    let progress = Progress::start("stars", stems.len() - kept, kept);
    on_threads(stars().filter(|star| !is_kept(star)), study.threads, |star| {
        folder.write_json(&Folder::result_path(&star.stem()), &star.compute())?;
        progress.count_one();
        Ok(())
    })?;
    drop(progress);
    match batch.shard {
        Some(shard) => {
            print(&format!("Shard {shard} is done. Once all are, run without --shard for the tables."))
        }
        None => tables::write(&folder, &stems, &template, arguments),
    }
}

/// The settings, tried on a stand-in for the data so that a wrong flag is one error, and not one for each star.
fn template(arguments: &StudyArguments) -> Result<Study, String> {
    let stand_in = Dataset::single("", vec![0.0, 1.0], vec![0.0; 2], vec![1.0; 2]);
    let mut study = Study::new(DataSource::Upload(stand_in.clone().into()));
    crate::source::configure(&mut study, arguments)?;
    let mut star = StarData { name: String::new(), data: Ok(stand_in.into()), notes: Vec::new() };
    let trial = star.study(&Study { omitted: Vec::new(), ..study.clone() })?;
    if trial.plan_without_challenge()?.tasks.is_empty() {
        return Err("None of the chosen methods applies to these numbers of planets.".into());
    }
    Ok(study)
}
