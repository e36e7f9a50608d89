//! `calibrate`: how often each method is fooled, from many simulations.

use clap::Args;
use rv_evidence::model::Noise;
use rv_evidence::plots::survey::calibration;
use rv_evidence::study::export::{Table, number};
use rv_evidence::study::link::APP;
use rv_evidence::study::{Plan, Study};
use rv_evidence::survey::calibration::{Experiment, Injected, KEY_TO_SUMMARY, Rates, Trial, TrueNoise};
use serde::{Deserialize, Serialize};

use crate::arguments::StudyArguments;
use crate::batch::{
    BatchArguments, Folder, Progress, contained, digest, html, on_threads, run_unchecked, settings_in_words,
};
use crate::output::{print, table};
use crate::source::Source;

const RATES: &str = "rates.csv";
const RELIABILITY: &str = "reliability.csv";
const SIMULATIONS: &str = "simulations.csv";
const JSON: &str = "calibration.json";
const INDEX: &str = "index.html";

#[derive(Args)]
pub struct CalibrateArguments {
    /// How many datasets to simulate. A larger number later keeps those already done
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    simulations: u32,
    /// Where the simulated planets come from [default: the recipe if it has any, or else the prior]
    #[arg(long, value_name = "SOURCE", value_parser = ["prior", "recipe"])]
    inject: Option<String>,
    /// The true noise: prior (the model's own), white, challenge, or kernel:AMPLITUDE:DECAY:SMOOTHNESS:ROTATION
    /// [default: the recipe's, or for a file the prior]
    #[arg(long, value_name = "NOISE")]
    sim_noise: Option<String>,
    /// The true jitter in m/s [default: the recipe's, or for a file 0]
    #[arg(long, value_name = "J")]
    sim_jitter: Option<f64>,
    /// Print calibration.json
    #[arg(long, conflicts_with = "shard")]
    json: bool,
    #[command(flatten)]
    batch: BatchArguments,
    #[command(flatten)]
    study: StudyArguments,
}

#[derive(Serialize, Deserialize)]
struct Record {
    /// A hash of the experiment.
    key: String,
    trial: Trial,
}

pub fn calibrate(arguments: &CalibrateArguments) -> Result<(), String> {
    let source = Source::load_for(&arguments.study)?;
    source.state_assumptions();
    let plan = source.plan(&arguments.study)?;
    let injected = arguments
        .inject
        .as_deref()
        .map(|from| if from == "prior" { Injected::Prior } else { Injected::Recipe });
    let experiment = Experiment::new(&plan, injected, arguments.true_noise(&plan)?)?;
    let folder =
        Folder::open(&arguments.batch.out, "calibrate", &[RATES, RELIABILITY, SIMULATIONS, JSON, INDEX])?;

    let (key, stem) = (digest(&(APP, &experiment)), |index: usize| format!("{:06}", index + 1));
    let kept =
        |index| folder.result::<Record>(&stem(index)).filter(|kept| kept.key == key).map(|kept| kept.trial);
    let ours = (0..arguments.simulations as usize).filter(|&index| arguments.batch.includes(index));
    let (done, missing): (Vec<usize>, Vec<usize>) = ours.clone().partition(|&index| kept(index).is_some());
    let progress = Progress::start("simulations", missing.len(), done.len());
    on_threads(missing.into_iter(), arguments.study.threads, |index| {
        let trial = contained(|| {
            let simulation = experiment.simulation(index).map_err(|error| error.to_string())?;
            Ok(Trial::of(&simulation, &run_unchecked(&simulation.study)?.1))
        });
        let trial = trial.map_err(|cause| format!("Simulation {} failed. {cause}", index + 1))?;
        folder.write_json(&Folder::result_path(&stem(index)), &Record { key: key.clone(), trial })?;
        progress.count_one();
        Ok(())
    })?;
    drop(progress);
    if let Some(shard) = arguments.batch.shard {
        return print(&format!("Shard {shard} is done. Once all are, run without --shard for the tables."));
    }
    let trials: Option<Vec<Trial>> = ours.map(kept).collect();
    let trials =
        trials.ok_or("Another experiment is writing to this folder. Give each a folder of its own.")?;
    write_tables(&folder, &trials, &plan.study, &experiment, arguments)
}

impl CalibrateArguments {
    fn true_noise(&self, plan: &Plan) -> Result<Option<TrueNoise>, String> {
        let recipe = plan.study.data.recipe();
        let kernel = match (self.sim_noise.as_deref(), self.sim_jitter) {
            (None, None) => return Ok(None),
            (Some("prior"), None) => return Ok(Some(TrueNoise::Prior)),
            (Some("prior"), Some(_)) => {
                return Err("--sim-noise prior draws the jitter too: drop --sim-jitter.".into());
            }
            (None, Some(_)) => recipe.as_ref().and_then(|recipe| recipe.activity),
            (Some(text), _) => {
                let mut study = Study::new(plan.study.data.clone());
                let is_fixed = study.set("noise", text).is_ok() && !study.auto_noise;
                match study.model.noise {
                    Noise::White if is_fixed => None,
                    Noise::Kernel(kernel) if is_fixed => Some(kernel),
                    _ => {
                        return Err("--sim-noise must be prior, white, challenge, or \
                                    kernel:AMPLITUDE:DECAY:SMOOTHNESS:ROTATION."
                            .into());
                    }
                }
            }
        };
        let jitter = self.sim_jitter.or(recipe.map(|recipe| recipe.jitter)).unwrap_or(0.0);
        Ok(Some(TrueNoise::Given { jitter, kernel }))
    }
}

fn write_tables(
    folder: &Folder,
    trials: &[Trial],
    study: &Study,
    experiment: &Experiment,
    arguments: &CalibrateArguments,
) -> Result<(), String> {
    let rates = Rates::of(trials);
    folder.write_table(RATES, &rates.thresholds_table())?;
    folder.write_table(RELIABILITY, &rates.reliability_table())?;
    folder.write_table(SIMULATIONS, &simulations_table(trials))?;
    folder.write_json(JSON, &rates)?;

    let opening = format!(
        "{} simulations. {} They were analysed with {}.",
        number::count(trials.len() as u64),
        experiment.description(),
        settings_in_words(study)
    );
    let summary = rates.summary_table();
    let page = [
        html::start("Calibration"),
        html::element("p", &opening),
        html::downloads(&[RATES, RELIABILITY, SIMULATIONS, JSON]),
        html::figure(
            &calibration(&rates),
            "False discoveries, detections, and true against stated probability",
        )?,
        html::element("p", KEY_TO_SUMMARY),
        html::table(&summary),
        html::END.into(),
    ];
    folder.write(INDEX, |file| file.write_all(page.concat().as_bytes()))?;
    folder.sweep();

    if arguments.json {
        return crate::output::print_json(&rates);
    }
    let listed = table(&summary.header.iter().map(String::as_str).collect::<Vec<_>>(), summary.rows);
    print(&format!(
        "{opening}\n\n{listed}\n{KEY_TO_SUMMARY}\nSee {}.",
        arguments.batch.out.join(INDEX).display()
    ))
}

/// One row for each claim of each method on each simulation, or for its failure.
fn simulations_table(trials: &[Trial]) -> Table {
    let mut table =
        Table::new(["simulation", "true_planets", "method", "at_least", "probability", "p_value", "error"]);
    for (trial, number) in trials.iter().zip(1_usize..) {
        for answer in &trial.answers {
            let row = |rest: [String; 4]| {
                [&[number.to_string(), trial.planets.to_string(), answer.variant.clone()][..], &rest].concat()
            };
            table.rows.extend(answer.claims.iter().map(|claim| {
                let [probability, p_value] = match answer.from_p_values {
                    true => [String::new(), format!("{:.6}", 1.0 - claim.confidence)],
                    false => [format!("{:.6}", claim.confidence), String::new()],
                };
                row([claim.planets.to_string(), probability, p_value, String::new()])
            }));
            if answer.claims.is_empty() {
                let error =
                    answer.error.clone().unwrap_or("It does not apply to every number of planets.".into());
                table.rows.push(row([String::new(), String::new(), String::new(), error]));
            }
        }
    }
    table
}
