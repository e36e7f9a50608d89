//! Finished tasks in the browser's database, so that a reload loses none. Any failure here only means recomputing.

use js_sys::{Array, Date, Promise};
use leptos::prelude::window;
use leptos::task::spawn_local;
use rv_evidence::study::Outcomes;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{IdbDatabase, IdbObjectStore, IdbOpenDbRequest, IdbRequest, IdbTransactionMode};

use super::BUILD;

const STORE: &str = "outcomes";
/// Records are `{saved, json}`. This index on the time saved finds the oldest.
const BY_AGE: &str = "age";
const MOST_RECORDS: u32 = 5000;
/// A blocked database may never answer. On a busy phone a sound one can take seconds.
const PATIENCE_MS: i32 = 10_000;

thread_local!(static DATABASE: Promise = wasm_bindgen_futures::future_to_promise(connect(request_opening())));

/// A new database takes some tenths of a second to open, in which the page can be built.
pub fn open_early() {
    DATABASE.with(|_| ());
}

async fn answer(request: IdbRequest) -> Result<JsValue, JsValue> {
    let settled = Promise::new(&mut |resolve, reject| {
        request.set_onsuccess(Some(&resolve));
        request.set_onerror(Some(&reject));
        _ = window().set_timeout_with_callback_and_timeout_and_arguments_0(&reject, PATIENCE_MS);
    });
    JsFuture::from(settled).await?;
    request.result()
}

fn request_opening() -> Result<IdbOpenDbRequest, JsValue> {
    window().indexed_db()?.ok_or(JsValue::NULL)?.open("rv-evidence")
}

async fn connect(request: Result<IdbOpenDbRequest, JsValue>) -> Result<JsValue, JsValue> {
    let request = request?;
    let opening = request.clone();
    let create = Closure::once_into_js(move || -> Result<(), JsValue> {
        let store = opening.result()?.unchecked_into::<IdbDatabase>().create_object_store(STORE)?;
        store.create_index_with_str(BY_AGE, "saved").map(drop)
    });
    request.set_onupgradeneeded(Some(create.unchecked_ref()));
    let database = answer(request.into()).await?;
    spawn_local(async { _ = forget_oldest().await });
    Ok(database)
}

async fn records(mode: IdbTransactionMode) -> Result<IdbObjectStore, JsValue> {
    let database: IdbDatabase = JsFuture::from(DATABASE.with(Promise::clone)).await?.unchecked_into();
    database.transaction_with_str_and_mode(STORE, mode)?.object_store(STORE)
}

async fn forget_oldest() -> Result<(), JsValue> {
    let by_age = records(IdbTransactionMode::Readonly).await?.index(BY_AGE)?;
    let keys: Array = answer(by_age.get_all_keys()?).await?.unchecked_into();
    let store = records(IdbTransactionMode::Readwrite).await?;
    keys.slice(0, keys.length().saturating_sub(MOST_RECORDS))
        .iter()
        .try_for_each(|key| store.delete(&key).map(drop))
}

/// Another build may compute other numbers, so it must not find these.
fn record_key(task_key: &str) -> JsValue {
    format!("{BUILD}/{task_key}").into()
}

pub fn save(task_key: &str, outcome_json: &str) {
    let (key, record) = (record_key(task_key), js_sys::Object::new());
    _ = js_sys::Reflect::set(&record, &"saved".into(), &Date::now().into());
    _ = js_sys::Reflect::set(&record, &"json".into(), &outcome_json.into());
    spawn_local(async move {
        _ = records(IdbTransactionMode::Readwrite).await.and_then(|store| store.put_with_key(&record, &key));
    });
}

/// Hands over what is stored for these tasks, a few at a time so that the page stays responsive.
pub async fn load(task_keys: &[&str], found: impl Fn(Outcomes)) -> Option<()> {
    for keys in task_keys.chunks(16) {
        let store = records(IdbTransactionMode::Readonly).await.ok()?;
        let requests: Vec<IdbRequest> =
            keys.iter().map(|key| store.get(&record_key(key)).ok()).collect::<Option<_>>()?;
        // Requests end in the order in which they were made.
        answer(requests.last()?.clone()).await.ok()?;
        let outcome = |(key, request): (&&str, &IdbRequest)| {
            let json = js_sys::Reflect::get(&request.result().ok()?, &"json".into()).ok()?.as_string()?;
            Some((key.to_string(), serde_json::from_str(&json).ok()?))
        };
        let outcomes: Outcomes = keys.iter().zip(&requests).filter_map(outcome).collect();
        if !outcomes.is_empty() {
            found(outcomes);
        }
    }
    Some(())
}
