//! A one-off computation that the page asks of a worker.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Runner;

/// To add one, implement this and list it in [`super::work::serve`].
pub trait Query: Serialize + DeserializeOwned + 'static {
    const NAME: &'static str;
    type Answer: Serialize + DeserializeOwned + Send + Sync;

    fn run(self, runner: &mut Runner) -> Self::Answer;
}
