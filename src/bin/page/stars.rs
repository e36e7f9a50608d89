//! The real stars, which the site holds if its build could get them.

use std::collections::BTreeMap;

use leptos::prelude::*;
use leptos::task::spawn_local;
use rv_evidence::lessons::RealStar;
use rv_evidence::study::DataSource;
use rv_evidence::study::work::ReadFiles;

use crate::browser::fetch_text;
use crate::compute::ask;

const INDEX: &str = "stars/index.json";

#[derive(Clone, Copy)]
pub struct Stars {
    /// The site's list of ids, once it has come.
    index: RwSignal<Option<Vec<String>>>,
    loaded: StoredValue<BTreeMap<&'static str, DataSource>>,
}

impl Stars {
    pub fn new() -> Self {
        let index = RwSignal::new(None);
        spawn_local(async move { index.set(read_index().await.ok()) });
        Self { index, loaded: StoredValue::default() }
    }

    /// Whether the site has said that it lacks this star.
    pub fn lacks(self, star: &RealStar) -> bool {
        self.index.read().as_ref().is_some_and(|ids| !ids.iter().any(|id| id == star.id))
    }

    /// The star of which these are the site's own data, so that an address need only name it.
    pub fn source_of(self, data: &DataSource) -> Option<&'static RealStar> {
        RealStar::of(data).filter(|star| self.loaded.read_value().get(star.id) == Some(data))
    }

    pub async fn load(self, star: &'static RealStar) -> Result<DataSource, String> {
        if let Some(data) = self.loaded.read_value().get(star.id) {
            return Ok(data.clone());
        }
        if !read_index().await?.iter().any(|id| id == star.id) {
            return Err(format!(
                "This copy of the site was built without {}. To add it, build the site again with a network \
                 connection, or with RV_EVIDENCE_DATA set (see docs/hosting.md).",
                star.name
            ));
        }
        let input = star.input(fetch_text(&star.path_in_site()).await?.into_bytes());
        let mut dataset = ask(&ReadFiles(vec![input])).await?.map_err(|error| error.message)?.dataset;
        dataset.name = star.name.into();
        let data = DataSource::Upload(dataset.into());
        self.loaded.write_value().insert(star.id, data.clone());
        Ok(data)
    }
}

async fn read_index() -> Result<Vec<String>, String> {
    Ok(serde_json::from_str(&fetch_text(INDEX).await?).unwrap_or_default())
}
