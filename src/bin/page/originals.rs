//! The challenge's own datasets and published results, which the site holds if its build could get them.

use std::sync::Arc;

use futures::future::{try_join, try_join_all};
use leptos::prelude::*;
use leptos::task::spawn_local;
use rv_evidence::data::challenge::{PublishedEntry, parse_bounds, parse_published};
use rv_evidence::data::{Dataset, InputFile, read};
use rv_evidence::study::{ChallengeData, Plan, Study};

use crate::browser::fetch_text;

pub const ABSENT: &str = "This copy of the site was built without the challenge's original datasets and published \
    results. To add them, build it again with a network connection, or with RV_EVIDENCE_DATA set (see \
    docs/hosting.md). The six twins work without them.";

#[derive(Clone, Copy)]
pub struct Originals {
    /// False once the site has said that it lacks them.
    pub available: RwSignal<bool>,
    pub published: RwSignal<Option<Arc<Vec<PublishedEntry>>>>,
    datasets: StoredValue<Vec<ChallengeData>>,
}

impl Originals {
    pub fn new() -> Self {
        let available = RwSignal::new(true);
        spawn_local(async move { available.set(is_available().await) });
        Self { available, published: RwSignal::new(None), datasets: StoredValue::default() }
    }

    pub fn are_loaded(self) -> bool {
        !self.datasets.read_value().is_empty()
    }

    pub async fn load(self) -> Result<(), String> {
        if !self.are_loaded() {
            is_available().await.then_some(()).ok_or(ABSENT)?;
            self.datasets.set_value(try_join_all((1..=6).map(load_dataset)).await?);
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
    pub fn plan(self, study: &Study) -> Result<Plan, String> {
        study.plan(|number| {
            let loaded = self.datasets.read_value().get(number.wrapping_sub(1)).cloned();
            loaded.ok_or(format!("There is no original dataset {number}; they run from 1 to 6."))
        })
    }
}

async fn is_available() -> bool {
    fetch_text("challenge/index.json").await.is_ok_and(|index| index.contains("true"))
}

async fn load_dataset(number: usize) -> Result<ChallengeData, String> {
    let [rows, bounds] = ["rvs", "prior_bounds"].map(|kind| format!("challenge/data/{kind}_000{number}.txt"));
    let (text, bounds) = try_join(fetch_text(&rows), fetch_text(&bounds)).await?;
    let reading = read(&[InputFile::new(&rows, text.into_bytes())]).map_err(|error| error.to_string())?;
    let dataset = Dataset { name: format!("EPRV3 dataset {number}"), ..reading.dataset };
    Ok(ChallengeData { dataset: Arc::new(dataset), bounds: parse_bounds(&bounds)? })
}
