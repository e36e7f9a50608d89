//! The few things that the page asks of the browser.

use leptos::prelude::{document, window};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, BlobPropertyBag, HtmlAnchorElement, Response, Url};

pub fn now_seconds() -> f64 {
    window().performance().map_or(0.0, |clock| clock.now() / 1000.0)
}

/// Runs `action` in a task of its own.
pub fn after(seconds: f64, action: impl FnOnce() + 'static) {
    leptos::prelude::set_timeout(action, std::time::Duration::from_secs_f64(seconds.max(0.0)));
}

/// Lets the browser draw and answer the reader before going on.
pub async fn next_task() {
    let (wake, woken) = futures::channel::oneshot::channel();
    after(0.0, move || _ = wake.send(()));
    _ = woken.await;
}

/// The address's fragment, without its "#".
pub fn fragment() -> String {
    window().location().hash().unwrap_or_default().trim_start_matches('#').into()
}

/// A value from the address's query, which holds what is no part of a study.
pub fn query(key: &str) -> Option<String> {
    web_sys::UrlSearchParams::new_with_str(&window().location().search().ok()?).ok()?.get(key)
}

/// Keeps a small text between visits, unless the browser blocks storage.
pub fn remember(key: &str, value: &str) {
    _ = storage().map(|storage| storage.set_item(&format!("rv-evidence-{key}"), value));
}

pub fn recall(key: &str) -> Option<String> {
    storage()?.get_item(&format!("rv-evidence-{key}")).ok()?
}

fn storage() -> Option<web_sys::Storage> {
    window().local_storage().ok()?
}

pub fn new_seed() -> u64 {
    // Short enough to read from a slide.
    u64::from(getrandom::u32().unwrap_or(1) % 1_000_000)
}

pub fn scroll_to(id: &str) {
    if let Some(element) = document().get_element_by_id(id) {
        element.scroll_into_view();
    }
}

/// Scrolls only if the element has left the top of the screen.
pub fn scroll_back_to(id: &str) {
    if document().get_element_by_id(id).is_some_and(|element| element.get_bounding_client_rect().top() < 0.0)
    {
        scroll_to(id);
    }
}

/// Focuses the match of the first of these selectors that has one.
pub fn focus(selectors: &str) {
    let found = selectors.split(',').find_map(|selector| document().query_selector(selector).ok()?);
    _ = found.map(|element| element.unchecked_into::<web_sys::HtmlElement>().focus());
}

pub fn describe(error: &JsValue) -> String {
    let message = error.dyn_ref::<js_sys::Error>().map(|error| error.message().into());
    message.or(error.as_string()).unwrap_or_else(|| "the browser gave no reason".into())
}

/// Fetches one of the site's own files.
pub async fn fetch_text(path: &str) -> Result<String, String> {
    let fetched = async {
        let response: Response = JsFuture::from(window().fetch_with_str(path)).await?.unchecked_into();
        if !response.ok() {
            return Err(JsValue::from(format!("the server answered {}", response.status())));
        }
        Ok(JsFuture::from(response.text()?).await?.as_string().unwrap_or_default())
    };
    fetched.await.map_err(|error| format!("Could not load {path}: {}.", describe(&error)))
}

pub fn download(file_name: &str, media_type: &str, content: &(impl AsRef<[u8]> + ?Sized)) {
    let options = BlobPropertyBag::new();
    options.set_type(media_type);
    let parts = js_sys::Array::of1(&js_sys::Uint8Array::from(content.as_ref()));
    let blob = Blob::new_with_u8_array_sequence_and_options(&parts, &options);
    if let Ok(url) = blob.and_then(|blob| Url::create_object_url_with_blob(&blob)) {
        download_url(file_name, &url);
        after(60.0, move || drop(Url::revoke_object_url(&url)));
    }
}

pub fn download_url(file_name: &str, url: &str) {
    if let Ok(link) = document().create_element("a").map(JsCast::unchecked_into::<HtmlAnchorElement>) {
        link.set_href(url);
        link.set_download(file_name);
        link.click();
    }
}

/// A title as part of a file name.
pub fn slug(title: &str) -> String {
    let words = title.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.take(8).collect::<Vec<_>>().join("-").to_ascii_lowercase()
}
