//! The challenge's own datasets and published results, which the site holds if its build could get them.

use std::collections::BTreeMap;
use std::sync::Arc;

use futures::future::try_join;
use leptos::prelude::*;
use leptos::task::spawn_local;
use rv_evidence::data::challenge::{PublishedEntry, parse_published};
use rv_evidence::study::work::ReadOriginal;
use rv_evidence::study::{ChallengeData, Plan, Study, StudyError};

use crate::browser::fetch_text;
use crate::compute::ask;

pub const ABSENT: &str = "This copy of the site was built without the challenge's original datasets and published \
    results. To add them, build it again with a network connection, or with RV_EVIDENCE_DATA set (see \
    docs/hosting.md). The six twins work without them.";

#[derive(Clone, Copy)]
pub struct Originals {
    /// False once the site has said that it lacks them.
    pub available: RwSignal<bool>,
    pub published: RwSignal<Option<Arc<Vec<PublishedEntry>>>>,
    datasets: StoredValue<BTreeMap<usize, ChallengeData>>,
}

impl Originals {
    pub fn new() -> Self {
        let available = RwSignal::new(true);
        spawn_local(async move { available.set(is_available().await) });
        Self { available, published: RwSignal::new(None), datasets: StoredValue::default() }
    }

    pub fn has(self, number: usize) -> bool {
        self.datasets.read_value().contains_key(&number)
    }

    pub fn keep(self, number: usize, data: ChallengeData) {
        self.datasets.write_value().insert(number, data);
    }

    pub async fn load(self, number: usize) -> Result<(), String> {
        if !self.has(number) {
            is_available().await.then_some(()).ok_or(ABSENT)?;
            let [velocities, bounds] = ChallengeData::paths(number);
            let (velocities, bounds) = try_join(fetch_text(&velocities), fetch_text(&bounds)).await?;
            self.keep(number, ask(&ReadOriginal(number, velocities, bounds)).await??);
        }
        Ok(())
    }

    pub async fn load_published(self) -> Result<(), String> {
        if self.published.read_untracked().is_none() {
            let bundle = fetch_text("challenge/results.txt").await?;
            self.published.set(Some(Arc::new(parse_published(&bundle))));
        }
        Ok(())
    }

    /// An original dataset must have been loaded.
    pub fn plan(self, study: &Study) -> Result<Plan, StudyError> {
        study.plan(|number| {
            let loaded = self.datasets.read_value().get(&number).cloned();
            loaded.ok_or(format!("The original dataset {number} has not been loaded."))
        })
    }
}

async fn is_available() -> bool {
    fetch_text("challenge/index.json").await.is_ok_and(|index| index.contains("true"))
}
