//! `limits`: the amplitude that a further planet stays below, period by period.

use std::sync::Mutex;

use clap::Args;
use rv_evidence::study::Report;
use rv_evidence::study::export::number;
use rv_evidence::survey::limits::{self, CREDIBILITY, Limit, LimitsError};
use serde_json::json;

use crate::arguments::StudyArguments;
use crate::batch::{Progress, contained, on_threads, run_unchecked};
use crate::output::{print, print_json, remark, table};
use crate::source::Source;
use crate::threads;

#[derive(Args)]
pub struct LimitsArguments {
    /// Print the limits as JSON
    #[arg(long)]
    json: bool,
    /// How many bins to cut the period prior into [default: six in each decade]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1000))]
    bins: Option<u16>,
    #[command(flatten)]
    study: StudyArguments,
}

pub fn limits(arguments: &LimitsArguments) -> Result<(), String> {
    let mut source = Source::load_for(&arguments.study)?;
    source.state_assumptions();
    let plan = source.plan(&arguments.study)?;
    if plan.study.methods.iter().all(|choice| choice.id != "reference") {
        return Err(LimitsError::NoReference.into());
    }
    threads::run(&plan, &mut source.outcomes, arguments.study.threads);
    let report = Report::new(&plan, &source.outcomes);
    let studies = limits::studies(&plan, &report, arguments.bins.map(usize::from))?;
    let found = studies[0].max_planets - 1;
    let cautions = report.verdict.as_ref().map_or(&[][..], |verdict| &verdict.cautions);
    cautions.iter().for_each(|caution| remark(&format!("caution: {}", caution.text)));

    let (progress, done) = (Progress::start("bins of period", studies.len(), 0), Mutex::new(Vec::new()));
    on_threads(studies.iter(), arguments.study.threads, |study| {
        let (plan, report) = contained(|| run_unchecked(study))?;
        let limit = Limit::of(&plan, &report)?;
        done.lock().map_err(|error| error.to_string())?.push(limit);
        progress.count_one();
        Ok(())
    })?;
    drop(progress);
    let mut limits = done.into_inner().map_err(|error| error.to_string())?;
    limits.sort_by(|a, b| a.period_days.total_cmp(&b.period_days));

    if arguments.json {
        return print_json(&json!({
            "dataset": report.dataset, "planets": found, "probability": CREDIBILITY,
            "cautions": cautions, "limits": limits,
        }));
    }
    let listed = limits::table(&limits);
    print(&format!(
        "{}: the data favour {}. A further one stays below these limits with {} probability.\n\n{}",
        report.dataset,
        number::planets(found),
        number::percent(CREDIBILITY),
        table(&listed.header.iter().map(String::as_str).collect::<Vec<_>>(), listed.rows),
    ))
}
