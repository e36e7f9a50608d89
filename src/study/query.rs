//! A one-off computation that the page asks of a worker.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Runner;

/// The programs in `src/bin/workers`. The page fetches each when it first needs it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Program {
    /// What the first screen needs: a few estimators, the verdict's check and the fit.
    Starter,
    /// Every estimator, and all else that must be fast. It can do whatever `Starter` can.
    Worker,
    /// What the first verdict does not need. It runs no estimator.
    Tools,
    /// The readers of workbooks, FITS and other containers.
    Containers,
}

impl Program {
    /// The name of its binary.
    pub fn name(self) -> &'static str {
        match self {
            Self::Starter => "starter",
            Self::Worker => "worker",
            Self::Tools => "tools",
            Self::Containers => "containers",
        }
    }
}

/// To add one, implement this and list it in its program.
pub trait Query: Serialize + DeserializeOwned + 'static {
    const NAME: &'static str;
    type Answer: Serialize + DeserializeOwned + Send + Sync;

    fn program(&self) -> Program {
        Program::Worker
    }

    fn run(self, runner: &mut Runner) -> Self::Answer;
}
