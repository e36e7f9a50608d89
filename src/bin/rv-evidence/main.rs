//! The command line: a thin layer over the library.

mod arguments;
mod batch;
mod calibrate;
mod export;
mod inspect;
mod limits;
mod loglike;
mod output;
mod source;
mod summary;
mod survey;
mod threads;

use std::path::Path;
use std::process::ExitCode;

use arguments::{Arguments, Command, StudyArguments};
use output::{print, remark, table};
use rv_evidence::estimators::METHODS;
use rv_evidence::plots::paper;
use rv_evidence::plots::results::Findings;
use rv_evidence::study::link::{self, COMFORTABLE_LENGTH, Fingerprint, Link};
use rv_evidence::study::{Report, Runner, file, wall_clock};
use source::Source;

fn main() -> ExitCode {
    let outcome = match Arguments::from_command_line().command {
        Command::Run { study, json, save, export } => run(&study, json, save.as_deref(), export.as_deref()),
        Command::Survey(arguments) => survey::survey(&arguments),
        Command::Calibrate(arguments) => calibrate::calibrate(&arguments),
        Command::Limits(arguments) => limits::limits(&arguments),
        Command::Link { study, run, .. } => print_link(&study, run),
        Command::Inspect { data, json, csv } => inspect::inspect(&data, json, csv),
        Command::Loglike(arguments) => loglike::loglike(&arguments),
        Command::Methods { json } => list_methods(json),
    };
    outcome.map_or_else(
        |message| {
            remark(&format!("error: {message}"));
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run(
    arguments: &StudyArguments,
    json: bool,
    save: Option<&Path>,
    export: Option<&Path>,
) -> Result<(), String> {
    let mut source = Source::load_for(arguments)?;
    source.state_assumptions();
    let plan = source.plan(arguments)?;
    if plan.tasks.is_empty() {
        return Err("None of the chosen methods applies to these numbers of planets. \
                    Choose with --method; `rv-evidence methods` lists them."
            .into());
    }
    let destination = save.map(source::Destination::reserve).transpose()?;
    let folder = export.map(export::Folder::reserve).transpose()?;
    threads::run(&plan, &mut source.outcomes, arguments.threads);
    let report = Report::new(&plan, &source.outcomes);
    let printed = print(&if json { report.to_json() } else { summary::summary(&report) });
    if let Some((theirs, ours)) = source.fingerprint.zip(Fingerprint::of(&plan, &report)) {
        remark(&theirs.verdict(&ours));
    }
    if let Some(destination) = destination {
        destination.write(&file::save(&plan, &source.outcomes))?;
    }
    if report.results.iter().all(|row| row.error.is_some()) {
        return Err(format!("No method gave a result. {}", report.results[0].warnings.join(" ")));
    }
    if let Some(folder) = folder {
        let findings = Findings { plan: plan.into(), report: report.into(), stale: false };
        folder.write(&paper::files(&findings, &source.outcomes, &mut Runner::new(wall_clock)))?;
    }
    printed
}

fn print_link(arguments: &StudyArguments, run: bool) -> Result<(), String> {
    let source = Source::load_for(arguments)?;
    source.state_assumptions();
    let plan = source.plan(arguments)?;
    let fingerprint = Fingerprint::of(&plan, &Report::new(&plan, &source.outcomes));
    let fragment = link::encode(&Link { run, fingerprint, ..Link::new(plan.study) });
    if fragment.len() > COMFORTABLE_LENGTH {
        remark(
            "note: Mail programs may cut a link this long. `run --save FILE` writes a study file instead.",
        );
    }
    print(&fragment)
}

fn list_methods(json: bool) -> Result<(), String> {
    if json {
        return output::print_json(&METHODS);
    }
    let rows = METHODS.iter().map(|method| {
        let settings: Vec<&str> = method.settings.iter().map(|setting| setting.key).collect();
        vec![method.id.into(), method.name.into(), method.class.name().into(), settings.join(", ")]
    });
    print(&table(&["id", "name", "class", "settings"], rows.collect()))
}
