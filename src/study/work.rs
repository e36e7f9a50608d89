//! What the page and its workers say to each other, as JSON.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::benchmark::Benchmark;
use super::classroom::{Seal, Unseal};
use super::probe::Probe;
use super::{ChallengeData, Job, Outcome, Progress, Query, Runner, Setup, Step};
use crate::data::{InputFile, ReadError, Reading, read};
use crate::model::{Fit, Parameters, PeriodRange, Periodogram};

/// Sent with a second text: the job's or the query's own JSON.
pub const JOB: &str = "job";

#[derive(Debug, Serialize, Deserialize)]
pub enum Reply {
    /// A worker drops whatever it is sent before this.
    Ready {
        build: String,
    },
    Progress(Progress),
    /// A task's key, and its `Outcome` as JSON.
    TaskEnded(String, String),
    /// The job has ended, or the query with this answer.
    Done(String),
    Crashed(String),
}

/// Does what a worker was asked, and sends every reply up to the last.
pub fn serve(kind: &str, body: &str, runner: &mut Runner, clock: fn() -> f64, send: impl Fn(Reply)) {
    let answer = match kind {
        JOB => serde_json::from_str(body).map(|job| run_job(job, runner, clock, &send)),
        ReadFiles::NAME => answer::<ReadFiles>(body, runner),
        ReadOriginal::NAME => answer::<ReadOriginal>(body, runner),
        PeriodogramOf::NAME => answer::<PeriodogramOf>(body, runner),
        FitOf::NAME => answer::<FitOf>(body, runner),
        Probe::NAME => answer::<Probe>(body, runner),
        Seal::NAME => answer::<Seal>(body, runner),
        Unseal::NAME => answer::<Unseal>(body, runner),
        Benchmark::NAME => answer::<Benchmark>(body, runner),
        _ => return send(Reply::Crashed(format!("it does not know the query \"{kind}\""))),
    };
    send(answer.map_or_else(|error| Reply::Crashed(error.to_string()), Reply::Done));
}

fn answer<Asked: Query>(body: &str, runner: &mut Runner) -> serde_json::Result<String> {
    serde_json::to_string(&serde_json::from_str::<Asked>(body)?.run(runner))
}

fn run_job(job: Job, runner: &mut Runner, clock: fn() -> f64, send: impl Fn(Reply)) -> String {
    const SECONDS_BETWEEN_REPORTS: f64 = 0.25;
    let (mut running, mut reported) = (runner.start(job), clock());
    loop {
        match running.step() {
            Step::Working if clock() - reported < SECONDS_BETWEEN_REPORTS => {}
            Step::Working => {
                reported = clock();
                running.progress().map(Reply::Progress).into_iter().for_each(&send);
            }
            Step::TaskEnded(key, outcome) => {
                send(Reply::TaskEnded(key, serde_json::to_string::<Outcome>(&outcome).unwrap_or_default()));
            }
            Step::JobEnded => return String::new(),
        }
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ReadFiles(pub Vec<InputFile>);

impl Query for ReadFiles {
    const NAME: &'static str = "read";
    type Answer = Result<Reading, ReadError>;

    fn run(self, _: &mut Runner) -> Self::Answer {
        read(&self.0)
    }
}

/// An original dataset's number, its velocities and its period bounds.
#[derive(Serialize, Deserialize)]
pub struct ReadOriginal(pub usize, pub String, pub String);

impl Query for ReadOriginal {
    const NAME: &'static str = "original";
    type Answer = Result<ChallengeData, String>;

    fn run(self, _: &mut Runner) -> Self::Answer {
        ChallengeData::parse(self.0, &self.1, &self.2)
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct PeriodogramOf(pub Arc<Setup>, pub PeriodRange);

impl Query for PeriodogramOf {
    const NAME: &'static str = "periodogram";
    type Answer = Periodogram;

    fn run(self, runner: &mut Runner) -> Periodogram {
        Periodogram::of(&runner.problem(&self.0).0, self.1)
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct FitOf(pub Arc<Setup>, pub Parameters);

impl Query for FitOf {
    const NAME: &'static str = "fit";
    type Answer = Fit;

    fn run(self, runner: &mut Runner) -> Fit {
        Fit::new(&runner.problem(&self.0).0, &self.1, 3000)
    }
}
