//! What the page and its workers say to each other, as JSON.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{ChallengeData, Outcome, Program, Progress, Query, Runner, Setup, Step};
use crate::data::{InputFile, ReadError, Reading, is_container, read_text};
use crate::estimators::{METHODS, Method, STARTER_METHODS};
use crate::model::{Fit, Parameters, PeriodRange, Periodogram};

/// Sent with a second text: the job's or the query's own JSON.
pub const JOB: &str = "job";

/// Of a fit's curve: a few for each pixel across a figure.
const CURVE_POINTS: usize = 3000;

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

/// A kind of message, and what turns its JSON into that of the answer. It may send replies meanwhile.
pub type Handler = (&'static str, fn(&str, &mut Runner, fn(Reply)) -> serde_json::Result<String>);

pub const JOBS: Handler = (JOB, |body, runner, send| run_job(METHODS, body, runner, send));
pub const STARTER_JOBS: Handler = (JOB, |body, runner, send| run_job(STARTER_METHODS, body, runner, send));

pub const fn handler<Asked: Query>() -> Handler {
    (Asked::NAME, |body, runner, _| serde_json::to_string(&serde_json::from_str::<Asked>(body)?.run(runner)))
}

/// Does what a worker was asked, and sends every reply up to the last.
pub fn serve(handlers: &[Handler], kind: &str, body: &str, runner: &mut Runner, send: fn(Reply)) {
    let Some((_, handle)) = handlers.iter().find(|(name, _)| *name == kind) else {
        return send(Reply::Crashed(format!("it does not know the query \"{kind}\"")));
    };
    send(handle(body, runner, send).map_or_else(|error| Reply::Crashed(error.to_string()), Reply::Done));
}

fn run_job(
    methods: &'static [&'static Method],
    body: &str,
    runner: &mut Runner,
    send: fn(Reply),
) -> serde_json::Result<String> {
    const SECONDS_BETWEEN_REPORTS: f64 = 0.25;
    let clock = runner.clock;
    let (mut running, mut reported) = (runner.start_among(methods, serde_json::from_str(body)?), clock());
    loop {
        match running.step() {
            Step::Working if clock() - reported < SECONDS_BETWEEN_REPORTS => {}
            Step::Working => {
                reported = clock();
                running.progress().map(Reply::Progress).into_iter().for_each(send);
            }
            Step::TaskEnded(key, outcome) => {
                send(Reply::TaskEnded(key, serde_json::to_string::<Outcome>(&outcome).unwrap_or_default()));
            }
            Step::JobEnded => return Ok(String::new()),
        }
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ReadFiles(pub Vec<InputFile>);

impl Query for ReadFiles {
    const NAME: &'static str = "read";
    type Answer = Result<Reading, ReadError>;

    fn program(&self) -> Program {
        if self.0.iter().any(|file| is_container(&file.bytes)) { Program::Containers } else { Program::Tools }
    }

    fn run(self, _: &mut Runner) -> Self::Answer {
        read_text(&self.0)
    }
}

/// An original dataset's number, its velocities and its period bounds.
#[derive(Serialize, Deserialize)]
pub struct ReadOriginal(pub usize, pub String, pub String);

impl Query for ReadOriginal {
    const NAME: &'static str = "original";
    type Answer = Result<ChallengeData, String>;

    fn program(&self) -> Program {
        Program::Tools
    }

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

    fn program(&self) -> Program {
        Program::Starter
    }

    fn run(self, runner: &mut Runner) -> Fit {
        Fit::new(&runner.problem(&self.0).0, &self.1, CURVE_POINTS)
    }
}
